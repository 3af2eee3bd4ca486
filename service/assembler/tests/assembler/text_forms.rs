//! Text as editors save it.

use classgate_assembler::{assemble, decode_text, looks_like_jasmin};

use crate::{MODERN, class_of};

#[test]
fn every_way_of_saving_gives_the_same_classes() {
    let text = format!("{MODERN}.field s Ljava/lang/String; = \"é😀\"\n");
    let marked = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let forms: [Vec<u8>; 11] = [
        marked.clone().into(),
        text.replace('\n', "\r").into(),
        text.replace("    ", "\t").into(),
        text.replace("    ", "\u{A0}").into(),
        text.trim_end().into(),
        format!("{text}\x1A").into(),
        [b"; caf\xE9", text.as_bytes()].concat(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
    ];
    let expected = assemble(text.as_bytes()).unwrap();
    for (number, form) in forms.iter().enumerate() {
        assert!(looks_like_jasmin(form), "form {number}");
        assert!(assemble(form).unwrap() == expected, "form {number}");
    }
}

#[test]
fn a_code_page_is_never_guessed() {
    let text = b".class A\n.debug \"caf\xE9\"";
    for error in [assemble(text).unwrap_err(), decode_text(text).unwrap_err()] {
        assert_eq!(error.to_string(), "line 2, column 12: this is not valid UTF-8 or UTF-16; save the file as UTF-8");
    }
}

#[test]
fn other_files_do_not_look_like_jasmin() {
    let others: [&[u8]; 6] =
        [b"", b"; only\n", b"public class A {}", b"PK\x03\x04\n.class A", b".classy {", &class_of(MODERN)];
    assert!(!others.into_iter().any(looks_like_jasmin));
}
