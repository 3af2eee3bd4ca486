//! Makes sure, in the one pass, that every branch and every handler's offsets lie on instructions, reachable or not.

use classgate_classfile::{Code, Instruction};
use classgate_typing::{Fault, TypingRule};

/// A bit for each offset of the code and for its end. Behind the sweep it says that an instruction starts there; ahead
/// of it, that one must.
pub(crate) struct Boundaries<'s> {
    words: &'s mut [u32],
    code_length: u32,
}

impl<'s> Boundaries<'s> {
    /// The words of storage that it takes.
    pub fn words(code: &Code<'_>) -> usize {
        code.bytes.len() / 32 + 1
    }

    /// The format checks have seen to it that the handlers lie within the code.
    pub fn new(code: &Code<'_>, words: &'s mut [u32]) -> Self {
        words.fill(0);
        let mut boundaries = Self { words, code_length: code.bytes.len() as u32 };
        for handler in code.handlers() {
            for offset in [handler.start, handler.end, handler.target] {
                boundaries.set(offset.into());
            }
        }
        boundaries
    }

    fn set(&mut self, offset: u32) {
        if let Some(word) = self.words.get_mut(offset as usize / 32) {
            *word |= 1 << (offset % 32);
        }
    }

    fn is_set(&self, offset: u32) -> bool {
        self.words.get(offset as usize / 32).is_some_and(|word| word >> (offset % 32) & 1 != 0)
    }

    /// Passes the next instruction.
    #[inline]
    pub fn pass(&mut self, instruction: &Instruction<'_>) -> Result<(), Fault> {
        let (offset, stray) = (instruction.offset, |target| Err(Fault::new(TypingRule::BranchTarget).towards(target)));
        self.set(offset);
        if instruction.opcode.transfers_control() {
            for target in instruction.targets() {
                if target >= self.code_length || (target < offset && !self.is_set(target)) {
                    return stray(target);
                }
                self.set(target);
            }
        }
        (offset + 1..instruction.next_offset()).find(|&inner| self.is_set(inner)).map_or(Ok(()), stray)
    }
}
