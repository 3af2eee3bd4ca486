//! The keywords that the assembler reads and the listings write.

use classgate_classfile::Constant;
use classgate_classfile::access::*;
use classgate_classfile::stack_map::Item;

pub(crate) type Flags = &'static [(&'static str, u16)];

pub(crate) const COMMON_FLAGS: Flags = &[
    ("public", PUBLIC),
    ("private", PRIVATE),
    ("protected", PROTECTED),
    ("static", STATIC),
    ("final", FINAL),
    ("abstract", ABSTRACT),
    ("synthetic", SYNTHETIC),
    ("enum", ENUM),
];
pub(crate) const CLASS_FLAGS: Flags =
    &[("interface", INTERFACE), ("annotation", ANNOTATION), ("super", SUPER), ("module", MODULE)];
pub(crate) const FIELD_FLAGS: Flags = &[("volatile", VOLATILE), ("transient", TRANSIENT)];
pub(crate) const METHOD_FLAGS: Flags = &[
    ("synchronized", SYNCHRONIZED),
    ("bridge", BRIDGE),
    ("varargs", VARARGS),
    ("native", NATIVE),
    ("strictfp", STRICT),
    ("fpstrict", STRICT),
    ("strict", STRICT),
];

/// The operands of `newarray`.
pub(crate) const ARRAY_TYPES: [(&str, u8); 8] =
    [("boolean", 4), ("char", 5), ("float", 6), ("double", 7), ("byte", 8), ("short", 9), ("int", 10), ("long", 11)];

/// The kinds of method handle.
pub(crate) const HANDLE_KINDS: [(&str, u8); 9] = [
    ("getfield", 1),
    ("getstatic", 2),
    ("putfield", 3),
    ("putstatic", 4),
    ("invokevirtual", 5),
    ("invokestatic", INVOKE_STATIC_HANDLE),
    ("invokespecial", 7),
    ("newinvokespecial", 8),
    ("invokeinterface", 9),
];
pub(crate) const INVOKE_STATIC_HANDLE: u8 = 6;

/// Makes a field or method reference from a class and a name and type.
pub(crate) type MemberKind = fn(u16, u16) -> Constant<'static>;

/// What a method handle of this kind refers to, unless it says `interface`.
pub(crate) fn handle_member_kind(kind: u8) -> MemberKind {
    match kind {
        1..=4 => Constant::FieldRef,
        9 => Constant::InterfaceMethodRef,
        _ => Constant::MethodRef,
    }
}

/// The first version with `StackMapTable`. Below it, as in Jasmin, frames become CLDC's `StackMap`.
pub(crate) const FIRST_TABLE_VERSION: u16 = 50;

/// The types in frames that have no operand.
pub(crate) const PLAIN_ITEMS: [(&str, Item); 7] = [
    ("Top", Item::Top),
    ("Integer", Item::Integer),
    ("Float", Item::Float),
    ("Long", Item::Long),
    ("Double", Item::Double),
    ("Null", Item::Null),
    ("UninitializedThis", Item::UninitializedThis),
];

/// The directives that add a class to a list, each with the attribute that holds the list.
pub(crate) const CLASS_LISTS: [(&str, &str); 2] = [(".nestmember", "NestMembers"), (".permits", "PermittedSubclasses")];

/// The word for `meaning` in one of the tables above.
pub(crate) fn word_for<T: PartialEq>(table: &[(&'static str, T)], meaning: T) -> Option<&'static str> {
    table.iter().find(|entry| entry.1 == meaning).map(|entry| entry.0)
}

/// The flags of a class declared with these words: `super` or `abstract` goes without saying.
pub(crate) fn with_implied_flags(flags: u16) -> u16 {
    match flags {
        _ if flags & MODULE != 0 => flags,
        _ if flags & INTERFACE != 0 => flags | ABSTRACT,
        _ => flags | SUPER,
    }
}
