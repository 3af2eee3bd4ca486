//! Assertions, in the one form that they take here.

use crate::program::Key;
use crate::term::{Op, Sort, Term, Terms};

/// "For some values of the logical variables, `path` and `facts` hold, and each slot has the value of its term."
#[derive(Clone)]
pub struct State {
    /// The outcomes of branches. Two different edges into an instruction never both have a true path.
    pub path: Term,
    pub facts: Term,
    /// A `long` or a `double` is one element, and the top is last.
    pub stack: Vec<Term>,
    /// `None` says nothing of the local.
    pub locals: Vec<Option<Term>>,
    pub store: Term,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Slot {
    /// From the top.
    Stack(usize),
    Local(usize),
    Store,
}

#[derive(Clone)]
pub struct Assertion {
    pub state: State,
    /// At a loop's head: the variables that get new values on each arrival, and where from.
    pub rebound: Vec<(Term, Slot)>,
}

impl State {
    /// Every slot with a value.
    pub fn slots(&self) -> impl Iterator<Item = (Slot, Term)> {
        let stack = self.stack.iter().rev().enumerate().map(|(depth, &term)| (Slot::Stack(depth), term));
        let locals = self.locals.iter().enumerate().filter_map(|(slot, term)| Some((Slot::Local(slot), (*term)?)));
        stack.chain(locals).chain([(Slot::Store, self.store)])
    }

    pub fn get(&self, slot: Slot) -> Option<Term> {
        match slot {
            Slot::Stack(depth) => self.stack.iter().rev().nth(depth).copied(),
            Slot::Local(slot) => self.locals.get(slot).copied().flatten(),
            Slot::Store => Some(self.store),
        }
    }

    pub fn set(&mut self, slot: Slot, term: Term) {
        match slot {
            Slot::Stack(depth) => self.stack.iter_mut().rev().skip(depth).take(1).for_each(|it| *it = term),
            Slot::Local(slot) => self.locals[slot] = Some(term),
            Slot::Store => self.store = term,
        }
    }

    pub fn is_dead(&self) -> bool {
        self.path == Term::FALSE || self.facts == Term::FALSE
    }

    /// The disjunction of one or more states. It is as large as what they do not share. `None` if their stacks differ.
    pub fn join(terms: &Terms, states: &[Self]) -> Option<Self> {
        let all = |part: fn(&Self) -> Term| states.iter().map(part).collect::<Vec<_>>();
        let ((path, branches), (facts, added)) = (terms.factor(&all(|it| it.path)), terms.factor(&all(|it| it.facts)));
        let choose = |value: &dyn Fn(&Self) -> Option<Term>| {
            let mut pairs = states.iter().zip(&branches).rev();
            let last = value(pairs.next()?.0)?;
            pairs.try_fold(last, |other, (state, &branch)| {
                value(state).filter(|&it| terms.sort(it) == terms.sort(other)).map(|it| terms.ite(branch, it, other))
            })
        };
        let first = &states[0];
        Some(Self {
            path: terms.and(path, terms.any(branches.iter().copied())),
            facts: terms.and(facts, terms.all(branches.iter().zip(added).map(|(&it, added)| terms.implies(it, added)))),
            stack: (0..first.stack.len()).map(|at| choose(&|it| it.stack.get(at).copied())).collect::<Option<_>>()?,
            locals: (0..first.locals.len()).map(|slot| choose(&|it| it.locals[slot])).collect(),
            store: choose(&|it| Some(it.store))?,
        })
    }
}

/// Ends the names of the variables in [`same_store`], which must occur nowhere else.
pub const ANYWHERE: &str = "@anywhere";

/// A goal: that two stores have one clock and one value everywhere.
pub fn same_store(terms: &Terms, a: Term, b: Term) -> Term {
    if a == b {
        return Term::TRUE;
    }
    // Stores treat alike all the keys that they do not mention, so one more stands for those.
    let mut keys: Vec<_> = Key::parse(";.other.I").into_iter().collect();
    for part in terms.parts([a, b]) {
        if let Op::Write(key) | Op::Clear(key) | Op::Forget(key) | Op::ForgetKey(key) = &terms.node(part).op {
            keys.extend((!keys.contains(key)).then(|| key.clone()));
        }
    }
    let object = terms.symbol(Sort::Ref, &format!("object{ANYWHERE}"));
    let same = |key: &Key| {
        let index =
            if key.as_field().is_some() { Term::ZERO } else { terms.symbol(Sort::Int, &format!("index{ANYWHERE}")) };
        terms.eq(terms.read(a, key, object, index), terms.read(b, key, object, index))
    };
    terms.all(keys.iter().map(same).chain([terms.eq(terms.clock(a), terms.clock(b))]))
}
