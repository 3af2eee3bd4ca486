//! What is kept of a class once its bytes are gone.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hasher};
use std::sync::OnceLock;

use classgate_classfile::{ClassFile, FormatRule, Member, Reader, access};
use classgate_typing::MemberName;
use foldhash::HashSet;
use foldhash::fast::RandomState;

use super::symbols::Symbols;

/// A class's place in the hierarchy. It has none of its code, and for most classes takes a few hundred bytes.
pub(crate) struct Declaration {
    pub access: u16,
    /// The first fault in one of its members, which keeps any JVM from loading it.
    pub defect: Option<FormatRule>,
    pub digests: Digests,
    /// Read again from the class, in the rare case that a digest matches.
    pub members: OnceLock<MemberTable>,
    /// Only if the job follows references. They do grow with the class.
    pub symbols: Option<Box<Symbols>>,
    /// Names, each after its two-byte length: its own, its interfaces', its superclass's, its permitted subclasses'.
    names: Box<[u8]>,
    supertype_count: u32,
    is_sealed: bool,
}

impl Declaration {
    /// Summarizes a class whose constants and header have passed the format checks.
    pub fn of(
        class: &ClassFile<'_>,
        defect: Option<FormatRule>,
        symbols: Option<Box<Symbols>>,
        digester: &mut Digester,
    ) -> Self {
        let superclass = Some(class.super_class).filter(|&index| index != 0);
        let sealing = class.sealing();
        let permitted = sealing.and_then(|mut attribute| attribute.body.table().ok()).into_iter().flatten();
        // Each row of two bytes may repeat one long name. Repeated interfaces do not pass the format checks.
        let mut seen = HashSet::default();
        let permitted = permitted.filter(|&[index]| seen.insert(class.pool.class_name(index).unwrap_or_default()));
        let supertypes = class.interfaces().chain(superclass);
        let indices = [class.this_class].into_iter().chain(supertypes).chain(permitted.map(|[index]| index));
        digester.text.clear();
        for name in indices.map(|index| class.pool.class_name(index).unwrap_or_default()) {
            digester.text.extend((name.len() as u16).to_be_bytes());
            digester.text.extend_from_slice(name);
        }
        Self {
            access: class.access,
            defect,
            names: digester.text.as_slice().into(),
            digests: digester.digests(members_of(class, can_matter)),
            members: OnceLock::new(),
            symbols,
            supertype_count: (class.interfaces().len() + usize::from(superclass.is_some())) as u32,
            is_sealed: sealing.is_some(),
        }
    }

    fn names(&self) -> impl Iterator<Item = &[u8]> {
        let mut reader = Reader::new(&self.names, 0);
        std::iter::from_fn(move || reader.u2().and_then(|length| reader.bytes(length.into())).ok())
    }

    pub fn name(&self) -> &[u8] {
        self.names().next().unwrap_or_default()
    }

    /// Its interfaces and then its superclass: the order in which a JVM loads them.
    pub fn supertypes(&self) -> impl Iterator<Item = &[u8]> {
        self.names().skip(1).take(self.supertype_count as usize)
    }

    /// Its permitted subclasses, if it is sealed.
    pub fn permitted(&self) -> Option<impl Iterator<Item = &[u8]>> {
        self.is_sealed.then(|| self.names().skip(1 + self.supertype_count as usize))
    }
}

/// A field or method with its flags.
pub(crate) type Declared<'a> = (MemberName<'a>, u16);

/// Whether a member with these flags can be protected or, if it is a method, virtual.
fn can_matter(flags: u16, is_method: bool) -> bool {
    flags & access::PROTECTED != 0 || (is_method && flags & (access::PRIVATE | access::STATIC) == 0)
}

/// Those members that `is_wanted` picks by their stored flags and by whether they are methods.
#[inline]
pub(crate) fn members_of<'a>(
    class: &ClassFile<'a>,
    is_wanted: impl Fn(u16, bool) -> bool + Copy,
) -> impl Iterator<Item = Declared<'a>> {
    let text = |index| class.pool.utf8(index).unwrap_or_default();
    let name = move |member: &Member<'_>| MemberName {
        name: text(member.name_index),
        descriptor: text(member.descriptor_index),
    };
    let fields = class
        .fields()
        .filter(move |field| is_wanted(field.access, false))
        .map(move |field| (name(&field), field.access));
    let methods = class.methods().filter(move |method| is_wanted(method.access, true));
    fields.chain(methods.map(move |method| (name(&method), class.method_access(&method))))
}

