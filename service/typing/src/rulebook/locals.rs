//! Loads and stores of locals.

use classgate_classfile::Instruction;

use super::{Effect, stack};
use crate::frame::no_such_local;
use crate::{Fault, Frame, Kind, Place, Shape, Type, TypingRule};

#[cold]
pub(super) fn wrong_local(index: u16, expected: impl Into<Shape>, found: Type) -> Fault {
    Fault::mismatch(TypingRule::LocalType, expected, found).about(Place::Local(index))
}

/// Checks that a local holds an `int`, `float`, `long` or `double`.
#[cfg_attr(not(feature = "small"), inline(always))]
pub(super) fn expect(frame: &Frame<'_>, index: u16, expected: Type) -> Result<(), Fault> {
    let found = frame.local(index)?;
    if found != expected {
        return Err(wrong_local(index, expected, found));
    }
    if expected.is_wide() && frame.state().local(usize::from(index) + 1) != expected.second_half() {
        return Err(wrong_local(index, expected, Type::TOP));
    }
    Ok(())
}

#[cfg_attr(not(feature = "small"), inline(always))]
pub(super) fn load(frame: &mut Frame<'_>, index: u16, expected: Type) -> Result<(), Fault> {
    expect(frame, index, expected)?;
    frame.push(expected)
}

#[cfg_attr(not(feature = "small"), inline(always))]
pub(super) fn load_reference(frame: &mut Frame<'_>, index: u16) -> Result<(), Fault> {
    let found = frame.local(index)?;
    if found.is_reference() { frame.push_slot(found) } else { Err(wrong_local(index, Shape::Reference, found)) }
}

#[cfg_attr(not(feature = "small"), inline(always))]
pub(super) fn store(frame: &mut Frame<'_>, index: u16, expected: Type) -> Result<Effect, Fault> {
    stack::pop_primitive(frame, expected)?;
    frame.store(index, expected).map(|()| Effect::Stored)
}

/// A return address can be stored like a reference, though never loaded again.
#[cfg_attr(not(feature = "small"), inline(always))]
pub(super) fn store_reference(frame: &mut Frame<'_>, index: u16) -> Result<Effect, Fault> {
    let is_storable = |value: Type| value.is_reference() || matches!(value.kind(), Kind::ReturnAddress(_));
    let value = stack::pop_where(frame, Shape::Reference, is_storable)?;
    frame.store(index, value).map(|()| Effect::Stored)
}

/// Checks that the local that an instruction names, if any, exists.
pub(super) fn check_index(instruction: &Instruction<'_>, max_locals: u16) -> Result<(), Fault> {
    match instruction.local_slots() {
        Some(slots) if slots.end > usize::from(max_locals) => {
            Err(no_such_local(instruction.local(), max_locals.into()))
        }
        _ => Ok(()),
    }
}
