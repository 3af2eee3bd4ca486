//! Proves a job's methods one by one, and says what each proof rests on.

mod conditions;
mod functions;
mod graph;
mod method;

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::atomic::Ordering;

use classgate_classfile::access;
use classgate_verifier::{Control, Job, Options as VerifierOptions, Outcome, Verdict};
use foldhash::{HashMap, HashSet};
use graph::Graph;
use method::Checked;

use crate::contracts::Contracts;
use crate::outcome::verdict_of;
use crate::program::{Method, Origin, Program};
use crate::{Error, Finding, MethodProof, Proof, Rule, Task, jml, limits};

struct Prover<'p> {
    contracts: &'p Contracts<'p>,
    task: &'p Task<'p>,
    control: &'p Control<'p>,
    graph: Graph<'p>,
    /// The methods that the job asks about. Others are proved only if a contract calls them.
    selected: HashSet<Method>,
    checked: RefCell<HashMap<Method, Rc<Checked>>>,
    /// For each function, why it cannot be trusted; for each method, why it may not end.
    distrust: RefCell<HashMap<Method, Option<String>>>,
    divergence: RefCell<HashMap<Method, Option<String>>>,
    is_provisional: Cell<bool>,
}

pub fn prove(job: &Job<'_>, control: &Control<'_>, task: &Task<'_>) -> Result<Proof, Error> {
    let mut tokens_left = crate::limits::TOKENS;
    let parse = |source: &crate::Source| {
        Ok((jml::parse(&source.name, &source.text, &mut tokens_left)?, source.is_contracts_file))
    };
    let files = task.sources.iter().map(parse).collect::<Result<Vec<_>, Error>>()?;
    let options = VerifierOptions {
        enable_preview: job.options.enable_preview,
        limits: job.options.limits,
        ..Default::default()
    };
    let verified = classgate_verifier::verify(&Job { options: &options, ..*job }, control)?;
    let mut findings = unverified(&verified);
    let Some(program) = Program::load(job, &verified)? else {
        findings.push(Finding::new(
            Rule::Limit,
            format!("the input's classes have more than {} bytes", limits::CLASS_BYTES),
        ));
        return Ok(Proof { verdict: verdict_of(&findings), findings, methods: Vec::new(), is_provisional: false });
    };
    let contracts = Contracts::attach(program, files)?;
    findings.extend(contracts.findings.iter().cloned());

    let declared = contracts.program.inputs.iter().flat_map(|class| class.all_methods());
    let models = contracts.written.iter().map(|it| it.method.clone()).filter(|it| it.is_model() && it.class.is_input());
    let mut methods: Vec<_> = declared.filter(|method| contracts.of(method).is_some()).chain(models).collect();
    let graph = Graph::survey(&contracts, &methods, control.cancel)?;
    if let Some(selector) = &job.options.method {
        let candidates = methods.iter().take(10).map(Method::to_string).collect();
        methods.retain(|it| selector.admits_class(&it.class.name) && selector.picks(&it.name, &it.descriptor));
        if methods.is_empty() {
            return Err(classgate_verifier::Error::NoSuchMethod {
                selector: format!("{selector} with a contract"),
                candidates,
            }
            .into());
        }
    }
    let (checked, distrust, divergence) = Default::default();
    let selected = methods.iter().cloned().collect();
    let prover = Prover {
        contracts: &contracts,
        task,
        control,
        graph,
        selected,
        checked,
        distrust,
        divergence,
        is_provisional: Cell::new(false),
    };
    let methods = prover.prove_all(&methods, &mut findings)?;
    contracts.program.check()?;
    if methods.is_empty() {
        let hint = "contracts are comments that start with `//@` or `/*@`, just before a method with code";
        findings.push(Finding::new(Rule::NoContracts, format!("{}; {hint}", Rule::NoContracts.summary())));
    }
    let verdict = methods.iter().map(|method| method.verdict).fold(verdict_of(&findings), Verdict::max);
    Ok(Proof { verdict, findings, methods, is_provisional: prover.is_provisional.get() })
}

/// A class without contracts that lacks a dependency does not spoil a proof. One that a JVM refuses does.
fn unverified(outcome: &Outcome) -> Vec<Finding> {
    let rule = |verdict| if verdict == Verdict::Rejected { Rule::ClassRejected } else { Rule::ClassUndecided };
    let mut findings = Vec::new();
    for input in &outcome.inputs {
        let rejected = input.classes.iter().filter(|class| class.verdict == Verdict::Rejected);
        let on_classes = rejected.map(|class| (&class.class, &class.findings));
        for (subject, found) in on_classes.chain([(&input.label, &input.findings)]) {
            let verdict = Verdict::of(found);
            let worst = found.iter().find(|finding| verdict != Verdict::Verified && Verdict::of([*finding]) == verdict);
            let message = |worst: &classgate_verifier::Finding| {
                let lacking = worst.missing.as_ref().map(|missing| format!(" ({})", missing.class)).unwrap_or_default();
                format!("{subject} is not verified: {}{lacking}; see `classgate verify`", worst.rule.summary())
            };
            findings.extend(worst.map(|worst| Finding::new(rule(verdict), message(worst))));
        }
    }
    findings
}

