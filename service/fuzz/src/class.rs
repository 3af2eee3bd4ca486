//! A class file, through every engine and every report.

use std::io::sink;

use classgate_archive::Input;
use classgate_assembler::{assemble, disassemble};
use classgate_classfile::ClassFile;
use classgate_report::{ReportOptions, write_html, write_junit, write_method_types, write_outcome, write_sarif};
use classgate_verifier::{
    Engine, ExportFormat, Frames, Options, Outcome, Verdict, certify, check, export, method_types, preverify, verify,
};

use crate::jasmin;
use crate::support::{open, options, with_job};

pub fn run(data: &[u8]) -> bool {
    if let Ok(class) = ClassFile::parse_in(data, &mut Vec::new()) {
        drop(assemble(disassemble(&class).as_bytes()));
    }
    run_engines(&open("fuzz.class", data).expect("a class file is always judged")) == Some(Verdict::Verified)
}

pub fn seeds() -> Vec<Vec<u8>> {
    jasmin::seeds().iter().flat_map(|text| assemble(text).unwrap_or_default()).map(|class| class.bytes).collect()
}

/// Returns the default engine's verdict.
pub fn run_engines(input: &Input) -> Option<Verdict> {
    let outcome = with_job(input, &options(), verify).ok()?;
    report(&outcome);
    if outcome.classes().flat_map(|class| &class.findings).any(|finding| finding.rule.id().starts_with("format.")) {
        return Some(outcome.verdict);
    }
    for (engine, link) in [(Engine::Infer, true), (Engine::Model, false)] {
        report(&with_job(input, &Options { engine, link, ..options() }, verify).ok()?);
    }
    show_methods(input);
    if outcome.verdict == Verdict::Verified {
        what_is_issued_is_accepted(input);
        what_is_preverified_is_verified(input);
    }
    Some(outcome.verdict)
}

fn report(outcome: &Outcome) {
    let options = ReportOptions::default();
    write_outcome(&mut sink(), outcome, &options.text).expect("a sink takes anything");
    for write in [write_sarif, write_junit, write_html].into_iter().filter(|_| outcome.verdict != Verdict::Verified) {
        write(&mut sink(), outcome, &options).expect("a sink takes anything");
    }
}

fn show_methods(input: &Input) {
    let Ok(methods) = with_job(input, &options(), method_types) else { return };
    write_method_types(&mut sink(), &methods, &ReportOptions::default().text).expect("a sink takes anything");
    let Some(last) = methods.last() else { return };
    let options = Options { method: last.method.parse().ok(), ..options() };
    for format in [ExportFormat::Promela, ExportFormat::Smv, ExportFormat::Dot] {
        drop(with_job(input, &options, |job, control| export(job, format, control)));
    }
}

fn what_is_issued_is_accepted(input: &Input) {
    let Some(bundle) = with_job(input, &options(), certify).ok().and_then(|issued| issued.bundle) else { return };
    let checked = with_job(input, &options(), |job, control| check(job, &bundle, control)).expect("it is a bundle");
    assert_ne!(checked.verdict, Verdict::Rejected, "the checker refuses what was issued: {checked:#?}");
}

fn what_is_preverified_is_verified(input: &Input) {
    for frames in [Frames::StackMapTable(None), Frames::Cldc] {
        let mut jar = Vec::new();
        let written = with_job(input, &options(), |job, control| preverify(job, frames, &mut jar, control));
        if written.is_ok_and(|it| it.outcome.verdict == Verdict::Verified) {
            let output = open("out.jar", &jar).expect("it is a jar");
            let options = Options { cldc: frames == Frames::Cldc, ..options() };
            let outcome = with_job(&output, &options, verify).expect("the jar can be read");
            assert_ne!(outcome.verdict, Verdict::Rejected, "what was preverified is rejected: {outcome:#?}");
        }
    }
}
