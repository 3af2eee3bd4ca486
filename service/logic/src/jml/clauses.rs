//! Parses JML's clauses, modifiers and model methods.

use super::cursor::{Cursor, Result};
use super::*;

/// They claim nothing that is checked here. References may be null unless a contract says otherwise.
pub const IDLE_MODIFIERS: [&str; 9] = [
    "spec_public",
    "spec_protected",
    "nullable",
    "nullable_by_default",
    "public",
    "protected",
    "private",
    "final",
    "instance",
];
const MODIFIERS: [&str; 9] =
    ["pure", "spec_pure", "strictly_pure", "no_state", "function", "helper", "non_null", "model", "static"];
const CLAUSES: [&str; 21] = [
    "requires",
    "pre",
    "ensures",
    "post",
    "assignable",
    "assigns",
    "modifies",
    "modifiable",
    "signals",
    "exsures",
    "signals_only",
    "measured_by",
    "also",
    "invariant",
    "at",
    "behavior",
    "behaviour",
    "normal_behavior",
    "normal_behaviour",
    "exceptional_behavior",
    "exceptional_behaviour",
];
const STATEMENTS: [(&str, StatementKind); 8] = [
    ("loop_invariant", StatementKind::Invariant),
    ("maintaining", StatementKind::Invariant),
    ("maintains", StatementKind::Invariant),
    ("decreases", StatementKind::Decreases),
    ("decreasing", StatementKind::Decreases),
    ("loop_decreases", StatementKind::Decreases),
    ("assert", StatementKind::Assert),
    ("assume", StatementKind::Assume),
];
pub const LOOP_FRAMES: [&str; 4] = ["loop_modifies", "loop_writes", "loop_assigns", "loop_assignable"];
const UNSUPPORTED: [&str; 13] = [
    "ghost",
    "set",
    "old",
    "axiom",
    "represents",
    "initially",
    "constraint",
    "diverges",
    "accessible",
    "callable",
    "unreachable",
    "non_null_by_default",
    "{|",
];

pub fn is_keyword(word: &str) -> bool {
    [&IDLE_MODIFIERS[..], &MODIFIERS, &CLAUSES, &LOOP_FRAMES, &UNSUPPORTED].iter().any(|words| words.contains(&word))
        || STATEMENTS.iter().any(|(keyword, _)| *keyword == word)
}

/// A variable may be called `pre` or `set`; an operator after the word tells.
pub fn starts_clause(cursor: &Cursor<'_>, distance: usize) -> bool {
    let is_operand = cursor.is_word(distance + 1) || ["", "(", "!", "-"].contains(&cursor.ahead(distance + 1));
    let is_number = cursor.ahead(distance + 1).starts_with(|it: char| it.is_ascii_digit());
    is_keyword(cursor.ahead(distance)) && (is_operand || is_number)
}

/// The JML that has been read since the last declaration.
#[derive(Default)]
pub struct Pending {
    pub specification: Specification,
    pub non_null: Option<Position>,
    pub is_static: bool,
    /// The first word that only a method can carry.
    pub for_method: Option<Position>,
    starts_case: bool,
    is_model: bool,
}

impl Pending {
    fn case(&mut self) -> &mut Case {
        let cases = &mut self.specification.cases;
        if std::mem::take(&mut self.starts_case) || cases.is_empty() {
            cases.push(Case::default());
        }
        let last = cases.len() - 1;
        &mut cases[last]
    }
}

/// A clause that a modifier stands for.
pub fn implied(form: Form, text: String, position: &Position) -> Clause {
    Clause { expr: form.at(position), quote: Quote { text: text.into(), position: position.clone() } }
}

pub fn non_null(subject: Form, name: &str, position: &Position) -> Clause {
    let form = Form::Binary("!=", subject.at(position), Form::Constant(b'N', 0).at(position));
    implied(form, format!("non_null {name}"), position)
}

