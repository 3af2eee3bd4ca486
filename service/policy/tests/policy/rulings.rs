use classgate_policy::Policy;
use classgate_verifier::Finding;
use classgate_verifier::Ruling::{self, Fails, Ignored, Optional, Waived, Warns};

use crate::{finding, missing, outcome, rulings};

fn decided(policy: &str, findings: Vec<Finding>) -> Vec<Ruling> {
    let mut outcome = outcome(findings);
    let verdict = outcome.verdict;
    Policy::parse(policy.as_bytes()).unwrap().decide("p", None, &mut outcome);
    assert_eq!(outcome.verdict, verdict);
    assert_eq!(outcome.decision.as_ref().unwrap().passed, !rulings(&outcome).contains(&Fails));
    rulings(&outcome)
}

fn of_rules(rules: &[&str]) -> Vec<Finding> {
    rules.iter().map(|rule| finding(rule, "")).collect()
}

#[test]
fn by_default_all_but_warnings_fails() {
    let findings = || of_rules(&["type.stack", "limit.input", "policy.forbidden", "input.duplicate"]);
    assert_eq!(decided("", findings()), [Fails, Fails, Fails, Warns]);
    assert_eq!(decided("undecided = 'pass'", findings()), [Fails, Warns, Fails, Warns]);
}

#[test]
fn the_most_specific_severity_wins() {
    let policy = "[severity]\n'link.static' = 'fail'\n'*' = 'ignore'\n'link.*' = 'warn'";
    assert_eq!(decided(policy, of_rules(&["link.static", "link.class-kind", "type.stack"])), [Fails, Warns, Ignored]);
}

#[test]
fn nothing_lets_an_input_without_classes_pass() {
    let policy = "undecided = 'pass'\n[severity]\n'*' = 'ignore'\n[[waiver]]\nrule = '*'\nreason = 'x'";
    assert_eq!(decided(policy, of_rules(&["input.no-classes"])), [Fails]);
}

#[test]
fn an_optional_package_covers_what_is_missing_in_it_and_below_it() {
    let findings = vec![
        missing("link.missing-class", "org/log/Logger"),
        missing("link.missing-class", "org/log/spi/Binder"),
        missing("link.missing-class", "org/logging/Logger"),
        finding("link.missing-method", "method org/log/Logger.info()V"),
    ];
    assert_eq!(decided("optional-packages = ['org.log']", findings), [Optional, Optional, Fails, Fails]);
}

#[test]
fn a_waiver_covers_only_what_matches_all_of_it() {
    let exit = || finding("policy.forbidden", "method java/lang/System.exit(I)V");
    let by_fingerprint = format!("fingerprint = '{}'", exit().fingerprint("a/B"));
    for (terms, covers) in [
        ("rule = 'policy.forbidden'", true),
        ("rule = 'link.*'", false),
        ("rule = '*'\nclass = 'a.*'\nmethod = 'run'\nuses = 'java.lang.System.exit'", true),
        ("rule = '*'\nclass = 'a/B'\nmethod = 'run(I)V'\nuses = 'java.lang.System'", true),
        ("rule = '*'\nclass = 'a.C'", false),
        ("rule = '*'\nmethod = 'run()V'", false),
        ("rule = '*'\nuses = 'java.lang.System.gc'", false),
        (&by_fingerprint, true),
        (&format!("fingerprint = '{}'", "0".repeat(32)), false),
    ] {
        let expected = if covers { Waived("agreed".into()) } else { Fails };
        assert_eq!(decided(&format!("[[waiver]]\nreason = 'agreed'\n{terms}"), vec![exit()]), [expected], "{terms}");
    }
}
