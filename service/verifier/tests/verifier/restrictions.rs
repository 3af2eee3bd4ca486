//! What a policy restricts is found, with linking or without.

use std::sync::atomic::{AtomicBool, AtomicUsize};

use classgate_archive::Platform;
use classgate_report::message;
use classgate_verifier::{Api, Control, Finding, Forbidden, Job, Options, Restrictions, Rule, Verdict, verify};

use crate::support::{jasmin, judge};

const LIBRARY: &str = "
.class public lib/Base
.field public static f I
.field public static old I
.deprecated
.method public static s()V\nreturn\n.end method
.method public v()V\nreturn\n.end method
.method public old()V\n.deprecated\nreturn\n.end method
.class public other/Heir
.super lib/Base
.class public other/Hider
.super lib/Base
.field public static f I
.method public static s()V\nreturn\n.end method
.method public v()V\nreturn\n.end method
.class public other/Orphan
.super lib/Base
.implements a/Gone
.class public lib/Old
.deprecated
.method public static s()V\nreturn\n.end method";

/// The policy's findings on `text`, with [`LIBRARY`] on the class path.
fn restricted(text: &str, restrictions: Restrictions) -> Vec<Finding> {
    let (inputs, class_path, platform) = ([jasmin(text)], [jasmin(LIBRARY)], Platform::builtin(17).unwrap());
    let control = Control { threads: 1, cancel: &AtomicBool::new(false), progress: &AtomicUsize::new(0) };
    let [alone, linked] = [false, true].map(|link| {
        let options = Options { link, restrictions: restrictions.clone(), ..Options::default() };
        let outcome =
            verify(&Job { inputs: &inputs, class_path: &class_path, platform: &platform, options: &options }, &control);
        let outcome = outcome.unwrap();
        assert!(link || outcome.verdict != Verdict::Rejected, "{outcome:?}");
        outcome.findings().filter(|finding| matches!(finding.rule, Rule::Policy(_))).cloned().collect::<Vec<_>>()
    });
    assert_eq!(alone, linked);
    alone
}

fn subjects(findings: Vec<Finding>) -> Vec<String> {
    findings.into_iter().map(|finding| finding.subject.unwrap()).collect()
}

fn forbidding(api: &Api) -> Restrictions {
    Restrictions { forbidden: vec![Forbidden { api: api.clone(), reason: None }], ..Restrictions::default() }
}

fn method(code: &str) -> String {
    format!(".method static m()V\n{code}\nreturn\n.end method\n")
}

/// Each text, or else line of code, uses just what stands beside it.
#[track_caller]
fn assert_uses(restrictions: &Restrictions, rows: &[(&str, &[&str])]) {
    for &(text, expected) in rows {
        let text = if text.starts_with('.') { text.to_owned() } else { method(text) };
        assert_eq!(subjects(restricted(&text, restrictions.clone())), expected, "{text}");
    }
}

fn member(class: &str, name: &str, descriptor: Option<&str>) -> Restrictions {
    forbidding(&Api::Member { class: class.into(), name: name.into(), descriptor: descriptor.map(Into::into) })
}

#[test]
fn a_member_is_caught_in_calls_handles_and_bootstrap_arguments() {
    let exit: &[&str] = &["method java/lang/System.exit(I)V"];
    assert_uses(
        &member("java/lang/System", "exit", None),
        &[
            ("iconst_0\ninvokestatic java/lang/System/exit(I)V", exit),
            ("ldc MethodHandle invokestatic java/lang/System/exit(I)V", exit),
            ("invokedynamic run()V a/Boot/b()V MethodHandle invokestatic java/lang/System/exit(I)V", exit),
            ("ldc Dynamic c I a/Boot/b()I { Dynamic d I java/lang/System/exit(I)V }", exit),
            ("invokestatic java/lang/System/gc()V\nldc java/lang/System", &[]),
            ("aconst_null\niconst_0\ninvokevirtual java/lang/Runtime/exit(I)V", &[]),
        ],
    );
}

#[test]
fn a_descriptor_picks_among_overloads() {
    let code = method("iconst_0\ninvokestatic java/lang/Math/abs(I)I\nlconst_0\ninvokestatic java/lang/Math/abs(J)J");
    for (descriptor, count) in [(None, 2), (Some("(I)"), 1), (Some("(J)J"), 1), (Some("(J)I"), 0), (Some("()"), 0)] {
        assert_eq!(restricted(&code, member("java/lang/Math", "abs", descriptor)).len(), count, "{descriptor:?}");
    }
}

