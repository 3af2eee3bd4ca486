//! The constant pool. Every constant is checked, whether or not anything uses it.

use super::names::Names;
use super::scan::any_byte;
use super::{Check, Checked, require_of};
use crate::{Constant, FormatError, FormatRule, tag, utf8};

/// A use of a text, which has rules of its own. One text often serves many times, so a pass is remembered.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(super) enum Role {
    FieldName = 1,
    MethodName = 2,
    FieldDescriptor = 4,
    MethodDescriptor = 8,
}

impl<'a> Check<'_, 'a> {
    /// Checks each constant, and gives the number of rows that `BootstrapMethods` must have.
    pub(super) fn constants(&mut self) -> Result<u32, FormatError> {
        let (pool, mut bootstrap_rows) = (self.pool, 0);
        for index in 1..pool.count() {
            let Ok(constant) = pool.get(index) else { continue };
            if let Constant::Dynamic(row, _) | Constant::InvokeDynamic(row, _) = constant {
                bootstrap_rows = bootstrap_rows.max(u32::from(row) + 1);
            }
            self.constant(index, constant).map_err(|error| error.within(pool.offset(index).unwrap_or(0)))?;
        }
        Ok(bootstrap_rows)
    }

    #[inline(always)]
    fn constant(&mut self, index: u16, constant: Constant<'a>) -> Checked {
        let major = self.major;
        let needs_version = |first: u16| require_of(major >= first, FormatRule::ConstantTag, index);
        match constant {
            Constant::Utf8(text) => {
                let is_ascii = !any_byte(text, |byte| (byte as i8) < 1);
                require_of(is_ascii || utf8::is_valid(text, major <= 47), FormatRule::Utf8, index)
            }
            Constant::Integer(_) | Constant::Float(_) | Constant::Long(_) | Constant::Double(_) => Ok(()),
            Constant::Class(name) => {
                require_of(self.names().is_class_or_array(self.pool.utf8(name)?), FormatRule::ClassName, name)
            }
            Constant::String(text) => self.kind(text, tag::UTF8),
            Constant::NameAndType(name, descriptor) if self.is_lax() => self.lax_name_and_type(name, descriptor),
            Constant::NameAndType(name, descriptor) => self.name_and_type(name, descriptor),
            Constant::FieldRef(class, member) => self.reference(class, member).and_then(|()| self.field_like(member)),
            Constant::MethodRef(class, member) => {
                self.reference(class, member).and_then(|()| self.class_method(member))
            }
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

    fn names(&self) -> Names {
        Names::new(self.major, self.release, self.is_lax())
    }

    /// Checks that the constant at `index` is a text that is legal in `role`.
    #[inline]
    pub(super) fn text(&mut self, index: u16, role: Role) -> Checked {
        match self.buffers.roles.get(usize::from(index)) {
            Some(passed) if passed & role as u8 != 0 => Ok(()),
            _ => self.new_text(index, role),
        }
    }

    fn new_text(&mut self, index: u16, role: Role) -> Checked {
        let (text, names, slot) = (self.pool.utf8(index)?, self.names(), usize::from(index));
        match role {
            Role::FieldName => require_of(names.is_field_name(text), FormatRule::FieldName, index)?,
            Role::MethodName => require_of(names.is_method_name(text), FormatRule::MethodName, index)?,
            Role::FieldDescriptor => require_of(names.is_field_descriptor(text), FormatRule::FieldDescriptor, index)?,
            Role::MethodDescriptor => {
                let illegal = || FormatError::constant(FormatRule::MethodDescriptor, index);
                self.buffers.argument_slots[slot] = names.method_descriptor(text).ok_or_else(illegal)?;
            }
        }
        self.buffers.roles[slot] |= role as u8;
        Ok(())
    }

    fn name_and_type(&mut self, name: u16, descriptor: u16) -> Checked {
        if !self.is_method_descriptor(descriptor)? {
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
        match self.is_method_descriptor(descriptor)? {
            _ if self.major < 51 => Ok(()),
            true => self
                .text(descriptor, Role::MethodDescriptor)
                .and_then(|()| self.initializer_descriptor(name, descriptor)),
            false => self.text(descriptor, Role::FieldDescriptor),
        }
    }

    #[inline]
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
    pub(super) fn initializer_descriptor(&self, name: u16, descriptor: u16) -> Checked {
        let text = self.pool.utf8(descriptor)?;
        let fits = match self.pool.utf8(name)? {
            b"<clinit>" if self.major >= 51 && !self.is_lax() => text == b"()V",
            [b'<', ..] => text.last() == Some(&b'V'),
            _ => true,
        };
        require_of(fits, FormatRule::MethodDescriptor, descriptor)
    }

    #[inline]
    fn is_method_descriptor(&self, index: u16) -> Result<bool, FormatError> {
        Ok(self.pool.utf8(index)?.first() == Some(&b'('))
    }

    #[inline]
    fn field_like(&self, name_and_type: u16) -> Checked {
        let (_, descriptor) = self.pool.name_and_type(name_and_type)?;
        require_of(!self.is_method_descriptor(descriptor)?, FormatRule::FieldDescriptor, descriptor)
    }

    #[inline]
    fn method_like(&self, name_and_type: u16) -> Result<(u16, u16), FormatError> {
        let (name, descriptor) = self.pool.name_and_type(name_and_type)?;
        require_of(self.is_method_descriptor(descriptor)?, FormatRule::MethodDescriptor, descriptor)?;
        Ok((name, descriptor))
    }

    #[inline]
    fn class_method(&self, name_and_type: u16) -> Checked {
        let (name, descriptor) = self.method_like(name_and_type)?;
        match self.pool.utf8(name)? {
            b"<init>" => self.initializer_descriptor(name, descriptor),
            text => require_of(text.first() != Some(&b'<'), FormatRule::MethodName, name),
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
