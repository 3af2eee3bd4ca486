//! Policies and baselines, from their text to the decision.

mod baselines;
mod reading;
mod rulings;

use classgate_verifier::{ClassOutcome, Finding, InputOutcome, MissingClass, Outcome, Question, Rule, Ruling, Verdict};

fn finding(rule: &str, subject: &str) -> Finding {
    let (method, subject) = (Some("run(I)V".to_owned()), Some(subject.to_owned()));
    Finding { method, subject, ..Finding::new(Rule::from_id(rule).unwrap()) }
}

fn missing(rule: &str, class: &str) -> Finding {
    let question = Question::Reference { class: "a/B".into(), target: class.into() };
    Finding {
        missing: Some(MissingClass { class: class.into(), question }),
        ..finding(rule, &format!("class {class}"))
    }
}

/// The findings are in the class `a/B`.
fn outcome(findings: Vec<Finding>) -> Outcome {
    let verdict = Verdict::of(&findings);
    let classes =
        vec![ClassOutcome { entry: String::new(), class: "a/B".into(), source_file: None, verdict, findings }];
    Outcome::new(vec![InputOutcome { label: "a.jar".into(), verdict, findings: Vec::new(), classes }])
}

fn rulings(outcome: &Outcome) -> Vec<Ruling> {
    outcome.findings().map(|finding| finding.ruling.clone().unwrap()).collect()
}