#[test]
fn a_member_is_caught_through_subclasses() {
    let (field, shared, own): (&[&str], &[&str], &[&str]) =
        (&["field lib/Base.f:I"], &["method lib/Base.s()V"], &["method lib/Base.v()V"]);
    assert_uses(
        &member("lib/Base", "f", None),
        &[("getstatic other/Heir/f I", field), ("getstatic other/Hider/f I", &[])],
    );
    assert_uses(
        &member("lib/Base", "s", None),
        &[
            ("invokestatic other/Heir/s()V", shared),
            ("invokestatic other/Hider/s()V", &[]),
            ("invokestatic other/Orphan/s()V", shared),
            (&format!(".class A\n.super lib/Base\n.implements a/Gone\n{}", method("invokestatic A/s()V")), shared),
        ],
    );
    let overrider = ".class A\n.super lib/Base\n.method public v()V\nreturn\n.end method\n";
    let face = ".interface I\n.method public abstract v()V\n.end method\n";
    assert_uses(
        &member("lib/Base", "v", None),
        &[
            ("aconst_null\ninvokevirtual other/Hider/v()V", own),
            (&format!("{overrider}{}", method("aconst_null\ninvokevirtual A/v()V")), &[]),
            (&format!("{face}.class A\n.super other/Heir\n.implements I"), own),
            (&format!("{face}{}", overrider.replace(".method", ".implements I\n.method")), &[]),
        ],
    );
    // The class that the policy names may only inherit the member, or be missing.
    let inherited = member("other/Heir", "s", None);
    let through_subclass = format!(".class A\n.super other/Heir\n{}", method("invokestatic A/s()V"));
    assert_uses(&inherited, &[(&through_subclass, &["method other/Heir.s()V"]), ("invokestatic lib/Base/s()V", &[])]);
    let through_missing = format!(".class A\n.super a/Gone\n{}", method("invokestatic A/s()V"));
    assert_uses(&member("a/Gone", "s", None), &[(&through_missing, &["method a/Gone.s()V"])]);
    let size = "aconst_null\ninvokevirtual java/util/ArrayList/size()I";
    assert_uses(&member("java/util/List", "size", None), &[(size, &["method java/util/List.size()I"])]);
}

#[test]
fn a_constructor_is_only_its_own_class_s() {
    let make = |class: &str| format!("new {class}\ninvokespecial {class}/<init>()V");
    assert_uses(
        &member("java/util/Random", "<init>", None),
        &[
            (&make("java/util/Random"), &["method java/util/Random.<init>()V"]),
            (&make("java/security/SecureRandom"), &[]),
        ],
    );
}

#[test]
fn a_class_is_caught_with_its_members_subtypes_and_nested_classes() {
    assert_uses(
        &forbidding(&Api::Class("lib/Base".into())),
        &[
            ("ldc [[Llib/Base;", &["class lib/Base"]),
            ("ldc MethodType ()Llib/Base;", &["class lib/Base"]),
            ("ldc lib/Base$Inner", &["class lib/Base$Inner"]),
            ("ldc lib/Basement", &[]),
            ("new other/Heir", &["class other/Heir"]),
            ("getstatic other/Heir/f I", &["field lib/Base.f:I"]),
            (".class A\n.super other/Heir", &["class other/Heir"]),
            (
                &format!(".class A\n.super lib/Base\n.class B\n{}", method("ldc A\ninvokestatic A/s()V")),
                &["class lib/Base", "method lib/Base.s()V"],
            ),
        ],
    );
    let closeable = forbidding(&Api::Class("java/lang/AutoCloseable".into()));
    assert_uses(&closeable, &[(".interface I\n.implements java/io/Closeable", &["class java/io/Closeable"])]);
}

#[test]
fn a_package_covers_those_below_it_and_not_what_only_implements_its_interfaces() {
    assert_uses(
        &forbidding(&Api::Package("lib".into())),
        &[
            ("ldc lib/Base\nldc lib/deep/Gone\nldc library/A\nldc lib", &["class lib/Base", "class lib/deep/Gone"]),
            ("new other/Heir", &["class other/Heir"]),
        ],
    );
    let name = "ldc Main\ninvokevirtual java/lang/Class/getName()Ljava/lang/String;";
    assert_uses(&forbidding(&Api::Package("java/lang/reflect".into())), &[(name, &[])]);
}

