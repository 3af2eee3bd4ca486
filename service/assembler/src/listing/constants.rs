//! Constants in words. Whatever words would not give back exactly is written as its `#index`.

use std::collections::HashSet;

use classgate_classfile::{Constant, ConstantPool};

use crate::limits::{EXCERPT_CHARS, LISTED_TEXT_BYTES};
use crate::syntax::escape::quote;
use crate::words::{HANDLE_KINDS, MemberKind, handle_member_kind, word_for};

pub(super) struct Constants<'a> {
    pool: ConstantPool<'a>,
    /// The indices of constants that equal an earlier one, which is the one that their words would mean.
    repeats: HashSet<u16>,
    shortens_strings: bool,
}

impl<'a> Constants<'a> {
    /// For text that is to be assembled.
    pub fn exact(pool: ConstantPool<'a>) -> Self {
        let mut seen = HashSet::new();
        let repeats = pool.iter().filter(|&(_, constant)| !seen.insert(constant)).map(|(index, _)| index).collect();
        Constants { pool, repeats, shortens_strings: false }
    }

    /// For a line that is only to be read.
    pub fn brief(pool: ConstantPool<'a>) -> Self {
        Constants { pool, repeats: HashSet::new(), shortens_strings: true }
    }

    fn get(&self, index: u16) -> Option<Constant<'a>> {
        self.pool.get(index).ok().filter(|_| !self.repeats.contains(&index))
    }

    fn text(&self, index: u16) -> Option<&'a [u8]> {
        self.get(index)?;
        self.pool.utf8(index).ok().filter(|text| text.len() <= LISTED_TEXT_BYTES)
    }

    fn class_name(&self, index: u16) -> Option<&'a [u8]> {
        let Constant::Class(name) = self.get(index)? else { return None };
        self.text(name)
    }

    /// A name or descriptor.
    pub fn utf8(&self, index: u16) -> String {
        or_index(self.text(index).map(name), index)
    }

    /// Text in quotes.
    pub fn quoted(&self, index: u16) -> String {
        or_index(self.text(index).map(quote), index)
    }

    pub fn class(&self, index: u16) -> String {
        or_index(self.class_name(index).map(name), index)
    }

    /// `name(I)V` for a method, `name I` for a field.
    pub fn declaration(&self, name: u16, descriptor: u16, is_method: bool) -> String {
        let usual = self.text(descriptor).filter(|text| text.starts_with(b"(") == is_method);
        let joined = self.text(name).zip(usual).and_then(|(name, of)| join(name, of));
        joined.unwrap_or_else(|| format!("{} {}", self.quoted(name), self.quoted(descriptor)))
    }

    fn name_and_type(&self, index: u16) -> Option<(&'a [u8], &'a [u8])> {
        let Constant::NameAndType(name, descriptor) = self.get(index)? else { return None };
        self.text(name).zip(self.text(descriptor))
    }

    /// The operand of an instruction or method handle that takes this kind of member.
    pub fn member(&self, index: u16, kind: MemberKind) -> String {
        let words = || {
            let found = self.get(index)?;
            let (Constant::FieldRef(class, member)
            | Constant::MethodRef(class, member)
            | Constant::InterfaceMethodRef(class, member)) = found
            else {
                return None;
            };
            let (class_name, (name, descriptor)) = (self.class_name(class)?, self.name_and_type(member)?);
            let words = match bare(class_name).zip(join(name, descriptor)) {
                Some((class, member)) if !class.contains('(') => format!("{class}/{member}"),
                _ => [class_name, name, descriptor].map(quote).join(" "),
            };
            Some(match (found, kind(class, member)) {
                (found, expected) if found == expected => words,
                (Constant::InterfaceMethodRef(..), Constant::MethodRef(..)) => format!("interface {words}"),
                _ => format!("{{ {} {words} }}", kind_word(found)),
            })
        };
        or_index(words(), index)
    }

    pub fn call_site(&self, index: u16) -> String {
        let words = match self.get(index) {
            Some(Constant::InvokeDynamic(row, site)) => self.dynamic(row, site),
            _ => None,
        };
        or_index(words, index)
    }

    fn dynamic(&self, row: u16, name_and_type: u16) -> Option<String> {
        let (name, descriptor) = self.name_and_type(name_and_type)?;
        let words = join(name, descriptor).unwrap_or_else(|| [name, descriptor].map(quote).join(" "));
        Some(format!("{words} bootstrap {row}"))
    }

    /// The operand of `ldc` or, with `is_wide`, of `ldc2_w`; also a field's value or a bootstrap argument.
    pub fn loadable(&self, index: u16, is_wide: bool) -> String {
        let words = || {
            let constant = self.get(index)?;
            let operands = match constant {
                Constant::Integer(_) | Constant::Float(_) | Constant::Long(_) | Constant::Double(_) => {
                    return Some(number(constant, is_wide));
                }
                Constant::String(text) => return self.string(text),
                Constant::Class(text) | Constant::MethodType(text) => name(self.text(text)?),
                Constant::MethodHandle(kind, member) => {
                    format!("{} {}", word_for(&HANDLE_KINDS, kind)?, self.member(member, handle_member_kind(kind)))
                }
                Constant::Dynamic(row, name_and_type) => self.dynamic(row, name_and_type)?,
                _ => return None,
            };
            Some(format!("{} {operands}", kind_word(constant)))
        };
        or_index(words(), index)
    }

    fn string(&self, index: u16) -> Option<String> {
        let text = self.pool.utf8(index).ok()?;
        if self.shortens_strings && text.len() > EXCERPT_CHARS {
            // A cut before a continuation byte would split a character.
            let end = (0..=EXCERPT_CHARS).rfind(|&end| text[end] & 0xC0 != 0x80).unwrap_or(0);
            return Some(quote(&text[..end]) + "...");
        }
        self.text(index).map(quote)
    }
}

