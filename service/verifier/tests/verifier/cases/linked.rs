//! The cases on linkage. Each has the same outcome here and when a JVM runs it.

use classgate_archive::Platform;
use classgate_verifier::{Finding, LinkRule, Options, Rule, TypingRule, Verdict};

use super::assert_none;
use super::header::{Case, Expected, link_cases};
use crate::oracle::{run, test_jdk};
use crate::support::{jasmin, judge};

fn complaints(platform: &Platform) -> Vec<String> {
    let complaint = |case: &Case, version: &str, expected: Expected| {
        let inputs = [jasmin(&case.text(version))];
        let outcome = judge(&inputs, platform, &case.options);
        let unlinked = judge(&inputs, platform, &Options { link: false, ..case.options.clone() });
        let added: Vec<&Finding> =
            outcome.findings().filter(|&new| unlinked.findings().all(|old| old != new)).collect();
        // Only a class that is there to be broken may be rejected without linking.
        let is_right = (unlinked.verdict != Verdict::Rejected
            || expected.rule == Some(Rule::Link(LinkRule::BrokenClass)))
            && added.is_empty() == expected.rule.is_none()
            && added.iter().all(|found| Some(found.rule) == expected.rule)
            && added.iter().all(|found| expected.offset.is_none() || found.offset == expected.offset);
        let found: Vec<_> = outcome.findings().map(|found| (found.rule.id(), found.offset, &found.subject)).collect();
        (!is_right)
            .then(|| format!("{} [version {version}, {}]: {found:?}, not {expected}", case.name, platform.name()))
    };
    let of_case = |case: &Case| -> Vec<_> {
        case.runs(platform.release()).filter_map(|(version, expected)| complaint(case, version, expected)).collect()
    };
    link_cases().iter().flat_map(of_case).collect()
}

#[test]
fn every_case_has_its_outcome_on_every_platform() {
    assert_none(&Platform::BUILTIN_RELEASES.map(|release| complaints(&Platform::builtin(release).unwrap())).concat());
}

/// What a JVM may answer.
fn errors(rule: Option<Rule>) -> &'static [&'static str] {
    use LinkRule::*;
    match rule {
        None | Some(Rule::Link(Limit)) => &["RAN"],
        Some(Rule::Link(MissingClass) | Rule::Typing(TypingRule::MissingClass)) => &["NoClassDefFoundError"],
        Some(Rule::Link(MissingField)) => &["NoSuchFieldError"],
        Some(Rule::Link(MissingMethod)) => &["NoSuchMethodError"],
        Some(Rule::Link(Static | ClassKind | BrokenClass)) => &["IncompatibleClassChangeError"],
        Some(Rule::Link(ClassAccess | Unexported | MemberAccess | FinalWrite)) => &["IllegalAccessError"],
        Some(Rule::Link(AbstractNew)) => &["InstantiationError"],
        Some(Rule::Link(AbstractMethod | AbstractCall)) => &["AbstractMethodError"],
        // Which of the two depends on the instruction and the JDK.
        Some(Rule::Link(ConflictingDefaults)) => &["IncompatibleClassChangeError", "AbstractMethodError"],
        Some(other) => panic!("{} is not on linkage", other.id()),
    }
}

#[test]
#[ignore = "needs a JDK"]
fn a_jvm_throws_the_error_of_every_case() {
    let (jdk, cases) = (test_jdk(), link_cases());
    let platform = Platform::from_jdk(&jdk).unwrap();
    let runs: Vec<_> =
        cases.iter().flat_map(|case| case.runs(platform.release()).map(move |run| (case, run))).collect();
    let texts: Vec<_> = runs.iter().map(|(case, (version, _))| case.text(version)).collect();
    let mut complaints = complaints(&platform);
    for ((case, (version, expected)), answer) in runs.into_iter().zip(run(&jdk, &texts)) {
        let thrown = answer.split('\t').next().unwrap();
        let is_right = match case.throws.as_deref().filter(|_| expected.rule.is_some()) {
            Some(error) => thrown == error,
            None => errors(expected.rule).contains(&thrown),
        };
        if !is_right {
            complaints.push(format!(
                "{} [version {version}, {}]: {answer}, not {expected}",
                case.name,
                platform.name()
            ));
        }
    }
    println!("{} cases in {} runs", cases.len(), texts.len());
    assert_none(&complaints);
}
