//! An outline is checked as untrusted text.

use classgate_logic::{Error, Task};
use classgate_verifier::Verdict;

use crate::bytecode::{COUNTDOWN, COUNTDOWN_CONTRACT};
use crate::support::{Classes, failures, source, task};

fn check(classes: &Classes, contract: &str, outline: &str) -> Result<classgate_logic::Proof, Error> {
    classes.run(&Task { outline: Some(&source("outline.txt", outline)), ..task(&[source("A.jml", contract)]) })
}

fn countdown() -> (Classes, String) {
    let classes = Classes::assemble(COUNTDOWN);
    let outline = classes.prove(&[source("A.jml", COUNTDOWN_CONTRACT)]).outline();
    (classes, outline)
}

#[test]
#[ignore = "needs z3"]
fn an_outline_carries_the_invariant() {
    let (classes, outline) = countdown();
    let bare: String = COUNTDOWN_CONTRACT.split_inclusive('\n').filter(|line| !line.contains("@ at ")).collect();
    assert_eq!(classes.prove(&[source("A.jml", &bare)]).verdict, Verdict::Rejected);
    // The extra local that keeps the measure goes with its clause.
    let measured = bare.replace("    static", "//@ at 1 decreases n;\nstatic");
    assert_eq!(check(&classes, &measured, &outline).unwrap().verdict, Verdict::Verified);
    assert_eq!(check(&classes, &measured, &outline.replace('\n', "\r\n")).unwrap().verdict, Verdict::Verified);
    assert_eq!(failures(&check(&classes, &measured, "").unwrap()), [("twice", "proof.unplaced")]);
}

#[test]
#[ignore = "needs z3"]
fn no_assertion_can_be_made_false_or_stronger() {
    let (classes, outline) = countdown();
    let lines: Vec<_> = outline.lines().collect();
    let mut tried = 0;
    for (number, line) in lines.iter().enumerate().filter(|(_, line)| line.starts_with('{')) {
        for forged in ["{ false }".to_owned(), line.replace("given ", "given (< n.0 7); given ")] {
            let text = [&lines[..number], &[&forged], &lines[number + 1..]].concat().join("\n");
            assert_eq!(
                failures(&check(&classes, COUNTDOWN_CONTRACT, &text).unwrap()),
                [("twice", "proof.outline")],
                "{text}"
            );
            tried += 1;
        }
    }
    assert_eq!(tried, 16);
}

#[test]
#[ignore = "needs z3"]
fn an_outline_cannot_choose_what_is_not_its_to_choose() {
    let method = |code: &str| {
        Classes::assemble(&format!(
            ".class A\n.super java/lang/Object\n.method static m(I)I\n.limit stack 1\n.limit locals 1\n{code}\nireturn\n.end method"
        ))
    };
    let contract = r"class A { /*@ ensures \result == n; @*/ static int m(int n); }";
    let start = "method A.m(I)I\nvar n.0 int\nvar store store\nvar number@2 int\n";

    let rebinds_the_argument =
        format!("{start}{{ $ = store }}\n0: iconst_0\n{{ n.0 := s(0); s(0) = n.0; $ = store }}\n1: ireturn");
    assert!(matches!(check(&method("iconst_0"), contract, &rebinds_the_argument), Err(Error::Contract(_))));

    let foretells_a_result = format!(
        "{start}{{ local(0) = n.0; $ = store }}\n0: iload_0\n{{ s(0) = n.0; local(0) = n.0; $ = store }}\n1: i2f
         {{ number@2 := local(0); given (= number@2 n.0); s(0) = 0:float; $ = store }}\n2: f2i
         {{ s(0) = n.0; $ = store }}\n3: ireturn"
    );
    let proof = check(&method("iload_0\ni2f\nf2i"), contract, &foretells_a_result).unwrap();
    assert!(proof.methods[0].findings[0].message.contains("only its instruction makes"), "{proof:#?}");
}

#[test]
#[ignore = "needs z3"]
fn a_damaged_outline_is_an_error_or_no_proof_of_a_false_contract() {
    let (classes, outline) = countdown();
    let error = check(&classes, COUNTDOWN_CONTRACT, &outline.replace("iadd", "isub")).unwrap_err();
    assert!(error.to_string().contains("this outline is of other code: the method has `6: iadd` here"), "{error}");
    let false_contract = COUNTDOWN_CONTRACT.replace(r"\result == 2 * n", r"\result == 3 * n");
    let words: Vec<_> = outline.split(' ').collect();
    for at in (0..words.len()).step_by(7) {
        let damaged = [&words[..at], &[words[at * 31 % words.len()]], &words[at + 1..]].concat().join(" ");
        assert!(
            check(&classes, &false_contract, &damaged).map_or(true, |proof| proof.verdict != Verdict::Verified),
            "{damaged}"
        );
    }
}

#[test]
#[ignore = "needs z3"]
fn an_outline_cannot_give_a_call_another_sort() {
    let method = |name| format!(".method static {name}(I)I\niload_0\nireturn\n.end method\n");
    let classes = Classes::assemble(&format!(".class A\n{}", method("m")));
    let contract = r"class A { /*@ static model int f(int n) { return n + 1; } @*/
        /*@ ensures \result == f(n); @*/ static int m(int n); }";
    let forged = r#"given (= (call:long "A.f(I)I" store n.0) 0:long)"#;
    let outline = format!(
        "method A.m(I)I\nvar n.0 int\nvar store store\n{{ local(0) = n.0; $ = store }}\n0: iload_0
         {{ {forged}; s(0) = n.0; $ = store }}\n1: ireturn"
    );
    assert_eq!(check(&classes, contract, &outline).unwrap().verdict, Verdict::Rejected);
}