/// A constant as it is stored, for a `.const` line.
pub(super) fn stored(constant: Constant<'_>) -> String {
    use Constant::*;
    let operands = match constant {
        Integer(_) | Float(_) | Long(_) | Double(_) => return number(constant, false),
        Utf8(text) => quote(text),
        Class(only) | String(only) | MethodType(only) | Module(only) | Package(only) => format!("#{only}"),
        FieldRef(a, b) | MethodRef(a, b) | InterfaceMethodRef(a, b) | NameAndType(a, b) => format!("#{a} #{b}"),
        MethodHandle(kind, member) => format!("{kind} #{member}"),
        Dynamic(row, member) | InvokeDynamic(row, member) => format!("#{member} bootstrap {row}"),
    };
    format!("{} {operands}", kind_word(constant))
}

fn kind_word(constant: Constant<'_>) -> &'static str {
    match constant {
        Constant::Utf8(_) => "Utf8",
        Constant::Integer(_) => "Integer",
        Constant::Float(_) => "Float",
        Constant::Long(_) => "Long",
        Constant::Double(_) => "Double",
        Constant::Class(_) => "Class",
        Constant::String(_) => "String",
        Constant::FieldRef(..) => "Field",
        Constant::MethodRef(..) => "Method",
        Constant::InterfaceMethodRef(..) => "InterfaceMethod",
        Constant::NameAndType(..) => "NameAndType",
        Constant::MethodHandle(..) => "MethodHandle",
        Constant::MethodType(_) => "MethodType",
        Constant::Dynamic(..) => "Dynamic",
        Constant::InvokeDynamic(..) => "InvokeDynamic",
        Constant::Module(_) => "Module",
        Constant::Package(_) => "Package",
    }
}

/// Where a wide constant is expected, a narrow one has to say its kind.
fn number(constant: Constant<'_>, is_wide: bool) -> String {
    let kind = if is_wide { format!("{} ", kind_word(constant)) } else { String::new() };
    match constant {
        Constant::Float(bits) if f32::from_bits(bits).is_finite() => format!("{kind}{:?}", f32::from_bits(bits)),
        Constant::Double(bits) if f64::from_bits(bits).is_finite() => format!("{:?}D", f64::from_bits(bits)),
        Constant::Float(bits) => format!("Float bits {bits:#x}"),
        Constant::Double(bits) => format!("Double bits {bits:#x}"),
        Constant::Long(value) => format!("{value}L"),
        Constant::Integer(value) => format!("{kind}{value}"),
        _ => kind,
    }
}

fn or_index(words: Option<String>, index: u16) -> String {
    words.unwrap_or_else(|| format!("#{index}"))
}

/// `text` as a word, if it can be taken for nothing else.
fn bare(text: &[u8]) -> Option<&str> {
    const KEYWORDS: [&str; 4] = ["all", "inner", "outer", "interface"];
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"/_$<>()[;-".contains(byte);
    let starts_well = !matches!(text.first()?, b'0'..=b'9' | b'-' | b';');
    let word = str::from_utf8(text).ok()?;
    (starts_well && text.iter().all(is_plain) && !KEYWORDS.contains(&word)).then_some(word)
}

fn name(text: &[u8]) -> String {
    bare(text).map_or_else(|| quote(text), str::to_owned)
}

fn join(name: &[u8], descriptor: &[u8]) -> Option<String> {
    let (name, descriptor) = (bare(name).filter(|name| !name.contains(['/', '(']))?, bare(descriptor)?);
    Some(if descriptor.starts_with('(') { format!("{name}{descriptor}") } else { format!("{name} {descriptor}") })
}
