//! Which locals may still be read. The type of any other makes no difference to any rule.

use classgate_typing::{Environment, Fault, Kind, State};

use super::blocks::Blocks;
use super::{MemoryLimit, Rules};

/// For each block, a bit for each local slot that some path from its start reads before it writes it.
///
/// A path ends at a `ret`, and passes a `jsr` both into the subroutine and straight on. What is read after the
/// subroutines that are active already depends on who called them, which only a state can tell.
#[derive(Default)]
pub(crate) struct Liveness {
    stride: usize,
    live: Vec<u64>,
    /// The slots that each block writes.
    written: Vec<u64>,
    edges: Vec<Edge>,
    /// The slots that are live in the state that was last asked about.
    current: Vec<u64>,
    return_points: Vec<usize>,
}

struct Edge {
    from: u32,
    to: u32,
    /// An exception may leave a block before any of its writes.
    is_exceptional: bool,
}

impl Liveness {
    pub fn compute(&mut self, rules: &mut Rules<'_, '_, '_>, blocks: &Blocks, limit: MemoryLimit) -> Result<(), Fault> {
        let code = rules.code;
        self.stride = usize::from(code.max_locals).div_ceil(64);
        let words = self.stride * blocks.count();
        limit.allow(2 * 8 * words)?;
        for sets in [&mut self.live, &mut self.written] {
            sets.clear();
            sets.resize(words, 0);
        }
        self.edges.clear();
        self.return_points.clear();
        for block in 0..blocks.count() {
            rules.environment.spend(self.stride + code.handlers().len())?;
            limit.allow(size_of_val(self.edges.as_slice()))?;
            let edges = &mut self.edges;
            let mut add =
                |to: usize, is_exceptional| edges.push(Edge { from: block as u32, to: to as u32, is_exceptional });
            for instruction in blocks.instructions(block, code.bytes) {
                let slots = instruction.local_slots().into_iter().flatten();
                for slot in slots.filter(|&slot| slot < code.max_locals.into()) {
                    let (word, bit) = (block * self.stride + slot / 64, 1 << (slot % 64));
                    if instruction.opcode.is_store() {
                        self.written[word] |= bit;
                    } else {
                        self.live[word] |= bit & !self.written[word];
                    }
                }
                if instruction.next_offset() == blocks.range(block).end {
                    let goes_on = instruction.opcode.falls_through() || instruction.opcode.is_jsr();
                    let successors = instruction.targets().chain(goes_on.then(|| instruction.next_offset()));
                    successors.filter_map(|target| blocks.get(target)).for_each(|next| add(next, false));
                }
            }
            for handler in code.handlers().filter(|handler| handler.covers(blocks.range(block).start)) {
                add(blocks.at(handler.target.into()), true);
            }
        }
        while self.propagate() {
            rules.environment.spend(self.edges.len() * (1 + self.stride))?;
        }
        Ok(())
    }

    /// One pass from the end of the code to its start; says whether anything grew.
    fn propagate(&mut self) -> bool {
        let mut grown = 0;
        for edge in self.edges.iter().rev() {
            let (from, to) = (edge.from as usize * self.stride, edge.to as usize * self.stride);
            for word in 0..self.stride {
                let hidden = if edge.is_exceptional { 0 } else { self.written[from + word] };
                let new = self.live[to + word] & !hidden & !self.live[from + word];
                self.live[from + word] |= new;
                grown |= new;
            }
        }
        grown != 0
    }

    /// Whether a slot is live at the start of `block`, where no subroutine is active.
    pub fn at_start(&self, block: usize, slot: usize) -> bool {
        has(&self.live[block * self.stride..], slot)
    }

    /// Says of each slot whether it is live in `state`, at the start of `block`. A return address is the offset that it
    /// returns to.
    #[inline]
    pub fn in_state(&mut self, blocks: &Blocks, block: usize, state: State<'_>) -> impl Fn(usize) -> bool {
        self.current.clear();
        self.current.extend_from_slice(&self.live[block * self.stride..][..self.stride]);
        if blocks.has_jsr() {
            self.add_callers(blocks, state);
        }
        |slot| has(&self.current, slot)
    }

    /// Adds what is read after each return address that can still be used.
    fn add_callers(&mut self, blocks: &Blocks, state: State<'_>) {
        self.return_points.clear();
        let mut done = 0;
        loop {
            let locals =
                state.locals.iter().enumerate().filter(|&(slot, _)| has(&self.current, slot)).map(|(_, held)| held);
            for held in locals.chain(state.stack) {
                let Kind::ReturnAddress(offset) = held.kind() else { continue };
                self.return_points
                    .extend(blocks.get(offset.into()).filter(|point| !self.return_points.contains(point)));
            }
            if done == self.return_points.len() {
                return;
            }
            for &point in &self.return_points[std::mem::replace(&mut done, self.return_points.len())..] {
                self.current.iter_mut().zip(&self.live[point * self.stride..]).for_each(|(word, live)| *word |= live);
            }
        }
    }

    /// An upper bound on the steps that the last [`Liveness::in_state`] took, for a state of this many slots.
    pub fn cost(&self, slots: usize) -> usize {
        self.return_points.len() * (slots + self.return_points.len().pow(2))
    }
}

#[inline]
fn has(set: &[u64], slot: usize) -> bool {
    set[slot / 64] & (1 << (slot % 64)) != 0
}
