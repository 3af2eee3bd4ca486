//! Rewrites a formula until it has only numbers, truth values and uninterpreted functions.
//!
//! A read of a store becomes a choice among what was written and a read of a store *variable*, which the solver takes for
//! a function. So frames need no quantifiers, and the solver needs no theory of arrays.

use std::collections::{BTreeSet, VecDeque};

use foldhash::HashMap;

use super::Theory;
use crate::limits;
use crate::program::Key;
use crate::term::{Op, Sort, Term, Terms};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Mode {
    /// How many levels of a recursive function to unfold.
    pub depth: usize,
    /// Looks only for models in which no quantifier ranges over more values than this, and no recursion is deeper than
    /// is unfolded. Such a model is real, but finding none proves nothing.
    pub width: Option<i64>,
}

/// A lowered term, and the condition under which it has the original's value.
#[derive(Clone, Copy)]
struct Low {
    term: Term,
    is_exact: Term,
}

fn exact(term: Term) -> Low {
    Low { term, is_exact: Term::TRUE }
}

pub struct Lowering<'l> {
    terms: &'l Terms,
    theory: &'l dyn Theory,
    mode: Mode,
    done: HashMap<Term, Low>,
    /// Applications to unfold, with their depth and the variable that says that they have been.
    pending: VecDeque<(Term, usize, Term)>,
    depth: usize,
    instances: usize,
    pub assertions: Vec<Term>,
    /// Whether an application was left folded, so that a model may give it a value that it cannot have.
    pub is_cut: bool,
}

impl<'l> Lowering<'l> {
    pub fn new(terms: &'l Terms, theory: &'l dyn Theory, mode: Mode) -> Self {
        let (done, pending, assertions) = Default::default();
        Self { terms, theory, mode, done, pending, depth: 0, instances: 0, assertions, is_cut: false }
    }

    pub fn assert(&mut self, formula: Term) {
        let low = self.lower(formula);
        self.assertions.extend([low.term, low.is_exact]);
    }

    pub fn term(&mut self, term: Term) -> Term {
        self.lower(term).term
    }

    /// Adds what is known of the applications so far, and of those in that, breadth first.
    pub fn unfold(&mut self) {
        let (terms, mut count) = (self.terms, 0);
        while let Some((application, depth, is_unfolded)) = self.pending.pop_front() {
            let node = terms.node(application);
            let Op::Apply(_, name) = &node.op else { continue };
            let Some(facts) = self.theory.unfold(name, &node.args, &self.prefix()) else { continue };
            let is_too_deep = depth >= self.mode.depth || depth > 0 && count >= limits::UNFOLDINGS;
            let mut is_complete = Term::FALSE;
            if !is_too_deep {
                (self.depth, count) = (depth + 1, count + 1);
                let low = self.lower(facts);
                self.assertions.push(terms.forall(&node.free, Term::TRUE, low.term));
                is_complete = if node.free.is_empty() { low.is_exact } else { Term::FALSE };
            }
            match self.mode.width {
                Some(_) => self.assertions.push(terms.implies(is_unfolded, is_complete)),
                None => self.is_cut |= is_complete == Term::FALSE,
            }
        }
    }

    fn prefix(&mut self) -> String {
        self.instances += 1;
        format!("call{}/", self.instances)
    }

    fn build(&self, op: Op, args: &[Low]) -> Low {
        let terms = self.terms;
        let lazily = |first: Low, rest: Term| terms.and(first.is_exact, rest);
        let is_exact = match (&op, args) {
            _ if args.iter().all(|arg| arg.is_exact == Term::TRUE) => Term::TRUE,
            (Op::And, &[a, b]) => lazily(a, terms.implies(a.term, b.is_exact)),
            (Op::Or, &[a, b]) => lazily(a, terms.or(a.term, b.is_exact)),
            (Op::Ite, &[condition, a, b]) => lazily(condition, terms.ite(condition.term, a.is_exact, b.is_exact)),
            _ => terms.all(args.iter().map(|arg| arg.is_exact)),
        };
        Low { term: terms.apply(op, &args.iter().map(|arg| arg.term).collect::<Vec<_>>()), is_exact }
    }

    /// A choice that does not look at a branch that cannot be taken.
    fn choose(&mut self, condition: Low, mut branch: impl FnMut(&mut Self, bool) -> Low) -> Low {
        let first = branch(self, condition.term != Term::FALSE);
        let second = if self.terms.value(condition.term).is_some() { first } else { branch(self, false) };
        self.build(Op::Ite, &[condition, first, second])
    }

