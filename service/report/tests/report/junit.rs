use std::collections::HashSet;

use classgate_report::{ReportOptions, write_junit};
use classgate_verifier::Outcome;

use crate::{
    HOSTILE, assert_harmless, assert_has, class, decided, failing_outcome, finding, input, jar, missing,
    outcome_of_text, passing_findings, uses, with_path, written, wrong_type,
};

fn junit(outcome: &Outcome) -> String {
    written(|out| write_junit(out, outcome, &ReportOptions::default()))
}

/// The cases, failures, errors and skipped cases, which the suite's attributes must agree with.
fn counts(outcome: &Outcome) -> [usize; 4] {
    let xml = junit(outcome);
    let counts = ["<testcase ", "<failure ", "<error ", "<skipped "].map(|tag| xml.matches(tag).count());
    let [tests, failures, errors, skipped] = counts;
    assert_has(&xml, [&format!(r#"tests="{tests}" failures="{failures}" errors="{errors}" skipped="{skipped}""#)]);
    counts
}

#[test]
fn without_a_decision_it_fails_with_the_verdict() {
    assert_eq!(counts(&Outcome::new(vec![input("app.jar", vec![], vec![class("a/B", vec![])])])), [1, 0, 0, 0]);
    assert_eq!(counts(&jar([finding("input.misplaced")])), [2, 0, 0, 0]);
    assert_eq!(counts(&jar([wrong_type("m()V", "float"), missing("a/M")])), [2, 1, 1, 0]);
    assert_eq!(
        counts(&Outcome::new(vec![input("empty.jar", vec![finding("input.no-classes")], vec![])])),
        [1, 0, 1, 0]
    );
    assert_eq!(counts(&Outcome::new(vec![])), [1, 0, 1, 0]);
}

#[test]
fn with_a_decision_it_fails_with_that() {
    assert_eq!(counts(&decided(jar(passing_findings()))), [10, 0, 0, 4]);
    assert_eq!(counts(&failing_outcome()), [11, 1, 0, 4]);
    assert_has(&junit(&failing_outcome()), ["the policy waives it: agreed in May", r#"name="decision" value="fail: "#]);
}

#[test]
fn a_failure_names_its_class_and_shows_its_path() {
    let xml = junit(&jar([with_path(3, wrong_type("m()V", "float"))]));
    assert_has(
        &xml,
        [r#"classname="a.C0""#, r#"type="type.stack""#, "this needs an int in stack slot 1, but finds a float"],
    );
}

#[test]
fn one_cause_is_one_failure_and_many_are_bounded() {
    let outcome = jar(vec![wrong_type("m()V", "float"); 10_000]);
    assert_eq!(counts(&outcome), [1, 1, 0, 0]);
    assert_has(&junit(&outcome), ["10,000 findings in 10,000 classes"]);

    let outcome = jar((0..2_000).map(|n| uses("link.missing-method", &format!("method x/Y.m{n}()V"))));
    assert_eq!(counts(&outcome), [501, 501, 0, 0]);
    assert_has(&junit(&outcome), ["1,500 findings with 1,500 more causes"]);
}

#[test]
fn no_two_cases_share_a_name() {
    let one = |label| input(label, vec![], vec![class("B", vec![])]);
    let mut inputs = ["a", "a", "a"].map(one).to_vec();
    inputs[1].classes[0].entry += " (2)";
    let xml = junit(&Outcome::new(inputs));
    assert_eq!(xml.lines().filter(|line| line.contains("<testcase ")).collect::<HashSet<_>>().len(), 3, "{xml}");
}

#[test]
fn hostile_names_stay_text() {
    assert_harmless(&junit(&outcome_of_text(HOSTILE)));
    let xml = junit(&outcome_of_text("]]><evil a=\"&amp;\">\u{fffe}\u{ffff}"));
    assert!(xml.is_ascii() && ["<evil", "]]>", "a=\"", "&amp;"].iter().all(|part| !xml.contains(part)), "{xml}");
}
