//! Making objects, running their constructors, testing their types, and using them as receivers.

use classgate_classfile::{Instruction, MemberRef, Opcode};

use super::{Dialect, Effect, Rulebook, stack};
use crate::{Environment, Fault, Flags, Frame, Kind, MemberName, Name, Place, Shape, Type, TypingRule};

impl<'a, E: Environment> Rulebook<'a, E> {
    /// The class that a `new` makes an instance of.
    #[inline]
    pub(super) fn instantiated_class(&mut self, instruction: &Instruction<'_>) -> Result<Name, Fault> {
        let index = instruction.constant();
        let class = self.environment.class_type(index)?.as_class();
        class.ok_or_else(|| Fault::new(TypingRule::ArrayClass).about(Place::Constant(index)))
    }

    /// An earlier result of the same `new` would pass for this one, so it becomes unusable. Where frames are merged there
    /// is none, because the frame must also describe the first arrival here.
    #[inline]
    pub(super) fn new_object(&mut self, instruction: &Instruction<'_>, frame: &mut Frame<'_>) -> Result<(), Fault> {
        self.instantiated_class(instruction)?;
        let made = Type::uninitialized(instruction.offset as u16);
        if self.dialect == Dialect::Model {
            self.environment.spend(usize::from(self.code.max_locals) + frame.height())?;
            frame.map(|slot| if slot == made { Type::TOP } else { slot });
        }
        frame.push_slot(made)
    }

    #[inline]
    pub(super) fn test_type(&mut self, instruction: &Instruction<'_>, frame: &mut Frame<'_>) -> Result<(), Fault> {
        let named = self.environment.class_type(instruction.constant())?;
        stack::pop_object(frame)?;
        frame.push_slot(if instruction.opcode == Opcode::Checkcast { named } else { Type::INT })
    }

    /// Pops the receiver of a constructor of `owner`, and makes every copy of it usable.
    pub(super) fn construct(
        &mut self,
        frame: &mut Frame<'_>,
        owner: Type,
        member: &MemberRef,
    ) -> Result<Effect, Fault> {
        let object = stack::pop(frame, Shape::Uninitialized)?;
        let (class, effect) = match object.kind() {
            Kind::UninitializedThis => {
                if !self.is_this_class(owner) && !self.is_direct_superclass(owner) {
                    let superclass = Type::class(self.class.superclass.unwrap_or(self.class.name));
                    return Err(Fault::mismatch(TypingRule::WrongConstructor, superclass, owner));
                }
                frame.flags.this_uninitialized = false;
                (self.class.name, Effect::ConstructedThis)
            }
            Kind::Uninitialized(offset) => {
                let new = Instruction::at(self.code.bytes, offset.into()).filter(|new| new.opcode == Opcode::New);
                let class = self.instantiated_class(&new.ok_or_else(|| Fault::new(TypingRule::FrameNewOffset))?)?;
                if !self.is_class(owner, class) {
                    return Err(Fault::mismatch(TypingRule::WrongConstructor, Type::class(class), owner));
                }
                let is_overlooked = self.is_lax(Dialect::Inference) && self.major() < 50;
                if !is_overlooked && self.is_protected_elsewhere(owner, member)? {
                    return Err(self.unprotected(owner));
                }
                (class, Effect::Constructed)
            }
            _ => return Err(stack::wrong_operand(frame, Shape::Uninitialized, object)),
        };
        self.environment.spend(usize::from(self.code.max_locals) + frame.height())?;
        frame.map(|slot| if slot == object { Type::class(class) } else { slot });
        Ok(effect)
    }

    /// A handler sees the locals from before an instruction. A constructor may throw half-way, so around one it also
    /// sees those from after it: this gives the flags that go with them, if `effect` is that of a constructor.
    #[inline]
    pub fn flags_after_failed_constructor(&self, effect: Effect, after: Flags) -> Option<Flags> {
        match (effect, self.dialect) {
            (Effect::None | Effect::Stored, _) => None,
            (Effect::Constructed, _) => Some(after),
            (Effect::ConstructedThis, Dialect::Checker) => Some(Flags { this_uninitialized: true, ..after }),
            (Effect::ConstructedThis, _) => Some(Flags { this_broken: true, ..after }),
        }
    }

    /// Pops the object on which a field or virtual method of `owner` is used.
    #[inline]
    pub(super) fn pop_receiver(&mut self, frame: &mut Frame<'_>, owner: Type, member: &MemberRef) -> Result<(), Fault> {
        let receiver = self.pop_assignable(frame, owner)?;
        if self.is_this_class(receiver) || !self.is_protected_elsewhere(owner, member)? {
            return Ok(());
        }
        self.check_protected_receiver(receiver, owner, member)
    }

    /// A protected member from another package may be used only on objects of the class under test (JVMS 4.10.1.8).
    #[cold]
    fn check_protected_receiver(&mut self, receiver: Type, owner: Type, member: &MemberRef) -> Result<(), Fault> {
        // Arrays have a public clone(), but calls to it may name Object's.
        if receiver.is_array() && owner == Type::OBJECT && self.member_name(member).name == b"clone" {
            return Ok(());
        }
        // Here the checker does not let an Object pass as the interface under test.
        let is_barred = receiver == Type::OBJECT && self.dialect == Dialect::Checker;
        if !is_barred && self.is_assignable(receiver, Type::class(self.class.name))? {
            return Ok(());
        }
        Err(self.unprotected(receiver))
    }

    #[inline]
    fn is_protected_elsewhere(&mut self, owner: Type, member: &MemberRef) -> Result<bool, Fault> {
        match owner.as_class() {
            Some(owner) if self.environment.may_inherit_from(owner) && self.has_superclasses() => {
                self.environment.is_protected_elsewhere(owner, self.member_name(member), self.dialect)
            }
            _ => Ok(false),
        }
    }

    #[cold]
    fn unprotected(&self, receiver: Type) -> Fault {
        Fault::mismatch(TypingRule::Protected, Type::class(self.class.name), receiver)
    }

    fn member_name(&self, member: &MemberRef) -> MemberName<'a> {
        let text = |index| self.class.file.pool.utf8(index).unwrap_or_default();
        MemberName { name: text(member.name), descriptor: text(member.descriptor) }
    }
}
