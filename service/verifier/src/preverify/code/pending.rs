//! Where a subroutine can still return.
//!
//! Code has no marks for where a subroutine ends: a `goto`, an exception or an outer `ret` may leave it at any point.
//! What counts is whether its `ret` can still be reached without calling it again. Where it cannot, the call is over,
//! and the code there is shared by all callers instead of being copied for each.
//!
//! Inference has shown that a subroutine is active on every path to its `ret`, so wherever this finds one pending, a
//! call of it has been made.

use classgate_classfile::Code;
use classgate_typing::Fault;

use crate::engine::Blocks;
use crate::preverify::budget::Budget;
use crate::preverify::survey::Subroutines;

/// By block, the starts of the subroutines that can still return from there, in order.
pub(super) struct Pending(Vec<Vec<u32>>);

impl Pending {
    pub fn of(code: &Code<'_>, blocks: &Blocks, subroutines: &Subroutines, budget: &mut Budget) -> Result<Self, Fault> {
        if subroutines.returns.is_empty() {
            return Ok(Self(Vec::new()));
        }
        let edges = edges_into(code, blocks, subroutines, budget)?;
        let mut returns: Vec<_> = subroutines.returns.iter().map(|(&ret, &entry)| (entry, blocks.at(ret))).collect();
        returns.sort_unstable();
        let mut pending = vec![Vec::new(); blocks.count()];
        for (entry, ret) in returns {
            let mut to_visit = vec![ret];
            while let Some(block) = to_visit.pop() {
                if pending[block].last() != Some(&entry) {
                    budget.hold::<u32>(1)?;
                    budget.spend(edges[block].len())?;
                    pending[block].push(entry);
                    let is_entry = block == blocks.at(entry);
                    to_visit
                        .extend(edges[block].iter().filter(|edge| !(is_entry && edge.is_call)).map(|edge| edge.from));
                }
            }
        }
        Ok(Self(pending))
    }

    pub fn contains(&self, block: usize, entry: u32) -> bool {
        self.0.get(block).is_some_and(|entries| entries.binary_search(&entry).is_ok())
    }
}

#[derive(Clone, Copy)]
struct Edge {
    from: usize,
    is_call: bool,
}

/// By block, the edges along which inference passes a state to it.
fn edges_into(
    code: &Code<'_>,
    blocks: &Blocks,
    subroutines: &Subroutines,
    budget: &mut Budget,
) -> Result<Vec<Vec<Edge>>, Fault> {
    let mut edges = vec![Vec::new(); blocks.count() + 1];
    for from in 0..blocks.count() {
        let last = blocks.last_instruction(from, code.bytes);
        let resumptions = subroutines.returns.get(&last.offset).and_then(|entry| subroutines.resumptions.get(entry));
        let next = last.opcode.falls_through().then(|| last.next_offset());
        let jumps = last.targets().chain(next).chain(resumptions.into_iter().flatten().copied());
        let throws = code.handlers().filter(|row| row.covers(last.offset)).map(|row| (row.target.into(), false));
        budget.spend(code.handlers().len())?;
        for (target, is_call) in jumps.map(|target| (target, last.opcode.is_jsr())).chain(throws) {
            budget.hold::<Edge>(1)?;
            edges[blocks.at(target)].push(Edge { from, is_call });
        }
    }
    Ok(edges)
}
