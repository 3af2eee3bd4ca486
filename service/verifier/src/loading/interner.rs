//! Numbers for texts.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// Numbers texts from 0, in the order in which they first come.
#[derive(Default)]
pub(super) struct Interner {
    table: HashTable<Interned>,
    by_number: Vec<Interned>,
    text: Vec<u8>,
    hasher: RandomState,
}

#[derive(Clone, Copy)]
struct Interned {
    start: u32,
    end: u32,
    number: u32,
}

impl Interned {
    #[inline]
    fn of(self, text: &[u8]) -> &[u8] {
        &text[self.start as usize..self.end as usize]
    }
}

#[inline(always)]
fn hash(hasher: &RandomState, text: &[u8]) -> u64 {
    let mut state = hasher.build_hasher();
    state.write(text);
    state.finish()
}

impl Interner {
    pub fn clear(&mut self) {
        self.table.clear();
        self.by_number.clear();
        self.text.clear();
    }

    /// The bytes that it takes.
    pub fn size(&self) -> usize {
        self.text.len() + 2 * size_of_val(self.by_number.as_slice())
    }

    /// `None` if it is full.
    #[inline]
    pub fn intern(&mut self, text: &[u8]) -> Option<u32> {
        let hash = hash(&self.hasher, text);
        match self.table.find(hash, |known| known.of(&self.text) == text) {
            Some(known) => Some(known.number),
            None => self.add(text, hash),
        }
    }

    #[inline(never)]
    fn add(&mut self, text: &[u8], new_hash: u64) -> Option<u32> {
        let end = u32::try_from(self.text.len() + text.len()).ok()?;
        let new = Interned { start: self.text.len() as u32, end, number: self.by_number.len() as u32 };
        self.text.extend_from_slice(text);
        self.by_number.push(new);
        self.table.insert_unique(new_hash, new, |known| hash(&self.hasher, known.of(&self.text)));
        Some(new.number)
    }

    pub fn text(&self, number: u32) -> &[u8] {
        self.by_number[number as usize].of(&self.text)
    }
}
