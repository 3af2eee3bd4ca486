//! What the rules ask of the world around a method.

use crate::{Dialect, Fault, Name, Type};

/// A field or method as a reference names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemberName<'a> {
    /// Its name.
    pub name: &'a [u8],
    /// Its descriptor, which starts with `(` for a method.
    pub descriptor: &'a [u8],
}

/// Answers about classes. The rules ask exactly where HotSpot loads a class, so what is never asked may be missing.
///
/// Where it cannot know, an implementation either fails with [`MissingClass`](crate::TypingRule::MissingClass), or
/// notes the question and gives the answer that lets the code pass; its owner must then not call the code verified.
pub trait Hierarchy {
    /// Whether `class` is an interface, asked to learn if a value of type `value` may be used as one. `true` passes.
    fn is_interface(&mut self, class: Name, value: Type) -> Result<bool, Fault>;

    /// Whether `ancestor` is among the superclasses of `class`. Only `class` need exist. `true` passes.
    fn is_subclass(&mut self, class: Name, ancestor: Name) -> Result<bool, Fault>;

    /// Whether `owner` is a proper superclass of the class under test, and the member that a look-up from `owner`
    /// finds first is protected and declared in another run-time package. The look-up goes up the superclasses; for a
    /// field, except in [`Dialect::Inference`], it tries each class's superinterfaces before its superclass. `false` passes.
    fn is_protected_elsewhere(&mut self, owner: Name, member: MemberName<'_>, dialect: Dialect) -> Result<bool, Fault>;

    /// A quick test before [`Hierarchy::is_protected_elsewhere`]: `false` only if `owner` is no proper superclass.
    #[inline]
    fn may_inherit_from(&self, _owner: Name) -> bool {
        true
    }
}

/// A method descriptor, as far as the rules need it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signature {
    /// How many slots the arguments take, without the receiver.
    pub argument_slots: u32,
    /// The type of the result; [`Type::TOP`] for `void`.
    pub result: Type,
    /// Where [`Environment::next_argument`] finds the first argument.
    pub cursor: u32,
}

/// Gives types to the constants of the class under test, and meters the work.
pub trait Environment: Hierarchy {
    /// The type that the class constant at `index` names.
    fn class_type(&mut self, index: u16) -> Result<Type, Fault>;

    /// The type that the field descriptor at `index` describes.
    fn field_type(&mut self, index: u16) -> Result<Type, Fault>;

    /// The method descriptor at `index`.
    fn signature(&mut self, index: u16) -> Result<Signature, Fault>;

    /// The type of the argument at `cursor`, which moves on to the next.
    fn next_argument(&mut self, cursor: &mut u32) -> Result<Type, Fault>;

    /// Whether two numbers stand for one name. An environment that interns names need not implement it.
    #[inline]
    fn same_name(&self, one: Name, other: Name) -> bool {
        one == other
    }

    /// Learns which instruction the questions that follow are asked for.
    #[inline]
    fn locate(&mut self, _offset: u32) {}

    /// Accounts for work that does not grow in step with the code's length, in slots compared or rows scanned.
    #[inline]
    fn spend(&mut self, _steps: usize) -> Result<(), Fault> {
        Ok(())
    }
}
