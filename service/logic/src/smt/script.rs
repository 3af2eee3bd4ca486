//! Writes lowered terms as SMT-LIB.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use super::{axioms, integers};
use crate::term::{Arithmetic, Op, Sort, Term, Terms};

/// What an `int` or a `long` is to the solver. Integers suit quantifiers and sums, and bit vectors all the rest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Integers,
    Bits,
}

pub struct Script {
    pub text: String,
    /// Whether each of its models is one of the terms.
    pub is_exact: bool,
    pub has_quantifiers: bool,
}

/// Whether a term is one that integers express badly.
pub fn prefers_bits(terms: &Terms, term: Term) -> bool {
    let node = terms.node(term);
    let Op::Arithmetic(operator) = node.op else { return false };
    let constant = terms.value(node.args[1]);
    match operator {
        Arithmetic::Shl | Arithmetic::Shr | Arithmetic::Ushr => constant.is_none(),
        Arithmetic::And | Arithmetic::Or | Arithmetic::Xor => {
            !integers::define(operator, node.sort.bits(), constant).is_exact
        }
        _ => false,
    }
}

/// Asks whether the assertions can all hold, and then for the values of `asked`.
pub fn write(terms: &Terms, encoding: Encoding, assertions: &[Term], asked: &[Term]) -> Script {
    let parts = axioms::parts(terms, assertions.iter().chain(asked).copied());
    let mut uses: HashMap<Term, usize> = HashMap::default();
    for term in
        parts.iter().flat_map(|&part| terms.node(part).args.clone()).chain(assertions.iter().chain(asked).copied())
    {
        *uses.entry(term).or_default() += 1;
    }
    let mut writer = Writer {
        terms,
        encoding,
        head: String::new(),
        functions: HashMap::default(),
        defined: BTreeSet::new(),
        named: HashSet::default(),
        is_exact: true,
    };
    writer.head +=
        if asked.is_empty() { "(set-logic ALL)\n" } else { "(set-option :produce-models true)\n(set-logic ALL)\n" };
    if encoding == Encoding::Integers {
        writer.head += &(integers::prelude(32) + &integers::prelude(64));
    }
    for &part in parts.iter().filter(|&part| uses[part] > 1 && !terms.node(*part).args.is_empty()) {
        let (node, body) = (terms.node(part), writer.text(part));
        writer.head += &format!(
            "(define-fun t{} ({}) {} {body})\n",
            part.number(),
            writer.binders(&node.free),
            writer.sort(node.sort)
        );
        writer.named.insert(part);
    }
    let asserted = assertions.iter().filter(|&&it| it != Term::TRUE);
    let mut tail: String = asserted.map(|&it| format!("(assert {})\n", writer.text(it))).collect();
    tail += "(check-sat)\n";
    if !asked.is_empty() {
        tail += &format!("(get-value ({}))\n", asked.iter().map(|&it| writer.text(it)).collect::<Vec<_>>().join(" "));
    }
    let has_quantifiers = parts.iter().any(|&part| terms.node(part).op == Op::Forall);
    Script { text: writer.head + &tail, is_exact: writer.is_exact, has_quantifiers }
}

struct Writer<'w> {
    terms: &'w Terms,
    encoding: Encoding,
    head: String,
    /// By operator, store and the other arguments' sorts.
    functions: HashMap<(Op, Option<Term>, Vec<Sort>), String>,
    defined: BTreeSet<String>,
    named: HashSet<Term>,
    is_exact: bool,
}

