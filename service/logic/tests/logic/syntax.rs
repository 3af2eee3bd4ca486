//! Faults in contracts, and what is no contract.

use classgate_logic::{Rule, Source};
use classgate_verifier::Verdict;

use crate::support::{Classes, report, source, task};

fn class() -> Classes {
    Classes::assemble(
        ".class A\n.super java/lang/Object\n.field f I\n.method static m(I[I)I\n.limit stack 1\n.limit locals 2\niload_0\nireturn\n.end method",
    )
}

fn with(annotation: &str) -> String {
    format!("class A {{\n{annotation}\nstatic int m(int x, int[] a);\n}}")
}

#[test]
#[ignore = "needs z3"]
fn an_error_gives_its_line_and_column() {
    let classes = class();
    for (annotation, expected) in [
        ("//@ requires x > ;", "2:18: expected an expression, but found `;`"),
        ("//@ requires x > 0", "2:19: expected `;`, but found the end of the annotation"),
        ("//@ensuers x > 0;", "2:4: expected a clause such as"),
        ("/*@ requires true;\n  @ ensures y > 0; @*/", "3:13: there is no variable or field `y` here"),
        ("//@ requires x;", "2:14: expected a boolean here, but this has the type int"),
        ("//@ requires a == 0;", "2:16: `==` cannot take int[] and int"),
        ("//@ requires a[1L] == 0;", "2:16: expected an int here"),
        (r"//@ requires \result > 0;", r"2:14: `\result` belongs in the `ensures`"),
        ("//@ requires f > 0;", "2:14: this needs an object, and the method is static"),
        ("//@ requires x < 2147483648;", "2:18: this number is too large for an int"),
        ("//@ requires m(x, a) > 0;", "2:14: a contract can only call a `pure` method"),
        ("//@ signals (String s) true;", "2:14: String is no exception"),
        ("//@ signals (Nothing s) true;", "2:14: there is no type `Nothing`"),
        ("//@ assignable x;", "2:16: `x` is a parameter"),
        ("//@ ghost int g;", "2:5: JML's `ghost` is not supported"),
        ("//@ loop_invariant true;", "2:5: `loop_invariant` belongs in a method's body"),
        ("//@ at 0 loop_invariant true;", "2:10: no loop starts at offset 0"),
        ("//@ at 1 assert s(1) == 0;", "2:17: there is no value in s(1) here"),
        ("//@ requires true;\nint field;", "2:5: no method follows this contract"),
        ("//@ pure\nint m(int y, int[] b);\n//@ pure", "5:12: A.m(I[I)I already has a contract, at A.jml:3:5"),
        ("void other() {\n//@ decreases 1;\nint x; }", "3:5: this must stand just before `while`"),
        ("Runnable r = () -> {\n//@ assert false;\n};", "3:5: a contract in an initializer, a lambda"),
        (&format!("//@ requires {}true;", "(".repeat(100_000)), "nested past the limit"),
        (&format!("//@ requires 0 == 1{};", "+1".repeat(100_000)), "nested past the limit"),
    ] {
        let error = classes.run(&task(&[source("A.jml", &with(annotation))])).unwrap_err().to_string();
        assert!(error.starts_with("A.jml:") && error.contains(expected), "{expected}: {error}");
    }
}

#[test]
#[ignore = "needs z3"]
fn operators_and_literals_mean_what_they_do_in_java_and_jml() {
    let claims = [
        "1 + 2 * 3 == 7 && 1 << 2 + 1 == 8 && (5 & 3 | 8 ^ 1) == 9 && -7 / 2 == -3 && -7 % 2 == -1 && ~5 == -6",
        "0xFFFFFFFF == -1 && 017 == 15 && 0b101 == 5 && 1_000L == 1000 && -9223372036854775808L == Long.MIN_VALUE",
        r"'\n' == 10 && '\101' == 'A' && '\u0041' == 65 && (byte) 200 == -56 && (char) -1 == 65535 && (x) - x == 0",
        "(false ==> false ==> false) && (true <== false) && (false ==> true <==> true) && (true <=!=> false)",
        r"1 < 2 <= 2 && !(3 > 2 > 2) && (\exists boolean b; b) && (\forall byte b; ; b < 128)",
        r"\forall int k; 0 <= k && k < 3; k * k < 5",
    ];
    let classes = class();
    for claim in claims {
        let proof = classes.prove(&[source("A.jml", &with(&format!("//@ ensures {claim};\n//@ ensures true;")))]);
        assert_eq!(proof.verdict, Verdict::Verified, "{}", report(&proof));
        let proof = classes.prove(&[source("A.jml", &with(&format!("//@ ensures !({claim});")))]);
        assert_eq!(proof.verdict, Verdict::Rejected, "{}", report(&proof));
    }
}

#[test]
#[ignore = "needs z3"]
fn only_jml_comments_are_contracts() {
    let decoys = r#"//@Override
        //@formatter:off
        /** @param x //@ ensures false; */
        String s = "//@ ensures false;", t = """
            /*@ ensures false; @*/""";
        // @ ensures false;
        //@ ensures \result == x; // and nothing else
        @Deprecated(since = "1")"#;
    let proof = class().prove(&[source("A.jml", &with(decoys))]);
    assert_eq!((proof.verdict, proof.methods.len()), (Verdict::Verified, 1));
    assert_eq!(
        proof.findings.iter().map(|it| (it.rule, it.place.as_ref().unwrap().line)).collect::<Vec<_>>(),
        [(Rule::Ignored, 7)]
    );
}

#[test]
#[ignore = "needs z3"]
fn a_file_is_read_as_any_editor_saves_it() {
    let text = with("// größer\n//@ ensures \\result > x;").replace('\n', "\r\n");
    let utf16: Vec<_> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1: Vec<_> = text.chars().map(|character| character as u8).collect();
    for bytes in [format!("\u{feff}{text}").into_bytes(), utf16, latin1] {
        let proof = class().prove(&[Source::decode("A.jml", &bytes, true)]);
        assert_eq!(proof.methods[0].findings[0].place.as_ref().unwrap().to_string(), "A.jml:3:5");
    }
}

#[test]
#[ignore = "needs z3"]
fn no_piece_of_a_source_makes_the_reader_fail_badly() {
    let (classes, text) = (class(), include_str!("../cases/Loops.java"));
    for cut in (0..text.len()).step_by(23) {
        for damaged in [text[..cut].to_owned(), format!("{}{}", &text[..cut], &text[text.len().min(cut + 9)..])] {
            assert!(
                classes
                    .run(&task(&[source("Loops.java", &damaged)]))
                    .map_or(true, |it| it.verdict == Verdict::Undecided)
            );
        }
    }
}
