//! Puts the cases to a real JVM.

use classgate_archive::Platform;
use classgate_verifier::{LoadRule, Rule, TypingRule, Verdict};

use super::assert_none;
use super::header::{Case, Expected, all_cases};
use crate::oracle::{ask, test_jdk};

/// How the oracle's answer starts when it agrees.
fn agreeing_answer(expected: Expected) -> &'static str {
    match (expected.rule, expected.verdict()) {
        (Some(Rule::Load(LoadRule::ProhibitedPackage)), _) => "SKIPPED\tSecurityException",
        (Some(rule), _) if rule.id().starts_with("limit.") => "VERIFIED",
        (Some(Rule::Typing(TypingRule::NotLoadable)), _) => "REJECTED",
        (_, Verdict::Verified) => "VERIFIED",
        (_, Verdict::Undecided) => "UNDECIDED",
        (_, Verdict::Rejected) => "REJECTED",
    }
}

#[test]
#[ignore = "needs a JDK"]
fn a_jvm_agrees_with_every_header() {
    let jdk = test_jdk();
    let release = Platform::from_jdk(&jdk).unwrap().release();
    let cases = all_cases();
    let mut complaints = Vec::new();
    for enable_preview in [false, true] {
        let chosen = cases.iter().filter(|case| !case.skips_jvm && case.options.enable_preview == enable_preview);
        let runs: Vec<(&Case, _)> = chosen.flat_map(|case| case.runs(release).map(move |run| (case, run))).collect();
        let texts: Vec<_> = runs.iter().map(|(case, (version, _))| case.text(version)).collect();
        for ((case, (version, expected)), answer) in runs.into_iter().zip(ask(&jdk, enable_preview, &texts)) {
            let is_excused = case.is_despite_missing_class && answer.starts_with("UNDECIDED");
            if !answer.starts_with(agreeing_answer(expected)) && !is_excused {
                complaints.push(format!("{} [version {version}, Java {release}]: {answer}, not {expected}", case.name));
            }
        }
    }
    assert_none(&complaints);
}
