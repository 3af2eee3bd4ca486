//! What a JVM asks of a class and its supertypes when it loads them (JVMS 5.3.5), apart from how it finds them.

use classgate_classfile::access;

use crate::MemberName;

classgate_classfile::rule_table! {
    /// A rule that a JVM applies when it loads a class with its supertypes (JVMS 5.3.5).
    LoadRule {
        Cycle "load.cycle" "a class is its own supertype",
        SuperclassIsInterface "load.superclass-is-interface" "a class extends an interface",
        InterfaceIsClass "load.interface-is-class" "a class implements a type that is not an interface",
        FinalSuperclass "load.final-superclass" "a class extends a final class",
        Sealed "load.sealed" "a sealed supertype does not permit this class",
        Inaccessible "load.inaccessible-supertype" "a supertype is not public and belongs to another package",
        Unexported "load.unexported-supertype" "a supertype is in a package that its module does not export",
        FinalOverride "load.final-override" "a method overrides a final method",
        ProhibitedPackage "load.prohibited-package" "only the platform may define classes in the java packages",
        BrokenDependency "load.broken-dependency" "a class that this one needs cannot be loaded",
        Depth "limit.hierarchy-depth" "a class has more levels of supertypes than the limit allows",
    }
}

/// A direct supertype, as the class below it sees it.
#[derive(Clone, Copy, Debug)]
pub struct Supertype {
    /// Its [`access`] flags.
    pub access: u16,
    /// Whether it is named as the superclass, as opposed to an interface.
    pub is_superclass: bool,
    /// Whether the two share a run-time package.
    pub is_near: bool,
    /// If it is sealed, whether it lists the class below and shares its module.
    pub permits: Option<bool>,
    /// Whether the class below may use its package.
    pub is_exported: bool,
}

impl Supertype {
    /// Why a class with these flags may not have it, if it may not.
    #[inline]
    pub fn refusal(self, class_access: u16) -> Option<LoadRule> {
        let is_visible = |flags: u16| flags & access::PUBLIC != 0 || self.is_near;
        if (self.access & access::INTERFACE != 0) == self.is_superclass {
            Some(if self.is_superclass { LoadRule::SuperclassIsInterface } else { LoadRule::InterfaceIsClass })
        } else if self.access & access::FINAL != 0 {
            Some(LoadRule::FinalSuperclass)
        } else if self.permits.is_some_and(|permits| !(permits && is_visible(class_access))) {
            Some(LoadRule::Sealed)
        } else if !is_visible(self.access) {
            Some(LoadRule::Inaccessible)
        } else {
            (!self.is_exported).then_some(LoadRule::Unexported)
        }
    }
}

impl MemberName<'_> {
    /// Whether this member, with these flags, takes part in overriding.
    #[inline]
    pub fn is_virtual(self, flags: u16) -> bool {
        flags & (access::PRIVATE | access::STATIC) == 0 && self.descriptor.starts_with(b"(") && self.name != b"<init>"
    }

    /// Whether a superclass that has this method with these flags keeps a subclass from having it too.
    #[inline]
    pub fn bars_override(self, flags: u16, is_near: bool) -> bool {
        self.is_virtual(flags)
            && (is_near || flags & (access::PUBLIC | access::PROTECTED) != 0)
            && flags & access::FINAL != 0
    }
}

/// Whether only the platform may define a class of this name.
#[inline]
pub fn is_reserved_for_platform(class: &[u8]) -> bool {
    class.starts_with(b"java/")
}
