//! The model checker, after Basin, Friedrich and Gawkowski.
//!
//! A method is a transition system whose states are pairs of an offset and a frame. It is safe if every instruction
//! applies in every reachable state. Frames are never merged, and a return address is the offset that it returns to, so
//! a subroutine is seen once for each call.
//!
//! Two reductions keep the states few, and neither hides a failure or invents one. A local that no path reads again is
//! forgotten. And a state is dropped for a more general one that is reachable too, because the rules are monotone.

mod path;
mod sets;
mod space;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use classgate_classfile::{Instruction, Opcode};
use classgate_typing::{Effect, Environment, Fault, Frame, State, Type, TypingRule};

use super::blocks::Blocks;
use super::liveness::Liveness;
use super::{Engines, MemoryLimit, Rules, Visitor, entry_frame};
pub(crate) use path::{Maker, PathVisitor};
use space::{Arrival, Covering, Exit, Space};

#[derive(Default)]
pub(super) struct Buffers {
    liveness: Liveness,
    space: Space,
    /// The states yet to be explored, each after its priority.
    queue: BinaryHeap<Reverse<(usize, usize)>>,
}

impl Engines {
    /// Checks that no path through a method fails. `visitor` sees the states, or those known when a path failed.
    pub fn check_model<V: Visitor>(&mut self, rules: &mut Rules<'_, '_, '_>, visitor: &mut V) -> Result<(), Fault> {
        self.blocks.find(rules.code, &mut self.layout)?;
        self.layout.check_handlers(rules)?;
        let mut explorer = self.explorer(rules)?;
        let checked = match explorer.explore(Covering::General, |_| true) {
            Ok(None) => explorer.check_dead_code(),
            Ok(Some(Stuck { fault, .. })) | Err(fault) => Err(fault),
        };
        if V::IS_LOOKING { checked.and(explorer.show_sets(visitor)) } else { checked }
    }

    /// An explorer of the method whose blocks have just been found.
    fn explorer<'e, 'r, 'c, 'j>(
        &'e mut self,
        rules: &'e mut Rules<'r, 'c, 'j>,
    ) -> Result<Explorer<'e, 'r, 'c, 'j>, Fault> {
        let (blocks, Buffers { liveness, space, queue }) = (&self.blocks, &mut self.model);
        let has_jumps = blocks.count() > 1 || blocks.has_jumps();
        if has_jumps {
            liveness.compute(rules, blocks, self.memory_limit)?;
        }
        let (frame, _) = entry_frame(rules, &mut self.frame_storage)?;
        let graph = Graph {
            blocks,
            liveness: has_jumps.then_some(liveness),
            space,
            queue,
            covering: Covering::General,
            limit: self.memory_limit,
        };
        Ok(Explorer { rules, frame, graph })
    }
}

/// A reachable state in which an instruction does not apply.
#[derive(Clone, Copy)]
struct Stuck {
    /// The state at the start of its block.
    node: usize,
    distance: usize,
    fault: Fault,
}

struct Explorer<'e, 'r, 'c, 'j> {
    rules: &'e mut Rules<'r, 'c, 'j>,
    /// The working frame.
    frame: Frame<'e>,
    graph: Graph<'e>,
}

struct Graph<'e> {
    blocks: &'e Blocks,
    liveness: Option<&'e mut Liveness>,
    space: &'e mut Space,
    queue: &'e mut BinaryHeap<Reverse<(usize, usize)>>,
    covering: Covering,
    limit: MemoryLimit,
}

impl Graph<'_> {
    fn reach(
        &mut self,
        rules: &mut Rules<'_, '_, '_>,
        target: u32,
        state: State<'_>,
        arrival: Option<Arrival>,
        distance: usize,
    ) -> Result<(), Fault> {
        if target as usize == rules.code.bytes.len() {
            return Err(Fault::new(TypingRule::FallsOffEnd));
        }
        let block = self.blocks.get(target).ok_or_else(|| Fault::new(TypingRule::BranchTarget).towards(target))?;
        match self.liveness.as_deref_mut().filter(|_| self.covering != Covering::Equal) {
            Some(liveness) => {
                self.space.propose(block, state, liveness.in_state(self.blocks, block, state), arrival, distance);
                rules.environment.spend(liveness.cost(state.locals.len() + state.stack.len()))?;
            }
            None => self.space.propose(block, state, |_| true, arrival, distance),
        }
        if let Some(node) = self.space.admit(rules.environment, self.covering, self.limit)? {
            // In the order of the code, all the branches of a conditional have met before what follows is explored.
            let priority = if self.covering == Covering::GeneralAndNearer { distance } else { block };
            self.queue.push(Reverse((priority, node)));
        }
        Ok(())
    }
}

