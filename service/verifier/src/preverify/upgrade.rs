//! Takes a class to a later version, and puts right what that version no longer tolerates outside the code.

use classgate_classfile::format::first_version_with;
use classgate_classfile::write::{AttributeBuf, ClassBuf, MemberBuf, PoolBuilder, put_cells};
use classgate_classfile::{
    Attribute, Attributes, ClassFile, Constant, FormatError, FormatRule, Instruction, Member, Opcode, Reader, Version,
    access, tag, utf8,
};
use foldhash::HashSet;

use super::obstacle::{excused, too_large};
use super::{PreverifyRule, flags};
use crate::describe::format_finding;
use crate::methods::Methods;
use crate::{Finding, Rule};

const FIRST_WITH_STRICT_UTF8: u16 = 48;
const FIRST_WITH_CHECKED_INNER_CLASSES: u16 = 49;
const FIRST_WITH_STRICT_INITIALIZER: u16 = 51;

/// The class at `version`, with its code as it was, and its constants at the indices that they had.
pub(super) fn upgrade(methods: &Methods<'_, '_>, version: Version) -> Result<(ClassBuf, PoolBuilder), Box<Finding>> {
    let class = methods.class.file;
    let upgrade = Upgrade { class, version };
    if upgrade.crosses(Version::FIRST_GUARDING_FINAL_FIELDS) {
        check_final_fields(methods)?;
    }
    let in_interface = class.is_interface();
    let field = |field: Member<'_>| upgrade.member(&field, flags::of_field(field.access, in_interface));
    let method = |method: Member<'_>| {
        upgrade.member(&method, flags::of_method(method.access, text(class, method.name_index), in_interface))
    };
    let draft = ClassBuf {
        version,
        access: upgrade.flags(class.access, flags::of_class(class.access)),
        this_class: class.this_class,
        super_class: class.super_class,
        interfaces: class.interfaces().collect(),
        fields: class.fields().map(field).collect(),
        methods: class.methods().filter(|method| keeps_method(class, version, method)).map(method).collect(),
        attributes: upgrade.attributes(class.attributes(), true),
    };
    Ok((draft, upgrade.pool()?))
}

/// A `<clinit>` with arguments is never run and cannot be called, and later versions refuse it.
pub(super) fn keeps_method(class: &ClassFile<'_>, version: Version, method: &Member<'_>) -> bool {
    let is_stray = text(class, method.name_index) == b"<clinit>" && text(class, method.descriptor_index) != b"()V";
    !(is_stray && Upgrade { class, version }.crosses(FIRST_WITH_STRICT_INITIALIZER))
}

fn text<'a>(class: &ClassFile<'a>, index: u16) -> &'a [u8] {
    class.pool.utf8(index).unwrap_or_default()
}

/// Such a write would link, and then fail when it runs.
fn check_final_fields(methods: &Methods<'_, '_>) -> Result<(), Box<Finding>> {
    let class = methods.class.file;
    let names = |name, descriptor| (text(class, name), text(class, descriptor));
    let finals = class.fields().filter(|field| field.access & access::FINAL != 0);
    let finals: HashSet<_> = finals.map(|field| names(field.name_index, field.descriptor_index)).collect();
    for method in class.methods() {
        let Some(code) = methods.code_of(&method) else { continue };
        let is_late_write = |instruction: &Instruction<'_>| {
            let initializer: &[u8] = match instruction.opcode {
                Opcode::Putfield => b"<init>",
                Opcode::Putstatic => b"<clinit>",
                _ => return false,
            };
            text(class, method.name_index) != initializer
                && class.pool.member_ref(instruction.constant()).is_ok_and(|field| {
                    class.pool.class_name(field.class) == class.name()
                        && finals.contains(&names(field.name, field.descriptor))
                })
        };
        if let Some(write) = code.instructions().flatten().find(is_late_write) {
            let finding = Finding::new(Rule::Preverify(PreverifyRule::FinalField));
            return Err(methods.describer().in_code(finding, &method, &code, Some(write.offset)).into());
        }
    }
    Ok(())
}

struct Upgrade<'u, 'a> {
    class: &'u ClassFile<'a>,
    version: Version,
}

impl Upgrade<'_, '_> {
    /// Whether a rule that starts at this version is new to the class.
    fn crosses(&self, major: u16) -> bool {
        self.class.version.major < major && major <= self.version.major
    }

