//! Reports for a terminal or a log, in the manner of a compiler's errors.

mod certificate;
mod finding;
mod groups;
mod method_type;
mod missing;
mod outcome;
mod path;
mod preverify;
mod proof;
mod table;

use std::fmt::Display;
use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use classgate_verifier::{Finding, Rule};

pub use certificate::{write_certificate_entries, write_certificate_summary};
pub(crate) use groups::group_text;
pub use method_type::write_method_types;
pub use outcome::write_outcome;
pub use preverify::write_preverify_summary;
pub use proof::write_proof;

use crate::advice::{advice, flag_hint};
use crate::level::{Level, label, ruling_note};
use crate::listing::Extent;
use crate::words::Number;

/// How a text report is written. The default is plain text that names no flag.
#[derive(Clone, Debug, Default)]
pub struct TextOptions {
    /// Whether to use a terminal's colours.
    pub colour: bool,
    /// Whether to show every finding, however many repeat.
    pub all: bool,
    /// Whether hints name the flags of the command line.
    pub name_flags: bool,
    /// What the verdict was reached under, such as the platform. It closes the summary.
    pub context: Option<String>,
}

impl TextOptions {
    /// How many items of a list to show.
    pub(crate) fn most(&self, limit: usize) -> usize {
        if self.all { usize::MAX } else { limit }
    }

    pub(crate) fn extent(&self) -> Extent {
        if self.all { Extent::Whole } else { Extent::Essential }
    }
}

const STRONG: Style = Style::new().bold();
const MARGIN: Style = AnsiColor::Blue.on_default().bold();
const GOOD: Style = AnsiColor::Green.on_default().bold();

fn look(level: Level) -> Style {
    match level {
        Level::Excused => AnsiColor::Cyan.on_default().bold(),
        Level::Warning => AnsiColor::Yellow.on_default().bold(),
        Level::Undecided => AnsiColor::Magenta.on_default().bold(),
        Level::Error => AnsiColor::Red.on_default().bold(),
    }
}

/// Marks for the mnemonic of an instruction. Its operands can fill the line.
fn underline(mark: char, instruction: &str) -> String {
    instruction.chars().take_while(|&character| character != ' ').map(|_| mark).collect()
}

/// A report being written.
struct Page<'a> {
    out: &'a mut dyn Write,
    options: &'a TextOptions,
}

impl Page<'_> {
    fn paint<T: Display>(&self, style: Style, text: T) -> impl Display + use<T> {
        let style = if self.options.colour { style } else { Style::new() };
        std::fmt::from_fn(move |formatter| write!(formatter, "{style}{text}{style:#}"))
    }

    /// `error[rule.id]: title`, for this finding and those like it.
    fn heading(&mut self, finding: &Finding, title: impl Display) -> io::Result<()> {
        let label = self.paint(look(Level::of(finding)), format!("{}[{}]", label(finding), finding.rule.id()));
        writeln!(self.out, "{label}: {}", self.paint(STRONG, title))
    }

    fn ruling(&mut self, margin: usize, finding: &Finding) -> io::Result<()> {
        ruling_note(finding).map_or(Ok(()), |note| self.remark(margin, "ruling", note))
    }

    /// A line of a listing with nothing on it, after a margin of this width.
    fn bar(&mut self, margin: usize) -> io::Result<()> {
        writeln!(self.out, "{}", self.paint(MARGIN, format!("{:margin$} |", "")))
    }

    /// A line of a listing with no offset.
    fn barred(&mut self, margin: usize, text: impl Display) -> io::Result<()> {
        writeln!(self.out, "{} {text}", self.paint(MARGIN, format!("{:margin$} |", "")))
    }

    /// `= label: text`, after a margin of this width.
    fn remark(&mut self, margin: usize, label: &str, text: impl Display) -> io::Result<()> {
        writeln!(self.out, "{:margin$} {} {}: {text}", "", self.paint(MARGIN, '='), self.paint(STRONG, label))
    }

    fn help(&mut self, margin: usize, rule: Rule) -> io::Result<()> {
        self.help_with(margin, rule, advice(rule))
    }

    fn help_with(&mut self, margin: usize, rule: Rule, remedy: &str) -> io::Result<()> {
        self.remark(margin, "help", remedy)?;
        match flag_hint(rule) {
            Some(hint) if self.options.name_flags => self.remark(margin, "help", hint),
            _ => Ok(()),
        }
    }

    /// An indented line for each of the first `limit` items, and one that counts the others.
    fn list<T>(&mut self, indent: usize, items: &[T], limit: usize, line: impl Fn(&T) -> String) -> io::Result<()> {
        for item in items.iter().take(self.options.most(limit)) {
            writeln!(self.out, "{:indent$}{}", "", line(item))?;
        }
        self.left_out(indent, items.len(), limit)
    }

    /// What follows a count of things that are left out.
    fn hint_at_all(&self) -> &'static str {
        if self.options.name_flags { " (--all shows them)" } else { "" }
    }

    /// Says how many of `count` items lie past `limit`, if any do.
    fn left_out(&mut self, indent: usize, count: usize, limit: usize) -> io::Result<()> {
        let hint = self.hint_at_all();
        match count.saturating_sub(self.options.most(limit)) {
            0 => Ok(()),
            others => writeln!(self.out, "{:indent$}... and {} more{hint}", "", Number(others)),
        }
    }
}
