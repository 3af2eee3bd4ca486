//! A loaded class, and the questions that its members answer.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use classgate_archive::PlatformClass;
use classgate_classfile::access;
use classgate_typing::{Dialect, MemberName, Name};

use super::declaration::{Declaration, Declared, Digests, MemberTable};
use super::symbols::Symbols;
use super::{Entry, Loader};

/// The position of a [`Node`] in its [`Loader`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NodeId(pub(super) u32);

impl NodeId {
    /// For tables with a row for each node.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Where a class comes from.
#[derive(Clone, Copy)]
pub(super) enum Origin<'j> {
    Platform(&'j PlatformClass),
    Entry(Entry, &'j Declaration),
}

pub(super) struct Node<'j> {
    pub name: Name,
    pub access: u16,
    /// Whether its run-time package is the platform's.
    pub is_platform: bool,
    /// `None` for `Object`, and for a class under test whose superclass did not load.
    pub superclass: Option<NodeId>,
    /// How many superclasses it has.
    pub height: u32,
    /// The length of its longest chain of supertypes.
    pub depth: u32,
    /// Its interfaces and then its superclass, in the loader's list.
    pub supertypes: Range<u32>,
    pub origin: Origin<'j>,
    /// Made when first needed: few of the platform's classes are ever extended.
    pub platform_digests: OnceCell<Box<Digests>>,
    pub platform_symbols: OnceCell<Rc<Symbols>>,
}

impl Node<'_> {
    pub fn is_interface(&self) -> bool {
        self.access & access::INTERFACE != 0
    }
}

pub(super) fn platform_members(class: &PlatformClass) -> impl Iterator<Item = Declared<'_>> {
    class.members().map(|member| (MemberName { name: member.name, descriptor: member.descriptor }, member.access))
}

impl<'j> Loader<'j> {
    #[inline]
    pub(super) fn node(&self, id: NodeId) -> &Node<'j> {
        &self.nodes[id.0 as usize]
    }

    #[inline]
    pub fn name_of(&self, id: NodeId) -> Name {
        self.node(id).name
    }

    #[inline]
    pub fn is_interface(&self, id: NodeId) -> bool {
        self.node(id).is_interface()
    }

    #[inline]
    pub fn access(&self, id: NodeId) -> u16 {
        self.node(id).access
    }

    /// The platform's class, if it is one.
    pub fn platform_class(&self, id: NodeId) -> Option<&'j PlatformClass> {
        if let Origin::Platform(class) = self.node(id).origin { Some(class) } else { None }
    }

    /// Whether a class is from an input, and not from the class path or the platform.
    pub fn is_judged(&self, id: NodeId) -> bool {
        matches!(self.node(id).origin, Origin::Entry(entry, _) if (entry.input as usize) < self.repository.job.inputs.len())
    }

    #[inline]
    pub fn superclass(&self, id: NodeId) -> Option<NodeId> {
        self.node(id).superclass
    }

    /// How many superclasses a class has.
    #[inline]
    pub fn height(&self, id: NodeId) -> usize {
        self.node(id).height as usize
    }

    /// A class and then its superclasses.
    #[inline]
    pub fn lineage(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(id), |&id| self.node(id).superclass)
    }

    /// The nearest class that both are or extend.
    pub fn common_superclass(&self, one: NodeId, other: NodeId) -> Name {
        let height = self.height(one).min(self.height(other));
        let from_height = |id| self.lineage(id).skip(self.height(id) - height).map(|id| self.name_of(id));
        from_height(one)
            .zip(from_height(other))
            .find(|(one, other)| one == other)
            .map_or(Name::OBJECT, |(name, _)| name)
    }

    pub fn share_runtime_package(&self, one: NodeId, other: NodeId) -> bool {
        let (one, other) = (self.node(one), self.node(other));
        one.is_platform == other.is_platform && self.names.share_package(one.name, other.name)
    }

    /// The digests of a class that [`Loader::prepare_as_superclass`] has seen, or that is not the platform's.
    pub(super) fn digests(&self, id: NodeId) -> &Digests {
        let node = self.node(id);
        match node.origin {
            Origin::Entry(_, declaration) => &declaration.digests,
            Origin::Platform(_) => node.platform_digests.get().expect("made when it became a superclass"),
        }
    }

    /// Makes the digests of a class and its superclasses, where they lack them.
    pub(super) fn prepare_as_superclass(&mut self, superclass: NodeId) {
        let mut next = Some(superclass);
        while let Some(node) = next.map(|id| &self.nodes[id.0 as usize]) {
            let Origin::Platform(class) = node.origin else { break };
            node.platform_digests.get_or_init(|| Box::new(self.reader.digester.digests(platform_members(class))));
            next = node.superclass;
        }
    }

    pub(super) fn member_flags(&mut self, id: NodeId, member: MemberName<'_>) -> Option<u16> {
        match self.node(id).origin {
            Origin::Platform(class) => platform_members(class).find(|&(own, _)| own == member).map(|(_, flags)| flags),
            Origin::Entry(entry, declaration) => self.reader.members(entry, declaration).flags(member),
        }
    }

    /// Every member of a class that is not the platform's.
    pub(super) fn own_members(&mut self, id: NodeId) -> Option<&'j MemberTable> {
        match self.node(id).origin {
            Origin::Platform(_) => None,
            Origin::Entry(entry, declaration) => Some(self.reader.members(entry, declaration)),
        }
    }

    /// Whether the member that a look-up from `owner`, a superclass of `user`, finds is protected and of another package.
    pub fn is_protected_from(&mut self, user: NodeId, owner: NodeId, member: MemberName<'_>, dialect: Dialect) -> bool {
        let digest = self.reader.digester.digest(member);
        let may_hold = |id| self.digests(id).of_protected_members().binary_search(&digest).is_ok();
        if !self.lineage(owner).any(|id| may_hold(id) && !self.share_runtime_package(user, id)) {
            return false;
        }
        let tries_interfaces = dialect != Dialect::Inference && !member.descriptor.starts_with(b"(");
        let mut visited = foldhash::HashSet::default();
        let mut to_visit = vec![owner];
        while let Some(id) = to_visit.pop() {
            if !visited.insert(id) {
                continue;
            }
            if let Some(flags) = self.member_flags(id, member) {
                return flags & access::PROTECTED != 0 && !self.share_runtime_package(user, id);
            }
            if tries_interfaces {
                to_visit.extend(self.supertypes_of(id).iter().rev().filter_map(|&name| self.loaded(name)));
            } else {
                to_visit.extend(self.node(id).superclass);
            }
        }
        false
    }
}
