//! Moves the tables that point into the code along with it.

use std::ops::Range;

use classgate_classfile::write::{AttributeBuf, PoolBuilder, put_cells};
use classgate_classfile::{Constant, ConstantPool, Handler, tag};
use classgate_typing::Fault;
use foldhash::HashSet;

use super::{Graph, Placed};
use crate::preverify::budget::Budget;
use crate::preverify::obstacle::Obstacle;

const LINES: &[u8] = b"LineNumberTable";
const VARIABLES: &[u8] = b"LocalVariableTable";
const GENERIC_VARIABLES: &[u8] = b"LocalVariableTypeTable";
/// The attributes of `Code` that are made anew.
const REWRITTEN: [&[u8]; 5] = [LINES, VARIABLES, GENERIC_VARIABLES, b"StackMapTable", b"StackMap"];

/// A start, a length, a name, a descriptor or signature, and a slot.
type Variable = [u16; 5];

/// What no two rows of a table of variables may share.
fn identity(&[start, length, name, _, slot]: &Variable) -> [u16; 4] {
    [start, length, name, slot]
}

pub(super) struct Tables<'t, 'g> {
    pub graph: &'t Graph<'g>,
    pub placed: &'t [Placed],
    pub old_pool: &'t ConstantPool<'g>,
    pub budget: &'t mut Budget,
}

impl Tables<'_, '_> {
    /// Each old row becomes a row for each run of its pieces. The first row that matches wins, so they keep their order.
    pub fn handlers(&mut self) -> Result<Vec<Handler>, Fault> {
        let old: Vec<_> = self.graph.code.handlers().collect();
        let mut runs: Vec<Vec<Handler>> = vec![Vec::new(); old.len()];
        for (piece, placed) in self.graph.pieces.iter().zip(self.placed) {
            let (start, end) = (placed.range.start as u16, placed.guarded_end as u16);
            self.budget.hold::<Handler>(2 * piece.handlers.len())?;
            for &(row, handler) in &piece.handlers {
                let (row, target) = (usize::from(row), self.placed[handler].range.start as u16);
                match runs[row].last_mut() {
                    Some(run) if (run.end, run.target) == (start, target) => run.end = end,
                    _ => runs[row].push(Handler { start, end, target, ..old[row] }),
                }
            }
        }
        Ok(runs.concat())
    }

    /// The tables for debuggers, and if the code is as it was, the attributes whose offsets we cannot move.
    pub fn attributes(&mut self, is_unmoved: bool, pool: &mut PoolBuilder) -> Result<Vec<AttributeBuf>, Obstacle> {
        let mut attributes = Vec::new();
        add_table(&mut attributes, LINES, &self.lines()?, pool)?;
        let variables = self.variables(VARIABLES)?;
        add_table(&mut attributes, VARIABLES, &variables, pool)?;
        let twins: HashSet<_> = variables.iter().map(identity).collect();
        let mut generic = self.variables(GENERIC_VARIABLES)?;
        generic.retain(|row| twins.contains(&identity(row)) && self.old_pool.tag(row[3]) == tag::UTF8);
        add_table(&mut attributes, GENERIC_VARIABLES, &generic, pool)?;

        for attribute in self.graph.code.attributes.filter(|_| is_unmoved) {
            // By the new pool, in which an overlong name may have become a known one.
            if pool.utf8(attribute.name_index).is_some_and(|name| !REWRITTEN.contains(&name)) {
                attributes
                    .push(AttributeBuf { name_index: attribute.name_index, body: attribute.body.rest().to_vec() });
            }
        }
        Ok(attributes)
    }

    fn lines(&mut self) -> Result<Vec<[u16; 2]>, Fault> {
        let mut old: Vec<_> = self.graph.code.line_numbers(self.old_pool).collect();
        old.sort_by_key(|&[start, _]| start);
        let rows_before = |offset: u32| old.partition_point(|&[start, _]| u32::from(start) < offset);
        let mut rows: Vec<[u16; 2]> = Vec::new();
        for (piece, placed) in self.graph.pieces.iter().zip(self.placed).filter(|(_, placed)| !placed.range.is_empty())
        {
            let (earlier, own) = old[..rows_before(piece.range.end)].split_at(rows_before(piece.range.start));
            self.budget.hold::<[u16; 2]>(2 * (own.len() + 1))?;
            // A piece in the middle of a line may now follow another line.
            if let Some(&[_, line]) = earlier.last()
                && own.first().is_none_or(|&[start, _]| u32::from(start) != piece.range.start)
                && rows.last().is_none_or(|&[_, current]| current != line)
            {
                rows.push([placed.range.start as u16, line]);
            }
            rows.extend(own.iter().map(|&[start, line]| [placed.moved(start.into()) as u16, line]));
        }
        Ok(rows)
    }

    /// The older verifier let ranges start and end within instructions, and rows repeat.
    fn variables(&mut self, name: &[u8]) -> Result<Vec<Variable>, Fault> {
        let (code, layout) = (self.graph.code, &self.graph.layout);
        let code_end = code.bytes.len() as u32;
        let boundary = |offset: u32| (offset..code_end).find(|&next| layout.is_boundary(next)).unwrap_or(code_end);
        let (mut rows, mut seen) = (Vec::new(), HashSet::default());
        let tables = code.attributes.named(self.old_pool, name).filter_map(|mut table| table.body.table().ok());
        for [start, length, name, descriptor, slot] in tables.flatten() {
            let (start, end) = (u32::from(start), u32::from(start) + u32::from(length.max(1)));
            let range = boundary(start)..boundary(end);
            self.budget.spend((range.start.abs_diff(start) + range.end.abs_diff(end)) as usize)?;
            for copy in self.copies(range)? {
                let length = if length == 0 { 0 } else { copy.len() as u16 };
                let row = [copy.start as u16, length, name, descriptor, slot];
                self.budget.hold::<Variable>(4)?;
                rows.extend(seen.insert(identity(&row)).then_some(row));
            }
        }
        Ok(rows)
    }

    /// Where the instructions in an old range are now.
    fn copies(&mut self, old: Range<u32>) -> Result<Vec<Range<u32>>, Fault> {
        self.budget.spend(self.placed.len())?;
        let mut copies: Vec<Range<u32>> = Vec::new();
        for (piece, placed) in self.graph.pieces.iter().zip(self.placed) {
            if old.start.max(piece.range.start) < old.end.min(piece.range.end) {
                let end = if old.end < piece.range.end { placed.moved(old.end) } else { placed.range.end };
                let copy = placed.moved(old.start)..end;
                match copies.last_mut() {
                    Some(last) if last.end == copy.start => last.end = copy.end,
                    _ => copies.extend(Some(copy).filter(|copy| !copy.is_empty())),
                }
            }
        }
        Ok(copies)
    }
}

/// These tables may be spread over several attributes, so no number of rows is too large.
fn add_table<const N: usize>(
    attributes: &mut Vec<AttributeBuf>,
    name: &[u8],
    rows: &[[u16; N]],
    pool: &mut PoolBuilder,
) -> Result<(), Obstacle> {
    for rows in rows.chunks(u16::MAX.into()) {
        let mut body = Vec::new();
        put_cells(&mut body, &[rows.len() as u16]);
        put_cells(&mut body, rows.as_flattened());
        attributes.push(AttributeBuf { name_index: pool.add(Constant::Utf8(name))?, body });
    }
    Ok(())
}