impl Prover<'_> {
    fn prove_all(&self, methods: &[Method], findings: &mut Vec<Finding>) -> Result<Vec<MethodProof>, Error> {
        let mut reported = Vec::new();
        for method in methods {
            if self.control.cancel.load(Ordering::Relaxed) {
                return Err(classgate_verifier::Error::Cancelled.into());
            }
            let checked = self.check(method)?;
            let is_implemented = || {
                self.contracts.implementations(method).iter().any(|it| !it.has(access::ABSTRACT))
                    || self.contracts.unchecked_implementation(method).is_some()
            };
            if has_body(method) || !checked.findings.is_empty() || method.has(access::ABSTRACT) && is_implemented() {
                reported.push((method, checked));
            } else if let Some(written) = self.contracts.of(method).and_then(|contract| contract.own.clone()) {
                let message = format!("{method} has no code in the input, so its contract is only assumed");
                findings.push(Finding::new(Rule::Ignored, message).placed(&written.source.position));
            }
        }
        reported.into_iter().map(|(method, checked)| self.report(method, &checked)).collect()
    }

    fn report(&self, method: &Method, checked: &Checked) -> Result<MethodProof, Error> {
        let mut findings = checked.findings.clone();
        // An abstract method's contract is what all its implementations have in common.
        if method.has(access::ABSTRACT) {
            let implementations = self.contracts.implementations(method);
            for other in implementations.iter().filter(|it| !it.has(access::ABSTRACT)) {
                let is_met = other.class.is_input()
                    && has_body(other)
                    && self.contracts.of(other).is_some()
                    && self.check(other)?.is_proved();
                findings.extend(
                    (!is_met)
                        .then(|| Finding::new(Rule::Override, format!("{other} is not known to meet this contract"))),
                );
            }
            let unchecked = self.contracts.unchecked_implementation(method);
            findings.extend(unchecked.map(|it| {
                Finding::new(Rule::Override, format!("it may be implemented by {it}, which cannot be checked"))
            }));
        }
        let (input, entry) = match &method.class.origin {
            Origin::Input { label, entry, .. } => (label.clone(), entry.clone()),
            _ => Default::default(),
        };
        Ok(MethodProof {
            input,
            entry,
            class: method.class.name.clone(),
            method: format!("{}{}", method.name, method.descriptor),
            source_file: method.class.source_file.clone(),
            verdict: verdict_of(&findings),
            findings,
            assumed: self.assumed(method),
            conditions: checked.conditions,
            outline: checked.outline.clone(),
            smt: checked.smt.clone(),
        })
    }

    fn assumed(&self, method: &Method) -> Vec<String> {
        let mut assumed = self.graph.assumptions(method).to_vec();
        // Unlike `requires`, an invariant reads as a fact. But any code that can reach the fields may have broken it.
        if let Some(contract) = self.contracts.of(method) {
            let invariants = contract.promises.iter().flat_map(|promise| promise.written.standing_invariants());
            assumed
                .extend(invariants.map(|it| format!("`{}` on entry, at {}", it.quote.text, it.quote.position.place())));
        }
        for other in self.graph.relied_on(method).iter().filter(|&other| other != method) {
            let is_implemented = || self.contracts.implementations(other).iter().any(|it| !it.has(access::ABSTRACT));
            let why = match self.checked.borrow().get(other) {
                _ if !other.class.is_input() && !other.is_model() => Some("is not in the input"),
                _ if other.has(access::ABSTRACT) => (!is_implemented()).then_some("has no implementation in the input"),
                _ if !has_body(other) => Some("is native"),
                None => Some("was not asked for"),
                Some(checked) => (!checked.is_proved()).then_some("is not proved"),
            };
            assumed.extend(why.map(|why| format!("the contract of {other}, which {why}")));
            assumed.extend(
                self.contracts
                    .unchecked_implementation(other)
                    .map(|it| format!("that {it} meets the contract of {other}")),
            );
            assumed.extend(self.graph.assumptions(other).iter().cloned());
        }
        let mut seen = HashSet::default();
        assumed.retain(|it| seen.insert(it.clone()));
        assumed
    }
}

fn has_body(method: &Method) -> bool {
    !method.has(access::ABSTRACT | access::NATIVE)
}
