//! The control-flow graph in a method type, and listing a class's methods.

use std::sync::atomic::{AtomicBool, AtomicUsize};

use classgate_archive::Platform;
use classgate_verifier::{
    Control, Error, Job, MethodSelector, MethodType, Options, Verdict, method_outlines, method_types,
};

use crate::support::jasmin;

type Lister = fn(&Job<'_>, &Control<'_>) -> Result<Vec<MethodType>, Error>;

fn listed(list: Lister, source: &str, method: Option<MethodSelector>) -> Vec<MethodType> {
    let (platform, options) = (Platform::builtin(Platform::NEWEST).unwrap(), Options { method, ..Options::default() });
    let control = Control { threads: 1, cancel: &AtomicBool::new(false), progress: &AtomicUsize::new(0) };
    list(&Job { inputs: &[jasmin(source)], class_path: &[], platform: &platform, options: &options }, &control).unwrap()
}

fn method_of(code: &str) -> MethodType {
    listed(method_types, &format!(".method static m(I)V\n{code}\n.end method"), None).remove(0)
}

/// Each edge as `from>to Kind label`, once the blocks are seen to divide up the instructions.
fn edges(method: &MethodType) -> Vec<String> {
    let (mut next, mut edges) = (0, Vec::new());
    for block in &method.blocks {
        assert_eq!(block.offset, method.instructions[next].offset);
        next += block.instruction_count as usize;
        let texts = block.edges.iter().map(|to| format!("{}>{} {:?} {}", block.offset, to.target, to.kind, to.label));
        edges.extend(texts.map(|text| text.trim_end().to_owned()));
    }
    assert_eq!(next, method.instructions.len());
    edges
}

#[test]
fn loops_switches_and_handlers_have_their_edges() {
    let method = method_of(
        "Top:\niload_0\ntableswitch 1\nA\nA\ndefault: B\nA:\niload_0\nifeq Top\nB:\nreturn\nH:\nathrow\n\
         .catch java/lang/Error from A to B using H\n.catch all from A to B using H",
    );
    assert_eq!(method.verdict, Verdict::Verified);
    assert_eq!(
        edges(&method),
        [
            "0>24 Case 1, 2",
            "0>28 Case default",
            "24>0 Jump taken",
            "24>28 Next",
            "24>29 Exception java/lang/Error, any"
        ]
    );
}

#[test]
fn a_subroutine_is_called_and_returns() {
    assert_eq!(edges(&method_of("jsr S\nreturn\nS:\nastore_1\nret 1")), ["0>4 Call jsr", "4>5 Next", "5>3 Return ret"]);
}

#[test]
fn a_rejected_method_has_its_whole_graph_with_the_edges_that_lead_astray() {
    let method = method_of("pop\niload_0\nifeq 3\nnop");
    assert_eq!(method.verdict, Verdict::Rejected);
    assert_eq!(edges(&method), ["0>3 Jump taken", "0>5 Next", "5>6 Next"]);
}

#[test]
fn a_method_with_too_many_edges_keeps_its_listing() {
    let handlers: String = (0..100).map(|start| format!(".catch all from {start} to 100 using 101\n")).collect();
    let method = method_of(&format!("{}return\nathrow\n{handlers}", "nop\n".repeat(100)));
    assert_eq!((method.verdict, method.instructions.len(), method.blocks.len()), (Verdict::Verified, 102, 0));
}

#[test]
fn a_verbatim_selector_takes_any_name_and_an_outline_has_no_code() {
    let source = ".class \"a/( B\"\n.method static \"x#(y\" \"()V\"\nreturn\n.end method\n\
                  .method static n()V\npop\nreturn\n.end method\n.class C\n.method static n()V\nreturn\n.end method";
    let select = |method| Some(MethodSelector::verbatim("a/( B", method));
    let outlines = listed(method_outlines, source, select(""));
    let seen: Vec<_> = outlines.iter().map(|it| (it.method.as_str(), it.verdict, it.instructions.len())).collect();
    assert_eq!(seen, [("x#(y()V", Verdict::Verified, 0), ("n()V", Verdict::Rejected, 0)]);
    let typed = listed(method_types, source, select("x#(y()V"));
    assert_eq!(typed.iter().map(|it| it.instructions.len()).collect::<Vec<_>>(), [1]);
}
