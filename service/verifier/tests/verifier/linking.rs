//! What findings on linkage say, which classes get them, and what bounds the work. The kinds are in `cases/link`.

use std::sync::atomic::{AtomicBool, AtomicUsize};

use classgate_archive::{Input, OpenOptions, Platform};
use classgate_assembler::assemble;
use classgate_report::message;
use classgate_verifier::{Control, Job, Limits, Options, Outcome, Verdict, certify, verify};

use crate::support::{jar, jasmin, judge};

fn linking() -> Options {
    Options { link: true, ..Options::default() }
}

fn newest() -> Platform {
    Platform::builtin(Platform::NEWEST).unwrap()
}

fn linked(text: &str) -> Outcome {
    judge(&[jasmin(text)], &newest(), &linking())
}

fn rules(outcome: &Outcome) -> Vec<&'static str> {
    outcome.findings().map(|finding| finding.rule.id()).collect()
}

fn user(class: &str, code: &str) -> String {
    format!(".class {class}\n.method static m()V\n{code}\nreturn\n.end method\n")
}

#[test]
fn a_finding_names_the_thing_used_and_its_place() {
    let outcome = linked(&user("A", "nop\n.line 7\ninvokestatic java/lang/Math/gone()V"));
    let [finding] = outcome.findings().collect::<Vec<_>>()[..] else { panic!("{outcome:?}") };
    assert_eq!(outcome.verdict, Verdict::Rejected);
    assert_eq!(finding.subject.as_deref(), Some("method java/lang/Math.gone()V"));
    assert_eq!((finding.method.as_deref(), finding.offset, finding.line), (Some("m()V"), Some(1), Some(7)));
    assert_eq!(finding.instruction.as_deref(), Some("invokestatic java/lang/Math/gone()V"));
}

#[test]
fn findings_read_as_sentences() {
    let code =
        "ldc a/Gone\nldc Orphan\nldc jdk/internal/misc/VM\ngetstatic java/lang/String/hash I\nnew java/util/List";
    let outcome = linked(&(".class Orphan\n.super b/Gone\n".to_owned() + &user("A", code)));
    let findings = &outcome.classes().last().unwrap().findings;
    assert_eq!(
        findings.iter().map(message).collect::<Vec<_>>(),
        [
            "class a/Gone was not found",
            "class Orphan cannot be loaded, since its supertype b/Gone was not found",
            "the class's module does not export its package (class jdk/internal/misc/VM: it is internal to module java.base)",
            "the member is not accessible from here (field java/lang/String.hash:I: it is private)",
            "an abstract class or an interface is instantiated (class java/util/List: it is an interface)",
        ]
    );
    assert_eq!(findings[1].subject.as_deref(), Some("class Orphan"));
    assert_eq!(findings[1].missing.as_ref().unwrap().package(), "b");
}

#[test]
fn each_method_has_one_finding_for_a_rule_and_subject() {
    let code = "ldc a/Gone\nldc a/Gone\ninvokestatic a/Gone/m()V\nldc Dynamic c I a/Boot/b()I a/Gone\nreturn";
    let outcome =
        linked(&format!(".method static one()V\n{code}\n.end method\n.method static two()V\n{code}\n.end method"));
    let places =
        outcome.findings().map(|it| format!("{} {}", it.method.as_ref().unwrap(), it.subject.as_ref().unwrap()));
    assert!(places.eq(["one()V class a/Gone", "one()V class a/Boot", "two()V class a/Gone", "two()V class a/Boot"]));
    assert_eq!(outcome.missing_packages()[0].classes.iter().map(|&(_, users)| users).collect::<Vec<_>>(), [1, 1]);
}

#[test]
fn a_member_is_not_called_missing_if_a_missing_supertype_may_have_it() {
    let text = user("A\n.super a/Gone\n.implements java/io/Closeable", "invokestatic A/inherited()V\ngetstatic A/f I");
    assert_eq!(rules(&linked(&text)), ["missing.class", "link.missing-class"]);
}

#[test]
fn a_class_that_a_built_in_platform_may_lack_is_left_undecided() {
    let on = |class| judge(&[jasmin(&user("A", &format!("ldc {class}")))], &Platform::builtin(11).unwrap(), &linking());
    assert_eq!(rules(&on("com/sun/tools/javac/util/Context")), ["missing.class"]);
    assert_eq!(rules(&on("java/lang/Record")), ["link.missing-class"]);
}

