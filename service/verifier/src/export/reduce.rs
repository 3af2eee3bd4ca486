//! Keeps the outside search small, in ways that no guard can tell.

use std::collections::BTreeSet;

use classgate_typing::{Environment, Fault, Flags, State, Type};

use super::model::{Condition, Model, Place, Step, TOP, Value};
use crate::engine::{Blocks, Liveness, MemoryLimit, Rules};
use crate::limits::{EXPORTED_STORE_BYTES, PROBE_STEPS};

/// A bound on the stack's height, which may be far below `max_stack`. It is at least 1.
pub(super) fn highest_stack(rules: &mut Rules<'_, '_, '_>, steps: &[Step]) -> Result<usize, Fault> {
    let mut heights = vec![None; steps.len()];
    heights[0] = Some(0);
    let mut pending = BTreeSet::from([0]);
    while let Some(number) = pending.pop_first() {
        let (step, height) = (&steps[number], heights[number].unwrap_or_default());
        rules.environment.spend(PROBE_STEPS * step.moves.len())?;
        for taken in &step.moves {
            let Place::Offset(target) = taken.to else { continue };
            let guard = taken.case.map_or(&[][..], |case| &step.cases[case]);
            let most = guard.iter().filter_map(|it| if let Condition::AtMost(most) = *it { Some(most) } else { None });
            let before = most.fold(height, usize::min);
            let left = taken.change.popped.map_or(Some(0), |popped| before.checked_sub(popped));
            let after = left.map(|left| left + taken.change.pushed.len());
            let next = steps.partition_point(|step| step.offset < target);
            if after > heights[next] {
                heights[next] = after;
                pending.insert(next);
            }
        }
    }
    Ok(heights.into_iter().flatten().fold(1, usize::max))
}

/// Makes each move into a block reset the locals that no path from there reads. The model takes `bytes` so far.
pub(super) fn forget_dead_locals(
    rules: &mut Rules<'_, '_, '_>,
    blocks: &Blocks,
    model: &mut Model,
    memory: MemoryLimit,
    mut bytes: usize,
) -> Result<(), Fault> {
    let live = live_locals(rules, blocks, model, memory)?;
    model.locals.iter_mut().filter(|(local, _)| !live[0].contains(local)).for_each(|(_, held)| *held = TOP);
    // The locals that may hold anything: those that were live at the start of the block, or written since.
    let mut in_use = BTreeSet::new();
    for step in &mut model.steps {
        if let Some(block) = blocks.get(step.offset) {
            in_use.clone_from(&live[block]);
        }
        in_use.extend(step.moves.iter().flat_map(|taken| taken.change.stored.keys()));
        for taken in &mut step.moves {
            let Place::Offset(target) = taken.to else { continue };
            let Some(block) = blocks.get(target) else { continue };
            taken.change.stored.extend(in_use.difference(&live[block]).map(|&local| (local, Value::Type(TOP))));
            bytes += EXPORTED_STORE_BYTES * taken.change.stored.len();
            memory.allow(bytes)?;
        }
    }
    Ok(())
}

/// For each block, the locals that may be read again in some state at its start.
fn live_locals(
    rules: &mut Rules<'_, '_, '_>,
    blocks: &Blocks,
    model: &Model,
    memory: MemoryLimit,
) -> Result<Vec<BTreeSet<u16>>, Fault> {
    let mut liveness = Liveness::default();
    liveness.compute(rules, blocks, memory)?;

    // A move cannot depend on who called the active subroutines, so any `ret` may go back to any `jsr`.
    let calls = rules.code.instructions().flatten().filter(|instruction| instruction.opcode.is_jsr());
    let addresses: Vec<_> = calls.map(|call| Type::return_address(call.next_offset() as u16)).collect();
    let state = State { locals: &[], stack: &addresses, flags: Flags::default() };

    let (mut live, mut bytes) = (Vec::new(), 0);
    for block in 0..blocks.count() {
        rules.environment.spend(
            addresses.len() * (addresses.len() + usize::from(rules.code.max_locals) / 64) + model.locals.len(),
        )?;
        let is_live = liveness.in_state(blocks, block, state);
        let set: BTreeSet<_> = model.locals.keys().copied().filter(|&local| is_live(local.into())).collect();
        bytes += size_of::<u32>() * set.len();
        memory.allow(bytes)?;
        live.push(set);
    }
    Ok(live)
}
