//! A whole class as Jasmin text.

use std::collections::HashMap;

use classgate_classfile::{Attribute, Attributes, ClassFile, Member, access, tag};

use super::constants::{Constants, stored};
use crate::words::{CLASS_FLAGS, CLASS_LISTS, COMMON_FLAGS, FIELD_FLAGS, Flags, METHOD_FLAGS, with_implied_flags};

/// `class` as Jasmin text that assembles to an equivalent class, be it well formed or not.
///
/// The listing ends with the constant pool, so that every index keeps its meaning. Attributes that the language has
/// no words for are given as bytes.
pub fn disassemble(class: &ClassFile<'_>) -> String {
    let listing = Listing { class: *class, constants: Constants::exact(class.pool) };
    let mut lines = listing.header();
    for field in class.fields() {
        lines.extend(listing.field(&field));
    }
    for method in class.methods() {
        lines.extend(listing.method(&method));
    }
    lines.push(String::new());
    lines.extend(class.pool.iter().map(|(index, constant)| format!(".const #{index} = {}", stored(constant))));
    // After the pool, since these lines use its constants.
    lines.extend(listing.bootstraps().unwrap_or_default());
    lines.join("\n") + "\n"
}

pub(super) struct Listing<'a> {
    pub class: ClassFile<'a>,
    pub constants: Constants<'a>,
}

impl<'a> Listing<'a> {
    fn header(&self) -> Vec<String> {
        let class = &self.class;
        let spoken = class.access & !access::SUPER;
        let words = flag_words(spoken, CLASS_FLAGS);
        let is_faithful = with_implied_flags(spoken) == class.access && !words.contains("0x");
        let flags = if is_faithful { words } else { format!("{:#06x} ", class.access) };
        let mut lines = vec![
            format!(".bytecode {}", class.version),
            format!(".class {flags}{}", self.constants.class(class.this_class)),
            if class.super_class == 0 {
                ".no_super".to_owned()
            } else {
                format!(".super {}", self.constants.class(class.super_class))
            },
        ];
        lines.extend(class.interfaces().map(|interface| format!(".implements {}", self.constants.class(interface))));
        lines.push(".line none".to_owned());
        for (attribute, name) in self.with_unique_names(class.attributes()) {
            if name != b"BootstrapMethods" || self.bootstraps().is_none() {
                lines.extend(self.or_raw(self.class_attribute(attribute, name), attribute, name));
            }
        }
        lines
    }

    fn class_attribute(&self, attribute: Attribute<'a>, name: &[u8]) -> Option<Vec<String>> {
        let constants = &self.constants;
        match name {
            b"SourceFile" => Some(vec![format!(".source {}", constants.quoted(index(attribute)?))]),
            b"NestHost" => Some(vec![format!(".nesthost {}", constants.class(index(attribute)?))]),
            b"InnerClasses" => {
                let line = |[inner, outer, name, access]: [u16; 4]| {
                    let name = if name == 0 { String::new() } else { constants.quoted(name) + " " };
                    let outer = if outer == 0 { String::new() } else { format!(" outer {}", constants.class(outer)) };
                    format!(
                        ".inner class {}{name}inner {}{outer}",
                        flag_words(access, CLASS_FLAGS),
                        constants.class(inner)
                    )
                };
                Some(attribute.table()?.map(line).collect())
            }
            _ => self.class_list(CLASS_LISTS.iter().find(|list| list.1.as_bytes() == name)?.0, attribute),
        }
    }

    fn class_list(&self, directive: &str, attribute: Attribute<'a>) -> Option<Vec<String>> {
        Some(attribute.table()?.map(|[class]| format!("{directive} {}", self.constants.class(class))).collect())
    }

    fn bootstraps(&self) -> Option<Vec<String>> {
        let mut attributes = self.with_unique_names(self.class.attributes());
        let mut table = attributes.find(|&(_, name)| name == b"BootstrapMethods")?.0.body;
        let mut lines = Vec::new();
        for row in 0..table.u2().ok()? {
            let handle = table.u2().ok()?;
            let constants = [handle].into_iter().chain(table.table().ok()?.map(|[argument]| argument));
            let words: Vec<_> =
                constants.map(|index| format!("{{ {} }}", self.constants.loadable(index, false))).collect();
            lines.push(format!(".bootstrap {} ; {row}", words.join(" ")));
        }
        (table.is_empty() && !lines.is_empty()).then_some(lines)
    }

