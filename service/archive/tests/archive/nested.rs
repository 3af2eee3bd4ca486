//! Applications and bundles: who sees whom.

use classgate_archive::{Damage, Input, NoteKind, OpenOptions};

use crate::support::*;
use crate::zip_writer::Entry;

fn user() -> Input {
    open(class("User", "user"))
}

#[test]
fn spring_boot() {
    let inputs = [
        open(jar(
            "",
            [
                library("BOOT-INF/lib/first.jar", "L", "first"),
                Entry::stored(
                    "BOOT-INF/lib/second.bin",
                    &jar("", [class_entry("", "L", "second"), class_entry("", "App", "copy")]),
                ),
                Entry::stored("BOOT-INF/lib/notes.txt", b"no archive"),
                class_entry("BOOT-INF/classes/", "App", "app"),
                class_entry("BOOT-INF/classes/", "Launcher", "impostor"),
                class_entry("", "Launcher", "launcher"),
            ],
        )),
        user(),
    ];
    assert_eq!(paths(&inputs[0])[3..5], ["BOOT-INF/lib/first.jar!/L.class", "BOOT-INF/lib/second.bin!/L.class"]);
    assert_eq!(inputs[0].expected_name(0).unwrap(), b"App");
    assert_eq!(notes(&inputs[0]), []);
    assert_eq!(
        ["App", "L", "Launcher", "User"].map(|name| seen(&inputs, "second", name)),
        ["app", "first", "launcher", "user"]
    );
    assert_eq!([seen(&inputs, "launcher", "App"), seen(&inputs, "user", "L")], ["none", "none"]);
}

fn war(mark: &str) -> Vec<u8> {
    let servlet = class_entry("WEB-INF/classes/", "Servlet", mark);
    jar("", [servlet, library("WEB-INF/lib/l.jar", "L", &format!("{mark}_l")), class_entry("", "Applet", "applet")])
}

#[test]
fn each_war_of_an_ear_has_its_own_scope() {
    let inputs = [open(jar(
        "",
        [
            Entry::deflated("one.war", &war("one")),
            Entry::stored("two.war", &war("two")),
            library("ejb.jar", "L", "ejb"),
            library("lib/shared.jar", "L", "shared"),
            library("lib/util.jar", "Util", "util"),
        ],
    ))];
    assert!(paths(&inputs[0]).contains(&"one.war!/WEB-INF/lib/l.jar!/L.class".into()));
    assert_eq!(["Servlet", "L", "Util"].map(|name| seen(&inputs, "two", name)), ["two", "two_l", "util"]);
    assert_eq!(["Servlet", "L"].map(|name| seen(&inputs, "one_l", name)), ["one", "one_l"]);
    assert_eq!(["Servlet", "Applet", "L"].map(|name| seen(&inputs, "ejb", name)), ["none", "none", "shared"]);
}

#[test]
fn two_applications_do_not_mix() {
    let inputs = [open(war("one")), open(war("two"))];
    assert_eq!([seen(&inputs, "one", "L"), seen(&inputs, "two", "L")], ["one_l", "two_l"]);
    assert_eq!(found(&inputs, view_of(&inputs, "two").outside(), "L"), "none");
}

#[test]
fn an_aar_is_a_library() {
    let aar =
        zip([library("api.jar", "A", "stub"), library("libs/b.jar", "B", "b"), library("classes.jar", "A", "real")]);
    let inputs = [open(aar), user()];
    assert_eq!([seen(&inputs, "user", "A"), seen(&inputs, "real", "B")], ["real", "b"]);
}

#[test]
fn a_jmod_has_its_classes_under_a_root() {
    let entries = [class_entry("classes/", "a/B", "b"), library("lib/tool.jar", "Tool", "tool")];
    let inputs = [open([b"JM\x01\x00".to_vec(), zip(entries)].concat()), user()];
    assert_eq!(paths(&inputs[0]), ["classes/a/B.class", "lib/tool.jar!/Tool.class"]);
    assert_eq!([seen(&inputs, "user", "a/B"), seen(&inputs, "user", "Tool")], ["b", "none"]);
}

