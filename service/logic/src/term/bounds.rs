//! The least and the greatest value that a number can plainly have.
//!
//! A counter that many branches may raise would otherwise cost the solver a case for each path. Here it becomes its
//! first value plus a sum with known bounds, which cannot wrap.

use super::{Arithmetic, Op, Sort, Term, Terms};

/// Bounds closer than this are worth keeping apart from the rest of a sum, and telling the solver.
const NARROW: i128 = 1 << 24;

impl Terms {
    /// `None` if nothing is known, as when the operator may wrap.
    pub(super) fn bounds_of(&self, op: &Op, args: &[Term], sort: Sort) -> Option<(i64, i64)> {
        let (least, greatest) = sort.range()?;
        let of = |at: usize| self.bounds(args[at]);
        let (low, high) = match op {
            Op::Const(_, value) => (i128::from(*value), i128::from(*value)),
            Op::Length => (0, greatest.into()),
            Op::Cast(b'I' | b'J') => of(0),
            Op::Ite => (of(1).0.min(of(2).0), of(1).1.max(of(2).1)),
            Op::Arithmetic(Arithmetic::Add) => (of(0).0 + of(1).0, of(0).1 + of(1).1),
            Op::Arithmetic(Arithmetic::Sub) => (of(0).0 - of(1).1, of(0).1 - of(1).0),
            Op::Arithmetic(Arithmetic::Mul) => {
                let corners = [of(0).0 * of(1).0, of(0).0 * of(1).1, of(0).1 * of(1).0, of(0).1 * of(1).1];
                (corners.into_iter().min()?, corners.into_iter().max()?)
            }
            _ => return None,
        };
        (i128::from(least) <= low && high <= greatest.into()).then_some((low as i64, high as i64))
    }

    /// Of an `int` or a `long`.
    fn bounds(&self, term: Term) -> (i128, i128) {
        let node = self.node(term);
        let (low, high) = node.bounds.or(node.sort.range()).unwrap_or((i64::MIN, i64::MAX));
        (low.into(), high.into())
    }

    pub fn is_narrow(&self, term: Term) -> bool {
        self.node(term).bounds.is_some() && self.bounds(term).1 - self.bounds(term).0 < NARROW
    }

    /// The outcome of `=`, `<` or `<=`, if the bounds tell.
    pub(super) fn compare_bounds(&self, op: &Op, a: Term, b: Term) -> Option<bool> {
        self.sort(a).range()?;
        let (a, b) = (self.bounds(a), self.bounds(b));
        match op {
            _ if b.1 < a.0 => Some(false),
            _ if a.1 < b.0 => Some(*op != Op::Eq),
            Op::Le if a.1 == b.0 => Some(true),
            Op::Lt if b.1 == a.0 => Some(false),
            _ => None,
        }
    }

    /// A number as a base that is not narrow, plus a narrow rest.
    pub(super) fn split_sum(&self, term: Term) -> Option<(Term, Term)> {
        let node = self.node(term);
        match (&node.op, &node.args[..]) {
            _ if node.sort.range().is_none() || self.is_narrow(term) => None,
            (Op::Arithmetic(Arithmetic::Add), &[base, rest]) if self.is_narrow(rest) => Some((base, rest)),
            _ => Some((term, self.constant(node.sort, 0))),
        }
    }
}
