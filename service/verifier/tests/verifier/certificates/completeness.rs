//! What is verified gets a certificate that the checker accepts, or a finding that says why there can be none.

use std::collections::BTreeMap;

use classgate_verifier::{Coverage, Engine, Options, Verdict, certificate_entries, verify};

use super::{KLEIN_NIPKOW, Setting, rules};
use crate::cases::header::all_cases;
use crate::random_programs::programs;
use crate::support::jasmin;

/// Every text of the cases and some random programs, with the options that each needs.
pub fn samples(release: u16, programs_per_family: u64) -> Vec<(String, Options)> {
    let mut samples = Vec::from_iter(programs(programs_per_family).into_iter().map(|text| (text, Options::default())));
    for case in all_cases().iter().filter(|case| case.options.limits == Default::default()) {
        let options = Options { engine: Engine::Auto, ..case.options.clone() };
        samples.extend(case.runs(release).map(|(version, _)| (case.text(version), options.clone())));
    }
    samples
}

#[test]
fn every_verified_sample_is_certified_unless_inference_refuses_it() {
    let mut counts = BTreeMap::new();
    for (release, engine) in [(25, Engine::Auto), (25, Engine::Infer), (17, Engine::Auto), (8, Engine::Auto)] {
        // No device has the slips of Java 8.
        let (mut setting, mut strict) = (Setting::on(release), Setting::on(release.max(11)));
        for (text, options) in samples(release, 40) {
            setting.options = Options { engine, ..options.clone() };
            strict.options = Options { engine: Engine::Infer, ..options };
            let input = jasmin(&text);
            let (verified, issued) =
                (setting.run(&input, verify).unwrap(), setting.certify(&input, Coverage::Verified));
            let checked = issued.bundle.map(|bundle| setting.check(&input, &bundle));
            for (position, (before, after)) in verified.classes().zip(issued.outcome.classes()).enumerate() {
                let is_accepted =
                    checked.as_ref().is_some_and(|it| it.inputs[0].classes[position].verdict == Verdict::Verified);
                assert_eq!(is_accepted, after.verdict == Verdict::Verified, "{text}\n{checked:?}");
                if before.verdict != Verdict::Verified {
                    assert_eq!(before, after);
                    continue;
                }
                let fate = if is_accepted { "accepted" } else { after.findings.last().unwrap().rule.id() };
                *counts.entry(fate).or_insert(0) += 1;
                if !is_accepted && fate != "certificate.subroutine" {
                    let inferred = strict.run(&input, verify).unwrap().inputs[0].classes[position].verdict;
                    assert_ne!(inferred, Verdict::Verified, "Java {release}:\n{text}\n{after:?}");
                }
            }
        }
    }
    println!("{counts:?}");
    assert!(counts["accepted"] > 20 * counts["certificate.impossible"] && counts["certificate.subroutine"] > 0);
}

/// Each entry as `offset [stack] [locals]`, once the checker has accepted the text.
fn entries(text: &str) -> Vec<String> {
    let (setting, input) = (Setting::new(), jasmin(text));
    let bundle = setting.bundle(&input);
    assert_eq!(rules(&setting.check(&input, &bundle)), [""; 0]);
    let methods = setting.run(&input, |job, control| certificate_entries(job, &bundle, control)).unwrap();
    let words = methods.into_iter().flat_map(|method| method.instructions).map(|instruction| {
        let frame = instruction.frame.unwrap();
        format!("{} [{}] [{}]", instruction.offset, frame.stack.join(", "), frame.locals.join(", "))
    });
    words.collect()
}

#[test]
fn the_papers_example_has_its_one_entry() {
    assert_eq!(entries(KLEIN_NIPKOW), ["1 [A] [B, top]"]);
}

const JOIN: &str = "aload_1\niload_0\nifeq Join\npop\naload_2\n";

