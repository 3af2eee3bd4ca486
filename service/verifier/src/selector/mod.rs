//! Picking methods by name.

mod signature;

use std::fmt;
use std::str::FromStr;

use signature::Signature;

/// Names one method, or the overloads of one: `a/B.m(I)V`, `a.B.m(int)`, `a.B.m`, `m(I)V` or `m`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MethodSelector {
    class: Option<String>,
    name: String,
    signature: Option<Signature>,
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
        Self { class: Some(class.to_owned()), name: method.to_owned(), signature: None, is_verbatim: true }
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
        self.name == name && self.signature.as_ref().is_none_or(|wanted| wanted.fits(descriptor))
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
        let (path, signature) = match Signature::split(trimmed) {
            Some((path, signature)) => (path, Some(signature)),
            None if trimmed.contains('(') => return Err(BadSelector(text.to_owned())),
            None => (trimmed, None),
        };
        // javap puts a colon before the descriptor, and quotes round <init>.
        let path = path.strip_suffix(':').unwrap_or(path);
        let split = path.rsplit_once("::").or_else(|| path.rsplit_once(['.', '/', '#']));
        let (class, name) = split.map_or((None, path), |(class, name)| (Some(class.replace('.', "/")), name));
        let name = name.trim_matches('"');
        if name.is_empty() || class.as_deref() == Some("") {
            return Err(BadSelector(text.to_owned()));
        }
        Ok(Self { class, name: name.to_owned(), signature, is_verbatim: false })
    }
}

/// The canonical spelling, which parses back to the same selector unless that is verbatim.
impl fmt::Display for MethodSelector {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(class) = &self.class {
            write!(formatter, "{class}.")?;
        }
        formatter.write_str(&self.name)?;
        self.signature.iter().try_for_each(|signature| signature.fmt(formatter))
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
            ("a.B.m( )", "a/B.m()"),
            ("a.B#m(final int x,java/util/Map$Entry<K, List<V>> ... more)", "a/B.m(int, java.util.Map.Entry[])"),
            ("main(String args[])", "main(String[])"),
        ] {
            let selector = typed.parse::<MethodSelector>().unwrap();
            assert_eq!(selector.to_string(), canonical);
            assert_eq!(canonical.parse(), Ok(selector));
        }
    }

    #[test]
    fn parameter_types_pick_their_overload() {
        let overloads = ["()V", "(I)V", "(IJ)I", "([I)V", "(Ljava/lang/String;)V", "(La/MyString;)V", "([La/B$C;)V"];
        for (typed, picked) in [
            ("m()", &["()V"][..]),
            ("m(int)", &["(I)V"]),
            ("m(int, long)", &["(IJ)I"]),
            ("m(int...)", &["([I)V"]),
            ("m(String)", &["(Ljava/lang/String;)V"]),
            ("m(java.lang.String)", &["(Ljava/lang/String;)V"]),
            ("m(B.C[])", &["([La/B$C;)V"]),
            ("m(a.B.C)", &[]),
            ("m(long, int)", &[]),
            ("other(int)", &[]),
        ] {
            let selector = typed.parse::<MethodSelector>().unwrap();
            assert_eq!(
                overloads.into_iter().filter(|it| selector.picks("m", it)).collect::<Vec<_>>(),
                picked,
                "{typed}"
            );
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
        for typed in ["", "a/B.", ".m", "m(int", "m(int,)", "m(List<)", "m(a b c)", "m(I)Q", "m([I)", "(I)V", "(int)"] {
            assert!(typed.parse::<MethodSelector>().is_err(), "{typed}");
        }
    }
}
