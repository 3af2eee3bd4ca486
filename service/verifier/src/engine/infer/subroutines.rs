//! `jsr` and `ret`.
//!
//! A subroutine is typed once for all its callers. After a `ret`, a local that it has touched has the type at the
//! `ret`; any other has the type that it had at the `jsr`, which may differ from caller to caller.
//!
//! The records of the enclosing subroutines come back from the `ret` too. If a caller's state has not got that far yet,
//! they lack what was touched before the `jsr`, and an enclosing `ret` then passes on a type that is out of date. So
//! the caller's records are added, which makes the result the least type in any order. HotSpot does not add them.

use classgate_classfile::{Instruction, Opcode};
use classgate_typing::{Effect, Environment, Fault, Kind, Shape, Type, TypingRule};

use super::records::has_touched;
use super::{Goal, Inference};
use crate::engine::kildall::Worklist;

impl Inference<'_, '_, '_, '_> {
    /// An object whose constructor has not run cannot be carried into or out of a subroutine.
    #[inline]
    pub(super) fn forget_uninitialized_at_subroutine(&mut self, instruction: &Instruction<'_>) {
        if instruction.opcode.is_jsr() || instruction.opcode == Opcode::Ret {
            self.frame.map(|slot| if matches!(slot.kind(), Kind::Uninitialized(_)) { Type::TOP } else { slot });
        }
    }

    /// A constructor changes locals without naming them, so they are compared afterwards.
    #[cold]
    pub(super) fn before_step_in_subroutine(&mut self, instruction: &Instruction<'_>) -> Result<(), Fault> {
        if instruction.opcode == Opcode::Invokespecial {
            self.remember_locals()?;
        }
        Ok(())
    }

    fn remember_locals(&mut self) -> Result<(), Fault> {
        self.scratch.locals.clear();
        self.scratch.locals.extend_from_slice(self.frame.state().locals);
        self.rules.environment.spend(self.scratch.locals.len())
    }

    #[cold]
    pub(super) fn note_touched(&mut self, instruction: &Instruction<'_>, effect: Effect) {
        let records = &mut self.scratch.records;
        instruction.local_slots().into_iter().flatten().for_each(|local| records.touch(local));
        if matches!(effect, Effect::Constructed | Effect::ConstructedThis) {
            let pairs = self.scratch.locals.iter().zip(self.frame.state().locals).enumerate();
            pairs.filter(|(_, (before, after))| before != after).for_each(|(local, _)| records.touch(local));
        }
    }

    /// Applies an instruction as if merging had lost nothing: `null` stands for every object, and a load finds what it
    /// needs. Return addresses are never loaded, so they flow as they do in earnest.
    #[cold]
    pub(super) fn step_on_trust(&mut self, instruction: &Instruction<'_>) -> Result<Effect, Fault> {
        let effect = match self.rules.step(instruction, &mut self.frame) {
            Err(fault) if fault.rule == TypingRule::LocalType && instruction.opcode != Opcode::Ret => {
                match (instruction.opcode, fault.expected) {
                    (Opcode::Iinc, _) => {}
                    (_, Shape::Type(needed)) => self.frame.push(needed)?,
                    _ => self.frame.push(Type::NULL)?,
                }
                Effect::None
            }
            stepped => stepped?,
        };
        self.rules.environment.spend(self.frame.state().stack.len() + self.frame.state().locals.len())?;
        self.frame.map(|slot| if slot.is_initialized_reference() { Type::NULL } else { slot });
        Ok(effect)
    }

    pub(super) fn call(&mut self, jsr: &Instruction<'_>, worklist: &mut impl Worklist) -> Result<(), Fault> {
        let entry = jsr.branch_target().expect("a jsr has a target");
        if self.scratch.records.depth_of(entry).is_some() {
            return Err(Fault::new(TypingRule::RecursiveSubroutine).towards(entry));
        }
        self.forget_uninitialized_at_subroutine(jsr);
        self.scratch.records.enter(entry, self.rules.code.max_locals);
        // What comes back depends on the state here, even if the subroutine's own does not change.
        if let Some(&Some(ret)) = self.scratch.returns.get(self.blocks.at(entry)) {
            worklist.insert(ret.into());
        }
        self.flow(entry, worklist)
    }

    pub(super) fn return_to_callers(
        &mut self,
        block: usize,
        ret: &Instruction<'_>,
        worklist: &mut impl Worklist,
    ) -> Result<(), Fault> {
        let entry = u32::from(self.rules.return_address(ret, &self.frame)?);
        let breach = |rule| Fault::new(rule).towards(entry);
        self.scratch.returns.resize(self.blocks.count(), None);
        if usize::from(*self.scratch.returns[self.blocks.at(entry)].get_or_insert(block as u16)) != block {
            return Err(breach(TypingRule::MultipleReturns));
        }
        let depth = self.scratch.records.depth_of(entry).ok_or_else(|| breach(TypingRule::InactiveSubroutine))?;
        self.scratch.records.leave(depth, &mut self.scratch.record);
        self.forget_uninitialized_at_subroutine(ret);
        self.remember_locals()?;

        // Last first, as in HotSpot: a jsr that this very return reaches waits for the next round.
        for caller in self.blocks.callers(entry).rev() {
            self.rules.environment.spend(1)?;
            let resume = self.blocks.range(caller).end;
            if let Some((at_call, records_at_call)) = self.states.get(caller) {
                if self.goal != Goal::HotSpotType {
                    self.rules.environment.spend(self.scratch.records.join_cost(records_at_call))?;
                    self.scratch.records.add_touched(records_at_call);
                }
                for (local, slot) in self.frame.locals_mut().iter_mut().enumerate() {
                    *slot = if has_touched(&self.scratch.record, local) {
                        self.scratch.locals[local]
                    } else {
                        at_call.local(local)
                    };
                }
            } else if resume as usize != self.rules.code.bytes.len() {
                // Even a jsr that nothing reaches must have an instruction after it.
                continue;
            }
            self.flow(resume, worklist)?;
        }
        Ok(())
    }
}
