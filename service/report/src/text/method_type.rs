//! Method types as tables: each instruction with the frame before it.

use std::io::{self, Write};
use std::sync::Arc;

use classgate_verifier::{MethodType, SubroutineRecord, TypedInstruction, Verdict};

use super::finding::{InClass, Located};
use super::outcome::verdict_look;
use super::{MARGIN, Page, STRONG, TextOptions};
use crate::limits::COLUMN_WIDTH;
use crate::words::Name;

const COLUMNS: [&str; 6] = ["offset", "line", "instruction", "stack", "locals", "subroutines"];
const NUMBER_COLUMNS: usize = 2;

type Row = [String; COLUMNS.len()];

/// Writes a table for each method, followed by its findings.
///
/// # Errors
/// Those of `out`.
pub fn write_method_types(out: &mut impl Write, methods: &[MethodType], options: &TextOptions) -> io::Result<()> {
    let mut page = Page { out, options };
    methods.iter().try_for_each(|method| page.method_type(method))
}

impl Page<'_> {
    fn method_type(&mut self, method: &MethodType) -> io::Result<()> {
        let title = match (method.class.as_str(), method.method.as_str()) {
            ("", "") => Name(&method.input).to_string(),
            (class, "") => Name(class).to_string(),
            (class, name) => format!("{}.{}", Name(class), Name(name)),
        };
        let (verdict, style) = verdict_look(method.verdict);
        let source = match (method.instructions.is_empty(), method.is_inferred) {
            (true, _) if method.method.is_empty() => "its methods cannot be typed",
            (true, _) => "no code",
            (false, true) => "types inferred",
            (false, false) => "types checked against the StackMapTable",
        };
        writeln!(self.out, "{}: {}, {source}", self.paint(STRONG, title), self.paint(style, verdict))?;

        self.frames(method)?;

        let class = Some(InClass { entry: &method.entry, name: &method.class, source_file: None });
        method
            .findings
            .iter()
            .try_for_each(|finding| self.finding(Located { input: &method.input, class, finding }, true))
    }

    /// A row for each of the instructions that `method` lists.
    pub(super) fn frames(&mut self, method: &MethodType) -> io::Result<()> {
        // An engine that stopped early may not have come to code that can be reached.
        let no_frame = if method.verdict == Verdict::Verified { "unreachable" } else { "not reached" };
        self.table(&method.instructions.iter().map(|instruction| row(instruction, no_frame)).collect::<Vec<_>>())?;
        writeln!(self.out)
    }

    /// Columns that are empty in every row are left out.
    fn table(&mut self, rows: &[Row]) -> io::Result<()> {
        let widths: [usize; COLUMNS.len()] = std::array::from_fn(|column| {
            let widest = rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
            if widest == 0 { 0 } else { widest.clamp(COLUMNS[column].len(), COLUMN_WIDTH) }
        });
        if !rows.is_empty() {
            writeln!(self.out, "{}", self.paint(MARGIN, aligned(&COLUMNS.map(String::from), &widths)))?;
        }
        rows.iter().try_for_each(|row| writeln!(self.out, "{}", aligned(row, &widths)))
    }
}

fn aligned(row: &Row, widths: &[usize]) -> String {
    let cells = row.iter().zip(widths).enumerate().filter(|(_, (_, width))| **width > 0);
    let mut line: String = cells
        .map(|(column, (cell, width))| match column {
            ..NUMBER_COLUMNS => format!("  {cell:>width$}"),
            _ => format!("  {cell:width$}"),
        })
        .collect();
    line.truncate(line.trim_end().len());
    line
}

fn row(instruction: &TypedInstruction, no_frame: &str) -> Row {
    let frame = instruction.frame.as_ref();
    [
        instruction.offset.to_string(),
        instruction.line.map(|line| line.to_string()).unwrap_or_default(),
        Name(&instruction.text).to_string(),
        frame.map_or_else(|| no_frame.to_owned(), |frame| types(&frame.stack)),
        frame.map(|frame| types(&frame.locals)).unwrap_or_default(),
        frame.map(|frame| commas(frame.subroutines.iter().map(subroutine))).unwrap_or_default(),
    ]
}

fn types(types: &[Arc<str>]) -> String {
    format!("[{}]", commas(types.iter().map(|name| Name(name))))
}

/// `12 touched [1, 2]`
fn subroutine(record: &SubroutineRecord) -> String {
    format!("{} touched [{}]", record.entry, commas(record.touched.iter()))
}

fn commas(items: impl Iterator<Item = impl ToString>) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}
