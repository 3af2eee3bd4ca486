//! The rules of the logic: what each instruction needs of a state, and what it makes of it.
//!
//! [`Machine::step`] takes the assertion before one instruction, and gives the conditions that the instruction needs and
//! the state on each edge that leaves it. "Each condition holds, and each edge's state implies its target's assertion" is
//! the paper's `E_l => wp(I_l)`. [`forward`] finds assertions for which most of that is true by construction, and
//! `outline::check` takes them from anyone.

mod annotations;
mod calls;
mod exits;
mod flow;
mod forward;
mod loops;
mod objects;
mod state;
mod step;

use std::cell::RefCell;
use std::rc::Rc;

use annotations::Annotations;
use classgate_classfile::access;
use flow::Flow;
pub use state::{ANYWHERE, Assertion, Slot, State, same_store};

use crate::contracts::Contract;
use crate::program::{Code, Method, Type};
use crate::spec::{Context, Recursion, Region, Result};
use crate::term::{Op, Sort, Term};
use crate::{Finding, Rule};

/// A value to show in a counterexample.
pub type Watched = (String, Type, Term);

/// One thing to prove.
#[derive(Clone)]
pub struct Condition {
    pub hypothesis: Term,
    pub goal: Term,
    /// What to report if it is false.
    pub finding: Finding,
    pub watched: Vec<Watched>,
    /// How many of the [`Output::abstractions`] come before it.
    pub abstractions: usize,
}

/// A place where the logic allows more than a JVM can do.
#[derive(Clone)]
pub struct Abstraction {
    /// The condition under which control passes it.
    pub path: Term,
    pub note: String,
    /// Whether the logic is to blame, and not a contract. Then a counterexample that passes it shows nothing.
    pub is_approximate: bool,
}

/// What steps have come to so far.
#[derive(Default)]
pub struct Output {
    pub conditions: Vec<Condition>,
    pub abstractions: Vec<Abstraction>,
    /// What was taken on trust with `assume`.
    pub assumptions: Vec<String>,
    /// The path, the store and the value of each return.
    pub returns: Vec<(Term, Term, Option<Term>)>,
}

/// A method with a contract, at its start.
pub struct Entry {
    pub method: Method,
    pub contract: Rc<Contract>,
    pub arguments: Vec<Term>,
    pub store: Term,
    /// What is known: the arguments' types, and that some precondition holds.
    pub facts: Term,
    /// For each promise, whether it applies.
    pub applies: Vec<Term>,
}

impl Entry {
    /// With a logical variable for each argument, and for the store.
    pub fn symbolic(context: &Context<'_>, method: &Method, contract: Rc<Contract>) -> Result<Self> {
        let (terms, program) = (context.terms, &context.contracts.program);
        let named = Self::names(method, &contract).into_iter().zip(method.argument_types()).enumerate();
        let mut arguments: Vec<_> =
            named.map(|(number, (name, ty))| terms.symbol(ty.sort(), &format!("{name}.{number}"))).collect();
        let mut store = terms.symbol(Sort::Store, "store");
        let facts = if method.is_constructor() {
            // Nothing else can refer to an object that is not yet initialized, so it may as well be the newest.
            let typed = method.parameters.iter().zip(&arguments[1..]).map(|(ty, &it)| context.is_typed(ty, it, store));
            let (typed, this) = (terms.all(typed), terms.clock(store));
            let (own, is_zeroed) = (&method.class, program.starts_zeroed(&method.class));
            store = objects::allocate(context, store, &own.name, |owner| is_zeroed || owner.name != own.name);
            arguments[0] = this;
            terms.and(typed, terms.is(&own.ty(), this))
        } else {
            context.are_typed(method, &arguments, store)
        };
        Self::new(context, method, contract, arguments, store, facts)
    }

    pub fn new(
        context: &Context<'_>,
        method: &Method,
        contract: Rc<Contract>,
        arguments: Vec<Term>,
        store: Term,
        facts: Term,
    ) -> Result<Self> {
        let preconditions = contract.promises.iter().map(|promise| context.precondition(promise, &arguments, store));
        let preconditions = preconditions.collect::<Result<Vec<_>>>()?;
        let any = context.terms.any(preconditions.iter().copied());
        let applies = preconditions.into_iter().map(|it| if it == any { Term::TRUE } else { it }).collect();
        Ok(Self { method: method.clone(), contract, arguments, store, facts: context.terms.and(facts, any), applies })
    }

    fn names(method: &Method, contract: &Contract) -> Vec<String> {
        let written = contract.own.as_ref().unwrap_or(&contract.promises[0].written);
        let hidden = (0..written.hidden_parameters).map(|number| format!("argument{number}"));
        let this = (!method.is_static()).then(|| "this".to_owned());
        this.into_iter().chain(hidden).chain(written.source.parameters.iter().map(|it| it.1.clone())).collect()
    }

    pub fn watched(&self) -> Vec<Watched> {
        let named = Self::names(&self.method, &self.contract).into_iter().zip(self.method.argument_types());
        let all = named.zip(&self.arguments).map(|((name, ty), &term)| (name, ty, term));
        all.skip(usize::from(self.method.is_constructor())).collect()
    }
}

pub struct Machine<'m> {
    context: &'m Context<'m>,
    pub entry: &'m Entry,
    pub code: Rc<Code>,
    flow: Flow,
    annotations: Annotations,
    /// For each promise, what it lets the method change.
    frames: Vec<Option<Vec<Region>>>,
    recursion: Option<&'m Recursion<'m>>,
    /// The instruction being stepped; `None` on the way in.
    at: Option<usize>,
    edges: Vec<(usize, State)>,
    /// The logical variables that the last step introduced.
    pub introduced: RefCell<Vec<Term>>,
    pub output: Output,
}

