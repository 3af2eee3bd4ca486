//! Classes back to text.

use classgate_assembler::{assemble, disassemble};
use classgate_classfile::ClassFile;

use crate::{MODERN, OPCODES, SOOT, class_of, instructions, listing, method, random};

fn sample_classes() -> Vec<Vec<u8>> {
    [MODERN, OPCODES, SOOT]
        .iter()
        .flat_map(|text| assemble(text.as_bytes()).unwrap())
        .map(|class| class.bytes)
        .collect()
}

/// What a listing says, in any order, apart from the pool: an attribute's name may have to be added to that.
fn statements(listing: &str) -> Vec<&str> {
    let mut lines: Vec<_> = listing.lines().filter(|line| !line.starts_with(".const")).collect();
    lines.sort_unstable();
    lines
}

#[test]
fn a_listing_assembles_to_the_same_bytes() {
    for bytes in sample_classes().iter().take(4) {
        assert!(&class_of(&listing(bytes)) == bytes, "{}", listing(bytes));
    }
}

#[test]
fn a_listing_of_a_damaged_class_assembles_and_says_the_same() {
    let (classes, mut below, mut listed) = (sample_classes(), random(2), 0);
    for _ in 0..1000 {
        let mut bytes = classes[below(classes.len())].clone();
        let place = 8 + below(bytes.len() - 8);
        bytes[place] = [0, 1, b' ', b'(', b'/', b'.', 0xFF, bytes[place].wrapping_add(1)][below(8)];
        let Ok(first) = ClassFile::parse_in(&bytes, &mut Vec::new()).map(|class| disassemble(&class)) else { continue };
        let second = listing(&class_of(&first));
        // The encoder may find a shorter form for a frame.
        let is_stable = |line: &&str| !line.contains(".stack");
        assert!(
            statements(&first).into_iter().filter(is_stable).eq(statements(&second).into_iter().filter(is_stable)),
            "{first}\n{second}"
        );
        listed += 1;
    }
    assert!(listed > 500);
}

#[test]
fn one_instruction_is_one_short_and_harmless_line() {
    let long = format!("ldc \"{}\"", "é".repeat(100));
    let shortened = format!("ldc \"{}\"...", "é".repeat(30));
    let cases = [
        ("goto +12", "goto 12"),
        ("goto -3", "goto -3"),
        ("iinc 300 -1", "wide iinc 300 -1"),
        ("invokestatic #999", "invokestatic #999"),
        ("new { Class #0 }", "new #5"),
        (r#"new "a\n\u001b[2J\u202e\xff""#, r#"new "a\n\u001b[2J\u202e\xff""#),
        (
            "tableswitch 0\n1 2 3 4 5 6 7 default 8",
            "tableswitch { 0: 1, 1: 2, 2: 3, 3: 4, 4: 5, 5: 6, ..., default: 8 }",
        ),
        (&long, &shortened),
    ];
    for (typed, expected) in cases {
        assert_eq!(instructions(&class_of(&method(typed))), [expected]);
    }
}
