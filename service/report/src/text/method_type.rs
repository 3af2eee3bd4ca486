//! Method types as tables: each instruction with the frame before it.

use std::io::{self, Write};
use std::sync::Arc;

use classgate_verifier::{FrameTypes, MethodType, Reach, SubroutineRecord, TypedInstruction};

use super::outcome::verdict_look;
use super::table::Table;
use super::{MARGIN, Page, STRONG, TextOptions};
use crate::limits::{COLUMN_WIDTH, LISTED_PLACES, STATES_PER_INSTRUCTION};
use crate::located::{InClass, Located};
use crate::words::{Name, Number};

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
        let verdict = self.paint(style, verdict);
        let refusal = if method.is_not_loadable() { " (but a JVM will still refuse it)" } else { "" };
        writeln!(self.out, "{}: {verdict}{refusal}, {}", self.paint(STRONG, title), source(method))?;

        self.frames(method)?;

        let class = Some(InClass { entry: &method.entry, name: &method.class, source_file: None });
        method
            .findings
            .iter()
            .try_for_each(|finding| self.finding(Located { input: &method.input, class, finding }, true))
    }

    /// A row for each of the instructions that `method` lists.
    pub(super) fn frames(&mut self, method: &MethodType) -> io::Result<()> {
        let rows: Vec<_> = method.instructions.iter().flat_map(|instruction| self.rows(method, instruction)).collect();
        let table = Table::fitting(COLUMNS, NUMBER_COLUMNS, &rows, COLUMN_WIDTH);
        if !rows.is_empty() {
            writeln!(self.out, "  {}", self.paint(MARGIN, table.head()))?;
        }
        rows.iter().try_for_each(|row| writeln!(self.out, "  {}", table.line(row)))?;
        writeln!(self.out)
    }

    /// An instruction with its frame and, where that is the join of several states, each of them.
    fn rows(&self, method: &MethodType, instruction: &TypedInstruction) -> Vec<Row> {
        let no_frame = match method.reach(instruction) {
            Reach::Reached => "no join",
            Reach::Unreachable => "unreachable",
            Reach::NotReached => "not reached",
        };
        let mut first = row(Name(&instruction.text).to_string(), instruction.frame.as_ref(), no_frame);
        first[0] = instruction.offset.to_string();
        first[1] = instruction.line.map(|line| line.to_string()).unwrap_or_default();

        let states = if instruction.states.len() > 1 { &instruction.states[..] } else { &[] };
        let shown = states.len().min(self.options.most(STATES_PER_INSTRUCTION));
        let state = |(number, state)| row(format!("  state {number}"), Some(state), "");
        let others = format!("  ... and {} more{}", Number(states.len() - shown), self.hint_at_all());
        let others = (shown < states.len()).then(|| row(others, None, ""));
        [first].into_iter().chain((1..).zip(&states[..shown]).map(state)).chain(others).collect()
    }
}

/// Where a method's frames come from.
fn source(method: &MethodType) -> String {
    let uneven: Vec<_> = method.uneven_offsets().collect();
    if !uneven.is_empty() {
        let offsets = commas(uneven.iter().take(LISTED_PLACES));
        let (plural, more) =
            (if uneven.len() > 1 { "s" } else { "" }, if uneven.len() > LISTED_PLACES { ", ..." } else { "" });
        return format!("no method type: stack heights differ at offset{plural} {offsets}{more}");
    }
    let words = match method.instructions.first() {
        None if method.method.is_empty() => "its methods cannot be typed",
        None => "no code",
        Some(entry) if !entry.states.is_empty() => "types joined from the model checker's states",
        Some(_) if method.is_inferred => "types inferred",
        Some(_) => "types checked against the StackMapTable",
    };
    words.to_owned()
}

/// A row without an offset or a line.
fn row(text: String, frame: Option<&FrameTypes>, no_frame: &str) -> Row {
    [
        String::new(),
        String::new(),
        text,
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
