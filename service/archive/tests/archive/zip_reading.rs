//! Archives that can be read in more than one way. `jvm.rs` puts the same ones to a real JVM.

use classgate_archive::{Damage, NoteKind, ReadError, View};

use crate::support::*;
use crate::zip_writer::{Entry, Zip};

fn a(mark: &str) -> Entry {
    class_entry("", "A", mark)
}

fn a_slash(mark: &str) -> Entry {
    Entry::deflated("A.class/", &class("A", mark))
}

/// Archives in which every JVM finds the `A` that is marked `right`.
pub fn puzzles() -> Vec<(&'static str, Vec<u8>)> {
    let (right, wrong) = (Zip::of([a("right")]), Zip::of([a("wrong")]));
    let with_comment = |comment: Vec<u8>| Zip { comment, ..right.clone() }.bytes();
    let fake_end = [&b"PK\x05\x06"[..], &[0; 18], b"and more"].concat();
    let several = Zip::of([class_entry("", "B", "other"), class_entry("", "C", "other"), a("right")]);
    vec![
        ("deflated", right.bytes()),
        ("stored", zip([Entry::stored("A.class", &class("A", "right"))])),
        ("streamed", zip([Entry { flags: 8, ..a("right") }])),
        ("zip64", Zip { is_zip64: true, ..several.clone() }.bytes()),
        ("script in front", [&b"#!/bin/sh\nexec java -jar \"$0\"\n"[..], &right.bytes()].concat()),
        ("another archive in front", [wrong.bytes(), right.bytes()].concat()),
        ("padding behind", [right.bytes(), vec![0; 3000]].concat()),
        ("longest comment", with_comment(vec![b'x'; 0xFFFF])),
        ("fake end record in the comment", with_comment(fake_end)),
        ("whole archive in the comment", Zip { comment: right.bytes(), ..wrong.clone() }.bytes()),
        ("padded archive in the comment", Zip { comment: [right.bytes(), vec![0; 9]].concat(), ..wrong }.bytes()),
        ("count too low", Zip { claimed_count: Some(1), ..several }.bytes()),
        ("wrong CRC", zip([Entry { crc: 1, ..a("right") }])),
        ("other name in the local header", zip([Entry { local_path: b"notes/readme.txt".into(), ..a("right") }])),
        ("long local extra field", zip([Entry { local_extra: vec![0; 4000], ..a("right") }])),
        ("packed size too high", zip([Entry { packed_size: 1 << 30, ..a("right") }])),
        ("shared data", zip([Entry::deflated("x", &class("A", "right")), Entry { shares: Some(0), ..a("right") }])),
        ("duplicates", zip([a("wrong"), a("wrong"), a("right")])),
        ("final slash", zip([a_slash("right")])),
        ("final slash before the name", zip([a_slash("wrong"), a("right")])),
    ]
}

/// Archives in which the `A` that a JVM finds depends on its release.
pub fn puzzles_by_release() -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("final slash after the name", zip([a("exact"), a_slash("slash")])),
        ("final slash twice", zip([a_slash("first"), a_slash("second")])),
    ]
}

#[test]
fn finds_the_class_that_a_jvm_finds() {
    for (what, bytes) in puzzles() {
        assert_eq!(found(&[open(bytes)], View::at(25), "A"), "right", "{what}");
    }
}

#[test]
fn a_final_slash_ranks_by_release() {
    let marks = |release| -> Vec<_> {
        puzzles_by_release()
            .into_iter()
            .map(|(_, bytes)| found(&[open_at(release, bytes)], View::at(release), "A"))
            .collect()
    };
    assert_eq!(marks(17), ["exact", "second"]);
    assert_eq!(marks(25), ["exact", "first"]);
}

#[test]
fn lists_every_copy_in_order_and_notes_the_hidden_ones() {
    let input = open(zip([a("one"), class_entry("", "B", "b"), a("two")]));
    assert_eq!(paths(&input), ["A.class", "B.class", "A.class"]);
    assert_eq!([mark_of(&input, 0), mark_of(&input, 2)], ["one", "two"]);
    assert_eq!(notes(&input), [("A.class", NoteKind::Duplicate)]);
    assert!(!input.notes()[0].kind.leaves_undecided());
}

#[test]
fn reads_the_whole_stream_whatever_size_is_claimed() {
    let content = [class("A", "right"), vec![7; 200_000]].concat();
    for size in [0, 40, content.len() as u64 - 1, content.len() as u64 + 1, 1 << 20] {
        for entry in [Entry::deflated("A.class", &content), Entry::stored("A.class", &content)] {
            assert_eq!(read(&open(jar("", [Entry { size, ..entry }])), 0).unwrap(), content, "{size}");
        }
    }
}