#[test]
fn a_package_does_not_forbid_what_compilers_make_of_the_language() {
    let factory = "java/lang/invoke/StringConcatFactory";
    let parts = "(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/invoke/MethodType;)Ljava/lang/invoke/CallSite;";
    let concat = format!("invokedynamic c()Ljava/lang/String; {factory}/makeConcat{parts}");
    let used = format!("method {factory}.makeConcat{parts}");
    let call = format!("aconst_null\ndup\ndup\ninvokestatic {factory}/makeConcat{parts}");
    assert_uses(&forbidding(&Api::Package("java/lang/invoke".into())), &[(&concat, &[]), (&call, &[&used])]);
    assert_uses(&forbidding(&Api::Class(factory.into())), &[(&concat, &[&used])]);
}

#[test]
fn a_finding_gives_the_entry_and_its_reason() {
    let forbidden = vec![Forbidden { api: Api::Package("sun/misc".into()), reason: Some("use VarHandle".into()) }];
    let findings =
        restricted(&method(".line 3\nldc sun/misc/Unsafe"), Restrictions { forbidden, ..Default::default() });
    assert_eq!((findings[0].method.as_deref(), findings[0].offset, findings[0].line), (Some("m()V"), Some(0), Some(3)));
    assert_eq!(
        message(&findings[0]),
        "the policy forbids this API (class sun/misc/Unsafe: by its entry for package sun/misc, reason: use VarHandle)"
    );
}

#[test]
fn deprecated_api_is_that_of_the_platform_and_the_class_path() {
    assert_uses(
        &Restrictions { deprecated_api: true, ..Restrictions::default() },
        &[
            ("aconst_null\ninvokevirtual java/util/Date/getYear()I", &["method java/util/Date.getYear()I"]),
            ("aconst_null\ninvokevirtual java/util/Date/getTime()J", &[]),
            ("aconst_null\ninvokevirtual other/Heir/old()V", &["method lib/Base.old()V"]),
            ("getstatic lib/Base/old I", &["field lib/Base.old:I"]),
            ("invokestatic lib/Old/s()V\nldc lib/Old", &["class lib/Old"]),
            (".class A\n.implements java/util/Observer", &["class java/util/Observer"]),
            (&format!(".class A\n.deprecated\n.class B\n{}", method("ldc A")), &[]),
        ],
    );
}

#[test]
fn native_methods_and_high_versions_are_reported_on_request() {
    let text = ".bytecode 55.0\n.class a/B\n.method native n(I)V\n.end method";
    assert_eq!(restricted(text, Restrictions::default()), []);
    assert_eq!(
        subjects(restricted(text, Restrictions { native_methods: true, ..Default::default() })),
        ["method a/B.n(I)V"]
    );
    let up_to = |highest| restricted(text, Restrictions { max_class_version: Some(highest), ..Default::default() });
    assert_eq!(up_to(55), []);
    let told = message(&up_to(52)[0]);
    assert!(told.ends_with("(expected at most class version 52 (Java 8), found class version 55 (Java 11))"), "{told}");
}

#[test]
fn a_copy_that_no_jvm_loads_is_still_restricted() {
    let text = format!(".class javax/swing/JButton\n{}", method("ldc lib/Base"));
    assert_uses(&forbidding(&Api::Class("lib/Base".into())), &[(&text, &["class lib/Base"])]);
}

#[test]
fn a_search_that_a_limit_cuts_short_leaves_the_class_undecided() {
    let chain: String = (0..30).map(|number| format!(".class C{}\n.super C{number}\n", number + 1)).collect();
    let mut options = Options { restrictions: member("C0", "s", None), ..Options::default() };
    options.limits.hierarchy_depth = 10;
    let text = format!("{chain}.class A\n{}", method("invokestatic C30/s()V"));
    let outcome = judge(&[jasmin(&text)], &Platform::builtin(17).unwrap(), &options);
    let user = outcome.classes().last().unwrap();
    assert_eq!((user.verdict, user.findings[0].rule.id()), (Verdict::Undecided, "limit.link"));
}
