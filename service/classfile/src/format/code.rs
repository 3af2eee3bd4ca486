//! The tables of a `Code` attribute. Whether their offsets lie on instructions is for the verifiers.

use super::attributes::{Known, owner, table};
use super::constants::Role;
use super::{Check, Checked, IS_LEAN, Notes, require, require_of};
use crate::{Attribute, Code, FormatRule, tag};

impl<'a, N: Notes> Check<'_, 'a, N> {
    pub(super) fn code(&mut self, attribute: Attribute<'a>, argument_slots: u16) -> Checked {
        let code = self.class.read_code(attribute)?;
        let is_inside = |offset: u16| usize::from(offset) < code.bytes.len();
        require(argument_slots <= code.max_locals, FormatRule::MaxLocals)?;
        for handler in code.handlers() {
            let is_range = handler.start < handler.end && is_inside(handler.end - 1);
            require(is_range && is_inside(handler.target), FormatRule::ExceptionTable)?;
            self.optional_kind(handler.catch_type, tag::CLASS)?;
        }
        if IS_LEAN {
            return Ok(());
        }
        self.notes.begin_variables();
        self.attributes(code.attributes, owner::CODE, |check, known, attribute| match known {
            Known::LineNumberTable => {
                let last = table(attribute)?.fold(0, |last, [start, _line]| start.max(last));
                require(is_inside(last), FormatRule::LineNumber)
            }
            Known::LocalVariableTable => table(attribute)?.try_for_each(|row| check.variable(&code, row, false)),
            Known::LocalVariableTypeTable => table(attribute)?.try_for_each(|row| check.variable(&code, row, true)),
            _ => Ok(()),
        })?;
        if self.major < 49 { Ok(()) } else { self.notes.match_variables(&self.pool, &code) }
    }

    /// A row of `LocalVariableTable`, or of `LocalVariableTypeTable`, whose generic signatures nobody checks.
    #[cfg_attr(not(feature = "small"), inline(always))]
    fn variable(&mut self, code: &Code<'a>, row: [u16; 5], is_generic: bool) -> Checked {
        let [start, length, name, descriptor, slot] = row;
        self.text(name, Role::FieldName)?;
        let is_wide = if is_generic {
            self.text(descriptor, Role::Any).map(|()| false)?
        } else {
            self.text(descriptor, Role::FieldDescriptor)?;
            matches!(self.first_byte(descriptor), b'J' | b'D')
        };
        let end = usize::from(start) + usize::from(length.max(1));
        let fits = end <= code.bytes.len() && slot.saturating_add(is_wide.into()) < code.max_locals;
        require_of(fits, FormatRule::LocalVariable, name)?;
        self.notes.note_variable(identity(row), is_generic);
        Ok(())
    }
}

/// What tells one variable's row from another's. The index of its name is in the low bits.
#[inline]
pub(super) fn identity([start, length, name, _, slot]: [u16; 5]) -> u64 {
    [slot, start, length, name].into_iter().fold(0, |key, cell| key << 16 | u64::from(cell))
}
