//! What the issuer needs to know of a verified method's control flow.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use classgate_classfile::{Code, Instruction};
use classgate_typing::{Environment, Fault};

use crate::engine::{Blocks, Layout, Liveness, MemoryLimit, Rules};

/// The edges of a method that are not to the next instruction.
#[derive(Default)]
pub(super) struct Jumps {
    /// Where they lead, in order.
    pub targets: Vec<u32>,
    /// Each target that reachable code goes back to, with the last offset that does.
    pub loops: BTreeMap<u32, u32>,
    /// The first `jsr` that is reachable.
    pub subroutine_call: Option<u32>,
}

impl Jumps {
    pub fn of(code: &Code<'_>, environment: &mut impl Environment) -> Result<Self, Fault> {
        let mut jumps = Self::default();
        let mut needs_walk = code.handlers().any(|handler| handler.target < handler.end);
        jumps.targets.extend(code.handlers().map(|handler| u32::from(handler.target)));
        for instruction in code.instructions().flatten().filter(|instruction| instruction.opcode.transfers_control()) {
            for target in instruction.targets() {
                needs_walk |= target <= instruction.offset || instruction.opcode.is_jsr();
                jumps.targets.push(target);
            }
        }
        jumps.targets.sort_unstable();
        jumps.targets.dedup();
        if needs_walk {
            jumps.find_loops(code, environment)?;
        }
        Ok(jumps)
    }

    /// Walks the code that can be reached, up to the first `jsr`.
    fn find_loops(&mut self, code: &Code<'_>, environment: &mut impl Environment) -> Result<(), Fault> {
        environment.spend(code.bytes.len() / 16)?;
        let mut is_seen = vec![false; code.bytes.len()];
        let (mut pending, mut successors) = (vec![0], Vec::new());
        while let Some(offset) = pending.pop() {
            let Some(instruction) = Instruction::at(code.bytes, offset) else { continue };
            if std::mem::replace(&mut is_seen[offset as usize], true) {
                continue;
            }
            successors.clear();
            successors.extend(code.handlers().filter(|row| row.covers(offset)).map(|row| u32::from(row.target)));
            if instruction.opcode.transfers_control() {
                successors.extend(instruction.targets());
            }
            successors.extend(instruction.opcode.falls_through().then(|| instruction.next_offset()));
            environment.spend(successors.len() + code.handlers().len())?;
            if instruction.opcode.is_jsr() {
                self.subroutine_call = Some(offset);
                break;
            }
            for &target in successors.iter().filter(|&&target| target <= offset) {
                let until = self.loops.entry(target).or_default();
                *until = offset.max(*until);
            }
            pending.extend(successors.iter().filter(|&&next| is_seen.get(next as usize) == Some(&false)));
        }
        Ok(())
    }
}

/// Which locals are read again. Few methods need to know, so it is worked out at the first question.
pub(super) struct LiveLocals {
    memory_limit: MemoryLimit,
    known: Option<(Blocks, Liveness)>,
}

impl LiveLocals {
    pub fn new(memory_limit: MemoryLimit) -> Self {
        Self { memory_limit, known: None }
    }

    /// Whether some path from `offset`, which is jumped to, reads the local `slot` before it writes it.
    pub fn has(&mut self, rules: &mut Rules<'_, '_, '_>, offset: u32, slot: usize) -> Result<bool, Fault> {
        let (blocks, liveness) = if let Some(known) = &mut self.known {
            known
        } else {
            let (mut blocks, mut liveness) = (Blocks::default(), Liveness::default());
            blocks.find(rules.code, &mut Layout::default())?;
            liveness.compute(rules, &blocks, self.memory_limit)?;
            self.known.insert((blocks, liveness))
        };
        Ok(blocks.get(offset).is_none_or(|block| liveness.at_start(block, slot)))
    }
}

/// For each local slot, whether an instruction at one of these offsets writes it. The first is an instruction's.
pub(super) fn written_in(code: &Code<'_>, offsets: RangeInclusive<u32>) -> Vec<bool> {
    let mut is_written = vec![false; code.max_locals.into()];
    let instructions = std::iter::successors(Instruction::at(code.bytes, *offsets.start()), |instruction| {
        Instruction::at(code.bytes, instruction.next_offset()).filter(|next| next.offset <= *offsets.end())
    });
    for slots in instructions.filter(|it| it.opcode.is_store()).filter_map(|store| store.local_slots()) {
        is_written.get_mut(slots).unwrap_or_default().fill(true);
    }
    is_written
}
