//! A failing path as a listing: its instructions with their frames, and labels on those that matter.

use std::io;

use anstyle::Style;
use classgate_verifier::{FailingPath, Origin, PathStep};

use super::brief::Brief;
use super::table::Table;
use super::{MARGIN, Page, underline};
use crate::explanation::{failure, made_value};
use crate::limits::{PATH_CATCHES, PATH_HEAD, PATH_TAIL, SHORTEST_FOLD};
use crate::words::{Counted, Name};

const COLUMNS: [&str; 4] = ["line", "instruction", "stack before", "locals that changed"];
const INSTRUCTION_COLUMN: usize = 1;
/// The length of a conditional branch.
const BRANCH_BYTES: u32 = 3;

/// The step that made the offending value, unless it is not among those kept.
pub(super) fn making_step(path: &FailingPath) -> Option<usize> {
    match path.origin.as_ref()? {
        Origin::Instruction(maker) => {
            // A step that throws makes nothing.
            path.steps.windows(2).rposition(|pair| pair[0].instruction.offset == maker.offset && !pair[1].is_caught)
        }
        Origin::Handler(offset) => {
            path.steps.iter().rposition(|step| step.is_caught && step.instruction.offset == *offset)
        }
        Origin::Unwritten | Origin::Argument(_) => None,
    }
}

/// The step that put the offending value in the local at fault, and that local.
fn storing_step(path: &FailingPath) -> Option<(usize, usize)> {
    let local: usize = path.subject.as_deref()?.strip_prefix("local ")?.parse().ok()?;
    let changes_it = |pair: &[PathStep]| {
        let [before, after] =
            [0, 1].map(|side| pair[side].instruction.frame.as_ref().map(|frame| frame.locals.get(local)));
        mnemonic(&pair[0]).contains("store") && before.zip(after).is_some_and(|(before, after)| before != after)
    };
    let index = path.steps.windows(2).rposition(changes_it)?;
    // An earlier store of the same type is not this value's.
    (Some(index) > making_step(path)).then_some((index, local))
}

impl Page<'_> {
    /// Lists a path after a margin of this width, with its failure in `style`.
    pub(super) fn path(&mut self, path: &FailingPath, margin: usize, style: Style) -> io::Result<()> {
        let (steps, maker, store) = (&path.steps, making_step(path), storing_step(path));
        let labelled = maker.into_iter().chain(store.map(|(index, _)| index));
        let shown = if self.options.all { (0..steps.len()).collect() } else { worth_showing(steps, labelled) };
        let mut brief = Brief::new(shown.iter().map(|&index| &steps[index].instruction), self.options.all);
        let rows: Vec<_> = shown.iter().map(|&index| brief.row(&steps[index].instruction)).collect();
        let table = Table::fitting(COLUMNS, 1, &rows, brief.widest_column());
        let indent = table.start_of(INSTRUCTION_COLUMN);

        let length = Counted(steps.len() + path.omitted as usize, "step");
        let which = if path.is_shortest { "the shortest path" } else { "a path" };
        self.barred(margin, format_args!("{which} to the failure, {length} from the method's entry:"))?;
        self.bar(margin)?;
        self.barred(margin, self.paint(MARGIN, table.head()))?;
        let aside = |page: &mut Self, style, text: String| {
            page.barred(margin, format_args!("{:indent$}{}", "", page.paint(style, text)))
        };
        if path.omitted > 0 {
            self.fold(margin, indent, format!("{} that were not kept", Counted(path.omitted as usize, "step")))?;
        }
        for (position, (&index, row)) in shown.iter().zip(&rows).enumerate() {
            let instruction = &steps[index].instruction;
            let offset = self.paint(MARGIN, format!("{:margin$} |", instruction.offset));
            writeln!(self.out, "{offset} {}", table.line(row))?;
            if maker == Some(index) {
                let verb = if matches!(path.origin, Some(Origin::Handler(_))) { "handler catches" } else { "pushes" };
                aside(self, MARGIN, format!("{} this {verb} {}", underline('-', &instruction.text), made_value(path)))?;
            }
            if let Some((_, local)) = store.filter(|&(storing, _)| storing == index) {
                let deed = if path.found.as_deref() == Some("top") { "overwrites half of" } else { "stores it in" };
                aside(self, MARGIN, format!("{} this {deed} local {local}", underline('-', &instruction.text)))?;
            }
            let Some(&next) = shown.get(position + 1) else {
                aside(self, style, format!("{} {}", underline('^', &instruction.text), failure(path)))?;
                break;
            };
            if let Some(transfer) = transfer(&steps[index], &steps[index + 1]) {
                aside(self, MARGIN, format!("`-> {transfer}"))?;
            }
            if next > index + 1 {
                self.fold(margin, indent, folded(&steps[index + 1..=next]) + self.hint_at_all())?;
            }
        }
        self.bar(margin)?;

        let last = Name(&path.end().text).to_string();
        if rows.last().is_some_and(|row| row[INSTRUCTION_COLUMN] != last) {
            self.remark(margin, "note", format_args!("offset {} is {last}", path.end().offset))?;
        }
        Ok(())
    }

    /// A line in place of some steps.
    fn fold(&mut self, margin: usize, indent: usize, text: String) -> io::Result<()> {
        writeln!(self.out, "{}", self.paint(MARGIN, format!("{:margin$} : {:indent$}... {text}", "", "")))
    }
}