impl Writer<'_> {
    fn sort(&self, sort: Sort) -> &'static str {
        match (sort, self.encoding) {
            (Sort::Bool, _) => "Bool",
            (Sort::Int, Encoding::Bits) => "(_ BitVec 32)",
            (Sort::Long, Encoding::Bits) => "(_ BitVec 64)",
            _ => "Int",
        }
    }

    fn binders(&self, variables: &[Term]) -> String {
        let binder = |&variable: &Term| format!("(b{} {})", variable.number(), self.sort(self.terms.sort(variable)));
        variables.iter().map(binder).collect::<Vec<_>>().join(" ")
    }

    fn text(&mut self, term: Term) -> String {
        let mut text = String::new();
        self.write(term, &mut text);
        text
    }

    fn call(&mut self, opening: &str, args: &[Term], closing: &str, out: &mut String) {
        if args.is_empty() {
            return out.push_str(opening);
        }
        out.extend(["(", opening]);
        for &arg in args {
            out.push(' ');
            self.write(arg, out);
        }
        out.extend([closing, ")"]);
    }

    fn write(&mut self, term: Term, out: &mut String) {
        let (terms, node) = (self.terms, self.terms.node(term));
        let args = &node.args[..];
        let is_bits = |sort: Sort| self.encoding == Encoding::Bits && sort.range().is_some();
        let on_bits = args.first().is_some_and(|&first| is_bits(terms.sort(first)));
        let name = match node.op {
            _ if self.named.contains(&term) => return self.call(&format!("t{}", term.number()), &node.free, "", out),
            Op::Const(Sort::Bool, value) => (value != 0).to_string(),
            Op::Const(Sort::Int, value) if is_bits(node.sort) => format!("#x{:08x}", value as i32),
            Op::Const(_, value) if is_bits(node.sort) => format!("#x{value:016x}"),
            Op::Const(_, value) => integers::number(value.into()),
            Op::Bound(..) => format!("b{}", term.number()),
            Op::Not => "not".into(),
            Op::And => "and".into(),
            Op::Or => "or".into(),
            Op::Ite => "ite".into(),
            Op::Eq => "=".into(),
            Op::Lt => if on_bits { "bvslt" } else { "<" }.into(),
            Op::Le => if on_bits { "bvsle" } else { "<=" }.into(),
            Op::Bounded if let Some((least, greatest)) = terms.node(args[0]).bounds => {
                let [least, greatest] = [least, greatest].map(|it| terms.constant(terms.sort(args[0]), it));
                let [least, value, greatest] = [least, args[0], greatest].map(|it| self.text(it));
                let at_most = if on_bits { "bvsle" } else { "<=" };
                return out.push_str(&format!("(and ({at_most} {least} {value}) ({at_most} {value} {greatest}))"));
            }
            Op::Bounded if on_bits => return out.push_str("true"),
            Op::Bounded => format!("fits{}", terms.sort(args[0]).bits()),
            Op::Arithmetic(_) if node.sort == Sort::Ref => "+".into(),
            Op::Arithmetic(Arithmetic::Add) if !on_bits && node.bounds.is_some() => "+".into(),
            Op::Arithmetic(Arithmetic::Sub) if !on_bits && node.bounds.is_some() => "-".into(),
            Op::Arithmetic(Arithmetic::Mul) if !on_bits && node.bounds.is_some() => "*".into(),
            Op::Arithmetic(operator) => self.operator(operator, node.sort.bits(), terms.value(args[1])),
            Op::Cast(letter) => {
                let value = self.text(args[0]);
                return out.push_str(&if on_bits { cast_bits(letter, &value) } else { integers::cast(letter, &value) });
            }
            Op::Forall => return self.quantifier(&args[..args.len() - 2], &args[args.len() - 2..], out),
            _ => {
                let store = args.first().copied().filter(|&first| terms.sort(first) == Sort::Store);
                // A field is element 0, always.
                let is_field = matches!(&node.op, Op::Read(key) if key.as_field().is_some()) && args[2] == Term::ZERO;
                let rest = &args[usize::from(store.is_some())..args.len() - usize::from(is_field)];
                let name = self.function(&node.op, store, rest, node.sort);
                return self.call(&name, rest, "", out);
            }
        };
        self.call(&name, args, "", out);
    }

    fn quantifier(&mut self, variables: &[Term], range_and_body: &[Term], out: &mut String) {
        let is_bounded =
            |variable: &&Term| self.encoding == Encoding::Integers && self.terms.sort(**variable).range().is_some();
        let fits = variables
            .iter()
            .filter(is_bounded)
            .map(|&it| format!(" (fits{} b{})", self.terms.sort(it).bits(), it.number()));
        let opening = format!("forall ({}) (=>{}", self.binders(variables), fits.collect::<String>());
        self.call(&opening, range_and_body, ")", out);
    }

    fn operator(&mut self, operator: Arithmetic, bits: u32, constant: Option<i64>) -> String {
        let definition = match self.encoding {
            Encoding::Integers => integers::define(operator, bits, constant),
            Encoding::Bits => define_on_bits(operator, bits),
        };
        self.is_exact &= definition.is_exact;
        if self.defined.insert(definition.name.clone()) {
            self.head += &definition.text;
        }
        definition.name
    }

    /// Declares an uninterpreted function. Its name has a few letters of what it stands for, to help a reader.
    fn function(&mut self, op: &Op, store: Option<Term>, args: &[Term], result: Sort) -> String {
        let key = (op.clone(), store, args.iter().map(|&arg| self.terms.sort(arg)).collect::<Vec<_>>());
        if let Some(name) = self.functions.get(&key) {
            return name.clone();
        }
        let hint = match op {
            Op::Symbol(_, name) | Op::Apply(_, name) => name.split('(').next().unwrap_or_default().to_owned(),
            Op::Read(key) => key.as_field().map_or("element", |(_, name)| name).to_owned(),
            Op::Is(ty) => format!("is_{ty}"),
            Op::Exact(ty) => format!("exactly_{ty}"),
            Op::Literal(_) => "literal".to_owned(),
            other => format!("{other:?}").to_lowercase(),
        };
        let hint: String = hint.chars().map(|it| if it.is_ascii_alphanumeric() { it } else { '_' }).take(40).collect();
        let name = format!("v{}_{hint}", self.functions.len());
        let sorts: Vec<_> = key.2.iter().map(|&sort| self.sort(sort)).collect();
        self.head += &format!("(declare-fun {name} ({}) {})\n", sorts.join(" "), self.sort(result));
        self.functions.insert(key, name.clone());
        name
    }
}

