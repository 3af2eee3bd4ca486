//! Explores an SMV text state by state. It reads as much of the language as an export uses, and panics on the rest.

use std::sync::LazyLock;

use foldhash::{HashMap, HashSet};

/// A search is given up once its states, times the length of the text, are more than this.
const EFFORT: usize = 3_000_000;

/// Every name and number is a symbol. These two are the first.
const FALSE: usize = 0;
const TRUE: usize = 1;

enum Expression {
    Symbol(usize),
    Set(Vec<usize>),
    Not(Box<Expression>),
    Equal(Box<[Expression; 2]>),
    In(Box<[Expression; 2]>),
    All(Vec<Expression>),
    Any(Vec<Expression>),
    Case(Vec<[Expression; 2]>),
}

#[derive(Default)]
struct Module<'t> {
    /// The rest of the text, last token first.
    tokens: Vec<&'t str>,
    symbols: HashMap<&'t str, usize>,
    /// Each variable with its values. The input comes first.
    variables: Vec<(usize, Vec<usize>)>,
    definitions: HashMap<usize, Expression>,
    first: HashMap<usize, Expression>,
    next: HashMap<usize, Expression>,
    constraints: Vec<Expression>,
    invariants: Vec<Expression>,
}

/// Whether the text's `INVARSPEC` holds; `None` if it has too many states for a quick test.
pub fn invariant_holds(text: &str) -> Option<bool> {
    static NUMBERS: LazyLock<Vec<String>> = LazyLock::new(|| (0..1000).map(|number| number.to_string()).collect());
    let most_states = Some(EFFORT / text.len()).filter(|&states| states >= 10)?;
    let module = Module::parse(text, &NUMBERS);
    let ((input, choices), variables) = module.variables.split_first().unwrap();
    let values = |known: &mut Known, rules: &HashMap<usize, Expression>| -> Vec<usize> {
        let value = |(name, range): &(usize, Vec<usize>)| {
            Some(module.value(&rules[name], known)).filter(|value| range.contains(value)).expect("a value in range")
        };
        variables.iter().map(value).collect()
    };
    let blank = vec![None; module.symbols.len()];
    let start = values(&mut blank.clone(), &module.first);
    let (mut seen, mut pending) = (HashSet::from_iter([start.clone()]), vec![start]);
    while let Some(state) = pending.pop() {
        let mut known = blank.clone();
        variables.iter().zip(&state).for_each(|((name, _), &value)| known[*name] = Some(value));
        if module.value(&module.invariants[0], &mut known) == FALSE {
            return Some(false);
        }
        let mut is_stuck = true;
        for &choice in choices {
            let mut known = known.clone();
            known[*input] = Some(choice);
            if module.value(&module.constraints[0], &mut known) == TRUE {
                is_stuck = false;
                pending.extend(Some(values(&mut known, &module.next)).filter(|next| seen.insert(next.clone())));
            }
        }
        assert!(!is_stuck, "a state has no successor");
        if seen.len() > most_states {
            return None;
        }
    }
    Some(true)
}

/// By symbol, the value of each variable and of each definition that has been worked out.
type Known = Vec<Option<usize>>;

fn tokens(text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    for mut rest in text.lines().map(|line| line.split("--").next().unwrap().trim()) {
        while !rest.is_empty() {
            let word =
                rest.find(|it: char| !it.is_ascii_alphanumeric() && it != '_' && it != '-').unwrap_or(rest.len());
            let is_pair = [":=", "!=", ".."].iter().any(|pair| rest.starts_with(pair));
            let (token, after) = rest.split_at(word.max(1 + usize::from(is_pair)));
            tokens.push(token);
            rest = after.trim_start();
        }
    }
    tokens.reverse();
    tokens
}

impl<'t> Module<'t> {
    fn parse(text: &'t str, numbers: &'t [String]) -> Self {
        let symbols = HashMap::from_iter([("FALSE", FALSE), ("TRUE", TRUE)]);
        let (mut module, mut section) = (Self { tokens: tokens(text), symbols, ..Self::default() }, "");
        module.expect(&["MODULE", "main"]);
        while let Some(token) = module.tokens.pop() {
            match (token, section) {
                ("IVAR" | "VAR" | "DEFINE" | "ASSIGN", _) => section = token,
                ("TRANS" | "INVARSPEC", _) => {
                    let formula = module.expression();
                    if token == "TRANS" { &mut module.constraints } else { &mut module.invariants }.push(formula);
                }
                (_, "IVAR" | "VAR") => {
                    module.expect(&[":"]);
                    let variable = (module.symbol(token), module.range(numbers));
                    module.variables.push(variable);
                    module.expect(&[";"]);
                }
                (_, "DEFINE") => {
                    let (name, body) = (module.symbol(token), module.right_side());
                    assert!(module.definitions.insert(name, body).is_none(), "{token} is defined twice");
                }
                ("init" | "next", "ASSIGN") => {
                    module.expect(&["("]);
                    let name = module.next_symbol();
                    module.expect(&[")"]);
                    let body = module.right_side();
                    if token == "init" { &mut module.first } else { &mut module.next }.insert(name, body);
                }
                _ => panic!("{token} in {section}"),
            }
        }
        module
    }

