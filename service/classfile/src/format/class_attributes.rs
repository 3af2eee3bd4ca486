//! The attributes of the class itself.

use super::attributes::{Known, cells, owner, wrong_length};
use super::constants::Role;
use super::{Check, Checked, IS_LEAN, Notes, require, require_of};
use crate::{Attribute, Attributes, FormatError, FormatRule, Reader, access, tag};

impl<'a, N: Notes> Check<'_, 'a, N> {
    /// `bootstrap_rows` is the number of rows of `BootstrapMethods` that the constants refer to.
    pub(super) fn class_attributes(&mut self, bootstrap_rows: u32) -> Checked {
        let seen = self.attributes(self.class.attributes(), owner::CLASS, |check, known, attribute| match known {
            Known::InnerClasses if !IS_LEAN => check.inner_classes(attribute),
            Known::EnclosingMethod if !IS_LEAN => {
                let [class, method] = cells(attribute)?;
                check.kind(class, tag::CLASS).and_then(|()| check.optional_kind(method, tag::NAME_AND_TYPE))
            }
            Known::BootstrapMethods => whole(attribute, |body| check.bootstrap_methods(body, bootstrap_rows)),
            Known::NestHost => check.single_index(attribute, tag::CLASS),
            Known::NestMembers => check.class_list(attribute),
            Known::Record if !IS_LEAN => whole(attribute, |body| check.record(body)),
            Known::PermittedSubclasses => {
                require(check.class.access & access::FINAL == 0, FormatRule::PermittedSubclasses)?;
                check.class_list(attribute)
            }
            _ => Ok(()),
        })?;
        require(!(seen.has(Known::NestHost) && seen.has(Known::NestMembers)), FormatRule::Nest)?;
        require(bootstrap_rows == 0 || seen.has(Known::BootstrapMethods), FormatRule::BootstrapMethod)
    }

    fn bootstrap_methods(&self, body: &mut Reader<'a>, needed_rows: u32) -> Checked {
        let rows = body.u2()?;
        require(u32::from(rows) >= needed_rows, FormatRule::BootstrapMethod)?;
        for _ in 0..rows {
            self.kind(body.u2()?, tag::METHOD_HANDLE)?;
            for [argument] in body.table()? {
                let kind = self.pool.tag(argument);
                let is_loadable = matches!(kind, tag::INTEGER..=tag::STRING | tag::METHOD_HANDLE..=tag::DYNAMIC);
                require_of(is_loadable, FormatRule::ConstantIndex, argument)?;
            }
        }
        Ok(())
    }

    fn record(&mut self, body: &mut Reader<'a>) -> Checked {
        for _ in 0..body.u2()? {
            self.text(body.u2()?, Role::FieldName)?;
            self.text(body.u2()?, Role::FieldDescriptor)?;
            self.attributes(Attributes::read(body)?, owner::RECORD_COMPONENT, |_, _, _| Ok(()))?;
        }
        Ok(())
    }
}

/// Runs `read`, which must use up exactly the attribute's content.
pub(super) fn whole<'a>(attribute: Attribute<'a>, read: impl FnOnce(&mut Reader<'a>) -> Checked) -> Checked {
    let mut body = attribute.body;
    match read(&mut body) {
        Ok(()) if body.is_empty() => Ok(()),
        Ok(()) | Err(FormatError { rule: FormatRule::Truncated, .. }) => Err(wrong_length(attribute)),
        Err(error) => Err(error),
    }
}