#[test]
fn a_plugin_zip_sees_its_libraries() {
    for root in ["", "plugin/classes/"] {
        let classes = [class_entry(root, "a/Main", "main"), class_entry(root, "b/Helper", "helper")];
        let libraries = [library("plugin/lib/one.jar", "One", "one"), library("plugin\\lib\\two.jar", "Two", "two")];
        let inputs = [open(zip(classes.into_iter().chain(libraries)))];
        assert_eq!(["b/Helper", "One", "Two"].map(|name| seen(&inputs, "main", name)), ["helper", "one", "two"]);
        assert_eq!(seen(&inputs, "one", "Two"), "two");
    }
}

#[test]
fn a_jar_in_a_jar_is_a_resource_unless_the_manifest_says_otherwise() {
    let entries = || [class_entry("", "Main", "main"), library("lib/l.jar", "L", "l")];
    let inputs = [open(jar("", entries()))];
    assert_eq!([seen(&inputs, "main", "L"), seen(&inputs, "l", "Main")], ["none", "main"]);
    assert_eq!(seen(&[open(jar("Bundle-ClassPath: .,\r\n lib/l.jar\r\n", entries()))], "main", "L"), "l");
}

#[test]
fn both_copies_of_a_nested_archive_are_judged() {
    let inputs = [open(zip([library("l.jar", "L", "first"), library("l.jar", "L", "last")])), user()];
    assert_eq!([seen(&inputs, "user", "L"), seen(&inputs, "first", "L")], ["last", "first"]);
    assert_eq!(notes(&inputs[0]), [("l.jar", NoteKind::Duplicate)]);
}

#[test]
fn an_unreadable_nested_archive_leaves_the_input_undecided() {
    let good = || library("good.jar", "G", "g");
    let input = open(zip([
        Entry::deflated("cut.jar", &war("x")[..100]),
        Entry { path: b"locked.jar".into(), flags: 1, ..good() },
        Entry { path: b"short.jar".into(), packed_size: 30, ..good() },
        good(),
    ]));
    assert_eq!(paths(&input), ["good.jar!/G.class"]);
    let expected =
        [("cut.jar", Damage::NotAnArchive), ("locked.jar", Damage::Encrypted), ("short.jar", Damage::Stream)];
    assert_eq!(notes(&input), expected.map(|(entry, damage)| (entry, NoteKind::Damaged(damage))));
    assert!(input.notes().iter().all(|note| note.kind.leaves_undecided()));
}

#[test]
fn nested_archives_too_large_for_memory_are_read_all_the_same() {
    let large = |megabytes: usize| {
        let entries = [
            class_entry("", "A", "before"),
            Entry::stored("x", &vec![0; megabytes << 20]),
            class_entry("", "B", "after"),
        ];
        Entry::deflated("", &jar("", entries))
    };
    // One is too large by itself, and the others are together.
    let entries = [large(9)].into_iter().chain(std::iter::repeat_n(large(7), 11));
    let input = open(zip(entries.enumerate().map(|(n, entry)| Entry { path: format!("{n}.jar").into(), ..entry })));
    let marks: Vec<_> = (0..input.class_count()).map(|index| mark_of(&input, index)).collect();
    assert_eq!(marks, ["before", "after"].repeat(12));
}

#[test]
fn on_the_class_path_only_what_others_can_see_is_unpacked() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        write(folder.path(), "a.war", war("w")),
        write(folder.path(), "a.aar", zip([library("classes.jar", "A", "a")])),
    ];
    let inputs = Input::open_class_path(&files, &OpenOptions::default(), 2).unwrap();
    assert!(!paths(&inputs[0]).iter().any(|path| path.contains('!')));
    assert_eq!(seen(&inputs, "applet", "A"), "a");
}
