//! Type inference (JVMS 4.10.2): the least well-typing of a method, after Nipkow, with subroutines after Qian.
//!
//! The nodes of the data flow problem are basic blocks. A method is accepted if a fixed point is reached in which every
//! reachable instruction applies to its frame.

mod linking;
#[cfg(test)]
mod order_tests;
mod records;
mod states;
mod subroutines;

use classgate_classfile::{Instruction, Opcode};
use classgate_typing::{Effect, Environment, Fault, Frame, State, Type, TypingRule};

use super::blocks::Blocks;
use super::kildall::{Passes, Problem, Worklist, solve};
use super::{Engines, MemoryLimit, Rules, Visitor, entry_frame};
pub(crate) use records::Records;
use states::States;

/// What inference is after. The first two differ only in nested subroutines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// The least well-typing.
    LeastType,
    /// The well-typing that HotSpot's visiting order leads it to, which may be too coarse to pass.
    HotSpotType,
    /// Only where subroutines are called and return to, in code whose values are known to be safe.
    Subroutines,
}

#[derive(Default)]
pub(super) struct Buffers {
    states: States,
    worklist: Passes,
    scratch: Scratch,
}

#[derive(Default)]
struct Scratch {
    /// The subroutines that are active in the working frame.
    records: Records,
    /// The handlers that guard the current block: each one's offset, and what it catches.
    handlers: Vec<(u32, Type)>,
    /// By the block at which a subroutine starts, the block of its `ret`.
    returns: Vec<Option<u16>>,
    locals: Vec<Type>,
    record: Vec<u64>,
}

impl Engines {
    /// Infers a method's type. `visitor` sees it, or as much as was known when a fault was found.
    #[inline]
    pub fn infer(&mut self, rules: &mut Rules<'_, '_, '_>, visitor: &mut impl Visitor) -> Result<(), Fault> {
        let mut worklist = std::mem::take(&mut self.inference.worklist);
        let inferred = self.infer_in_order(rules, visitor, &mut worklist);
        self.inference.worklist = worklist;
        inferred
    }

    /// Shows `visitor` the return addresses of a method that the model checker accepts. The other types mean nothing.
    pub fn trace_subroutines(
        &mut self,
        rules: &mut Rules<'_, '_, '_>,
        visitor: &mut impl Visitor,
    ) -> Result<(), Fault> {
        let goal = std::mem::replace(&mut self.goal, Goal::Subroutines);
        let traced = self.infer(rules, visitor);
        self.goal = goal;
        traced
    }

    fn infer_in_order<V: Visitor>(
        &mut self,
        rules: &mut Rules<'_, '_, '_>,
        visitor: &mut V,
        worklist: &mut impl Worklist,
    ) -> Result<(), Fault> {
        let (blocks, Buffers { states, scratch, .. }) = (&mut self.blocks, &mut self.inference);
        blocks.find(rules.code, &mut self.layout)?;
        self.layout.check_handlers(rules)?;
        let (frame, _) = entry_frame(rules, &mut self.frame_storage)?;
        states.reset(blocks.count());
        states.join(rules.environment, 0, (frame.state(), &Records::default()), self.memory_limit)?;
        scratch.returns.clear();

        let mut inference =
            Inference { rules, blocks, states, scratch, frame, goal: self.goal, memory_limit: self.memory_limit };
        let solved = solve(&mut inference, blocks.count(), worklist).and_then(|()| inference.check_dead_code());
        let is_linked = blocks.has_jsr() && self.goal != Goal::Subroutines;
        let solved = solved.and_then(|()| if is_linked { inference.check_linking() } else { Ok(()) });
        if V::IS_LOOKING {
            return solved.and(inference.replay(visitor));
        }
        solved
    }
}

struct Inference<'i, 'r, 'c, 'j> {
    rules: &'i mut Rules<'r, 'c, 'j>,
    blocks: &'i Blocks,
    states: &'i mut States,
    scratch: &'i mut Scratch,
    /// The working frame.
    frame: Frame<'i>,
    goal: Goal,
    memory_limit: MemoryLimit,
}

impl Problem for Inference<'_, '_, '_, '_> {
    type Error = Fault;

    fn propagate(&mut self, block: usize, worklist: &mut impl Worklist) -> Result<(), Fault> {
        let range = self.blocks.range(block);
        self.enter(block)?;
        self.find_handlers(range.start)?;
        let is_guarded = !self.scratch.handlers.is_empty();
        let mut has_new_locals = true;
        for instruction in self.blocks.instructions(block, self.rules.code.bytes) {
            let at_instruction = |fault: Fault| fault.at(instruction.offset);
            self.rules.environment.locate(instruction.offset);
            if is_guarded && has_new_locals {
                self.forget_uninitialized_at_subroutine(&instruction);
                self.throw(self.frame.flags, worklist).map_err(at_instruction)?;
            }
            let effect = self.apply(&instruction).map_err(at_instruction)?;
            if is_guarded {
                has_new_locals = effect != Effect::None || !self.scratch.records.is_empty();
                if let Some(flags) = self.rules.flags_after_failed_constructor(effect, self.frame.flags) {
                    self.throw(flags, worklist).map_err(at_instruction)?;
                }
            }
            if instruction.next_offset() == range.end {
                self.leave(block, &instruction, worklist).map_err(at_instruction)?;
            }
        }
        Ok(())
    }
}

