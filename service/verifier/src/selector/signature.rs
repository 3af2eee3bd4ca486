//! What follows a method's name, and tells its overloads apart.

use std::fmt;

use classgate_classfile::descriptor::{self, Element, FieldType};

use crate::describe::primitive_text;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Signature {
    /// `(ILjava/lang/String;)V`.
    Descriptor(String),
    /// The types of `(int, String)`, with dots. A class may lack its package.
    Parameters(Vec<String>),
}

impl Signature {
    /// Cuts the signature off the end of the text.
    pub fn split(text: &str) -> Option<(&str, Self)> {
        // A name may have parentheses too, so the descriptor starts at the first from which the rest is one.
        let at_descriptor = text.match_indices('(').find_map(|(start, _)| {
            let rest = text[start..].replace('.', "/");
            descriptor::argument_slots(rest.as_bytes()).map(|_| (&text[..start], Self::Descriptor(rest)))
        });
        at_descriptor.or_else(|| {
            let (path, list) = text.strip_suffix(')')?.rsplit_once('(')?;
            let list = without_type_arguments(list)?;
            let declared = list.split(',').filter(|_| !list.trim().is_empty());
            Some((path, Self::Parameters(declared.map(parameter_type).collect::<Option<_>>()?)))
        })
    }

    pub fn fits(&self, descriptor: &str) -> bool {
        match self {
            Self::Descriptor(wanted) => wanted == descriptor,
            Self::Parameters(wanted) => {
                let (mut wanted, mut all_fit) = (wanted.iter(), true);
                let see = |own: FieldType<'_>| all_fit &= wanted.next().is_some_and(|typed| stands_for(typed, own));
                descriptor::parse_method(descriptor.as_bytes(), see).is_some() && all_fit && wanted.next().is_none()
            }
        }
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Descriptor(descriptor) => formatter.write_str(descriptor),
            Self::Parameters(types) => write!(formatter, "({})", types.join(", ")),
        }
    }
}

fn without_type_arguments(list: &str) -> Option<String> {
    let (mut kept, mut depth) = (String::new(), 0_usize);
    for letter in list.chars() {
        match letter {
            '<' => depth += 1,
            '>' => depth = depth.checked_sub(1)?,
            _ if depth == 0 => kept.push(letter),
            _ => {}
        }
    }
    (depth == 0).then_some(kept)
}

/// `String[]` for `final String... names`.
fn parameter_type(declared: &str) -> Option<String> {
    let declared = declared.replace("...", "[]");
    let words = declared.replace("[]", " ").replace(['/', '$'], ".");
    let is_plain = |word: &str| !word.contains(['[', ']', ';', ')']);
    match words.split_whitespace().filter(|&word| word != "final").collect::<Vec<_>>()[..] {
        [element] | [element, _] if is_plain(element) => {
            Some(element.to_owned() + &"[]".repeat(declared.matches("[]").count()))
        }
        _ => None,
    }
}

fn stands_for(typed: &str, own: FieldType<'_>) -> bool {
    let element = match own.element {
        Element::Primitive(letter) => primitive_text(letter).to_owned(),
        Element::Class(name) => String::from_utf8_lossy(name).replace(['/', '$'], "."),
    };
    let whole = element + &"[]".repeat(own.dimensions.into());
    whole.strip_suffix(typed).is_some_and(|package| package.is_empty() || package.ends_with('.'))
}
