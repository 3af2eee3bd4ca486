//! What a JVM asks of a class and its supertypes when it loads them (JVMS 5.3.5).

use classgate_classfile::utf8;
use classgate_typing::{Name, Supertype, is_reserved_for_platform};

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
        if !node.is_platform && is_reserved_for_platform(self.names.text(node.name)) {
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
        let (permits, is_exported) = match above.origin {
            Origin::Platform(_) if class.is_platform => (None, true),
            Origin::Platform(declared) => (declared.is_sealed().then_some(false), declared.is_exported()),
            Origin::Entry(_, declared) => {
                let name = self.names.text(class.name);
                (declared.permitted().map(|mut permitted| permitted.any(|listed| listed == name)), true)
            }
        };
        let is_near = self.share_runtime_package(id, supertype);
        Supertype { access: above.access, is_superclass, is_near, permits, is_exported }.refusal(class.access)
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
        for (method, _) in members.iter().filter(|&(method, flags)| method.is_virtual(flags)) {
            let Some(flags) = self.member_flags(ancestor, method) else { continue };
            if method.bars_override(flags, is_near) {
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
