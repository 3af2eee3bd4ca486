//! A finding together with its place.

use classgate_verifier::{ClassOutcome, Finding, Outcome};

use crate::message::{comparison, details, message};
use crate::words::Name;

/// A finding and what it was found in.
#[derive(Clone, Copy, Debug)]
pub struct Located<'a> {
    /// The input's label.
    pub input: &'a str,
    /// `None` for a finding on the input as a whole.
    pub class: Option<InClass<'a>>,
    /// The finding.
    pub finding: &'a Finding,
}

/// The class that a finding is on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct InClass<'a> {
    /// Its path inside the input; empty for a loose class.
    pub entry: &'a str,
    /// Its name; empty if the file is too damaged to tell.
    pub name: &'a str,
    /// The source file that it names.
    pub source_file: Option<&'a str>,
}

impl<'a> From<&'a ClassOutcome> for InClass<'a> {
    fn from(class: &'a ClassOutcome) -> Self {
        Self { entry: &class.entry, name: &class.class, source_file: class.source_file.as_deref() }
    }
}

/// An entry of an input, or the input itself.
pub(crate) fn file_name(input: &str, entry: &str) -> String {
    if entry.is_empty() { Name(input).to_string() } else { format!("{}!/{}", Name(input), Name(entry)) }
}

impl<'a> Located<'a> {
    /// Every finding: for each input its own, then those on its classes.
    pub fn all(outcome: &'a Outcome) -> impl Iterator<Item = Self> {
        outcome.inputs.iter().flat_map(|input| {
            let own = input.findings.iter().map(|finding| Self { input: &input.label, class: None, finding });
            own.chain(input.classes.iter().flat_map(|class| Self::on_class(&input.label, class)))
        })
    }

    fn on_class(input: &'a str, class: &'a ClassOutcome) -> impl Iterator<Item = Self> {
        class.findings.iter().map(move |finding| Self { input, class: Some(class.into()), finding })
    }

    /// `app.jar!/a/B.class`
    pub(crate) fn file(&self) -> String {
        file_name(
            self.input,
            self.class.map(|class| class.entry).or(self.finding.subject.as_deref()).unwrap_or_default(),
        )
    }

    /// `a/B.m(I)V, offset 4 (B.java:12)`, or the file where there is no class to name.
    pub(crate) fn place(&self) -> String {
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
    pub(crate) fn details(&self) -> Option<String> {
        match self.class {
            Some(_) if self.finding.missing.is_some() => Some(message(self.finding)),
            Some(_) => details(self.finding),
            // The subject is the entry, which the place names.
            None => comparison(self.finding),
        }
    }

    pub(crate) fn fingerprint(&self) -> String {
        self.finding.fingerprint(self.class.unwrap_or_default().name)
    }

    pub(crate) fn named_class(&self) -> Option<&'a str> {
        self.class.map(|class| class.name).filter(|name| !name.is_empty())
    }
}
