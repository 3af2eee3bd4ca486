//! The wording of findings, outcomes and method types.

mod explanations;
mod groups;
mod html;
mod junit;
mod method_types;
mod outcomes;
mod rulings;
mod sarif;
mod sentences;

use classgate_verifier::{
    ClassOutcome, Decision, Explanation, FailingPath, Finding, FrameTypes, InputOutcome, MissingClass, Origin, Outcome,
    PathStep, PolicyId, Question, Rule, Ruling, TypedInstruction, Verdict,
};

/// Moves the cursor, retitles the window, reverses the text and breaks the line.
const HOSTILE: &str = "a\u{1b}[2J\u{9b}\u{7}\u{202e}\nb";

fn rule(id: &str) -> Rule {
    Rule::from_id(id).expect("a rule's id")
}

fn finding(id: &str) -> Finding {
    Finding::new(rule(id))
}

fn wrong_type(method: &str, found: &str) -> Finding {
    Finding {
        method: Some(method.into()),
        offset: Some(12),
        instruction: Some("putfield a/B/size I".into()),
        line: Some(7),
        subject: Some("stack slot 1".into()),
        expected: Some("int".into()),
        found: Some(found.into()),
        ..finding("type.stack")
    }
}

fn missing(class: &str) -> Finding {
    let question = Question::Assignable { from: class.into(), to: "java/lang/Number".into() };
    Finding { missing: Some(MissingClass { class: class.into(), question }), ..finding("missing.class") }
}

fn uses(id: &str, subject: &str) -> Finding {
    Finding { subject: Some(subject.into()), expected: None, found: None, rule: rule(id), ..wrong_type("m()V", "") }
}

fn ruled(ruling: Ruling, finding: Finding) -> Finding {
    Finding { ruling: Some(ruling), ..finding }
}

/// The finding with a path of this many steps, whose first makes the value at fault.
fn with_path(length: u32, finding: Finding) -> Finding {
    let Finding { rule, subject, expected, found, instruction, .. } = finding.clone();
    let step = |offset| TypedInstruction {
        offset,
        text: instruction.clone().unwrap(),
        line: Some(offset + 1),
        frame: Some(FrameTypes { stack: vec![found.clone().unwrap().into()], locals: vec![], subroutines: vec![] }),
        states: vec![],
    };
    let steps = (0..length).map(|offset| PathStep { instruction: step(offset), is_caught: false }).collect();
    let origin = Some(Origin::Instruction(step(0)));
    let path = FailingPath { steps, omitted: 0, is_shortest: true, rule, subject, expected, found, origin };
    Finding { offset: Some(length - 1), explanation: Some(Explanation::Path(Box::new(path))), ..finding }
}

fn class(name: &str, findings: Vec<Finding>) -> ClassOutcome {
    let (entry, source_file) = (format!("{name}.class"), Some("B.java".to_owned()));
    ClassOutcome { entry, class: name.into(), source_file, verdict: Verdict::of(&findings), findings }
}

fn input(label: &str, findings: Vec<Finding>, classes: Vec<ClassOutcome>) -> InputOutcome {
    let verdict = classes.iter().map(|class| class.verdict).fold(Verdict::of(&findings), Verdict::max);
    InputOutcome { label: label.into(), verdict, findings, classes }
}

/// The outcome of one jar with a class for each finding.
fn jar(findings: impl IntoIterator<Item = Finding>) -> Outcome {
    let classes = findings.into_iter().zip(0..).map(|(finding, n)| class(&format!("a/C{n}"), vec![finding]));
    Outcome::new(vec![input("app.jar", vec![], classes.collect())])
}

/// The outcome as a policy and a baseline leave it.
fn decided(outcome: Outcome) -> Outcome {
    let policy = Some(PolicyId { name: "store".into(), version: Some(3), digest: "0f".repeat(32) });
    let passed = outcome.failures().is_empty();
    Outcome { decision: Some(Decision { passed, policy, has_baseline: true }), ..outcome }
}

/// A finding with each ruling that passes.
fn passing_findings() -> Vec<Finding> {
    vec![
        ruled(Ruling::Warns, uses("link.missing-field", "field x/Y.warned I")),
        ruled(Ruling::Known, wrong_type("m()V", "float")),
        ruled(Ruling::Waived("agreed in May".into()), uses("policy.forbidden", "method x/Y.waived()V")),
        ruled(Ruling::Optional, missing("opt/Logger")),
        ruled(Ruling::Ignored, finding("input.misplaced")),
    ]
}

/// Those, and one that fails only because the policy says so.
fn failing_outcome() -> Outcome {
    let failing = ruled(Ruling::Fails, uses("policy.forbidden", "method x/Y.exit()V"));
    decided(jar(passing_findings().into_iter().chain([failing])))
}

/// An outcome with this text wherever a class file, a policy or a caller can put any.
fn outcome_of_text(text: &str) -> Outcome {
    let some = || Some(text.to_owned());
    let fill = |finding| Finding { instruction: some(), subject: some(), expected: some(), ..finding };
    let breach = fill(wrong_type(text, text));
    let kinds = [
        with_path(30, breach.clone()),
        Finding { rule: rule("link.missing-method"), ..breach.clone() },
        Finding { rule: rule("policy.deprecated"), ..breach.clone() },
        missing(&format!("{text}/{text}")),
        breach,
    ];
    let rulings = [Ruling::Fails, Ruling::Warns, Ruling::Waived(text.into())];
    let findings = rulings.iter().flat_map(|ruling| kinds.clone().map(|finding| ruled(ruling.clone(), finding)));
    let classes = [findings.collect(), vec![]].map(|all| ClassOutcome { source_file: some(), ..class(text, all) });
    let input = input(text, vec![ruled(Ruling::Fails, fill(finding("input.unreadable")))], classes.to_vec());
    let policy = Some(PolicyId { name: text.into(), version: None, digest: text.into() });
    let decision = Some(Decision { passed: false, policy, has_baseline: true });
    Outcome { decision, ..Outcome::new(vec![input; 5]) }
}

#[track_caller]
fn assert_has<const N: usize>(text: &str, parts: [&str; N]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[track_caller]
fn assert_harmless(text: &str) {
    assert!(text.chars().all(|character| matches!(character, ' '..='~' | '\n')), "{text:?}");
    assert!(!text.contains("\nb"), "{text:?}");
    assert!(text.contains(r"a\u001b[2J\u009b\u0007\u202e\u000ab"), "{text:?}");
}
