//! Code that no Java compiler makes, with contracts files.

use classgate_logic::{Rule, SolverLimits, Task};
use classgate_verifier::Verdict;

use crate::support::{Classes, failures, report, source, task};

pub const COUNTDOWN: &str = include_str!("../../../../examples/contracts/Countdown.j");
pub const COUNTDOWN_CONTRACT: &str = include_str!("../../../../examples/contracts/Countdown.jml");

/// The rule that stops the proof of a static method `m`, if any.
fn outcome(descriptor: &str, code: &str, contract: &str) -> Option<&'static str> {
    let classes = Classes::assemble(&format!(
        ".class A\n.super java/lang/Object\n.field static flag Z\n.field static small B
         .method static m{descriptor}\n.limit stack 6\n.limit locals 4\n{}\n.end method
         .method static take(Z)V\n.limit locals 1\nreturn\n.end method",
        code.replace(", ", "\n")
    ));
    let contracts = format!("class A {{ {contract}\n/*@ ensures true; @*/ static void take(boolean b); }}");
    let proof = classes.prove(&[source("A.jml", &contracts)]);
    assert_eq!(proof.methods.len(), 2, "{}", report(&proof));
    failures(&proof).first().map(|failure| failure.1)
}

#[test]
#[ignore = "needs z3"]
fn a_contract_may_speak_of_offsets_and_the_stack() {
    let classes = Classes::assemble(COUNTDOWN);
    let edited = |old, new| classes.prove(&[source("Countdown.jml", &COUNTDOWN_CONTRACT.replace(old, new))]);
    assert_eq!(edited("", "").verdict, Verdict::Verified);
    assert_eq!(failures(&edited("s(0) == 2 *", "s(0) == 3 *")), [("twice", "proof.invariant-kept")]);
    assert_eq!(failures(&edited("assert s(0) == 2", "assert s(0) == 1")), [("twice", "proof.assertion")]);
    assert_eq!(edited("class Countdown", "class Other").findings[0].rule, Rule::Unplaced);
}

#[test]
#[ignore = "needs z3"]
fn a_jvm_narrows_what_it_stores_and_returns() {
    let cases = [
        ("()Z", "iconst_2, ireturn", r"/*@ ensures !\result; @*/ static boolean m();"),
        ("()B", "sipush 384, ireturn", r"/*@ ensures \result == -128; @*/ static byte m();"),
        ("()C", "iconst_m1, ireturn", r"/*@ ensures \result == 65535; @*/ static char m();"),
        (
            "()V",
            "iconst_2, putstatic A/flag Z, sipush 257, putstatic A/small B, return",
            "/*@ ensures !flag && small == 1; @*/ static void m();",
        ),
        (
            "()I",
            "iconst_1, newarray boolean, dup, iconst_0, iconst_3, bastore, iconst_0, baload, ireturn",
            r"/*@ ensures \result == 1; @*/ static int m();",
        ),
        (
            "()I",
            "iconst_1, newarray byte, dup, iconst_0, iconst_3, bastore, iconst_0, baload, ireturn",
            r"/*@ ensures \result == 3; @*/ static int m();",
        ),
    ];
    for (descriptor, code, contract) in cases {
        assert_eq!(outcome(descriptor, code, contract), None, "{code}");
    }
    let passes_two = "iconst_2, invokestatic A/take(Z)V, return";
    assert_eq!(outcome("()V", passes_two, "/*@ ensures true; @*/ static void m();"), Some("proof.not-modelled"));
}

#[test]
#[ignore = "needs z3"]
fn the_stack_is_shuffled_by_slots() {
    let code = "iload_0, lload_1, dup2_x1, pop2, i2l, lsub, iconst_1, iconst_2, swap, isub, dup_x2, pop, dup2_x1, pop2, lshl, lreturn";
    assert_eq!(outcome("(IJ)J", code, r"/*@ ensures \result == 2 * (b - a); @*/ static long m(int a, long b);"), None);
}

#[test]
#[ignore = "needs z3"]
fn what_is_not_modelled_or_not_verified_is_never_proved() {
    let contract = "/*@ ensures true; @*/ static void m(int n);";
    let irreducible = "iload_0, ifeq B, A:, iinc 0 1, B:, iload_0, ifne A, return";
    assert_eq!(outcome("(I)V", irreducible, contract), Some("proof.not-modelled"));
    assert_eq!(outcome("(I)V", "jsr S, return, S:, astore_1, ret 1", contract), Some("proof.not-modelled"));
    assert_eq!(outcome("(I)V", "getstatic Absent/x I, pop, return", contract), Some("proof.not-modelled"));
    assert_eq!(outcome("(I)V", "invokestatic Absent/m()V, return", contract), Some("proof.not-modelled"));
    assert_eq!(outcome("(I)V", "aload_0, pop, return", contract), Some("proof.class-rejected"));
}

#[test]
#[ignore = "needs z3"]
fn the_verifier_does_not_vouch_for_an_interface() {
    let code = "aload_0, checkcast java/lang/Runnable, pop, return";
    assert_eq!(
        outcome("(Ljava/lang/Runnable;)V", code, "/*@ ensures true; @*/ static void m(Runnable r);"),
        Some("proof.cast")
    );
}

#[test]
#[ignore = "needs z3"]
fn a_solver_that_runs_out_leaves_the_result_open_and_provisional() {
    let (classes, sources) = (Classes::assemble(COUNTDOWN), [source("Countdown.jml", COUNTDOWN_CONTRACT)]);
    let no_time = SolverLimits { method_time: std::time::Duration::ZERO, ..SolverLimits::default() };
    for (limits, reason) in
        [(no_time, "(timeout)"), (SolverLimits { memory_mib: 1, ..SolverLimits::default() }, "(solver-memory)")]
    {
        let proof = classes.run(&Task { limits, ..task(&sources) }).unwrap();
        assert_eq!((failures(&proof), proof.is_provisional), (vec![("twice", "proof.solver")], true));
        assert!(report(&proof).contains(reason), "{}", report(&proof));
    }
}

#[test]
#[ignore = "needs z3"]
fn a_static_constructor_is_not_proved() {
    let classes = Classes::assemble(".class A\n.method static <init>()V\nreturn\n.end method");
    let proof = classes.run(&task(&[source("A.jml", "class A { /*@ ensures true; @*/ A(); }")]));
    assert!(proof.map_or(true, |proof| proof.verdict != Verdict::Verified));
}
