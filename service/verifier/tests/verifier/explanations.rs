//! What the explanation of a rejection says.

use classgate_archive::Platform;
use classgate_verifier::{Engine, Explanation, FailingPath, Finding, Options, Origin};

use crate::support::{jasmin, judge};

fn finding(version: &str, engine: Engine, descriptor: &str, body: &str) -> Finding {
    let text = format!(".bytecode {version}\n.method static m{descriptor}\n{}\n.end method", body.replace("; ", "\n"));
    let options = Options { engine, ..Options::default() };
    let outcome = judge(&[jasmin(&text)], &Platform::builtin(Platform::NEWEST).unwrap(), &options);
    outcome.classes().next().unwrap().findings[0].clone()
}

fn path(descriptor: &str, body: &str) -> FailingPath {
    match finding("49.0", Engine::Auto, descriptor, body).explanation {
        Some(Explanation::Path(path)) => *path,
        other => panic!("{other:?}"),
    }
}

fn offsets(path: &FailingPath) -> Vec<u32> {
    path.steps.iter().map(|step| step.instruction.offset).collect()
}

fn maker(path: &FailingPath) -> Option<(u32, &str)> {
    match &path.origin {
        Some(Origin::Instruction(instruction)) => Some((instruction.offset, &instruction.text)),
        _ => None,
    }
}

#[test]
fn the_path_is_the_shortest_and_names_the_type_that_the_merge_hid() {
    let body = "iconst_0; istore_1; iload_0; ifeq Meet; iload_0; ifeq Quick; nop; nop; nop; fconst_0; fstore_1; goto Meet; \
        Quick:; aconst_null; astore_1; Meet:; iload_1; ireturn";
    assert_eq!(finding("49.0", Engine::Auto, "(I)I", body).found.as_deref(), Some("top"));
    let path = path("(I)I", body);
    assert_eq!(offsets(&path), [0, 1, 2, 3, 6, 7, 18, 19, 20]);
    assert_eq!(
        (path.found.as_deref(), maker(&path), path.is_shortest),
        (Some("null"), Some((18, "aconst_null")), true)
    );
    assert_eq!(path.steps[8].instruction.frame.as_ref().unwrap().locals.join(" "), "int null");
}

#[test]
fn the_origin_is_followed_through_locals_stack_instructions_and_calls() {
    let moved = path("()V", "ldc \"a\"; astore_0; lconst_0; aload_0; dup_x2; pop; pop2; fconst_0; swap; ineg; return");
    assert_eq!(maker(&moved), Some((0, "ldc \"a\"")));
    let called = "aconst_null; invokestatic A/f(LA;)J; iconst_0; invokestatic A/g(I)V; ineg; return";
    assert_eq!(maker(&path("()V", called)), Some((1, "invokestatic A/f(LA;)J")));
    assert_eq!(maker(&path("()V", "lconst_0; lstore_0; iconst_0; istore_1; lload_0; return")), Some((2, "iconst_0")));
    assert_eq!(path("(JF)V", "fload_2; ineg; return").origin, Some(Origin::Argument(2)));
    assert_eq!(path("()V", "iload_0; return").origin, Some(Origin::Unwritten));
}

#[test]
fn a_path_may_go_by_way_of_an_exception() {
    let path = path("()I", "A:; nop; B:; iconst_0; ireturn; H:; ireturn; .catch all from A to B using H");
    assert_eq!(offsets(&path), [0, 3]);
    assert_eq!((path.steps[1].is_caught, path.origin), (true, Some(Origin::Handler(3))));
}

#[test]
fn a_fault_at_a_frame_leads_on_to_the_instruction_that_really_fails() {
    let body = "fconst_0; goto Use; Use:; .stack same stack Integer; ineg; ireturn";
    let finding = finding("61.0", Engine::Auto, "()I", body);
    let Some(Explanation::Path(path)) = finding.explanation else { panic!("{finding:?}") };
    assert_eq!((finding.rule.id(), finding.offset), ("frame.type", Some(1)));
    assert_eq!((path.rule.id(), offsets(&path)), ("type.stack", vec![0, 1, 4]));
}

#[test]
fn without_a_failing_path_the_frames_or_the_merge_are_to_blame() {
    let stale = "iload_0; ifeq Use; Use:; .stack locals Float; iload_0; ireturn";
    let uneven = "iload_0; ifeq Use; iconst_0; Use:; .stack same; iload_0; ireturn";
    for engine in [Engine::Auto, Engine::Model] {
        assert_eq!(finding("61.0", engine, "(I)I", stale).explanation, Some(Explanation::StaleFrames));
        for version in ["49.0", "61.0"] {
            assert_eq!(finding(version, engine, "(I)I", uneven).explanation, Some(Explanation::OnlyMerge));
        }
    }
}

#[test]
fn a_long_path_keeps_its_end() {
    let path = path("()V", ".limit stack 300; Loop:; iconst_0; goto Loop");
    assert_eq!(path.omitted + path.steps.len() as u64, 2 * 300 + 1);
    assert_eq!((path.steps.len(), path.steps[15].instruction.frame.as_ref().unwrap().stack.len()), (16, 300));
}

#[test]
fn a_tiny_method_keeps_no_huge_frame() {
    let path = path("()V", ".limit locals 65535; iconst_0; athrow");
    assert_eq!(Vec::from_iter(path.steps.iter().map(|step| step.instruction.frame.is_some())), [false, false]);
}
