//! One finding in full: its rule, its place, its instruction or the path to it, and what to do.

use std::io;

use classgate_verifier::Finding;

use super::path::making_step;
use super::{MARGIN, Page, severity_look, underline};
use crate::explanation::{explanation, origin, remedy};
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
        let finding = located.finding;
        let path = finding.failing_path();
        let offsets = path.iter().flat_map(|path| &path.steps).map(|step| step.instruction.offset);
        let own_offset = finding.offset.filter(|_| finding.instruction.is_some());
        let margin = offsets.chain(own_offset).max().map_or(1, |offset| offset.to_string().len());

        self.heading(finding.rule, finding.rule.summary())?;
        writeln!(self.out, "{:margin$}{} {}", "", self.paint(MARGIN, "-->"), located.place())?;
        let is_confirmed = path.is_some_and(|path| path.confirms(finding));
        if !is_confirmed {
            self.instruction(located, margin)?;
            explanation(finding).map_or(Ok(()), |words| self.remark(margin, "note", words))?;
        }
        if let Some(path) = path {
            self.bar(margin)?;
            self.path(path, margin, severity_look(path.rule.severity()).1)?;
            if let Some(origin) = origin(path).filter(|_| making_step(path).is_none()) {
                self.remark(margin, "note", origin)?;
            }
            // A merge, or a frame, can hide the type that is there on this path.
            if let Some(own) =
                details(finding).filter(|own| is_confirmed && details(&path.breach()).as_ref() != Some(own))
            {
                self.remark(margin, "note", format_args!("taking all paths together, the verifier reports {own}"))?;
            }
        }
        if located.named_class().is_some() {
            self.remark(margin, "file", located.file())?;
        }
        if with_help {
            self.help_with(margin, finding.rule, &remedy(finding))?;
        }
        writeln!(self.out)
    }

    /// The finding's own instruction with its details as a label, or only the details.
    fn instruction(&mut self, located: Located<'_>, margin: usize) -> io::Result<()> {
        let Finding { rule, offset, instruction, .. } = located.finding;
        let Some((offset, instruction)) = offset.zip(instruction.as_deref()) else {
            return located.details().map_or(Ok(()), |details| self.remark(margin, "note", details));
        };
        let instruction = Name(instruction).to_string();
        let mut label = underline('^', &instruction);
        label.extend(located.details().map(|details| format!(" {details}")));
        self.bar(margin)?;
        writeln!(self.out, "{} {instruction}", self.paint(MARGIN, format!("{offset:margin$} |")))?;
        self.barred(margin, self.paint(severity_look(rule.severity()).1, label))?;
        self.bar(margin)
    }
}
