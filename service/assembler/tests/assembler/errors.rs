//! Faults in a text are named, with their place; none of them panics.

use classgate_assembler::assemble;

use crate::{MODERN, OPCODES, SOOT, method, random};

fn error(text: &str) -> String {
    assemble(text.as_bytes()).expect_err(text).to_string()
}

#[test]
fn faults_in_code_have_a_line_and_column() {
    let cases = [
        (
            "  ilaod 1",
            "line 2, column 3: expected an instruction, a directive or a label with its `:`, found `ilaod`; did you mean `iload`?",
        ),
        ("IADD", "did you mean `iadd`?"),
        ("iload_4", "did you mean `iload 4`?"),
        ("iadd;sum", "a comment's `;` needs a space before it"),
        ("// sum", "a comment starts with `;`"),
        ("\tiload", "line 2, column 7: expected a local's index from 0 to 65535, found the end of the line"),
        ("bipush 256", "line 2, column 8: expected a number from -128 to 255, found `256`"),
        ("iadd 1", "line 2, column 6: expected the end of the line, found `1`"),
        ("Loop: goto Lop", "line 2, column 12: this method has no label `Lop`; did you mean `Loop`?"),
        ("A:\nA:", "line 3, column 1: the label `A` is already on line 2"),
        ("goto +32768", "cannot jump 32768 bytes; use goto_w"),
        ("ldc \"é", "line 2, column 5: expected a closing \""),
        ("ldc \"é\" x", "line 2, column 9: expected the end of the line"),
        ("ldc “a”", "column 5: expected a straight quote"),
        ("ldc 1,5", "expected a number such as"),
        ("ldc 9223372036854775808", "expected a number such as"),
        ("ldc \"\\q\"", "after a backslash"),
        ("newarray itn", "did you mean `int`?"),
        ("getfield a/B/f", "column 15: expected a descriptor"),
        ("tableswitch 0 5\nA\ndefault : A", "with 1 targets from key 0, the highest key would be 0"),
        ("lookupswitch\n1 : A", "line 4, column 1: expected `default : LABEL` to end the switch"),
        (".limit stak 1", "did you mean `stack`?"),
        (".cacth all", "did you mean `.catch`?"),
        (".catch all from A until B", "column 19: expected `to`, found `until`"),
        (".stack locals Intger", "did you mean `Integer`?"),
        (".stack same\n.stack same\nreturn", "line 3, column 8: the frame at offset 0 must come after"),
        (".stack chop 1\nreturn", "has only 0 locals"),
        (".method n()V", "line 2, column 1: expected `.end method`"),
    ];
    for (body, expected) in cases {
        let found = error(&method(body));
        assert!(found.contains(expected), "{body}: {found}");
    }
}

#[test]
fn faults_in_declarations_have_a_line_and_column() {
    let cases = [
        ("", "line 1, column 1: expected `.class`, `.interface` or `.method`"),
        ("\n.method m()V\nreturn", "line 2, column 1: expected `.end method`"),
        (
            ".class A\n.class pubic B",
            "line 2, column 8: expected an access flag, found `pubic`; did you mean `public`?",
        ),
        (".method statc m()V", "did you mean `static`?"),
        (".field privat x I", "did you mean `private`?"),
        (".clas A", "did you mean `.class`?"),
        ("iconst_0", "belongs between `.method` and `.end method`"),
        (".bytecode 1.x", "expected a version such as 52.0"),
        (".class A\n.super B\n.super C", "line 3, column 1: this class already has its `.super`"),
        (".class A\n.end class\n.implements B", "line 3, column 1: expected `.class`"),
        (".class A\n.const #2 = 1", "expected #1, the index that this constant gets"),
        (".class A\n.patch 9999 0", "line 2, column 1: this lies outside"),
        (".class A\x1b[31m", "column 9: expected text, found the control character U+001B"),
    ];
    for (text, expected) in cases {
        let found = error(text);
        assert!(found.contains(expected), "{text}: {found}");
    }
}

#[test]
fn hostile_text_meets_a_named_limit() {
    let long_descriptor = format!(".const Utf8 (L{};)V\n", "x".repeat(60_000));
    let big_frames = format!(".stack locals{}\n{}", " Top".repeat(60_000), "nop\n.stack same\n".repeat(2_000));
    let cases = [
        (method(&format!("ldc {}", "{ ".repeat(10_000))), "limit of 32 levels"),
        (method(&format!("ldc {}", "Dynamic a I a/B/m()V ".repeat(10_000))), "limit of 32 levels"),
        (method(&format!("ldc {}1", "Raw { ".repeat(10_000))), "limit of 32 levels"),
        (method(".bytes repeat 16777216 \"12345\""), "limit of 64 MiB"),
        (method(&big_frames), "limit of 64 MiB"),
        (method(&format!("ldc \"{}\"", "x".repeat(65_536))), "cannot hold this many bytes in one string"),
        (".const 1L\n".repeat(32_768), "cannot hold this many constants"),
        (" ".repeat((16 << 20) + 1), "limit of 16 MiB"),
        (long_descriptor + &".method m #1\nnop\n.end method\n".repeat(2_000), "limit of 64 MiB"),
    ];
    for (text, expected) in cases {
        let found = assemble(text.as_bytes()).map(drop).expect_err(expected).to_string();
        assert!(found.contains(expected), "{found}");
    }
}

#[test]
fn scrambled_text_is_assembled_or_refused_at_one_of_its_lines() {
    const ODD: [&str; 16] = [
        "{",
        "}",
        "#",
        "#0",
        "\"\"",
        "''",
        ":",
        "=",
        "\n",
        "-1",
        "é\\",
        "(",
        "/",
        ".end",
        "0x7FFFFFFFFFFFFFFF",
        ".stack",
    ];
    let mut below = random(1);
    let mut assembled = 0;
    for round in 0..1500 {
        let mut words: Vec<_> =
            [MODERN, SOOT, &OPCODES[OPCODES.find("    tableswitch").unwrap()..]][round % 3].split(' ').collect();
        if round % 3 == 2 {
            words.insert(0, ".method m()V\nStart:\n");
        }
        for _ in 0..=below(2) {
            let place = below(words.len());
            words[place] = if below(2) == 0 { ODD[below(ODD.len())] } else { words[below(words.len())] };
        }
        let text = words.join(" ");
        match assemble(text.as_bytes()) {
            Ok(_) => assembled += 1,
            Err(error) => assert!((1..=text.lines().count()).contains(&(error.line as usize)), "{error}"),
        }
    }
    assert!(assembled > 0);
}