impl Explorer<'_, '_, '_, '_> {
    /// Explores from the entry, and gives a failure that `is_wanted`, or else any. If states are covered only by nearer
    /// ones, it is the nearest such. An error is a limit.
    fn explore(&mut self, covering: Covering, is_wanted: impl Fn(&Fault) -> bool) -> Result<Option<Stuck>, Fault> {
        self.restart()?;
        self.graph.covering = covering;
        self.graph.queue.clear();
        self.graph.space.reset(self.graph.blocks.count(), self.rules.code.max_locals.into());
        self.graph.reach(self.rules, 0, self.frame.state(), None, 0)?;

        let mut best: Option<Stuck> = None;
        while let Some(Reverse((_, node))) = self.graph.queue.pop() {
            let (is_retired, distance) =
                (self.graph.space.nodes[node].is_retired, self.graph.space.nodes[node].distance);
            let may_improve = |best: &Stuck| covering == Covering::GeneralAndNearer && distance < best.distance;
            if best.is_some_and(|best| is_wanted(&best.fault) && !may_improve(&best)) {
                break;
            }
            match if is_retired { Ok(()) } else { self.run_block(node) } {
                Ok(()) => {}
                Err(Stuck { fault, .. }) if fault.is_limit() => return best.map(Some).ok_or(fault),
                Err(stuck) => {
                    best = best.into_iter().chain([stuck]).min_by_key(|it| (!is_wanted(&it.fault), it.distance))
                }
            }
        }
        Ok(best)
    }

    /// Makes the working frame that at the method's entry.
    fn restart(&mut self) -> Result<(), Fault> {
        self.frame.load(State { locals: &[], stack: &[], flags: Default::default() })?;
        self.rules.enter(&mut self.frame).map(drop)
    }

    /// Takes a state through its block, and adds the states that it leads to.
    fn run_block(&mut self, node: usize) -> Result<(), Stuck> {
        let (block, start) = (self.graph.space.nodes[node].block, self.graph.space.nodes[node].distance);
        let (code, range) = (self.rules.code, self.graph.blocks.range(block));
        let steps = usize::from(code.max_locals) + 4 * range.len() + code.handlers().len();
        let entered = self.rules.environment.spend(steps).and_then(|()| self.frame.load(self.graph.space.state(node)));
        entered.map_err(|fault| Stuck { node, distance: start, fault })?;
        let is_guarded = code.handlers().any(|handler| handler.covers(range.start));

        let mut has_new_locals = true;
        for (distance, instruction) in (start + 1..).zip(self.graph.blocks.instructions(block, code.bytes)) {
            let mut run = || {
                let arrival = |exit| Arrival { parent: node, offset: instruction.offset, exit };
                self.rules.environment.locate(instruction.offset);
                if is_guarded && has_new_locals {
                    self.throw(self.frame.flags, arrival(Exit::Thrown), distance)?;
                }
                let effect = self.step(&instruction)?;
                // A `new` spoils the earlier results of itself that locals hold.
                has_new_locals = effect != Effect::None || instruction.opcode == Opcode::New;
                if is_guarded && let Some(flags) = self.rules.flags_after_failed_constructor(effect, self.frame.flags) {
                    self.throw(flags, arrival(Exit::ThrownAfter), distance)?;
                }
                if instruction.next_offset() == range.end {
                    self.leave(&instruction, arrival(Exit::Normal), distance)
                } else {
                    Ok(())
                }
            };
            run().map_err(|fault: Fault| Stuck { node, distance, fault: fault.at(instruction.offset) })?;
        }
        Ok(())
    }

    #[inline(always)]
    fn step(&mut self, instruction: &Instruction<'_>) -> Result<Effect, Fault> {
        step_on_path(self.rules, instruction, &mut self.frame)
    }

    fn throw(&mut self, flags: classgate_typing::Flags, arrival: Arrival, distance: usize) -> Result<(), Fault> {
        self.rules.environment.spend(self.rules.code.handlers().len())?;
        for handler in self.rules.code.handlers().filter(|handler| handler.covers(arrival.offset)) {
            if self.rules.code.max_stack == 0 {
                return Err(Fault::count(TypingRule::StackOverflow, 0, 1).towards(handler.target.into()));
            }
            let state = State { stack: &[self.rules.caught_type(&handler)?], flags, ..self.frame.state() };
            self.graph.reach(self.rules, handler.target.into(), state, Some(arrival), distance)?;
        }
        Ok(())
    }

    fn leave(&mut self, last: &Instruction<'_>, arrival: Arrival, distance: usize) -> Result<(), Fault> {
        let next = match last.opcode {
            Opcode::Ret => Some(self.rules.return_address(last, &self.frame)?.into()),
            opcode => opcode.falls_through().then(|| last.next_offset()),
        };
        let mut successors = next.into_iter().chain(last.targets());
        successors
            .try_for_each(|target| self.graph.reach(self.rules, target, self.frame.state(), Some(arrival), distance))
    }

    fn check_dead_code(&mut self) -> Result<(), Fault> {
        self.graph.blocks.check_dead_code(self.rules, |block| self.graph.space.of_block(block).next().is_none())
    }
}

/// The rulebook's step, where frames are not merged: a `jsr` pushes the offset after it.
#[inline(always)]
pub(crate) fn step_on_path(
    rules: &mut Rules<'_, '_, '_>,
    instruction: &Instruction<'_>,
    frame: &mut Frame<'_>,
) -> Result<Effect, Fault> {
    let effect = rules.step(instruction, frame)?;
    if instruction.opcode.is_jsr() {
        frame.pop_slot();
        frame.push_slot(Type::return_address(instruction.next_offset() as u16))?;
    }
    Ok(effect)
}
