//! The tables of a `Code` attribute. Whether their offsets lie on instructions is for the verifiers.

use super::attributes::{Known, owner, table};
use super::constants::Role;
use super::{Check, Checked, require, require_of};
use crate::{Attribute, Code, FormatError, FormatRule, tag};

impl<'a> Check<'_, 'a> {
    pub(super) fn code(&mut self, attribute: Attribute<'a>, argument_slots: u16) -> Checked {
        let code = self.class.read_code(attribute)?;
        let is_inside = |offset: u16| usize::from(offset) < code.bytes.len();
        require(argument_slots <= code.max_locals, FormatRule::MaxLocals)?;
        for handler in code.handlers() {
            let is_range = handler.start < handler.end && is_inside(handler.end - 1);
            require(is_range && is_inside(handler.target), FormatRule::ExceptionTable)?;
            self.optional_kind(handler.catch_type, tag::CLASS)?;
        }
        self.buffers.variables.clear();
        self.buffers.typed_variables.clear();
        self.attributes(code.attributes, owner::CODE, |check, known, attribute| match known {
            Known::LineNumberTable => {
                let last = table(attribute)?.fold(0, |last, [start, _line]| start.max(last));
                require(is_inside(last), FormatRule::LineNumber)
            }
            Known::LocalVariableTable => table(attribute)?.try_for_each(|row| check.variable(&code, row, false)),
            Known::LocalVariableTypeTable => table(attribute)?.try_for_each(|row| check.variable(&code, row, true)),
            _ => Ok(()),
        })?;
        self.match_variables()
    }

    /// A row of `LocalVariableTable`, or of `LocalVariableTypeTable`, whose generic signatures nobody checks.
    #[inline(always)]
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
        let identity = [slot, start, length, name].into_iter().fold(0, |key, cell| key << 16 | u64::from(cell));
        if is_generic { &mut self.buffers.typed_variables } else { &mut self.buffers.variables }.push(identity);
        Ok(())
    }

    /// From version 49 no row may repeat, and each generic row needs its twin, unless there are no plain rows at all.
    fn match_variables(&mut self) -> Checked {
        let (variables, typed) = (&mut self.buffers.variables, &mut self.buffers.typed_variables);
        if self.major < 49 || variables.is_empty() {
            return Ok(());
        }
        let breach = |rule, identity: u64| Err(FormatError::constant(rule, identity as u16));
        for rows in [&mut *variables, &mut *typed] {
            if rows.is_sorted_by(|one, next| one < next) {
                continue;
            }
            rows.sort_unstable();
            if let Some(pair) = rows.windows(2).find(|pair| pair[0] == pair[1]) {
                return breach(FormatRule::DuplicateLocalVariable, pair[0]);
            }
        }
        match typed.iter().find(|row| variables.binary_search(row).is_err()) {
            Some(&orphan) => breach(FormatRule::LocalVariableType, orphan),
            None => Ok(()),
        }
    }
}