impl<'m> Machine<'m> {
    /// The code must have passed verification.
    pub fn new(
        context: &'m Context<'m>,
        entry: &'m Entry,
        code: Rc<Code>,
        recursion: Option<&'m Recursion<'m>>,
    ) -> Result<Self> {
        let flow = Flow::of(context, &code)?;
        let annotations = Annotations::place(entry.contract.own.as_deref(), &code, &flow)?;
        let frame = |it: &crate::contracts::Promise| {
            context.scope(&it.written, &entry.arguments, entry.store).regions(&it.case)
        };
        let frames = entry.contract.promises.iter().map(frame).collect::<Result<_>>()?;
        Ok(Self {
            context,
            entry,
            code,
            flow,
            annotations,
            frames,
            recursion,
            at: None,
            edges: Vec::new(),
            introduced: RefCell::default(),
            output: Output::default(),
        })
    }

    /// How many locals a state has: the method's own, and then one for each measure of a loop.
    pub fn local_count(&self) -> usize {
        self.code.max_locals + self.annotations.measures
    }

    /// The edge to the first instruction.
    pub fn enter(&mut self) -> Result<Vec<(usize, State)>> {
        let (entry, mut locals, mut slot) = (self.entry, vec![None; self.local_count()], 0);
        for (ty, &argument) in entry.method.argument_types().iter().zip(&entry.arguments) {
            locals[slot] = Some(argument);
            slot += ty.slots();
        }
        let mut state = State { path: Term::TRUE, facts: entry.facts, stack: Vec::new(), locals, store: entry.store };
        self.at = None;
        if entry.method.has(access::SYNCHRONIZED) {
            self.forget_everything(&mut state, "store");
            self.approximate(&state, "other threads, which may run while a synchronized method waits for its lock");
        }
        self.go(0, state)?;
        Ok(std::mem::take(&mut self.edges))
    }

    /// A logical variable that this instruction introduces.
    fn fresh(&self, sort: Sort, purpose: &str) -> Term {
        let place = self.at.map_or("entry".to_owned(), |at| self.code.instructions[at].offset.to_string());
        let variable = self.context.terms.symbol(sort, &format!("{}{purpose}@{place}", self.context.prefix));
        self.introduced.borrow_mut().push(variable);
        variable
    }

    fn assume(&self, state: &mut State, fact: Term) {
        state.facts = self.context.terms.and(state.facts, fact);
    }

    /// Makes `goal` a condition, and a fact from here on.
    pub fn check(&mut self, state: &mut State, goal: Term, finding: Finding, mut watched: Vec<Watched>) {
        let (terms, at) = (self.context.terms, self.at.unwrap_or(0));
        let hypothesis = terms.and(state.facts, state.path);
        if goal != Term::TRUE && hypothesis != Term::FALSE {
            let value = |slot: usize, ty: &Type| {
                state.locals.get(slot).copied().flatten().filter(|&it| terms.sort(it) == ty.sort())
            };
            let locals = self
                .code
                .variables_at(at)
                .filter_map(|it| Some((it.name.clone(), it.ty.clone(), value(it.slot, &it.ty)?)));
            watched.extend(
                locals.filter(|local| !self.entry.arguments.contains(&local.2) && !local.1.is_reference()).take(20),
            );
            let finding = if finding.offset.is_some() { finding } else { finding.at(&self.code.instructions[at]) };
            self.output.conditions.push(Condition {
                hypothesis,
                goal,
                finding,
                watched,
                abstractions: self.output.abstractions.len(),
            });
        }
        self.assume(state, goal);
    }

    fn abstract_away(&mut self, state: &State, note: String) {
        self.output.abstractions.push(Abstraction { path: state.path, note, is_approximate: false });
    }

    fn approximate(&mut self, state: &State, what: &str) {
        let note = format!("{what}{}", self.at.map(|at| format!(", {}", self.place(at))).unwrap_or_default());
        self.output.abstractions.push(Abstraction { path: state.path, note, is_approximate: true });
    }

    fn place(&self, at: usize) -> String {
        let instruction = &self.code.instructions[at];
        instruction.line.map_or(format!("at offset {}", instruction.offset), |line| format!("on line {line}"))
    }

    fn not_modelled(&self, message: String) -> crate::spec::Stop {
        Finding::new(Rule::NotModelled, message).at(&self.code.instructions[self.at.unwrap_or(0)]).into()
    }

    fn forget_everything(&self, state: &mut State, name: &str) {
        let (terms, store) = (self.context.terms, self.fresh(Sort::Store, name));
        self.assume(state, terms.le(terms.clock(state.store), terms.clock(store)));
        state.store = store;
    }

    /// Adds the objects that `later` has beyond the state's.
    fn grow(&self, state: &mut State, later: Term) {
        let terms = self.context.terms;
        self.assume(state, terms.le(terms.clock(state.store), terms.clock(later)));
        state.store = terms.apply(Op::Grow, &[state.store, later]);
    }

    /// The states in which a condition is true and false.
    fn split(&self, state: &mut State, condition: Term) -> State {
        let terms = self.context.terms;
        let taken = State { path: terms.and(state.path, condition), ..state.clone() };
        state.path = terms.and(state.path, terms.not(condition));
        taken
    }
}
