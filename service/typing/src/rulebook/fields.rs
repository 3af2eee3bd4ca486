//! Reading and writing fields.

use classgate_classfile::{Instruction, MemberRef, Opcode, tag};

use super::{Dialect, Rulebook};
use crate::{Environment, Fault, Frame, Place, Type, TypingRule};

/// The field that an instruction names.
pub(super) struct Field {
    reference: MemberRef,
    owner: Type,
    value: Type,
}

impl<E: Environment> Rulebook<'_, E> {
    #[cfg_attr(not(feature = "small"), inline(always))]
    pub(super) fn field(&mut self, instruction: &Instruction<'_>) -> Result<Field, Fault> {
        let index = instruction.constant();
        let reference = self.class.file.pool.member_ref(index).ok().filter(|found| found.tag == tag::FIELD_REF);
        let reference = reference.ok_or_else(|| Fault::constant(index))?;
        let owner = self.environment.class_type(reference.class)?;
        let has_receiver = matches!(instruction.opcode, Opcode::Getfield | Opcode::Putfield);
        if owner.is_array() && (has_receiver && self.dialect == Dialect::Checker || self.is_lax(Dialect::Checker)) {
            return Err(Fault::new(TypingRule::ArrayClass).about(Place::Constant(reference.class)));
        }
        Ok(Field { reference, owner, value: self.environment.field_type(reference.descriptor)? })
    }

    #[inline]
    pub(super) fn access_field(&mut self, instruction: &Instruction<'_>, frame: &mut Frame<'_>) -> Result<(), Fault> {
        let field = self.field(instruction)?;
        match instruction.opcode {
            Opcode::Getstatic => frame.push(field.value),
            Opcode::Putstatic => self.pop_assignable(frame, field.value).map(drop),
            Opcode::Getfield => {
                self.pop_receiver(frame, field.owner, &field.reference)?;
                frame.push(field.value)
            }
            _ => {
                // Inference lets an uninitialized this be the value too, as if its constructor had run.
                let is_this_stored =
                    self.dialect == Dialect::Inference && frame.stack().last() == Some(&Type::UNINITIALIZED_THIS);
                if is_this_stored && self.declares(&field)? {
                    frame.pop_slot();
                    frame.push_slot(Type::class(self.class.name))?;
                }
                self.pop_assignable(frame, field.value)?;
                // A constructor may set its own class's fields before it calls super().
                if frame.stack().last() == Some(&Type::UNINITIALIZED_THIS) && self.declares(&field)? {
                    frame.pop_slot();
                    return Ok(());
                }
                self.pop_receiver(frame, field.owner, &field.reference)
            }
        }
    }

    /// Whether the class under test itself declares `field`.
    fn declares(&mut self, field: &Field) -> Result<bool, Fault> {
        let file = self.class.file;
        self.environment.spend(file.fields().len())?;
        let is_same = |one: u16, other: u16| one == other || file.pool.utf8(one) == file.pool.utf8(other);
        Ok(self.is_this_class(field.owner)
            && file.fields().any(|own| {
                is_same(own.name_index, field.reference.name)
                    && is_same(own.descriptor_index, field.reference.descriptor)
            }))
    }
}
