//! Decoding of instructions.

use crate::{Opcode, Operands};

/// The opcode and length of each instruction by its first byte; length 0 where it varies or the byte is no opcode.
static FIXED: [(Opcode, u8); 256] = {
    let mut rows = [(Opcode::Nop, 0); 256];
    let mut number = 0;
    while number < Opcode::ALL.len() {
        if let Some(length) = Opcode::ALL[number].operands().instruction_length() {
            rows[number] = (Opcode::ALL[number], length);
        }
        number += 1;
    }
    rows
};

/// One whole instruction. A `wide` prefix and what it modifies count as one, under the modified opcode.
///
/// Each operand accessor is meaningful only for the [`Operands`] that have such an operand.
#[derive(Clone, Copy, Debug)]
pub struct Instruction<'a> {
    /// Where it starts in the code.
    pub offset: u32,
    /// What it does; never [`Opcode::Wide`].
    pub opcode: Opcode,
    /// All its bytes.
    pub bytes: &'a [u8],
}

impl<'a> Instruction<'a> {
    /// Decodes the instruction at `offset`; `None` if it is no instruction or runs past the end of `code`.
    #[cfg_attr(not(feature = "small"), inline(always))]
    pub fn at(code: &'a [u8], offset: u32) -> Option<Self> {
        let rest = code.get(offset as usize..)?;
        let first = *rest.first()?;
        let (opcode, length) = match FIXED[usize::from(first)] {
            (_, 0) => measure(rest, offset)?,
            (opcode, length) => (opcode, usize::from(length)),
        };
        Some(Self { offset, opcode, bytes: rest.get(..length)? })
    }

    /// The offset of the instruction after it.
    #[inline]
    pub fn next_offset(&self) -> u32 {
        self.offset.wrapping_add(self.bytes.len() as u32)
    }

    /// Whether it has the `wide` prefix.
    #[inline]
    pub fn is_wide(&self) -> bool {
        self.byte(0) == Opcode::Wide as u8
    }

    /// The byte at `position`, counted from the instruction's first.
    #[inline]
    pub fn byte(&self, position: usize) -> u8 {
        self.bytes.get(position).copied().unwrap_or(0)
    }

    #[inline]
    fn short(&self, position: usize) -> u16 {
        u16::from_be_bytes([self.byte(position), self.byte(position + 1)])
    }

    /// The local that it reads or writes.
    #[inline]
    pub fn local(&self) -> u16 {
        match self.opcode.operands() {
            Operands::ImplicitLocal(local) => local.into(),
            _ if self.is_wide() => self.short(2),
            _ => self.byte(1).into(),
        }
    }

    /// The slots of the local that it reads or writes, if it names one.
    #[inline]
    pub fn local_slots(&self) -> Option<core::ops::Range<usize>> {
        use Opcode::*;
        if !matches!(self.opcode.operands(), Operands::ImplicitLocal(_) | Operands::Local | Operands::Increment) {
            return None;
        }
        let is_long = matches!(self.opcode, Lload | Lload0 | Lload1 | Lload2 | Lload3)
            || matches!(self.opcode, Lstore | Lstore0 | Lstore1 | Lstore2 | Lstore3);
        let is_double = matches!(self.opcode, Dload | Dload0 | Dload1 | Dload2 | Dload3)
            || matches!(self.opcode, Dstore | Dstore0 | Dstore1 | Dstore2 | Dstore3);
        let first = usize::from(self.local());
        Some(first..first + 1 + usize::from(is_long || is_double))
    }

    /// The index of the constant that it names.
    #[inline]
    pub fn constant(&self) -> u16 {
        match *self.bytes {
            [_, high, low, ..] => u16::from_be_bytes([high, low]),
            _ => self.byte(1).into(),
        }
    }

    /// The value that `bipush` or `sipush` pushes, or that `iinc` adds.
    pub fn immediate(&self) -> i16 {
        match self.opcode.operands() {
            Operands::Byte => (self.byte(1) as i8).into(),
            Operands::Short => self.short(1) as i16,
            Operands::Increment if self.is_wide() => self.short(4) as i16,
            Operands::Increment => (self.byte(2) as i8).into(),
            _ => 0,
        }
    }

    /// Where a branch, `goto` or `jsr` leads. A target before the code's start wraps round to one far past its end.
    #[inline]
    pub fn branch_target(&self) -> Option<u32> {
        match self.opcode.operands() {
            Operands::Branch => Some(self.offset.wrapping_add_signed((self.short(1) as i16).into())),
            Operands::WideBranch => Some(self.offset.wrapping_add_signed(int(self.bytes, 1)?)),
            _ => None,
        }
    }