    fn takes(&mut self, token: &str) -> bool {
        self.tokens.pop_if(|next| *next == token).is_some()
    }

    fn expect(&mut self, tokens: &[&str]) {
        tokens.iter().for_each(|token| assert_eq!(self.tokens.pop().as_ref(), Some(token)));
    }

    fn symbol(&mut self, name: &'t str) -> usize {
        let count = self.symbols.len();
        *self.symbols.entry(name).or_insert(count)
    }

    fn next_symbol(&mut self) -> usize {
        let name = self.tokens.pop().unwrap();
        self.symbol(name)
    }

    fn list<T>(&mut self, separator: &str, item: fn(&mut Self) -> T) -> Vec<T> {
        let mut items = vec![item(self)];
        while self.takes(separator) {
            items.push(item(self));
        }
        items
    }

    fn range(&mut self, numbers: &'t [String]) -> Vec<usize> {
        if self.takes("boolean") {
            return vec![FALSE, TRUE];
        }
        if self.takes("0") {
            self.expect(&[".."]);
            let last: usize = self.tokens.pop().unwrap().parse().unwrap();
            return numbers[..=last].iter().map(|number| self.symbol(number)).collect();
        }
        let Expression::Set(values) = self.operand() else { panic!("a type is expected") };
        values
    }

    fn right_side(&mut self) -> Expression {
        self.expect(&[":="]);
        let body = self.expression();
        self.expect(&[";"]);
        body
    }

    fn expression(&mut self) -> Expression {
        let join = |mut parts: Vec<_>, all: fn(_) -> _| if parts.len() == 1 { parts.remove(0) } else { all(parts) };
        let terms = self.list("|", |module| module.list("&", Self::comparison));
        join(terms.into_iter().map(|factors| join(factors, Expression::All)).collect(), Expression::Any)
    }

    fn comparison(&mut self) -> Expression {
        let left = self.operand();
        match self.tokens.pop_if(|next| matches!(*next, "=" | "!=" | "in")) {
            Some("=") => Expression::Equal([left, self.operand()].into()),
            Some("!=") => Expression::Not(Expression::Equal([left, self.operand()].into()).into()),
            Some(_) => Expression::In([left, self.operand()].into()),
            None => left,
        }
    }

    fn operand(&mut self) -> Expression {
        if self.takes("!") {
            Expression::Not(self.operand().into())
        } else if self.takes("{") {
            let members = self.list(",", Self::next_symbol);
            self.expect(&["}"]);
            Expression::Set(members)
        } else if self.takes("case") {
            let mut rows = Vec::new();
            while !self.takes("esac") {
                rows.push([":", ";"].map(|end| (self.expression(), self.expect(&[end])).0));
            }
            Expression::Case(rows)
        } else {
            Expression::Symbol(self.next_symbol())
        }
    }

    fn holds(&self, formula: &Expression, known: &mut Known) -> bool {
        let value = self.value(formula, known);
        assert!(value <= TRUE, "a condition is neither true nor false");
        value == TRUE
    }

    fn value(&self, expression: &Expression, known: &mut Known) -> usize {
        match expression {
            Expression::Symbol(name) => known[*name].unwrap_or_else(|| {
                let value = self.definitions.get(name).map_or(*name, |body| self.value(body, known));
                *known[*name].insert(value)
            }),
            Expression::Set(_) => panic!("a set is no value"),
            Expression::Not(formula) => (!self.holds(formula, known)).into(),
            Expression::Equal(sides) => (self.value(&sides[0], known) == self.value(&sides[1], known)).into(),
            Expression::In(sides) => {
                let Expression::Symbol(name) = &sides[1] else { panic!("a set's name is expected") };
                let Expression::Set(members) = &self.definitions[name] else { panic!("a set is expected") };
                members.contains(&self.value(&sides[0], known)).into()
            }
            Expression::All(parts) => parts.iter().all(|part| self.holds(part, known)).into(),
            Expression::Any(parts) => parts.iter().any(|part| self.holds(part, known)).into(),
            Expression::Case(rows) => {
                let [_, chosen] = rows.iter().find(|[condition, _]| self.holds(condition, known)).unwrap();
                self.value(chosen, known)
            }
        }
    }
}
