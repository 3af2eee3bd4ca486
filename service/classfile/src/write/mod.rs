//! Writes class files.
//!
//! The writer checks only that each count and length fits its field: whatever else it is given, it writes.

mod class;
mod frames;
mod pool;

pub use class::{AttributeBuf, ClassBuf, CodeBuf, MemberBuf};
pub use frames::{Frame, cldc_stack_map, stack_map_table};
pub use pool::PoolBuilder;

use alloc::vec::Vec;

/// Why something cannot be put into a class file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WriteError {
    /// There are more of these things than the format can count.
    TooMany(&'static str),
    /// The frame at this offset does not come after the frame before it.
    FrameOrder(u16),
}

impl core::fmt::Display for WriteError {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match self {
            Self::TooMany(things) => write!(formatter, "a class file cannot hold this many {things}"),
            Self::FrameOrder(offset) => {
                write!(formatter, "the frame at offset {offset} must come after the frame before it")
            }
        }
    }
}

impl core::error::Error for WriteError {}

/// Appends two-byte cells.
pub fn put_cells(out: &mut Vec<u8>, cells: &[u16]) {
    out.extend(cells.iter().flat_map(|cell| cell.to_be_bytes()));
}

/// Appends the two-byte count of some `things`.
pub fn put_count(out: &mut Vec<u8>, count: usize, things: &'static str) -> Result<(), WriteError> {
    put_cells(out, &[u16::try_from(count).map_err(|_| WriteError::TooMany(things))?]);
    Ok(())
}
