//! The `ldc` family.

use classgate_classfile::{Instruction, Opcode, tag};

use super::Rulebook;
use crate::{Environment, Fault, Name, Type};

impl<E: Environment> Rulebook<'_, E> {
    /// The type of the constant that an `ldc`, `ldc_w` or `ldc2_w` pushes.
    #[inline]
    pub(super) fn loadable_type(&mut self, instruction: &Instruction<'_>) -> Result<Type, Fault> {
        let (pool, index) = (&self.class.file.pool, instruction.constant());
        let pushed = match pool.tag(index) {
            tag::STRING => Type::class(Name::STRING),
            tag::INTEGER => Type::INT,
            tag::FLOAT => Type::FLOAT,
            tag::LONG => Type::LONG,
            tag::DOUBLE => Type::DOUBLE,
            tag::CLASS if self.major() >= 49 => Type::class(Name::CLASS),
            tag::METHOD_HANDLE => Type::class(Name::METHOD_HANDLE),
            tag::METHOD_TYPE => Type::class(Name::METHOD_TYPE),
            tag::DYNAMIC => {
                let dynamic = pool.member_ref(index).map_err(|_| Fault::constant(index))?;
                self.environment.field_type(dynamic.descriptor)?
            }
            _ => return Err(Fault::constant(index)),
        };
        if pushed.is_wide() == (instruction.opcode == Opcode::Ldc2W) { Ok(pushed) } else { Err(Fault::constant(index)) }
    }
}