fn define_on_bits(operator: Arithmetic, bits: u32) -> integers::Definition {
    let (name, zero) = (format!("{operator:?}{bits}").to_lowercase(), format!("(_ bv0 {bits})"));
    let shift = |function| format!("({function} a (bvand b (_ bv{} {bits})))", bits - 1);
    let body = match operator {
        Arithmetic::Add => "(bvadd a b)".into(),
        Arithmetic::Sub => "(bvsub a b)".into(),
        Arithmetic::Mul => "(bvmul a b)".into(),
        Arithmetic::Div => format!("(ite (= b {zero}) {zero} (bvsdiv a b))"),
        Arithmetic::Rem => format!("(ite (= b {zero}) {zero} (bvsrem a b))"),
        Arithmetic::Shl => shift("bvshl"),
        Arithmetic::Shr => shift("bvashr"),
        Arithmetic::Ushr => shift("bvlshr"),
        Arithmetic::And => "(bvand a b)".into(),
        Arithmetic::Or => "(bvor a b)".into(),
        Arithmetic::Xor => "(bvxor a b)".into(),
    };
    let sort = format!("(_ BitVec {bits})");
    integers::Definition {
        text: format!("(define-fun {name} ((a {sort}) (b {sort})) {sort} {body})\n"),
        name,
        is_exact: true,
    }
}

fn cast_bits(letter: u8, value: &str) -> String {
    match letter {
        b'J' => format!("((_ sign_extend 32) {value})"),
        b'I' => format!("((_ extract 31 0) {value})"),
        b'C' => format!("((_ zero_extend 16) ((_ extract 15 0) {value}))"),
        b'S' => format!("((_ sign_extend 16) ((_ extract 15 0) {value}))"),
        _ => format!("((_ sign_extend 24) ((_ extract 7 0) {value}))"),
    }
}
