//! Puts one method's conditions to the solver, in several ways, within the method's time.

use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::lower::{Lowering, Mode};
use super::model::Probe;
use super::script::{self, Encoding};
use super::solver::Answer;
use super::{Solver, Theory, axioms};
use crate::spec::Context;
use crate::term::{Op, Term};
use crate::wp::{Abstraction, Condition, Watched};
use crate::{Error, Finding, Rule, SolverLimits, limits};

#[derive(Clone, Copy, PartialEq, Eq)]
struct Attempt {
    mode: Mode,
    /// Whether to use the encoding that does not look the better one.
    is_contrary: bool,
}

const PROVE: Mode = Mode { depth: 2, width: None };
const SEARCH: Mode = Mode { depth: 6, width: Some(6) };
/// Deep enough for a recursion over the bits of a `long`.
const PROVE_DEEP: Mode = Mode { depth: 70, width: None };
const SEARCH_WIDE: Mode = Mode { depth: 70, width: Some(40) };
/// Most conditions fall to the first two.
const ATTEMPTS: [(Mode, bool); 8] = [
    (PROVE, false),
    (SEARCH, false),
    (PROVE, true),
    (SEARCH, true),
    (PROVE_DEEP, false),
    (SEARCH_WIDE, false),
    (PROVE_DEEP, true),
    (SEARCH_WIDE, true),
];
/// Each pass makes this many of the attempts that are left, and gives each this part of the method's time.
const PASSES: [(usize, u32); 4] = [(2, 40), (usize::MAX, 30), (usize::MAX, 6), (usize::MAX, 1)];
/// Conditions are first tried together. If that fails, more than this many are halved, and fewer tried one by one.
const BATCH: usize = 24;

/// One formula, and the ways that are left to learn whether it can be true.
struct Question {
    formula: Term,
    /// Each with whether it has already run out of time.
    attempts: Vec<(Attempt, bool)>,
    trouble: Option<String>,
}

enum Outcome {
    Impossible,
    Possible(Attempt),
    Open,
}

pub enum Decision {
    Proved,
    /// One counterexample, or else why conditions are open.
    Failed(Vec<Finding>),
}

pub struct Decider<'d> {
    context: &'d Context<'d>,
    theory: &'d dyn Theory,
    solver: &'d Solver,
    limits: SolverLimits,
    cancel: &'d AtomicBool,
    started: Instant,
    /// The scripts that settled something, if they are wanted.
    pub transcript: Option<String>,
    /// Whether time or memory decided anything.
    pub is_provisional: bool,
}

struct Reply {
    answer: Answer,
    is_exact: bool,
    is_cut: bool,
    has_quantifiers: bool,
    text: String,
    probe: Option<Probe>,
}

impl<'d> Decider<'d> {
    pub fn new(
        context: &'d Context<'d>,
        theory: &'d dyn Theory,
        solver: &'d Solver,
        limits: SolverLimits,
        cancel: &'d AtomicBool,
    ) -> Self {
        Self {
            context,
            theory,
            solver,
            limits,
            cancel,
            started: Instant::now(),
            transcript: None,
            is_provisional: false,
        }
    }

    pub fn decide(
        &mut self,
        conditions: &[Condition],
        abstractions: &[Abstraction],
        inputs: &[Watched],
    ) -> Result<Decision, Error> {
        let terms = self.context.terms;
        let fails = |condition: &Condition| terms.and(condition.hypothesis, terms.not(condition.goal));
        let (mut batches, mut open, mut findings) = (vec![conditions], Vec::new(), Vec::new());
        for pass in 0..PASSES.len() {
            let mut waiting = std::mem::take(&mut open);
            waiting.reverse();
            loop {
                let (condition, mut question) = match (waiting.pop(), batches.pop()) {
                    (Some(waiting), _) => waiting,
                    (_, Some([only])) => (only, Question::new(fails(only))),
                    (_, Some(batch)) => {
                        let mut together = Question::new(terms.any(batch.iter().map(fails)));
                        together.attempts.truncate(1);
                        if !matches!(
                            self.pursue(&mut together, 0, &format!("{} conditions", batch.len()), false)?,
                            Outcome::Impossible
                        ) {
                            batches.extend(
                                batch.chunks(if batch.len() > BATCH { batch.len().div_ceil(2) } else { 1 }).rev(),
                            );
                        }
                        continue;
                    }
                    (None, None) => break,
                };
                match self.pursue(&mut question, pass, &label(&condition.finding), true)? {
                    Outcome::Impossible => {}
                    Outcome::Open => open.push((condition, question)),
                    Outcome::Possible(attempt) => {
                        let finding = self.refute(
                            condition,
                            question.formula,
                            attempt,
                            &abstractions[..condition.abstractions],
                            inputs,
                        )?;
                        if finding.rule.severity() == classgate_verifier::Severity::Error {
                            return Ok(Decision::Failed(vec![finding]));
                        }
                        findings.push(finding);
                    }
                }
            }
        }
        findings.extend(open.into_iter().map(|(condition, question)| self.open_finding(&condition.finding, &question)));
        findings.dedup_by(|a, b| a.rule == b.rule && a.message == b.message && a.clause == b.clause);
        findings.truncate(limits::OPEN_FINDINGS);
        Ok(if findings.is_empty() { Decision::Proved } else { Decision::Failed(findings) })
    }

