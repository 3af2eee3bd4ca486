use classgate_report::{TextOptions, advice, explanation, failure, origin, remedy, write_outcome};
use classgate_verifier::{
    ClassOutcome, Explanation, FailingPath, Finding, InputOutcome, Origin, Outcome, PathStep, Verdict,
};

use crate::method_types::{frame, instruction};
use crate::{HOSTILE, assert_harmless, finding, rule, written, wrong_type};

fn step(offset: u32, text: &str, stack: &[&str]) -> PathStep {
    PathStep { instruction: instruction(offset, text, Some(frame(stack, &[]))), is_caught: false }
}

/// A path that ends in the breach of [`wrong_type`].
fn path(steps: Vec<PathStep>, found: &str, origin: Origin) -> FailingPath {
    let Finding { rule, subject, expected, found, .. } = wrong_type("m()V", found);
    FailingPath { steps, omitted: 0, is_shortest: true, rule, subject, expected, found, origin: Some(origin) }
}

fn explained(path: FailingPath) -> Finding {
    let found = path.found.clone().unwrap();
    Finding { explanation: Some(Explanation::Path(Box::new(path))), ..wrong_type("m()V", &found) }
}

fn report(findings: Vec<Finding>) -> String {
    let (verdict, entry) = (Verdict::of(&findings), String::new());
    let classes = vec![ClassOutcome { entry, class: "a/B".into(), source_file: None, verdict, findings }];
    let inputs = vec![InputOutcome { label: "B.class".into(), verdict, findings: vec![], classes }];
    written(|out| write_outcome(out, &Outcome::new(inputs), &TextOptions::default()))
}

#[test]
fn packages_are_dropped_only_where_that_confuses_no_two_types() {
    let steps = vec![step(12, "putfield a/B/size I", &["a/List", "b/List", "c/Map[]"])];
    assert!(report(vec![explained(path(steps, "b/List", Origin::Argument(0)))]).contains("[a/List, b/List, Map[]]"));
}

#[test]
fn a_failing_instruction_that_was_shortened_is_also_given_whole() {
    let call = "invokestatic interface some/deeply/nested/Library/run(Lsome/deeply/nested/Task;I)V";
    let text = report(vec![explained(path(vec![step(12, call, &[])], "float", Origin::Argument(0)))]);
    assert!(text.contains("12 | invokestatic Library/run(...)") && text.contains(&format!("12 is {call}\n")), "{text}");
}

#[test]
fn a_maker_before_the_kept_steps_is_named_in_a_note() {
    let maker = Origin::Instruction(instruction(3, "fconst_0", None));
    let path = FailingPath { omitted: 1000, is_shortest: false, ..path(vec![step(12, "ineg", &[])], "float", maker) };
    let text = report(vec![explained(path)]);
    for part in ["a path to the failure, 1,001 steps", "1,000 steps that were not kept", "3 (fconst_0) pushes a float"]
    {
        assert!(text.contains(part), "no {part:?} in {text}");
    }
}

#[test]
fn values_are_named_with_their_articles() {
    for (found, words) in [
        ("int[]", "an int[]"),
        ("null", "null"),
        ("a/B", "an a/B"),
        ("uninitialized(4)", "the uninitialized object from offset 4"),
        ("the second half of a long", "the second half of a long"),
    ] {
        let path = path(vec![step(12, "ineg", &[])], found, Origin::Argument(2));
        assert_eq!(failure(&path), format!("this needs an int in stack slot 1, but finds {words}"));
        let whole = words.trim_start_matches("the second half of ");
        assert_eq!(origin(&path), Some(format!("the caller passes {whole} in local 2")));
    }
}

#[test]
fn findings_of_one_rule_each_get_the_remedy_for_their_cause() {
    let with = |explanation| Finding { explanation: Some(explanation), ..finding("frame.stack-height") };
    let failing = Explanation::Path(Box::new(path(vec![step(12, "ineg", &[])], "float", Origin::Argument(0))));
    let findings = [Explanation::StaleFrames, Explanation::OnlyMerge, failing, Explanation::Unknown].map(with);
    let expected = [
        ("no path fails: the frames are stale", "classgate preverify"),
        ("no path fails: only the merge fails", "--engine model"),
        ("ends elsewhere, at offset 12", advice(rule("type.stack"))),
        ("gave up", advice(rule("frame.stack-height"))),
    ];
    let text = report(findings.to_vec());
    for (finding, (words, cure)) in findings.iter().zip(expected) {
        assert!(explanation(finding).unwrap().contains(words) && remedy(finding).contains(cure), "{finding:?}");
        assert!(text.contains(words) && text.contains(cure), "{text}");
    }
}

#[test]
fn hostile_names_on_a_path_are_escaped() {
    let hostile = |offset| PathStep {
        instruction: instruction(offset, HOSTILE, Some(frame(&[HOSTILE], &[HOSTILE]))),
        is_caught: false,
    };
    for maker in [0, 99] {
        let origin = Origin::Instruction(instruction(maker, HOSTILE, None));
        let path = path(vec![hostile(0), hostile(12)], HOSTILE, origin);
        let path = FailingPath { subject: Some(HOSTILE.into()), expected: Some(HOSTILE.into()), ..path };
        assert_harmless(&report(vec![explained(path)]));
    }
}