impl Cursor<'_> {
    /// Reads JML among a class's members, up to its end.
    pub fn member_annotations(&mut self, pending: &mut Pending, class: &mut SourceClass) -> Result<()> {
        while let Some(token) = self.peek() {
            let (start, position, word) = (self.at, &token.position, token.text.as_str());
            if pending.is_model && !IDLE_MODIFIERS.contains(&word) && !MODIFIERS.contains(&word) {
                class.methods.push(self.model_method(std::mem::take(pending))?);
                continue;
            }
            self.at += 1;
            match word {
                _ if IDLE_MODIFIERS.contains(&word) || word == ";" => {}
                "pure" | "spec_pure" | "strictly_pure" | "no_state" | "function" => {
                    pending.specification.pure = Some(position.clone());
                }
                "helper" => pending.specification.is_helper = true,
                "non_null" => pending.non_null = Some(position.clone()),
                "model" => pending.is_model = true,
                "static" => pending.is_static = true,
                "invariant" if pending.is_static => return Err(position.error("a static invariant is not supported")),
                "invariant" => class.invariants.push(self.clause(start)?),
                _ => {
                    pending.for_method.get_or_insert(position.clone());
                    self.method_clause(start, pending)?;
                }
            }
        }
        if pending.is_model { Err(self.expected("a model method")) } else { Ok(()) }
    }

    fn method_clause(&mut self, start: usize, pending: &mut Pending) -> Result<()> {
        let (position, word) = (&self.tokens[start].position, self.tokens[start].text.as_str());
        match word {
            "also" => pending.starts_case = true,
            "behavior" | "behaviour" | "normal_behavior" | "normal_behaviour" => drop(pending.case()),
            "exceptional_behavior" | "exceptional_behaviour" => {
                let ty = TypeName {
                    parts: ["java", "lang", "Exception"].map(Into::into).into(),
                    dimensions: 0,
                    position: position.clone(),
                };
                let [never, always] = [0, 1].map(|value| implied(Form::Constant(b'Z', value), word.into(), position));
                pending.case().ensures.push(never);
                pending.case().signals.push(Signals { ty, name: None, clause: always });
            }
            "requires" | "pre" => pending.case().requires.push(self.clause(start)?),
            "ensures" | "post" => pending.case().ensures.push(self.clause(start)?),
            "signals" | "exsures" => pending.case().signals.push(self.signals(start)?),
            "signals_only" => {
                let types = if self.eat("\\nothing") { Vec::new() } else { self.list(Self::type_name)? };
                let quote = self.end_clause(start)?;
                pending.case().signals_only.get_or_insert((Vec::new(), quote)).0.extend(types);
            }
            "assignable" | "assigns" | "modifies" | "modifiable" => self.assignable(start, pending.case())?,
            "measured_by" | "decreases" | "decreasing" => {
                if pending.specification.measure.replace(self.clause(start)?).is_some() {
                    return Err(position.error("a method can have one measure"));
                }
            }
            "at" => {
                let offset = self.text().parse().map_err(|_| self.expected("an instruction's offset"))?;
                self.at += 1;
                self.eat(":");
                pending.specification.at_offsets.push((offset, self.statement()?));
            }
            _ if STATEMENTS.iter().any(|(keyword, _)| *keyword == word) => {
                return Err(position.error(format!("`{word}` belongs in a method's body, or after `at OFFSET`")));
            }
            _ => return Err(self.unknown(start, "a clause such as `requires`, `ensures` or `assignable`")),
        }
        Ok(())
    }

    fn unknown(&mut self, start: usize, expected: &str) -> crate::ContractError {
        self.at = start;
        match self.text() {
            word if UNSUPPORTED.contains(&word) => self.position().error(format!("JML's `{word}` is not supported")),
            _ => self.expected(expected),
        }
    }

    /// A loop's annotation, an `assert` or an `assume`.
    pub fn statement(&mut self) -> Result<Statement> {
        let start = self.at;
        match STATEMENTS.iter().find(|(keyword, _)| self.eat(keyword)) {
            Some(&(_, kind)) => Ok(Statement { kind, clause: self.clause(start)? }),
            None => Err(self.unknown(start, "`loop_invariant`, `decreases`, `assert` or `assume`")),
        }
    }

    fn clause(&mut self, start: usize) -> Result<Clause> {
        Ok(Clause { expr: self.expression()?, quote: self.end_clause(start)? })
    }

    fn end_clause(&mut self, start: usize) -> Result<Quote> {
        let quote = self.quote(start);
        self.expect(";").map(|()| quote)
    }

    fn signals(&mut self, start: usize) -> Result<Signals> {
        let (ty, name) = self.parenthesized(|it| Ok((it.type_name()?, it.word("a name").ok())))?;
        let clause = match self.text() {
            ";" => Clause { expr: Form::Constant(b'Z', 1).at(&ty.position), quote: self.end_clause(start)? },
            _ => self.clause(start)?,
        };
        Ok(Signals { ty, name, clause })
    }

    fn assignable(&mut self, start: usize, case: &mut Case) -> Result<()> {
        if self.eat("\\everything") {
            return self.expect(";");
        }
        let is_empty = self.eat("\\nothing") || self.eat("\\strictly_nothing");
        let locations = if is_empty { Vec::new() } else { self.list(Self::location)? };
        let quote = self.end_clause(start)?;
        case.assignable.get_or_insert(Assignable { locations: Vec::new(), quote }).locations.extend(locations);
        Ok(())
    }

    fn location(&mut self) -> Result<Location> {
        let expr = self.expression()?;
        if self.eat(".") {
            return self.expect("*").map(|()| Location::Fields(expr));
        }
        if !self.eat("[") {
            return Ok(Location::One(expr));
        }
        let (mut first, mut last) = (None, None);
        if !self.eat("*") {
            first = Some(self.expression()?);
            self.expect("..")?;
            last = (self.text() != "]").then(|| self.expression()).transpose()?;
        }
        self.expect("]").map(|()| Location::Range(expr, first, last))
    }

    fn model_method(&mut self, pending: Pending) -> Result<SourceMethod> {
        let (result, position, name) = (self.type_name()?, self.position(), self.word("the method's name")?);
        if self.text() != "(" {
            return Err(position.error("a model field is not supported; write a model method"));
        }
        let parameter = |it: &mut Self| Ok((it.type_name()?, it.word("the parameter's name")?));
        let parameters = self.parenthesized(|it| if it.text() == ")" { Ok(Vec::new()) } else { it.list(parameter) })?;
        self.expect("{")?;
        let model = Some(self.returned()?);
        self.expect("}")?;
        let Pending { specification, is_static, .. } = pending;
        let specification = Specification { pure: Some(position.clone()), ..specification };
        Ok(SourceMethod {
            name,
            position,
            parameters,
            result: Some(result),
            is_static,
            specification,
            body: None,
            model,
        })
    }

    /// What statements return that are made of `if` and `return` alone.
    fn returned(&mut self) -> Result<Expr> {
        let (depth, position) = (self.depth, self.position());
        self.descend()?;
        let expr = if self.eat("{") {
            self.returned().and_then(|expr| self.expect("}").map(|()| expr))?
        } else if self.eat("if") {
            let (condition, yes) = (self.parenthesized(Self::expression)?, self.returned()?);
            self.eat("else");
            Form::Conditional(condition, yes, self.returned()?).at(&position)
        } else if self.eat("return") {
            self.expression().and_then(|expr| self.expect(";").map(|()| expr))?
        } else {
            return Err(self.expected("`if` or `return`, of which a model method is made"));
        };
        self.depth = depth;
        Ok(expr)
    }
}