    /// The operands of `tableswitch` or `lookupswitch`.
    #[inline]
    pub fn switch(&self) -> Option<Switch<'a>> {
        let is_table = match self.opcode {
            Opcode::Tableswitch => true,
            Opcode::Lookupswitch => false,
            _ => return None,
        };
        let start = switch_start(self.offset);
        Some(Switch {
            offset: self.offset,
            padding: self.bytes.get(1..start)?,
            default: self.offset.wrapping_add_signed(int(self.bytes, start)?),
            low: if is_table { Some(int(self.bytes, start + 4)?) } else { None },
            cells: self.bytes.get(start + if is_table { 12 } else { 8 }..)?.as_chunks().0,
        })
    }

    /// Every offset that it names as a place to go: a branch's target, or a switch's default and then its cases.
    #[inline]
    pub fn targets(&self) -> impl Iterator<Item = u32> + use<'a> {
        let switch = self.switch();
        let mut first = self.branch_target().or(switch.map(|switch| switch.default));
        let mut cases = switch.map(Switch::cases);
        core::iter::from_fn(move || first.take().or_else(|| cases.as_mut()?.next().map(|(_, target)| target)))
    }
}

/// The operands of a switch instruction.
#[derive(Clone, Copy, Debug)]
pub struct Switch<'a> {
    /// The bytes that align the table.
    pub padding: &'a [u8],
    /// Where any other key leads.
    pub default: u32,
    offset: u32,
    low: Option<i32>,
    cells: &'a [[u8; 4]],
}

impl<'a> Switch<'a> {
    /// Each key and where it leads, in the order of the code.
    pub fn cases(self) -> impl ExactSizeIterator<Item = (i32, u32)> + 'a {
        let cell = move |index: usize| self.cells.get(index).map_or(0, |cell| i32::from_be_bytes(*cell));
        let count = if self.low.is_some() { self.cells.len() } else { self.cells.len() / 2 };
        (0..count).map(move |case| {
            let (key, distance) = match self.low {
                Some(low) => (low.wrapping_add(case as i32), cell(case)),
                None => (cell(2 * case), cell(2 * case + 1)),
            };
            (key, self.offset.wrapping_add_signed(distance))
        })
    }
}

/// The instructions of a method in order. Bytes that do not decode yield their offset as an error, and end it.
#[derive(Clone, Debug)]
pub struct Instructions<'a> {
    code: &'a [u8],
    offset: u32,
}

impl<'a> Instructions<'a> {
    /// Decodes `code` from its start.
    #[inline]
    pub fn new(code: &'a [u8]) -> Self {
        Self { code, offset: 0 }
    }
}

impl<'a> Iterator for Instructions<'a> {
    type Item = Result<Instruction<'a>, u32>;

    #[cfg_attr(not(feature = "small"), inline(always))]
    fn next(&mut self) -> Option<Self::Item> {
        let offset = self.offset;
        if offset as usize >= self.code.len() {
            return None;
        }
        let instruction = Instruction::at(self.code, offset);
        self.offset = instruction.map_or(u32::MAX, |instruction| instruction.next_offset());
        Some(instruction.ok_or(offset))
    }
}

fn int(bytes: &[u8], position: usize) -> Option<i32> {
    bytes.get(position..)?.first_chunk().copied().map(i32::from_be_bytes)
}

/// A switch's table starts at the next offset in the code that is a multiple of four.
fn switch_start(offset: u32) -> usize {
    4 - (offset % 4) as usize
}

/// The opcode and length of an instruction whose length depends on its operands.
#[cold]
fn measure(bytes: &[u8], offset: u32) -> Option<(Opcode, usize)> {
    let opcode = Opcode::from_byte(*bytes.first()?)?;
    let start = switch_start(offset);
    let cells = match opcode {
        Opcode::Tableswitch => {
            let (low, high) = (int(bytes, start + 4)?, int(bytes, start + 8)?);
            if low > high {
                return None;
            }
            4 + i64::from(high) - i64::from(low)
        }
        Opcode::Lookupswitch => 2 + 2 * i64::from(u32::try_from(int(bytes, start + 4)?).ok()?),
        _ => {
            let modified = Opcode::from_byte(*bytes.get(1)?)?;
            return match modified.operands() {
                Operands::Local => Some((modified, 4)),
                Operands::Increment => Some((modified, 6)),
                _ => None,
            };
        }
    };
    Some((opcode, usize::try_from(start as i64 + 4 * cells).ok()?))
}
