//! The frames that the checker keeps: one for each target ahead of it, and for each that control may yet come back to.

use classgate_typing::{Fault, Flags, State, Type, TypingRule};

use crate::certificate::{bits_of, flags_of};

/// The words before a record's slots: its offsets, its sizes and its flags.
const HEAD: usize = 3;

/// Records, one after the other in no order.
pub(crate) struct Saved<'s> {
    words: &'s mut [u32],
    used: usize,
    /// The most that was ever used.
    pub peak: usize,
}

/// One saved frame. The locals after those that it has are unusable.
pub(crate) struct Record<'r> {
    pub locals: &'r mut [Type],
    pub stack: &'r mut [Type],
    flags: &'r mut u32,
}

impl Record<'_> {
    pub fn state(&self) -> State<'_> {
        State { locals: self.locals, stack: self.stack, flags: flags_of(*self.flags) }
    }

    pub fn add_flags(&mut self, flags: Flags) {
        *self.flags |= bits_of(flags);
    }
}

/// Where a record lies, and what its head says.
#[derive(Clone, Copy)]
pub(crate) struct Head {
    start: usize,
    pub offset: u32,
    /// The last offset at which it is needed.
    pub until: u32,
    locals: usize,
    stack: usize,
}

impl Head {
    fn end(self) -> usize {
        self.start + HEAD + self.locals + self.stack
    }
}

impl<'s> Saved<'s> {
    pub fn new(words: &'s mut [u32]) -> Self {
        Self { words, used: 0, peak: 0 }
    }

    fn head_at(&self, start: usize) -> Option<Head> {
        let &[offsets, sizes] = self.words.get(start..self.used)?.first_chunk()?;
        let (locals, stack) = ((sizes >> 16) as usize, (sizes & 0xFFFF) as usize);
        Some(Head { start, offset: offsets >> 16, until: offsets & 0xFFFF, locals, stack })
    }

    pub fn heads(&self) -> impl Iterator<Item = Head> {
        core::iter::successors(self.head_at(0), |head| self.head_at(head.end()))
    }

    pub fn record(&mut self, head: Head) -> Option<Record<'_>> {
        let ([.., flags], slots) = self.words.get_mut(head.start..head.end())?.split_first_chunk_mut::<HEAD>()?;
        let (locals, stack) = Type::storage(slots).split_at_mut_checked(head.locals)?;
        Some(Record { locals, stack, flags })
    }

    /// Adds a record that holds `state`. Both offsets are within the code.
    pub fn add(&mut self, offset: u32, until: u32, state: State<'_>) -> Result<Head, Fault> {
        let locals = state.locals.iter().rposition(|&slot| slot != Type::TOP).map_or(0, |last| last + 1);
        let head = Head { start: self.used, offset, until, locals, stack: state.stack.len() };
        let room = self.words.get_mut(head.start..head.end()).and_then(<[u32]>::split_first_chunk_mut);
        let (words, slots) = room.ok_or_else(|| Fault::new(TypingRule::Memory))?;
        *words = [offset << 16 | until, (locals << 16 | head.stack) as u32, bits_of(state.flags)];
        for (position, slot) in Type::storage(slots).iter_mut().enumerate() {
            let height = position.wrapping_sub(locals);
            *slot = state.stack.get(height).copied().unwrap_or(state.local(position));
        }
        self.used = head.end();
        self.peak = self.peak.max(self.used);
        Ok(head)
    }

    /// Drops the record for `offset` and those that were needed only before it. Gives the number of words moved.
    pub fn drop_through(&mut self, offset: u32) -> usize {
        let (mut next, mut kept, mut moved) = (0, 0, 0);
        while let Some(head) = self.head_at(next) {
            next = head.end();
            if head.until < offset || head.offset == offset {
                continue;
            }
            if kept != head.start {
                let cells = core::cell::Cell::from_mut(&mut *self.words).as_slice_of_cells();
                let (to, from) = (cells.get(kept..), cells.get(head.start..next));
                to.unwrap_or_default().iter().zip(from.unwrap_or_default()).for_each(|(to, from)| to.set(from.get()));
                moved += next - head.start;
            }
            kept += next - head.start;
        }
        self.used = kept;
        moved
    }
}
