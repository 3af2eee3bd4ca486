//! The command that writes a method for outside tools.

use std::io::Write;
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::slice;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use classgate_verifier::{self as verifier, ExportFormat, MethodSelector, Options};

use crate::args::SetupArgs;
use crate::error::Error;
use crate::setup::Setup;
use crate::{files, print};

#[derive(Args)]
pub struct ExportArgs {
    /// A class file, an archive, a folder or Jasmin text
    input: PathBuf,
    /// The method, such as 'a/B.m(I)V'. The class and the descriptor are optional, if only one method matches
    #[arg(long)]
    method: MethodSelector,
    /// The transition system for SPIN or for NuSMV, or the control-flow graph for Graphviz
    #[arg(long, value_name = "FORMAT", value_parser = format())]
    to: ExportFormat,
    /// Where to write it [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    setup: SetupArgs,
}

fn format() -> impl TypedValueParser<Value = ExportFormat> {
    PossibleValuesParser::new(ExportFormat::ALL.map(ExportFormat::name)).try_map(|name| name.parse())
}

pub fn export(args: ExportArgs) -> Result<(), Error> {
    if let Some(output) = &args.output {
        files::keep_inputs("the export", "-o", output, [&args.input].into_iter())?;
    }
    let options = Options { method: Some(args.method), ..Options::default() };
    let setup = Setup::open(slice::from_ref(&args.input), &args.setup, options)?;
    let export = ManuallyDrop::into_inner(setup.run(|job, control| Ok(verifier::export(job, args.to, control)))?)?;
    match &args.output {
        Some(output) => files::write_atomically(output, export.text.as_bytes()),
        None => print::to_stdout(|out| out.write_all(export.text.as_bytes())),
    }
}
