//! When a pure method may be taken for a function, and what is then known of it.
//!
//! An equation such as `f(n) = f(n) + 1` would prove anything. So a method's contract and body become facts only once
//! it and all that it rests on are proved and known to end, by proofs that did not have those facts.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::conditions::model_body;
use super::method::{Aim, Checked};
use super::{Prover, has_body};
use crate::Error;
use crate::program::{Action, Key, Method};
use crate::smt::Theory;
use crate::spec::{Context, Measure, Result as Built};
use crate::term::{Op, Sort, Term, Terms};
use crate::wp::{Entry, Machine};

/// Whether its contract is proved here, and not assumed.
fn is_checked(method: &Method) -> bool {
    method.is_model() || method.class.is_input() && has_body(method)
}

impl Prover<'_> {
    pub(super) fn distrust(&self, function: &Method) -> Result<Option<String>, Error> {
        if let Some(known) = self.distrust.borrow().get(function) {
            return Ok(known.clone());
        }
        let behind = self.graph.behind(function);
        let mentioned = behind.iter().flat_map(|method| self.graph.mentions(method));
        let mut why = [function].into_iter().chain(mentioned).find_map(|it| self.contracts.obstacle(it));
        for method in behind.iter().filter(|method| is_checked(method)) {
            if why.is_none() {
                let checked = self.check(method)?;
                let own = if checked.is_proved() {
                    self.divergence(method, &checked)?
                } else {
                    Some("it is not proved".to_owned())
                };
                why = own.map(|own| if method == function { own } else { format!("it rests on {method}, and {own}") });
            }
        }
        self.distrust.borrow_mut().insert(function.clone(), why.clone());
        Ok(why)
    }

    /// Why a proved method may not end, if its callees outside its recursion do.
    pub(super) fn divergence(&self, method: &Method, checked: &Checked) -> Result<Option<String>, Error> {
        if let Some(place) = &checked.unmeasured_loop {
            return Ok(Some(format!("its loop {place} has no `decreases` clause, so it may not end")));
        }
        let reached = self.graph.reached(method);
        if !reached.contains(method) || self.contracts.of(method).is_some_and(|contract| contract.measured.is_some()) {
            return Ok(None);
        }
        if let Some(known) = self.divergence.borrow().get(method) {
            return Ok(known.clone());
        }
        let cycle: Vec<_> =
            reached.iter().filter(|it| is_checked(it) && self.graph.reached(it).contains(method)).collect();
        let mut why = Some("its recursion is not known to end; give it a `measured_by` clause".to_owned());
        'guesses: for measure in Measure::guesses(method) {
            for member in &cycle {
                if !self.attempt(member, Aim::Termination(measure))?.is_proved() {
                    continue 'guesses;
                }
            }
            why = None;
            break;
        }
        self.divergence.borrow_mut().extend(cycle.into_iter().map(|member| (member.clone(), why.clone())));
        Ok(why)
    }
}

/// The functions, as one method's proof sees them.
pub struct Functions<'f> {
    prover: &'f Prover<'f>,
    terms: &'f Terms,
    trusted: HashSet<Method>,
    reads: RefCell<HashMap<String, Option<Rc<BTreeSet<Key>>>>>,
}

impl<'f> Functions<'f> {
    pub(super) fn usable_in(prover: &'f Prover<'f>, terms: &'f Terms, method: &Method) -> Result<Self, Error> {
        let (contracts, graph) = (prover.contracts, &prover.graph);
        let is_pure = |it: &&Method| contracts.of(it).is_some_and(|contract| contract.is_pure);
        let functions_of = |it: &Method| {
            let used = graph.calls(it).iter().chain(graph.mentions(it)).filter(is_pure);
            used.map(|it| contracts.function_of(it)).collect::<Vec<_>>()
        };
        let (mut trusted, mut pending) = (HashSet::default(), functions_of(method));
        while let Some(function) = pending.pop() {
            if !trusted.contains(&function)
                && !graph.behind(&function).contains(method)
                && prover.distrust(&function)?.is_none()
            {
                pending.extend(contracts.implementations(&function).iter().flat_map(functions_of));
                trusted.insert(function);
            }
        }
        Ok(Self { prover, terms, trusted, reads: RefCell::default() })
    }

    /// An outline may apply any name to anything.
    fn trusted(&self, name: &str, arguments: &[Term]) -> Option<Method> {
        let function = self.prover.contracts.function_named(name).filter(|function| self.trusted.contains(function))?;
        let sorts = [Sort::Store].into_iter().chain(function.argument_types().into_iter().map(|ty| ty.sort()));
        arguments.iter().map(|&argument| self.terms.sort(argument)).eq(sorts).then_some(function)
    }

    fn entry(&self, context: &Context<'_>, method: &Method, arguments: &[Term]) -> Option<Entry> {
        Entry::new(
            context,
            method,
            context.contracts.for_callers(method)?,
            arguments[1..].to_vec(),
            arguments[0],
            Term::TRUE,
        )
        .ok()
    }

