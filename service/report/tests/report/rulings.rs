use classgate_report::{TextOptions, write_outcome};
use classgate_verifier::{Finding, Outcome, Ruling};

use crate::{
    HOSTILE, assert_harmless, assert_has, decided, failing_outcome, jar, outcome_of_text, passing_findings, ruled,
    uses, written,
};

fn text(outcome: &Outcome, all: bool) -> String {
    written(|out| write_outcome(out, outcome, &TextOptions { all, ..TextOptions::default() }))
}

#[test]
fn the_decision_follows_the_verdict() {
    let report = text(&decided(jar(passing_findings())), false);
    let expected = "\
REJECTED: 5 classes (2 rejected, 1 undecided, 2 verified), 1 warning
PASS: no finding fails; 1 in the baseline; 1 waived; 1 from optional packages; 1 ignored; \
by the policy store, version 3, with a baseline
";
    assert!(report.ends_with(expected), "{report}");
    assert!(!report.contains("error["), "{report}");
}

#[test]
fn excused_findings_fold_away_and_failing_ones_come_last() {
    let report = text(&failing_outcome(), false);
    let headings: Vec<_> = report.lines().filter(|line| line.starts_with(char::is_alphabetic)).collect();
    let labels: Vec<_> = headings.iter().map(|line| line.split_once(':').unwrap().0).collect();
    assert_eq!(labels, ["excused", "warning[link.missing-field]", "error[policy.forbidden]", "REJECTED", "FAIL"]);
    assert_has(
        &report,
        [
            "\n  waived[policy.forbidden]: method x/Y.waived()V (1 finding in 1 class); the policy waives it: agreed in May\n",
            "= ruling: the policy makes it a warning\n",
        ],
    );
    assert!(!report.contains("a/C1"), "{report}");

    let whole = text(&failing_outcome(), true);
    assert_has(&whole, ["known[type.stack]: ", "a/C1.m()V", "a/C2.m()V", "optional[missing.class]: ", "a/C4.class"]);
}

#[test]
fn ten_thousand_uses_of_one_member_read_as_one() {
    for (rule, count) in
        [("link.missing-method", "in 9,999 more places"), ("policy.deprecated", "and 9,999 more places")]
    {
        let report = text(&jar(vec![uses(rule, "method x/Y.gone()V"); 10_000]), false);
        assert_eq!(report.matches("x/Y.gone").count(), 1, "{report}");
        assert!(report.contains(count) && report.lines().count() < 30, "{report}");
    }
}

#[test]
fn a_warning_on_a_use_keeps_its_reason() {
    let forbidden =
        Finding { found: Some("it stalls the host".into()), ..uses("policy.forbidden", "method x/Y.gc()V") };
    assert_has(&text(&decided(jar([ruled(Ruling::Warns, forbidden)])), false), ["x/Y.gc()V", "it stalls the host"]);
}

#[test]
fn many_causes_are_shown_then_listed_then_counted() {
    let outcome = jar((0..1_000).map(|n| uses("link.missing-method", &format!("method x/Y.m{n}()V"))));
    let report = text(&outcome, false);
    assert_has(&report, ["with 980 more causes in 980 places", "  method x/Y.m39()V\n", "... and 960 more\n"]);
    assert_eq!(text(&outcome, true).matches("method x/Y.m").count(), 1_000);
}

#[test]
fn no_ruling_carries_control_characters_through() {
    for all in [false, true] {
        assert_harmless(&text(&outcome_of_text(HOSTILE), all));
    }
}
