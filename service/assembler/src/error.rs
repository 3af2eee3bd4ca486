//! What is wrong with a text, and where.

/// A fault in Jasmin text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
pub struct AssemblyError {
    /// The line, from 1.
    pub line: u32,
    /// The column in characters, from 1.
    pub column: u32,
    /// What was expected there.
    pub message: String,
}

pub(crate) type Result<T> = std::result::Result<T, AssemblyError>;

/// A place in the text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    pub const START: Position = Position { line: 1, column: 1 };

    pub fn error(self, message: impl ToString) -> AssemblyError {
        AssemblyError { line: self.line, column: self.column, message: message.to_string() }
    }
}

/// A piece of the user's text, short and printable, to show in a message.
pub(crate) fn excerpt(text: &str) -> String {
    let mut shown = String::new();
    for (count, character) in text.chars().enumerate() {
        if count == crate::limits::EXCERPT_CHARS {
            shown.push_str("...");
            break;
        }
        match character {
            '"' | '\'' | '\\' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    format!("`{shown}`")
}

/// "; did you mean `x`?" for the closest of `known`, or nothing if none is close.
pub(crate) fn did_you_mean<'k>(typed: &str, known: impl IntoIterator<Item = &'k str>) -> String {
    if typed.len() > crate::limits::EXCERPT_CHARS {
        return String::new();
    }
    let typed = typed.to_lowercase();
    let tolerance = (typed.len() / 3).clamp(1, 3);
    known
        .into_iter()
        .filter(|word| word.len().abs_diff(typed.len()) <= tolerance)
        .map(|word| (strsim::osa_distance(&typed, &word.to_lowercase()), word))
        .filter(|&(distance, _)| distance <= tolerance)
        .min()
        .map_or_else(String::new, |(_, word)| format!("; did you mean {}?", excerpt(word)))
}