/// The indexes of the first and last steps, and of those around the labelled ones and the last few exceptions.
fn worth_showing(steps: &[PathStep], labelled: impl Iterator<Item = usize>) -> Vec<usize> {
    let catches = (0..steps.len()).rev().filter(|&index| steps[index].is_caught).take(PATH_CATCHES);
    let around = labelled.chain(catches).flat_map(|index| index.saturating_sub(1)..=index + 1);
    let mut wanted: Vec<_> =
        (0..PATH_HEAD).chain(around).chain(steps.len().saturating_sub(PATH_TAIL)..steps.len()).collect();
    wanted.sort_unstable();
    wanted.dedup();
    wanted.retain(|&index| index < steps.len());

    let mut shown: Vec<usize> = Vec::new();
    for index in wanted {
        let gap = shown.last().map_or(0, |last| last + 1)..index;
        shown.extend(gap.clone().filter(|_| gap.len() < SHORTEST_FOLD).chain([index]));
    }
    shown
}

/// Counts all but the last of `steps`, and what happens on leaving them.
fn folded(steps: &[PathStep]) -> String {
    let transfers = steps.windows(2).filter(|pair| transfer(&pair[0], &pair[1]).is_some()).count();
    let catches = steps[1..].iter().filter(|step| step.is_caught).count();
    let events = [Counted(transfers - catches, "jump"), Counted(catches, "caught exception")];
    let events = events.iter().filter(|counted| counted.0 > 0).map(|counted| format!(", {counted}"));
    Counted(steps.len() - 1, "step").to_string() + &events.collect::<String>()
}

/// How control gets from one step to the next, unless it just goes on.
fn transfer(from: &PathStep, to: &PathStep) -> Option<String> {
    let target = to.instruction.offset;
    let mnemonic = mnemonic(from);
    let words = match mnemonic {
        _ if to.is_caught => "an exception here is caught at",
        "jsr" | "jsr_w" => "calls the subroutine at",
        "ret" => "returns to",
        "goto" | "goto_w" | "tableswitch" | "lookupswitch" => "jumps to",
        _ if mnemonic.starts_with("if") && target != from.instruction.offset + BRANCH_BYTES => "jumps to",
        _ => return None,
    };
    Some(format!("{words} {target}"))
}

fn mnemonic(step: &PathStep) -> &str {
    step.instruction.text.trim_start_matches("wide ").split(' ').next().unwrap_or_default()
}
