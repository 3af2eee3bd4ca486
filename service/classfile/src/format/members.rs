//! Fields and methods.

use super::attributes::{Known, cells, owner, wrong_length};
use super::constants::Role;
use super::names::ALL_MARKS;
use super::{Check, Checked, IS_LEAN, Notes, Report, flags, require, require_of};
use crate::{Attribute, FormatError, FormatRule, Member, Members, access, tag};

const MAX_ARGUMENT_SLOTS: u16 = 255;

impl<'a, N: Notes> Check<'_, 'a, N> {
    pub(super) fn fields(&mut self, report: Report<'_>) -> Checked {
        self.members(self.class.fields(), Self::field, FormatRule::DuplicateField, report)
    }

    pub(super) fn methods(&mut self, report: Report<'_>) -> Checked {
        self.members(self.class.methods(), Self::method, FormatRule::DuplicateMethod, report)
    }

    #[inline]
    fn members(
        &mut self,
        members: Members<'a>,
        check: impl Fn(&mut Self, &Member<'a>) -> Checked,
        duplicate: FormatRule,
        report: Report<'_>,
    ) -> Checked {
        self.notes.begin_pairs(members.len());
        let is_alone = members.len() == 1;
        let pair = |member: Member<'a>| (member.name_index, member.descriptor_index);
        for (position, member) in members.enumerate() {
            let is_new = is_alone || self.notes.is_new_pair(&self.pool, pair(member), members.take(position).map(pair));
            if let Err(error) = check(self, &member).and_then(|()| require(is_new, duplicate)) {
                report(error.within(member.position))?;
            }
        }
        Ok(())
    }

    fn field(&mut self, field: &Member<'a>) -> Checked {
        require(
            flags::are_legal_for_field(field.access, self.class.is_interface(), self.major),
            FormatRule::FieldFlags,
        )?;
        self.text(field.name_index, Role::FieldName)?;
        self.text(field.descriptor_index, Role::FieldDescriptor)?;
        let owner = if field.access & access::STATIC == 0 { owner::INSTANCE_FIELD } else { owner::STATIC_FIELD };
        self.attributes(field.attributes, owner, |check, known, attribute| match known {
            Known::ConstantValue => check.constant_value(field, attribute),
            _ => Ok(()),
        })
        .map(drop)
    }

    fn constant_value(&self, field: &Member<'a>, attribute: Attribute<'a>) -> Checked {
        let [value] = cells(attribute)?;
        let needed = match self.pool.utf8(field.descriptor_index)? {
            b"B" | b"C" | b"I" | b"S" | b"Z" => Some(tag::INTEGER),
            b"F" => Some(tag::FLOAT),
            b"J" => Some(tag::LONG),
            b"D" => Some(tag::DOUBLE),
            b"Ljava/lang/String;" => Some(tag::STRING),
            _ => None,
        };
        require_of(needed == Some(self.pool.tag(value)), FormatRule::ConstantValue, value)
    }

    fn method(&mut self, method: &Member<'a>) -> Checked {
        self.text(method.name_index, Role::MethodName)?;
        self.text(method.descriptor_index, Role::MethodDescriptor)?;
        self.initializer_descriptor(method.name_index, method.descriptor_index)?;
        let in_interface = self.class.is_interface();
        let are_flags_legal = match self.pool.utf8(method.name_index)? {
            b"<clinit>" => self.is_lax() || flags::are_legal_for_class_initializer(method.access, self.major),
            b"<init>" if !in_interface => flags::are_legal_for_constructor(method.access, self.major, self.is_lax()),
            b"<init>" if !self.is_lax() => {
                return Err(FormatError::constant(FormatRule::MethodName, method.name_index));
            }
            _ => flags::are_legal_for_method(method.access, in_interface, self.major, self.is_lax()),
        };
        require(are_flags_legal, FormatRule::MethodFlags)?;

        let flags = self.class.method_access(method);
        let receiver_slots = u16::from(flags & access::STATIC == 0);
        let counted = || self.names.method_descriptor(self.pool.utf8(method.descriptor_index).ok()?, ALL_MARKS);
        let slots = self.notes.text(method.descriptor_index).map_or_else(counted, |known| Some(known.argument_slots));
        let slots = slots.unwrap_or(u16::MAX).saturating_add(receiver_slots);
        require(slots <= MAX_ARGUMENT_SLOTS, FormatRule::TooManyArguments)?;

        let needs_code = flags & (access::ABSTRACT | access::NATIVE) == 0;
        let seen = self.attributes(method.attributes, owner::METHOD, |check, known, attribute| match known {
            Known::Code => require(needs_code, FormatRule::UnexpectedCode).and_then(|()| check.code(attribute, slots)),
            Known::Exceptions if !IS_LEAN => check.class_list(attribute),
            Known::MethodParameters if !IS_LEAN => match attribute.body.rest() {
                [count, rows @ ..] if rows.len() == 4 * usize::from(*count) => Ok(()),
                _ => Err(wrong_length(attribute)),
            },
            _ => Ok(()),
        })?;
        require(seen.has(Known::Code) || !needs_code, FormatRule::MissingCode)
    }
}
