//! Which methods each method calls, and which functions the contracts that it uses call.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};

use foldhash::{HashMap, HashSet};

use super::conditions::{check_types, model_body};
use crate::contracts::Contracts;
use crate::program::Method;
use crate::spec::{Context, Result, Stop};
use crate::term::Terms;
use crate::wp::{Entry, Machine};

#[derive(Default)]
struct Uses {
    calls: Vec<Method>,
    mentions: Vec<Method>,
    assumptions: Vec<String>,
}

/// By method, and whether mentions count.
type Closures = HashMap<(Method, bool), Rc<[Method]>>;

pub struct Graph<'g> {
    contracts: &'g Contracts<'g>,
    uses: HashMap<Method, Uses>,
    closures: RefCell<Closures>,
}

impl<'g> Graph<'g> {
    /// Translates every contract once, with no solver, so that all errors of syntax and type come before any proof.
    pub fn survey(
        contracts: &'g Contracts<'g>,
        methods: &[Method],
        cancel: &AtomicBool,
    ) -> std::result::Result<Self, crate::Error> {
        let mut all = HashMap::default();
        for method in contracts.written.iter().map(|written| &written.method).chain(methods) {
            if cancel.load(Ordering::Relaxed) {
                return Err(classgate_verifier::Error::Cancelled.into());
            }
            if all.contains_key(method) {
                continue;
            }
            let (terms, mut uses) = (Terms::new(), Uses::default());
            let context = Context::new(contracts, &terms, String::new());
            let is_stale =
                contracts.of(method).is_some_and(|it| it.own.as_ref().is_some_and(|own| own.staleness.is_some()));
            if let (Err(Stop::Error(error)), false) = (survey(&context, method, &mut uses), is_stale) {
                return Err(error.into());
            }
            uses.mentions = context.mentioned.take();
            all.insert(method.clone(), uses);
        }
        Ok(Self { contracts, uses: all, closures: RefCell::default() })
    }

    pub fn mentions(&self, method: &Method) -> &[Method] {
        self.uses.get(method).map_or(&[], |uses| &uses.mentions)
    }

    pub fn calls(&self, method: &Method) -> &[Method] {
        self.uses.get(method).map_or(&[], |uses| &uses.calls)
    }

    pub fn assumptions(&self, method: &Method) -> &[String] {
        self.uses.get(method).map_or(&[], |uses| &uses.assumptions)
    }

    /// The methods with contracts that can run because this one does.
    pub fn reached(&self, method: &Method) -> Rc<[Method]> {
        self.closure(method, false)
    }

    /// The methods whose contracts this one's proof rests on, however indirectly.
    pub fn relied_on(&self, method: &Method) -> Rc<[Method]> {
        self.closure(method, true)
    }

    /// Whether a call of `callee` can lead to `method`.
    pub fn leads_to(&self, callee: &Method, method: &Method) -> bool {
        self.contracts.implementations(callee).iter().any(|it| it == method || self.reached(it).contains(method))
    }

    /// A function's implementations, and all that they rest on.
    pub fn behind(&self, function: &Method) -> Vec<Method> {
        let (implementations, mut seen) = (self.contracts.implementations(function), HashSet::default());
        let all = implementations.iter().flat_map(|it| [vec![it.clone()], self.relied_on(it).to_vec()].concat());
        all.filter(|it| seen.insert(it.clone())).collect()
    }

    fn closure(&self, method: &Method, with_mentions: bool) -> Rc<[Method]> {
        let walk = || {
            let (mut found, mut seen, mut done) = (vec![method.clone()], HashSet::default(), 0);
            while let Some(from) = found.get(done).cloned() {
                for next in self.calls(&from).iter().chain(self.mentions(&from).iter().filter(|_| with_mentions)) {
                    found.extend(
                        self.contracts.implementations(next).iter().filter(|&it| seen.insert(it.clone())).cloned(),
                    );
                }
                done += 1;
            }
            found[1..].into()
        };
        self.closures.borrow_mut().entry((method.clone(), with_mentions)).or_insert_with(walk).clone()
    }
}

fn survey(context: &Context<'_>, method: &Method, uses: &mut Uses) -> Result<()> {
    let contracts = context.contracts;
    let Some(contract) = contracts.of(method) else { return Ok(()) };
    let code = method.code().filter(|_| method.class.is_verified());
    if code.is_some() {
        uses.calls =
            contracts.callees(method).into_iter().filter(|callee| contracts.for_callers(callee).is_some()).collect();
    }
    let entry = Entry::symbolic(context, method, contract)?;
    if let Some(body) = model_body(&entry) {
        let in_precondition = context.mentioned.take();
        context
            .scope(&entry.contract.promises[0].written, &entry.arguments, entry.store)
            .converted(body, &method.result)?;
        uses.calls = context.mentioned.borrow().clone();
        context.mentioned.borrow_mut().extend(in_precondition);
    }
    check_types(context, &entry)?;
    if let Some(code) = code {
        let mut machine = Machine::new(context, &entry, code, None)?;
        machine.run()?;
        uses.assumptions = machine.output.assumptions;
    }
    Ok(())
}
