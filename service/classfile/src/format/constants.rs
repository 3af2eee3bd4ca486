//! The constant pool. Every constant is checked, whether or not anything uses it.

use super::attributes::AttributeKind;
use super::names::{ALL_MARKS, NOT_ASCII};
use super::{Check, Checked, Notes, require_of};
use crate::{Constant, FormatError, FormatRule, tag, utf8};

/// A use of a text, which has rules of its own. One text often serves many times, so a pass is remembered.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(super) enum Role {
    FieldName = 1,
    MethodName = 2,
    FieldDescriptor = 4,
    MethodDescriptor = 8,
    ClassName = 16,
    /// Any text at all.
    Any = 32,
}

/// What is known of a constant that is a text.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Text {
    /// The [`Role`]s in which it has passed.
    roles: u8,
    marks: u8,
    /// Its first byte, or 0.
    pub first: u8,
    /// What it means as the name of an attribute, once it has been used as one.
    pub attribute: Option<Option<AttributeKind>>,
    /// The slots that its arguments take, up to a number that is too many, once it has passed as a method descriptor.
    pub argument_slots: u16,
}

/// The kinds of constant that are checked together, which the processor predicts far better than a mixture.
pub(super) const GROUPS: usize = 5;

#[inline]
pub(super) fn group_of(kind: u8) -> usize {
    static GROUP: [u8; 32] = {
        let mut groups = [4; 32];
        groups[tag::UTF8 as usize] = 0;
        groups[tag::CLASS as usize] = 1;
        groups[tag::NAME_AND_TYPE as usize] = 2;
        groups[tag::METHOD_REF as usize] = 3;
        groups
    };
    GROUP[usize::from(kind % 32)].into()
}