    /// What one implementation says of the function.
    fn facts(&self, context: &Context<'_>, function: &Method, entry: &Entry, result: Term) -> Built<Term> {
        let (terms, method) = (self.terms, &entry.method);
        let mut facts = context.is_typed(&method.result, result, entry.store);
        for (promise, &applies) in entry.contract.promises.iter().zip(&entry.applies) {
            let scope = context.scope(&promise.written, &entry.arguments, entry.store).after(entry.store, Some(result));
            facts = terms.and(facts, terms.implies(applies, scope.all_hold(&promise.case.ensures)?));
        }
        // The body counts for a receiver that no other implementation can claim.
        let implementations = context.contracts.implementations(function);
        let is_above = |it: &Method| {
            !method.class.is_interface()
                && context.contracts.program.is_surely_subtype(&method.class.ty(), &it.class.ty())
        };
        let rivals = implementations.iter().filter(|it| *it != method && !is_above(it));
        let is_selected = terms.all(rivals.map(|it| terms.not(terms.is(&it.class.ty(), entry.arguments[0]))));
        if let Some(value) = definition(context, entry) {
            facts = terms.and(facts, terms.implies(is_selected, terms.eq(result, value)));
        }
        Ok(terms.implies(terms.and(context.are_typed(method, &entry.arguments, entry.store), entry.facts), facts))
    }

    fn find_reads(&self, function: &Method) -> Option<BTreeSet<Key>> {
        let (contracts, mut keys) = (self.prover.contracts, BTreeSet::new());
        let implementations = contracts.implementations(function);
        for method in
            implementations.iter().flat_map(|it| [vec![it.clone()], self.prover.graph.reached(it).to_vec()].concat())
        {
            if method.is_model() {
                let terms = Terms::new();
                let context = Context::new(contracts, &terms, "model/".into());
                let entry = Entry::symbolic(&context, &method, contracts.of(&method)?).ok()?;
                let parts = terms.parts([definition(&context, &entry)?]);
                keys.extend(
                    parts
                        .into_iter()
                        .filter_map(|it| if let Op::Read(key) = &terms.node(it).op { Some(key.clone()) } else { None }),
                );
                continue;
            }
            for action in method.code().filter(|_| method.class.is_verified())?.actions() {
                match action {
                    Action::Get { field, .. } => keys.insert(contracts.program.resolve_field(field)?.1.key),
                    Action::ArrayLoad(element) => keys.insert(Key::elements(element)),
                    _ => false,
                };
            }
        }
        Some(keys)
    }
}

impl Theory for Functions<'_> {
    fn reads(&self, name: &str) -> Option<Rc<BTreeSet<Key>>> {
        let find = || self.find_reads(&self.prover.contracts.function_named(name)?).map(Rc::new);
        self.reads.borrow_mut().entry(name.to_owned()).or_insert_with(find).clone()
    }

    fn inline(&self, name: &str, arguments: &[Term], prefix: &str) -> Option<Term> {
        let function = self.trusted(name, arguments)?;
        let is_plain = self.prover.contracts.implementations(&function).len() == 1
            && !self.prover.graph.reached(&function).contains(&function);
        let context = Context::new(self.prover.contracts, self.terms, prefix.to_owned());
        definition(&context, &is_plain.then(|| self.entry(&context, &function, arguments)).flatten()?)
    }

    fn unfold(&self, name: &str, arguments: &[Term], prefix: &str) -> Option<Term> {
        let function = self.trusted(name, arguments)?;
        let context = Context::new(self.prover.contracts, self.terms, prefix.to_owned());
        let result = context.application(&function, &arguments[1..], arguments[0]);
        let implementations = self.prover.contracts.implementations(&function);
        let entries = implementations.iter().filter(|it| self.prover.contracts.of(it).is_some_and(|it| it.is_pure));
        let facts = entries.filter_map(|method| {
            self.facts(&context, &function, &self.entry(&context, method, arguments)?, result).ok()
        });
        Some(self.terms.all(facts.collect::<Vec<_>>()))
    }
}

/// What a method's body returns, if that is a term in its arguments alone.
fn definition(context: &Context<'_>, entry: &Entry) -> Option<Term> {
    let (terms, method) = (context.terms, &entry.method);
    if let Some(body) = model_body(entry) {
        let scope = context.scope(&entry.contract.promises[0].written, &entry.arguments, entry.store);
        return scope.converted(body, &method.result).ok().map(|meaning| meaning.value);
    }
    let code = method.code().filter(|_| method.class.is_verified())?;
    let mut machine = Machine::new(context, entry, code, None).ok().filter(|machine| !machine.has_loops())?;
    machine.run().ok()?;
    let returns = machine
        .output
        .returns
        .iter()
        .rev()
        .map(|&(path, store, value)| Some((path, value.filter(|_| store == entry.store)?)));
    let returns = returns.collect::<Option<Vec<_>>>()?;
    let value = returns.iter().skip(1).fold(returns.first()?.1, |other, &(path, value)| terms.ite(path, value, other));
    let is_own =
        |&part: &Term| matches!(&terms.node(part).op, Op::Symbol(_, name) if name.starts_with(&context.prefix));
    (!terms.parts([value]).iter().any(is_own)).then_some(value)
}
