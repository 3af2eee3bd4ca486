//! A method's basic blocks.
//!
//! A block also ends where a handler's range does, so that one set of handlers guards all of it, and each `jsr` and
//! `ret` is a block of its own, because a return needs the states at both.

use std::ops::Range;

use classgate_classfile::{Code, Instruction, Opcode};
use classgate_typing::{Environment, Fault, TypingRule};

use super::Rules;
use super::layout::Layout;

#[derive(Default)]
pub(crate) struct Blocks {
    /// The offset of each block, and then the end of the code.
    starts: Vec<u32>,
    /// By offset, the number of the block that starts there. Other entries are left over from earlier methods.
    numbers: Vec<u16>,
    /// Each jump's offset and target.
    jumps: Vec<(u32, u32)>,
    /// Each `jsr`'s target and offset, sorted.
    calls: Vec<(u32, u32)>,
}

impl Blocks {
    /// Cuts `code` into blocks. The handlers' offsets are taken on trust until [`Layout::check_handlers`] has passed.
    ///
    /// After an error the blocks are those of the code that could be decoded, without the jumps that lead astray.
    pub fn find(&mut self, code: &Code<'_>, layout: &mut Layout) -> Result<(), Fault> {
        let Self { starts, numbers, jumps, calls } = self;
        starts.clear();
        jumps.clear();
        calls.clear();
        starts.extend([0, code.bytes.len() as u32]);
        let decoded = layout.scan(code, |instruction| {
            let (opcode, offset) = (instruction.opcode, instruction.offset);
            if opcode.transfers_control() {
                starts.push(instruction.next_offset());
                instruction.targets().for_each(|target| jumps.push((offset, target)));
                if opcode.is_jsr() || opcode == Opcode::Ret {
                    starts.push(offset);
                    calls.extend(instruction.branch_target().map(|entry| (entry, offset)));
                }
            }
        });
        let stray = jumps.iter().find(|&&(_, target)| !layout.is_start(target));
        let stray = stray.map(|&(offset, target)| Fault::new(TypingRule::BranchTarget).at(offset).towards(target));
        starts.extend(jumps.iter().map(|&(_, target)| target).filter(|&target| layout.is_start(target)));
        starts.extend(code.handlers().flat_map(|handler| [handler.start, handler.end, handler.target]).map(u32::from));
        starts.sort_unstable();
        starts.dedup();
        calls.sort_unstable();
        numbers.resize(numbers.len().max(code.bytes.len() + 1), 0);
        for (number, &start) in starts.iter().enumerate() {
            numbers[start as usize] = number as u16;
        }
        decoded.and(stray.map_or(Ok(()), Err))
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The block that starts at `offset`.
    #[inline]
    pub fn at(&self, offset: u32) -> usize {
        self.numbers[offset as usize].into()
    }

    /// The block that starts at `offset`, if one does.
    #[inline]
    pub fn get(&self, offset: u32) -> Option<usize> {
        let block = usize::from(*self.numbers.get(offset as usize)?);
        (block < self.count() && self.starts[block] == offset).then_some(block)
    }

    #[inline]
    pub fn range(&self, block: usize) -> Range<u32> {
        self.starts[block]..self.starts[block + 1]
    }

    #[inline]
    pub fn instructions<'a>(&self, block: usize, code: &'a [u8]) -> impl Iterator<Item = Instruction<'a>> + use<'a> {
        let Range { start: mut offset, end } = self.range(block);
        let code = &code[..end as usize];
        std::iter::from_fn(move || Instruction::at(code, offset).inspect(|decoded| offset = decoded.next_offset()))
    }

    pub fn last_instruction<'a>(&self, block: usize, code: &'a [u8]) -> Instruction<'a> {
        self.instructions(block, code).last().expect("no block is empty")
    }

    /// Makes the checks that need no frame on the blocks that nothing reaches.
    pub fn check_dead_code(&self, rules: &mut Rules<'_, '_, '_>, is_dead: impl Fn(usize) -> bool) -> Result<(), Fault> {
        for block in (0..self.count()).filter(|&block| is_dead(block)) {
            for instruction in self.instructions(block, rules.code.bytes) {
                rules.environment.locate(instruction.offset);
                rules.check_operands(&instruction).map_err(|fault| fault.at(instruction.offset))?;
            }
        }
        Ok(())
    }

    pub fn has_jumps(&self) -> bool {
        !self.jumps.is_empty()
    }

    pub fn has_jsr(&self) -> bool {
        !self.calls.is_empty()
    }

    /// The blocks of the `jsr`s that call the subroutine at `entry`, reachable or not.
    pub fn callers(&self, entry: u32) -> impl DoubleEndedIterator<Item = usize> {
        let first = self.calls.partition_point(|&(target, _)| target < entry);
        let end = self.calls.partition_point(|&(target, _)| target <= entry);
        self.calls[first..end].iter().map(|&(_, offset)| self.at(offset))
    }
}
