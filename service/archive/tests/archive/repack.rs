//! Writing an input as a jar with some classes replaced.

use std::process::Command;

use classgate_archive::{Input, Limits, OpenOptions, Repack, RepackError};
use tempfile::TempDir;

use crate::support::{MANIFEST, class, class_entry, jar, mark_of, open, paths, write, zip};
use crate::zip_writer::{Entry, Zip};

/// The jar in which each class marked "old" is one marked "new", and the signatures that this voids.
fn try_repack(input: &Input) -> Result<(Vec<u8>, Vec<String>), RepackError> {
    let (repack, mut out) = (Repack::new(input), Vec::new());
    for index in (0..input.class_count()).rev().filter(|&index| mark_of(input, index) == "old") {
        repack.replace(index, &class("a/A", "new"))?;
    }
    repack.write(&mut out).map(|voided| (out, voided))
}

fn repacked(bytes: Vec<u8>) -> Vec<u8> {
    try_repack(&open(bytes)).unwrap().0
}

fn marks(bytes: &[u8]) -> Vec<String> {
    let input = open(bytes.to_vec());
    (0..input.class_count()).map(|index| mark_of(&input, index)).collect()
}

fn has(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}

/// An archive with odd entries around a class of this mark.
fn odd(mark: &str) -> Zip {
    let entries = [
        Entry { flags: 8, ..Entry::deflated("streamed.txt", b"some text") },
        Entry { local_extra: b"\xFE\xCA\x02\x00hi".to_vec(), ..Entry::stored("a/A.class", &class("a/A", mark)) },
        Entry { method: 14, crc: 7, ..Entry::stored(b"not \xFF utf-8", b"packed some other way") },
        Entry { shares: Some(0), ..Entry::deflated("twin.txt", b"some text") },
        class_entry("", "a/B", "other"),
    ];
    Zip { comment: b"a comment".to_vec(), ..Zip::of(entries) }
}

#[test]
fn all_but_the_replaced_class_stays_byte_for_byte() {
    for prefix in [&b""[..], b"#!/bin/sh\nexec java -jar $0\n"] {
        let [old, new] = ["old", "new"].map(|mark| [prefix, &odd(mark).bytes()].concat());
        let out = repacked(old);
        // The version that the entry needs, in its two headers.
        let differences: Vec<_> = out.iter().zip(&new).filter(|(ours, theirs)| ours != theirs).collect();
        assert_eq!((out.len(), differences), (new.len(), vec![(&10, &20), (&10, &45)]));
    }
}

#[test]
fn an_archive_without_changes_is_copied() {
    let bytes = [odd("kept").bytes(), vec![0; 9]].concat();
    assert_eq!(repacked(bytes.clone()), bytes);
}

#[test]
fn zip64_is_read_and_written() {
    assert_eq!(marks(&repacked(Zip { is_zip64: true, ..odd("old") }.bytes())), ["new", "other"]);
    let out = repacked(many_entries());
    assert!(has(&out[out.len() - 100..], b"PK\x06\x06"));
    assert_eq!(marks(&out), ["new"]);
}

fn many_entries() -> Vec<u8> {
    let entries =
        (0..70_000).map(|number| Entry::stored(number.to_string(), b"")).chain([class_entry("", "a/A", "old")]);
    Zip { is_zip64: true, ..Zip::of(entries) }.bytes()
}

#[test]
fn each_of_two_entries_with_one_name_is_replaced_on_its_own() {
    for pair in [["old", "kept"], ["kept", "old"]] {
        let expected = pair.map(|mark| mark.replace("old", "new"));
        assert_eq!(marks(&repacked(zip(pair.map(|mark| class_entry("", "a/A", mark))))), expected);
        let nested = pair.map(|mark| Entry::deflated("lib/a.jar", &zip([class_entry("", "a/A", mark)])));
        assert_eq!(marks(&repacked(zip(nested))), expected);
    }
}

fn nest() -> Vec<u8> {
    let signature = || Entry::stored("META-INF/KEY.SF", b"digests");
    let signed = |mark| jar("", [signature(), class_entry("", "a/A", mark)]);
    let war = zip([Entry::stored("stored.jar", &signed("old")), Entry::deflated("same.jar", &signed("kept"))]);
    jar("", [signature(), Entry::deflated("app.war", &war), Entry::stored("lib/a.jar", &signed("old"))])
}