#[test]
fn a_join_needs_an_entry_only_if_its_class_is_used() {
    let method = |rest| {
        format!(".method static m(ILjava/lang/Integer;Ljava/lang/Long;)I\n{JOIN}Join:\n{rest}\nireturn\n.end method")
    };
    assert_eq!(entries(&method("invokevirtual java/lang/Object/hashCode()I")), [""; 0]);
    assert_eq!(
        entries(&method("invokevirtual java/lang/Number/intValue()I")),
        ["7 [java/lang/Number] [int, java/lang/Integer, java/lang/Long]"]
    );
}

#[test]
fn a_dead_local_gets_no_type() {
    let text =
        ".method static m(Ljava/lang/Integer;Ljava/lang/Long;)V\nLoop:\naload_1\nastore_0\ngoto Loop\n.end method";
    assert_eq!(entries(text), ["0 [] [top, java/lang/Long]"]);
}

#[test]
fn frames_spare_the_checker_a_class_that_inference_would_need() {
    let frame = ".stack locals Integer Object a/Absent Object a/Lost stack Object java/lang/Runnable";
    let text = format!(
        ".bytecode 52.0\n.method static m(ILa/Absent;La/Lost;)V\n{JOIN}{frame}\nJoin:\n\
         invokeinterface java/lang/Runnable/run()V\nreturn\n.end method"
    );
    assert_eq!(entries(&text), [""; 0]);
    let mut setting = Setting::new();
    setting.options.engine = Engine::Infer;
    assert_eq!(rules(&setting.run(&jasmin(&text), verify).unwrap()), ["missing.class"]);
}

#[test]
fn dead_code_needs_no_entry_even_if_it_loops_or_calls_a_subroutine() {
    assert_eq!(entries(".method static m()V\nreturn\nDead:\niadd\ngoto Dead\n.end method"), [""; 0]);
    assert_eq!(entries(".method static m()V\nreturn\njsr Sub\nreturn\nSub:\nastore_0\nret 0\n.end method"), [""; 0]);
}

#[test]
fn a_frame_in_the_middle_of_a_block_is_followed_where_the_code_depends_on_it() {
    // The order on types is not transitive: an array is an Object, and an Object passes as any interface.
    let text = ".bytecode 52.0\n.method static m([I)Ljava/lang/Runnable;\naload_0\n\
                .stack stack Object java/lang/Object\nareturn\n.end method";
    assert_eq!(entries(text), ["1 [java/lang/Object] [top]"]);
}

#[test]
fn what_cannot_be_certified_says_why() {
    let unusable = format!(
        ".bytecode 52.0\n.method static m(ILa/B;F)V\n{}.stack stack Top\nJoin:\nreturn\n.end method",
        JOIN.replace("aload_2", "fload_2")
    );
    let subroutine = include_str!("../../../../../examples/Finally.j");
    let constants: String = (0..130).map(|it| format!("ldc \"{it}{}\"\npop\n", "x".repeat(65_000))).collect();
    let large = format!(".method static m()V\n{constants}return\n.end method");
    let second = ".class A\n.class B\n.super A\n.class A\n.super B\n";
    for (text, rule, cause) in [
        (unusable.as_str(), "certificate.impossible", "merge.stack-type"),
        (subroutine, "certificate.subroutine", ""),
        (&large, "certificate.too-large", ""),
        (second, "certificate.impossible", "load.cycle"),
    ] {
        let (setting, input) = (Setting::new(), jasmin(text));
        let issued = setting.certify(&input, Coverage::All);
        if setting.run(&input, verify).unwrap().verdict != Verdict::Verified {
            panic!("{rule}: {:?}", issued.outcome);
        }
        let finding = issued.outcome.classes().last().unwrap().findings.last().unwrap();
        assert_eq!(
            (issued.outcome.verdict, issued.bundle.as_ref(), finding.rule.id()),
            (Verdict::Undecided, None, rule)
        );
        assert!(finding.found.as_deref().unwrap_or_default().starts_with(cause), "{finding:?}");
    }
}
