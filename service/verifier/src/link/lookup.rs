//! Finds members in the class hierarchy, as JVMS 5.4.3 does.
//!
//! Nothing is remembered from one look-up to the next, so the steps counted do not depend on what a thread did before.

use classgate_classfile::access::{ABSTRACT, PRIVATE, PUBLIC, STATIC};
use classgate_typing::Name;

use crate::limits::LOOKUP_STEPS;
use crate::loading::{Cause, Failure, Key, Loader, NodeId, Symbol};
use crate::{LoadRule, Rule};

/// A member, and the class that declares it.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub class: NodeId,
    pub symbol: Symbol,
}

/// What superinterfaces offer for a method that no class declares.
#[derive(Clone, Copy)]
pub(super) enum Inherited {
    Nothing,
    Default(Found),
    Abstract(Found),
    Conflict(Found, Found),
}

impl Inherited {
    /// The method that a reference resolves to.
    pub fn any(self) -> Option<Found> {
        match self {
            Self::Nothing => None,
            Self::Default(found) | Self::Abstract(found) | Self::Conflict(found, _) => Some(found),
        }
    }
}

#[derive(Default)]
pub(super) struct LookupBuffers {
    /// For each node, the last walk that reached it.
    reached: Vec<u64>,
    walk: u64,
    pending: Vec<NodeId>,
}

pub(super) struct Lookup<'c, 'j> {
    pub loader: &'c mut Loader<'j>,
    pub buffers: &'c mut LookupBuffers,
    /// The class under test, which need not be the one that its name leads to.
    pub this: NodeId,
    pub steps: u64,
    /// How many classes that do not load one walk may pass. Those that load have been held to the same limit in depth.
    pub most_unloadable: u32,
    /// Whether a walk has left out classes because of that limit.
    pub was_cut_short: bool,
}

impl Lookup<'_, '_> {
    /// Loads a class that the class under test names.
    #[inline]
    pub fn load(&mut self, name: Name) -> Result<NodeId, Failure> {
        if name == self.loader.name_of(self.this) { Ok(self.this) } else { self.loader.load(name) }
    }

    /// The class of this name, even if it does not load for the sake of a supertype.
    pub fn declared(&mut self, name: Name) -> Option<NodeId> {
        self.load(name).ok().or_else(|| self.loader.unloadable(name))
    }

    pub fn is_same(&self, one: NodeId, other: NodeId) -> bool {
        self.loader.name_of(one) == self.loader.name_of(other)
    }

    /// Whether `class` is `ancestor` or extends it.
    pub fn is_subclass(&mut self, class: NodeId, ancestor: NodeId) -> bool {
        self.steps += self.loader.height(class) as u64;
        self.loader.lineage(class).any(|above| self.is_same(above, ancestor))
    }

    #[inline]
    pub fn member(&mut self, class: NodeId, key: Key) -> Option<Found> {
        self.steps += LOOKUP_STEPS;
        self.loader.symbols(class).get(key).map(|symbol| Found { class, symbol })
    }

    /// A class and all its supertypes that exist, each once. A class's interfaces come before its superclass.
    pub fn ancestry(&mut self, class: NodeId) -> Vec<NodeId> {
        self.buffers.pending.push(class);
        self.walk()
    }

    /// Goes up from the pending classes.
    fn walk(&mut self) -> Vec<NodeId> {
        self.buffers.walk += 1;
        let (mut order, mut unloadable) = (Vec::with_capacity(16), 0);
        while let Some(class) = self.buffers.pending.pop() {
            let reached = &mut self.buffers.reached;
            if reached.len() <= class.index() {
                reached.resize(class.index() + 1, 0);
            }
            if std::mem::replace(&mut reached[class.index()], self.buffers.walk) != self.buffers.walk {
                order.push(class);
                self.push_supertypes(class, &mut unloadable);
            }
        }
        order
    }

    fn push_supertypes(&mut self, class: NodeId, unloadable: &mut u32) {
        for position in (0..self.loader.supertypes_of(class).len()).rev() {
            self.steps += LOOKUP_STEPS;
            let name = self.loader.supertypes_of(class)[position];
            match self.loader.load(name) {
                Ok(supertype) => self.buffers.pending.push(supertype),
                Err(failure) => {
                    let Some(supertype) = self.loader.unloadable(name) else { continue };
                    *unloadable += 1;
                    if *unloadable > self.most_unloadable || failure.cause == Cause::Rule(Rule::Load(LoadRule::Depth)) {
                        self.was_cut_short = true;
                    } else {
                        self.buffers.pending.push(supertype);
                    }
                }
            }
        }
    }

    /// The nearest that a class or a superclass declares, of those with none of the flags in `skipped`.
    #[inline]
    pub fn in_classes(&mut self, class: NodeId, key: Key, skipped: u16) -> Option<Found> {
        let mut next = Some(class);
        while let Some(class) = next {
            if let Some(found) = self.member(class, key).filter(|found| !found.symbol.is(skipped)) {
                return Some(found);
            }
            next = self.loader.superclass(class);
        }
        None
    }

    /// JVMS 5.4.3.2.
    pub fn field(&mut self, owner: NodeId, key: Key) -> Option<Found> {
        self.member(owner, key).or_else(|| self.ancestry(owner).into_iter().find_map(|class| self.member(class, key)))
    }

    /// JVMS 5.4.3.3 for a class, and 5.4.3.4 for an interface.
    pub fn method(&mut self, owner: NodeId, key: Key) -> Option<Found> {
        let is_interface = self.loader.is_interface(owner);
        // Of `Object`'s methods, an interface has only the public ones.
        let is_member = |found: &Found| {
            !is_interface || found.class == owner || (found.symbol.is(PUBLIC) && !found.symbol.is(STATIC))
        };
        self.in_classes(owner, key, 0).filter(is_member).or_else(|| self.in_interfaces(owner, key).any())
    }

    /// The likeliest member, where some supertypes do not load.
    pub fn best_guess(&mut self, owner: NodeId, key: Key) -> Option<Found> {
        self.member(owner, key).or_else(|| {
            let mut ancestry = self.ancestry(owner);
            ancestry.sort_by_key(|&class| self.loader.is_interface(class));
            ancestry.into_iter().find_map(|class| self.member(class, key))
        })
    }

    pub fn in_interfaces(&mut self, class: NodeId, key: Key) -> Inherited {
        let mut interfaces = self.ancestry(class);
        interfaces.retain(|&class| self.loader.is_interface(class));
        let declared = interfaces.into_iter().filter_map(|interface| self.member(interface, key));
        let candidates: Vec<_> = declared.filter(|found| !found.symbol.is(PRIVATE | STATIC)).collect();
        self.most_specific(&candidates)
    }

    /// Chooses among interfaces' methods of one name and descriptor, by those that no other overrides.
    pub fn most_specific(&mut self, candidates: &[Found]) -> Inherited {
        if candidates.len() > 1 {
            candidates.iter().for_each(|found| self.push_supertypes(found.class, &mut 0));
            self.walk();
        } else {
            self.buffers.walk += 1;
        }
        let is_overridden = |found: &Found| self.buffers.reached.get(found.class.index()) == Some(&self.buffers.walk);
        let mut specific = candidates.iter().copied().filter(|found| !is_overridden(found));
        let mut defaults = specific.clone().filter(|found| !found.symbol.is(ABSTRACT));
        match (defaults.next(), defaults.next()) {
            (Some(one), Some(other)) => Inherited::Conflict(one, other),
            (Some(only), None) => Inherited::Default(only),
            _ => specific.next().map_or(Inherited::Nothing, Inherited::Abstract),
        }
    }
}