    fn remembered(&mut self, key: Term, work: impl FnOnce(&mut Self) -> Low) -> Low {
        if let Some(&low) = self.done.get(&key) {
            return low;
        }
        let low = if self.terms.is_exhausted() { exact(key) } else { work(self) };
        self.done.insert(key, low);
        low
    }

    fn lower(&mut self, term: Term) -> Low {
        let (terms, node) = (self.terms, self.terms.node(term));
        self.remembered(term, |this| match (&node.op, &node.args[..]) {
            (_, []) => exact(term),
            (Op::Ite, &[condition, yes, no]) => {
                let condition = this.lower(condition);
                this.choose(condition, |this, is_true| this.lower(if is_true { yes } else { no }))
            }
            (Op::Forall, [variables @ .., range, body]) => this.quantifier(variables, *range, *body),
            (Op::Clock, &[store]) => this.clock(store),
            (op @ (Op::Read(_) | Op::Apply(..)), [store, rest @ ..]) => {
                let rest: Vec<_> = rest.iter().map(|&arg| this.lower(arg)).collect();
                // They come round again in each store that is looked into, and must then stay as they are.
                for arg in &rest {
                    this.done.entry(arg.term).or_insert(exact(arg.term));
                }
                let whole = this.build(op.clone(), &[&[exact(*store)], &rest[..]].concat());
                let low = match op {
                    _ if whole.term != term => this.lower(whole.term),
                    Op::Read(key) => this.read(*store, key, rest[0].term, rest[1].term),
                    _ => this.application(term),
                };
                Low { is_exact: terms.and(whole.is_exact, low.is_exact), ..low }
            }
            (op, args) => {
                let args: Vec<_> = args.iter().map(|&arg| this.lower(arg)).collect();
                this.build(op.clone(), &args)
            }
        })
    }

    fn clock(&mut self, store: Term) -> Low {
        let (terms, node) = (self.terms, self.terms.node(store));
        let of = |at: usize| terms.clock(node.args[at]);
        match node.op {
            Op::Symbol(..) => exact(terms.clock(store)),
            Op::Ite => self.lower(terms.ite(node.args[0], of(1), of(2))),
            Op::Allocate => self.lower(terms.add(of(0), terms.constant(Sort::Ref, 1))),
            Op::Grow => self.lower(of(1)),
            _ => self.lower(of(0)),
        }
    }

    fn read(&mut self, store: Term, key: &Key, object: Term, index: Term) -> Low {
        let (terms, node) = (self.terms, self.terms.node(store));
        let of = |at: usize| terms.read(node.args[at], key, object, index);
        let args = &node.args;
        self.lower(match &node.op {
            Op::Symbol(..) => return exact(terms.read(store, key, object, index)),
            Op::Ite => terms.ite(args[0], of(1), of(2)),
            Op::Grow => terms.ite(terms.lt(object, terms.clock(args[0])), of(0), of(1)),
            Op::Write(it) if it == key => {
                terms.ite(terms.and(terms.eq(object, args[1]), terms.eq(index, args[2])), args[3], of(0))
            }
            Op::Clear(it) if it == key => {
                terms.ite(terms.eq(object, args[1]), terms.constant(key.value_type().sort(), 0), of(0))
            }
            Op::Forget(it) if it == key => {
                terms.ite(terms.and(terms.eq(object, args[2]), terms.between(args[3], index, args[4])), of(1), of(0))
            }
            Op::ForgetKey(it) if it == key => of(1),
            _ => of(0),
        })
    }

    fn application(&mut self, application: Term) -> Low {
        let (terms, node) = (self.terms, self.terms.node(application));
        let Op::Apply(_, name) = &node.op else { return exact(application) };
        // An outline may claim any sort for a call.
        if let Some(body) =
            self.theory.inline(name, &node.args, &self.prefix()).filter(|&body| terms.sort(body) == node.sort)
        {
            return self.lower(body);
        }
        let reads = self.theory.reads(name);
        let low = self.version(&node.op, node.args[0], &node.args[1..], reads.as_deref(), &mut HashMap::default());
        let is_unfolded = self
            .mode
            .width
            .map_or(Term::TRUE, |_| terms.symbol(Sort::Bool, &format!("unfolded/{}", application.number())));
        self.pending.push_back((application, self.depth, is_unfolded));
        Low { is_exact: terms.and(low.is_exact, is_unfolded), ..low }
    }

