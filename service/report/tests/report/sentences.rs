use classgate_report::{Printable, advice, message};
use classgate_verifier::{Finding, Rule};

use crate::{HOSTILE, assert_harmless, finding, missing, wrong_type};

#[test]
fn a_message_adds_the_details_that_the_finding_has() {
    let overflow = Finding { expected: Some("1".into()), found: Some("2".into()), ..finding("type.stack-overflow") };
    let on_edge = Finding { target: Some(30), rule: finding("frame.type").rule, ..wrong_type("m()V", "null") };
    for (finding, ending) in [
        (finding("code.falls-off-end"), ""),
        (wrong_type("m()V", "float"), " (stack slot 1: expected int, found float)"),
        (overflow, " (max_stack is 1, needed 2)"),
        (on_edge, " (stack slot 1, on the way to offset 30: expected int, found null)"),
    ] {
        assert_eq!(message(&finding), format!("{}{ending}", finding.rule.summary()));
    }
}

#[test]
fn a_missing_class_comes_with_its_question() {
    let expected = "class a/B was not found; it is needed to ask: is a/B a subclass of java/lang/Number?";
    assert_eq!(message(&missing("a/B")), expected);
}

#[test]
fn every_rule_has_one_line_of_advice() {
    for rule in Rule::all() {
        let advice = advice(rule);
        assert!(advice.len() > 20 && !advice.contains('\n') && !advice.ends_with('.'), "{}", rule.id());
    }
}

#[test]
fn hostile_names_are_escaped_and_long_ones_cut() {
    assert_harmless(&message(&wrong_type("m()V", HOSTILE)));
    assert_harmless(&message(&missing(HOSTILE)));
    assert!(message(&wrong_type("m()V", &"é".repeat(30_000))).len() < 3_000);
    assert_eq!(Printable("Größe\u{7f}\u{e0041}名").to_string(), r"Größe\u007f\udb40\udc41名");
}
