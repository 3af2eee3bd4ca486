//! The state at the entry of each block, and the join that makes states a semilattice.
//!
//! Classes are ordered by their superclass chains, arrays by their elements, and `null` is below both. Interfaces are
//! leaves directly under `Object`: that keeps joins unique, and loses nothing, since `Object` passes as any interface.

use classgate_typing::{Environment, Fault, Flags, Place, State, Type, TypingRule};

use super::Records;
use crate::engine::MemoryLimit;
use crate::scope::Scope;

#[derive(Default)]
pub(super) struct States {
    /// By block; `None` while nothing has reached it.
    entries: Vec<Option<Stored>>,
    slots: Vec<Type>,
    /// The first is empty, and serves all states that are outside any subroutine.
    records: Vec<Records>,
    record_words: usize,
}

/// A join never makes a state larger, so each keeps the room that it got on first arrival.
#[derive(Clone, Copy)]
struct Stored {
    start: usize,
    /// The locals after these are unusable.
    locals: u16,
    stack: u16,
    flags: Flags,
    records: u32,
}

impl States {
    pub fn reset(&mut self, blocks: usize) {
        self.entries.clear();
        self.entries.resize(blocks, None);
        self.slots.clear();
        self.records.resize(1, Records::default());
        self.record_words = 0;
    }

    #[inline]
    pub fn get(&self, block: usize) -> Option<(State<'_>, &Records)> {
        let stored = self.entries[block]?;
        let (locals, rest) = self.slots[stored.start..].split_at(stored.locals.into());
        let state = State { locals, stack: &rest[..stored.stack.into()], flags: stored.flags };
        Some((state, &self.records[stored.records as usize]))
    }

    /// Joins a state into that of `block`, and says whether that grew.
    #[inline]
    pub fn join(
        &mut self,
        scope: &mut Scope<'_, '_>,
        block: usize,
        (state, records): (State<'_>, &Records),
        limit: MemoryLimit,
    ) -> Result<bool, Fault> {
        scope.spend(1 + state.locals.len() + state.stack.len())?;
        let Some(stored) = &mut self.entries[block] else {
            self.entries[block] = Some(self.store(state, records));
            return limit.allow(size_of_val(self.slots.as_slice()) + 8 * self.record_words).map(|()| true);
        };
        let (locals, rest) = self.slots[stored.start..].split_at_mut(stored.locals.into());
        let mut has_grown = join_stacks(scope, &mut rest[..stored.stack.into()], state.stack)?;
        for (known, &arriving) in locals.iter_mut().zip(state.locals) {
            has_grown |= scope.join_into(known, arriving)?;
        }
        let flags = stored.flags.union(state.flags);
        has_grown |= flags != std::mem::replace(&mut stored.flags, flags);
        if stored.records != 0 {
            let known = &mut self.records[stored.records as usize];
            scope.spend(known.join_cost(records))?;
            has_grown |= known.join(records);
        }
        Ok(has_grown)
    }

    #[inline]
    fn store(&mut self, state: State<'_>, records: &Records) -> Stored {
        let locals = state.locals.iter().rposition(|&slot| slot != Type::TOP).map_or(0, |last| last + 1);
        let start = self.slots.len();
        self.slots.extend_from_slice(&state.locals[..locals]);
        self.slots.extend_from_slice(state.stack);
        let mut stored =
            Stored { start, locals: locals as u16, stack: state.stack.len() as u16, flags: state.flags, records: 0 };
        if !records.is_empty() {
            stored.records = self.records.len() as u32;
            self.records.push(records.clone());
            self.record_words += records.size();
        }
        stored
    }
}

/// Values on the stack must stay usable. One that a `jsr` made unusable is borne as long as nothing else changes.
#[inline]
fn join_stacks(scope: &mut Scope<'_, '_>, known: &mut [Type], arriving: &[Type]) -> Result<bool, Fault> {
    if known.len() != arriving.len() {
        return Err(Fault::count(TypingRule::MergeHeight, known.len(), arriving.len()));
    }
    let (mut has_grown, mut unusable) = (false, None);
    for (height, (slot, &arriving)) in known.iter_mut().zip(arriving).enumerate() {
        let before = *slot;
        has_grown |= scope.join_into(slot, arriving)?;
        if *slot == Type::TOP {
            unusable = unusable.or(Some((height, before, arriving)));
        }
    }
    match unusable {
        Some((height, before, arriving)) if has_grown => {
            Err(Fault::mismatch(TypingRule::MergeType, before, arriving).about(Place::Stack(height as u16)))
        }
        _ => Ok(has_grown),
    }
}
