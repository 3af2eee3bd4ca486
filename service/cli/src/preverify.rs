//! The command that rewrites an input.

use std::io::{BufWriter, Seek};
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::slice;

use clap::Args;
use classgate_report::write_preverify_summary;
use classgate_verifier::{self as verifier, Frames, Options, Verdict};
use tempfile::SpooledTempFile;

use crate::args::{Format, ReportArgs, SetupArgs};
use crate::error::Error;
use crate::print::{self, Printer};
use crate::setup::Setup;
use crate::{files, limits};

#[derive(Args)]
pub struct PreverifyArgs {
    /// A class file, an archive, a folder or Jasmin text
    input: PathBuf,
    /// Where to write the jar. Undecided classes go in unchanged; if a class is rejected, nothing is written
    #[arg(short, long, value_name = "OUT.jar")]
    output: PathBuf,
    /// Write a StackMapTable, and raise older classes to this version: 50 is Java 6, 52 is Java 8 [default: 52]
    #[arg(long, value_name = "N")]
    class_version: Option<u16>,
    /// Write CLDC's StackMap, and leave class versions as they are
    #[arg(long, conflicts_with = "class_version")]
    cldc: bool,
    #[command(flatten)]
    report: ReportArgs,
    #[command(flatten)]
    setup: SetupArgs,
}

pub fn preverify(args: PreverifyArgs) -> Result<Verdict, Error> {
    if let (Ok(input), Ok(output)) = (args.input.canonicalize(), args.output.canonicalize())
        && output.starts_with(input)
    {
        return Err(Error::Usage("the jar would replace its input, or a part of it; give -o another file".into()));
    }
    let setup = Setup::open(slice::from_ref(&args.input), &args.setup, Options::default())?;
    let frames = if args.cldc { Frames::Cldc } else { Frames::StackMapTable(args.class_version) };
    let mut jar = BufWriter::new(SpooledTempFile::new(limits::JAR_IN_MEMORY_BYTES));
    let result = setup.run(|job, control| Ok(verifier::preverify(job, frames, &mut jar, control)))?;
    let result = ManuallyDrop::into_inner(result)?;

    if result.summary.is_some() {
        jar.rewind().map_err(Error::file("write", &args.output))?;
        files::copy_atomically(&args.output, jar.get_mut())?;
    }
    let printer = Printer::new(&args.report, setup.context());
    print::to_stdout(|out| {
        printer.outcome(out, &result.outcome)?;
        match result.summary.filter(|_| printer.format == Format::Text) {
            Some(summary) => write_preverify_summary(out, &args.output.to_string_lossy(), &summary, &result.outcome),
            None => Ok(()),
        }
    })?;
    if result.summary.is_none() {
        print::to_stderr("note", &format!("no jar was written to {}", args.output.display()));
    }
    Ok(result.outcome.verdict)
}
