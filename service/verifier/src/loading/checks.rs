//! What a JVM asks of a class and its supertypes when it loads them (JVMS 5.3.5).

use classgate_classfile::{access, utf8};
use classgate_typing::Name;

use super::declaration::is_virtual;
use super::node::Origin;
use super::{Loader, NodeId};
use crate::LoadRule;

/// A breach of a [`LoadRule`].
pub(crate) struct Breach {
    pub rule: LoadRule,
    /// The supertype concerned.
    pub supertype: Option<Name>,
    /// The name and descriptor of the method concerned.
    pub method: Option<String>,
}

impl Loader<'_> {
    /// Checks a class against those of its supertypes that have loaded.
    pub(super) fn check(&mut self, id: NodeId, report: &mut dyn FnMut(Breach)) {
        let node = self.node(id);
        let mut breach = |rule, supertype| report(Breach { rule, supertype, method: None });
        if !node.is_platform && self.names.text(node.name).starts_with(b"java/") {
            breach(LoadRule::ProhibitedPackage, None);
        }
        if node.depth > self.repository.job.options.limits.hierarchy_depth {
            breach(LoadRule::Depth, None);
        }
        let supertypes = self.supertypes_of(id);
        for (position, &name) in supertypes.iter().enumerate() {
            let is_superclass = position + 1 == supertypes.len();
            if let Some(rule) = self.loaded(name).and_then(|supertype| self.refusal(id, supertype, is_superclass)) {
                breach(rule, Some(name));
            }
        }
        self.check_overrides(id, report);
    }

    /// Why a class may not have this direct supertype, if it may not.
    fn refusal(&self, id: NodeId, supertype: NodeId, is_superclass: bool) -> Option<LoadRule> {
        let (class, above) = (self.node(id), self.node(supertype));
        if above.is_interface() == is_superclass {
            return Some(if is_superclass { LoadRule::SuperclassIsInterface } else { LoadRule::InterfaceIsClass });
        }
        if above.access & access::FINAL != 0 {
            return Some(LoadRule::FinalSuperclass);
        }
        let (is_permitted, is_exported) = match above.origin {
            Origin::Platform(_) if class.is_platform => (true, true),
            Origin::Platform(declared) => (!declared.is_sealed(), declared.is_exported()),
            Origin::Entry(_, declared) => {
                let is_permitted = declared.permitted().is_none_or(|mut permitted| {
                    (class.access & access::PUBLIC != 0 || self.share_runtime_package(id, supertype))
                        && permitted.any(|name| name == self.names.text(class.name))
                });
                (is_permitted, true)
            }
        };
        if !is_permitted {
            Some(LoadRule::Sealed)
        } else if above.access & access::PUBLIC == 0 && !self.share_runtime_package(id, supertype) {
            Some(LoadRule::Inaccessible)
        } else {
            (!is_exported).then_some(LoadRule::Unexported)
        }
    }

    fn check_overrides(&mut self, id: NodeId, report: &mut dyn FnMut(Breach)) {
        let mut next = self.node(id).superclass;
        while let Some(ancestor) = next {
            if intersect(self.digests(id).of_virtual_methods(), self.digests(ancestor).of_final_methods()) {
                self.report_overrides(id, ancestor, report);
            }
            next = self.node(ancestor).superclass;
        }
    }

    #[cold]
    fn report_overrides(&mut self, id: NodeId, ancestor: NodeId, report: &mut dyn FnMut(Breach)) {
        let is_near = self.share_runtime_package(id, ancestor);
        let Some(members) = self.own_members(id) else { return };
        for (method, _) in members.iter().filter(|&declared| is_virtual(declared)) {
            let Some(flags) = self.member_flags(ancestor, method) else { continue };
            let is_inherited =
                is_virtual((method, flags)) && (is_near || flags & (access::PUBLIC | access::PROTECTED) != 0);
            if is_inherited && flags & access::FINAL != 0 {
                let method = Some(format!("{}{}", utf8::decode(method.name), utf8::decode(method.descriptor)));
                report(Breach { rule: LoadRule::FinalOverride, supertype: Some(self.name_of(ancestor)), method });
            }
        }
    }
}

/// Whether two sorted lists have a value in common.
fn intersect(one: &[u32], other: &[u32]) -> bool {
    let (shorter, longer) = if one.len() < other.len() { (one, other) } else { (other, one) };
    shorter.iter().any(|value| longer.binary_search(value).is_ok())
}
