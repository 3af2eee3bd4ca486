//! Builds terms, folding constants and whatever else is plain to see.

use foldhash::HashMap;

use super::{Arithmetic, Op, Sort, Term, Terms};
use crate::program::{Key, Type};

impl Terms {
    /// The operator on well-sorted arguments.
    pub fn apply(&self, op: Op, args: &[Term]) -> Term {
        self.simplified(&op, args).unwrap_or_else(|| self.intern(op, args))
    }

    fn simplified(&self, op: &Op, args: &[Term]) -> Option<Term> {
        let value = |term| self.value(term);
        let is_not = |a: Term, b: Term| self.node(a).op == Op::Not && self.node(a).args[0] == b;
        Some(match (op, args) {
            (Op::Not, &[a]) => match self.node(a).op {
                Op::Const(_, value) => self.bool(value == 0),
                Op::Not => self.node(a).args[0],
                Op::Lt => self.le(self.node(a).args[1], self.node(a).args[0]),
                Op::Le => self.lt(self.node(a).args[1], self.node(a).args[0]),
                _ => return None,
            },
            (Op::And, &[Term::TRUE, a] | &[a, Term::TRUE]) | (Op::Or, &[Term::FALSE, a] | &[a, Term::FALSE]) => a,
            (Op::And, &[Term::FALSE, _] | &[_, Term::FALSE]) => Term::FALSE,
            (Op::Or, &[Term::TRUE, _] | &[_, Term::TRUE]) => Term::TRUE,
            (Op::And | Op::Or, &[a, b]) if a == b => a,
            (Op::And | Op::Or, &[a, b]) if is_not(a, b) || is_not(b, a) || self.are_opposite(a, b) => {
                self.bool(*op == Op::Or)
            }
            (Op::Ite, &[Term::TRUE, a, _] | &[Term::FALSE, _, a] | &[a, Term::TRUE, Term::FALSE]) => a,
            (Op::Ite, &[condition, Term::FALSE, Term::TRUE]) => self.not(condition),
            (Op::Ite, &[_, a, b]) if a == b => a,
            (Op::Ite, &[condition, a, b]) => match (self.split_sum(a)?, self.split_sum(b)?) {
                ((base, yes), (other, no)) if base == other => self.add(base, self.ite(condition, yes, no)),
                _ => return None,
            },
            (Op::Eq | Op::Le | Op::Lt, &[a, b]) => return self.compared(op, a, b),
            (Op::Arithmetic(operator), &[a, b]) => match (operator, value(a), value(b)) {
                (_, Some(x), Some(y)) => self.constant(self.sort(a), fold(*operator, self.sort(a), x, y)),
                (Arithmetic::Add | Arithmetic::Sub, _, Some(0)) | (Arithmetic::Mul, _, Some(1)) => a,
                (Arithmetic::Add, Some(0), _) | (Arithmetic::Mul, Some(1), _) => b,
                (Arithmetic::Sub, ..) if a == b => self.constant(self.sort(a), 0),
                // One spelling for `i + 1 - 1` and `i` lets the solver see that two applications are one.
                (Arithmetic::Sub, _, Some(y)) => self.add(a, self.constant(self.sort(a), y.wrapping_neg())),
                (Arithmetic::Add, None, Some(y)) if self.node(a).op == *op && value(self.node(a).args[1]).is_some() => {
                    let inner = self.node(a);
                    self.add(inner.args[0], self.constant(inner.sort, value(inner.args[1])?.wrapping_add(y)))
                }
                (Arithmetic::Add, ..) if self.is_narrow(b) => {
                    let (base, rest) = self.split_sum(a).filter(|&(base, _)| base != a)?;
                    self.add(base, self.add(rest, b))
                }
                _ => return None,
            },
            (Op::Cast(letter), &[a]) => match (letter, value(a)?) {
                (b'J', value) => self.constant(Sort::Long, value),
                (b'B', value) => self.int((value as i8).into()),
                (b'C', value) => self.int((value as u16).into()),
                (b'S', value) => self.int((value as i16).into()),
                (_, value) => self.int(value),
            },
            (Op::Forall, &[.., Term::FALSE, _] | &[.., Term::TRUE]) => Term::TRUE,
            (Op::Forall, [variables @ .., range, body]) if self.is_idle(variables, *range, *body) => *body,
            _ => return None,
        })
    }

