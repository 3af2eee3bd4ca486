//! Loose classes, Jasmin text and folders.

use std::path::Path;

use classgate_archive::{EntryReader, Input, NoteKind, OpenErrorKind, OpenOptions, ReadError, View};
use sha2::{Digest, Sha256};
use tempfile::tempdir;

use crate::support::*;

const TWO_CLASSES: &str = "; two\n.class A\n.super B\n.field a I\n.class B\n.super java/lang/Object\n.field b I\n";

fn open_path(path: &Path) -> Input {
    Input::open(path, &OpenOptions::default()).unwrap()
}

#[test]
fn a_loose_class_stands_for_the_name_inside_it() {
    let folder = tempdir().unwrap();
    let files = [
        write(folder.path(), "Other.class", class("a/B", "first")),
        write(folder.path(), "blob", class("a/B", "second")),
    ];
    let inputs = files.each_ref().map(|path| open_path(path));
    assert_eq!((inputs[0].label(), paths(&inputs[0])), (files[0].to_str().unwrap(), vec![String::new()]));
    assert_eq!(inputs[0].expected_name(0), None);
    assert_eq!([seen(&inputs, "second", "a/B"), seen(&inputs, "second", "Other")], ["first", "none"]);
    assert_eq!(inputs[0].digest().unwrap()[..], Sha256::digest(class("a/B", "first"))[..]);
}

#[test]
fn a_file_named_class_is_judged_however_broken() {
    let folder = tempdir().unwrap();
    for content in [&b""[..], b"<html>", b"PK\x03\x04", TWO_CLASSES.as_bytes(), &class("A", "a")[..20]] {
        let path = write(folder.path(), "A.class", content);
        let input = open_path(&path);
        assert_eq!((input.class_count(), &read(&input, 0).unwrap()[..]), (1, content));
    }
    let upload = Input::open_upload(&write(folder.path(), "A.class", b""), "upload", &OpenOptions::default());
    assert!(upload.unwrap_err().to_string().starts_with("upload: the file is empty"));
}

#[test]
fn jasmin_text_is_known_by_its_name_or_its_content() {
    assert_eq!(seen(&[open(TWO_CLASSES.into())], "a", "B"), "b");
    let error = Input::from_bytes("bad.j", b"\n  nonsense\n".into(), &OpenOptions::default()).unwrap_err();
    assert!(matches!(&error.kind, OpenErrorKind::Assembly(fault) if (fault.line, fault.column) == (2, 3)), "{error}");
    assert!(error.to_string().starts_with("bad.j: line 2, column 3: "));
}

#[test]
fn a_folder_is_judged_whole_and_in_order() {
    let folder = tempdir().unwrap();
    write(folder.path(), "b/Z.class", class("b/Z", "z"));
    write(folder.path(), "a/Y.class", class("a/Y", "y"));
    write(folder.path(), "lib/l.jar", jar("", [class_entry("", "L", "l")]));
    write(folder.path(), "two.j", TWO_CLASSES);
    write(folder.path(), "bad.j", ".class A\nnonsense\n");
    write(folder.path(), "cappuccino.j", "@import <Foundation/CPObject.j>");
    write(folder.path(), "readme.txt", "words");
    let inputs = [open_path(folder.path())];
    assert_eq!(paths(&inputs[0]), ["a/Y.class", "b/Z.class", "two.j", "two.j", "lib/l.jar!/L.class"]);
    assert!(matches!(&notes(&inputs[0])[..], [("bad.j", NoteKind::Unreadable(reason))] if reason.contains("line")));
    assert_eq!(["b/Z", "L", "B"].map(|name| seen(&inputs, "y", name)), ["z", "l", "b"]);

    let before = inputs[0].digest().unwrap();
    write(folder.path(), "a/Y.class", class("a/Y", "x"));
    assert_ne!(open_path(folder.path()).digest().unwrap(), before);
}

