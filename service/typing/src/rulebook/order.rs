//! The order on types and on frames: what may be used as what.
//!
//! Neither verifier checks that a class implements an interface; the JVM does that when a method is called.

use super::{Dialect, Rulebook};
use crate::{Environment, Fault, Name, Place, State, Type, TypingRule};

impl<E: Environment> Rulebook<'_, E> {
    /// Whether a slot of type `from` may be used as one of type `to`.
    #[inline]
    pub fn is_assignable(&mut self, from: Type, to: Type) -> Result<bool, Fault> {
        if from == to || to == Type::TOP {
            return Ok(true);
        }
        if !from.is_initialized_reference() || !to.is_initialized_reference() {
            return Ok(false);
        }
        if from == Type::NULL || to == Type::OBJECT {
            return Ok(true);
        }
        self.is_assignable_reference(from, to)
    }

    #[inline(never)]
    fn is_assignable_reference(&mut self, from: Type, to: Type) -> Result<bool, Fault> {
        // Null and the primitive arrays take only themselves, but for some slips of Java 8.
        let Some(target) = to.element_class() else { return Ok(self.is_mistaken_for(from, to)) };
        let Some(extra_dimensions) = from.dimensions().checked_sub(to.dimensions()) else { return Ok(false) };
        let value = from.with_dimensions(extra_dimensions);
        match (extra_dimensions, from.element_class()) {
            (0, None) => Ok(false),
            _ if target == Name::OBJECT => Ok(true),
            (0, Some(source)) => Ok(self.environment.same_name(source, target)
                || self.environment.is_interface(target, value)?
                || (source != Name::OBJECT && self.environment.is_subclass(source, target)?)),
            _ if target == Name::CLONEABLE || target == Name::SERIALIZABLE => Ok(true),
            // The older verifier takes an array of primitives for an Object, which passes as any interface.
            (1, None) if self.dialect == Dialect::Inference => self.environment.is_interface(target, value),
            // Any array does, once a merge or a frame has called it an Object.
            _ if self.dialect == Dialect::Model || self.is_lax(Dialect::Checker) => {
                self.environment.is_interface(target, value)
            }
            _ => Ok(false),
        }
    }

    /// Whether Java 8 lets one array of primitives pass as another, whose elements are never the larger.
    #[cold]
    fn is_mistaken_for(&self, from: Type, to: Type) -> bool {
        let is_of = |array: Type, letters: &[u8]| {
            letters.iter().any(|&letter| array == Type::primitive_array(letter).with_dimensions(from.dimensions()))
        };
        from.is_array()
            && (self.is_lax(Dialect::Checker) && is_of(from, b"I") && is_of(to, b"BCSZ")
                || self.is_lax(Dialect::Inference) && from.are_both_byte_arrays(to))
    }

    /// Checks that control may pass in the state `from` to an instruction whose declared frame is `to`.
    #[inline]
    pub fn check_flow(&mut self, from: State<'_>, to: State<'_>) -> Result<(), Fault> {
        if from.stack.len() != to.stack.len() {
            return Err(Fault::count(TypingRule::FrameHeight, to.stack.len(), from.stack.len()));
        }
        self.environment.spend(to.locals.len() + to.stack.len())?;
        for (index, &declared) in to.locals.iter().enumerate() {
            self.check_slot(from.local(index), declared, Place::Local(index as u16))?;
        }
        for (height, (&value, &declared)) in from.stack.iter().zip(to.stack).enumerate() {
            self.check_slot(value, declared, Place::Stack(height as u16))?;
        }
        if from.flags.union(to.flags) == to.flags { Ok(()) } else { Err(Fault::new(TypingRule::FrameThis)) }
    }

    #[cfg_attr(not(feature = "small"), inline(always))]
    fn check_slot(&mut self, value: Type, declared: Type, place: Place) -> Result<(), Fault> {
        if self.is_assignable(value, declared)? {
            return Ok(());
        }
        Err(Fault::mismatch(TypingRule::FrameType, declared, value).about(place))
    }
}