/// Sorted hashes of the members that matter to subclasses and superclasses. They rule matches out; a hit is only a
/// reason to look at the members themselves.
pub(crate) struct Digests {
    all: Box<[u32]>,
    virtual_end: u32,
    final_end: u32,
}

impl Digests {
    pub fn of_virtual_methods(&self) -> &[u32] {
        &self.all[..self.virtual_end as usize]
    }

    pub fn of_final_methods(&self) -> &[u32] {
        &self.all[self.virtual_end as usize..self.final_end as usize]
    }

    pub fn of_protected_members(&self) -> &[u32] {
        &self.all[self.final_end as usize..]
    }
}

/// Makes digests. All threads of a job must use one hasher.
pub(crate) struct Digester {
    hasher: RandomState,
    groups: [Vec<u32>; 3],
    text: Vec<u8>,
}

impl Digester {
    pub fn new(hasher: RandomState) -> Self {
        Self { hasher, groups: Default::default(), text: Vec::new() }
    }

    pub fn digest(&self, member: MemberName<'_>) -> u32 {
        let mut state = self.hasher.build_hasher();
        state.write(member.name);
        state.write(member.descriptor);
        state.finish() as u32
    }

    pub fn digests<'a>(&mut self, members: impl Iterator<Item = Declared<'a>>) -> Digests {
        self.groups.iter_mut().for_each(Vec::clear);
        members.for_each(|(member, flags)| {
            let is_virtual = member.is_virtual(flags);
            let belongs = [is_virtual, is_virtual && flags & access::FINAL != 0, flags & access::PROTECTED != 0];
            if belongs != [false; 3] {
                let digest = self.digest(member);
                self.groups
                    .iter_mut()
                    .zip(belongs)
                    .filter(|(_, belongs)| *belongs)
                    .for_each(|(group, _)| group.push(digest));
            }
        });
        self.groups.iter_mut().for_each(|group| group.sort_unstable());
        let [virtual_count, final_count, _] = self.groups.each_ref().map(|group| group.len() as u32);
        Digests { all: self.groups.concat().into(), virtual_end: virtual_count, final_end: virtual_count + final_count }
    }
}

/// The flags of every member of a class, by name and then by descriptor.
#[derive(Default)]
pub(crate) struct MemberTable {
    // Members may share one long text, so each is stored once and the pairs refer to them.
    texts: Vec<Box<[u8]>>,
    flags: BTreeMap<(usize, usize), u16>,
}

impl MemberTable {
    pub fn new<'a>(members: impl Iterator<Item = Declared<'a>>) -> Self {
        let members: Vec<_> = members.collect();
        let mut texts: Vec<&[u8]> = members.iter().flat_map(|(member, _)| [member.name, member.descriptor]).collect();
        texts.sort_unstable();
        texts.dedup();
        let mut table = Self { texts: texts.into_iter().map(Box::from).collect(), flags: BTreeMap::new() };
        table.flags = members.into_iter().filter_map(|(member, flags)| Some((table.key(member)?, flags))).collect();
        table
    }

    fn key(&self, member: MemberName<'_>) -> Option<(usize, usize)> {
        let number = |wanted: &[u8]| self.texts.binary_search_by(|text| (**text).cmp(wanted)).ok();
        number(member.name).zip(number(member.descriptor))
    }

    pub fn flags(&self, member: MemberName<'_>) -> Option<u16> {
        self.flags.get(&self.key(member)?).copied()
    }

    pub fn iter(&self) -> impl Iterator<Item = Declared<'_>> {
        let declared = |(&(name, descriptor), &flags): (&(usize, usize), &u16)| {
            (MemberName { name: &self.texts[name], descriptor: &self.texts[descriptor] }, flags)
        };
        self.flags.iter().map(declared)
    }
}
