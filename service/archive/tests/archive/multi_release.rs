//! Multi-release jars, and the manifests that do or do not make one.

use classgate_archive::{NoteKind, View};

use crate::support::*;
use crate::zip_writer::Entry;

const ATTRIBUTE: &str = "Multi-Release: true\r\n";

fn versioned(version: &str, name: &str, mark: &str) -> Entry {
    class_entry(&format!("META-INF/versions/{version}/"), name, mark)
}

/// Jars with a base `A` and another, and whether Java 25 finds the other.
pub fn puzzles() -> Vec<(&'static str, Vec<u8>, bool)> {
    let (base, other) = (|| class_entry("", "A", "base"), || versioned("9", "A", "other"));
    let manifest = |path: &str, text: &str| Entry::deflated(path, text.as_bytes());
    let with_manifest = |text: &str| zip([manifest(MANIFEST, text), base(), other()]);
    let with_version = |version| jar(ATTRIBUTE, [base(), versioned(version, "A", "other")]);
    vec![
        ("plain", with_manifest(ATTRIBUTE), true),
        ("no manifest", zip([base(), other()]), false),
        ("any case", with_manifest("multi-RELEASE: True\n"), true),
        ("carriage returns", with_manifest("A: b\rMulti-Release: true\r"), true),
        ("no line end", with_manifest("A: b\nMulti-Release: true"), false),
        ("trailing space", with_manifest("Multi-Release: true \n"), false),
        ("two spaces", with_manifest("Multi-Release:  true\n"), false),
        ("later section", with_manifest("A: b\n\nName: A.class\nMulti-Release: true\n"), false),
        ("inside a value", with_manifest("A: b\n Multi-Release: true\n"), false),
        ("folded", with_manifest("Multi-Release: tr\n ue\n"), false),
        ("folded, words elsewhere", with_manifest("Multi-Release: tr\n ue\nB: Multi-Release: true\n"), true),
        ("overruled", with_manifest("Multi-Release: true\nMulti-Release: false\n"), false),
        ("lower-case path", zip([manifest("meta-inf/manifest.mf", ATTRIBUTE), base(), other()]), true),
        ("two manifests", zip([manifest(MANIFEST, ATTRIBUTE), manifest(MANIFEST, "A: b\n"), base(), other()]), false),
        (
            "past the claimed size",
            zip([Entry { size: 5, ..manifest(MANIFEST, "A: b\nMulti-Release: true\n") }, base(), other()]),
            false,
        ),
        ("version 8", with_version("8"), true),
        ("version 7", with_version("7"), false),
        ("leading zero", with_version("09"), false),
        ("plus sign", with_version("+9"), false),
    ]
}

/// A versioned entry with a final slash, in a version that has a file.
pub fn slash_puzzle() -> Vec<u8> {
    let slash = Entry::deflated("META-INF/versions/9/A.class/", &class("A", "other"));
    jar(ATTRIBUTE, [class_entry("", "A", "base"), slash, Entry::stored("META-INF/versions/9/x.txt", b"x")])
}

#[test]
fn reads_the_attribute_and_the_versions_as_a_jvm_does() {
    for (what, bytes, finds_other) in puzzles() {
        let inputs = [open(bytes)];
        assert_eq!((inputs[0].class_count(), notes(&inputs[0])), (2, vec![]), "{what}");
        assert_eq!(found(&inputs, View::at(25), "A"), if finds_other { "other" } else { "base" }, "{what}");
    }
    assert_eq!(found(&[open_at(11, jar(ATTRIBUTE, [versioned("8", "A", "a8")]))], View::at(11), "A"), "none");
    assert_eq!(found(&[open_at(17, slash_puzzle())], View::at(17), "A"), "other");
    assert_eq!(found(&[open_at(25, slash_puzzle())], View::at(25), "A"), "base");
}

fn layered() -> Vec<u8> {
    let a = [class_entry("", "A", "a"), versioned("21", "A", "a21"), versioned("11", "A", "a11")];
    let b = [class_entry("", "B", "b"), versioned("9", "B", "b9"), versioned("17", "B", "b17")];
    jar(ATTRIBUTE, a.into_iter().chain(b).chain([class_entry("", "C", "c"), versioned("11", "New", "new11")]))
}

#[test]
fn each_version_is_judged_at_the_last_release_that_sees_it() {
    let inputs = [open(layered())];
    for (mark, release) in [("a", 10), ("a11", 20), ("a21", 25), ("b", 8), ("b9", 16), ("b17", 25), ("c", 25)] {
        assert_eq!(view_of(&inputs, mark), View::at(release), "{mark}");
    }
    assert_eq!([seen(&inputs, "a", "B"), seen(&inputs, "a11", "B"), seen(&inputs, "b", "A")], ["b9", "b17", "a"]);
    assert_eq!(inputs[0].entry_path(1), "META-INF/versions/21/A.class");
    assert_eq!(inputs[0].expected_name(1).unwrap(), b"A");
}

#[test]
fn versions_above_the_target_are_notes() {
    let inputs = [open_at(17, layered())];
    assert_eq!(notes(&inputs[0]), [("META-INF/versions/21/A.class", NoteKind::VersionAboveTarget { version: 21 })]);
    assert_eq!(view_of(&inputs, "a11"), View::at(17));
    assert_eq!(paths(&open_at(8, layered())), ["A.class", "B.class", "C.class"]);
}

#[test]
fn a_later_input_fills_in_for_the_releases_that_an_earlier_one_leaves() {
    let inputs =
        [open(layered()), open(jar(ATTRIBUTE, [class_entry("", "New", "old"), versioned("17", "New", "late")]))];
    assert_eq!([10, 11, 25].map(|release| found(&inputs, View::at(release), "New")), ["old", "new11", "new11"]);
}

#[test]
fn versions_without_the_attribute_see_each_other_and_stand_in_for_nothing() {
    let inputs =
        [open(jar("", [class_entry("", "A", "a"), versioned("9", "A", "a9"), versioned("9", "A$1", "inner")]))];
    assert_eq!([seen(&inputs, "inner", "A"), seen(&inputs, "a", "A"), seen(&inputs, "a", "A$1")], ["a9", "a", "none"]);
}
