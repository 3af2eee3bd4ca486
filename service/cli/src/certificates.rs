//! The commands `certify` and `check`.

use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::slice;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use classgate_report::{write_certificate_entries, write_certificate_summary};
use classgate_signing::SignatureError;
use classgate_verifier::{self as verifier, Certification, Coverage, Engine, MethodType, Options, Verdict};

use crate::args::{Format, ReportArgs, SetupArgs};
use crate::error::Error;
use crate::print::{self, Printer};
use crate::setup::Setup;
use crate::{files, keys, limits};

#[derive(Args)]
pub struct CertifyArgs {
    /// Class files, archives, folders or Jasmin text. They see each other, in order, and share one bundle
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Where to write the certificate. Nothing is written unless the input is verified
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Write the certificates of the verified classes, and leave out the others. The exit status is that of all
    #[arg(long)]
    partial: bool,
    /// Only this class, such as a/B
    #[arg(long, value_name = "NAME", conflicts_with = "partial")]
    class: Option<String>,
    /// `infer` ignores StackMapTable, so it serves a jar that is shipped without
    #[arg(long, default_value = "auto", value_parser = engine())]
    engine: Engine,
    /// Sign with this key, from `classgate keygen`. May be repeated
    #[arg(long, value_name = "KEY")]
    sign: Vec<PathBuf>,
    #[command(flatten)]
    shown: Shown,
    #[command(flatten)]
    setup: SetupArgs,
}

#[derive(Args)]
pub struct CheckArgs {
    /// Class files, archives, folders or Jasmin text. They see each other, in order
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The input's certificate, from `classgate certify` or the service
    #[arg(long, value_name = "FILE")]
    certificate: PathBuf,
    /// Reject a certificate that is not signed by a key of this JSON Web Key Set
    #[arg(long, value_name = "SET")]
    keys: Option<PathBuf>,
    /// Write what the checker asks about other classes, as the table that the example C program reads
    #[arg(long, value_name = "FILE")]
    write_classes: Option<PathBuf>,
    #[command(flatten)]
    shown: Shown,
    #[command(flatten)]
    setup: SetupArgs,
}

/// How a result that comes with a certificate is printed.
#[derive(Args)]
struct Shown {
    /// Also list the certificate's entries, as text
    #[arg(long)]
    show: bool,
    #[command(flatten)]
    report: ReportArgs,
}

/// The model checker's verdict promises no frames to certify.
fn engine() -> impl TypedValueParser<Value = Engine> {
    PossibleValuesParser::new(["auto", "infer"]).map(|name| if name == "infer" { Engine::Infer } else { Engine::Auto })
}

pub fn certify(args: CertifyArgs) -> Result<Verdict, Error> {
    files::keep_inputs("the certificate", "-o", &args.output, args.inputs.iter().chain(&args.sign))?;
    let keys = args.sign.iter().map(|path| keys::read_key(path)).collect::<Result<Vec<_>, _>>()?;
    let coverage = match args.class {
        Some(name) => Coverage::Class(name.replace('.', "/")),
        None if args.partial => Coverage::Verified,
        None => Coverage::All,
    };
    let setup = Setup::open(&args.inputs, &args.setup, Options { engine: args.engine, ..Options::default() })?;
    let printer = Printer::new(&args.shown.report, setup.context());
    let Certification { outcome, bundle, summary } =
        &*setup.run(|job, control| verifier::certify_with(job, &coverage, control))?;
    let Some(bundle) = bundle else {
        print::to_stdout(|out| printer.outcome(out, outcome))?;
        print::to_stderr("note", &format!("no certificate was written to {}", args.output.display()));
        return Ok(outcome.verdict);
    };
    let bundle =
        keys.iter().try_fold(bundle.clone(), |bundle, key| key.sign(&bundle).map_err(verifier::Error::Bundle))?;
    let entries = entries(&setup, &bundle, &args.shown)?;
    files::write_atomically(&args.output, &bundle)?;
    print::to_stdout(|out| {
        write_certificate_entries(out, &entries, &printer.text)?;
        printer.outcome(out, outcome)?;
        if printer.format == Format::Text {
            write_certificate_summary(out, &args.output.to_string_lossy(), bundle.len(), summary)?;
        }
        Ok(())
    })?;
    if outcome.verdict != Verdict::Verified {
        let (covered, all) = (summary.classes, outcome.classes().count());
        print::to_stderr("note", &format!("{} covers {covered} of {all} classes", args.output.display()));
    }
    Ok(outcome.verdict)
}

pub fn check(args: CheckArgs) -> Result<Verdict, Error> {
    if let Some(table) = &args.write_classes {
        let read = args.inputs.iter().chain(slice::from_ref(&args.certificate)).chain(&args.keys);
        files::keep_inputs("the table", "--write-classes", table, read)?;
    }
    let bundle = files::read(&args.certificate, limits::CERTIFICATE_BYTES)?;
    let mut signed = String::new();
    if let Some(set) = &args.keys {
        match keys::read_key_set(set)?.verify(&bundle) {
            Ok(key) => signed = format!(", signed by {key}"),
            // The check says so.
            Err(SignatureError::Bundle(_)) => {}
            Err(error) => {
                print::to_stderr("rejected", &error);
                return Ok(Verdict::Rejected);
            }
        }
    }
    let setup = Setup::open(&args.inputs, &args.setup, Options::default())?;
    let outcome = setup.run(|job, control| verifier::check(job, &bundle, control))?;
    // A damaged bundle has no classes to show.
    let is_readable = outcome.classes().next().is_some();
    let entries = if is_readable { entries(&setup, &bundle, &args.shown)? } else { Vec::new() };
    if let Some(path) = args.write_classes.as_ref().filter(|_| is_readable) {
        files::write_atomically(path, &setup.run(|job, control| verifier::class_table(job, &bundle, control))?)?;
    }
    let printer = Printer::new(&args.shown.report, setup.context() + ", by certificate" + &signed);
    print::to_stdout(|out| {
        write_certificate_entries(out, &entries, &printer.text)?;
        printer.outcome(out, &outcome)
    })?;
    Ok(outcome.verdict)
}

/// A certificate's entries if they are asked for, and else none.
fn entries(setup: &Setup, bundle: &[u8], args: &Shown) -> Result<Vec<MethodType>, Error> {
    if !args.show {
        return Ok(Vec::new());
    }
    if args.report.format != Format::Text {
        return Err(Error::Usage("--show lists the entries as text; drop it, or drop --format".into()));
    }
    setup.run(|job, control| verifier::certificate_entries(job, bundle, control)).map(ManuallyDrop::into_inner)
}