#[test]
fn judges_what_only_other_loaders_would_read() {
    let script_before_zip64 =
        [b"#!/bin/sh\n".to_vec(), Zip { is_zip64: true, ..Zip::of([a("right")]) }.bytes()].concat();
    let count_too_high = Zip { claimed_count: Some(9000), ..Zip::of([a("right")]) }.bytes();
    for bytes in [script_before_zip64, count_too_high] {
        assert_eq!(mark_of(&open(bytes), 0), "right");
    }
}

#[test]
fn lists_more_entries_than_a_plain_end_record_can_count() {
    let entries = (0..70_000).map(|number| Entry::stored(format!("{number}.class"), b""));
    assert_eq!(open(jar("", entries)).class_count(), 70_000);
}

#[test]
fn an_unreadable_entry_is_listed_and_fails() {
    let mut bad_header = zip([a("x")]);
    bad_header[2] = 0;
    let cases = [
        (zip([Entry { flags: 1, ..a("x") }]), Damage::Encrypted),
        (zip([Entry { method: 12, ..a("x") }]), Damage::Method(12)),
        (zip([Entry { packed: vec![0xFF; 40], packed_size: 40, ..a("x") }]), Damage::Stream),
        (zip([Entry { packed_size: 20, ..a("x") }]), Damage::Stream),
        (bad_header, Damage::LocalHeader),
    ];
    for (bytes, expected) in cases {
        let result = read(&open(bytes), 0);
        assert!(matches!(result, Err(ReadError::Damaged(damage)) if damage == expected), "{expected:?}: {result:?}");
    }
}

#[test]
fn names_are_modified_utf8_and_need_not_be_text() {
    let name = "é/\u{1D400}";
    let inputs =
        [open(jar("", [class_entry("", name, "wide"), Entry::deflated(b"caf\xe9.class", &class("A", "latin"))]))];
    assert_eq!(paths(&inputs[0]), ["é/\u{1D400}.class", "caf\u{FFFD}.class"]);
    assert_eq!(inputs[0].expected_name(0).unwrap(), b"\xc3\xa9/\xed\xa0\xb5\xed\xb0\x80");
    assert_eq!(found(&inputs, View::at(25), name), "wide");
    assert_eq!(mark_of(&inputs[0], 1), "latin");
}

#[test]
fn a_real_directory_is_no_class() {
    let input =
        open(zip([Entry::stored("a.class/", b""), Entry::deflated("b.jar/", b""), Entry::stored("c.class", b"")]));
    assert_eq!(paths(&input), ["c.class"]);
    assert_eq!(notes(&input), []);
}

#[test]
fn a_module_descriptor_is_judged_but_never_found() {
    let inputs = [open(jar("", [class_entry("", "module-info", "module")]))];
    assert_eq!(paths(&inputs[0]), ["module-info.class"]);
    assert_eq!(found(&inputs, View::at(25), "module-info"), "none");
}

#[test]
fn a_misplaced_class_never_stands_in() {
    let entries = || [class_entry("Lib/", "a/B", "misplaced"), class_entry("", "a/C", "user")];
    for bytes in [jar("", entries()), zip(entries())] {
        let inputs = [open(bytes)];
        assert_eq!(inputs[0].expected_name(0).unwrap(), b"Lib/a/B");
        assert_eq!(seen(&inputs, "user", "a/B"), "none");
        assert_eq!(seen(&inputs, "user", "Lib/a/B"), "misplaced");
    }
}

#[test]
fn classes_at_windows_paths_see_each_other() {
    let windows = |name: &str, mark| Entry::deflated(format!("{}.class", name.replace('/', "\\")), &class(name, mark));
    let inputs = [open(jar("", [windows("a/B", "b"), windows("a/C", "c")])), open(class("User", "user"))];
    assert_eq!(inputs[0].expected_name(0).unwrap(), b"a/B");
    assert_eq!(seen(&inputs, "c", "a/B"), "b");
    assert_eq!(seen(&inputs, "user", "a/B"), "none");
}

#[test]
fn a_file_that_is_both_a_class_and_an_archive_is_judged_as_both() {
    assert_eq!(paths(&open([class("Outer", "outer"), zip([a("inner")])].concat())), ["", "A.class"]);
}
