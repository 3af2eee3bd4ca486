//! What changes with the class version.

use classgate_archive::Platform;
use classgate_classfile::{Constant, Version};
use classgate_verifier::{Frames, Job, Options, PreverifyError, Verdict};

use super::{DEFAULT, attempt, rewrite, rewrite_with, rewritten};
use crate::support::jasmin;

#[test]
fn a_version_is_raised_and_never_lowered() {
    for (old, frames, (major, minor)) in [
        ("45.3", DEFAULT, (52, 0)),
        ("50.7", DEFAULT, (52, 0)),
        ("55.0", DEFAULT, (55, 0)),
        ("45.0", Frames::StackMapTable(Some(50)), (50, 0)),
        ("55.0", Frames::StackMapTable(Some(50)), (55, 0)),
        ("45.3", Frames::StackMapTable(Some(69)), (69, 0)),
    ] {
        let done = rewrite(jasmin(&format!(".bytecode {old}\n.class A")), frames);
        assert_eq!(done.class(|class| class.version), Version { major, minor });
    }
}

#[test]
fn a_version_without_frames_or_above_the_target_is_an_error() {
    let (platform, options) = (&Platform::builtin(17).unwrap(), &Options::default());
    let job = Job { inputs: &[jasmin(".class A")], class_path: &[], platform, options };
    for asked in [8, 49, 62] {
        let error = attempt(&job, Frames::StackMapTable(Some(asked)), 1).err().unwrap();
        assert!(error.to_string().contains("from 50 (Java 6) to 61 (Java 17)"), "{error}");
    }
    assert!(matches!(attempt(&Job { inputs: &[], ..job }, DEFAULT, 1), Err(PreverifyError::Inputs(0))));
}

#[test]
fn narrow_code_headers_are_widened() {
    let text = ".bytecode 45.0\n.method static t()V\n.attribute Code u1 0 0 u2 1 u1 177 u2 0 0\n.end method";
    let done = rewrite_with(jasmin(text), DEFAULT, &Platform::builtin(8).unwrap(), &Options::default());
    assert_eq!(done.instructions(), ["return"]);
}

#[test]
fn flags_that_old_versions_tolerated_are_put_right() {
    let flags = |text: &str| {
        rewritten(&format!(".bytecode 48\n{text}")).class(|class| {
            let members = class.fields().chain(class.methods()).map(|member| member.access);
            [class.access].into_iter().chain(members).collect::<Vec<_>>()
        })
    };
    assert_eq!(flags(".class 0x4221 I\n.field 0x4019 f I\n.method 0x0C27 m()V\n.end method"), [0x0601, 0x0019, 0x0401]);
    let constructor = ".method 0x0041 <init>()V\naconst_null\nathrow\n.end method";
    let initializer = ".method 0x0423 <clinit>()V\nreturn\n.end method";
    let class = format!(".class 0xA421 A\n{constructor}\n{initializer}\n.method 0x0C24 m()V\n.end method");
    assert_eq!(flags(&class), [0x0421, 0x0001, 0x0008, 0x0404]);
    assert_eq!(flags(".class 0x0021 A\n.method static <clinit>(I)V\nreturn\n.end method"), [0x0021]);
}

#[test]
fn inner_classes_lose_their_repeats_and_padding() {
    let row = "{ Class A$I } { Class A } { Utf8 \"I\" } 0x0229";
    let done = rewritten(&format!(".bytecode 48\n.class A\n.attribute InnerClasses u2 2 {row} {row} 0"));
    let body =
        done.class(|class| class.find_attribute(class.attributes(), b"InnerClasses").unwrap().body.rest().to_vec());
    assert_eq!((body.len(), &body[..2], &body[8..]), (10, &[0, 1][..], &[0x06, 0x09][..]));
}

#[test]
fn variable_rows_lose_their_repeats_and_come_to_lie_on_instructions() {
    let row = |start, length| format!("{start} {length} {{ Utf8 \"n\" }} {{ Utf8 \"I\" }} 0");
    let done = rewritten(&format!(
        ".bytecode 48\n.method static t(I)V\nsipush 1\nsipush 2\nreturn\n\
         .code_attribute LocalVariableTable u2 3 {0} {0} {1}\n.code_attribute LocalVariableTypeTable u2 1 {2}\n.end method",
        row(0, 7),
        row(1, 3),
        row(0, 3)
    ));
    done.code(|class, code| {
        let rows = class.find_attribute(code.attributes, b"LocalVariableTable").unwrap().body.table::<5>().unwrap();
        assert_eq!(rows.map(|[start, length, ..]| (start, length)).collect::<Vec<_>>(), [(0, 7), (3, 3)]);
        assert!(class.find_attribute(code.attributes, b"LocalVariableTypeTable").is_none());
    });
}

#[test]
fn overlong_text_is_respelt_unless_something_links_by_it() {
    let done = rewritten(".bytecode 47\n.class A\n.field static s Ljava/lang/String; = \"\\xC1\\xA1b\"");
    assert!(done.class(|class| class.pool.iter().any(|(_, constant)| constant == Constant::Utf8(b"ab"))));
    let done = rewrite(jasmin(".bytecode 47\n.class A\n.field \"\\xC1\\xA1b\" I"), DEFAULT);
    assert_eq!((done.outcome.verdict, done.rules()), (Verdict::Undecided, vec!["preverify.old-form"]));
}

#[test]
fn attributes_that_wake_up_stay_only_if_they_are_sound_and_only_describe() {
    let kept = |attributes: &str| {
        let done = rewrite(jasmin(&format!(".bytecode 48\n.class A\n{attributes}")), Frames::StackMapTable(Some(69)));
        assert_eq!(done.outcome.verdict, Verdict::Verified);
        done.class(|class| class.attributes().count())
    };
    let plain = kept("");
    assert_eq!(kept(".signature \"LA;\"\n.signature \"LB;\"\n.enclosing method B\n.attribute Custom 1"), plain + 3);
    assert_eq!(kept(".attribute Signature 1\n.attribute EnclosingMethod u2 0 0\n.attribute BootstrapMethods 1"), plain);
    assert_eq!(kept(".nesthost B\n.permits C\n.record"), plain);
}

#[test]
fn a_late_write_to_a_final_field_bars_version_53() {
    let text = ".class A\n.field static final f I\n.method static t()V\niconst_0\nputstatic A/f I\nreturn\n.end method";
    rewritten(text);
    let rules = |text: &str| rewrite(jasmin(text), Frames::StackMapTable(Some(53))).rules();
    assert_eq!(rules(text), ["preverify.final-field"]);
    assert_eq!(rules(&text.replace("t()V", "<clinit>()V")), [""; 0]);
}

#[test]
fn a_name_that_only_old_versions_allow_is_named() {
    let done = rewrite(jasmin(".bytecode 48\n.class A\n.const Class \"/a\""), DEFAULT);
    assert_eq!(done.rules(), ["preverify.old-form"]);
    assert!(done.findings()[0].found.as_ref().unwrap().starts_with("format.class-name"));
}
