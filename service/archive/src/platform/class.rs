//! What verification and linkage need to know of a platform's class.

use std::fmt;

use classgate_classfile::{ClassFile, FormatError, utf8};

/// A range of [`PlatformClass::text`].
type Span = (u32, u32);

/// A class of a platform, without its code.
#[derive(Clone)]
pub struct PlatformClass {
    text: Vec<u8>,
    name: Span,
    superclass: Span,
    module: Span,
    interfaces: Vec<Span>,
    members: Vec<StoredMember>,
    flags: ClassFlags,
}

#[derive(Clone, Copy)]
pub(super) struct ClassFlags {
    pub access: u16,
    pub is_sealed: bool,
    pub is_exported: bool,
    pub is_deprecated: bool,
    pub has_all_members: bool,
}

#[derive(Clone)]
struct StoredMember {
    name: Span,
    descriptor: Span,
    access: u16,
    is_method: bool,
    is_deprecated: bool,
}

/// A field or method of a [`PlatformClass`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Member<'a> {
    /// Whether it is a method or constructor, and not a field.
    pub is_method: bool,
    /// Its name.
    pub name: &'a [u8],
    /// Its descriptor.
    pub descriptor: &'a [u8],
    /// Its access flags.
    pub access: u16,
    /// Whether it is deprecated.
    pub is_deprecated: bool,
}

impl PlatformClass {
    /// A class without interfaces or members. An empty superclass or module is none.
    pub(super) fn new(name: &[u8], superclass: &[u8], module: &[u8], flags: ClassFlags) -> Self {
        let mut text = Vec::new();
        let [name, superclass, module] = [name, superclass, module].map(|part| append(&mut text, part));
        PlatformClass { text, name, superclass, module, interfaces: Vec::new(), members: Vec::new(), flags }
    }

    pub(super) fn add_interface(&mut self, name: &[u8]) {
        self.interfaces.push(append(&mut self.text, name));
    }

    pub(super) fn add_member(&mut self, Member { name, descriptor, access, is_method, is_deprecated }: Member<'_>) {
        let (name, descriptor) = (append(&mut self.text, name), append(&mut self.text, descriptor));
        self.members.push(StoredMember { name, descriptor, access, is_method, is_deprecated });
    }

    pub(super) fn parse(bytes: &[u8], module: &[u8], is_exported: bool) -> Result<Self, FormatError> {
        let mut storage = Vec::new();
        let file = ClassFile::parse_in(bytes, &mut storage)?;
        let has = |attributes, name: &[u8]| file.find_attribute(attributes, name).is_some();
        let flags = ClassFlags {
            access: file.access,
            is_sealed: file.sealing().is_some(),
            is_exported,
            is_deprecated: has(file.attributes(), b"Deprecated"),
            has_all_members: true,
        };
        let mut class = PlatformClass::new(file.name()?, file.superclass_name()?.unwrap_or_default(), module, flags);
        for interface in file.interfaces() {
            class.add_interface(file.pool.class_name(interface)?);
        }
        for (members, is_method) in [(file.fields(), false), (file.methods(), true)] {
            for member in members {
                class.add_member(Member {
                    is_method,
                    name: file.pool.utf8(member.name_index)?,
                    descriptor: file.pool.utf8(member.descriptor_index)?,
                    access: member.access,
                    is_deprecated: has(member.attributes, b"Deprecated"),
                });
            }
        }
        Ok(class)
    }

    fn text(&self, (start, end): Span) -> &[u8] {
        &self.text[start as usize..end as usize]
    }

    /// A copy with some of the members, of a list that was or was not complete.
    pub(super) fn with_members(&self, keep: impl Fn(&Member<'_>) -> bool, was_complete: bool) -> Self {
        let mut class = PlatformClass { members: Vec::new(), ..self.clone() };
        self.members().filter(keep).for_each(|member| class.add_member(member));
        class.flags.has_all_members = was_complete && class.members.len() == self.members.len();
        class
    }

    /// Its name, such as `java/lang/String`.
    pub fn name(&self) -> &[u8] {
        self.text(self.name)
    }

    /// The access flags of its class file.
    pub fn access(&self) -> u16 {
        self.flags.access
    }

    /// Its superclass; none for `java/lang/Object`.
    pub fn superclass(&self) -> Option<&[u8]> {
        Some(self.text(self.superclass)).filter(|name| !name.is_empty())
    }

    /// Its direct superinterfaces.
    pub fn interfaces(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.interfaces.iter().map(|&name| self.text(name))
    }

    /// Its module, such as `java.base`; none on a platform without modules.
    pub fn module(&self) -> Option<&[u8]> {
        Some(self.text(self.module)).filter(|name| !name.is_empty())
    }

    /// Whether it is sealed, so that no class outside the platform may extend it.
    pub fn is_sealed(&self) -> bool {
        self.flags.is_sealed
    }

    /// Whether its package is exported to code on the class path. Always so on a platform without modules.
    pub fn is_exported(&self) -> bool {
        self.flags.is_exported
    }

    /// Whether it is deprecated.
    pub fn is_deprecated(&self) -> bool {
        self.flags.is_deprecated
    }

    /// The fields and methods that it declares, in no particular order.
    pub fn members(&self) -> impl ExactSizeIterator<Item = Member<'_>> {
        self.members.iter().map(|&StoredMember { name, descriptor, access, is_method, is_deprecated }| Member {
            is_method,
            name: self.text(name),
            descriptor: self.text(descriptor),
            access,
            is_deprecated,
        })
    }

    /// Whether [`PlatformClass::members`] is complete. A built-in platform may leave out members that no application
    /// can reach, so one that is not listed is then either absent or inaccessible.
    pub fn has_all_members(&self) -> bool {
        self.flags.has_all_members
    }
}

impl fmt::Debug for PlatformClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("PlatformClass").field(&utf8::decode(self.name())).finish()
    }
}

fn append(text: &mut Vec<u8>, part: &[u8]) -> Span {
    let start = text.len() as u32;
    text.extend_from_slice(part);
    (start, text.len() as u32)
}
