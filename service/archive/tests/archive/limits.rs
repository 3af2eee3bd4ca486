//! Past a limit, the answer names it.

use classgate_archive::{Input, Limit, LimitKind, Limits, NoteKind, OpenOptions, ReadError};

use crate::support::*;
use crate::zip_writer::Entry;

fn open_with(limits: Limits, bytes: Vec<u8>) -> Input {
    Input::from_bytes("input", bytes, &OpenOptions { limits, ..OpenOptions::default() }).unwrap()
}

fn past(kind: LimitKind, value: u64) -> NoteKind {
    NoteKind::Limit(Limit { kind, value })
}

fn limit_of(input: &Input, index: usize) -> LimitKind {
    match read(input, index) {
        Err(ReadError::Limit(limit)) => limit.kind,
        other => panic!("{:?}", other.map(|bytes| bytes.len())),
    }
}

fn zeros(name: usize, bytes: usize) -> Entry {
    Entry::deflated(format!("{name}.class"), &vec![0; bytes])
}

#[test]
fn one_class() {
    let limits = Limits { class_bytes: 1000, ..Limits::default() };
    let stored = Entry::stored("stored.class", &[0; 1001]);
    let entries =
        [zeros(0, 1000), zeros(1, 1001), Entry { size: 10, ..zeros(2, 1 << 20) }, Entry { size: 10, ..stored }];
    let input = open_with(limits, jar("", entries));
    assert_eq!(read(&input, 0).unwrap().len(), 1000);
    assert_eq!([1, 2, 3].map(|index| limit_of(&input, index)), [LimitKind::ClassBytes; 3]);
    assert_eq!(limit_of(&open_with(limits, [class("A", "a"), vec![0; 1000]].concat()), 0), LimitKind::ClassBytes);
}

#[test]
fn the_unpacked_total_holds_whether_sizes_are_true_or_not() {
    let limits = Limits { unpacked_bytes: 100_000, ..Limits::default() };
    let honest = open_with(limits, jar("", (0..3).map(|name| zeros(name, 40_000))));
    assert_eq!((honest.class_count(), notes(&honest)), (0, vec![("", past(LimitKind::UnpackedBytes, 100_000))]));

    let lying = open_with(limits, jar("", (0..3).map(|name| Entry { size: 1, ..zeros(name, 40_000) })));
    assert_eq!(limit_of(&lying, 0), LimitKind::UnpackedBytes);

    let bomb = Entry::deflated("bomb.jar", &vec![0; 1 << 20]);
    for entry in [bomb.clone(), Entry { size: 1, ..bomb }] {
        assert_eq!(notes(&open_with(limits, zip([entry]))), [("bomb.jar", past(LimitKind::UnpackedBytes, 100_000))]);
    }
}

#[test]
fn one_nested_archive() {
    let limits = Limits { nested_archive_bytes: 1000, ..Limits::default() };
    let entries = [Entry { size: 1, ..Entry::deflated("bomb.jar", &[0; 1001]) }, library("l.jar", "L", "l")];
    let input = open_with(limits, zip(entries));
    assert_eq!(
        (input.class_count(), notes(&input)),
        (1, vec![("bomb.jar", past(LimitKind::NestedArchiveBytes, 1000))])
    );
}

#[test]
fn entries_add_up_over_nested_archives() {
    let libraries = || zip(["a.jar", "b.jar"].map(|path| library(path, "L", "l")));
    let input = open_with(Limits { entries: 5, ..Limits::default() }, libraries());
    assert_eq!(
        (paths(&input), notes(&input)),
        (vec!["a.jar!/L.class".into()], vec![("b.jar", past(LimitKind::Entries, 5))])
    );

    let input = open_with(Limits { nested_archives: 1, ..Limits::default() }, libraries());
    assert_eq!(notes(&input), [("b.jar", past(LimitKind::NestedArchives, 1))]);

    let input = open_with(Limits { directory_bytes: 50, ..Limits::default() }, libraries());
    assert_eq!(notes(&input), [("", past(LimitKind::DirectoryBytes, 50))]);
}

#[test]
fn depth() {
    let nest =
        |depth| (0..depth).fold(zip([class_entry("", "A", "a")]), |inner, _| zip([Entry::deflated("n.zip", &inner)]));
    assert_eq!(paths(&open(nest(4))), ["n.zip!/n.zip!/n.zip!/n.zip!/A.class"]);
    assert_eq!(notes(&open(nest(5))), [("n.zip!/n.zip!/n.zip!/n.zip!/n.zip", past(LimitKind::Depth, 4))]);
}

#[test]
fn overlapping_entries() {
    let first = Entry::stored("0.class", &[0; 50_000]);
    let sharing = (1..100).map(|name| Entry { path: format!("{name}.class").into(), shares: Some(0), ..first.clone() });
    let input = open(zip([first.clone()].into_iter().chain(sharing)));
    assert_eq!(notes(&input), [("", past(LimitKind::Overlap, 2))]);
}

#[test]
fn the_entries_of_a_folder() {
    let folder = tempfile::tempdir().unwrap();
    ["A.class", "B.class", "C.class"].iter().for_each(|path| drop(write(folder.path(), path, b"")));
    let options = OpenOptions { limits: Limits { entries: 2, ..Limits::default() }, ..OpenOptions::default() };
    assert_eq!(notes(&Input::open(folder.path(), &options).unwrap()), [("", past(LimitKind::Entries, 2))]);
}

#[test]
fn the_classes_of_a_folder_of_jasmin_text_count_as_unpacked() {
    let folder = tempfile::tempdir().unwrap();
    for number in 0..10 {
        write(folder.path(), &format!("{number}.j"), format!(".class C{number}\n.field {} I\n", "f".repeat(900)));
    }
    let open = |unpacked_bytes| {
        let limits = Limits { unpacked_bytes, ..Limits::default() };
        Input::open(folder.path(), &OpenOptions { limits, ..OpenOptions::default() }).unwrap()
    };
    assert_eq!((open(50_000).class_count(), notes(&open(50_000)).len()), (10, 0));
    let cut = open(5_000);
    assert!(cut.class_count() <= 5);
    assert!(notes(&cut).iter().any(|(_, kind)| *kind == past(LimitKind::UnpackedBytes, 5_000)), "{:?}", notes(&cut));
}
