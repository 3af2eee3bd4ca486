use classgate_policy::Baseline;
use classgate_verifier::Finding;
use classgate_verifier::Ruling::{Fails, Known};

use crate::{finding, outcome, rulings};

#[test]
fn a_baseline_excuses_each_finding_as_often_as_it_has_it() {
    let old = finding("link.missing-method", "method a/C.m()V");
    let line = format!(r#"{{"entry": "", "findings": [{{"fingerprint": "{}"}}]}}"#, old.fingerprint("a/B"));
    let baseline = Baseline::parse(line.as_bytes()).unwrap();

    let mut moved = outcome(vec![Finding { offset: Some(40), line: Some(7), ..old.clone() }]);
    baseline.excuse(&mut moved);
    assert!(moved.decision.unwrap().passed);

    let mut grown = outcome(vec![old.clone(), old, finding("link.missing-method", "method a/C.n()V")]);
    baseline.excuse(&mut grown);
    assert_eq!(rulings(&grown), [Known, Fails, Fails]);
    assert!(!grown.decision.unwrap().passed);
}

#[test]
fn what_is_not_a_whole_report_is_refused() {
    for text in ["", "VERIFIED: 1 class", "{}", r#"{"id": "1", "findings": []}"#, r#"{"classes": [{"findings": ["#] {
        assert!(Baseline::parse(text.as_bytes()).unwrap_err().to_string().contains("--format json"), "{text}");
    }
}