    /// Whether a formula is found to be impossible, with little effort.
    pub fn is_impossible(&mut self, formula: Term) -> Result<bool, Error> {
        let mut question = Question::new(formula);
        question.attempts.retain(|(attempt, _)| attempt.mode == PROVE || attempt.mode == SEARCH);
        question.attempts.swap(0, 1);
        let outcome = self.pursue(&mut question, 1, "whether the precondition can hold", false)?;
        self.is_provisional |= matches!(outcome, Outcome::Open) && !question.attempts.is_empty();
        Ok(matches!(outcome, Outcome::Impossible))
    }

    fn pursue(
        &mut self,
        question: &mut Question,
        pass: usize,
        label: &str,
        logs_models: bool,
    ) -> Result<Outcome, Error> {
        let (count, divisor) = PASSES[pass];
        let is_due = |&(_, has_waited): &(Attempt, bool)| pass > 1 || !has_waited;
        for (attempt, _) in question.attempts.iter().copied().filter(is_due).take(count).collect::<Vec<_>>() {
            let Some(place) = question.attempts.iter().position(|it| it.0 == attempt) else { continue };
            let reply = match question.formula {
                Term::FALSE => return Ok(Outcome::Impossible),
                formula => self.ask(formula, attempt, self.slice(divisor), None)?,
            };
            question.attempts.remove(place);
            if attempt.mode == PROVE && !reply.is_cut && !reply.text.is_empty() {
                // There is nothing more to unfold, and perhaps nothing to bound.
                question
                    .attempts
                    .retain(|(it, _)| it.mode != PROVE_DEEP && (it.mode == PROVE || reply.has_quantifiers));
            }
            let (outcome, word) = match reply.answer {
                Answer::Unsat if attempt.mode.width.is_none() => (Outcome::Impossible, "unsat"),
                Answer::Sat(_) if reply.is_exact && !reply.is_cut => (Outcome::Possible(attempt), "sat"),
                other => {
                    match other {
                        Answer::OutOfTime => {
                            question.attempts.insert(place.min(question.attempts.len()), (attempt, true))
                        }
                        Answer::Failed(trouble) => question.trouble = Some(trouble),
                        _ => {}
                    }
                    continue;
                }
            };
            if let Some(transcript) = self.transcript.as_mut().filter(|_| logs_models || word == "unsat") {
                *transcript += &format!("; {label}: {word}\n{}(reset)\n", reply.text);
            }
            return Ok(outcome);
        }
        Ok(Outcome::Open)
    }

    fn slice(&self, divisor: u32) -> Duration {
        let time = self.limits.method_time;
        (time / divisor).max(Duration::from_secs(1)).min(time.saturating_sub(self.started.elapsed()))
    }