    fn flags(&self, old: u16, repaired: u16) -> u16 {
        if self.version.major == self.class.version.major { old } else { repaired }
    }

    fn is_respelt(&self, text: &[u8]) -> bool {
        self.crosses(FIRST_WITH_STRICT_UTF8) && !utf8::is_valid(text, false)
    }

    fn pool(&self) -> Result<PoolBuilder, Box<Finding>> {
        // A JVM links by spelling, so respelling one of these would change what it refers to.
        let members = self.class.fields().chain(self.class.methods());
        let declared = members.flat_map(|member| [member.name_index, member.descriptor_index]);
        let used = self.class.pool.iter().flat_map(|(_, constant)| match constant {
            Constant::Class(name) => [name, 0],
            Constant::NameAndType(name, descriptor) => [name, descriptor],
            _ => [0, 0],
        });
        let linked: HashSet<_> = declared.chain(used).collect();

        let mut pool = PoolBuilder::default();
        for (index, constant) in self.class.pool.iter() {
            match constant {
                Constant::Utf8(text) if self.is_respelt(text) && linked.contains(&index) => {
                    let overlong = FormatError::constant(FormatRule::Utf8, index);
                    return Err(excused(format_finding(overlong, Some(self.class))).into());
                }
                Constant::Utf8(text) if self.is_respelt(text) => {
                    pool.push(Constant::Utf8(&utf8::encode_units(utf8::units(text))))
                }
                _ => pool.push(constant),
            }
            .map_err(too_large)?;
        }
        Ok(pool)
    }

    fn member(&self, member: &Member<'_>, repaired_flags: u16) -> MemberBuf {
        MemberBuf {
            access: self.flags(member.access, repaired_flags),
            name_index: member.name_index,
            descriptor_index: member.descriptor_index,
            attributes: self.attributes(member.attributes, false),
        }
    }

    fn attributes(&self, attributes: Attributes<'_>, are_of_class: bool) -> Vec<AttributeBuf> {
        let mut woken = HashSet::default();
        let copy = |attribute: Attribute<'_>| {
            let name = text(self.class, attribute.name_index);
            let wakes = first_version_with(name).is_some_and(|major| self.crosses(major));
            if self.is_respelt(name) || wakes && !(self.may_wake(name, attribute.body.rest()) && woken.insert(name)) {
                return None;
            }
            let body = match name {
                b"InnerClasses" if are_of_class && self.version.major != self.class.version.major => {
                    self.inner_classes(attribute)
                }
                _ => attribute.body.rest().to_vec(),
            };
            Some(AttributeBuf { name_index: attribute.name_index, body })
        };
        attributes.filter_map(copy).collect()
    }

    /// Whether to keep an attribute that the old version skipped and the new one reads: it must be well formed, and
    /// only describe the class. One that would seal it or put it in a nest must go.
    fn may_wake(&self, name: &[u8], body: &[u8]) -> bool {
        let kind = |high: u8, low: u8| self.class.pool.tag(u16::from_be_bytes([high, low]));
        match (name, body) {
            (b"Signature", &[a, b]) => kind(a, b) == tag::UTF8,
            (b"EnclosingMethod", &[a, b, c, d]) => {
                kind(a, b) == tag::CLASS && ([c, d] == [0, 0] || kind(c, d) == tag::NAME_AND_TYPE)
            }
            _ => name == b"AnnotationDefault" || name.ends_with(b"Annotations"),
        }
    }

    /// In an old class the rows may repeat, and stop short of the attribute's end or run past it.
    fn inner_classes(&self, attribute: Attribute<'_>) -> Vec<u8> {
        let position = attribute.body.position();
        let mut rows: Vec<[u16; 4]> =
            Reader::new(&self.class.bytes[position..], position).table().into_iter().flatten().collect();
        if self.crosses(FIRST_WITH_CHECKED_INNER_CLASSES) {
            let mut seen = HashSet::default();
            rows.retain(|&[inner, ..]| seen.insert(inner));
        }
        let mut body = Vec::new();
        put_cells(&mut body, &[rows.len() as u16]);
        for [inner, outer, name, flags] in rows {
            put_cells(&mut body, &[inner, outer, name, flags::of_class(flags)]);
        }
        body
    }
}
