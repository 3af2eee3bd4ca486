//! Finds a method's entries: runs the checker's sweep, and mends each frame that falls short of a known well-typing.

use std::ops::Range;

use classgate_classfile::Instruction;
use classgate_device::Frames;
use classgate_device::certificate::Entries;
use classgate_typing::{Environment, Fault, Flags, Frame, FrameSource, State, Type, TypingRule, sweep};

use super::graph::{Jumps, LiveLocals, written_in};
use crate::engine::{MemoryLimit, Records, Rules, Visitor};
use crate::scope::Scope;

/// An entry, before it is encoded.
#[derive(Default)]
pub(super) struct Planned {
    pub offset: u32,
    pub kept_until: Option<u32>,
    pub shape: Option<(usize, Flags)>,
    pub patches: Vec<(usize, Type)>,
}

/// How closely the checker's frames are to follow the well-typing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fidelity {
    /// Only where paths meet, and only in the slots that need it. This serves all that compilers write.
    Least,
    /// Exactly, at every instruction. The checker then asks no question that the verifier did not.
    Exact,
}

/// A method's well-typing, at the offsets that a plan may need.
pub(super) struct WellTyping<'t> {
    jumps: &'t Jumps,
    fidelity: Fidelity,
    memory_limit: MemoryLimit,
    frames: Vec<(u32, Range<usize>, Range<usize>, Flags)>,
    slots: Vec<Type>,
}

impl<'t> WellTyping<'t> {
    pub fn new(jumps: &'t Jumps, fidelity: Fidelity, memory_limit: u64) -> Self {
        Self { jumps, fidelity, memory_limit: MemoryLimit(memory_limit), frames: Vec::new(), slots: Vec::new() }
    }

    fn at(&self, offset: u32) -> Option<State<'_>> {
        let (_, locals, stack, flags) =
            &self.frames[self.frames.binary_search_by_key(&offset, |frame| frame.0).ok()?];
        Some(State { locals: &self.slots[locals.clone()], stack: &self.slots[stack.clone()], flags: *flags })
    }

    /// The entries with which the checker follows it.
    pub fn plan(&self, rules: &mut Rules<'_, '_, '_>, scratch: &mut [u32]) -> Result<Vec<Planned>, Fault> {
        let (mut frame, frames) = Frames::new(rules.code, Entries::default(), scratch)?;
        rules.enter(&mut frame)?;
        let live = LiveLocals::new(self.memory_limit);
        let mut planner = Planner { typing: self, live, frames, offset: 0, is_reached: true, planned: Vec::new() };
        sweep(rules, &mut planner, &mut frame).map(|()| planner.planned)
    }
}

impl Visitor for WellTyping<'_> {
    fn visit(&mut self, instruction: &Instruction<'_>, state: Option<State<'_>>, _: &Records) -> Result<(), Fault> {
        let is_wanted =
            self.fidelity == Fidelity::Exact || self.jumps.targets.binary_search(&instruction.offset).is_ok();
        let Some(state) = state.filter(|_| is_wanted) else { return Ok(()) };
        let start = self.slots.len();
        self.slots.extend(state.locals.iter().chain(state.stack));
        let middle = start + state.locals.len();
        self.frames.push((instruction.offset, start..middle, middle..self.slots.len(), state.flags));
        self.memory_limit.allow(size_of_val(self.slots.as_slice()))
    }
}

/// The checker's source of frames, without entries. It lets every jump back pass; the final check does not.
struct Planner<'p, 's> {
    typing: &'p WellTyping<'p>,
    live: LiveLocals,
    frames: Frames<'p, 's>,
    offset: u32,
    /// Whether the last instruction can pass control to the next.
    is_reached: bool,
    planned: Vec<Planned>,
}

/// What a slot of the checker's frame must allow for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Demand {
    /// Only the code ahead.
    Ahead,
    /// Also whatever comes back to it.
    Return,
    /// The type in the well-typing and no other.
    Exact,
}

