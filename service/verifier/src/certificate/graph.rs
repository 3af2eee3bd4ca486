//! What the issuer needs to know of a verified method's control flow.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use classgate_classfile::{Code, Instruction};
use classgate_typing::{Environment, Fault};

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
            walk(code, 0, environment, |instruction, successors| {
                let offset = instruction.offset;
                if instruction.opcode.is_jsr() {
                    jumps.subroutine_call = Some(offset);
                    return Step::Stop;
                }
                for &target in successors.iter().filter(|&&target| target <= offset) {
                    let until = jumps.loops.entry(target).or_default();
                    *until = offset.max(*until);
                }
                Step::Continue
            })?;
        }
        Ok(jumps)
    }
}

enum Step {
    Continue,
    /// Go on only to this instruction's handlers.
    Throw,
    Stop,
}

/// Shows `see` each instruction that can be reached from `start`, with its successors. Says whether it stopped early.
fn walk(
    code: &Code<'_>,
    start: u32,
    environment: &mut impl Environment,
    mut see: impl FnMut(&Instruction<'_>, &[u32]) -> Step,
) -> Result<bool, Fault> {
    environment.spend(code.bytes.len() / 16)?;
    let mut is_seen = vec![false; code.bytes.len()];
    let (mut pending, mut successors) = (vec![start], Vec::new());
    while let Some(offset) = pending.pop() {
        let Some(instruction) = Instruction::at(code.bytes, offset) else { continue };
        if std::mem::replace(&mut is_seen[offset as usize], true) {
            continue;
        }
        successors.clear();
        successors.extend(code.handlers().filter(|row| row.covers(offset)).map(|row| u32::from(row.target)));
        let handler_count = successors.len();
        if instruction.opcode.transfers_control() {
            successors.extend(instruction.targets());
        }
        successors.extend(instruction.opcode.falls_through().then(|| instruction.next_offset()));
        environment.spend(successors.len() + code.handlers().len())?;
        match see(&instruction, &successors) {
            Step::Continue => {}
            Step::Throw => successors.truncate(handler_count),
            Step::Stop => return Ok(true),
        }
        pending.extend(successors.iter().filter(|&&next| is_seen.get(next as usize) == Some(&false)));
    }
    Ok(false)
}

/// Whether some path from `offset` reads the local `slot` before it writes it.
pub(super) fn is_live(
    code: &Code<'_>,
    offset: u32,
    slot: usize,
    environment: &mut impl Environment,
) -> Result<bool, Fault> {
    walk(code, offset, environment, |instruction, _| match instruction.local_slots() {
        Some(slots) if slots.contains(&slot) && instruction.opcode.is_store() => Step::Throw,
        Some(slots) if slots.contains(&slot) => Step::Stop,
        _ => Step::Continue,
    })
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