    fn compared(&self, op: &Op, a: Term, b: Term) -> Option<Term> {
        if let Some(outcome) = self.compare_bounds(op, a, b) {
            return Some(self.bool(outcome));
        }
        Some(match (op, self.value(a), self.value(b)) {
            _ if a == b => self.bool(*op != Op::Lt),
            (Op::Eq, Some(_), Some(_)) => Term::FALSE,
            (_, Some(x), Some(y)) => self.bool(x < y),
            (Op::Eq, _, Some(_)) if b == Term::TRUE => a,
            (_, None, Some(_)) if self.is_choice_of_constants(a) => {
                let choice = self.node(a);
                let [yes, no] = [1, 2].map(|at| self.apply(op.clone(), &[choice.args[at], b]));
                self.or(self.and(choice.args[0], yes), self.and(self.not(choice.args[0]), no))
            }
            _ => return None,
        })
    }

    /// What `lcmp` and `instanceof` push.
    fn is_choice_of_constants(&self, term: Term) -> bool {
        let is_choice = |term| self.node(term).op == Op::Ite && self.value(self.node(term).args[1]).is_some();
        let other = |term| self.node(term).args[2];
        is_choice(term)
            && (self.value(other(term)).is_some() || is_choice(other(term)) && self.value(other(other(term))).is_some())
    }

    fn are_opposite(&self, a: Term, b: Term) -> bool {
        let (a, b) = (self.node(a), self.node(b));
        matches!((&a.op, &b.op), (Op::Lt, Op::Le) | (Op::Le, Op::Lt)) && a.args.iter().eq(b.args.iter().rev())
    }

    /// Whether a quantifier's body ignores its variables, and its range is plainly not empty.
    fn is_idle(&self, variables: &[Term], range: Term, body: Term) -> bool {
        let holds_from = |start: fn(Sort) -> i64| {
            let witness = |(&variable, n): (&Term, i64)| {
                let sort = self.sort(variable);
                (variable, self.constant(sort, start(sort).wrapping_add(n)))
            };
            self.substitute(range, &mut variables.iter().zip(0..).map(witness).collect::<HashMap<_, _>>()) == Term::TRUE
        };
        !self.node(body).free.iter().any(|variable| variables.contains(variable))
            && (holds_from(|_| 0) || holds_from(|_| 1) || holds_from(|sort| sort.range().map_or(0, |range| range.1)))
    }

    pub fn constant(&self, sort: Sort, value: i64) -> Term {
        let value = match sort {
            Sort::Bool => value & 1,
            Sort::Int => (value as i32).into(),
            _ => value,
        };
        self.intern(Op::Const(sort, value), &[])
    }

    pub fn int(&self, value: i64) -> Term {
        self.constant(Sort::Int, value)
    }

    pub fn bool(&self, value: bool) -> Term {
        if value { Term::TRUE } else { Term::FALSE }
    }

    pub fn symbol(&self, sort: Sort, name: &str) -> Term {
        self.intern(Op::Symbol(sort, name.into()), &[])
    }

    pub fn not(&self, a: Term) -> Term {
        self.apply(Op::Not, &[a])
    }

    pub fn and(&self, a: Term, b: Term) -> Term {
        self.apply(Op::And, &[a, b])
    }

    pub fn or(&self, a: Term, b: Term) -> Term {
        self.apply(Op::Or, &[a, b])
    }

    pub fn all(&self, terms: impl IntoIterator<Item = Term>) -> Term {
        terms.into_iter().fold(Term::TRUE, |all, term| self.and(all, term))
    }

    pub fn any(&self, terms: impl IntoIterator<Item = Term>) -> Term {
        terms.into_iter().fold(Term::FALSE, |any, term| self.or(any, term))
    }

    pub fn implies(&self, a: Term, b: Term) -> Term {
        self.or(self.not(a), b)
    }

    pub fn ite(&self, condition: Term, a: Term, b: Term) -> Term {
        self.apply(Op::Ite, &[condition, a, b])
    }

    pub fn eq(&self, a: Term, b: Term) -> Term {
        self.apply(Op::Eq, &[a, b])
    }

    pub fn ne(&self, a: Term, b: Term) -> Term {
        self.not(self.eq(a, b))
    }

    pub fn lt(&self, a: Term, b: Term) -> Term {
        self.apply(Op::Lt, &[a, b])
    }

    pub fn le(&self, a: Term, b: Term) -> Term {
        self.apply(Op::Le, &[a, b])
    }

    pub fn between(&self, least: Term, term: Term, greatest: Term) -> Term {
        self.and(self.le(least, term), self.le(term, greatest))
    }

    pub fn arithmetic(&self, operator: Arithmetic, a: Term, b: Term) -> Term {
        self.apply(Op::Arithmetic(operator), &[a, b])
    }

    pub fn add(&self, a: Term, b: Term) -> Term {
        self.arithmetic(Arithmetic::Add, a, b)
    }

    pub fn sub(&self, a: Term, b: Term) -> Term {
        self.arithmetic(Arithmetic::Sub, a, b)
    }

