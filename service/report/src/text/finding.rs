//! One finding in full: its rule, its place, its instruction or the path to it, and what to do.

use std::io;

use classgate_verifier::Finding;

use super::path::making_step;
use super::{MARGIN, Page, severity_look, underline};
use crate::explanation::{explanation, origin, remedy};
use crate::located::Located;
use crate::message::details;
use crate::words::Name;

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
