//! What becomes of a jar as a whole. The archive crate tests the copying of entries.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, AtomicUsize};

use classgate_assembler::assemble;
use classgate_classfile::ClassFile;
use classgate_verifier::{Control, Error, Job, Options, PreverifyError, Verdict, certify, preverify};

use super::programs::subroutines;
use super::{DEFAULT, attempt, newest, open, rewrite, rewritten};
use crate::support::{jar, jasmin};

fn class(text: &str) -> Vec<u8> {
    assemble(text.as_bytes()).unwrap().remove(0).bytes
}

#[test]
fn every_copy_of_a_class_is_rewritten_but_those_above_the_target() {
    let (a, b) = (class(".class A"), class(".class B"));
    let done = rewrite(
        open(&jar(&[
            ("META-INF/MANIFEST.MF", b"Multi-Release: true\n"),
            ("A.class", &a),
            ("A.class", &a),
            ("META-INF/versions/11/A.class", &a),
            ("META-INF/versions/99/A.class", &a),
            ("lib/b.jar", &jar(&[("B.class", &b)])),
        ])),
        DEFAULT,
    );
    let majors: Vec<_> = done.classes().iter().map(|bytes| ClassFile::peek_version(bytes).unwrap().major).collect();
    assert_eq!((majors, done.rules()), (vec![52; 4], vec!["input.not-checked", "input.duplicate", "input.duplicate"]));
    assert!(done.jar.windows(a.len()).any(|window| window == a));
}

#[test]
fn a_voided_signature_is_named() {
    let signed =
        |version| jar(&[("META-INF/K.SF", b"digests"), ("A.class", &class(&format!(".bytecode {version}\n.class A")))]);
    let done = rewrite(open(&signed(49)), DEFAULT);
    assert_eq!((done.outcome.verdict, done.rules()), (Verdict::Verified, vec!["preverify.signature"]));
    assert_eq!(done.findings()[0].subject.as_deref(), Some("META-INF/K.SF"));
    let done = rewrite(open(&signed(52)), DEFAULT);
    assert_eq!((done.rules(), done.jar), (vec![], signed(52)));
}

#[test]
fn one_rejected_class_means_no_jar() {
    for bad in [class(".class B\n.super java/lang/String"), b"junk".to_vec()] {
        let done = rewrite(open(&jar(&[("A.class", &class(".class A")), ("B.class", &bad)])), DEFAULT);
        assert_eq!((done.outcome.verdict, done.summary), (Verdict::Rejected, None));
    }
}

#[test]
fn the_jar_does_not_depend_on_threads_and_can_be_certified() {
    let text = subroutines(40);
    let job = Job { inputs: &[jasmin(&text)], class_path: &[], platform: newest(), options: &Options::default() };
    let jar = rewritten(&text).jar;
    assert!(attempt(&job, DEFAULT, 4).unwrap().jar == jar);
    let control = Control { threads: 1, cancel: &AtomicBool::new(false), progress: &AtomicUsize::new(0) };
    assert!(certify(&Job { inputs: &[open(&jar)], ..job }, &control).unwrap().bundle.is_some());
}

#[test]
fn cancelling_and_failing_to_write_are_errors() {
    let job = Job { inputs: &[jasmin(".class A")], class_path: &[], platform: newest(), options: &Options::default() };
    let run = |is_cancelled, mut out: &mut dyn Write| {
        let control = Control { threads: 1, cancel: &AtomicBool::new(is_cancelled), progress: &AtomicUsize::new(0) };
        preverify(&job, DEFAULT, &mut out, &control)
    };
    assert!(matches!(run(true, &mut io::sink()), Err(PreverifyError::Job(Error::Cancelled))));
    assert!(matches!(run(false, &mut &mut [0; 10][..]), Err(PreverifyError::Write(_))));
}