    /// An `int` or a `long`, as Java casts it to the integral type with this descriptor.
    pub fn cast(&self, letter: u8, term: Term) -> Term {
        match (letter, self.sort(term)) {
            (b'J', Sort::Long) | (b'I', Sort::Int) => term,
            (b'B' | b'C' | b'S', Sort::Long) => self.cast(letter, self.cast(b'I', term)),
            _ => self.apply(Op::Cast(letter), &[term]),
        }
    }

    /// What a JVM keeps of a value that it stores or returns as this type.
    pub fn narrowed(&self, ty: &Type, term: Term) -> Term {
        match ty.letter() {
            b'Z' => self.arithmetic(Arithmetic::And, term, self.int(1)),
            letter @ (b'B' | b'C' | b'S') => self.cast(letter, term),
            _ => term,
        }
    }

    /// That a `boolean`, `byte`, `char` or `short` is one.
    pub fn in_range(&self, ty: &Type, term: Term) -> Term {
        let range = ty.narrow_range();
        range.map_or(Term::TRUE, |(least, greatest)| self.between(self.int(least), term, self.int(greatest)))
    }

    /// The `int` that stands for a truth value.
    pub fn flag(&self, condition: Term) -> Term {
        self.ite(condition, self.int(1), Term::ZERO)
    }

    pub fn forall(&self, variables: &[Term], range: Term, body: Term) -> Term {
        if variables.is_empty() {
            return self.implies(range, body);
        }
        self.apply(Op::Forall, &[variables, &[range, body]].concat())
    }

    pub fn non_null(&self, object: Term) -> Term {
        self.ne(object, Term::NULL)
    }

    pub fn is(&self, ty: &Type, object: Term) -> Term {
        if *ty == Type::object() { Term::TRUE } else { self.apply(Op::Is(ty.clone()), &[object]) }
    }

    pub fn length(&self, array: Term) -> Term {
        self.apply(Op::Length, &[array])
    }

    pub fn has_index(&self, array: Term, index: Term) -> Term {
        self.and(self.le(Term::ZERO, index), self.lt(index, self.length(array)))
    }

    pub fn clock(&self, store: Term) -> Term {
        self.apply(Op::Clock, &[store])
    }

    pub fn read(&self, store: Term, key: &Key, object: Term, index: Term) -> Term {
        self.apply(Op::Read(key.clone()), &[store, object, index])
    }

    pub fn write(&self, store: Term, key: &Key, object: Term, index: Term, value: Term) -> Term {
        self.apply(Op::Write(key.clone()), &[store, object, index, value])
    }

    /// Of conjunctions that grew from one, that one and what each added. This keeps a join's assertion small.
    pub fn factor(&self, conjunctions: &[Term]) -> (Term, Vec<Term>) {
        let (mut heads, mut added) = (conjunctions.to_vec(), vec![Vec::new(); conjunctions.len()]);
        while let Some(&newest) = heads.iter().max().filter(|&&newest| heads.iter().any(|&head| head != newest)) {
            let node = self.node(newest);
            let (rest, last) = if node.op == Op::And { (node.args[0], node.args[1]) } else { (Term::TRUE, newest) };
            for (head, added) in heads.iter_mut().zip(&mut added).filter(|(head, _)| **head == newest) {
                *head = rest;
                added.push(last);
            }
        }
        (heads[0], added.into_iter().map(|added| self.all(added.into_iter().rev())).collect())
    }
}

impl Sort {
    /// The least and the greatest `int` or `long`.
    pub fn range(self) -> Option<(i64, i64)> {
        match self {
            Self::Int => Some((i32::MIN.into(), i32::MAX.into())),
            Self::Long => Some((i64::MIN, i64::MAX)),
            _ => None,
        }
    }

    pub fn bits(self) -> u32 {
        if matches!(self, Self::Long | Self::Double) { 64 } else { 32 }
    }
}

/// The result's low bits, which is all that [`Terms::constant`] keeps.
fn fold(operator: Arithmetic, sort: Sort, a: i64, b: i64) -> i64 {
    let distance = b as u32 % sort.bits();
    match operator {
        Arithmetic::Add => a.wrapping_add(b),
        Arithmetic::Sub => a.wrapping_sub(b),
        Arithmetic::Mul => a.wrapping_mul(b),
        Arithmetic::Div | Arithmetic::Rem if b == 0 => 0,
        Arithmetic::Div => a.wrapping_div(b),
        Arithmetic::Rem => a.wrapping_rem(b),
        Arithmetic::Shl => a << distance,
        Arithmetic::Shr => a >> distance,
        Arithmetic::Ushr if sort == Sort::Int => (a as u32 >> distance).into(),
        Arithmetic::Ushr => (a as u64 >> distance) as i64,
        Arithmetic::And => a & b,
        Arithmetic::Or => a | b,
        Arithmetic::Xor => a ^ b,
    }
}
