//! Results on standard output, in each format, and complaints on standard error.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, StdoutLock, Write};

use anstream::{AutoStream, ColorChoice};
use classgate_api::v1;
use classgate_report::{Printable, TextOptions, write_method_types, write_outcome};
use classgate_verifier::{ClassOutcome, Finding, InputOutcome, MethodType, Outcome, Verdict};
use serde::Serialize;

use crate::args::{Format, ReportArgs};
use crate::error::Error;

/// As much as a pipe holds.
const BUFFER_BYTES: usize = 64 << 10;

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
}

impl Printer {
    pub fn new(args: &ReportArgs, context: String) -> Self {
        let colour = AutoStream::choice(&io::stdout()) != ColorChoice::Never;
        Self {
            format: args.format,
            text: TextOptions { colour, all: args.all, name_flags: true, context: Some(context) },
        }
    }

    pub fn outcome(&self, out: &mut Stdout, outcome: &Outcome) -> io::Result<()> {
        match self.format {
            Format::Text => write_outcome(out, outcome, &self.text),
            Format::Json => json(out, &v1::Outcome::from(outcome)),
            Format::Jsonl => json_lines(out, outcome.inputs.iter().flat_map(lines_of)),
        }
    }

    pub fn method_types(&self, out: &mut Stdout, methods: &[MethodType]) -> io::Result<()> {
        let messages = methods.iter().map(v1::MethodType::from);
        match self.format {
            Format::Text => write_method_types(out, methods, &self.text),
            Format::Json => json(out, &v1::GetMethodTypesResponse { methods: messages.collect() }),
            Format::Jsonl => json_lines(out, messages),
        }
    }
}

/// A line for each class. Findings on the input itself get lines without a class: one for the whole, and one for each
/// entry. They come first, so that in a table keyed by input and entry a loose class replaces the one for the whole.
fn lines_of(input: &InputOutcome) -> impl Iterator<Item = v1::ClassResult> {
    let mut by_entry: BTreeMap<&str, Vec<Finding>> = BTreeMap::new();
    for finding in &input.findings {
        by_entry.entry(finding.subject.as_deref().unwrap_or_default()).or_default().push(finding.clone());
    }
    let line = |class: &ClassOutcome| v1::ClassResult::new(&input.label, class);
    let own_line = move |(entry, findings): (&str, Vec<Finding>)| {
        let verdict = Verdict::of(&findings);
        line(&ClassOutcome { entry: entry.to_owned(), class: String::new(), source_file: None, verdict, findings })
    };
    by_entry.into_iter().map(own_line).chain(input.classes.iter().map(line))
}

fn json(out: &mut Stdout, message: &impl Serialize) -> io::Result<()> {
    serde_json::to_string_pretty(message)?.lines().try_for_each(|line| writeln!(out, "{}", Printable(line)))
}

fn json_lines(out: &mut Stdout, mut messages: impl Iterator<Item = impl Serialize>) -> io::Result<()> {
    let mut line = Vec::new();
    messages.try_for_each(|message| {
        line.clear();
        serde_json::to_writer(&mut line, &message)?;
        writeln!(out, "{}", Printable(str::from_utf8(&line).map_err(io::Error::other)?))
    })
}