#[test]
fn a_copy_that_no_jvm_loads_has_no_failures() {
    let (sound, broken) = (user("A", ""), user("A", "ldc a/Gone"));
    assert_eq!(rules(&judge(&[jasmin(&sound), jasmin(&broken)], &newest(), &linking())), [""; 0]);
    assert_eq!(rules(&judge(&[jasmin(&broken), jasmin(&sound)], &newest(), &linking())), ["link.missing-class"]);
    assert_eq!(rules(&linked(&user("javax/swing/JButton", "ldc a/Gone"))), ["input.shadowed"]);

    let [sound, broken] = [sound, broken].map(|text| assemble(text.as_bytes()).unwrap().remove(0).bytes);
    let manifest = ("META-INF/MANIFEST.MF", &b"Multi-Release: true\n"[..]);
    let bytes = jar(&[manifest, ("A.class", &broken), ("META-INF/versions/11/A.class", &sound)]);
    for (release, verdict) in [(8, Verdict::Rejected), (11, Verdict::Verified), (17, Verdict::Verified)] {
        let input = Input::from_bytes("a.jar", bytes.clone(), &OpenOptions { release, ..OpenOptions::default() });
        assert_eq!(judge(&[input.unwrap()], &Platform::builtin(release).unwrap(), &linking()).verdict, verdict);
    }
}

#[test]
fn only_verify_links() {
    let (inputs, platform) = ([jasmin(&user("A", "ldc a/Gone"))], newest());
    let control = Control { threads: 1, cancel: &AtomicBool::new(false), progress: &AtomicUsize::new(0) };
    let job = Job { inputs: &inputs, class_path: &[], platform: &platform, options: &linking() };
    assert_eq!(certify(&job, &control).unwrap().outcome.verdict, Verdict::Verified);
    assert_eq!(verify(&job, &control).unwrap().verdict, Verdict::Rejected);
}

#[test]
fn code_that_does_not_verify_is_linked_as_far_as_it_makes_sense() {
    let outcome = linked(&user("A", "pop\ninvokestatic { String \"x\" }\ngetstatic #999\nldc a/Gone\n.bytes 255"));
    assert_eq!(rules(&outcome)[1..], ["link.missing-class"]);
}

#[test]
fn dynamic_constants_may_form_a_cycle_or_a_long_chain() {
    let link = |number: usize| format!(".const Dynamic c I a/Gone/b()I #{}\n", number % 10_000 + 1);
    let constants: String = (1..=10_000).map(link).collect();
    let text = format!(".bytecode 55.0\n{}", user(&format!("A\n{constants}"), "ldc #1"));
    assert_eq!(rules(&linked(&text)), ["link.missing-class"]);
}

#[test]
fn many_findings_of_one_rule_end_at_a_limit_and_hide_no_other() {
    let code: String = (0..5_001).map(|number| format!("ldc a/Gone{number}\npop\n")).collect();
    let found = rules(&linked(&user("A", &(code + "new java/util/List"))));
    assert_eq!(found[4_999..], ["link.missing-class", "link.abstract-new", "limit.link"]);
}

/// Each class extends the one before and calls a method that only the first may have.
fn chain(length: usize, root: &str) -> Input {
    let class =
        |number: usize| user(&format!("C{}\n.super C{number}", number + 1), &format!("invokestatic C{number}/top()V"));
    jasmin(&(root.to_owned() + &(0..length).map(class).collect::<String>()))
}

const ROOT: &str = ".class C0\n.method static top()V\nreturn\n.end method\n";

#[test]
fn a_very_long_chain_of_classes_ends_at_a_named_limit() {
    let options = Options { limits: Limits { hierarchy_depth: 100, ..Limits::default() }, ..linking() };
    let outcome = judge(&[chain(50_000, ROOT)], &newest(), &options);
    assert_eq!((outcome.verdict, outcome.count(Verdict::Verified)), (Verdict::Undecided, 100));
    assert!(outcome.findings().all(|finding| finding.expected.as_deref() == Some("at most 100 (hierarchy-depth)")));
}

#[test]
fn the_threads_change_nothing_even_at_a_limit() {
    let options = Options { limits: Limits { method_steps: 6_000, ..Limits::default() }, ..linking() };
    let faces = ".interface I\n.implements java/sql/Driver\n.class D\n.implements I\n".to_owned();
    let (inputs, platform) = ([chain(400, ROOT), jasmin(&faces)], newest());
    for (options, rule) in [(options, "limit.link"), (linking(), "link.abstract-method")] {
        let job = Job { inputs: &inputs, class_path: &[], platform: &platform, options: &options };
        let on = |threads| {
            verify(&job, &Control { threads, cancel: &AtomicBool::new(false), progress: &AtomicUsize::new(0) }).unwrap()
        };
        let outcome = on(1);
        assert!(rules(&outcome).contains(&rule) && outcome.count(Verdict::Verified) > 100);
        assert!(outcome == on(3) && outcome == on(8));
    }
}
