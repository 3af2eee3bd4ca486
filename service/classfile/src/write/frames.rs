//! Encodes frames as a `StackMapTable` or as CLDC's `StackMap`.

use alloc::vec::Vec;

use super::{WriteError, put_cells, put_count};
use crate::stack_map::Item;

/// The types before one instruction. A `long` or `double` is one item.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    /// The instruction's offset.
    pub offset: u16,
    /// The locals.
    pub locals: Vec<Item>,
    /// The operand stack, bottom first.
    pub stack: Vec<Item>,
}

/// The body of a `StackMapTable` attribute, with each frame in its shortest form. `entry` holds the locals at the
/// start of the method, and the offsets of `frames` ascend.
pub fn stack_map_table(entry: &[Item], frames: &[Frame]) -> Result<Vec<u8>, WriteError> {
    let mut out = Vec::new();
    put_count(&mut out, frames.len(), "frames")?;
    let (mut locals, mut earliest) = (entry, 0);
    for frame in frames {
        let delta = u32::from(frame.offset).checked_sub(earliest).ok_or(WriteError::FrameOrder(frame.offset))?;
        put_difference(&mut out, delta as u16, locals, frame)?;
        (locals, earliest) = (&frame.locals, u32::from(frame.offset) + 1);
    }
    Ok(out)
}

/// The body of a CLDC `StackMap` attribute, in which every frame stands in full.
pub fn cldc_stack_map(frames: &[Frame]) -> Result<Vec<u8>, WriteError> {
    let mut out = Vec::new();
    put_count(&mut out, frames.len(), "frames")?;
    for frame in frames {
        put_cells(&mut out, &[frame.offset]);
        put_full(&mut out, frame)?;
    }
    Ok(out)
}

fn put_difference(out: &mut Vec<u8>, delta: u16, before: &[Item], frame: &Frame) -> Result<(), WriteError> {
    const SAME_EXTENDED: u8 = 251;
    let extended = |out: &mut Vec<u8>, kind: u8| {
        out.push(kind);
        put_cells(out, &[delta]);
    };
    let added = frame.locals.strip_prefix(before);
    let dropped = before.strip_prefix(frame.locals.as_slice());
    match (frame.stack.as_slice(), added, dropped) {
        ([], Some([]), _) if delta < 64 => out.push(delta as u8),
        ([item], Some([]), _) => {
            if delta < 64 {
                out.push(64 + delta as u8)
            } else {
                extended(out, 247)
            }
            put_items(out, &[*item]);
        }
        ([], Some(added), _) if added.len() <= 3 => {
            extended(out, SAME_EXTENDED + added.len() as u8);
            put_items(out, added);
        }
        ([], _, Some(dropped)) if dropped.len() <= 3 => extended(out, SAME_EXTENDED - dropped.len() as u8),
        _ => {
            extended(out, 255);
            put_full(out, frame)?;
        }
    }
    Ok(())
}

fn put_full(out: &mut Vec<u8>, frame: &Frame) -> Result<(), WriteError> {
    for items in [&frame.locals, &frame.stack] {
        put_count(out, items.len(), "types in one frame")?;
        put_items(out, items);
    }
    Ok(())
}

fn put_items(out: &mut Vec<u8>, items: &[Item]) {
    for &item in items {
        let (tag, operand) = match item {
            Item::Top => (0, None),
            Item::Integer => (1, None),
            Item::Float => (2, None),
            Item::Double => (3, None),
            Item::Long => (4, None),
            Item::Null => (5, None),
            Item::UninitializedThis => (6, None),
            Item::Object(class) => (7, Some(class)),
            Item::Uninitialized(offset) => (8, Some(offset)),
        };
        out.push(tag);
        put_cells(out, operand.as_slice());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Item::{Float, Integer, Long, Null, Object, Top, Uninitialized};

    fn frame(offset: u16, locals: &[Item], stack: &[Item]) -> Frame {
        Frame { offset, locals: locals.to_vec(), stack: stack.to_vec() }
    }

    #[test]
    fn each_frame_takes_its_shortest_form() {
        let cases: [(Frame, &[u8]); 9] = [
            (frame(63, &[Integer, Long], &[]), &[63]),
            (frame(64, &[Integer, Long], &[]), &[251, 0, 64]),
            (frame(63, &[Integer, Long], &[Null]), &[127, 5]),
            (frame(64, &[Integer, Long], &[Object(258)]), &[247, 0, 64, 7, 1, 2]),
            (frame(1, &[], &[]), &[249, 0, 1]),
            (frame(1, &[Integer, Long, Top, Top, Float], &[]), &[254, 0, 1, 0, 0, 2]),
            (frame(1, &[Integer, Long, Top, Top, Top, Float], &[]), &[255, 0, 1, 0, 6, 1, 4, 0, 0, 0, 2, 0, 0]),
            (frame(1, &[Integer], &[Uninitialized(3)]), &[255, 0, 1, 0, 1, 1, 0, 1, 8, 0, 3]),
            (frame(1, &[Float, Long], &[]), &[255, 0, 1, 0, 2, 2, 4, 0, 0]),
        ];
        for (frame, expected) in cases {
            assert_eq!(&stack_map_table(&[Integer, Long], &[frame]).unwrap()[2..], expected);
        }
    }

    #[test]
    fn offsets_count_from_the_frame_before_and_must_ascend() {
        let at = |offsets: [u16; 2]| stack_map_table(&[], &offsets.map(|offset| frame(offset, &[], &[])));
        assert_eq!(at([0, 5]).unwrap(), [0, 2, 0, 4]);
        assert_eq!(at([5, 5]), Err(WriteError::FrameOrder(5)));
    }

    #[test]
    fn cldc_frames_stand_in_full() {
        assert_eq!(cldc_stack_map(&[frame(9, &[Long], &[Null])]).unwrap(), [0, 1, 0, 9, 0, 1, 4, 0, 1, 5]);
    }
}
