//! The `StackMapTable` attribute, as it is stored.

use crate::{FormatError, FormatRule, Reader};

/// The type of one local or stack entry. A `long` or `double` is one item for two slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    /// Unusable.
    Top,
    /// `int`, or a smaller integral type.
    Integer,
    /// `float`.
    Float,
    /// `double`.
    Double,
    /// `long`.
    Long,
    /// The type of `null`.
    Null,
    /// `this` before a constructor has run on it.
    UninitializedThis,
    /// A reference, by the index of its class constant.
    Object(u16),
    /// The result of the `new` at this offset, before a constructor has run on it.
    Uninitialized(u16),
}

impl Item {
    /// Reads one item.
    #[inline]
    pub fn read(reader: &mut Reader<'_>) -> Result<Self, FormatError> {
        Ok(match reader.u1()? {
            0 => Self::Top,
            1 => Self::Integer,
            2 => Self::Float,
            3 => Self::Double,
            4 => Self::Long,
            5 => Self::Null,
            6 => Self::UninitializedThis,
            7 => Self::Object(reader.u2()?),
            8 => Self::Uninitialized(reader.u2()?),
            _ => return Err(FormatError::at(FormatRule::StackMap, reader.position() - 1)),
        })
    }
}

/// How a frame differs from the one before it. The items that it announces follow it in the attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameKind {
    /// The same locals and an empty stack.
    Same,
    /// The same locals, and one item for the stack.
    SameLocalsOneStackItem,
    /// This many items fewer in the locals, and an empty stack.
    Chop(u8),
    /// This many more items for the locals, and an empty stack.
    Append(u8),
    /// A count and the items of the locals, then a count and the items of the stack.
    Full,
}

/// Reads the start of a frame: its kind, and its distance from the offset after the frame before it.
#[inline]
pub fn read_frame_header(reader: &mut Reader<'_>) -> Result<(FrameKind, u16), FormatError> {
    let kind = match reader.u1()? {
        delta @ 0..=63 => return Ok((FrameKind::Same, delta.into())),
        delta @ 64..=127 => return Ok((FrameKind::SameLocalsOneStackItem, (delta - 64).into())),
        128..=246 => return Err(FormatError::at(FormatRule::StackMap, reader.position() - 1)),
        247 => FrameKind::SameLocalsOneStackItem,
        tag @ 248..=250 => FrameKind::Chop(251 - tag),
        251 => FrameKind::Same,
        tag @ 252..=254 => FrameKind::Append(tag - 251),
        255 => FrameKind::Full,
    };
    Ok((kind, reader.u2()?))
}