#[test]
fn classes_see_each_other_when_the_folder_is_not_their_root() {
    let folder = tempdir().unwrap();
    write(folder.path(), "classes/a/Main.class", class("a/Main", "main"));
    write(folder.path(), "classes/a/Util.class", class("a/Util", "util"));
    write(folder.path(), "test-classes/a/Test.class", class("a/Test", "test"));
    write(folder.path(), "test-classes/a/Util.class", class("a/Util", "fake"));
    let above = [open_path(folder.path()), open(class("User", "user"))];
    assert_eq!([seen(&above, "main", "a/Util"), seen(&above, "test", "a/Util")], ["util", "fake"]);
    assert_eq!([seen(&above, "test", "a/Main"), seen(&above, "user", "a/Main")], ["main", "none"]);
    assert_eq!(seen(&[open_path(&folder.path().join("classes/a"))], "main", "a/Util"), "util");
}

#[test]
fn a_class_path_folder_resolves_by_path_alone() {
    let folder = tempdir().unwrap();
    write(folder.path(), "a/B.class", class("x/Other", "misnamed"));
    write(folder.path(), "l.jar", jar("", [class_entry("", "L", "l")]));
    let inputs = Input::open_class_path(&[folder.path()], &OpenOptions::default(), 1).unwrap();
    assert_eq!(["a/B", "x/Other", "L"].map(|name| found(&inputs, View::at(25), name)), ["misnamed", "none", "none"]);
}

#[cfg(unix)]
#[test]
fn links_are_followed_but_not_round_a_loop() {
    use std::os::unix::fs::symlink;
    let (folder, elsewhere) = (tempdir().unwrap(), tempdir().unwrap());
    write(folder.path(), "a/A.class", class("a/A", "a"));
    write(elsewhere.path(), "B.class", class("b/B", "b"));
    symlink(folder.path(), folder.path().join("a/loop")).unwrap();
    symlink(elsewhere.path(), folder.path().join("b")).unwrap();
    symlink("nowhere", folder.path().join("gone.class")).unwrap();
    let input = open_path(folder.path());
    assert_eq!(paths(&input), ["a/A.class", "b/B.class", "gone.class"]);
    assert!(matches!(read(&input, 2), Err(ReadError::Io(_))));
}

#[cfg(target_os = "linux")]
#[test]
fn a_pipe_is_read_once() {
    use std::io::Write;
    use std::os::fd::AsRawFd;
    let (reader, mut writer) = std::io::pipe().unwrap();
    writer.write_all(&zip([class_entry("", "A", "piped")])).unwrap();
    drop(writer);
    assert_eq!(mark_of(&open_path(Path::new(&format!("/dev/fd/{}", reader.as_raw_fd()))), 0), "piped");
}

#[test]
fn many_inputs_keep_their_order_and_few_descriptors() {
    let folder = tempdir().unwrap();
    let content = |number: usize| class("A", &format!("m{number}"));
    let file =
        |number| write(folder.path(), &format!("{number}.jar"), jar("", [class_entry("", "A", &format!("m{number}"))]));
    let mut files: Vec<_> = (0..1200).map(file).collect();
    let inputs = Input::open_all(&files, &OpenOptions::default(), 4).unwrap();
    if let Ok(descriptors) = std::fs::read_dir("/proc/self/fd") {
        assert!(descriptors.count() < 256);
    }
    let (mut reader, mut bytes) = (EntryReader::default(), Vec::new());
    for (number, input) in inputs.iter().enumerate() {
        input.read(0, &mut reader, &mut bytes).unwrap();
        assert_eq!(bytes, content(number));
    }

    (files[700], files[900]) = ("first-missing".into(), "second-missing".into());
    assert_eq!(Input::open_all(&files, &OpenOptions::default(), 4).unwrap_err().label, "first-missing");
}

#[test]
fn a_file_that_was_replaced_is_not_mistaken_for_the_one_opened() {
    let folder = tempdir().unwrap();
    let input = open_path(&write(folder.path(), "A.class", class("A", "a")));
    write(folder.path(), "A.class", class("A", "longer"));
    assert!(read(&input, 0).unwrap_err().to_string().contains("changed"));
}
