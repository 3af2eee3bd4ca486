use classgate_report::{TextOptions, write_method_types};
use classgate_verifier::{Finding, FrameTypes, MethodType, SubroutineRecord, TypedInstruction, Verdict};

use crate::{HOSTILE, assert_harmless, written, wrong_type};

pub fn frame(stack: &[&str], locals: &[&str]) -> FrameTypes {
    let types = |names: &[&str]| names.iter().map(|&name| name.into()).collect();
    FrameTypes { stack: types(stack), locals: types(locals), subroutines: vec![] }
}

pub fn instruction(offset: u32, text: &str, frame: Option<FrameTypes>) -> TypedInstruction {
    TypedInstruction { offset, text: text.into(), line: None, frame, states: Vec::new() }
}

fn table(name: &str, instructions: Vec<TypedInstruction>, findings: Vec<Finding>) -> String {
    let method = MethodType {
        input: "app.jar".into(),
        entry: "a/B.class".into(),
        class: "a/B".into(),
        method: name.into(),
        is_inferred: true,
        verdict: Verdict::of(&findings),
        findings,
        instructions,
        blocks: Vec::new(),
    };
    written(|out| write_method_types(out, &[method], &TextOptions::default()))
}

#[test]
fn the_table_shows_frames_subroutines_and_dead_code() {
    let inside = |frame, touched| FrameTypes { subroutines: vec![SubroutineRecord { entry: 5, touched }], ..frame };
    let instructions = vec![
        instruction(0, "jsr 5", Some(frame(&[], &["int", "top"]))),
        instruction(4, "nop", None),
        instruction(5, "astore_1", Some(inside(frame(&["returnAddress(5)"], &["int", "top"]), vec![]))),
        instruction(6, "ret 1", Some(inside(frame(&[], &["int", "returnAddress(5)"]), vec![1]))),
    ];
    let expected = "\
a/B.m(I)V: verified, types inferred
  offset  instruction  stack               locals                   subroutines
       0  jsr 5        []                  [int, top]
       4  nop          unreachable
       5  astore_1     [returnAddress(5)]  [int, top]               5 touched []
       6  ret 1        []                  [int, returnAddress(5)]  5 touched [1]

";
    assert_eq!(table("m(I)V", instructions, vec![]), expected);
}

#[test]
fn a_rejected_method_is_followed_by_its_finding_and_calls_no_code_dead() {
    let instructions = vec![TypedInstruction { line: Some(8), ..instruction(15, "return", None) }];
    let text = table("m()V", instructions, vec![wrong_type("m()V", "float")]);
    assert!(text.starts_with("a/B.m()V: rejected"), "{text}");
    assert!(text.contains("      15     8  return       not reached\n\nerror[type.stack]"), "{text}");
}

#[test]
fn a_method_without_code_says_so() {
    assert_eq!(table("m()V", vec![], vec![]), "a/B.m()V: verified, no code\n\n");
}

#[test]
fn hostile_names_are_escaped() {
    assert_harmless(&table(HOSTILE, vec![instruction(0, HOSTILE, Some(frame(&[HOSTILE], &[HOSTILE])))], vec![]));
}

#[test]
fn a_long_list_of_states_is_cut_short() {
    let states = (0..11).map(|height| frame(&vec!["int"; height], &[])).collect();
    let text = table("m()V", vec![TypedInstruction { states, ..instruction(3, "return", None) }], vec![]);
    assert!(text.starts_with("a/B.m()V: verified, no method type: stack heights differ at offset 3\n"), "{text}");
    assert!(text.contains("state 8") && !text.contains("state 9") && text.contains("... and 3 more"), "{text}");
}
