//! Splits one line into tokens.

use super::escape::unescape;
use crate::error::{AssemblyError, Position, Result, did_you_mean, excerpt};
use crate::limits::TOKENS_PER_LINE;
use crate::text::NOT_UNICODE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A keyword, name or number; also `:` and `=`, which need no space around them.
    Word,
    /// A name in single quotes, which is never a keyword or number.
    Name,
    /// Text in double quotes.
    String,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'t> {
    pub kind: Kind,
    /// As typed, without its quotes and with its escapes.
    pub text: &'t str,
    pub at: Position,
}

impl<'t> Token<'t> {
    /// The text, if it is not quoted.
    pub fn word(&self) -> Option<&'t str> {
        (self.kind == Kind::Word).then_some(self.text)
    }

    pub fn is(&self, word: &str) -> bool {
        self.word() == Some(word)
    }

    /// The text with its escapes read, in modified UTF-8.
    pub fn bytes(&self) -> Result<Vec<u8>> {
        unescape(self.text).map_err(|problem| self.at.error(problem))
    }

    /// As [`Token::bytes`], for a class name or descriptor: outside double quotes a dot stands for a slash.
    pub fn class_name(&self) -> Result<Vec<u8>> {
        if self.kind == Kind::String {
            return self.bytes();
        }
        Token { text: &self.text.replace('.', "/"), ..*self }.bytes()
    }

    /// The token cut in two at a byte position.
    pub fn split_at(&self, position: usize) -> (Self, Self) {
        let (front, back) = self.text.split_at(position);
        let at = Position { column: self.at.column + width(front), ..self.at };
        (Token { text: front, ..*self }, Token { text: back, at, ..*self })
    }

    /// The error that this token is not `what` was expected.
    pub fn is_not(&self, what: &str) -> AssemblyError {
        self.at.error(format!("expected {what}, found {}", excerpt(self.text)))
    }

    /// As [`Token::is_not`], with the closest of the `known` words as a suggestion.
    pub fn is_none_of<'k>(&self, what: &str, known: impl IntoIterator<Item = &'k str>) -> AssemblyError {
        let mut error = self.is_not(what);
        error.message += &match self.text {
            text if text.starts_with("//") || text.starts_with(['#', '*']) => "; a comment starts with `;`".to_owned(),
            text if text.contains(';') && !text.contains('/') => "; a comment's `;` needs a space before it".to_owned(),
            text => did_you_mean(text, known),
        };
        error
    }
}

/// Also the invisible characters that come along when text is pasted or files are joined.
pub(crate) fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{FEFF}' | '\u{200B}')
}

/// The tokens of line number `line`, and the place just after them.
pub(crate) fn tokens(line: u32, text: &str) -> Result<(Vec<Token<'_>>, Position)> {
    let mut tokens = Vec::new();
    let mut at = Position { line, column: 1 };
    let mut rest = text;
    loop {
        let end = at;
        let start = rest.trim_start_matches(is_space);
        at.column += width(&rest[..rest.len() - start.len()]);
        // A `;` inside a word belongs to a descriptor; only at the start of one does it open a comment.
        if start.is_empty() || start.starts_with(';') {
            return Ok((tokens, end));
        }
        if tokens.len() == TOKENS_PER_LINE {
            return Err(at.error(format!("a line has at most {TOKENS_PER_LINE} words")));
        }
        let (token, length) = token(start, at)?;
        check_characters(&start[..length], token.kind, at)?;
        tokens.push(token);
        at.column += width(&start[..length]);
        rest = &start[length..];
    }
}

fn width(text: &str) -> u32 {
    text.chars().count() as u32
}

fn token(text: &str, at: Position) -> Result<(Token<'_>, usize)> {
    let (kind, quote) = match text.as_bytes()[0] {
        b'"' => (Kind::String, b'"'),
        b'\'' => (Kind::Name, b'\''),
        _ => {
            let length = text.find(|c| is_space(c) || c == ':' || c == '=').unwrap_or(text.len()).max(1);
            return Ok((Token { kind: Kind::Word, text: &text[..length], at }, length));
        }
    };
    let mut index = 1;
    while let Some(&byte) = text.as_bytes().get(index) {
        if byte == quote {
            return Ok((Token { kind, text: &text[1..index], at }, index + 1));
        }
        index += if byte == b'\\' { 2 } else { 1 };
    }
    Err(at.error(format!("expected a closing {} on this line", char::from(quote))))
}

fn check_characters(text: &str, kind: Kind, at: Position) -> Result<()> {
    for (column, character) in (at.column..).zip(text.chars()) {
        let problem = match character {
            char::REPLACEMENT_CHARACTER => NOT_UNICODE.to_owned(),
            '“' | '”' | '„' | '‘' | '’' if kind == Kind::Word => {
                format!("expected a straight quote, found the typographic {character}")
            }
            '−' | '–' if kind == Kind::Word => format!("expected `-`, found the typographic {character}"),
            _ if character.is_control() && kind == Kind::Word => {
                format!("expected text, found the control character U+{:04X}", u32::from(character))
            }
            _ => continue,
        };
        return Err(Position { column, ..at }.error(problem));
    }
    Ok(())
}
