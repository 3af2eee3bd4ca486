//! What becomes of the code and its tables.

use classgate_classfile::Handler;
use classgate_verifier::{Engine, Explanation, Limits, Options, Verdict};

use super::programs::subroutines;
use super::{DEFAULT, Done, classes_of, newest, rewrite, rewrite_with, rewritten};
use crate::support::{jasmin, judge};

fn method(body: &str) -> String {
    format!(".method static t(I)I\n{}\n.end method\n", body.replace(", ", "\n"))
}

fn handlers(done: &Done) -> Vec<[u16; 3]> {
    done.code(|_, code| code.handlers().map(|Handler { start, end, target, .. }| [start, end, target]).collect())
}

#[test]
fn each_call_becomes_a_copy_of_the_subroutine() {
    let done = rewritten(&method("jsr S, iinc 0 1, jsr S, iload_0, ireturn, S: astore_1, iinc 0 7, ret 1"));
    assert_eq!(done.instructions(), ["iinc 0 7", "iinc 0 1", "iinc 0 7", "iload_0", "ireturn"]);
    assert_eq!(done.summary.map(|summary| (summary.rewritten_classes, summary.inlined_methods)), Some((1, 1)));
}

#[test]
fn null_stands_in_for_a_return_address_that_stays_on_the_stack() {
    let done = rewritten(&method("iload_0, jsr S, ireturn, S: swap, ineg, swap, astore_1, ret 1"));
    assert_eq!(done.instructions(), ["iload_0", "aconst_null", "swap", "ineg", "swap", "astore_1", "ireturn"]);
}

#[test]
fn a_ret_may_leave_several_levels() {
    let body = "jsr A, iinc 0 1, jsr A, iload_0, ireturn, A: astore_1, jsr B, iinc 0 9, B: astore_2, iinc 0 2, ret 1";
    assert_eq!(rewritten(&method(body)).instructions(), ["iinc 0 2", "iinc 0 1", "iinc 0 2", "iload_0", "ireturn"]);
}

#[test]
fn code_from_which_a_subroutine_cannot_return_is_not_copied() {
    let stage = |n| format!("L{n}: jsr S{n}, jsr S{n}, goto L{n}, S{n}: astore_1, iload_0, ifeq L{}, ret 1, ", n + 1);
    let done = rewritten(&method(&((0..40).map(stage).collect::<String>() + "L40: iload_0, ireturn")));
    assert_eq!(done.instructions().len(), 40 * 5 + 2);
}

#[test]
fn a_handler_within_a_subroutine_is_copied_and_one_around_it_is_shared() {
    let done = rewritten(&method(
        "A: jsr S, jsr S, iload_0, ireturn, S: astore_1, B: iinc 0 1, C: ret 1, In: pop, goto C, Out: athrow, \
         .catch all from B to C using In, .catch all from A to Out using Out",
    ));
    let copy =
        |start: u32| ["iinc 0 1".into(), format!("goto {}", start + 10), "pop".into(), format!("goto {}", start + 3)];
    assert_eq!(
        done.instructions(),
        [&copy(0)[..], &copy(10), &["iload_0", "ireturn", "athrow"].map(String::from)].concat()
    );
    assert_eq!(handlers(&done), [[0, 3, 6], [10, 13, 16], [0, 3, 22], [6, 13, 22], [16, 22, 22]]);
}

#[test]
fn dead_code_and_its_handlers_go_and_max_stack_is_exact() {
    for version in [49, 52] {
        let done = rewritten(&format!(
            ".bytecode {version}\n{}",
            method(".limit stack 9, iload_0, ireturn, A: lconst_0, lreturn, H: athrow, .catch all from A to H using H")
        ));
        assert_eq!(done.instructions(), ["iload_0", "ireturn"]);
        assert_eq!(done.code(|_, code| (code.max_stack, code.handlers().len())), (1, 0));
    }
    let with_frames = method("iload_0, ireturn, .stack stack java/lang/Throwable, athrow");
    assert_eq!(rewritten(&format!(".bytecode 61\n{with_frames}")).instructions(), ["iload_0", "ireturn"]);
}

