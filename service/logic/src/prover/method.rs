//! The proof of one method.

use std::rc::Rc;

use classgate_verifier::Verdict;

use super::conditions::{model_body, of_model};
use super::functions::Functions;
use super::{Prover, has_body};
use crate::outcome::verdict_of;
use crate::program::{Method, Origin};
use crate::smt::{Decider, Decision};
use crate::spec::{Context, Measure, Recursion, Stop};
use crate::term::{Term, Terms};
use crate::wp::{Entry, Machine, Output};
use crate::{Error, Finding, Rule, outline};

#[derive(Default)]
pub struct Checked {
    pub findings: Vec<Finding>,
    pub conditions: usize,
    pub outline: Option<String>,
    pub smt: Option<String>,
    /// Where a loop without a measure is.
    pub unmeasured_loop: Option<String>,
}

impl Checked {
    pub fn is_proved(&self) -> bool {
        verdict_of(&self.findings) == Verdict::Verified
    }
}

/// What is being asked of a method.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    Contract,
    /// Only that this goes down in each recursive call.
    Termination(Measure),
}

impl Prover<'_> {
    pub(super) fn check(&self, method: &Method) -> Result<Rc<Checked>, Error> {
        if let Some(known) = self.checked.borrow().get(method) {
            return Ok(known.clone());
        }
        let mut checked = match self.obstacle(method)? {
            Some(finding) => Checked { findings: vec![finding], ..Checked::default() },
            None => self.attempt(method, Aim::Contract)?,
        };
        // A contract that calls the very method means something only if that ends.
        let calls_itself =
            self.graph.mentions(method).iter().any(|function| self.graph.behind(function).contains(method));
        if checked.is_proved() && calls_itself {
            let divergence = self.divergence(method, &checked)?;
            checked
                .findings
                .extend(divergence.map(|why| Finding::new(Rule::Function, format!("contracts call it, and {why}"))));
        }
        let written = self
            .contracts
            .of(method)
            .map(|contract| contract.own.clone().unwrap_or_else(|| contract.promises[0].written.clone()));
        for finding in checked.findings.iter_mut().filter(|finding| finding.place.is_none() && finding.line.is_none()) {
            finding.place = written.as_ref().map(|written| written.source.position.place());
        }
        Ok(self.checked.borrow_mut().entry(method.clone()).or_insert(Rc::new(checked)).clone())
    }

    /// Why no proof is tried.
    fn obstacle(&self, method: &Method) -> Result<Option<Finding>, Error> {
        let staleness = self.contracts.of(method).and_then(|contract| contract.own.as_ref()?.staleness.clone());
        let unverified = |rule: Rule| Finding::new(rule, format!("{}; see `classgate verify`", rule.summary()));
        match (&method.class.origin, staleness) {
            (Origin::Input { verdict: Verdict::Rejected, .. }, _) => return Ok(Some(unverified(Rule::ClassRejected))),
            (Origin::Input { verdict: Verdict::Undecided, .. }, _) => {
                return Ok(Some(unverified(Rule::ClassUndecided)));
            }
            (_, Some(why)) => {
                return Ok(Some(Finding::new(Rule::Unplaced, format!("{why}; compile the source again"))));
            }
            _ => {}
        }
        for function in self.graph.mentions(method) {
            let rests_on_it = self.graph.behind(function).contains(method);
            if let Some(why) = if rests_on_it { self.contracts.obstacle(function) } else { self.distrust(function)? } {
                return Ok(Some(Finding::new(Rule::Function, format!("a contract calls {function}, but {why}"))));
            }
        }
        Ok(None)
    }

    pub(super) fn attempt(&self, method: &Method, aim: Aim) -> Result<Checked, Error> {
        let (terms, mut checked) = (Terms::new(), Checked::default());
        let context = Context::new(self.contracts, &terms, String::new());
        let Some(contract) = self.contracts.of(method) else { return Ok(checked) };
        let built = Entry::symbolic(&context, method, contract).and_then(|entry| {
            let output = self.conditions(&context, &entry, aim, &mut checked)?;
            context.spend(0).map(|()| (entry, output))
        });
        let (entry, mut output) = match built {
            Ok(built) => built,
            Err(Stop::Error(error)) => return Err(error.into()),
            Err(Stop::Undecided(finding)) => return Ok(Checked { findings: vec![*finding], ..checked }),
        };
        output.conditions.retain(|condition| aim == Aim::Contract || condition.finding.rule == Rule::Decreases);
        checked.conditions = output.conditions.len();

        let theory = Functions::usable_in(self, &terms, method)?;
        let mut decider = Decider::new(&context, &theory, self.task.solver, self.task.limits, self.control.cancel);
        decider.transcript =
            self.task.wants_smt.then(|| format!("; {}\n", crate::term::text::escaped(&method.to_string())));
        match decider.decide(&output.conditions, &output.abstractions, &entry.watched())? {
            Decision::Failed(findings) => checked.findings = findings,
            Decision::Proved if aim == Aim::Contract => {
                checked.findings.extend(vacuous(&context, &entry, &mut decider)?)
            }
            Decision::Proved => {}
        }
        self.is_provisional.set(self.is_provisional.get() || decider.is_provisional);
        Ok(Checked { smt: decider.transcript, ..checked })
    }

    fn conditions(
        &self,
        context: &Context<'_>,
        entry: &Entry,
        aim: Aim,
        checked: &mut Checked,
    ) -> Result<Output, Stop> {
        let method = &entry.method;
        let measure = match aim {
            Aim::Contract => entry.contract.measured.as_ref().map(|_| Measure::Written),
            Aim::Termination(measure) => Some(measure),
        };
        let comes_back = |callee: &Method| self.graph.leads_to(callee, method);
        let caller = (method.clone(), entry.arguments.clone(), entry.store);
        let recursion = measure.map(|measure| Recursion { measure, comes_back: &comes_back, caller });
        if let Some(body) = model_body(entry) {
            return Ok(Output { conditions: of_model(context, entry, body, recursion.as_ref())?, ..Output::default() });
        }
        let Some(code) = method.code() else {
            let unreadable = Finding::new(Rule::NotModelled, "the method's code could not be decoded");
            return if has_body(method) { Err(unreadable.into()) } else { Ok(Output::default()) };
        };
        let mut machine = Machine::new(context, entry, code.clone(), recursion.as_ref())?;
        checked.unmeasured_loop = machine.unmeasured_loop();
        if let Some(file) = self.task.outline.filter(|_| aim == Aim::Contract && self.selected.contains(method)) {
            let absent =
                || Finding::new(Rule::Unplaced, format!("the outline {} does not have this method", file.name));
            let assertions =
                outline::read(context.terms, file, method, &code, machine.local_count())?.ok_or_else(absent)?;
            outline::implications(context, &mut machine, &assertions)?;
        } else {
            let assertions = machine.run()?;
            checked.outline =
                self.task.wants_outline.then(|| outline::write(context.terms, method, &code, &assertions));
        }
        Ok(machine.output)
    }
}

/// Anything follows from a precondition that cannot hold, which is never what its author meant.
fn vacuous(context: &Context<'_>, entry: &Entry, decider: &mut Decider<'_>) -> Result<Option<Finding>, Error> {
    for (promise, &applies) in entry.contract.promises.iter().zip(&entry.applies) {
        let Some(last) = promise.case.requires.last() else { continue };
        let is_own = promise.written.method == entry.method;
        let formula = if is_own { context.terms.and(entry.facts, applies) } else { entry.facts };
        if formula != Term::TRUE && decider.is_impossible(formula)? {
            let message = "nothing satisfies this precondition, so the proof says nothing";
            return Ok(Some(Finding::new(Rule::Vacuous, message).quoting(&last.quote)));
        }
    }
    Ok(None)
}
