//! Taking operands from the stack, and the instructions that only rearrange it.

use super::{Dialect, Rulebook};
use crate::{Environment, Fault, Frame, Place, Shape, Type, TypingRule};

/// The fault for a slot that has just been popped and is not what was needed.
#[cold]
pub(super) fn wrong_operand(frame: &Frame<'_>, expected: impl Into<Shape>, found: Type) -> Fault {
    let height = frame.height().saturating_sub(found.is_second_half().into());
    Fault::mismatch(TypingRule::StackType, expected, found.whole()).about(Place::Stack(height as u16))
}

/// Pops the slot that should hold `expected`.
#[cfg_attr(not(feature = "small"), inline(always))]
pub(super) fn pop(frame: &mut Frame<'_>, expected: impl Into<Shape>) -> Result<Type, Fault> {
    frame.pop_slot().ok_or_else(|| Fault::mismatch(TypingRule::StackUnderflow, expected, Shape::Unstated))
}

/// Pops a slot that `fits`.
#[cfg_attr(not(feature = "small"), inline(always))]
pub(super) fn pop_where(
    frame: &mut Frame<'_>,
    expected: Shape,
    fits: impl FnOnce(Type) -> bool,
) -> Result<Type, Fault> {
    let found = pop(frame, expected)?;
    if fits(found) { Ok(found) } else { Err(wrong_operand(frame, expected, found)) }
}

/// Pops an `int`, `float`, `long` or `double`.
#[cfg_attr(not(feature = "small"), inline(always))]
pub(super) fn pop_primitive(frame: &mut Frame<'_>, expected: Type) -> Result<(), Fault> {
    if expected.is_wide() {
        pop_where(frame, expected.into(), |found| found == expected.second_half())?;
    }
    pop_where(frame, expected.into(), |found| found == expected).map(drop)
}

/// Pops a reference, initialized or not.
#[cfg_attr(not(feature = "small"), inline(always))]
pub(super) fn pop_reference(frame: &mut Frame<'_>) -> Result<(), Fault> {
    pop_where(frame, Shape::Reference, Type::is_reference).map(drop)
}

/// Pops a reference that is fit for use.
#[cfg_attr(not(feature = "small"), inline(always))]
pub(super) fn pop_object(frame: &mut Frame<'_>) -> Result<(), Fault> {
    pop_where(frame, Type::OBJECT.into(), Type::is_initialized_reference).map(drop)
}

impl<E: Environment> Rulebook<'_, E> {
    /// Pops a value that may be used as `expected`, and gives its own type.
    #[inline]
    pub(super) fn pop_assignable(&mut self, frame: &mut Frame<'_>, expected: Type) -> Result<Type, Fault> {
        if expected.is_wide() {
            return pop_primitive(frame, expected).map(|()| expected);
        }
        let found = pop(frame, expected)?;
        if self.is_assignable(found, expected)? { Ok(found) } else { Err(wrong_operand(frame, expected, found)) }
    }

    /// Pops a reference of which only the identity is used. The checker does not mind if it is uninitialized.
    #[inline]
    pub(super) fn pop_identity(&self, frame: &mut Frame<'_>) -> Result<(), Fault> {
        match self.dialect {
            Dialect::Checker | Dialect::Model => pop_reference(frame),
            Dialect::Inference => pop_object(frame),
        }
    }

    /// `pop` and `pop2`.
    #[cfg_attr(not(feature = "small"), inline(always))]
    pub(super) fn discard(&self, frame: &mut Frame<'_>, slots: usize) -> Result<(), Fault> {
        let base = self.whole_values(frame, slots, 0)?;
        frame.truncate(base);
        Ok(())
    }

    /// The `dup` family: copies the top `slots` slots to below the `under` slots beneath them.
    #[cfg_attr(not(feature = "small"), inline(always))]
    pub(super) fn duplicate(&self, frame: &mut Frame<'_>, slots: usize, under: usize) -> Result<(), Fault> {
        let base = self.whole_values(frame, slots, under)?;
        for source in base + under..base + under + slots {
            frame.push_slot(frame.stack().get(source).copied().unwrap_or_default())?;
        }
        if under > 0 {
            // Under, top, copy becomes top, under, copy.
            for _ in 0..slots {
                sink(frame, base, under + slots);
            }
        }
        Ok(())
    }

    /// `swap`.
    pub(super) fn swap(&self, frame: &mut Frame<'_>) -> Result<(), Fault> {
        let base = self.whole_values(frame, 1, 1)?;
        sink(frame, base, 2);
        Ok(())
    }

    /// Checks that the top `slots` slots hold whole values and so do the `under` slots beneath; gives the height below.
    #[cfg_attr(not(feature = "small"), inline(always))]
    fn whole_values(&self, frame: &Frame<'_>, slots: usize, under: usize) -> Result<usize, Fault> {
        let base = frame.height_below(slots + under)?;
        for (index, &slot) in frame.stack().iter().skip(base).take(slots + under).enumerate() {
            let place = Place::Stack((base + index) as u16);
            if slot.is_second_half() && (index == 0 || index == under) {
                return Err(Fault::mismatch(TypingRule::SplitValue, Shape::Unstated, slot.whole()).about(place));
            }
            if slot == Type::TOP && self.dialect == Dialect::Checker && !self.is_lax(Dialect::Checker) {
                return Err(Fault::mismatch(TypingRule::StackType, Shape::Value, slot).about(place));
            }
        }
        Ok(base)
    }
}

/// Moves the highest of the `count` slots from `base` up to below the others.
fn sink(frame: &mut Frame<'_>, base: usize, count: usize) {
    let slots = frame.stack_mut().get_mut(base..base + count).unwrap_or_default();
    let mut carried = slots.last().copied().unwrap_or_default();
    for slot in slots {
        carried = core::mem::replace(slot, carried);
    }
}