#[test]
fn lines_and_variables_follow_their_code() {
    let done = rewritten(&method(
        ".line 1, A: nop, jsr S, nop, .line 2, jsr S, iload_0, ireturn, .line 9, S: astore_1, iconst_0, istore_2, \
         B: iinc 2 1, C: ret 1, End:, .var 0 is n I from A to End, .var 2 is k I signature \"TT;\" from B to C",
    ));
    let table = |name: &[u8]| {
        done.code(|class, code| {
            let rows = class.find_attribute(code.attributes, name).unwrap().body.table::<5>().unwrap();
            rows.map(|[start, length, .., slot]| [start, length, slot]).collect::<Vec<_>>()
        })
    };
    let lines: Vec<_> = done.code(|class, code| code.line_numbers(&class.pool).collect());
    assert_eq!(lines, [[0, 1], [1, 9], [6, 1], [7, 9], [12, 2]]);
    assert_eq!(table(b"LocalVariableTable"), [[0, 14, 0], [3, 3, 2], [9, 3, 2]]);
    assert_eq!(table(b"LocalVariableTypeTable"), [[3, 3, 2], [9, 3, 2]]);
}

#[test]
fn an_attribute_whose_offsets_are_unknown_stays_only_if_the_code_does() {
    let has_it = |body: &str| {
        let done = rewritten(&method(&format!("{body}, .code_attribute Coverage u2 0")));
        done.code(|class, code| class.find_attribute(code.attributes, b"Coverage").is_some())
    };
    assert!(has_it("iload_0, ifeq A, A: iload_0, ireturn"));
    assert!(!has_it("goto A, nop, A: iload_0, ireturn"));
}

#[test]
fn a_switch_is_aligned_anew() {
    for nops in 0..4 {
        let body = format!(
            "jsr S, iload_0, tableswitch 5, A, B, default : A, A: iload_0, lookupswitch, -1 : A, 9 : B, default : B, \
             B: iload_0, ireturn, S: astore_1, {}ret 1",
            "nop, ".repeat(nops)
        );
        let done = rewritten(&method(&body));
        let switches: Vec<_> = done.code(|_, code| {
            let switches = code.instructions().flatten().filter_map(|instruction| instruction.switch());
            switches.map(|switch| (switch.cases().collect::<Vec<_>>(), switch.default)).collect()
        });
        let (a, b) = if nops < 3 { (24, 52) } else { (28, 56) };
        assert_eq!(switches, [(vec![(5, a), (6, b)], a), (vec![(-1, a), (9, b)], b)]);
    }
}

#[test]
fn branches_that_no_longer_reach_are_widened() {
    let body = "L: iload_0, ifeq Done, jsr S, jsr S, aconst_null, ifnonnull L, goto L, Done: iload_0, ireturn, \
                S: astore_1, .bytes repeat 20000 0, ret 1";
    let mut instructions = rewritten(&method(body)).instructions();
    instructions.retain(|text| text != "nop");
    let widened = ["iload_0", "ifne 9", "goto_w 40023", "aconst_null", "ifnull 40018", "goto_w 0", "goto_w 0"];
    assert_eq!(instructions[..7], widened);
}

#[test]
fn a_method_that_would_pass_64_kib_is_named_and_its_class_kept() {
    let sized =
        |nops| method(&format!("jsr S, jsr S, nop, iload_0, ireturn, S: astore_1, .bytes repeat {nops} 0, ret 1"));
    assert_eq!(rewritten(&sized(32766)).code(|_, code| code.bytes.len()), 65535);
    let done = rewrite(jasmin(&sized(32767)), DEFAULT);
    assert_eq!((done.outcome.verdict, done.rules()), (Verdict::Undecided, vec!["preverify.too-large"]));
    assert_eq!(done.findings()[0].method.as_deref(), Some("t(I)I"));
    assert_eq!(done.classes(), classes_of(&jasmin(&sized(32767))));
}