impl<'a, N: Notes> Check<'_, 'a, N> {
    /// Checks each constant, and gives the number of rows that `BootstrapMethods` must have.
    pub(super) fn constants(&mut self) -> Result<u32, FormatError> {
        N::check_constants(self)
    }

    /// The same, given the indices in each group.
    pub(super) fn groups<I: Iterator<Item = u16>>(&mut self, group: impl Fn(usize) -> I) -> Result<u32, FormatError> {
        let (pool, mut bootstrap_rows) = (self.pool, 0);
        let [texts, classes, pairs, methods, others]: [I; GROUPS] = core::array::from_fn(group);
        self.each(texts, Self::survey)?;
        self.each(classes, |check, index| check.text(pool.class_name_index(index)?, Role::ClassName))?;
        self.each(pairs, |check, index| {
            let (name, descriptor) = pool.name_and_type(index)?;
            if check.is_lax() {
                check.lax_name_and_type(name, descriptor)
            } else {
                check.name_and_type(name, descriptor)
            }
        })?;
        self.each(methods, |check, index| {
            let Constant::MethodRef(class, member) = pool.get(index)? else { return Ok(()) };
            check.reference(class, member).and_then(|()| check.class_method(member))
        })?;
        self.each(others, |check, index| {
            let Ok(constant) = pool.get(index) else { return Ok(()) };
            if let Constant::Dynamic(row, _) | Constant::InvokeDynamic(row, _) = constant {
                bootstrap_rows = bootstrap_rows.max(u32::from(row) + 1);
            }
            check.other_constant(index, constant)
        })?;
        Ok(bootstrap_rows)
    }

    #[cfg_attr(not(feature = "small"), inline(never))]
    fn each(
        &mut self,
        indices: impl Iterator<Item = u16>,
        mut check: impl FnMut(&mut Self, u16) -> Checked,
    ) -> Checked {
        for index in indices {
            if let Err(error) = check(self, index) {
                return Err(error.within(self.pool.offset(index).unwrap_or(0)));
            }
        }
        Ok(())
    }

    /// Checks a text's encoding, and notes what the same pass shows about its roles.
    #[cfg_attr(not(feature = "small"), inline(always))]
    fn survey(&mut self, index: u16) -> Checked {
        let (text, start) = (self.pool.utf8(index)?, self.pool.offset(index).unwrap_or(0) + 3);
        let marks = N::marks(self.class.bytes.get(start..).unwrap_or_default(), text.len());
        if let Some(known) = self.notes.text_mut(index) {
            let roles = Role::Any as u8 | self.names.evident_roles(text, marks);
            *known = Text { roles, marks, first: text.first().copied().unwrap_or(0), ..Text::default() };
        }
        require_of(marks & NOT_ASCII == 0 || utf8::is_valid(text, self.major <= 47), FormatRule::Utf8, index)
    }

    #[cfg_attr(not(feature = "small"), inline(always))]
    fn other_constant(&mut self, index: u16, constant: Constant<'a>) -> Checked {
        let major = self.major;
        let needs_version = |first: u16| require_of(major >= first, FormatRule::ConstantTag, index);
        match constant {
            Constant::Utf8(_) | Constant::Class(_) | Constant::NameAndType(..) | Constant::MethodRef(..) => Ok(()),
            Constant::Integer(_) | Constant::Float(_) | Constant::Long(_) | Constant::Double(_) => Ok(()),
            Constant::String(text) => self.kind(text, tag::UTF8),
            Constant::FieldRef(class, member) => self.reference(class, member).and_then(|()| self.field_like(member)),
            Constant::InterfaceMethodRef(class, member) => {
                self.reference(class, member).and_then(|()| self.method_like(member).map(drop))
            }
            Constant::MethodHandle(kind, member) => needs_version(51).and_then(|()| self.handle(index, kind, member)),
            Constant::MethodType(descriptor) => {
                needs_version(51).and_then(|()| self.text(descriptor, Role::MethodDescriptor))
            }
            Constant::Dynamic(_, member) => needs_version(55).and_then(|()| self.field_like(member)),
            Constant::InvokeDynamic(_, member) => {
                needs_version(51).and_then(|()| self.used(member)).and_then(|()| self.method_like(member).map(drop))
            }
            Constant::Module(name) | Constant::Package(name) => {
                require_of(self.class.is_module(), FormatRule::ConstantTag, index)?;
                self.kind(name, tag::UTF8)
            }
        }
    }

    /// Checks that the constant at `index` is a text that is legal in `role`.
    #[cfg_attr(not(feature = "small"), inline(always))]
    pub(super) fn text(&mut self, index: u16, role: Role) -> Checked {
        match self.notes.text(index) {
            Some(known) if known.roles & role as u8 != 0 => Ok(()),
            _ => self.new_text(index, role),
        }
    }

    /// The first byte of the text at `index`; 0 if that is empty or no text.
    #[cfg_attr(not(feature = "small"), inline(always))]
    pub(super) fn first_byte(&self, index: u16) -> u8 {
        let read = || self.pool.utf8(index).ok().and_then(<[u8]>::first).copied().unwrap_or(0);
        self.notes.text(index).map_or_else(read, |known| known.first)
    }

    fn new_text(&mut self, index: u16, role: Role) -> Checked {
        let (text, names) = (self.pool.utf8(index)?, self.names);
        self.notes.spend(text.len())?;
        let mut forgotten = Text { marks: ALL_MARKS, ..Text::default() };
        let known = self.notes.text_mut(index).unwrap_or(&mut forgotten);
        let (is_legal, rule) = match role {
            Role::Any => return Ok(()),
            Role::ClassName => (names.is_class_or_array(text), FormatRule::ClassName),
            Role::FieldName => (names.is_field_name(text), FormatRule::FieldName),
            Role::MethodName => (names.is_method_name(text), FormatRule::MethodName),
            Role::FieldDescriptor => (names.is_field_descriptor(text, known.marks), FormatRule::FieldDescriptor),
            Role::MethodDescriptor => {
                let slots = names.method_descriptor(text, known.marks);
                known.argument_slots = slots.unwrap_or(0);
                (slots.is_some(), FormatRule::MethodDescriptor)
            }
        };
        require_of(is_legal, rule, index).map(|()| known.roles |= role as u8)
    }

    #[cfg_attr(not(feature = "small"), inline(always))]
    fn name_and_type(&mut self, name: u16, descriptor: u16) -> Checked {
        if !self.is_method_descriptor(descriptor) {
            self.text(name, Role::FieldName)?;
            return self.text(descriptor, Role::FieldDescriptor);
        }
        self.text(name, Role::MethodName)?;
        self.text(descriptor, Role::MethodDescriptor)?;
        if self.release < 18 { self.initializer_descriptor(name, descriptor) } else { Ok(()) }
    }

    /// Java 8 never checks the name here, nor before version 51 the descriptor: that waits for a reference.
    #[cold]
    fn lax_name_and_type(&mut self, name: u16, descriptor: u16) -> Checked {
        self.kind(name, tag::UTF8)?;
        self.kind(descriptor, tag::UTF8)?;
        match self.is_method_descriptor(descriptor) {
            _ if self.major < 51 => Ok(()),
            true => self
                .text(descriptor, Role::MethodDescriptor)
                .and_then(|()| self.initializer_descriptor(name, descriptor)),
            false => self.text(descriptor, Role::FieldDescriptor),
        }
    }

    #[cfg_attr(not(feature = "small"), inline(always))]
    fn reference(&mut self, class: u16, name_and_type: u16) -> Checked {
        self.kind(class, tag::CLASS).and_then(|()| self.used(name_and_type))
    }

    /// Makes the checks that Java 8 has put off.
    #[inline]
    fn used(&mut self, name_and_type: u16) -> Checked {
        if !self.is_lax() {
            return Ok(());
        }
        let (name, descriptor) = self.pool.name_and_type(name_and_type)?;
        self.name_and_type(name, descriptor)
    }

    /// A constructor or class initializer returns nothing, and from version 51 the latter takes nothing.
    #[inline]
    pub(super) fn initializer_descriptor(&self, name: u16, descriptor: u16) -> Checked {
        if self.first_byte(name) != b'<' {
            return Ok(());
        }
        let text = self.pool.utf8(descriptor)?;
        let fits = match self.pool.utf8(name)? {
            b"<clinit>" if self.major >= 51 && !self.is_lax() => text == b"()V",
            _ => text.last() == Some(&b'V'),
        };
        require_of(fits, FormatRule::MethodDescriptor, descriptor)
    }

    #[cfg_attr(not(feature = "small"), inline(always))]
    fn is_method_descriptor(&self, index: u16) -> bool {
        self.first_byte(index) == b'('
    }

    #[inline]
    fn field_like(&self, name_and_type: u16) -> Checked {
        let (_, descriptor) = self.pool.name_and_type(name_and_type)?;
        require_of(!self.is_method_descriptor(descriptor), FormatRule::FieldDescriptor, descriptor)
    }

    #[cfg_attr(not(feature = "small"), inline(always))]
    fn method_like(&self, name_and_type: u16) -> Result<(u16, u16), FormatError> {
        let (name, descriptor) = self.pool.name_and_type(name_and_type)?;
        require_of(self.is_method_descriptor(descriptor), FormatRule::MethodDescriptor, descriptor)?;
        Ok((name, descriptor))
    }

    #[cfg_attr(not(feature = "small"), inline(always))]
    fn class_method(&self, name_and_type: u16) -> Checked {
        let (name, descriptor) = self.method_like(name_and_type)?;
        if self.first_byte(name) != b'<' {
            return Ok(());
        }
        match self.pool.utf8(name)? {
            b"<init>" => self.initializer_descriptor(name, descriptor),
            _ => Err(FormatError::constant(FormatRule::MethodName, name)),
        }
    }

    fn handle(&self, index: u16, kind: u8, member: u16) -> Checked {
        let reference = self.pool.member_ref(member)?;
        let is_constructor = self.pool.utf8(reference.name)? == b"<init>";
        let is_class_method = reference.tag == tag::METHOD_REF;
        let is_interface_method = reference.tag == tag::INTERFACE_METHOD_REF;
        let fits = match kind {
            1..=4 => reference.tag == tag::FIELD_REF,
            5 => is_class_method && !is_constructor,
            6 | 7 => (is_class_method || (is_interface_method && self.major >= 52)) && !is_constructor,
            8 => is_class_method && is_constructor,
            9 => is_interface_method,
            _ => false,
        };
        require_of(fits, FormatRule::MethodHandle, index)
    }
}
