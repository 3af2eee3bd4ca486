//! Results on standard output, in each format, and complaints on standard error.

use std::io::{self, BufWriter, StdoutLock, Write};

use anstream::{AutoStream, ColorChoice};
use classgate_api::{ReportFormat, ReportOptions, render, v1, write_json, write_json_lines};
use classgate_report::{Printable, TextOptions, write_method_types};
use classgate_verifier::{MethodType, Outcome};

use crate::args::{Format, ReportArgs};
use crate::error::Error;
use crate::sources::SourceRoots;

/// As much as a pipe holds.
const BUFFER_BYTES: usize = 64 << 10;

const ONLY_FOR_FINDINGS: &str =
    "this command prints text, json or jsonl; sarif, junit and html are reports of findings, which `verify` gives";

pub type Stdout = BufWriter<StdoutLock<'static>>;

/// Prints through a buffer. A reader that has left, like `head`, is no error: the exit status stays the verdict.
pub fn to_stdout(write: impl FnOnce(&mut Stdout) -> io::Result<()>) -> Result<(), Error> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::Print(error)),
        _ => Ok(()),
    }
}

/// Prints a line on standard error. If that fails there is nowhere left to say so.
pub fn to_stderr(label: &str, message: &dyn ToString) {
    drop(writeln!(io::stderr(), "{label}: {}", Printable(&message.to_string())));
}

/// Makes a panic one line on standard error, with any names in it escaped, unless a backtrace is asked for.
pub fn report_panics() {
    if std::env::var_os("RUST_BACKTRACE").is_none_or(|wish| wish == "0") {
        std::panic::set_hook(Box::new(|panic| {
            let place = panic.location().map(ToString::to_string).unwrap_or_default();
            let cause = panic.payload_as_str().unwrap_or_default();
            to_stderr("internal error", &format!("{cause} ({place}); please report this fault in classgate"));
        }));
    }
}

/// Writes results as the flags ask.
pub struct Printer {
    pub format: Format,
    pub text: TextOptions,
    source_roots: SourceRoots,
}

impl Printer {
    pub fn new(args: &ReportArgs, context: String) -> Self {
        let colour = AutoStream::choice(&io::stdout()) != ColorChoice::Never;
        Self {
            format: args.format,
            text: TextOptions { colour, all: args.all, name_flags: true, context: Some(context) },
            source_roots: SourceRoots::new(&args.source_root),
        }
    }

    pub fn outcome(&self, out: &mut Stdout, outcome: &Outcome) -> io::Result<()> {
        let format = match self.format {
            Format::Text => ReportFormat::Text,
            Format::Json => ReportFormat::Json,
            Format::Jsonl => ReportFormat::Jsonl,
            Format::Sarif => ReportFormat::Sarif,
            Format::Junit => ReportFormat::Junit,
            Format::Html => ReportFormat::Html,
        };
        let mut options = ReportOptions { text: self.text.clone(), ..ReportOptions::default() };
        if format == ReportFormat::Sarif {
            options.source_root = self.source_roots.fallback();
            options.found_sources = self.source_roots.find_all(outcome);
        }
        render(out, outcome, format, &options)
    }

    pub fn method_types(&self, out: &mut Stdout, methods: &[MethodType]) -> io::Result<()> {
        let messages = methods.iter().map(v1::MethodType::from);
        match self.format {
            Format::Text => write_method_types(out, methods, &self.text),
            Format::Json => write_json(out, &v1::GetMethodTypesResponse { methods: messages.collect() }),
            Format::Jsonl => write_json_lines(out, messages),
            Format::Sarif | Format::Junit | Format::Html => Err(io::Error::other(ONLY_FOR_FINDINGS)),
        }
    }
}

impl ReportArgs {
    /// For a command that prints something other than findings, before it starts to work.
    pub fn refuse_finding_formats(&self) -> Result<(), Error> {
        match self.format {
            Format::Text | Format::Json | Format::Jsonl => Ok(()),
            Format::Sarif | Format::Junit | Format::Html => Err(Error::Usage(ONLY_FOR_FINDINGS.into())),
        }
    }
}
