//! Reading TOML so that every complaint has its line.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// What is wrong with a policy, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
pub struct PolicyError {
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
    /// The fault and, where there is one, the remedy.
    pub message: String,
}

/// A complaint that knows only its offset in the text.
pub(crate) struct Fault(pub usize, pub String);

impl Fault {
    pub fn at(span: Range<usize>, message: impl Into<String>) -> Self {
        Self(span.start, message.into())
    }

    pub fn located(self, text: &str) -> PolicyError {
        let before = &text[..text.floor_char_boundary(self.0)];
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        let (line, column) = (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1);
        PolicyError { line, column, message: self.1 }
    }
}

/// A table whose keys are all known.
pub(crate) struct Table<'a>(&'a DeTable<'a>);

/// A key with its value.
#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    pub key: &'a str,
    pub value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Table<'a> {
    /// `place` names the table in a complaint about a key that is not one of `known`.
    pub fn new(table: &'a DeTable<'a>, place: &str, known: &[&str]) -> Result<Self, Fault> {
        let unknown = table.keys().filter(|key| !known.contains(&key.get_ref().as_ref()));
        let Some(key) = unknown.min_by_key(|key| key.span().start) else { return Ok(Self(table)) };
        let name: &str = key.get_ref();
        let hint = if crate::read::KEYS.contains(&name) {
            "move it above the first [table]".to_owned()
        } else {
            closest(name, known.iter().copied()).unwrap_or_else(|| format!("the keys are {}", known.join(", ")))
        };
        Err(Fault::at(key.span(), format!("unknown key {name:?} in {place}; {hint}")))
    }

    pub fn get(&self, key: &'a str) -> Option<Entry<'a>> {
        self.0.get(key).map(|value| Entry { key, value })
    }

    /// The value of `key` as `read` takes it, if the key is there.
    pub fn read<T>(&self, key: &'a str, read: impl FnOnce(Entry<'a>) -> Result<T, Fault>) -> Result<Option<T>, Fault> {
        self.get(key).map(read).transpose()
    }

    /// Each item of the list under `key` as `read` takes it. One value stands for a list of one.
    pub fn list<T>(&self, key: &'a str, read: impl FnMut(Entry<'a>) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
        let Some(Entry { value, .. }) = self.get(key) else { return Ok(Vec::new()) };
        let items = value.get_ref().as_array().map_or(std::slice::from_ref(value), |items| &items[..]);
        items.iter().map(|value| Entry { key, value }).map(read).collect()
    }
}

impl<'a> Entry<'a> {
    pub fn fault(self, message: impl Into<String>) -> Fault {
        Fault::at(self.value.span(), message)
    }

    pub fn must_be(self, expected: &str) -> Fault {
        self.fault(format!("`{}` must be {expected}", self.key))
    }

    /// A string that is not blank, trimmed, of at most `limit` bytes.
    pub fn text(self, limit: usize) -> Result<&'a str, Fault> {
        let text = self.value.get_ref().as_str().ok_or_else(|| self.must_be("text in quotes"))?.trim();
        match text.len() {
            0 => Err(self.fault(format!("`{}` is empty", self.key))),
            length if length > limit => Err(self.must_be(&format!("at most {limit} bytes long"))),
            _ => Ok(text),
        }
    }

    pub fn flag(self) -> Result<bool, Fault> {
        self.value.get_ref().as_bool().ok_or_else(|| self.must_be("true or false"))
    }

    /// A whole number in `range`, with or without quotes.
    pub fn number(self, range: Range<u16>, expected: &str) -> Result<u16, Fault> {
        let number = match self.value.get_ref() {
            DeValue::Integer(number) => u16::from_str_radix(number.as_str(), number.radix()).ok(),
            DeValue::String(text) => text.trim().parse().ok(),
            _ => None,
        };
        number.filter(|number| range.contains(number)).ok_or_else(|| self.must_be(expected))
    }

    /// What the word stands for among `choices`.
    pub fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Result<T, Fault> {
        let word = self.value.get_ref().as_str().unwrap_or_default().trim();
        choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|&(_, meaning)| meaning).ok_or_else(|| {
            let names: Vec<_> = choices.iter().map(|(name, _)| format!("{name:?}")).collect();
            self.must_be(&format!("one of {}", names.join(", ")))
        })
    }

    pub fn table(self, known: &[&str]) -> Result<Table<'a>, Fault> {
        let header = format!("[[{}]]", self.key);
        let table = self.value.get_ref().as_table();
        Table::new(table.ok_or_else(|| self.must_be(&format!("tables, each under {header}")))?, &header, known)
    }
}

/// `did you mean "x"?`, if one of the candidates is near.
pub(crate) fn closest<'a>(typed: &str, candidates: impl Iterator<Item = &'a str>) -> Option<String> {
    const NEAR: f64 = 0.6;
    let typed: String = typed.chars().take(64).collect::<String>().to_lowercase();
    let scored = candidates.map(|candidate| (strsim::normalized_damerau_levenshtein(&typed, candidate), candidate));
    let (score, best) = scored.max_by(|one, other| one.0.total_cmp(&other.0))?;
    (score >= NEAR).then(|| format!("did you mean {best:?}?"))
}
