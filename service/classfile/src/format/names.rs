//! Which names and descriptors are legal. From version 49 a name may hold nearly anything; before, only what Java allows.

use unicode_general_category::{GeneralCategory, get_general_category};

use super::constants::Role;
use crate::descriptor::{Element, FieldType, find_byte, parse_method};
use crate::{IS_LEAN, utf8};

// The marks of a text say which special characters it may have.

/// A byte that is NUL or not ASCII.
pub(super) const NOT_ASCII: u8 = 1;
/// A dot, or a slash before a slash or semicolon. No class name has one, not even inside a descriptor. A slash at the
/// very end of a text may count too.
pub(super) const STRAY: u8 = 2;
pub(super) const SEMICOLON: u8 = 4;
pub(super) const BRACKET: u8 = 8;
pub(super) const SLASH: u8 = 16;
/// `<` or `>`.
pub(super) const ANGLE: u8 = 32;
/// The marks of a text that nobody has looked at.
pub(super) const ALL_MARKS: u8 = u8::MAX;

/// The rules on names for one class version.
#[derive(Clone, Copy)]
pub(super) struct Names {
    needs_identifiers: bool,
    refuses_trailing_slash: bool,
    /// Whether the parts of a class name may be empty, and in a descriptor the whole of it.
    is_lax: bool,
}

impl Names {
    pub(super) fn new(major: u16, release: u16, is_lax: bool) -> Self {
        Self { needs_identifiers: major < 49, refuses_trailing_slash: release >= 18, is_lax }
    }

    /// The roles in which a text is legal, as far as its marks show it: most names need no second look.
    #[cfg_attr(not(feature = "small"), inline(always))]
    pub(super) fn evident_roles(self, text: &[u8], marks: u8) -> u8 {
        let (Some(&first), Some(&last), false) = (text.first(), text.last(), self.needs_identifiers) else { return 0 };
        let lacks = |unwanted: u8| marks & (STRAY | SEMICOLON | BRACKET | unwanted) == 0;
        (u8::from(lacks(0) & (first != b'/') & (last != b'/')) * Role::ClassName as u8)
            | (u8::from(lacks(SLASH)) * Role::FieldName as u8)
            | (u8::from(lacks(SLASH | ANGLE)) * Role::MethodName as u8)
    }

    pub(super) fn is_field_name(self, name: &[u8]) -> bool {
        if self.needs_identifiers {
            return is_identifier(name, false);
        }
        !name.is_empty() && !has_any(name, b".;[/")
    }

    pub(super) fn is_method_name(self, name: &[u8]) -> bool {
        match name {
            [] => false,
            [b'<', ..] => name == b"<init>" || name == b"<clinit>",
            _ if self.needs_identifiers => is_identifier(name, false),
            _ => !has_any(name, b".;[/<>"),
        }
    }

    /// Whether this may stand in a class constant.
    pub(super) fn is_class_or_array(self, name: &[u8]) -> bool {
        match name {
            [b'[', ..] => self.is_field_descriptor(name, ALL_MARKS),
            [.., b'/'] if self.refuses_trailing_slash => false,
            _ => self.is_class_name(name),
        }
    }

    pub(super) fn is_field_descriptor(self, descriptor: &[u8], marks: u8) -> bool {
        FieldType::parse(descriptor).is_some_and(|parsed| self.is_type(parsed, marks))
    }

    /// The slots that the arguments take, if this is a legal method descriptor.
    pub(super) fn method_descriptor(self, descriptor: &[u8], marks: u8) -> Option<u16> {
        let (mut slots, mut are_legal) = (0u16, true);
        let result = parse_method(descriptor, |argument| {
            slots = slots.saturating_add(argument.slots());
            are_legal &= self.is_type(argument, marks);
        })?;
        (are_legal && result.is_none_or(|result| self.is_type(result, marks))).then_some(slots)
    }

    /// `marks` are at least those of the descriptor that the type is in.
    #[cfg_attr(not(feature = "small"), inline(always))]
    fn is_type(self, of: FieldType<'_>, marks: u8) -> bool {
        match of.element {
            Element::Primitive(_) => true,
            Element::Class(name @ [first, ..]) if marks & STRAY == 0 && !self.needs_identifiers && *first != b'/' => {
                marks & BRACKET == 0 || find_byte(name, b'[').is_none()
            }
            Element::Class(name) if self.is_lax && !self.needs_identifiers => !has_any(name, b".;["),
            Element::Class(name) => self.is_class_name(name),
        }
    }

    fn is_class_name(self, name: &[u8]) -> bool {
        if self.needs_identifiers {
            return is_identifier(name, true);
        }
        let has_empty_part = name.split(|&byte| byte == b'/').any(<[u8]>::is_empty);
        !name.is_empty() && !has_any(name, b".;[") && (self.is_lax || !has_empty_part)
    }
}

fn has_any(name: &[u8], bytes: &[u8]) -> bool {
    name.iter().any(|byte| bytes.contains(byte))
}

/// Whether `name` is a Java identifier. With `allow_slashes`, single slashes may stand anywhere in it.
fn is_identifier(name: &[u8], allow_slashes: bool) -> bool {
    let (mut rest, mut previous) = (name, None);
    while let [byte, after @ ..] = rest {
        let (is_legal, after) = match byte {
            b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'$' => (true, after),
            b'0'..=b'9' => (previous.is_some(), after),
            b'/' => (allow_slashes && previous != Some(b'/'), after),
            0x80.. => match split_char(rest) {
                Some((letter, after)) => (is_identifier_char(letter, previous.is_none()), after),
                None => return false,
            },
            _ => return false,
        };
        if !is_legal {
            return false;
        }
        (rest, previous) = (after, Some(*byte));
    }
    previous.is_some()
}

/// What `Character.isJavaIdentifierStart` or `isJavaIdentifierPart` says, by Unicode 16 as in Java 25. An old class may
/// spell ASCII with more bytes than it needs.
fn is_identifier_char(letter: char, is_first: bool) -> bool {
    use GeneralCategory::*;
    match letter {
        'a'..='z' | 'A'..='Z' | '_' | '$' => true,
        '0'..='9' | '\0'..='\x08' | '\x0E'..='\x1B' | '\x7F'..='\u{9F}' => !is_first,
        ..='\x7E' => false,
        _ if IS_LEAN => true,
        _ => match get_general_category(letter) {
            UppercaseLetter | LowercaseLetter | TitlecaseLetter | ModifierLetter | OtherLetter => true,
            LetterNumber | CurrencySymbol | ConnectorPunctuation => true,
            DecimalNumber | SpacingMark | NonspacingMark | Format => !is_first,
            _ => false,
        },
    }
}

/// Reads one character, which may be a surrogate pair.
fn split_char(text: &[u8]) -> Option<(char, &[u8])> {
    let (unit, rest) = utf8::split_unit(text)?;
    if let Some(letter) = char::from_u32(unit.into()) {
        return Some((letter, rest));
    }
    let (low, rest) = utf8::split_unit(rest)?;
    Some((char::decode_utf16([unit, low]).next()?.ok()?, rest))
}
