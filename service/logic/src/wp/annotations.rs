//! Carries a source's loop invariants and assertions to places in the bytecode, through the line table.

use std::ops::Range;

use foldhash::HashMap;

use super::flow::Flow;
use crate::contracts::Written;
use crate::jml::{Anchor, Clause, SourceLoop, Statement, StatementKind};
use crate::program::{Action, Code, Relation};
use crate::spec::{Result, Stop};
use crate::{Finding, Rule};

#[derive(Clone, Default)]
pub struct LoopNotes {
    pub invariants: Vec<Clause>,
    /// Each measure, with the extra local that keeps its value from the start of an iteration.
    pub measures: Vec<(Clause, usize)>,
    /// The locals in which an enhanced `for` over an array keeps its index and the length.
    pub counter: Option<(usize, usize)>,
    first_line: Option<u32>,
}

/// An `assert` or an `assume` on the edges into an instruction.
#[derive(Clone)]
pub struct Point {
    pub statement: Statement,
    /// Only on the edges from these instructions.
    pub from: Option<Range<usize>>,
    /// It stands before the loop that starts here, not in it.
    pub is_before_loop: bool,
}

#[derive(Default)]
pub struct Annotations {
    pub loops: HashMap<usize, LoopNotes>,
    pub points: HashMap<usize, Vec<Point>>,
    pub measures: usize,
}

impl Annotations {
    pub fn place(written: Option<&Written>, code: &Code, flow: &Flow) -> Result<Self> {
        let mut annotations = Self::default();
        let Some(source) = written.map(|written| &written.source) else { return Ok(annotations) };
        for (offset, statement) in &source.specification.at_offsets {
            let error = |message: String| Stop::from(statement.clause.quote.position.error(message));
            let at =
                code.position_of(*offset).ok_or_else(|| error(format!("no instruction starts at offset {offset}")))?;
            if matches!(statement.kind, StatementKind::Assert | StatementKind::Assume) {
                annotations.add_point(at, statement, None, false);
            } else if flow.loops.contains_key(&at) {
                annotations.add_to_loop(code, at, statement);
            } else {
                let heads: Vec<_> = flow.loops.keys().map(|&head| code.instructions[head].offset.to_string()).collect();
                let heads = if heads.is_empty() {
                    "the method has none".into()
                } else {
                    format!("loops start at {}", heads.join(", "))
                };
                return Err(error(format!("no loop starts at offset {offset}; {heads}")));
            }
        }
        if let Some(body) = &source.body {
            annotations.place_loops(&body.loops, code, flow)?;
            body.assertions
                .iter()
                .try_for_each(|(anchor, statement)| annotations.place_point(*anchor, statement, code))?;
        }
        Ok(annotations)
    }

    fn add_point(&mut self, at: usize, statement: &Statement, from: Option<Range<usize>>, is_before_loop: bool) {
        self.points.entry(at).or_default().push(Point { statement: statement.clone(), from, is_before_loop });
    }

    fn add_to_loop(&mut self, code: &Code, head: usize, statement: &Statement) {
        let notes = self.loops.entry(head).or_default();
        if statement.kind == StatementKind::Invariant {
            notes.invariants.push(statement.clause.clone());
        } else {
            notes.measures.push((statement.clause.clone(), code.max_locals + self.measures));
            self.measures += 1;
        }
    }

    /// A compiler keeps loops in their order. If it has dropped or copied some, the lines alone must tell.
    fn place_loops(&mut self, written: &[SourceLoop], code: &Code, flow: &Flow) -> Result<()> {
        let mut compiled: Vec<_> = flow.loops.iter().collect();
        compiled.sort_by_key(|(_, body)| (body.iter().min().copied(), std::cmp::Reverse(body.len())));
        let holds = |source: &SourceLoop, number: usize| {
            compiled[number]
                .1
                .iter()
                .all(|&at| code.instructions[at].line.is_none_or(|line| source.lines.contains(&line)))
        };
        let is_in_order =
            written.len() == compiled.len() && written.iter().enumerate().all(|(number, it)| holds(it, number));
        let mut is_placed = vec![false; written.len()];
        for (number, (head, _)) in compiled.iter().enumerate() {
            let innermost = || {
                let found = written.iter().rposition(|source| holds(source, number))?;
                let is_unique = written.iter().filter(|other| other.lines == written[found].lines).count() == 1;
                (is_unique && code.instructions[**head].line.is_some()).then_some(found)
            };
            let Some(found) = is_in_order.then_some(number).or_else(innermost) else { continue };
            is_placed[found] = true;
            let notes = self.loops.entry(**head).or_default();
            notes.first_line = Some(*written[found].lines.start());
            notes.counter = counter(code, **head).filter(|_| written[found].is_enhanced);
            written[found].statements.iter().for_each(|statement| self.add_to_loop(code, **head, statement));
        }
        let lost = written.iter().zip(is_placed).filter(|it| !it.1).find_map(|(source, _)| source.statements.first());
        let message = "the bytecode has no loop of its own on these lines: the loop never repeats, it starts at the same \
                       instruction as the one round it, or the class is from another version of the source";
        lost.map_or(Ok(()), |it| Err(Finding::new(Rule::Unplaced, message).quoting(&it.clause.quote).into()))
    }

    fn place_point(&mut self, anchor: Anchor, statement: &Statement, code: &Code) -> Result<()> {
        let is_on = |line, at: usize| code.instructions.get(at).is_some_and(|it| it.line == Some(line));
        let is_goto = |at: usize| matches!(code.instructions[at].action, Action::Goto(_));
        let starts =
            |line| (0..code.instructions.len()).filter(move |&at| is_on(line, at) && (at == 0 || !is_on(line, at - 1)));
        let mut is_placed = false;
        match anchor {
            Anchor::After(line) => {
                for start in starts(line) {
                    // The jump that ends a block has the line of the block's last statement.
                    let end = (start..).find(|&at| !is_on(line, at)).unwrap_or(start);
                    let end = end - usize::from(is_goto(end - 1));
                    is_placed = start < end
                        && end < code.instructions.len()
                        && !matches!(code.instructions[end - 1].action, Action::Return | Action::Throw);
                    if !is_placed {
                        break;
                    }
                    self.add_point(end, statement, Some(start..end), false);
                }
            }
            // Other jumps may go straight to where a `goto` leads.
            Anchor::Before(line) => {
                if let Some(at) = starts(line).next().filter(|&at| !is_goto(at)) {
                    let is_before_loop = self.loops.get(&at).is_some_and(|notes| notes.first_line == Some(line));
                    self.add_point(at, statement, None, is_before_loop);
                    is_placed = true;
                }
            }
            Anchor::Nowhere => {}
        }
        let message =
            "the line table does not tell where this stands; put it next to a statement with a line to itself";
        if is_placed {
            Ok(())
        } else {
            Err(Finding::new(Rule::Unplaced, message).quoting(&statement.clause.quote).into())
        }
    }
}

fn counter(code: &Code, head: usize) -> Option<(usize, usize)> {
    match code.actions().skip(head).take(3).collect::<Vec<_>>()[..] {
        [Action::Load(index), Action::Load(length), Action::Branch { relation: Relation::Ge | Relation::Lt, .. }] => {
            Some((*index, *length))
        }
        _ => None,
    }
}
