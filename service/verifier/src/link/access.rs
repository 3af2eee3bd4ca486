//! Access control (JVMS 5.4.4).

use classgate_classfile::access::{PRIVATE, PROTECTED, PUBLIC, STATIC};
use classgate_classfile::utf8;
use classgate_typing::Name;

use super::Linking;
use super::findings::Subject;
use super::lookup::Found;
use super::references::{Reference, Verb};
use crate::LinkRule;
use crate::loading::{Cause, Failure, NodeId};

/// A member's access as Java spells it.
pub(super) fn access_text(flags: u16) -> &'static str {
    match flags {
        _ if flags & PRIVATE != 0 => "private",
        _ if flags & PROTECTED != 0 => "protected",
        _ => "package-private",
    }
}

impl Linking<'_, '_> {
    fn is_near(&mut self, class: NodeId) -> bool {
        let loader = &self.lookup.loader;
        self.lookup.steps += loader.names.text(loader.name_of(self.lookup.this)).len() as u64;
        loader.share_runtime_package(self.lookup.this, class)
    }

    /// Whether the class under test may use this one. If not, that is reported.
    pub(super) fn check_class_access(&mut self, class: NodeId) -> bool {
        let subject = Subject::Class(self.lookup.loader.name_of(class));
        if self.lookup.loader.access(class) & PUBLIC == 0 && !self.is_near(class) {
            self.fail(LinkRule::ClassAccess, subject, Some("package-private"));
            return false;
        }
        let Some(internal) = self.lookup.loader.platform_class(class).filter(|class| !class.is_exported()) else {
            return true;
        };
        let module = internal.module().map(|module| format!("module {}", utf8::decode(module)));
        self.fail(LinkRule::Unexported, subject, module.as_deref());
        false
    }

    /// Whether the class under test may use this member, which it finds through `owner`. If not, that is reported.
    pub(super) fn check_member_access(&mut self, reference: &Reference<'_>, owner: NodeId, found: Found) -> bool {
        let (this, symbol) = (self.lookup.this, found.symbol);
        let is_array_clone = reference.owner.starts_with(b"[") && reference.member.name == b"clone";
        if symbol.is(PUBLIC) || is_array_clone || self.lookup.is_same(this, found.class) {
            return true;
        }
        let is_accessible = if symbol.is(PRIVATE) {
            match self.is_nestmate(found.class) {
                Ok(is_nestmate) => is_nestmate,
                // With that class there, the access may well be right.
                Err((host, failure)) => {
                    self.fail_to_load(host, failure);
                    return false;
                }
            }
        } else {
            self.is_near(found.class) || (symbol.is(PROTECTED) && self.inherits(reference.verb, owner, found))
        };
        if !is_accessible {
            self.fail(LinkRule::MemberAccess, reference.subject(), Some(access_text(symbol.flags)));
        }
        is_accessible
    }

    /// Whether a protected member of another package is open to the class under test.
    fn inherits(&mut self, verb: Verb, owner: NodeId, found: Found) -> bool {
        let (this, lookup) = (self.lookup.this, &mut self.lookup);
        if verb == Verb::Construct {
            return false;
        }
        // Without its superclass there is no telling.
        lookup.loader.superclass(this).is_none()
            || (lookup.is_subclass(this, found.class)
                && (found.symbol.is(STATIC) || lookup.is_subclass(this, owner) || lookup.is_subclass(owner, this)))
    }

    fn is_nestmate(&mut self, class: NodeId) -> Result<bool, (Name, Failure)> {
        Ok(self.is_near(class) && self.nest_host(self.lookup.this)? == self.nest_host(class)?)
    }

    /// A class whose claim to a host does not hold is its own host. The error is a host that lacks a class to load.
    fn nest_host(&mut self, class: NodeId) -> Result<Name, (Name, Failure)> {
        let own = self.lookup.loader.name_of(class);
        let Some(claimed) = self.lookup.loader.claimed_host(class) else { return Ok(own) };
        self.lookup.steps += self.lookup.loader.names.text(claimed).len() as u64;
        match self.lookup.load(claimed) {
            Ok(host) if self.lookup.loader.is_host_of(host, class) => Ok(claimed),
            Err(failure) if failure.cause == Cause::Missing => Err((claimed, failure)),
            _ => Ok(own),
        }
    }
}
