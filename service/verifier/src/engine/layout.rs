//! Where a method's instructions start.

use classgate_classfile::{Code, Instruction};
use classgate_typing::{Fault, TypingRule};

use super::Rules;

#[derive(Default)]
pub(crate) struct Layout {
    /// For each offset, and for the end of the code.
    is_boundary: Vec<bool>,
}

impl Layout {
    /// Decodes all of `code`, and shows each instruction to `see`.
    #[inline]
    pub fn scan<'a>(&mut self, code: &Code<'a>, mut see: impl FnMut(&Instruction<'a>)) -> Result<(), Fault> {
        self.is_boundary.clear();
        self.is_boundary.resize(code.bytes.len() + 1, false);
        for instruction in code.instructions() {
            let instruction = instruction.map_err(|offset| Fault::new(TypingRule::Instruction).at(offset))?;
            self.is_boundary[instruction.offset as usize] = true;
            see(&instruction);
        }
        self.is_boundary[code.bytes.len()] = true;
        Ok(())
    }

    /// Whether an instruction starts at `offset`, or the code ends there.
    #[inline]
    pub fn is_boundary(&self, offset: u32) -> bool {
        self.is_boundary.get(offset as usize) == Some(&true)
    }

    /// Whether an instruction starts at `offset`.
    #[inline]
    pub fn is_start(&self, offset: u32) -> bool {
        self.is_boundary(offset) && offset as usize + 1 != self.is_boundary.len()
    }

    /// Checks each row of the exception table.
    #[inline]
    pub fn check_handlers(&self, rules: &mut Rules<'_, '_, '_>) -> Result<(), Fault> {
        for handler in rules.code.handlers() {
            let offsets = [handler.start, handler.end, handler.target].map(u32::from);
            if let Some(&stray) = offsets.iter().find(|&&offset| !self.is_boundary(offset)) {
                return Err(Fault::new(TypingRule::HandlerOffset).at(stray));
            }
            rules.check_handler(&handler)?;
        }
        Ok(())
    }
}
