//! What the printers share: a text of bounded size, and safe spellings of the names in a class file.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter, Write};

use foldhash::HashMap;

use super::model::Model;
use crate::engine::MemoryLimit;
use crate::limits::QUOTED_CHARS;

/// A text that refuses to grow past a limit.
pub(super) struct Page {
    text: String,
    limit: MemoryLimit,
}

impl Page {
    pub fn new(limit: MemoryLimit) -> Self {
        Self { text: String::new(), limit }
    }

    pub fn into_text(self) -> String {
        self.text
    }
}

impl Write for Page {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        self.limit.allow(self.text.len() + more.len()).map_err(|_| fmt::Error)?;
        self.text.write_str(more)
    }
}

/// `text`, cut to a length that every tool can take on one line.
pub(crate) fn shortened(text: &str) -> String {
    match text.char_indices().nth(QUOTED_CHARS) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// Hostile text as one line of printable ASCII that cannot end a comment or join lines, not even by a trigraph.
pub(super) struct Plain<'a>(pub &'a str);

impl Display for Plain<'_> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let mut characters = self.0.chars().peekable();
        while let Some(character) = characters.next() {
            let is_last_backslash = character == '\\' && characters.peek().is_none_or(|next| *next == ' ');
            if matches!(character, ' '..='~') && !matches!(character, '*' | '?') && !is_last_backslash {
                formatter.write_char(character)?;
            } else {
                character.encode_utf16(&mut [0; 2]).iter().try_for_each(|unit| write!(formatter, "\\u{unit:04x}"))?;
            }
        }
        Ok(())
    }
}

/// An identifier for each text: the prefix and its runs of letters and digits, joined by `_`. Later texts that would get
/// the same one have `__2`, `__3` and so on after it.
fn identifiers<'t>(prefix: &str, texts: impl Iterator<Item = &'t String>) -> Vec<String> {
    let mut uses = HashMap::<String, usize>::default();
    let identifier = |text: &String| {
        let text = text.replace("[]", " array ");
        let words = text.split(|character: char| !character.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        let mut name = words.fold(prefix.to_owned(), |name, word| name + "_" + word);
        name.truncate(QUOTED_CHARS);
        name.truncate(name.trim_end_matches('_').len());
        match *uses.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1) {
            1 => name,
            count => format!("{name}__{count}"),
        }
    };
    texts.map(identifier).collect()
}

impl Model {
    /// The identifier of each type.
    pub fn type_names(&self) -> Vec<String> {
        identifiers("t", self.types.iter())
    }

    /// For each method that is called, the name of its proposition and the offsets at which that holds.
    pub fn calls(&self) -> Vec<(String, Vec<u32>)> {
        let mut offsets = BTreeMap::<_, Vec<_>>::new();
        for step in &self.steps {
            step.callee.iter().for_each(|callee| offsets.entry(callee).or_default().push(step.offset));
        }
        identifiers("calls", offsets.keys().copied()).into_iter().zip(offsets.into_values()).collect()
    }

    /// The lines of the comment at the top, which ends with the tool's `usage`.
    pub fn heading(&self, title: &str, usage: &str) -> Vec<String> {
        let mut lines = vec![
            Plain(&shortened(title)).to_string(),
            format!("The types in its frame as a transition system, by the rules of Java {}.", self.release),
            "The method is safe if each instruction applies in every state that reaches it.".to_owned(),
            usage.to_owned(),
        ];
        if !self.unknown_classes.is_empty() {
            lines.push(
                "ASSUMED: these classes could not be loaded, so a guard that needs one lets the code pass:".into(),
            );
            lines.extend(self.unknown_classes.iter().map(|class| format!("  {}", Plain(&shortened(class)))));
        }
        lines
    }
}

/// The parts with `separator` between them, or `none` if there are no parts.
pub(super) fn joined(parts: impl IntoIterator<Item = String>, separator: &str, none: &str) -> String {
    parts.into_iter().reduce(|all, part| all + separator + &part).unwrap_or_else(|| none.to_owned())
}
