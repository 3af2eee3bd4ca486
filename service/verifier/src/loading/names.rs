//! Numbers for class names.

use std::hash::BuildHasher;

use classgate_classfile::utf8;
use classgate_typing::{Fault, Name, TypingRule};
use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// Gives each name one number. The numbers differ from thread to thread, so no result may depend on their order.
#[derive(Default)]
pub(crate) struct Names {
    table: HashTable<Interned>,
    spans: Vec<Interned>,
    text: Vec<u8>,
    hasher: RandomState,
}

#[derive(Clone, Copy)]
struct Interned {
    start: u32,
    end: u32,
    name: Name,
}

impl Interned {
    #[inline]
    fn of(self, text: &[u8]) -> &[u8] {
        &text[self.start as usize..self.end as usize]
    }
}

impl Names {
    /// Forgets all but the well-known names.
    pub fn reset(&mut self) {
        self.table.clear();
        self.spans.clear();
        self.text.clear();
        for name in Name::WELL_KNOWN {
            self.intern(name).expect("an empty table has room");
        }
    }

    /// The bytes that the names take.
    pub fn size(&self) -> usize {
        self.text.len() + 2 * size_of::<Interned>() * self.spans.len()
    }

    #[inline]
    pub fn intern(&mut self, text: &[u8]) -> Result<Name, Fault> {
        let hash = self.hasher.hash_one(text);
        match self.table.find(hash, |known| known.of(&self.text) == text) {
            Some(known) => Ok(known.name),
            None => self.add(text, hash).ok_or_else(|| Fault::new(TypingRule::Memory)),
        }
    }

    fn add(&mut self, text: &[u8], hash: u64) -> Option<Name> {
        let end = u32::try_from(self.text.len() + text.len()).ok()?;
        let new = Interned { start: self.text.len() as u32, end, name: Name::new(self.spans.len() as u32)? };
        self.text.extend_from_slice(text);
        self.spans.push(new);
        self.table.insert_unique(hash, new, |known| self.hasher.hash_one(known.of(&self.text)));
        Some(new.name)
    }

    pub fn text(&self, name: Name) -> &[u8] {
        self.spans[name.number() as usize].of(&self.text)
    }

    pub fn string(&self, name: Name) -> String {
        utf8::decode(self.text(name)).into_owned()
    }

    /// Whether two classes' names put them in one package.
    pub fn share_package(&self, one: Name, other: Name) -> bool {
        let package = |name| {
            let text = self.text(name);
            &text[..text.iter().rposition(|&byte| byte == b'/').unwrap_or(0)]
        };
        package(one) == package(other)
    }
}
