//! Classes that are built to be costly, or are damaged at random, end in a verdict or a named limit.

use std::sync::atomic::{AtomicBool, AtomicUsize};

use classgate_archive::{Input, OpenOptions, Platform};
use classgate_classfile::ClassFile;
use classgate_verifier::{Control, Error, Job, Limits, Options, Outcome, Verdict, method_types};

use crate::support::{jar, jasmin, judge};

/// A twenty-fifth of the default budget, so that the tests are quick without optimization.
fn judged(input: Input) -> Outcome {
    let limits = Limits { method_steps: 20_000_000, ..Limits::default() };
    judge(&[input], &Platform::builtin(Platform::NEWEST).unwrap(), &Options { limits, ..Options::default() })
}

fn rules(text: &str) -> Vec<&'static str> {
    judged(jasmin(text)).classes().flat_map(|class| &class.findings).map(|finding| finding.rule.id()).collect()
}

fn method(version: &str, body: &str) -> String {
    format!(".bytecode {version}\n.method static m(I)V\n{body}\n.end method")
}

fn repeat(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn many_locals_by_many_blocks() {
    let blocks = |frame: &str| repeat(21_000, |block| format!("goto L{block}\nL{block}:\n{frame}\n"));
    assert_eq!(rules(&method("49.0", &format!(".limit locals 65535\n{}return", blocks("")))), ["limit.steps"]);
    assert_eq!(
        rules(&method("61.0", &format!(".limit locals 65535\n{}return", blocks(".stack same")))),
        ["limit.steps"]
    );
}

#[test]
fn thousands_of_handlers() {
    let handlers = repeat(8_000, |_| ".catch all from Start to End using End\n".into());
    let stores = repeat(8_000, |_| "iconst_0\nistore_0\n".into());
    let body = format!("Start:\n{stores}return\nEnd:\n.stack same stack java/lang/Throwable\nathrow\n{handlers}");
    for version in ["49.0", "61.0"] {
        assert_eq!(rules(&method(version, &body)), ["limit.steps"]);
    }
}

#[test]
fn a_loop_that_settles_one_local_in_each_pass() {
    let nulls = repeat(4_000, |local| format!("aconst_null\nastore {}\n", local + 1));
    let shifts = repeat(3_999, |local| format!("aload {}\nastore {}\n", local + 2, local + 1));
    assert_eq!(
        rules(&method("49.0", &format!("{nulls}Loop:\n{shifts}ldc \"\"\nastore 4000\ngoto Loop"))),
        ["limit.steps"]
    );
}

#[test]
fn thousands_of_nested_subroutines() {
    let nest = repeat(9_000, |depth| format!("jsr S{depth}\nS{depth}:\npop\n"));
    let found = rules(&method("49.0", &format!(".limit locals 4000\n{nest}return")));
    assert!(matches!(found[..], ["limit.steps" | "limit.memory"]), "{found:?}");
}

#[test]
fn a_chain_of_fifty_thousand_superclasses() {
    let chain = repeat(50_000, |number| format!(".class C{number}\n.super C{}\n", number + 1)) + ".class C50000";
    let outcome = judged(jasmin(&chain));
    let within_limit = Limits::default().hierarchy_depth as usize;
    assert_eq!((outcome.count(Verdict::Verified), outcome.count(Verdict::Rejected)), (within_limit, 0));
    assert_eq!(outcome.classes().next().unwrap().findings[0].rule.id(), "limit.hierarchy-depth");
}

const SAMPLE: &str = ".bytecode 50.0\n.class Sample\n.field static final N J = 7\n\
    .method <init>(I)V\naload_0\ninvokespecial java/lang/Object/<init>()V\nStart:\nldc2_w 1.5\npop2\niload_1\n\
    tableswitch 0\nEnd\ndefault: End\nEnd:\n.stack locals Object Sample Integer\nreturn\n\
    Handler:\n.stack same stack java/lang/Throwable\nathrow\n.catch all from Start to End using Handler\n.end method\n\
    .method static m()V\nnew Sample\ndup\niconst_0\ninvokespecial Sample/<init>(I)V\npop\njsr Sub\nreturn\n\
    Sub:\nastore_0\nret 0\n.end method";

fn sample() -> Vec<u8> {
    classgate_assembler::assemble(SAMPLE.as_bytes()).unwrap().remove(0).bytes
}

#[test]
fn every_truncation_is_rejected_and_no_changed_byte_panics() {
    let (bytes, platform) = (sample(), Platform::builtin(Platform::NEWEST).unwrap());
    let verdicts = |variants: Vec<Vec<u8>>| {
        let inputs: Vec<_> = variants
            .into_iter()
            .map(|bytes| Input::from_bytes("A.class", bytes, &OpenOptions::default()).unwrap())
            .collect();
        let outcome = judge(&inputs, &platform, &Options { separately: true, ..Options::default() });
        [Verdict::Verified, Verdict::Rejected].map(|verdict| outcome.count(verdict))
    };
    assert_eq!(verdicts((0..=bytes.len()).map(|length| bytes[..length].to_vec()).collect()), [1, bytes.len()]);

    let changes = (0..bytes.len()).flat_map(|at| [1, 2, 4, 8, 16, 32, 64, 128, 255].map(|bits| (at, bits)));
    let changed = |(at, bits): (usize, u8)| [&bytes[..at], &[bytes[at] ^ bits], &bytes[at + 1..]].concat();
    let [verified, rejected] = verdicts(changes.map(changed).collect());
    assert!(verified > 0 && rejected > verified, "{verified} verified, {rejected} rejected");
}

#[test]
fn the_pool_reads_the_same_in_any_amount_of_storage() {
    let bytes = sample();
    let constants = |words: usize| {
        let mut storage = vec![0; words];
        let pool = ClassFile::parse(&bytes, &mut storage).unwrap().pool;
        (0..pool.count() + 2).map(|index| format!("{:?}", pool.get(index))).collect::<Vec<_>>()
    };
    let full = ClassFile::pool_storage_len(&bytes);
    for words in 0..full {
        assert_eq!(constants(words), constants(full), "{words} words");
    }
}

#[test]
fn a_class_cannot_hide_under_a_version_above_the_target() {
    let verdict = |name: &str| {
        let text = format!(".class public {name}\n.method static m()I\nfconst_0\nireturn\n.end method");
        let [good, bad] =
            [".class A", &text].map(|text| classgate_assembler::assemble(text.as_bytes()).unwrap().remove(0));
        let manifest = ("META-INF/MANIFEST.MF", &b"Multi-Release: true\n"[..]);
        let jar = jar(&[manifest, ("A.class", &good.bytes), ("META-INF/versions/99/B.class", &bad.bytes)]);
        judged(Input::from_bytes("a.jar", jar, &OpenOptions::default()).unwrap()).verdict
    };
    assert_eq!([verdict("B"), verdict("META-INF/versions/99/B")], [Verdict::Verified, Verdict::Rejected]);
}

#[test]
fn findings_that_copy_a_long_name_end_at_a_limit() {
    let name = "m".repeat(60_000);
    let methods = repeat(40, |number| format!(".method static {name}(LC{number};)I\nreturn\n.end method\n"));
    let options = Options { limits: Limits { method_memory: 1 << 20, ..Limits::default() }, ..Options::default() };
    let outcome = judge(&[jasmin(&methods)], &Platform::builtin(Platform::NEWEST).unwrap(), &options);
    let rules: Vec<_> = outcome.findings().map(|finding| finding.rule.id()).collect();
    assert!(matches!(rules[..], ["type.return", .., "limit.memory"]) && rules.len() < 20, "{rules:?}");
}

#[test]
fn a_listing_pays_for_its_instructions_and_for_long_names() {
    let is_refused = |descriptor: &str, locals: u16, nops: usize| {
        let code = "nop\n".repeat(nops);
        let text =
            format!(".method static m{descriptor}\n.limit locals {locals}\n.limit stack 0\n{code}return\n.end method");
        let (inputs, platform) = ([jasmin(&text)], Platform::builtin(Platform::NEWEST).unwrap());
        let options = Options { limits: Limits { listed_slots: 1000, ..Limits::default() }, ..Options::default() };
        let control = Control { threads: 1, cancel: &AtomicBool::new(false), progress: &AtomicUsize::new(0) };
        let listed =
            method_types(&Job { inputs: &inputs, class_path: &[], platform: &platform, options: &options }, &control);
        matches!(listed, Err(Error::TooManyTypes(1000)))
    };
    assert_eq!([10, 500].map(|nops| is_refused("()V", 0, nops)), [false, true]);
    assert_eq!([10, 10_000].map(|length| is_refused(&format!("(L{};)V", "a".repeat(length)), 1, 10)), [false, true]);
}