    /// The application to the oldest store that the function cannot tell from this one.
    fn version(
        &mut self,
        op: &Op,
        store: Term,
        arguments: &[Term],
        reads: Option<&BTreeSet<Key>>,
        seen: &mut HashMap<Term, Low>,
    ) -> Low {
        if let Some(&low) = seen.get(&store) {
            return low;
        }
        let (terms, node) = (self.terms, self.terms.node(store));
        let to = |store| exact(terms.apply(op.clone(), &[&[store], arguments].concat()));
        // If it follows no reference, it sees only its arguments and the static fields.
        let is_shallow = reads.is_some_and(|keys| keys.iter().all(|key| !key.value_type().is_reference()));
        let seen_objects = || arguments.iter().copied().filter(|&it| terms.sort(it) == Sort::Ref).chain([Term::NULL]);
        let misses = |object| terms.all(seen_objects().map(|it| terms.ne(it, object)));
        let is_same = match &node.op {
            _ if reads.is_some_and(BTreeSet::is_empty) => return to(terms.symbol(Sort::Store, "any/store")),
            Op::Ite => node.args[0],
            Op::Allocate => Term::TRUE,
            Op::Write(key) | Op::Clear(key) | Op::Forget(key) | Op::ForgetKey(key)
                if reads.is_some_and(|it| !it.contains(key)) =>
            {
                Term::TRUE
            }
            Op::Write(_) | Op::Clear(_) if is_shallow => misses(node.args[1]),
            Op::Forget(_) if is_shallow => misses(node.args[2]),
            Op::Grow if is_shallow => terms.all(seen_objects().map(|it| terms.lt(it, terms.clock(node.args[0])))),
            _ => Term::FALSE,
        };
        let is_same = self.lower(is_same);
        let low = self.choose(is_same, |this, is_true| match (&node.op, is_true) {
            (Op::Ite, _) => this.version(op, node.args[2 - usize::from(is_true)], arguments, reads, seen),
            (_, true) => this.version(op, node.args[0], arguments, reads, seen),
            (_, false) => to(store),
        });
        seen.insert(store, low);
        low
    }

    fn quantifier(&mut self, variables: &[Term], range: Term, body: Term) -> Low {
        let terms = self.terms;
        if let (Some(width), [variable, rest @ ..]) = (self.mode.width, variables)
            && let Some((least, greatest)) =
                bound(terms, *variable, range, false, 3).zip(bound(terms, *variable, range, true, 3))
        {
            let number = |value| terms.constant(terms.sort(*variable), value);
            let is_narrow = terms
                .or(terms.lt(greatest, least), terms.between(number(0), terms.sub(greatest, least), number(width - 1)));
            let instance = |step| {
                let mut value = [(*variable, terms.add(least, number(step)))].into_iter().collect();
                terms.forall(rest, terms.substitute(range, &mut value), terms.substitute(body, &mut value))
            };
            let (is_narrow, all) = (self.lower(is_narrow), self.lower(terms.all((0..width).map(instance))));
            return Low { term: all.term, is_exact: terms.all([is_narrow.is_exact, is_narrow.term, all.is_exact]) };
        }
        let (range, body) = (self.lower(range), self.lower(body));
        let is_exact =
            terms.forall(variables, Term::TRUE, terms.and(range.is_exact, terms.implies(range.term, body.is_exact)));
        Low { term: terms.forall(variables, range.term, body.term), is_exact }
    }
}

/// A ground term that a range puts above or below a variable, by way of at most `hops` others.
fn bound(terms: &Terms, variable: Term, range: Term, is_upper: bool, hops: usize) -> Option<Term> {
    terms.conjuncts(range).into_iter().find_map(|conjunct| {
        let node = terms.node(conjunct);
        let other = match (&node.op, &node.args[..]) {
            (Op::Le | Op::Lt, &[low, high]) if variable == if is_upper { low } else { high } => {
                if is_upper {
                    high
                } else {
                    low
                }
            }
            _ => return None,
        };
        if terms.is_ground(other) { Some(other) } else { bound(terms, other, range, is_upper, hops.checked_sub(1)?) }
    })
}