/// The type that a slot should get in place of `have`, where the well-typing has `want`.
fn mend(
    rules: &mut Rules<'_, '_, '_>,
    live: &mut LiveLocals,
    (offset, slot): (u32, usize),
    (have, want): (Type, Type),
    demand: Demand,
) -> Result<Type, Fault> {
    let is_local = slot < rules.code.max_locals.into();
    let mut is_needed =
        |rules: &mut Rules<'_, '_, '_>| -> Result<bool, Fault> { Ok(!is_local || live.has(rules, offset, slot)?) };
    Ok(match demand {
        _ if !is_local && want == Type::TOP => have,
        Demand::Exact => want,
        Demand::Ahead if rules.is_assignable(have, want)? || !is_needed(rules)? => have,
        // The joins on the way may have given up on a dead reference, so the frame must do so too.
        Demand::Return if want.is_initialized_reference() && !is_needed(rules)? => Type::TOP,
        Demand::Ahead | Demand::Return => want,
    })
}

impl<'c, 'j> FrameSource<Scope<'c, 'j>> for Planner<'_, '_> {
    const ALLOWS_DEAD_CODE: bool = true;

    fn declares(&mut self, offset: u32) -> Result<bool, Fault> {
        self.offset = offset;
        let is_jumped_to = FrameSource::<Scope<'c, 'j>>::declares(&mut self.frames, offset)?;
        let is_followed = self.is_reached && self.typing.fidelity == Fidelity::Exact;
        Ok(is_jumped_to || is_followed || self.typing.jumps.loops.contains_key(&offset))
    }

    fn take(
        &mut self,
        rules: &mut Rules<'_, 'c, 'j>,
        offset: u32,
        frame: &mut Frame<'_>,
        is_reached: bool,
    ) -> Result<(), Fault> {
        let is_assumed = !is_reached && !self.frames.is_jumped_to();
        self.frames.take(rules, offset, frame, is_reached)?;
        let wanted = self.typing.at(offset).ok_or_else(|| Fault::new(TypingRule::FrameMissing))?;
        let mut entry =
            Planned { offset, kept_until: self.typing.jumps.loops.get(&offset).copied(), ..Planned::default() };
        let is_exact = self.typing.fidelity == Fidelity::Exact;

        let flags = if is_exact || entry.kept_until.is_some() { frame.flags.union(wanted.flags) } else { frame.flags };
        if (wanted.stack.len(), flags) != (frame.height(), frame.flags) {
            entry.shape = Some((wanted.stack.len(), flags));
            frame.flags = flags;
            (frame.height()..wanted.stack.len()).try_for_each(|_| frame.push_slot(Type::TOP))?;
        }

        let is_written = entry.kept_until.map(|until| written_in(rules.code, offset..=until));
        rules.environment.spend(entry.kept_until.map_or(0, |until| (until - offset) as usize))?;
        let max_locals = usize::from(rules.code.max_locals);
        for (slot, &want) in wanted.locals.iter().chain(wanted.stack).enumerate() {
            let may_change = is_written.as_ref().is_some_and(|is_written| is_written.get(slot) != Some(&false));
            let demand = match (is_exact, is_assumed || may_change) {
                (true, _) => Demand::Exact,
                (false, true) => Demand::Return,
                (false, false) => Demand::Ahead,
            };
            let have = match slot.checked_sub(max_locals) {
                None => &mut frame.locals_mut()[slot],
                Some(height) => &mut frame.stack_mut()[height],
            };
            let mended = mend(rules, &mut self.live, (offset, slot), (*have, want), demand)?;
            if mended != std::mem::replace(have, mended) {
                entry.patches.push((slot, mended));
            }
        }
        if entry.kept_until.is_some() || entry.shape.is_some() || !entry.patches.is_empty() {
            self.planned.push(entry);
        }
        Ok(())
    }

    fn flow_to(&mut self, rules: &mut Rules<'_, 'c, 'j>, target: u32, state: State<'_>) -> Result<(), Fault> {
        if target > self.offset { self.frames.flow_to(rules, target, state) } else { Ok(()) }
    }

    fn visit(&mut self, instruction: &Instruction<'_>, state: Option<State<'_>>) -> Result<(), Fault> {
        self.is_reached = state.is_some() && instruction.opcode.falls_through();
        Ok(())
    }
}