impl Inference<'_, '_, '_, '_> {
    /// Makes the state at the entry of `block` the working frame, and says whether there is one.
    #[inline]
    fn enter(&mut self, block: usize) -> Result<bool, Fault> {
        let Some((state, records)) = self.states.get(block) else { return Ok(false) };
        let length = self.blocks.range(block).len();
        let steps = usize::from(self.rules.code.max_locals) + state.stack.len() + length * (4 + records.size());
        self.rules.environment.spend(steps)?;
        self.scratch.records.copy_from(records);
        self.frame.load(state).map(|()| true)
    }

    #[inline]
    fn find_handlers(&mut self, offset: u32) -> Result<(), Fault> {
        self.scratch.handlers.clear();
        self.rules.environment.spend(self.rules.code.handlers().len())?;
        for handler in self.rules.code.handlers().filter(|handler| handler.covers(offset)) {
            self.scratch.handlers.push((handler.target.into(), self.rules.caught_type(&handler)?));
        }
        Ok(())
    }

    /// Takes the working frame and its records past one instruction.
    #[inline(always)]
    fn apply(&mut self, instruction: &Instruction<'_>) -> Result<Effect, Fault> {
        let is_in_subroutine = !self.scratch.records.is_empty();
        if is_in_subroutine {
            self.before_step_in_subroutine(instruction)?;
        }
        let effect = match self.goal {
            Goal::Subroutines => self.step_on_trust(instruction)?,
            _ => self.rules.step(instruction, &mut self.frame)?,
        };
        if is_in_subroutine {
            self.note_touched(instruction, effect);
        }
        Ok(effect)
    }

    /// Passes the working frame's locals to each handler of the current block.
    fn throw(&mut self, flags: classgate_typing::Flags, worklist: &mut impl Worklist) -> Result<(), Fault> {
        for &(target, caught) in &self.scratch.handlers {
            let state = State { stack: &[caught], flags, ..self.frame.state() };
            let mut edge =
                Edge { rules: self.rules, blocks: self.blocks, states: self.states, limit: self.memory_limit };
            edge.flow(target, (state, &self.scratch.records), worklist)?;
        }
        Ok(())
    }

    /// Passes the working frame to the instruction at `target`.
    #[inline]
    fn flow(&mut self, target: u32, worklist: &mut impl Worklist) -> Result<(), Fault> {
        let mut edge = Edge { rules: self.rules, blocks: self.blocks, states: self.states, limit: self.memory_limit };
        edge.flow(target, (self.frame.state(), &self.scratch.records), worklist)
    }

    /// Passes the working frame to the successors of `last`, the last instruction of `block`.
    #[inline]
    fn leave(&mut self, block: usize, last: &Instruction<'_>, worklist: &mut impl Worklist) -> Result<(), Fault> {
        if last.opcode.falls_through() {
            self.flow(last.next_offset(), worklist)?;
        }
        match last.opcode {
            Opcode::Jsr | Opcode::JsrW => self.call(last, worklist),
            Opcode::Ret => self.return_to_callers(block, last, worklist),
            _ => last.targets().try_for_each(|target| self.flow(target, worklist)),
        }
    }

    fn check_dead_code(&mut self) -> Result<(), Fault> {
        self.blocks.check_dead_code(self.rules, |block| self.states.get(block).is_none())
    }

    #[cold]
    fn check_linking(&mut self) -> Result<(), Fault> {
        self.frame.locals_mut().fill(Type::TOP);
        self.rules.enter(&mut self.frame)?;
        linking::check(self.rules, self.blocks, self.frame.state(), self.memory_limit)
    }

    /// Works out the frames within the blocks from those at their entries.
    fn replay(&mut self, visitor: &mut impl Visitor) -> Result<(), Fault> {
        for block in 0..self.blocks.count() {
            let mut has_frame = self.enter(block)?;
            for instruction in self.blocks.instructions(block, self.rules.code.bytes) {
                visitor.visit(&instruction, has_frame.then(|| self.frame.state()), &self.scratch.records)?;
                has_frame = has_frame && self.apply(&instruction).is_ok();
            }
        }
        Ok(())
    }
}

/// The parts of an [`Inference`] that a join needs, so that the working frame can be read meanwhile.
struct Edge<'e, 'r, 'c, 'j> {
    rules: &'e mut Rules<'r, 'c, 'j>,
    blocks: &'e Blocks,
    states: &'e mut States,
    limit: MemoryLimit,
}

impl Edge<'_, '_, '_, '_> {
    #[inline]
    fn flow(&mut self, target: u32, state: (State<'_>, &Records), worklist: &mut impl Worklist) -> Result<(), Fault> {
        if target as usize == self.rules.code.bytes.len() {
            return Err(Fault::new(TypingRule::FallsOffEnd));
        }
        let block = self.blocks.at(target);
        if self.states.join(self.rules.environment, block, state, self.limit).map_err(|fault| fault.towards(target))? {
            worklist.insert(block);
        }
        Ok(())
    }
}
