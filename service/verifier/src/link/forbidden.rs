//! A policy's forbidden API, indexed by name.

use classgate_classfile::utf8;
use foldhash::HashMap;

use crate::{Api, Forbidden};

/// One entry of the policy.
pub(super) type Ban<'j> = &'j Forbidden;

/// An entry on a field or method.
pub(super) struct MemberBan<'j> {
    pub class: Vec<u8>,
    descriptor: Option<Vec<u8>>,
    pub ban: Ban<'j>,
}

impl MemberBan<'_> {
    pub fn covers(&self, descriptor: &[u8]) -> bool {
        self.descriptor
            .as_ref()
            .is_none_or(|own| own == descriptor || (own.ends_with(b")") && descriptor.starts_with(own)))
    }
}

/// Entries that cover a name and all that go on from it after a separator.
#[derive(Default)]
struct Prefixes<'j> {
    bans: HashMap<Vec<u8>, Ban<'j>>,
    longest: usize,
}

impl<'j> Prefixes<'j> {
    fn add(&mut self, name: &str, ban: Ban<'j>) {
        let name = utf8::encode(name);
        self.longest = self.longest.max(name.len());
        self.bans.entry(name).or_insert(ban);
    }

    /// The most specific entry.
    fn find(&self, name: &[u8], separator: u8) -> Option<Ban<'j>> {
        let ends = (0..=name.len().min(self.longest)).rev();
        ends.filter(|&end| name.get(end).is_none_or(|&next| next == separator))
            .find_map(|end| self.bans.get(&name[..end]).copied())
    }
}

#[derive(Default)]
pub(super) struct Bans<'j> {
    packages: Prefixes<'j>,
    classes: Prefixes<'j>,
    /// By the member's name.
    members: HashMap<Vec<u8>, Vec<MemberBan<'j>>>,
    /// The names of the forbidden members, by their class.
    member_names: HashMap<Vec<u8>, Vec<Vec<u8>>>,
}

impl<'j> Bans<'j> {
    pub fn new(forbidden: &'j [Forbidden]) -> Self {
        let mut bans = Self::default();
        for ban in forbidden {
            match &ban.api {
                Api::Package(package) => bans.packages.add(package, ban),
                Api::Class(class) => bans.classes.add(class, ban),
                Api::Member { class, name, descriptor } => {
                    let (class, name) = (utf8::encode(class), utf8::encode(name));
                    bans.member_names.entry(class.clone()).or_default().push(name.clone());
                    let descriptor = descriptor.as_deref().map(utf8::encode);
                    bans.members.entry(name).or_default().push(MemberBan { class, descriptor, ban });
                }
            }
        }
        bans
    }

    pub fn has_any_on_classes(&self) -> bool {
        !(self.packages.bans.is_empty() && self.classes.bans.is_empty())
    }

    pub fn has_any_on_members(&self) -> bool {
        !self.members.is_empty()
    }

    /// The entry on this class, or on one that it is nested in.
    pub fn on_class(&self, class: &[u8]) -> Option<Ban<'j>> {
        self.classes.find(class, b'$')
    }

    /// The entry on this class's package, or on one above that.
    pub fn on_package_of(&self, class: &[u8]) -> Option<Ban<'j>> {
        self.packages.find(classgate_classfile::descriptor::package_of(class), b'/')
    }

    /// The entries on members of this name, in any class.
    pub fn on_members(&self, name: &[u8]) -> &[MemberBan<'j>] {
        self.members.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn member_names_in(&self, class: &[u8]) -> &[Vec<u8>] {
        self.member_names.get(class).map_or(&[], Vec::as_slice)
    }
}