#[test]
fn nested_archives_keep_their_packing_and_voided_signatures_are_named() {
    let (out, voided) = try_repack(&open(nest())).unwrap();
    assert_eq!(paths(&open(out.clone())), paths(&open(nest())));
    assert_eq!(marks(&out), ["new", "new", "kept"]);
    assert!(has(&out, b"lib/a.jarPK\x03\x04") && !has(&out, b"stored.jar"));
    assert_eq!(voided, ["META-INF/KEY.SF", "app.war!/stored.jar!/META-INF/KEY.SF", "lib/a.jar!/META-INF/KEY.SF"]);
}

#[test]
fn an_entry_that_reaches_into_the_next_is_refused() {
    let greedy = Entry { packed_size: 60, size: 60, ..Entry::stored("greedy", b"short") };
    let error = try_repack(&open(zip([greedy, class_entry("", "a/A", "old")]))).unwrap_err();
    assert!(matches!(&error, RepackError::Overlap(path) if path == "greedy"), "{error}");
}

#[test]
fn loose_classes_go_where_their_names_say() {
    let text = b".class a/A\n.field old I\n.class b/C\n.field kept I\n".to_vec();
    let out = repacked(text);
    assert_eq!(paths(&open(out.clone())), ["a/A.class", "b/C.class"]);
    assert_eq!(marks(&out), ["new", "kept"]);
    assert_eq!(marks(&repacked(class("a/A", "old"))), ["new"]);
    assert_eq!(marks(&repacked(class("a/A", "kept"))), ["kept"]);
}

fn folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    write(folder.path(), "A.txt", "a resource");
    write(folder.path(), MANIFEST, "Manifest-Version: 1.0\n");
    write(folder.path(), "a/A.class", class("a/A", "old"));
    write(folder.path(), "lib/b.jar", zip([class_entry("", "a/A", "old")]));
    write(folder.path(), "src/C.j", ".class c/C\n.field text I\n");
    folder
}

#[test]
fn a_folder_becomes_a_jar_of_all_its_files() {
    let repack = |folder: TempDir| try_repack(&Input::open(folder.path(), &OpenOptions::default()).unwrap()).unwrap().0;
    let out = repack(folder());
    assert_eq!(paths(&open(out.clone())), ["a/A.class", "c/C.class", "lib/b.jar!/a/A.class"]);
    assert_eq!(marks(&out), ["new", "text", "new"]);
    assert!(has(&out[..100], MANIFEST.as_bytes()) && has(&out, b"A.txt") && has(&out, b"src/C.j"));
    assert_eq!(repack(folder()), out);
}

#[test]
fn a_folder_that_is_listed_in_part_is_refused() {
    let (folder, limits) = (folder(), Limits { entries: 6, ..Limits::default() });
    let input = Input::open(folder.path(), &OpenOptions { limits, ..OpenOptions::default() }).unwrap();
    assert!(matches!(try_repack(&input), Err(RepackError::Incomplete(_))));
}

#[test]
#[ignore = "needs Python"]
fn another_reader_finds_every_size_and_checksum_right() {
    let (folder, scratch) = (folder(), TempDir::new().unwrap());
    let streamed = zip([Entry { flags: 8, ..class_entry("", "a/A", "old") }, class_entry("", "a/B", "kept")]);
    let inputs = [
        open(nest()),
        open(many_entries()),
        open(streamed),
        Input::open(folder.path(), &OpenOptions::default()).unwrap(),
    ];
    for input in inputs {
        let path = write(scratch.path(), "out.jar", try_repack(&input).unwrap().0);
        let python = std::env::var_os("CLASSGATE_TEST_PYTHON").expect("CLASSGATE_TEST_PYTHON names a Python");
        let script = "import sys, zipfile; sys.exit(zipfile.ZipFile(sys.argv[1]).testzip())";
        assert!(Command::new(python).args(["-c", script]).arg(path).status().unwrap().success());
    }
}
