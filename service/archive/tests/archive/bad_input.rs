//! Wrong files are named for what they are, and damaged ones never cause a panic.

use classgate_archive::{ClassPath, Damage, Input, Lookalike, OpenErrorKind, OpenOptions, ReadError};

use crate::support::*;
use crate::zip_writer::{Entry, Zip};

fn failure(bytes: &[u8]) -> OpenErrorKind {
    Input::from_bytes("app.jar", bytes.into(), &OpenOptions::default()).unwrap_err().kind
}

#[test]
fn says_what_a_wrong_file_is() {
    let (jar, class) = (jar("", [class_entry("", "A", "a")]), class("A", "a"));
    let as_latin1: String = class.iter().map(|&byte| char::from(byte)).collect();
    let as_utf8 = String::from_utf8_lossy(&class);
    let tar_of_jars = [&[b'n'; 257][..], b"ustar\0", &[0; 249], &jar, &[0; 1024]].concat();
    let cases: [(&[u8], _); 17] = [
        (b"", Lookalike::Empty),
        (b" \n", Lookalike::Empty),
        (&jar[..jar.len() - 5], Lookalike::TruncatedArchive),
        (&[b"#!/bin/sh\n", &jar[..60]].concat(), Lookalike::TruncatedArchive),
        (b"\n<!DOCTYPE HTML>\n<title>404</title>", Lookalike::Html),
        (b"{\"errors\": []}", Lookalike::StructuredText),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\n", Lookalike::GitLfsPointer),
        (b"dex\n035\0", Lookalike::Dex),
        (&zip([Entry::stored("classes.dex", b"dex\n")]), Lookalike::Apk),
        (b"/* licence */\npackage a;\nclass B {}", Lookalike::JavaSource),
        (&[b"\x1f\x8b\x08\0", &jar[..]].concat(), Lookalike::Gzip),
        (&tar_of_jars, Lookalike::OtherArchive),
        (b"UEsDBBQACAgIAA", Lookalike::Base64),
        (as_latin1.as_bytes(), Lookalike::TextMode),
        (as_utf8.as_bytes(), Lookalike::TextMode),
        (b"\x7fELF\x02", Lookalike::Native),
        (b"hello", Lookalike::Unknown),
    ];
    for (bytes, expected) in cases {
        let kind = failure(bytes);
        assert!(
            matches!(kind, OpenErrorKind::Unsupported(lookalike) if lookalike == expected),
            "{expected:?}: {kind:?}"
        );
    }
}

#[test]
fn a_damaged_directory_is_an_error() {
    let mut bytes = zip([class_entry("", "A", "a"), class_entry("", "B", "b")]);
    let last_header = bytes.windows(4).rposition(|window| window == b"PK\x01\x02").unwrap();
    bytes[last_header] = 0;
    assert!(matches!(failure(&bytes), OpenErrorKind::Read(ReadError::Damaged(Damage::Directory))));
}

#[test]
fn an_empty_archive_has_no_classes() {
    assert_eq!(open(zip([])).class_count(), 0);
}

#[test]
fn survives_any_one_damaged_byte() {
    let versioned = [class_entry("", "A", "a"), class_entry("META-INF/versions/9/", "A", "v")];
    let entries = [
        Entry::stored("WEB-INF/lib/s.jar", &jar("Multi-Release: true\r\n", versioned)),
        library("d.jar", "D", "d"),
        class_entry("x/", "a/B", "b"),
    ];
    for is_zip64 in [false, true] {
        let sound = Zip { is_zip64, ..Zip::of(entries.clone()) }.bytes();
        let mut classes_read = 0;
        for (position, value) in (0..sound.len()).flat_map(|position| [0, b'/', 0xFF].map(|value| (position, value))) {
            let mut bytes = sound.clone();
            bytes[position] = value;
            let Ok(input) = Input::from_bytes("input", bytes, &OpenOptions::default()) else { continue };
            ClassPath::new(std::slice::from_ref(&input));
            classes_read += (0..paths(&input).len()).filter(|&index| read(&input, index).is_ok()).count();
        }
        assert!(classes_read > sound.len());
    }
}