    fn ask(
        &self,
        formula: Term,
        attempt: Attempt,
        time: Duration,
        probe: Option<&dyn Fn(&mut Lowering<'_>) -> Probe>,
    ) -> Result<Reply, Error> {
        let terms = self.context.terms;
        let reply = |answer| Reply {
            answer,
            is_exact: false,
            is_cut: true,
            has_quantifiers: true,
            text: String::new(),
            probe: None,
        };
        if time.is_zero() {
            return Ok(reply(Answer::OutOfTime));
        }
        let written = terms.scratch(|| {
            let mut lowering = Lowering::new(terms, self.theory, attempt.mode);
            lowering.assert(formula);
            lowering.unfold();
            let probe = probe.map(|probe| probe(&mut lowering));
            let asked = probe.as_ref().map_or(&[][..], |probe| &probe.asked);
            let mut assertions = lowering.assertions;
            assertions.extend(
                axioms::axioms(self.context, &[&assertions, asked].concat()).filter(|_| !terms.is_exhausted())?,
            );
            let parts = axioms::parts(terms, assertions.iter().copied());
            let has = |test: &dyn Fn(Term) -> bool| parts.iter().any(|&part| test(part));
            let suits_bits = has(&|it| script::prefers_bits(terms, it)) && !has(&|it| terms.node(it).op == Op::Forall);
            let encoding = if suits_bits != attempt.is_contrary { Encoding::Bits } else { Encoding::Integers };
            Some((script::write(terms, encoding, &assertions, asked), lowering.is_cut, probe))
        });
        let Some((script, is_cut, probe)) = written.flatten() else { return Ok(reply(Answer::Unknown)) };
        let answer = self.solver.ask(&script.text, time, self.limits.memory_mib, self.cancel)?;
        Ok(Reply {
            answer,
            is_exact: script.is_exact,
            is_cut,
            has_quantifiers: script.has_quantifiers,
            text: script.text,
            probe,
        })
    }

    fn open_finding(&mut self, stake: &Finding, question: &Question) -> Finding {
        self.is_provisional |= !question.attempts.is_empty() || question.trouble.is_some();
        let reason = match &question.trouble {
            Some(trouble) => trouble.clone(),
            None if !question.attempts.is_empty() => {
                format!("the solver ran out of its {:?} (timeout)", self.limits.method_time)
            }
            None => "the solver answered \"unknown\", or a proof needs induction over a recursive function".to_owned(),
        };
        Finding {
            rule: Rule::Solver,
            message: format!("it is not known whether {}: {reason}", stake.message),
            ..stake.clone()
        }
    }

    /// A failure is only one if it can happen without passing anything that is approximated.
    fn refute(
        &mut self,
        condition: &Condition,
        mut formula: Term,
        mut attempt: Attempt,
        abstractions: &[Abstraction],
        inputs: &[Watched],
    ) -> Result<Finding, Error> {
        let terms = self.context.terms;
        let approximate = || abstractions.iter().filter(|it| it.is_approximate);
        if approximate().next().is_some() {
            let mut question = Question::new(terms.and(formula, terms.not(terms.any(approximate().map(|it| it.path)))));
            if let Outcome::Possible(found) =
                self.pursue(&mut question, 1, "the same, on paths that are modelled", true)?
            {
                (formula, attempt) = (question.formula, found);
            } else {
                self.is_provisional |= question.attempts.iter().any(|it| it.1);
                let passed = self
                    .explain(condition, formula, attempt, &approximate().cloned().collect::<Vec<_>>(), inputs)?
                    .notes;
                let cause = passed.first().or(approximate().next().map(|it| &it.note)).cloned().unwrap_or_default();
                let message = format!("it is not known whether {}: that depends on {cause}", condition.finding.message);
                return Ok(Finding { rule: Rule::NotModelled, message, ..condition.finding.clone() });
            }
        }
        self.explain(condition, formula, attempt, abstractions, inputs)
    }

    /// The finding with a counterexample: one with short arrays, if there is one.
    fn explain(
        &mut self,
        condition: &Condition,
        formula: Term,
        attempt: Attempt,
        abstractions: &[Abstraction],
        inputs: &[Watched],
    ) -> Result<Finding, Error> {
        let small = Attempt { mode: if attempt.mode == PROVE { SEARCH } else { attempt.mode }, ..attempt };
        for (attempt, is_short, divisor) in [(small, true, 30), (attempt, false, 4)] {
            let probe = |lowering: &mut Lowering<'_>| {
                Probe::new(self.context.terms, lowering, inputs, &condition.watched, abstractions, is_short)
            };
            let reply = self.ask(formula, attempt, self.slice(divisor).max(Duration::from_secs(1)), Some(&probe))?;
            if let (Answer::Sat(values), Some(probe), true) = (&reply.answer, &reply.probe, reply.is_exact)
                && values.len() == probe.asked.len()
            {
                let (counterexample, notes) = probe.read(values);
                return Ok(Finding { counterexample: Some(counterexample), notes, ..condition.finding.clone() });
            }
        }
        self.is_provisional = true;
        Ok(Finding {
            notes: vec!["the solver found a counterexample, but did not give its values in time".into()],
            ..condition.finding.clone()
        })
    }
}

impl Question {
    fn new(formula: Term) -> Self {
        let attempts = ATTEMPTS.map(|(mode, is_contrary)| (Attempt { mode, is_contrary }, false)).into();
        Self { formula, attempts, trouble: None }
    }
}

fn label(finding: &Finding) -> String {
    format!("{}{}", finding.rule.id(), finding.offset.map(|offset| format!(" at offset {offset}")).unwrap_or_default())
}