#[test]
fn an_exponential_nest_ends_at_a_limit() {
    let nest = |innermost: &str| {
        let level = |n| format!("S{n}: astore {n}, jsr S{0}, jsr S{0}, ret {n}, ", n + 1);
        let levels: String = (1..60).map(level).collect();
        jasmin(&method(&format!("jsr S1, iload_0, ireturn, {levels}S60: astore 60, {innermost}ret 60")))
    };
    let within = |limits| rewrite_with(nest(""), DEFAULT, newest(), &Options { limits, ..Options::default() }).rules();
    assert_eq!(rewrite(nest("iload_0, ineg, iconst_1, iadd, istore_0, "), DEFAULT).rules(), ["preverify.too-large"]);
    // These copies take no room at all.
    let done = rewrite(nest(""), DEFAULT);
    assert_eq!(done.rules(), ["limit.memory"]);
    assert_eq!(done.findings()[0].subject.as_deref(), Some("inlining nested subroutines"));
    assert_eq!(within(Limits { method_steps: 1_000_000, ..Limits::default() }), ["limit.steps"]);
}

#[test]
fn subroutines_are_inlined_in_a_version_that_forbids_them() {
    let done = rewritten(&format!(".bytecode 55\n{}", method("jsr S, iload_0, ireturn, S: astore_1, ret 1")));
    assert_eq!(done.instructions(), ["iload_0", "ireturn"]);
}

#[test]
fn what_only_the_merging_of_calls_loses_is_regained() {
    let unset = "iload_0, ifeq Set, jsr S, iconst_0, ireturn, Set: iconst_1, istore_2, jsr S, iload_2, ireturn";
    let widened = "iload_0, ifeq Array, ldc \"\", astore_2, jsr S, iconst_0, ireturn, \
        Array: iconst_1, newarray int, astore_2, jsr S, aload_2, arraylength, ireturn";
    for (callers, touch) in [(unset, "iconst_3, istore_2"), (widened, "aconst_null, astore_2")] {
        let text = method(&format!("{callers}, S: astore_1, iload_0, ifeq Back, {touch}, Back: ret 1"));
        assert_eq!(judge(&[jasmin(&text)], newest(), &Options::default()).verdict, Verdict::Rejected);
        assert_eq!(rewritten(&text).summary.map(|summary| summary.inlined_methods), Some(1));

        let with_missing_superclass = rewrite(jasmin(&format!(".class A\n.super Missing\n{text}")), DEFAULT);
        assert_eq!(with_missing_superclass.outcome.verdict, Verdict::Rejected);
    }
}

#[test]
fn safe_recursion_is_not_inlined() {
    let text = method(
        "jsr Keep, iload_0, ireturn, Keep: astore_1, jsr S, iconst_1, ireturn, \
         S: iload_0, ifeq Own, astore_2, iconst_0, istore_0, jsr S, iconst_2, ireturn, Own: pop, ret 1",
    );
    let model = Options { engine: Engine::Model, ..Options::default() };
    assert_eq!(judge(&[jasmin(&text)], newest(), &model).verdict, Verdict::Verified);
    let done = rewrite(jasmin(&text), DEFAULT);
    assert_eq!(done.rules(), ["subroutine.recursion"]);
    assert_eq!(done.findings()[0].explanation, Some(Explanation::OnlyMerge));
}

#[test]
fn unsafe_code_is_reported_and_never_repaired() {
    for (body, rule) in [
        ("jsr S, iload_0, ireturn, S: astore_1, aload_1, pop, ret 1", "type.local"),
        ("jsr S, iload_0, ireturn, S: astore_1, jsr S, ret 1", "subroutine.recursion"),
        ("jsr S, ret 1, S: astore_1, ret 1", "subroutine.multiple-returns"),
        (".limit stack 0, iload_0, ireturn", "type.stack-overflow"),
        ("aconst_null, ireturn", "type.stack"),
    ] {
        for version in [49, 50, 52] {
            let done = rewrite(jasmin(&format!(".bytecode {version}\n{}", method(body))), DEFAULT);
            assert_eq!((done.outcome.verdict, done.rules()), (Verdict::Rejected, vec![rule]), "{body}");
        }
    }
}

#[test]
fn every_safe_random_program_is_rewritten() {
    let text = subroutines(90);
    let summary = rewritten(&text).summary.unwrap();
    assert!(summary.inlined_methods > 80, "{summary:?}");
}
