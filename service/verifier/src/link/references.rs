//! Resolves one reference, and checks it against what is done with it.

use classgate_classfile::access::{ABSTRACT, FINAL, INTERFACE, NATIVE, PRIVATE, STATIC, VARARGS};
use classgate_classfile::descriptor::{Element, FieldType, parse_method};
use classgate_classfile::tag;
use classgate_typing::{MemberName, Name};

use super::Linking;
use super::findings::Subject;
use super::lookup::{Found, Inherited};
use crate::LinkRule;
use crate::loading::{Key, NodeId};

/// What an instruction or a method handle does with a member.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verb {
    GetField,
    GetStatic,
    PutField,
    PutStatic,
    InvokeVirtual,
    InvokeStatic,
    InvokeSpecial,
    /// Only a handle both makes an object and calls its constructor.
    Construct,
    InvokeInterface,
}

impl Verb {
    /// In the order of a method handle's reference kinds, which start at 1.
    const ALL: [Self; 9] = [
        Self::GetField,
        Self::GetStatic,
        Self::PutField,
        Self::PutStatic,
        Self::InvokeVirtual,
        Self::InvokeStatic,
        Self::InvokeSpecial,
        Self::Construct,
        Self::InvokeInterface,
    ];

    fn is_on_field(self) -> bool {
        matches!(self, Self::GetField | Self::GetStatic | Self::PutField | Self::PutStatic)
    }

    fn is_static(self) -> bool {
        matches!(self, Self::GetStatic | Self::PutStatic | Self::InvokeStatic)
    }
}

/// A reference to a member, and what is done with it.
#[derive(Clone, Copy)]
pub(super) struct Reference<'c> {
    /// The name of its class, or an array's descriptor.
    pub owner: &'c [u8],
    pub member: MemberName<'c>,
    pub verb: Verb,
    pub is_bootstrap: bool,
    may_write_final: bool,
    tag: u8,
}

impl<'c> Reference<'c> {
    pub fn subject(&self) -> Subject<'c> {
        Subject::Member(self.owner, self.member)
    }
}

/// What the name in a class constant leads to.
#[derive(Clone, Copy)]
struct Resolved {
    /// The class, or an array's element class; `None` for an array of primitives.
    name: Option<Name>,
    is_array: bool,
    /// Whether it loads and is accessible.
    is_usable: bool,
}

/// The classes that may declare signature-polymorphic methods (JVMS 2.9.3), and the descriptors that those have.
const POLYMORPHIC_CLASSES: [&[u8]; 2] = [b"java/lang/invoke/MethodHandle", b"java/lang/invoke/VarHandle"];
const POLYMORPHIC_DESCRIPTORS: [&[u8]; 3] =
    [b"([Ljava/lang/Object;)Ljava/lang/Object;", b"([Ljava/lang/Object;)Z", b"([Ljava/lang/Object;)V"];