    fn field(&self, field: &Member<'a>) -> Vec<String> {
        let mut lines = vec![self.declaration(".field", field, FIELD_FLAGS)];
        for (attribute, name) in self.with_unique_names(field.attributes) {
            match index(attribute).filter(|_| name == b"ConstantValue") {
                Some(value) => lines[0] += &format!(" = {}", self.field_value(field, value)),
                None => lines.extend(self.or_raw(None, attribute, name).iter().map(|line| format!("    {line}"))),
            }
        }
        lines.extend((lines.len() > 1).then(|| ".end field".to_owned()));
        lines
    }

    fn field_value(&self, field: &Member<'a>, value: u16) -> String {
        let words = self.constants.loadable(value, false);
        match (self.class.pool.utf8(field.descriptor_index), self.class.pool.tag(value)) {
            (Ok(b"J"), tag::LONG) | (Ok(b"F"), tag::FLOAT) | (Ok(b"D"), tag::DOUBLE) => words,
            // Without braces, the field's type would convert the number.
            (Ok(b"J" | b"F" | b"D"), _) => format!("{{ {words} }}"),
            _ => words,
        }
    }

    fn method(&self, method: &Member<'a>) -> Vec<String> {
        let mut lines = vec![String::new(), self.declaration(".method", method, METHOD_FLAGS)];
        for (attribute, name) in self.with_unique_names(method.attributes) {
            if let Some(code) = (name == b"Code").then(|| self.class.read_code(attribute).ok()).flatten() {
                lines.extend(self.code(method, &code));
            } else {
                let throws = (name == b"Exceptions").then(|| self.class_list(".throws", attribute)).flatten();
                lines.extend(self.or_raw(throws, attribute, name).iter().map(|line| format!("    {line}")));
            }
        }
        lines.push(".end method".to_owned());
        lines
    }

    fn declaration(&self, directive: &str, member: &Member<'a>, own_flags: Flags) -> String {
        let name = self.constants.declaration(member.name_index, member.descriptor_index, directive == ".method");
        format!("{directive} {}{name}", flag_words(member.access, own_flags))
    }

    /// Each attribute with its name, or with none if another has that name too: directives would merge the two.
    pub fn with_unique_names(&self, attributes: Attributes<'a>) -> impl Iterator<Item = (Attribute<'a>, &'a [u8])> {
        let name = |attribute: &Attribute<'a>| self.class.pool.utf8(attribute.name_index).unwrap_or_default();
        let mut counts = HashMap::new();
        attributes.for_each(|attribute| *counts.entry(name(&attribute)).or_insert(0) += 1);
        attributes.map(move |attribute| (attribute, if counts[name(&attribute)] == 1 { name(&attribute) } else { b"" }))
    }

    /// `lines` if there are any; otherwise the attribute as a directive that goes with any declaration.
    fn or_raw(&self, lines: Option<Vec<String>>, attribute: Attribute<'a>, name: &[u8]) -> Vec<String> {
        lines.filter(|lines| !lines.is_empty()).unwrap_or_else(|| {
            vec![match index(attribute).filter(|_| name == b"Signature") {
                Some(signature) => format!(".signature {}", self.constants.quoted(signature)),
                None => self.raw(".attribute", attribute),
            }]
        })
    }

    pub fn raw(&self, directive: &str, attribute: Attribute<'a>) -> String {
        format!("{directive} {}{}", self.constants.utf8(attribute.name_index), hex(attribute.body.rest()))
    }
}

/// Each flag's word and a space; a number for the flags that have no word here.
fn flag_words(mut access: u16, own: Flags) -> String {
    let mut words = String::new();
    for &(word, flag) in COMMON_FLAGS.iter().chain(own) {
        if access & flag != 0 {
            words += &format!("{word} ");
            access &= !flag;
        }
    }
    if access == 0 { words } else { format!("{words}{access:#06x} ") }
}

/// The body of an attribute that is one index.
fn index(attribute: Attribute<'_>) -> Option<u16> {
    attribute.cells().map(|[index]| index)
}

/// `bytes` as data, with a space before them.
pub(super) fn hex(bytes: &[u8]) -> String {
    let digits =
        bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]).filter_map(|digit| char::from_digit(digit.into(), 16));
    if bytes.is_empty() { String::new() } else { " hex ".chars().chain(digits).collect() }
}
