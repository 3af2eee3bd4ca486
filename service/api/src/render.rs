//! An outcome in each format, for the command line and the service alike.

use std::collections::BTreeMap;
use std::io::{self, Write};

use classgate_report::{Printable, ReportOptions, write_html, write_junit, write_outcome, write_sarif};
use classgate_verifier::{ClassOutcome, Finding, InputOutcome, Outcome, Verdict};
use serde::Serialize;

use crate::v1;

/// The formats of a report.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ReportFormat {
    /// For a person at a terminal.
    #[default]
    Text,
    /// One [`v1::Outcome`].
    Json,
    /// A [`v1::ClassResult`] on each line.
    Jsonl,
    /// SARIF 2.1.0.
    Sarif,
    /// JUnit XML.
    Junit,
    /// One page that needs no other file.
    Html,
}

impl ReportFormat {
    /// The value of a `Content-Type` header.
    pub const fn media_type(self) -> &'static str {
        match self {
            Self::Text => "text/plain; charset=utf-8",
            Self::Json => "application/json",
            Self::Jsonl => "application/x-ndjson",
            Self::Sarif => "application/sarif+json",
            Self::Junit => "application/xml",
            Self::Html => "text/html; charset=utf-8",
        }
    }

    /// The usual ending of a file's name, without its dot.
    pub const fn extension(self) -> &'static str {
        match self {
            Self::Text => "txt",
            Self::Json => "json",
            Self::Jsonl => "jsonl",
            Self::Sarif => "sarif",
            Self::Junit => "xml",
            Self::Html => "html",
        }
    }
}

/// Writes a report. It writes in small pieces, so give it a buffer.
///
/// # Errors
/// Those of `out`.
pub fn render(
    mut out: &mut dyn Write,
    outcome: &Outcome,
    format: ReportFormat,
    options: &ReportOptions,
) -> io::Result<()> {
    match format {
        ReportFormat::Text => write_outcome(&mut out, outcome, &options.text),
        ReportFormat::Json => write_json(out, &v1::Outcome::from(outcome)),
        ReportFormat::Jsonl => write_json_lines(out, outcome.inputs.iter().flat_map(lines_of)),
        ReportFormat::Sarif => write_sarif(out, outcome, options),
        ReportFormat::Junit => write_junit(out, outcome, options),
        ReportFormat::Html => write_html(out, outcome, options),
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

/// Writes a message as indented JSON that is safe to show on a terminal.
///
/// # Errors
/// Those of `out`.
pub fn write_json(out: &mut dyn Write, message: &impl Serialize) -> io::Result<()> {
    serde_json::to_string_pretty(message)?.lines().try_for_each(|line| writeln!(out, "{}", Printable(line)))
}

/// Writes each message as a line of JSON that is safe to show on a terminal.
///
/// # Errors
/// Those of `out`.
pub fn write_json_lines(out: &mut dyn Write, mut messages: impl Iterator<Item = impl Serialize>) -> io::Result<()> {
    let mut line = Vec::new();
    messages.try_for_each(|message| {
        line.clear();
        serde_json::to_writer(&mut line, &message)?;
        writeln!(out, "{}", Printable(str::from_utf8(&line).map_err(io::Error::other)?))
    })
}
