//! The shortest path to a failure, replayed through the rulebook with nothing forgotten.

use classgate_classfile::{Instruction, Opcode, Operands};
use classgate_typing::{Fault, Flags, Frame, Place, Shape, State, Type};

use super::space::{Covering, Exit};
use super::{Explorer, Stuck};
use crate::engine::{Engines, Rules};

/// What put a value in its slot. Loads, stores and stack instructions only move values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Maker {
    /// Nothing has written the local.
    Nobody,
    /// The caller passed it in this local.
    Caller(u16),
    Instruction(u32),
    /// It is the exception that the handler at this offset caught.
    Handler(u32),
}

/// How a path ends.
pub(crate) struct Counterexample {
    pub fault: Fault,
    /// What made the value that the fault is about, if it is about one.
    pub maker: Option<Maker>,
    pub is_shortest: bool,
}

/// Sees a path from its start.
pub(crate) trait PathVisitor {
    /// Sees an instruction with the frame before it; `remaining` more follow. `is_caught` if an exception led here.
    fn step(&mut self, instruction: &Instruction<'_>, state: State<'_>, is_caught: bool, remaining: usize);
}

impl Engines {
    /// Looks for a path that fails, at `offset` if any does. An error means that the search gave up.
    pub fn find_failing_path(
        &mut self,
        rules: &mut Rules<'_, '_, '_>,
        offset: Option<u16>,
        steps: u64,
        visitor: &mut impl PathVisitor,
    ) -> Result<Option<Counterexample>, Fault> {
        // Code that is malformed further on can still have a path to its first fault.
        let is_well_formed = self.blocks.find(rules.code, &mut self.layout);
        let mut explorer = self.explorer(rules)?;
        let mut search = |covering| {
            explorer.rules.environment.replace_budget(steps);
            explorer.explore(covering, |fault| fault.offset == offset)
        };
        // Going by distance keeps more states apart than going by offset, so it may give up where that does not.
        let (stuck, is_shortest) = match search(Covering::GeneralAndNearer) {
            Ok(stuck) => (stuck, true),
            Err(_) => (search(Covering::General)?, false),
        };
        explorer.rules.environment.replace_budget(steps);
        let Some(stuck) = stuck else { return is_well_formed.map(|()| None) };
        let (fault, maker) = explorer.replay(stuck, visitor)?;
        Ok(Some(Counterexample { fault, maker, is_shortest }))
    }
}

impl Explorer<'_, '_, '_, '_> {
    fn replay(&mut self, stuck: Stuck, visitor: &mut impl PathVisitor) -> Result<(Fault, Option<Maker>), Fault> {
        let nodes = &self.graph.space.nodes;
        let chain: Vec<_> =
            std::iter::successors(Some(stuck.node), |&node| Some(nodes[node].arrival?.parent)).collect();
        self.restart()?;
        let mut makers = Makers::at_entry(self.frame.state());
        let (mut remaining, mut is_caught) = (stuck.distance, false);
        for (position, &node) in chain.iter().enumerate().rev() {
            let next = position.checked_sub(1).map(|position| chain[position]);
            let arrival = next.and_then(|next| self.graph.space.nodes[next].arrival);
            for instruction in self.graph.blocks.instructions(self.graph.space.nodes[node].block, self.rules.code.bytes)
            {
                remaining -= 1;
                visitor.step(&instruction, self.frame.state(), std::mem::take(&mut is_caught), remaining);
                if remaining == 0 {
                    let stack = self.frame.stack().to_vec();
                    // An instruction that applies can still run off the end of the code.
                    let fault = self.step(&instruction).err().map_or(stuck.fault, |fault| fault.at(instruction.offset));
                    return Ok((fault, makers.of(&fault, &stack)));
                }
                let exit = arrival.filter(|arrival| arrival.offset == instruction.offset).map(|arrival| arrival.exit);
                if exit != Some(Exit::Thrown) {
                    self.step(&instruction)?;
                    makers.follow(self.rules, &instruction, self.frame.stack())?;
                }
                if let (Some(next), Some(Exit::Thrown | Exit::ThrownAfter)) = (next, exit) {
                    let State { stack, flags, .. } = self.graph.space.state(next);
                    self.frame.truncate(0);
                    self.frame.push_slot(stack[0])?;
                    self.frame.flags = flags;
                    makers.stack =
                        vec![Maker::Handler(self.graph.blocks.range(self.graph.space.nodes[next].block).start)];
                    is_caught = true;
                }
                if exit.is_some() {
                    break;
                }
            }
        }
        unreachable!("a failure's distance is the length of its path")
    }
}

