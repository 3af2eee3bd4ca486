//! The Jasmin cases in `tests/cases`, whose README describes their headers.

mod exported;
pub mod header;
mod inputs;
mod jvm;
mod linked;
mod manual;
mod preverified;

use classgate_archive::Platform;
use classgate_verifier::{Rule, Severity};

use crate::support::{jasmin, judge};
use header::{Case, Expected, all_cases, link_cases};

/// Fails with every complaint at once.
fn assert_none(complaints: &[String]) {
    assert!(complaints.is_empty(), "{} cases differ from their header:\n{}", complaints.len(), complaints.join("\n"));
}

/// Whether it only warns of where a class lies, which says nothing of the case.
fn is_about_place(rule: Rule) -> bool {
    matches!(rule, Rule::Input(_)) && rule.severity() == Severity::Warning
}

/// What is wrong with our answer to `case`, if anything.
fn complaint(case: &Case, version: &str, expected: Expected, platform: &Platform) -> Option<String> {
    let outcome = judge(&[jasmin(&case.text(version))], platform, &case.options);
    let class = outcome.classes().last().unwrap();
    let findings: Vec<_> = class.findings.iter().filter(|found| !is_about_place(found.rule)).collect();
    let is_right = class.verdict == expected.verdict()
        && findings.is_empty() == expected.rule.is_none()
        && findings.iter().all(|found| Some(found.rule) == expected.rule)
        && findings.iter().all(|found| expected.offset.is_none() || found.offset == expected.offset);
    let found: Vec<_> =
        findings.iter().map(|found| Expected { rule: Some(found.rule), offset: found.offset }.to_string()).collect();
    let release = platform.release();
    (!is_right).then(|| {
        format!("{} [version {version}, Java {release}]: {:?} {found:?}, not {expected}", case.name, class.verdict)
    })
}

#[test]
fn every_case_has_its_outcome_on_every_platform() {
    let cases = all_cases();
    let mut complaints = Vec::new();
    for release in Platform::BUILTIN_RELEASES {
        let platform = Platform::builtin(release).unwrap();
        for case in &cases {
            complaints.extend(
                case.runs(release).filter_map(|(version, expected)| complaint(case, version, expected, &platform)),
            );
        }
    }
    assert_none(&complaints);
}

/// No Jasmin text reaches the rules on inputs: [`inputs`] has an example of each. The other commands' own tests
/// cover their rules, and [`crate::restrictions`] a policy's.
#[test]
fn every_rule_on_a_class_has_a_case() {
    let cases = [all_cases(), link_cases()].concat();
    let cited: Vec<_> =
        cases.iter().flat_map(|case| case.runs(Platform::NEWEST)).filter_map(|(_, expected)| expected.rule).collect();
    let missing = Rule::all().filter(|rule| {
        !matches!(rule, Rule::Input(_) | Rule::Policy(_) | Rule::Certificate(_) | Rule::Preverify(_))
            && !cited.contains(rule)
    });
    assert_eq!(missing.map(Rule::id).collect::<Vec<_>>(), [""; 0]);
}
