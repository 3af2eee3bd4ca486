//! Finds classes by name among many inputs.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::Input;
use crate::input::{Binding, CLASS_PATH_SCOPE};

/// One class of one input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct EntryId {
    /// The position of the input among those of the [`ClassPath`].
    pub input: u32,
    /// The position of the class in that input.
    pub index: u32,
}

/// The classes that a class sees: a release, for multi-release jars, and a scope, for nested applications.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct View {
    release: u16,
    scope: Scope,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Scope {
    input: u32,
    number: u32,
}

impl Scope {
    const SHARED: Scope = Scope { input: 0, number: CLASS_PATH_SCOPE };

    fn new(input: u32, number: u32) -> Scope {
        if number == CLASS_PATH_SCOPE { Scope::SHARED } else { Scope { input, number } }
    }
}

impl View {
    /// What an ordinary class on the class path sees on a JVM of this release.
    pub fn at(release: u16) -> View {
        View { release, scope: Scope::SHARED }
    }

    /// The same scope, on a JVM of this release.
    pub fn on(self, release: u16) -> View {
        View { release, ..self }
    }

    /// The same release, for a lookup in another [`ClassPath`].
    pub fn outside(self) -> View {
        View::at(self.release)
    }
}

/// One index over the classes of many inputs. Of two classes with one name, that of the earlier input is found.
pub struct ClassPath<'a> {
    inputs: &'a [Input],
    index: Index,
}

impl<'a> ClassPath<'a> {
    /// Indexes the inputs.
    pub fn new(inputs: &'a [Input]) -> Self {
        ClassPath { inputs, index: Index::new(inputs) }
    }

    /// The inputs that an [`EntryId`] counts in.
    pub fn inputs(&self) -> &'a [Input] {
        self.inputs
    }

    /// What the entry is judged against.
    pub fn view_of(&self, entry: EntryId) -> View {
        let class = &self.inputs[entry.input as usize].catalog().classes[entry.index as usize];
        View { release: class.release, scope: Scope::new(entry.input, class.scope) }
    }

    /// The entry that a JVM reads for this name. It goes by place: the class inside may have another name.
    pub fn find(&self, name: &[u8], view: View) -> Option<EntryId> {
        self.index.find(self.inputs, name, view)
    }
}

/// The tables of a [`ClassPath`], apart from its inputs, so that a platform can own both.
pub(crate) struct Index {
    hasher: RandomState,
    /// For each scope and name, the first candidate.
    first: HashTable<u32>,
    candidates: Vec<Candidate>,
}

/// A binding in a list of those with one scope and name. Each is seen from an earlier release than the one before.
#[derive(Clone, Copy)]
struct Candidate {
    input: u32,
    binding: u32,
    next: Option<std::num::NonZeroU32>,
}

impl Candidate {
    fn binding(self, inputs: &[Input]) -> &Binding {
        &inputs[self.input as usize].catalog().bindings[self.binding as usize]
    }

    fn key(self, inputs: &[Input]) -> (Scope, &[u8]) {
        let binding = self.binding(inputs);
        (Scope::new(self.input, binding.scope), inputs[self.input as usize].catalog().text(binding.name))
    }
}

impl Index {
    pub fn new(inputs: &[Input]) -> Index {
        let count = inputs.iter().map(|input| input.catalog().bindings.len()).sum();
        let mut index = Index {
            hasher: RandomState::default(),
            first: HashTable::with_capacity(count),
            candidates: Vec::with_capacity(count),
        };
        for (input, catalog) in (0..).zip(inputs.iter().map(Input::catalog)) {
            for binding in 0..catalog.bindings.len() as u32 {
                index.add(inputs, Candidate { input, binding, next: None });
            }
        }
        index
    }

    fn add(&mut self, inputs: &[Input], candidate: Candidate) {
        let Index { hasher, first, candidates } = self;
        let (key, number) = (candidate.key(inputs), candidates.len() as u32);
        let key_of = |number: &u32| candidates[*number as usize].key(inputs);
        match first.entry(hasher.hash_one(key), |other| key_of(other) == key, |other| hasher.hash_one(key_of(other))) {
            Entry::Vacant(slot) => drop(slot.insert(number)),
            Entry::Occupied(slot) => {
                let mut last = *slot.get() as usize;
                while let Some(next) = candidates[last].next {
                    last = next.get() as usize;
                }
                if candidates[last].binding(inputs).since <= candidate.binding(inputs).since {
                    return;
                }
                candidates[last].next = number.try_into().ok();
            }
        }
        candidates.push(candidate);
    }

    pub fn find(&self, inputs: &[Input], name: &[u8], view: View) -> Option<EntryId> {
        let mut scope = view.scope;
        loop {
            let found = self.find_in(inputs, (scope, name), view.release);
            if found.is_some() || scope == Scope::SHARED {
                return found;
            }
            scope = Scope::new(scope.input, inputs[scope.input as usize].catalog().parent(scope.number));
        }
    }

    fn find_in(&self, inputs: &[Input], key: (Scope, &[u8]), release: u16) -> Option<EntryId> {
        let is_match = |number: &u32| self.candidates[*number as usize].key(inputs) == key;
        let mut number = *self.first.find(self.hasher.hash_one(key), is_match)?;
        loop {
            let candidate = self.candidates[number as usize];
            let binding = candidate.binding(inputs);
            if binding.since <= release {
                return Some(EntryId { input: candidate.input, index: binding.class });
            }
            number = candidate.next?.get();
        }
    }
}
