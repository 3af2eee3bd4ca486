//! The commands that end in a verdict.

use std::io;
use std::mem::ManuallyDrop;
use std::slice;

use classgate_report::{TextOptions, write_certificate_entries, write_certificate_summary, write_outcome};
use classgate_verifier::{self as verifier, Certification, InputRule, MethodType, Options, Rule, Verdict};

use crate::args::{CertificateReportArgs, CertifyArgs, CheckArgs, Format, TypesArgs, TypingArgs, VerifyArgs};
use crate::error::Error;
use crate::print::{self, Printer};
use crate::setup::Setup;
use crate::{files, limits};

pub fn verify(args: VerifyArgs) -> Result<Verdict, Error> {
    let setup =
        Setup::open(&args.inputs, &args.setup, Options { separately: args.separately, ..options(args.typing) })?;
    let outcome = setup.run(verifier::verify)?;
    print::to_stdout(|out| Printer::new(&args.report, setup.context()).outcome(out, &outcome))?;
    Ok(outcome.verdict)
}

pub fn types(args: TypesArgs) -> Result<Verdict, Error> {
    let setup = Setup::open(slice::from_ref(&args.input), &args.setup, options(args.typing))?;
    let methods = setup.run(verifier::method_types)?;
    // Some findings belong to no method: those on the input itself, and on a class that has none.
    let outcome = setup.run(verifier::verify)?;
    let printer = Printer::new(&args.report, setup.context());
    print::to_stdout(|out| printer.method_types(out, &methods))?;

    let shown = methods.iter().map(|method| method.verdict).max();
    let mut on_classes = outcome.classes().flat_map(|class| &class.findings);
    let has_duplicates = on_classes.any(|finding| finding.rule == Rule::Input(InputRule::Duplicate));
    let has_own_findings = outcome.inputs.iter().any(|input| !input.findings.is_empty());
    if shown < Some(outcome.verdict) || has_own_findings || has_duplicates {
        drop(write_outcome(&mut io::stderr(), &outcome, &TextOptions { colour: false, ..printer.text }));
    }
    Ok(shown.map_or(outcome.verdict, |shown| shown.max(outcome.verdict)))
}

pub fn certify(args: CertifyArgs) -> Result<Verdict, Error> {
    if files::is_same(&args.input, &args.output) {
        return Err(Error::Usage("the certificate would replace its input; give -o another file".into()));
    }
    let setup = Setup::open(slice::from_ref(&args.input), &args.setup, Options::default())?;
    let printer = Printer::new(&args.shown.report, setup.context());
    let Certification { outcome, bundle, summary } = &*setup.run(verifier::certify)?;
    let Some(bundle) = bundle else {
        print::to_stdout(|out| printer.outcome(out, outcome))?;
        print::to_stderr("note", &format!("no certificate was written to {}", args.output.display()));
        return Ok(outcome.verdict);
    };
    let entries = entries(&setup, bundle, &args.shown)?;
    files::write_atomically(&args.output, bundle)?;
    print::to_stdout(|out| {
        write_certificate_entries(out, &entries, &printer.text)?;
        printer.outcome(out, outcome)?;
        if printer.format == Format::Text {
            write_certificate_summary(out, &args.output.to_string_lossy(), bundle.len(), summary)?;
        }
        Ok(())
    })?;
    Ok(outcome.verdict)
}

pub fn check(args: CheckArgs) -> Result<Verdict, Error> {
    let bundle = files::read(&args.certificate, limits::CERTIFICATE_BYTES)?;
    let setup = Setup::open(slice::from_ref(&args.input), &args.setup, Options::default())?;
    let outcome = setup.run(|job, control| verifier::check(job, &bundle, control))?;
    let entries = entries(&setup, &bundle, &args.shown)?;
    let printer = Printer::new(&args.shown.report, setup.context() + ", by certificate");
    print::to_stdout(|out| {
        write_certificate_entries(out, &entries, &printer.text)?;
        printer.outcome(out, &outcome)
    })?;
    Ok(outcome.verdict)
}

/// A certificate's entries if they are asked for, and else none.
fn entries(setup: &Setup, bundle: &[u8], args: &CertificateReportArgs) -> Result<Vec<MethodType>, Error> {
    if !args.show {
        return Ok(Vec::new());
    }
    if args.report.format != Format::Text {
        return Err(Error::Usage("--show lists the entries as text; drop it, or drop --format".into()));
    }
    setup.run(|job, control| verifier::certificate_entries(job, bundle, control)).map(ManuallyDrop::into_inner)
}

fn options(TypingArgs { method, engine, cldc }: TypingArgs) -> Options {
    Options { engine, cldc, method, ..Options::default() }
}
