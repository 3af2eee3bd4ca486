//! What a class gets from its supertypes: for each method that can be called on it, one implementation (JVMS 5.4.6).

use classgate_classfile::access::{ABSTRACT, INTERFACE, PRIVATE, PROTECTED, PUBLIC, STATIC};
use foldhash::HashMap;

use super::Linking;
use super::access::access_text;
use super::findings::Subject;
use super::lookup::{Found, Inherited};
use crate::LinkRule;
use crate::limits::LOOKUP_STEPS;
use crate::loading::{Cause, Definition, Key, NodeId};

/// Why a call of a method on the class under test fails.
#[derive(Clone, Copy)]
enum Gap {
    Unimplemented,
    /// The implementation of an interface's method has these flags.
    NotPublic(u16),
    Conflict(Found, Found),
}

/// The methods with a gap, by the class that declares them.
type Gaps = HashMap<NodeId, HashMap<Key, Gap>>;

impl Linking<'_, '_> {
    pub(super) fn check_inheritance(&mut self, definition: &Definition) {
        // A supertype that is broken has rejected the class already; one that is missing has only left it undecided.
        for &(supertype, failure) in definition.failures.iter().filter(|(_, failure)| failure.cause == Cause::Missing) {
            self.fail_to_load(supertype, failure);
            self.place(None);
        }
        self.restrict_supertypes();
        if self.reports_failures && self.is_whole && self.class.access & (ABSTRACT | INTERFACE) == 0 {
            self.check_implementations();
        }
    }

    fn check_implementations(&mut self) {
        let ancestry = self.lookup.ancestry(self.lookup.this);
        let loader = &self.lookup.loader;
        let (interfaces, classes): (Vec<_>, Vec<_>) = ancestry.iter().partition(|&&class| loader.is_interface(class));
        // A member that the platform leaves out may be the implementation.
        if !classes.iter().all(|&class| loader.symbols(class).is_complete) {
            return;
        }
        let mut gaps = Gaps::default();
        self.find_class_gaps(&classes, &mut gaps);
        self.find_interface_gaps(&interfaces, &mut gaps);
        for class in ancestry {
            if let Some(gaps) = gaps.get(&class).filter(|_| !self.is_spent()) {
                self.report_gaps(class, gaps);
            }
        }
    }

    /// The methods of a class that have all the flags in `wanted`, and that a subclass can inherit.
    fn virtual_methods(&mut self, class: NodeId, wanted: u16, methods: &mut Vec<Found>) {
        let symbols = self.lookup.loader.symbols(class).all();
        self.lookup.steps += symbols.len() as u64;
        let is_wanted = |flags: u16| flags & (PRIVATE | STATIC | wanted) == wanted;
        let chosen = symbols.iter().filter(|symbol| symbol.is_method && is_wanted(symbol.flags));
        methods.extend(chosen.map(|&symbol| Found { class, symbol }));
    }

    /// `classes` is the class under test and then its superclasses.
    fn find_class_gaps(&mut self, classes: &[NodeId], gaps: &mut Gaps) {
        let mut methods = Vec::new();
        for (height, &class) in classes.iter().enumerate() {
            self.virtual_methods(class, ABSTRACT, &mut methods);
            for Found { symbol, .. } in methods.drain(..) {
                if self.is_spent() {
                    return;
                }
                let is_overridden = classes[..height].iter().any(|&below| {
                    self.lookup.member(below, symbol.key).is_some_and(|own| !own.symbol.is(PRIVATE | STATIC))
                        && (symbol.is(PUBLIC | PROTECTED) || self.lookup.loader.share_runtime_package(below, class))
                });
                if !is_overridden {
                    gaps.entry(class).or_default().insert(symbol.key, Gap::Unimplemented);
                }
            }
        }
    }

    fn find_interface_gaps(&mut self, interfaces: &[NodeId], gaps: &mut Gaps) {
        let mut methods = Vec::new();
        for &interface in interfaces {
            let before = methods.len();
            self.virtual_methods(interface, 0, &mut methods);
            // The list is held in memory, as a finding's text is.
            self.lookup.steps += 8 * LOOKUP_STEPS * (methods.len() - before) as u64;
            if self.is_spent() {
                return;
            }
        }
        // Stable, so that those of one key stay in the order of their interfaces.
        methods.sort_by_key(|method| method.symbol.key);
        for candidates in methods.chunk_by(|one, other| one.symbol.key == other.symbol.key) {
            if self.is_spent() {
                return;
            }
            let (first, key) = (candidates[0], candidates[0].symbol.key);
            let (method, gap) = match self.lookup.in_classes(self.lookup.this, key, PRIVATE | STATIC) {
                // If that is abstract, it is a gap of its class.
                Some(own) if own.symbol.is(PUBLIC | ABSTRACT) => continue,
                Some(own) => (first, Gap::NotPublic(own.symbol.flags)),
                None => match self.lookup.most_specific(candidates) {
                    Inherited::Default(_) | Inherited::Nothing => continue,
                    Inherited::Abstract(method) => (method, Gap::Unimplemented),
                    Inherited::Conflict(one, other) => (one, Gap::Conflict(one, other)),
                },
            };
            gaps.entry(method.class).or_default().insert(key, gap);
        }
    }

    /// Only now are names needed. They also give the findings an order that does not depend on keys.
    fn report_gaps(&mut self, class: NodeId, gaps: &HashMap<Key, Gap>) {
        let owner = self.lookup.loader.names.text(self.lookup.loader.name_of(class)).to_vec();
        for (member, _) in self.lookup.loader.named_members(class) {
            self.lookup.steps += LOOKUP_STEPS + (member.name.len() + member.descriptor.len()) as u64;
            if self.is_spent() {
                return;
            }
            let subject = Subject::Member(&owner, member);
            match gaps.get(&self.lookup.loader.key(member)) {
                None => continue,
                Some(Gap::Unimplemented) => self.fail(LinkRule::AbstractMethod, subject, None),
                Some(&Gap::Conflict(one, other)) => self.fail_for_conflict(subject, one, other),
                Some(&Gap::NotPublic(flags)) => {
                    let found = format!("implemented by a {} method", access_text(flags));
                    self.fail(LinkRule::MemberAccess, subject, Some(&found));
                }
            }
            self.place(None);
        }
    }
}
