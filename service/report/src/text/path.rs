//! A failing path as a table: its instructions with their frames, and labels on those that matter.

use std::io;

use anstyle::Style;

use super::table::Table;
use super::{MARGIN, Page, underline};
use crate::limits::COLUMN_WIDTH;
use crate::listing::{Listing, Step};
use crate::words::{Counted, Name};

const COLUMNS: [&str; 4] = ["line", "instruction", "stack before", "locals that changed"];
const INSTRUCTION_COLUMN: usize = 1;

impl Page<'_> {
    /// Lists a path after a margin of this width, with its failure in `style`.
    pub(super) fn path(&mut self, listing: &Listing<'_>, margin: usize, style: Style) -> io::Result<()> {
        let rows: Vec<_> = listing.steps.iter().map(|step| step.row.clone()).collect();
        // Only whole rows can be wider than a column.
        let table = Table::fitting(COLUMNS, 1, &rows, if self.options.all { 2 * COLUMN_WIDTH } else { COLUMN_WIDTH });
        let indent = table.start_of(INSTRUCTION_COLUMN);

        self.barred(margin, format_args!("{}:", listing.caption))?;
        self.bar(margin)?;
        self.barred(margin, self.paint(MARGIN, table.head()))?;
        let aside = |page: &mut Self, style, text: String| {
            page.barred(margin, format_args!("{:indent$}{}", "", page.paint(style, text)))
        };
        if listing.omitted > 0 {
            self.fold(margin, indent, format!("{} that were not kept", Counted(listing.omitted, "step")))?;
        }
        for Step { instruction, row, labels, failure, transfer, folded } in &listing.steps {
            let offset = self.paint(MARGIN, format!("{:margin$} |", instruction.offset));
            writeln!(self.out, "{offset} {}", table.line(row))?;
            let marked = |mark, label| format!("{} {label}", underline(mark, &instruction.text));
            labels.iter().try_for_each(|label| aside(self, MARGIN, marked('-', label)))?;
            failure.iter().try_for_each(|failure| aside(self, style, marked('^', failure)))?;
            transfer.iter().try_for_each(|transfer| aside(self, MARGIN, format!("`-> {transfer}")))?;
            if let Some(folded) = folded {
                self.fold(margin, indent, format!("{folded}{}", self.hint_at_all()))?;
            }
        }
        self.bar(margin)?;

        if let Some(Step { instruction, row, .. }) = listing.steps.last() {
            let whole = Name(&instruction.text).to_string();
            if row[INSTRUCTION_COLUMN] != whole {
                self.remark(margin, "note", format_args!("offset {} is {whole}", instruction.offset))?;
            }
        }
        listing.notes.iter().try_for_each(|note| self.remark(margin, "note", note))
    }

    /// A line in place of some steps.
    fn fold(&mut self, margin: usize, indent: usize, text: String) -> io::Result<()> {
        writeln!(self.out, "{}", self.paint(MARGIN, format!("{:margin$} : {:indent$}... {text}", "", "")))
    }
}
