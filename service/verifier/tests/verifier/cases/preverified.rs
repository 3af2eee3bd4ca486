//! The cases and the random programs go through `preverify`, which must neither lose a class nor pass an unsafe one.

use std::collections::BTreeSet;

use classgate_archive::Platform;
use classgate_assembler::assemble;
use classgate_classfile::Version;
use classgate_verifier::{Engine, Frames, Options, Rule, Severity, TypingRule, Verdict};

use super::assert_none;
use super::header::{Case, all_cases};
use crate::oracle::{ask_of_classes, test_jdk};
use crate::preverify::{DEFAULT, Done, classes_of, rewrite_with};
use crate::random_programs::programs;
use crate::support::{jasmin, judge};

/// The texts that a JVM can judge, with their options.
fn samples(release: u16, programs_per_family: u64) -> Vec<(String, Options)> {
    let cases = all_cases().into_iter().filter(|case| !case.skips_jvm);
    let runs = |case: Case| {
        // What only the model checker accepts has no frames to write.
        let engine = if case.options.engine == Engine::Model { Engine::Auto } else { case.options.engine };
        let options = Options { engine, ..case.options.clone() };
        case.runs(release).map(|(version, _)| (case.text(version), options.clone())).collect::<Vec<_>>()
    };
    cases
        .flat_map(runs)
        .chain(programs(programs_per_family).into_iter().map(|text| (text, Options::default())))
        .collect()
}

/// Whether no rules find it safe: not inference, the model checker, a KVM, nor at version 50 the later checker.
fn is_unsafe(text: &str, options: &Options, platform: &Platform) -> bool {
    let is_cured = |rule| matches!(rule, Rule::Typing(TypingRule::Subroutine | TypingRule::UnlinkableSubroutine));
    let fails = |text: &str, engine, cldc| {
        let outcome = judge(&[jasmin(text)], platform, &Options { engine, cldc, ..options.clone() });
        let mut rules = outcome.classes().flat_map(|class| &class.findings).map(|finding| finding.rule);
        rules.any(|rule| rule.severity() == Severity::Error && (cldc || !is_cured(rule)))
    };
    fails(text, Engine::Infer, false)
        && fails(text, Engine::Model, false)
        && fails(text, Engine::Auto, true)
        && fails(&text.replace(".bytecode 50", ".bytecode 51"), Engine::Infer, false)
}

fn keeps_undecided_classes(text: &str, done: &Done) -> bool {
    let (old, new) = (classes_of(&jasmin(text)), done.classes());
    done.outcome.classes().zip(old).all(|(class, old)| class.verdict != Verdict::Undecided || new.contains(&old))
}

#[test]
fn only_safe_classes_are_rewritten_and_none_is_lost() {
    let (mut complaints, mut obstacles) = (Vec::new(), BTreeSet::new());
    for (release, frames) in [(Platform::NEWEST, DEFAULT), (Platform::NEWEST, Frames::Cldc), (8, DEFAULT)] {
        let platform = &Platform::builtin(release).unwrap();
        for (text, options) in &samples(release, 40) {
            let before = judge(&[jasmin(text)], platform, options).verdict;
            let done = rewrite_with(jasmin(text), frames, platform, options);
            let is_right = match done.outcome.verdict {
                Verdict::Rejected => before == Verdict::Rejected,
                _ if before == Verdict::Rejected && is_unsafe(text, options, platform) => false,
                _ => keeps_undecided_classes(text, &done),
            };
            if !is_right {
                complaints.push(format!("{text}; Java {release}, {frames:?}: {before:?}, then {:?}", done.findings()));
            }
            if (before, done.outcome.verdict) == (Verdict::Verified, Verdict::Undecided) {
                obstacles.extend(done.findings().iter().map(|finding| finding.rule.id()));
            }
        }
    }
    assert_none(&complaints);
    // Above all, no class that verified has come to need a missing one.
    assert_eq!(Vec::from_iter(obstacles), ["preverify.needs-inference", "preverify.old-form"]);
}

#[test]
#[ignore = "needs a JDK"]
fn a_jvm_links_all_that_is_rewritten() {
    let platform = &Platform::from_jdk(&test_jdk()).unwrap();
    let (samples, mut texts, mut groups) = (samples(platform.release(), 200), Vec::new(), Vec::new());
    for frames in [DEFAULT, Frames::StackMapTable(Some(Version::major_of_release(platform.release())))] {
        for (text, options) in samples.iter().filter(|(_, options)| !options.enable_preview) {
            let done = rewrite_with(jasmin(text), frames, platform, options);
            if done.outcome.verdict == Verdict::Verified && done.summary.is_some_and(|it| it.rewritten_classes > 0) {
                let mut classes = assemble(text.as_bytes()).unwrap();
                classes.iter_mut().zip(done.classes()).for_each(|(class, bytes)| class.bytes = bytes);
                texts.push((text, frames));
                groups.push(classes);
            }
        }
    }
    println!("{} rewritten", groups.len());
    assert!(groups.len() > 1000);
    let answers = texts.into_iter().zip(ask_of_classes(&test_jdk(), false, &groups));
    let refusals = answers.filter(|(_, answer)| !answer.starts_with("VERIFIED"));
    assert_none(&refusals.map(|((text, frames), answer)| format!("{text}; {frames:?}: {answer}")).collect::<Vec<_>>());
}
