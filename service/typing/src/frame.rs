//! The types of the locals and the operand stack at one point in the code.

use crate::{Fault, Place, Shape, Type, TypingRule};

/// What a frame knows besides its slots. Both facts only ever forbid, so the join of two sets is their union.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flags {
    /// This is a constructor, and it may not have called `super()` or `this()` yet.
    pub this_uninitialized: bool,
    /// That call may have thrown, so the object is beyond repair. [`Dialect::Checker`](crate::Dialect) lacks it.
    pub this_broken: bool,
}

impl Flags {
    /// The facts of either.
    #[inline]
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self {
            this_uninitialized: self.this_uninitialized | other.this_uninitialized,
            this_broken: self.this_broken | other.this_broken,
        }
    }
}

/// A frame to read: a state type, in the papers. Locals past the end of `locals` are [`Type::TOP`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct State<'a> {
    /// The locals' slots.
    pub locals: &'a [Type],
    /// The stack's slots, bottom first.
    pub stack: &'a [Type],
    /// What else is known.
    pub flags: Flags,
}

impl State<'_> {
    /// The type of a local's slot.
    #[inline]
    pub fn local(&self, index: usize) -> Type {
        self.locals.get(index).copied().unwrap_or(Type::TOP)
    }

    /// The type of the value that can be loaded from a local: none for a second slot, or a first that has lost it.
    #[inline]
    pub fn value_in_local(&self, index: usize) -> Type {
        let slot = self.local(index);
        let is_torn = slot.is_wide() && self.local(index.saturating_add(1)) != slot.second_half();
        if is_torn || slot.is_second_half() { Type::TOP } else { slot }
    }
}

/// The frame that the rules work on, in storage that its caller lends it.
///
/// Writing over one slot of a `long` or `double` leaves the other as it is; a load checks both.
#[derive(Debug)]
pub struct Frame<'s> {
    locals: &'s mut [Type],
    stack: &'s mut [Type],
    height: usize,
    /// What else is known.
    pub flags: Flags,
}

impl<'s> Frame<'s> {
    /// An empty frame, if `storage` has room for `max_locals` and `max_stack` slots.
    pub fn new(storage: &'s mut [Type], max_locals: u16, max_stack: u16) -> Option<Self> {
        let (locals, rest) = storage.split_at_mut_checked(max_locals.into())?;
        locals.fill(Type::TOP);
        Some(Self { locals, stack: rest.get_mut(..max_stack.into())?, height: 0, flags: Flags::default() })
    }

    /// Its content, to read.
    #[inline]
    pub fn state(&self) -> State<'_> {
        State { locals: self.locals, stack: self.stack(), flags: self.flags }
    }

    /// Replaces its content.
    #[inline]
    pub fn load(&mut self, state: State<'_>) -> Result<(), Fault> {
        let too_large = || Fault::new(TypingRule::FrameSize);
        let (given, rest) = self.locals.split_at_mut_checked(state.locals.len()).ok_or_else(too_large)?;
        copy(state.locals, given);
        rest.fill(Type::TOP);
        copy(state.stack, self.stack.get_mut(..state.stack.len()).ok_or_else(too_large)?);
        (self.height, self.flags) = (state.stack.len(), state.flags);
        Ok(())
    }

    /// All `max_locals` slots.
    #[inline]
    pub fn locals_mut(&mut self) -> &mut [Type] {
        self.locals
    }

    /// The stack's slots, bottom first.
    #[inline]
    pub fn stack(&self) -> &[Type] {
        self.stack.get(..self.height).unwrap_or_default()
    }

    /// The stack's slots, bottom first.
    #[inline]
    pub fn stack_mut(&mut self) -> &mut [Type] {
        self.stack.get_mut(..self.height).unwrap_or_default()
    }

    /// How many slots are on the stack.
    #[inline]
    pub fn height(&self) -> usize {
        self.height
    }

    /// Drops the stack's slots from `height` up.
    #[inline]
    pub fn truncate(&mut self, height: usize) {
        self.height = self.height.min(height);
    }

    /// The height that is left once `slots` slots are taken from the stack.
    #[inline]
    pub(crate) fn height_below(&self, slots: usize) -> Result<usize, Fault> {
        self.height.checked_sub(slots).ok_or_else(|| Fault::count(TypingRule::StackUnderflow, slots, self.height))
    }

    /// Pushes one slot.
    #[inline]
    pub fn push_slot(&mut self, slot: Type) -> Result<(), Fault> {
        let (capacity, height) = (self.stack.len(), self.height);
        *self.stack.get_mut(height).ok_or_else(|| Fault::count(TypingRule::StackOverflow, capacity, height + 1))? =
            slot;
        self.height += 1;
        Ok(())
    }

    /// Pushes a value: one slot, or two for a `long` or `double`.
    #[inline]
    pub fn push(&mut self, value: Type) -> Result<(), Fault> {
        self.push_slot(value)?;
        if value.is_wide() { self.push_slot(value.second_half()) } else { Ok(()) }
    }

    /// Pops one slot, if there is one.
    #[inline]
    pub fn pop_slot(&mut self) -> Option<Type> {
        self.height = self.height.checked_sub(1)?;
        self.stack.get(self.height).copied()
    }

    /// The type of a local's slot.
    #[inline]
    pub fn local(&self, index: u16) -> Result<Type, Fault> {
        self.locals.get(usize::from(index)).copied().ok_or_else(|| no_such_local(index, self.locals.len()))
    }

    /// Puts a value in a local: one slot, or two for a `long` or `double`.
    #[inline]
    pub fn store(&mut self, index: u16, value: Type) -> Result<(), Fault> {
        let count = self.locals.len();
        match self.locals.get_mut(usize::from(index)..) {
            Some([first, second, ..]) if value.is_wide() => (*first, *second) = (value, value.second_half()),
            Some([first, ..]) if !value.is_wide() => *first = value,
            _ => return Err(no_such_local(index, count)),
        }
        Ok(())
    }

    /// Replaces each slot's type, in the locals and on the stack.
    #[inline]
    pub fn map(&mut self, change: impl Fn(Type) -> Type) {
        self.locals.iter_mut().for_each(|slot| *slot = change(*slot));
        self.stack_mut().iter_mut().for_each(|slot| *slot = change(*slot));
    }
}

/// `copy_from_slice` has a panic, which stays in the code where it is not inlined.
#[inline]
fn copy(from: &[Type], to: &mut [Type]) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to = *from);
}

#[cold]
pub(crate) fn no_such_local(index: u16, max_locals: usize) -> Fault {
    Fault::mismatch(TypingRule::LocalIndex, Shape::Count(max_locals as u32), Shape::Unstated).about(Place::Local(index))
}
