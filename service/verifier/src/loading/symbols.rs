//! What resolving a reference needs to know of a class. It is kept only by a job that follows references.

use std::hash::BuildHasher;
use std::rc::Rc;

use classgate_archive::PlatformClass;
use classgate_classfile::{ClassFile, Member};
use classgate_typing::{MemberName, Name};
use foldhash::fast::RandomState;

use super::declaration::Declared;
use super::node::{Origin, platform_members};
use super::{Loader, NodeId};

/// The first class version with nests.
const FIRST_NESTED_MAJOR: u16 = 55;

/// Stands for a member's name and descriptor. It is hashed with a key that is new in each job, so no input can be made
/// to collide. No result may depend on the order of keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Key(u64);

impl Key {
    #[inline]
    fn of(member: MemberName<'_>, hasher: &RandomState) -> Self {
        Self(hasher.hash_one((member.name, member.descriptor)))
    }
}

/// A field or method.
#[derive(Clone, Copy)]
pub(crate) struct Symbol {
    pub key: Key,
    pub flags: u16,
    pub is_method: bool,
    pub is_deprecated: bool,
}

impl Symbol {
    /// Whether it has any of these flags.
    #[inline]
    pub fn is(self, flags: u16) -> bool {
        self.flags & flags != 0
    }
}

pub(crate) struct Symbols {
    /// Sorted by key.
    members: Box<[Symbol]>,
    nest_host: Option<Box<[u8]>>,
    /// The sorted hashes of their names.
    nest_members: Box<[u64]>,
    pub is_deprecated: bool,
    /// Whether no member is left out, as a built-in platform does with some that no application can reach.
    pub is_complete: bool,
}

impl Symbols {
    /// Deprecation costs a search of each member's attributes, so it is noted only on request.
    pub(super) fn of(class: &ClassFile<'_>, hasher: &RandomState, notes_deprecation: bool) -> Self {
        let text = |index| class.pool.utf8(index).unwrap_or_default();
        let is_deprecated = |attributes| notes_deprecation && class.find_attribute(attributes, b"Deprecated").is_some();
        let symbol = |member: Member<'_>, is_method| Symbol {
            key: Key::of(
                MemberName { name: text(member.name_index), descriptor: text(member.descriptor_index) },
                hasher,
            ),
            flags: if is_method { class.method_access(&member) } else { member.access },
            is_method,
            is_deprecated: notes_deprecation && class.find_attribute(member.attributes, b"Deprecated").is_some(),
        };
        let fields = class.fields().map(|field| symbol(field, false));
        let mut members: Box<[_]> = fields.chain(class.methods().map(|method| symbol(method, true))).collect();
        members.sort_unstable_by_key(|symbol| symbol.key);

        let has_nest = class.version.major >= FIRST_NESTED_MAJOR;
        let nest = |name: &[u8]| has_nest.then(|| class.find_attribute(class.attributes(), name)).flatten();
        let name_at = |index| class.pool.class_name(index).unwrap_or_default();
        let listed = nest(b"NestMembers").and_then(|mut attribute| attribute.body.table().ok()).into_iter().flatten();
        let mut nest_members: Box<[_]> = listed.map(|[index]| hasher.hash_one(name_at(index))).collect();
        nest_members.sort_unstable();
        Self {
            members,
            nest_host: nest(b"NestHost").and_then(|mut host| host.body.u2().ok()).map(|index| name_at(index).into()),
            nest_members,
            is_deprecated: is_deprecated(class.attributes()),
            is_complete: true,
        }
    }

    /// No application's class is in a nest of the platform's.
    fn of_platform(class: &PlatformClass, hasher: &RandomState) -> Self {
        let symbol = |member: classgate_archive::Member<'_>| Symbol {
            key: Key::of(MemberName { name: member.name, descriptor: member.descriptor }, hasher),
            flags: member.access,
            is_method: member.is_method,
            is_deprecated: member.is_deprecated,
        };
        let mut members: Box<[_]> = class.members().map(symbol).collect();
        members.sort_unstable_by_key(|symbol| symbol.key);
        Self {
            members,
            nest_host: None,
            nest_members: Box::default(),
            is_deprecated: class.is_deprecated(),
            is_complete: class.has_all_members(),
        }
    }

    #[inline]
    pub fn get(&self, key: Key) -> Option<Symbol> {
        self.members.binary_search_by_key(&key, |symbol| symbol.key).ok().map(|position| self.members[position])
    }

    pub fn all(&self) -> &[Symbol] {
        &self.members
    }
}

impl<'j> Loader<'j> {
    #[inline]
    pub fn key(&self, member: MemberName<'_>) -> Key {
        Key::of(member, &self.repository.hasher)
    }

    #[inline]
    pub fn symbols(&self, id: NodeId) -> &Symbols {
        let node = self.node(id);
        match node.origin {
            Origin::Entry(_, declaration) => {
                declaration.symbols.as_ref().expect("kept by a job that follows references")
            }
            Origin::Platform(class) => node.platform_symbols.get_or_init(|| {
                let make = || Rc::new(Symbols::of_platform(class, &self.repository.hasher));
                self.platform_symbols.borrow_mut().entry(class.name()).or_insert_with(make).clone()
            }),
        }
    }

    /// Every member of a class by name, in a fixed order. This may read the class again.
    pub fn named_members(&mut self, id: NodeId) -> Vec<Declared<'j>> {
        match self.node(id).origin {
            Origin::Platform(class) => platform_members(class).collect(),
            Origin::Entry(entry, declaration) => self.reader.members(entry, declaration).iter().collect(),
        }
    }

    /// The class that this one claims as its nest's host.
    pub fn claimed_host(&mut self, id: NodeId) -> Option<Name> {
        let Origin::Entry(_, declaration) = self.node(id).origin else { return None };
        self.names.intern(declaration.symbols.as_ref()?.nest_host.as_ref()?).ok()
    }

    /// Whether `host` owns up to `member` as one of its nest.
    pub fn is_host_of(&self, host: NodeId, member: NodeId) -> bool {
        let name = self.repository.hasher.hash_one(self.names.text(self.name_of(member)));
        self.symbols(host).nest_members.binary_search(&name).is_ok() && self.share_runtime_package(host, member)
    }
}
