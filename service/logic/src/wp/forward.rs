//! Finds an assertion for each instruction, from the precondition and the loop invariants.
//!
//! Each instruction is stepped once, from the join of the edges into it, so conditions grow with the code and not with
//! its paths. A loop is first stepped on trial from an arbitrary state, to see what it modifies.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};

use super::{Assertion, Machine, Slot, State, same_store};
use crate::program::Key;
use crate::spec::Result;
use crate::term::{Op, Sort, Term, Terms};
use crate::{Finding, Rule};

/// What a loop's body does to the store.
#[derive(Default)]
struct Effects {
    is_unbounded: bool,
    allocates: bool,
    /// For each key, the objects that are written. `None` is any object.
    writes: BTreeMap<Key, BTreeSet<Option<Term>>>,
}

impl Machine<'_> {
    /// The assertion before each instruction that can be reached.
    pub fn run(&mut self) -> Result<BTreeMap<usize, Assertion>> {
        let (edges, order) = (self.enter()?, self.flow.order.clone());
        self.sweep(&order, edges, None).map(|(assertions, _)| assertions)
    }

    /// Also gives the states that come back to the head that is on trial.
    fn sweep(
        &mut self,
        order: &[usize],
        edges: Vec<(usize, State)>,
        trial: Option<usize>,
    ) -> Result<(BTreeMap<usize, Assertion>, Vec<State>)> {
        let (mut assertions, mut returned) = (BTreeMap::<usize, Assertion>::new(), Vec::new());
        let mut arrived: HashMap<usize, Vec<State>> = HashMap::default();
        edges.into_iter().for_each(|(target, state)| arrived.entry(target).or_default().push(state));
        for &at in order {
            let Some(states) = arrived.remove(&at) else { continue };
            let state = State::join(self.context.terms, &states).ok_or_else(|| self.misfit())?;
            let is_head = self.flow.loops.contains_key(&at) && trial != Some(at);
            let assertion =
                if is_head { self.generalize(at, state)? } else { Assertion { state, rebound: Vec::new() } };
            let edges = self.step(at, assertion.state.clone())?;
            assertions.insert(at, assertion);
            for (target, mut state) in edges {
                match assertions.get(&target) {
                    None => arrived.entry(target).or_default().push(state),
                    Some(_) if trial == Some(target) => returned.push(state),
                    Some(_) if !self.flow.is_back_edge(Some(at), target) => return Err(self.misfit()),
                    Some(head) if trial.is_none() => self.check_inferred_frame(head, &mut state),
                    Some(_) => {}
                }
            }
        }
        if trial.is_some() || arrived.is_empty() { Ok((assertions, returned)) } else { Err(self.misfit()) }
    }

    /// What was inferred is proved too, so that no proof rests on the inference.
    fn check_inferred_frame(&mut self, head: &Assertion, state: &mut State) {
        let terms = self.context.terms;
        let mut witnesses =
            head.rebound.iter().filter_map(|&(variable, slot)| Some((variable, state.get(slot)?))).collect();
        let same = |(slot, term)| match (terms.substitute(term, &mut witnesses), state.get(slot)) {
            (kept, Some(now)) if slot == Slot::Store => same_store(terms, kept, now),
            (kept, Some(now)) if terms.sort(kept) == terms.sort(now) => terms.eq(kept, now),
            _ => Term::FALSE,
        };
        let goal = terms.all(head.state.slots().map(same).collect::<Vec<_>>());
        self.check(
            state,
            goal,
            Finding::new(Rule::NotModelled, "what this loop modifies could not be inferred"),
            Vec::new(),
        );
    }

    fn variable_for(&self, head: usize, slot: Slot, sort: Sort) -> Term {
        let name = match slot {
            Slot::Stack(depth) => format!("stack.{depth}"),
            Slot::Store => "store".to_owned(),
            Slot::Local(slot) => {
                let named = self
                    .code
                    .variables_at(head)
                    .find(|it| it.slot == slot && it.name.chars().all(char::is_alphanumeric));
                format!("{}.{slot}", named.map_or("local", |variable| &variable.name))
            }
        };
        self.context
            .terms
            .symbol(sort, &format!("{}{name}@loop{}", self.context.prefix, self.code.instructions[head].offset))
    }

    /// The assertion at a loop's head: the state before the loop, less what the loop modifies, and the invariant.
    fn generalize(&mut self, head: usize, before: State) -> Result<Assertion> {
        let terms = self.context.terms;
        let mut arbitrary = before.clone();
        before.slots().for_each(|(slot, term)| arbitrary.set(slot, self.variable_for(head, slot, terms.sort(term))));
        self.context.spend(self.flow.order.len())?;
        let body: Vec<_> = self.flow.order.iter().copied().filter(|at| self.flow.loops[&head].contains(at)).collect();
        let output = std::mem::take(&mut self.output);
        let (_, returned) = self.sweep(&body, vec![(head, arbitrary.clone())], Some(head))?;
        self.output = output;

        let (mut state, mut rebound, mut unchanged) = (before.clone(), Vec::new(), HashMap::default());
        for ((slot, variable), (_, term)) in arbitrary.slots().zip(before.slots()).filter(|it| it.0.0 != Slot::Store) {
            let keeps_sort = |state: &State| state.get(slot).is_some_and(|it| terms.sort(it) == terms.sort(term));
            if returned.iter().all(|state| state.get(slot) == Some(variable)) {
                unchanged.insert(variable, term);
            } else if let (Slot::Local(slot), false) = (slot, returned.iter().all(keeps_sort)) {
                state.locals[slot] = None;
            } else {
                state.set(slot, variable);
                rebound.push((variable, slot));
            }
        }
        let effects = Effects::of(terms, returned.iter().map(|state| state.store), arbitrary.store);
        self.forget(&effects, &unchanged, arbitrary.store, &mut state);
        if state.store != before.store {
            rebound.push((arbitrary.store, Slot::Store));
        }
        for &(variable, _) in rebound.iter().filter(|it| terms.sort(it.0) == Sort::Ref) {
            let exists = self.context.is_typed(&crate::program::Type::object(), variable, state.store);
            self.assume(&mut state, exists);
        }
        let invariant = self.invariant(head, &state)?;
        self.assume(&mut state, invariant);
        self.abstract_away(&state, format!("of the loop {}, only its invariant is known", self.place(head)));
        Ok(Assertion { state, rebound })
    }

    fn forget(&self, effects: &Effects, unchanged: &HashMap<Term, Term>, later: Term, state: &mut State) {
        let (terms, before) = (self.context.terms, state.store);
        if effects.is_unbounded || effects.allocates || effects.writes.keys().any(|key| key.value_type().is_reference())
        {
            self.grow(state, later);
        }
        if effects.is_unbounded {
            state.store = later;
            return;
        }
        for (key, objects) in &effects.writes {
            let steady = objects.iter().map(|&object| effects.before_loop(terms, object?, unchanged, before));
            let [first, last] = [i32::MIN, i32::MAX].map(|index| terms.int(index.into()));
            let forget = |store, object| terms.apply(Op::Forget(key.clone()), &[store, later, object, first, last]);
            state.store = match steady.collect::<Option<Vec<_>>>() {
                Some(objects) => objects.into_iter().fold(state.store, forget),
                None => terms.apply(Op::ForgetKey(key.clone()), &[state.store, later]),
            };
        }
    }
}

