//! Calls.

use classgate_classfile::{Instruction, MemberRef, Opcode, tag};

use super::{Dialect, Effect, Rulebook};
use crate::{Environment, Fault, Frame, Name, Place, Shape, Signature, Type, TypingRule};

/// The method or call site that an instruction names.
pub(super) struct Callee {
    reference: MemberRef,
    /// [`Type::TOP`] for a call site.
    owner: Type,
    signature: Signature,
    is_constructor: bool,
}

impl<E: Environment> Rulebook<'_, E> {
    #[cfg_attr(not(feature = "small"), inline(always))]
    pub(super) fn callee(&mut self, instruction: &Instruction<'_>) -> Result<Callee, Fault> {
        let (pool, index, opcode) = (&self.class.file.pool, instruction.constant(), instruction.opcode);
        let reference = pool.member_ref(index).ok().filter(|found| self.may_call(opcode, found.tag));
        let reference = reference.ok_or_else(|| Fault::constant(index))?;
        let name = pool.utf8(reference.name).map_err(|_| Fault::constant(reference.name))?;
        let signature = self.environment.signature(reference.descriptor)?;
        let owner = match opcode {
            Opcode::Invokedynamic => Type::TOP,
            _ => self.environment.class_type(reference.class)?,
        };
        if instruction.bytes.len() == 5 {
            let count = if opcode == Opcode::Invokeinterface { signature.argument_slots + 1 } else { 0 };
            for (expected, found) in [(count, instruction.byte(3)), (0, instruction.byte(4))] {
                if expected != u32::from(found) {
                    return Err(Fault::count(TypingRule::Operand, expected as usize, found.into()));
                }
            }
        }
        let is_constructor = name.first() == Some(&b'<');
        if is_constructor {
            if opcode != Opcode::Invokespecial || name != b"<init>" || signature.result != Type::TOP {
                return Err(Fault::new(TypingRule::SpecialMethod).about(Place::Constant(index)));
            }
        } else if opcode == Opcode::Invokespecial && !self.may_call_special(owner, reference.tag)? {
            return Err(Fault::mismatch(TypingRule::InvokeSpecial, Shape::Unstated, owner));
        }
        Ok(Callee { reference, owner, signature, is_constructor })
    }

    /// Whether `opcode` takes a constant with this tag.
    #[cfg_attr(not(feature = "small"), inline(always))]
    fn may_call(&self, opcode: Opcode, kind: u8) -> bool {
        match opcode {
            Opcode::Invokevirtual => kind == tag::METHOD_REF,
            Opcode::Invokeinterface => kind == tag::INTERFACE_METHOD_REF,
            Opcode::Invokedynamic => kind == tag::INVOKE_DYNAMIC,
            _ => kind == tag::METHOD_REF || (kind == tag::INTERFACE_METHOD_REF && self.major() >= 52),
        }
    }

    /// Whether the class under test may bypass overriding to call a method of `owner`.
    fn may_call_special(&mut self, owner: Type, kind: u8) -> Result<bool, Fault> {
        let Some(class) = owner.as_class() else { return Ok(false) };
        if !self.has_superclasses() {
            return Ok(self.is_this_class(owner));
        }
        if self.is_this_class(owner) || self.is_direct_superclass(owner) {
            return Ok(true);
        }
        if self.dialect == Dialect::Inference {
            return self.inherits_from(class);
        }
        self.environment.spend(self.class.file.interfaces().len())?;
        for index in self.class.file.interfaces() {
            let interface = self.environment.class_type(index)?;
            if self.is_class(interface, class) {
                return Ok(true);
            }
        }
        // Before 25 the checker went by the kind of the constant, and so let any interface pass as a class.
        if self.class.release >= 25 {
            self.inherits_from(class)
        } else {
            Ok(kind == tag::METHOD_REF && self.is_assignable(Type::class(self.class.name), owner)?)
        }
    }

    fn inherits_from(&mut self, class: Name) -> Result<bool, Fault> {
        Ok(class == Name::OBJECT || self.environment.is_subclass(self.class.name, class)?)
    }

    #[inline]
    pub(super) fn invoke(&mut self, instruction: &Instruction<'_>, frame: &mut Frame<'_>) -> Result<Effect, Fault> {
        let callee = self.callee(instruction)?;
        self.pop_arguments(frame, callee.signature)?;
        match instruction.opcode {
            Opcode::Invokevirtual => self.pop_receiver(frame, callee.owner, &callee.reference)?,
            Opcode::Invokeinterface => drop(self.pop_assignable(frame, callee.owner)?),
            Opcode::Invokespecial if callee.is_constructor => {
                return self.construct(frame, callee.owner, &callee.reference);
            }
            Opcode::Invokespecial => drop(self.pop_assignable(frame, Type::class(self.class.name))?),
            _ => {}
        }
        if callee.signature.result != Type::TOP {
            frame.push(callee.signature.result)?;
        }
        Ok(Effect::None)
    }

    #[cfg_attr(not(feature = "small"), inline(always))]
    fn pop_arguments(&mut self, frame: &mut Frame<'_>, mut signature: Signature) -> Result<(), Fault> {
        let base = frame.height_below(signature.argument_slots as usize)?;
        let mut height = base;
        while let Some(&found) = frame.stack().get(height) {
            let expected = self.environment.next_argument(&mut signature.cursor)?;
            let is_whole = !expected.is_wide() || frame.stack().get(height + 1) == Some(&expected.second_half());
            if !(is_whole && self.is_assignable(found, expected)?) {
                return Err(Fault::mismatch(TypingRule::StackType, expected, found).about(Place::Stack(height as u16)));
            }
            height += 1 + usize::from(expected.is_wide());
        }
        frame.truncate(base);
        Ok(())
    }
}
