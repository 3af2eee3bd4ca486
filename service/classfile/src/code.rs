//! The `Code` attribute.

use crate::reader::rows;
use crate::{Attribute, Attributes, ConstantPool, FormatError, FormatRule, Instructions};

/// A method's code: from 1 to 65,535 bytes of instructions, with its limits, handlers and attributes.
#[derive(Clone, Copy, Debug)]
pub struct Code<'a> {
    /// The most slots that its operand stack may hold.
    pub max_stack: u16,
    /// How many local slots it has.
    pub max_locals: u16,
    /// The instructions.
    pub bytes: &'a [u8],
    /// The file offset of the first instruction.
    pub position: usize,
    /// Its attributes.
    pub attributes: Attributes<'a>,
    handlers: &'a [u8],
}

/// A row of the exception table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Handler {
    /// The first offset that it guards.
    pub start: u16,
    /// The first offset after those that it guards.
    pub end: u16,
    /// Where it begins.
    pub target: u16,
    /// The index of the class that it catches, or 0 for all.
    pub catch_type: u16,
}

impl Handler {
    /// Whether it guards the instruction at `offset`.
    #[inline]
    pub fn covers(&self, offset: u32) -> bool {
        u32::from(self.start) <= offset && offset < u32::from(self.end)
    }
}

impl<'a> Code<'a> {
    #[inline]
    pub(crate) fn read(attribute: Attribute<'a>, is_narrow: bool) -> Result<Self, FormatError> {
        let mut reader = attribute.body;
        let (max_stack, max_locals, length) = if is_narrow {
            (reader.u1()?.into(), reader.u1()?.into(), reader.u2()?.into())
        } else {
            (reader.u2()?, reader.u2()?, reader.u4()?)
        };
        if !(1..=u32::from(u16::MAX)).contains(&length) {
            return Err(FormatError::at(FormatRule::CodeLength, attribute.position()));
        }
        let position = reader.position();
        let bytes = reader.bytes(length as usize)?;
        let handler_count = usize::from(reader.u2()?);
        let handlers = reader.bytes(8 * handler_count)?;
        let attributes = Attributes::read(&mut reader)?;
        if !reader.is_empty() {
            return Err(FormatError::at(FormatRule::AttributeLength, attribute.position()));
        }
        Ok(Self { max_stack, max_locals, bytes, position, attributes, handlers })
    }

    /// Its instructions in order.
    #[inline]
    pub fn instructions(&self) -> Instructions<'a> {
        Instructions::new(self.bytes)
    }

    /// Its exception table in order.
    #[inline]
    pub fn handlers(&self) -> impl ExactSizeIterator<Item = Handler> + Clone + use<'a> {
        rows(self.handlers).map(|[start, end, target, catch_type]| Handler { start, end, target, catch_type })
    }

    /// The rows of its `LineNumberTable` attributes: an offset, and the source line that starts there.
    pub fn line_numbers(&self, pool: &ConstantPool<'a>) -> impl Iterator<Item = [u16; 2]> {
        self.attributes.named(pool, b"LineNumberTable").filter_map(|mut table| table.body.table().ok()).flatten()
    }

    /// The source line of the instruction at `offset`, if the class records it.
    pub fn line_at(&self, pool: &ConstantPool<'a>, offset: u32) -> Option<u16> {
        let earlier = self.line_numbers(pool).filter(|&[start, _]| u32::from(start) <= offset);
        earlier.max_by_key(|&[start, _]| start).map(|[_, line]| line)
    }
}
