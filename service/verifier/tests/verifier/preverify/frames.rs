//! Which frames are written, and which are kept.

use classgate_verifier::{Frames, Options, Verdict};

use super::{DEFAULT, classes_of, newest, open, rewrite, rewritten};
use crate::support::{jasmin, judge};

const ANIMALS: &str = ".class Animal\n.class Cat\n.super Animal\n.class Dog\n.super Animal\n";

/// A method in which its two last arguments meet on the stack, and then meet themselves once more.
fn meeting(arguments: &str, rest: &str) -> String {
    let meet = "iload_0\nifeq A\naload_1\ngoto B\nA: aload_2\nB: iload_0\nifeq C\nC:";
    format!(".class Test\n.method static t(I{arguments})V\n{meet}\n{rest}\nreturn\n.end method\n")
}

/// What the last two frames have on the stack.
fn met(text: &str) -> Vec<String> {
    let frames = rewritten(text).listed(".stack");
    frames[1..].iter().map(|frame| frame.rsplit(' ').next().unwrap().to_owned()).collect()
}

#[test]
fn a_common_superclass_is_named_only_where_a_use_needs_it() {
    let with_use = |using| met(&(ANIMALS.to_owned() + &meeting("LCat;LDog;", using)));
    assert_eq!(with_use("invokevirtual Animal/m()V"), ["Animal"; 2]);
    for using in ["pop", "invokevirtual java/lang/Object/notify()V", "invokeinterface java/lang/Runnable/run()V"] {
        assert_eq!(with_use(using), ["java/lang/Object"; 2]);
    }
}

#[test]
fn arrays_keep_their_dimensions() {
    let with_use = |using| met(&(ANIMALS.to_owned() + &meeting("[[LCat;[[LDog;", using)));
    assert_eq!(with_use("iconst_0\naaload\niconst_0\naaload\ninvokevirtual Animal/m()V"), ["[[LAnimal;"; 2]);
    assert_eq!(with_use("iconst_0\naaload\narraylength"), ["[[Ljava/lang/Object;"; 2]);
    assert_eq!(met(&meeting("[B[B", "arraylength")), ["[B"; 2]);
}

#[test]
fn frames_need_no_missing_class_that_the_code_does_not() {
    assert_eq!(met(&meeting("Lx/Gone;Lx/Gone;", "invokevirtual x/Gone/m()V")), ["x/Gone"; 2]);
    let text = meeting("Lx/Gone;Lx/Lost;", "invokeinterface java/lang/Runnable/run()V");
    assert_eq!(judge(&[jasmin(&text)], newest(), &Options::default()).verdict, Verdict::Undecided);
    assert_eq!(met(&text), ["java/lang/Object"; 2]);
}

#[test]
fn a_class_that_needs_a_missing_one_is_copied_and_the_others_are_rewritten() {
    for last in [meeting("Lx/Gone;LCat;", "invokevirtual Animal/m()V"), ".class Test\n.super x/Gone\n".to_owned()] {
        let text = ANIMALS.to_owned() + &last;
        let done = rewrite(jasmin(&text), DEFAULT);
        assert_eq!((done.outcome.verdict, done.rules()), (Verdict::Undecided, vec!["missing.class"]));
        assert_eq!(done.summary.unwrap().rewritten_classes, 3);
        assert_eq!(done.classes().last(), classes_of(&jasmin(&text)).last());
    }
}

fn branching(version: u16, frame: &str) -> String {
    let code =
        format!("aload_0\nifnull A\nreturn\n{frame}\nA: aload_0\ninvokevirtual java/lang/String/length()I\nreturn");
    format!(".bytecode {version}\n.method static t(Ljava/lang/String;I)V\n{code}\n.end method\n")
}

#[test]
fn missing_stale_and_malformed_frames_are_replaced() {
    for frame in ["", ".stack locals Integer", ".stack locals java/lang/Object", ".code_attribute StackMapTable u2 9"] {
        for version in [50, 52, 65] {
            let done = rewritten(&branching(version, frame));
            assert_eq!(done.listed(".stack"), ["same"]);
            assert_eq!(done.class(|class| class.version.major), version.max(52));
        }
    }
}

#[test]
fn valid_frames_are_kept() {
    let text = |version| branching(version, ".stack locals java/lang/String");
    assert_eq!(rewritten(&text(52)).classes(), classes_of(&jasmin(&text(52))));
    assert_eq!(rewritten(&text(52)).summary.unwrap().rewritten_classes, 0);
    assert_eq!(rewritten(&text(50)).classes(), classes_of(&jasmin(&text(52))));
}

#[test]
fn cldc_frames_leave_the_version_and_keep_a_jvm_content() {
    for version in [46, 48, 50, 52] {
        let done = rewrite(jasmin(&branching(version, "")), Frames::Cldc);
        assert_eq!(done.class(|class| class.version.major), version);
        let has = |name: &[u8]| done.code(|class, code| class.find_attribute(code.attributes, name).is_some());
        assert_eq!((has(b"StackMap"), has(b"StackMapTable")), (true, version >= 50));
        assert_eq!(judge(&[open(&done.jar)], newest(), &Options::default()).verdict, Verdict::Verified);
    }
}

#[test]
fn what_only_inference_accepts_is_named_at_its_old_offset() {
    let text = ".method static t([I)V\njsr S\naload_0\ninvokeinterface java/lang/Runnable/run()V\nreturn\n\
                S: astore_1\nret 1\n.end method";
    let done = rewrite(jasmin(text), DEFAULT);
    assert_eq!((done.outcome.verdict, done.rules()), (Verdict::Undecided, vec!["preverify.needs-inference"]));
    let finding = done.findings()[0];
    assert_eq!((finding.offset, finding.line), (Some(4), Some(4)));
    assert!(finding.found.as_ref().unwrap().ends_with("expected java/lang/Runnable; found int[]"), "{finding:?}");
    assert_eq!(done.classes(), classes_of(&jasmin(text)));
}
