//! One finding in full: its rule, its place, its instruction or the path to it, and what to do.

use std::io;

use classgate_verifier::Finding;

use super::{MARGIN, Page, look, underline};
use crate::explanation::{explanation, remedy};
use crate::level::Level;
use crate::listing::Listing;
use crate::located::Located;
use crate::words::Name;

impl Page<'_> {
    pub(super) fn finding(&mut self, located: Located<'_>, with_help: bool) -> io::Result<()> {
        let finding = located.finding;
        let path = finding.failing_path();
        let offsets = path.iter().flat_map(|path| &path.steps).map(|step| step.instruction.offset);
        let own_offset = finding.offset.filter(|_| finding.instruction.is_some());
        let margin = offsets.chain(own_offset).max().map_or(1, |offset| offset.to_string().len());

        self.heading(finding, finding.rule.summary())?;
        writeln!(self.out, "{:margin$}{} {}", "", self.paint(MARGIN, "-->"), located.place())?;
        if !path.is_some_and(|path| path.confirms(finding)) {
            self.instruction(located, margin)?;
            explanation(finding).map_or(Ok(()), |words| self.remark(margin, "note", words))?;
        }
        if let Some((path, listing)) = path.zip(Listing::of(finding, self.options.extent())) {
            self.bar(margin)?;
            self.path(&listing, margin, look(path.rule.severity().into()))?;
        }
        self.ruling(margin, finding)?;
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
        let Finding { offset, instruction, .. } = located.finding;
        let Some((offset, instruction)) = offset.zip(instruction.as_deref()) else {
            return located.details().map_or(Ok(()), |details| self.remark(margin, "note", details));
        };
        let instruction = Name(instruction).to_string();
        let mut label = underline('^', &instruction);
        label.extend(located.details().map(|details| format!(" {details}")));
        self.bar(margin)?;
        writeln!(self.out, "{} {instruction}", self.paint(MARGIN, format!("{offset:margin$} |")))?;
        self.barred(margin, self.paint(look(Level::of(located.finding)), label))?;
        self.bar(margin)
    }
}
