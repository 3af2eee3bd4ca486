//! Picking methods by name.

use std::fmt;
use std::str::FromStr;

/// Names one method, or the overloads of one: `a/B.m(I)V`, `a.B.m`, `m(I)V` or `m`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MethodSelector {
    class: Option<String>,
    name: String,
    descriptor: Option<String>,
    /// Whether `name` is a name and descriptor as results spell them, or is empty for every method.
    is_verbatim: bool,
}

/// The text is not a method's name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} does not name a method; write it like a/B.m(I)V, where the class and the descriptor are optional")]
pub struct BadSelector(String);

impl MethodSelector {
    /// Names a class and a method as results spell them, whatever characters they hold. An empty `method` picks all.
    pub fn verbatim(class: &str, method: &str) -> Self {
        Self { class: Some(class.to_owned()), name: method.to_owned(), descriptor: None, is_verbatim: true }
    }

    /// Whether it can pick a method of the class with this name. A dot may stand for the `$` of a nested class.
    pub fn admits_class(&self, class: &str) -> bool {
        let dot = if self.is_verbatim { b'.' } else { b'/' };
        let fits = |(wanted, own): (u8, u8)| wanted == own || (wanted == dot && matches!(own, b'/' | b'$'));
        self.class.as_ref().is_none_or(|it| it.len() == class.len() && it.bytes().zip(class.bytes()).all(fits))
    }

    /// Whether it names a class.
    pub(crate) fn has_class(&self) -> bool {
        self.class.is_some()
    }

    /// Whether it picks this method of a class that it admits.
    pub fn picks(&self, name: &str, descriptor: &str) -> bool {
        if self.is_verbatim {
            return self.name.is_empty() || self.name.strip_prefix(name) == Some(descriptor);
        }
        self.name == name && self.descriptor.as_ref().is_none_or(|wanted| wanted == descriptor)
    }

    /// The method's name alone.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }
}

impl FromStr for MethodSelector {
    type Err = BadSelector;

    fn from_str(text: &str) -> Result<Self, BadSelector> {
        let trimmed = text.trim();
        // A name may have parentheses too, so the descriptor starts at the first from which the rest is one.
        let mut starts = trimmed.match_indices('(').map(|(start, _)| start);
        let start = starts.find(|&start| is_descriptor(&trimmed[start..].replace('.', "/"))).or(trimmed.find('('));
        let (path, descriptor) = trimmed.split_at(start.unwrap_or(trimmed.len()));
        // javap puts a colon before the descriptor, and quotes round <init>.
        let path = path.strip_suffix(':').unwrap_or(path);
        let split = path.rsplit_once("::").or_else(|| path.rsplit_once(['.', '/', '#']));
        let (class, name) = split.map_or((None, path), |(class, name)| (Some(class.replace('.', "/")), name));
        let (name, descriptor) = (name.trim_matches('"'), descriptor.replace('.', "/"));
        let is_descriptor = is_descriptor(&descriptor);
        if name.is_empty() || class.as_deref() == Some("") || !(descriptor.is_empty() || is_descriptor) {
            return Err(BadSelector(text.to_owned()));
        }
        Ok(Self { class, name: name.to_owned(), descriptor: is_descriptor.then_some(descriptor), is_verbatim: false })
    }
}

fn is_descriptor(text: &str) -> bool {
    classgate_classfile::descriptor::argument_slots(text.as_bytes()).is_some()
}

/// The canonical spelling, which parses back to the same selector unless that is verbatim.
impl fmt::Display for MethodSelector {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(class) = &self.class {
            write!(formatter, "{class}.")?;
        }
        write!(formatter, "{}{}", self.name, self.descriptor.as_deref().unwrap_or_default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_spelling_gives_the_canonical_one() {
        for (typed, canonical) in [
            ("a/B.m(I)V", "a/B.m(I)V"),
            ("a/B/m(I)V", "a/B.m(I)V"),
            (" a.B.m(Ljava.lang.String;)V ", "a/B.m(Ljava/lang/String;)V"),
            ("a.B::m", "a/B.m"),
            ("a.B#m", "a/B.m"),
            ("a/B.\"<init>\":()V", "a/B.<init>()V"),
            ("m", "m"),
            ("a/B.()V(Ljava/io/File;)V", "a/B.()V(Ljava/io/File;)V"),
            ("a.B.adds (twice)(I)V", "a/B.adds (twice)(I)V"),
        ] {
            assert_eq!(typed.parse::<MethodSelector>().unwrap().to_string(), canonical);
        }
    }

    #[test]
    fn dots_reach_nested_classes() {
        for selector in ["a.B.C.m".parse().unwrap(), MethodSelector::verbatim("a.B.C", "")] {
            assert_eq!(
                ["a/B$C", "a/B/C", "a/B_C", "a/B$CD"].map(|it| selector.admits_class(it)),
                [true, true, false, false]
            );
        }
        assert!(!MethodSelector::verbatim("a/B/C", "").admits_class("a/B$C"));
    }

    #[test]
    fn text_that_names_no_method_is_refused() {
        for typed in ["", "a/B.", ".m", "m(int)", "m(I)", "(I)V"] {
            assert!(typed.parse::<MethodSelector>().is_err(), "{typed}");
        }
    }
}