impl Effects {
    /// What lies between the store `start` and these.
    fn of(terms: &Terms, stores: impl Iterator<Item = Term>, start: Term) -> Self {
        let (mut effects, mut pending, mut seen) = (Self::default(), stores.collect::<Vec<_>>(), HashSet::default());
        while let Some(store) = pending.pop() {
            if store == start || !seen.insert(store) {
                continue;
            }
            let node = terms.node(store);
            let mut write = |key: &Key, object: Option<Term>| {
                // An object that is named by a clock was allocated in the body.
                let objects = effects.writes.entry(key.clone()).or_default();
                objects.extend(object.is_none_or(|it| terms.node(it).op != Op::Clock).then_some(object));
            };
            match &node.op {
                Op::Write(key) | Op::Clear(key) => write(key, Some(node.args[1])),
                Op::Forget(key) => write(key, Some(node.args[2])),
                Op::ForgetKey(key) => write(key, None),
                Op::Allocate | Op::Grow => effects.allocates = true,
                Op::Ite => pending.push(node.args[2]),
                _ => effects.is_unbounded = true,
            }
            pending.extend(node.args.get(usize::from(node.op == Op::Ite)));
        }
        effects
    }

    /// A term of the trial as it reads before the loop, if it has one value in every iteration.
    fn before_loop(&self, terms: &Terms, term: Term, unchanged: &HashMap<Term, Term>, store: Term) -> Option<Term> {
        let node = terms.node(term);
        let steady = |at: usize| self.before_loop(terms, node.args[at], unchanged, store);
        match &node.op {
            Op::Const(..) => Some(term),
            Op::Read(key)
                if self.writes.get(key).is_none_or(BTreeSet::is_empty) && terms.value(node.args[2]).is_some() =>
            {
                Some(terms.read(store, key, steady(1)?, node.args[2]))
            }
            Op::Read(key) if self.writes.get(key).is_none_or(BTreeSet::is_empty) => {
                Some(terms.read(store, key, steady(1)?, *unchanged.get(&node.args[2])?))
            }
            _ => unchanged.get(&term).copied(),
        }
    }
}
