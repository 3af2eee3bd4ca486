//! Switches, returns and subroutines.

use classgate_classfile::Instruction;

use super::locals::wrong_local;
use super::{Dialect, Rulebook, stack};
use crate::{Environment, Fault, Frame, Kind, Shape, Type, TypingRule};

impl<E: Environment> Rulebook<'_, E> {
    pub(super) fn check_switch(&self, instruction: &Instruction<'_>) -> Result<(), Fault> {
        let switch = instruction.switch().ok_or_else(|| Fault::new(TypingRule::Instruction))?;
        // The checker's decoder wants one more word than such a switch has.
        let is_cut_short = switch.cases().len() == 0 && instruction.next_offset() as usize == self.code.bytes.len();
        if is_cut_short && self.dialect == Dialect::Checker {
            return Err(Fault::new(TypingRule::Instruction));
        }
        let is_padded_well = self.major() >= 51 || switch.padding.iter().all(|&byte| byte == 0);
        let is_sorted = switch.cases().map(|(key, _)| key).is_sorted_by(|one, next| one < next);
        if is_padded_well && is_sorted { Ok(()) } else { Err(Fault::new(TypingRule::Switch)) }
    }

    #[cfg_attr(not(feature = "small"), inline(always))]
    pub(super) fn return_primitive(&self, frame: &mut Frame<'_>, returned: Type) -> Result<(), Fault> {
        stack::pop_primitive(frame, returned)?;
        if self.result == returned { Ok(()) } else { Err(self.wrong_result(returned.into())) }
    }

    #[inline]
    pub(super) fn return_reference(&mut self, frame: &mut Frame<'_>) -> Result<(), Fault> {
        let returned = stack::pop_where(frame, Shape::Reference, Type::is_reference)?;
        let fits = self.result != Type::TOP && self.is_assignable(returned, self.result)?;
        if fits { Ok(()) } else { Err(self.wrong_result(returned.into())) }
    }

    #[inline]
    pub(super) fn return_void(&self, frame: &Frame<'_>) -> Result<(), Fault> {
        if self.result != Type::TOP {
            return Err(self.wrong_result(Shape::Void));
        }
        let is_unfinished = self.is_constructor && (frame.flags.this_uninitialized || frame.flags.this_broken);
        if is_unfinished { Err(Fault::new(TypingRule::NoSuperCall)) } else { Ok(()) }
    }

    #[cold]
    fn wrong_result(&self, returned: Shape) -> Fault {
        let declared = if self.result == Type::TOP { Shape::Void } else { self.result.into() };
        Fault::mismatch(TypingRule::ReturnType, declared, returned)
    }

    pub(super) fn call_subroutine(
        &mut self,
        instruction: &Instruction<'_>,
        frame: &mut Frame<'_>,
    ) -> Result<(), Fault> {
        self.check_operands(instruction)?;
        let entry = instruction.branch_target().and_then(|target| u16::try_from(target).ok());
        frame.push_slot(Type::return_address(entry.ok_or_else(|| Fault::new(TypingRule::BranchTarget))?))
    }

    /// The start of the subroutine that a `ret` returns from.
    pub fn return_address(&self, instruction: &Instruction<'_>, frame: &Frame<'_>) -> Result<u16, Fault> {
        if self.dialect == Dialect::Checker {
            return Err(Fault::new(TypingRule::Subroutine));
        }
        let found = frame.local(instruction.local())?;
        match found.kind() {
            Kind::ReturnAddress(entry) => Ok(entry),
            _ => Err(wrong_local(instruction.local(), Shape::ReturnAddress, found)),
        }
    }
}