/// A frame's shadow: the maker of each slot.
struct Makers {
    locals: Vec<Maker>,
    stack: Vec<Maker>,
}

impl Makers {
    fn at_entry(state: State<'_>) -> Self {
        let maker = |(local, &slot): (usize, &Type)| match slot {
            Type::TOP => Maker::Nobody,
            _ => Maker::Caller(local as u16 - u16::from(slot.is_second_half())),
        };
        Self { locals: state.locals.iter().enumerate().map(maker).collect(), stack: Vec::new() }
    }

    /// Keeps step with an instruction that has left the stack `after`.
    fn follow(
        &mut self,
        rules: &mut Rules<'_, '_, '_>,
        instruction: &Instruction<'_>,
        after: &[Type],
    ) -> Result<(), Fault> {
        let opcode = instruction.opcode;
        match instruction.local_slots() {
            Some(slots) if opcode.is_store() => self.locals[slots].copy_from_slice(&self.stack.split_off(after.len())),
            Some(slots) if after.len() > self.stack.len() => self.stack.extend_from_slice(&self.locals[slots]),
            _ if (Opcode::Dup..=Opcode::Swap).contains(&opcode) => self.rearrange(rules, instruction)?,
            _ => {
                let slots = after.last().map_or(0, |top| 1 + usize::from(top.is_second_half()));
                self.stack.truncate(after.len() - if has_result(rules, instruction) { slots } else { 0 });
                self.stack.resize(after.len(), Maker::Instruction(instruction.offset));
            }
        }
        Ok(())
    }

    /// Lets the rulebook shuffle numbered stand-ins for the top of the stack, and does likewise.
    fn rearrange(&mut self, rules: &mut Rules<'_, '_, '_>, instruction: &Instruction<'_>) -> Result<(), Fault> {
        const STAND_INS: [Type; 4] =
            [Type::uninitialized(0), Type::uninitialized(1), Type::uninitialized(2), Type::uninitialized(3)];
        let top = self.stack.split_off(self.stack.len().saturating_sub(STAND_INS.len()));
        let mut storage = [Type::TOP; STAND_INS.len() + 2];
        let mut frame = Frame::new(&mut storage, 0, STAND_INS.len() as u16 + 2).expect("the storage fits");
        frame.load(State { locals: &[], stack: &STAND_INS[..top.len()], flags: Flags::default() })?;
        rules.step(instruction, &mut frame)?;
        let numbers = frame.stack().iter().filter_map(|slot| STAND_INS.iter().position(|stand_in| stand_in == slot));
        self.stack.extend(numbers.map(|number| top[number]));
        Ok(())
    }

    /// The maker of the value that `fault` is about, given the stack before the instruction at fault.
    fn of(&self, fault: &Fault, stack: &[Type]) -> Option<Maker> {
        match fault.place {
            Place::Local(local) => {
                // A long or double that has lost its second half is spoiled by what was written there.
                let is_torn =
                    matches!(fault.expected, Shape::Type(wide) if wide.is_wide()) && fault.found == Type::TOP.into();
                let second = self
                    .locals
                    .get(usize::from(local) + 1)
                    .filter(|_| is_torn && self.locals[usize::from(local)] != Maker::Nobody);
                second.or(self.locals.get(usize::from(local))).copied()
            }
            Place::Stack(height) => self.stack.get(usize::from(height)).copied(),
            _ => stack.iter().rposition(|&slot| fault.found == slot.into()).map(|height| self.stack[height]),
        }
    }
}

/// Whether an instruction that is no load and no stack instruction pushes a value.
fn has_result(rules: &Rules<'_, '_, '_>, instruction: &Instruction<'_>) -> bool {
    use Opcode::*;
    let (opcode, pool) = (instruction.opcode, &rules.class.file.pool);
    match opcode.operands() {
        Operands::Method | Operands::InterfaceMethod | Operands::CallSite => {
            let descriptor = pool.member_ref(instruction.constant()).and_then(|method| pool.utf8(method.descriptor));
            descriptor.is_ok_and(|descriptor| !descriptor.ends_with(b")V"))
        }
        _ if opcode.transfers_control() => opcode.is_jsr(),
        _ => {
            !matches!(opcode, Nop | Iinc | Putstatic | Putfield | Monitorenter | Monitorexit)
                && !(Iastore..=Pop2).contains(&opcode)
        }
    }
}
