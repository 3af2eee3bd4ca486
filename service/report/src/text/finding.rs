//! One finding in full: its rule, its place, its instruction and what to do.

use std::io;

use classgate_verifier::Finding;

use super::{MARGIN, Page, severity_look};
use crate::message::{comparison, details, message};
use crate::words::Name;

/// A finding and what it was found in.
#[derive(Clone, Copy)]
pub(super) struct Located<'a> {
    pub input: &'a str,
    /// `None` for a finding on the input as a whole.
    pub class: Option<InClass<'a>>,
    pub finding: &'a Finding,
}

#[derive(Clone, Copy)]
pub(super) struct InClass<'a> {
    pub entry: &'a str,
    pub name: &'a str,
    pub source_file: Option<&'a str>,
}

impl Located<'_> {
    /// `app.jar!/a/B.class`
    pub fn file(&self) -> String {
        match self.class.map(|class| class.entry).or(self.finding.subject.as_deref()) {
            None | Some("") => Name(self.input).to_string(),
            Some(entry) => format!("{}!/{}", Name(self.input), Name(entry)),
        }
    }

    /// `a/B.m(I)V, offset 4 (B.java:12)`, or the file where there is no class to name.
    pub fn place(&self) -> String {
        let finding = self.finding;
        let mut place = self.named_class().map_or_else(|| self.file(), |name| Name(name).to_string());
        place.extend(finding.method.as_deref().map(|method| format!(".{}", Name(method))));
        place.extend(finding.offset.map(|offset| format!(", offset {offset}")));
        place.extend(finding.file_offset.map(|offset| format!(", byte {offset} of the file")));
        place.extend(finding.line.map(|line| match self.class.and_then(|class| class.source_file) {
            Some(source_file) => format!(" ({}:{line})", Name(source_file)),
            None => format!(" (line {line})"),
        }));
        place
    }

    /// What the finding adds to its rule's summary and its place.
    pub fn details(&self) -> Option<String> {
        match self.class {
            Some(_) if self.finding.missing.is_some() => Some(message(self.finding)),
            Some(_) => details(self.finding),
            // The subject is the entry, which the place names.
            None => comparison(self.finding),
        }
    }

    fn named_class(&self) -> Option<&str> {
        self.class.map(|class| class.name).filter(|name| !name.is_empty())
    }
}

impl Page<'_> {
    pub(super) fn finding(&mut self, located: Located<'_>, with_help: bool) -> io::Result<()> {
        let Finding { rule, offset, instruction, .. } = located.finding;
        let listing = offset.zip(instruction.as_deref());
        let margin = listing.map_or(1, |(offset, _)| offset.to_string().len());

        self.heading(*rule, rule.summary())?;
        writeln!(self.out, "{:margin$}{} {}", "", self.paint(MARGIN, "-->"), located.place())?;
        if let Some((offset, instruction)) = listing {
            let (bar, instruction) = (self.paint(MARGIN, format!("{:margin$} |", "")), Name(instruction).to_string());
            // Only the mnemonic is underlined: operands can fill the line.
            let mut label = "^".repeat(instruction.find(' ').unwrap_or(instruction.len()));
            label.extend(located.details().map(|details| format!(" {details}")));
            writeln!(self.out, "{bar}\n{} {instruction}", self.paint(MARGIN, format!("{offset} |")))?;
            writeln!(self.out, "{bar} {}\n{bar}", self.paint(severity_look(rule.severity()).1, label))?;
        } else if let Some(details) = located.details() {
            self.remark(margin, "note", details)?;
        }
        if located.named_class().is_some() {
            self.remark(margin, "file", located.file())?;
        }
        if with_help {
            self.help(margin, *rule)?;
        }
        writeln!(self.out)
    }
}
