//! An outcome survives being a message.

use classgate_api::{BadMessage, PathRoom, v1};
use classgate_verifier::{
    ClassOutcome, Decision, Explanation, FailingPath, Finding, FrameTypes, InputOutcome, MissingClass, Origin, Outcome,
    PathStep, PolicyId, Question, Rule, Ruling, SubroutineRecord, TypedInstruction, TypingRule, Verdict,
};
use prost::Message;

fn instruction(offset: u32) -> TypedInstruction {
    TypedInstruction { offset, text: format!("iload {offset}"), line: Some(offset + 10), frame: None, states: vec![] }
}

fn path(origin: Option<Origin>) -> Explanation {
    let subroutines = vec![SubroutineRecord { entry: 7, touched: vec![0, u16::MAX] }];
    let frame = FrameTypes { stack: vec!["a/B".into()], locals: vec!["int".into(), "top".into()], subroutines };
    let step = |offset| PathStep {
        instruction: TypedInstruction { frame: (offset > 0).then(|| frame.clone()), ..instruction(offset) },
        is_caught: offset == 2,
    };
    Explanation::Path(Box::new(FailingPath {
        steps: (0..4).map(step).collect(),
        omitted: 5,
        is_shortest: origin.is_some(),
        rule: Rule::Typing(TypingRule::LocalType),
        subject: Some("local 1".into()),
        expected: Some("long".into()),
        found: Some("top".into()),
        origin,
    }))
}

/// A finding of each rule, which between them have every kind of explanation, question and ruling.
fn findings() -> Vec<Finding> {
    let origins = [Origin::Unwritten, Origin::Argument(3), Origin::Handler(2), Origin::Instruction(instruction(1))];
    let mut explanations: Vec<_> = origins.map(Some).into_iter().chain([None]).map(path).collect();
    explanations.extend([Explanation::StaleFrames, Explanation::OnlyMerge, Explanation::Unknown]);
    let (first, second) = (|| "a/First".to_owned(), || "a/Second".to_owned());
    let questions = [
        Question::Supertype { class: first(), supertype: second() },
        Question::Assignable { from: first(), to: second() },
        Question::CommonSuperclass { one: first(), other: second() },
        Question::Reference { class: first(), target: second() },
    ];
    let rulings =
        [Ruling::Fails, Ruling::Warns, Ruling::Known, Ruling::Waived("why".into()), Ruling::Optional, Ruling::Ignored];
    let finding = |(index, rule): (usize, Rule)| Finding {
        rule,
        method: Some("m()V".into()),
        offset: Some(3),
        instruction: Some("iload 3".into()),
        line: Some(13),
        target: Some(20),
        file_offset: Some(0),
        subject: Some("\u{1b}\0".into()),
        expected: Some(String::new()),
        found: Some("int".into()),
        missing: questions.get(index % 5).map(|question| MissingClass { class: first(), question: question.clone() }),
        explanation: explanations.get(index % 9).cloned(),
        ruling: rulings.get(index % 7).cloned(),
    };
    Rule::all().enumerate().map(finding).chain(Rule::all().map(Finding::new)).collect()
}

fn outcome() -> Outcome {
    let class = |findings: Vec<Finding>| ClassOutcome {
        entry: "a/B.class".into(),
        class: "a/B".into(),
        source_file: Some("B.java".into()),
        verdict: Verdict::of(&findings),
        findings,
    };
    let input = |own: usize, classes| InputOutcome {
        label: "twice.jar".into(),
        verdict: Verdict::Rejected,
        findings: findings()[..own].to_vec(),
        classes,
    };
    let policy = Some(PolicyId { name: "store".into(), version: Some(2), digest: "ab".into() });
    let inputs =
        vec![input(1, vec![class(findings()), class(vec![])]), input(0, vec![]), input(2, vec![class(vec![])])];
    Outcome { decision: Some(Decision { passed: false, policy, has_baseline: true }), ..Outcome::new(inputs) }
}

#[test]
fn an_outcome_comes_back_whole_from_protobuf_and_from_json() {
    let message = v1::Outcome::from(&outcome());
    let decoded = v1::Outcome::decode(&*message.encode_to_vec()).unwrap();
    let parsed: v1::Outcome = serde_json::from_str(&serde_json::to_string(&message).unwrap()).unwrap();
    assert_eq!(decoded.try_into(), Ok(outcome()));
    assert_eq!(parsed.try_into(), Ok(outcome()));
}

#[test]
fn a_path_without_steps_keeps_its_end_and_its_length() {
    let message = PathRoom(0).fit(v1::Finding::new("", "", "", &findings()[0]));
    let finding = Finding::try_from(message).unwrap();
    let path = finding.failing_path().unwrap();
    assert_eq!((path.end(), path.steps.len(), path.omitted), (&instruction(3), 1, 8));
}

#[test]
fn a_message_that_makes_no_sense_is_refused() {
    let error = |damage: fn(&mut v1::Outcome)| {
        let mut message = v1::Outcome::from(&outcome());
        damage(&mut message);
        Outcome::try_from(message).unwrap_err()
    };
    assert_eq!(error(|message| message.verdict = 9), BadMessage::Field("verdict"));
    assert_eq!(error(|message| message.input_findings[0].ruling = Some(99)), BadMessage::Field("ruling"));
    assert_eq!(error(|message| message.input_findings[0].rule = "new".into()), BadMessage::UnknownRule("new".into()));
    assert_eq!(error(|message| drop(message.classes.pop())), BadMessage::Unmatched);
    assert_eq!(error(|message| drop(message.inputs.pop())), BadMessage::Unmatched);
    assert_eq!(error(|message| message.classes[0].input.clear()), BadMessage::Unmatched);
}

#[test]
fn each_group_counts_the_findings_that_name_it() {
    let message = v1::Outcome::from(&outcome());
    let all = || message.input_findings.iter().chain(message.classes.iter().flat_map(|class| &class.findings));
    for group in &message.groups {
        assert_eq!(all().filter(|finding| finding.group == group.id).count(), group.finding_count as usize);
        assert!(group.examples.iter().all(|example| example.group == group.id && example.ruling == group.ruling));
    }
    assert_eq!(message.groups.iter().map(|group| group.finding_count as usize).sum::<usize>(), all().count());
}
