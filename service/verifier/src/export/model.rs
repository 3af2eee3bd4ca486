//! A method's transition system, as guarded commands over the types of its slots.
//!
//! A state is a place in the code, a type for each local and each stack slot, and two flags. It is safe if one of the
//! cases of the instruction there applies. Every value in a move is read from the state before the move.

use std::collections::{BTreeMap, BTreeSet};

/// A slot's type, by its place in [`Model::types`].
pub(super) type TypeId = usize;
/// The unusable type, which comes first.
pub(super) const TOP: TypeId = 0;
/// The names of the [`Flags`](classgate_typing::Flags).
pub(super) const FLAGS: [&str; 2] = ["this_uninitialized", "this_broken"];

pub(super) struct Model {
    /// The Java release whose rules these are.
    pub release: u16,
    /// The classes about which a guard had to assume whatever lets the code pass.
    pub unknown_classes: BTreeSet<String>,
    /// The faults that need no path. With any, the first state is unsafe.
    pub flaws: Vec<String>,
    /// Every type that a slot can have, as Java spells it.
    pub types: Vec<String>,
    /// The sets of types that guards name, each sorted.
    pub sets: Vec<Vec<TypeId>>,
    /// The locals that some instruction reads, with their types at the entry.
    pub locals: BTreeMap<u16, TypeId>,
    /// The flags at the entry.
    pub flags: [bool; 2],
    /// No stack is higher than this, which is at least 1.
    pub stack_size: usize,
    /// In the order of the code.
    pub steps: Vec<Step>,
}

/// An instruction.
pub(super) struct Step {
    pub offset: u32,
    pub text: String,
    /// The class and name of the method that it calls.
    pub callee: Option<String>,
    /// It applies if all the conditions of one case hold. No two cases hold at once.
    pub cases: Vec<Vec<Condition>>,
    pub moves: Vec<Move>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    Local(u16),
    /// The stack slot with this many above it.
    Operand(usize),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Condition {
    /// The stack has at least this many slots, which is not 0. It comes before the conditions on those slots.
    AtLeast(usize),
    /// The stack has at most this many slots.
    AtMost(usize),
    Is(Slot, TypeId),
    /// The slot's type is in this one of [`Model::sets`].
    In(Slot, usize),
    /// This one of the [`FLAGS`] is not set.
    Clear(usize),
}

/// A transition.
pub(super) struct Move {
    /// The case in which it can be taken. An exception before the instruction needs none.
    pub case: Option<usize>,
    pub change: Change,
    pub to: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Offset(u32),
    Returned,
    Threw,
}

impl Place {
    /// The value of `pc` there.
    pub fn number(self) -> i64 {
        match self {
            Self::Offset(offset) => offset.into(),
            Self::Returned => -1,
            Self::Threw => -2,
        }
    }
}

/// What a move does to the frame, in the order of the fields.
#[derive(Clone, Debug, Default)]
pub(super) struct Change {
    /// Each slot that has the first type gets the second.
    pub replaced: Option<(Value, TypeId)>,
    /// How many slots leave the stack; `None` for all of them.
    pub popped: Option<usize>,
    /// Bottom first.
    pub pushed: Vec<Value>,
    pub stored: BTreeMap<u16, Value>,
    /// The new value of each flag that gets one.
    pub flags: [Option<bool>; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Value<T = TypeId> {
    Type(T),
    Copy(Slot),
}