impl<'c> Linking<'c, '_> {
    fn name(&mut self, text: &[u8]) -> Option<Name> {
        let name = self.lookup.loader.names.intern(text).ok();
        // With no room for more names, nothing more can be checked.
        self.is_out_of_room |= name.is_none();
        self.lookup.steps += text.len() as u64;
        name
    }

    fn load(&mut self, name: Name) -> Option<NodeId> {
        self.lookup.load(name).inspect_err(|&failure| self.fail_to_load(name, failure)).ok()
    }

    fn resolve_type(&mut self, of: FieldType<'_>) -> Option<Resolved> {
        let is_array = of.dimensions > 0;
        let Element::Class(text) = of.element else { return Some(Resolved { name: None, is_array, is_usable: true }) };
        let name = self.name(text)?;
        let is_usable = self.load(name).is_some_and(|class| self.check_class_access(class));
        Some(Resolved { name: Some(name), is_array, is_usable })
    }

    fn check_type(&mut self, of: FieldType<'_>) -> Option<Resolved> {
        let resolved = self.resolve_type(of)?;
        resolved.name.inspect(|&name| self.restrict_class(name));
        Some(resolved)
    }

    pub(super) fn check_class(&mut self, text: &[u8]) {
        FieldType::of_class_name(text).and_then(|of| self.check_type(of));
    }

    pub(super) fn check_new(&mut self, text: &[u8]) {
        let resolved = FieldType::of_class_name(text).and_then(|of| self.check_type(of));
        if let Some(Resolved { name: Some(name), is_array: false, is_usable: true }) = resolved
            && let Ok(class) = self.lookup.load(name)
        {
            self.check_instantiable(class);
        }
    }

    fn check_instantiable(&mut self, class: NodeId) {
        if self.lookup.loader.access(class) & (ABSTRACT | INTERFACE) != 0 {
            let kind = if self.lookup.loader.is_interface(class) { "an interface" } else { "abstract" };
            self.fail(LinkRule::AbstractNew, Subject::Class(self.lookup.loader.name_of(class)), Some(kind));
        }
    }

    /// Resolves each class in a descriptor, as a JVM does for a `MethodType`. For an ordinary call it loads none.
    pub(super) fn check_types(&mut self, descriptor: &[u8]) {
        self.lookup.steps += descriptor.len() as u64;
        let result = parse_method(descriptor, |argument| _ = self.check_type(argument));
        result.unwrap_or_else(|| FieldType::parse(descriptor)).and_then(|result| self.check_type(result));
    }

    fn reference(&self, index: u16, verb: Verb) -> Option<Reference<'c>> {
        let pool = self.class.pool;
        let parts = pool.member_ref(index).ok()?;
        let fits = match parts.tag {
            tag::FIELD_REF => verb.is_on_field(),
            tag::METHOD_REF | tag::INTERFACE_METHOD_REF => !verb.is_on_field(),
            _ => false,
        };
        let member = MemberName { name: pool.utf8(parts.name).ok()?, descriptor: pool.utf8(parts.descriptor).ok()? };
        let owner = pool.class_name(parts.class).ok().filter(|_| fits)?;
        Some(Reference { owner, member, verb, is_bootstrap: false, may_write_final: false, tag: parts.tag })
    }

    pub(super) fn check_member(&mut self, index: u16, verb: Verb, may_write_final: bool) {
        if let Some(reference) = self.reference(index, verb) {
            self.check_reference(&Reference { may_write_final, ..reference });
        }
    }

    pub(super) fn check_handle(&mut self, kind: u8, index: u16, is_bootstrap: bool) {
        let verb = Verb::ALL.get(usize::from(kind).wrapping_sub(1));
        let Some(reference) = verb.and_then(|&verb| self.reference(index, verb)) else { return };
        let reference = Reference { is_bootstrap, ..reference };
        self.check_reference(&reference);
        if reference.verb.is_on_field() {
            return self.check_loadable(reference.member.descriptor);
        }
        // A bootstrap method's types are those that the JVM passes it, and no use by the author.
        let raised = self.findings.raised_count();
        self.check_types(reference.member.descriptor);
        if is_bootstrap {
            self.findings.withdraw_restrictions_from(raised);
        }
    }

    /// The type of a handle's field is loaded, and need not be accessible.
    fn check_loadable(&mut self, descriptor: &[u8]) {
        if let Some(FieldType { element: Element::Class(text), .. }) = FieldType::parse(descriptor)
            && let Some(name) = self.name(text)
        {
            self.load(name);
            self.restrict_class(name);
        }
    }

    fn check_reference(&mut self, reference: &Reference<'c>) -> Option<()> {
        let member = reference.member;
        self.lookup.steps += (member.name.len() + member.descriptor.len()) as u64;
        let resolved = self.resolve_type(FieldType::of_class_name(reference.owner)?)?;
        if resolved.is_array {
            resolved.name.inspect(|&element| self.restrict_class(element));
        }
        // An array has the members of `Object`.
        let name = resolved.name.filter(|_| !resolved.is_array).unwrap_or(Name::OBJECT);
        let key = self.lookup.loader.key(member);
        let found = match self.lookup.load(name) {
            Ok(owner) => {
                let is_whole = self.is_whole || owner != self.lookup.this;
                let found = if is_whole { self.find(owner, reference, key) } else { self.lookup.member(owner, key) };
                if self.reports_failures && resolved.is_usable && (is_whole || found.is_some()) {
                    self.check_found(reference, owner, found);
                }
                if is_whole { found } else { found.or_else(|| self.guess(name, reference, key)) }
            }
            Err(_) => self.guess(name, reference, key),
        };
        self.restrict_member(reference, name, found);
        Some(())
    }

    /// A class that does not load here may load where an optional library is present, so restrictions still apply.
    fn guess(&mut self, owner: Name, reference: &Reference<'_>, key: Key) -> Option<Found> {
        let is_wanted = self.job.options.restrictions.are_on_references() && reference.member.name != b"<init>";
        let owner = self.lookup.declared(owner).filter(|_| is_wanted)?;
        self.lookup.best_guess(owner, key)
    }

    fn find(&mut self, owner: NodeId, reference: &Reference<'_>, key: Key) -> Option<Found> {
        if reference.verb.is_on_field() {
            self.lookup.field(owner, key)
        } else if reference.member.name == b"<init>" {
            self.lookup.member(owner, key)
        } else {
            self.find_polymorphic(owner, reference).or_else(|| self.lookup.method(owner, key))
        }
    }

    /// Such a method takes any descriptor, whose classes are then resolved.
    fn find_polymorphic(&mut self, owner: NodeId, reference: &Reference<'_>) -> Option<Found> {
        if !POLYMORPHIC_CLASSES.contains(&reference.owner) {
            return None;
        }
        let declared = POLYMORPHIC_DESCRIPTORS.into_iter().find_map(|descriptor| {
            self.lookup.member(owner, self.lookup.loader.key(MemberName { descriptor, ..reference.member }))
        });
        let polymorphic = declared.filter(|found| found.symbol.is(NATIVE) && found.symbol.is(VARARGS));
        polymorphic.inspect(|_| self.check_types(reference.member.descriptor))
    }

    /// Reports the first thing that a JVM would object to.
    fn check_found(&mut self, reference: &Reference<'c>, owner: NodeId, found: Option<Found>) {
        let (subject, verb) = (reference.subject(), reference.verb);
        let is_interface = self.lookup.loader.is_interface(owner);
        // Java 8 looks at the instruction alone, and these two take either kind.
        let takes_either = self.release() <= 8 && matches!(verb, Verb::InvokeStatic | Verb::InvokeSpecial);
        if !verb.is_on_field() && !takes_either && is_interface != (reference.tag == tag::INTERFACE_METHOD_REF) {
            let kind = if is_interface { "an interface" } else { "a class" };
            return self.fail(LinkRule::ClassKind, Subject::Class(self.lookup.loader.name_of(owner)), Some(kind));
        }
        let Some(found) = found else {
            let rule = if verb.is_on_field() { LinkRule::MissingField } else { LinkRule::MissingMethod };
            let is_complete = self.lookup.loader.symbols(owner).is_complete;
            return self.fail(rule, subject, (!is_complete).then_some("none that is accessible"));
        };
        if !self.check_member_access(reference, owner, found) {
            return;
        }
        if found.symbol.is(STATIC) != verb.is_static() {
            return self.fail(LinkRule::Static, subject, Some(if verb.is_static() { "not static" } else { "static" }));
        }
        match verb {
            Verb::PutField | Verb::PutStatic
                if found.symbol.is(FINAL)
                    && !(reference.may_write_final && self.lookup.is_same(found.class, self.lookup.this)) =>
            {
                self.fail(LinkRule::FinalWrite, subject, None);
            }
            Verb::InvokeInterface if found.symbol.is(PRIVATE) && self.release() < 11 => {
                self.fail(LinkRule::MemberAccess, subject, Some("private"));
            }
            Verb::InvokeSpecial if reference.member.name != b"<init>" => self.check_special(subject, owner, found),
            Verb::Construct => self.check_instantiable(owner),
            _ => {}
        }
    }

    /// `invokespecial` selects its method once and for all: for a superclass's, from the direct superclass up.
    fn check_special(&mut self, subject: Subject<'_>, owner: NodeId, resolved: Found) {
        let (this, key) = (self.lookup.this, resolved.symbol.key);
        let is_interface = self.lookup.loader.is_interface(owner);
        let start = match self.lookup.loader.superclass(this) {
            Some(superclass) if !is_interface && self.lookup.is_subclass(superclass, owner) => superclass,
            _ => owner,
        };
        let selected = if start == owner { Some(resolved) } else { self.lookup.in_classes(start, key, STATIC) };
        let is_declared = |found: &Found| found.class == start || !self.lookup.loader.is_interface(found.class);
        let is_abstract = match selected.filter(is_declared) {
            Some(selected) => selected.symbol.is(ABSTRACT),
            None => match self.lookup.in_interfaces(start, key) {
                Inherited::Conflict(one, other) => return self.fail_for_conflict(subject, one, other),
                inherited => !matches!(inherited, Inherited::Default(_)),
            },
        };
        if is_abstract {
            self.fail(LinkRule::AbstractCall, subject, None);
        }
    }
}
