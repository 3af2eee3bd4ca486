//! Splits Java into tokens. The content of a JML comment is split too, and marked.

use std::rc::Rc;

use super::Position;
use super::clauses::is_keyword;
use crate::ContractError;
use crate::limits::{NEAR_MISSES, TOKENS};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Number,
    Character,
    Text,
    Symbol,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub text: String,
    pub position: Position,
    pub in_jml: bool,
    /// Whether anything lies between it and the token before.
    pub is_spaced: bool,
}

/// Longest first. Java's are split into single characters, but for the two that the scanner must tell apart.
const JML_SYMBOLS: [&str; 17] =
    ["<=!=>", "<==>", "==>", "<==", ">>>", "<:=", "..", "==", "!=", "<=", ">=", "&&", "||", "<<", ">>", "<:", "{|"];
const JAVA_SYMBOLS: [&str; 2] = ["->", "::"];

pub struct Lexer<'t> {
    rest: &'t str,
    position: Position,
    is_spaced: bool,
    most_tokens: usize,
    pub tokens: Vec<Token>,
    /// Comments such as `// @ requires`, which formatters make and JML does not read.
    pub near_misses: Vec<Position>,
}

impl<'t> Lexer<'t> {
    pub fn split(file: Rc<str>, text: &'t str, most_tokens: usize) -> Result<Self, ContractError> {
        let position = Position { file, line: 1, column: 1 };
        let mut lexer =
            Self { rest: text, position, is_spaced: false, most_tokens, tokens: Vec::new(), near_misses: Vec::new() };
        lexer.run(0, false)?;
        Ok(lexer)
    }

    /// Reads until `stop` bytes are left.
    fn run(&mut self, stop: usize, in_jml: bool) -> Result<(), ContractError> {
        let mut starts_line = in_jml;
        while let Some(first) = self.rest[..self.rest.len() - stop].chars().next() {
            let text = &self.rest[..self.rest.len() - stop];
            let ends_comment = || text.trim_start_matches('@').is_empty();
            if first.is_whitespace() || in_jml && first == '@' && (starts_line || ends_comment()) {
                starts_line |= first == '\n';
                self.skip(first.len_utf8());
            } else if text.starts_with("//") {
                self.comment(text.find('\n').unwrap_or(text.len()), 0, in_jml)?;
            } else if let Some(after) = text.strip_prefix("/*") {
                let length = after.find("*/").ok_or_else(|| self.position.error("this comment does not end"))?;
                self.comment(length + 4, 2, in_jml)?;
            } else if self.tokens.len() >= self.most_tokens {
                return Err(self
                    .position
                    .error(format!("the sources go past the limit of {TOKENS} tokens; prove fewer")));
            } else {
                starts_line = false;
                let (kind, length) = measure(text, first, in_jml)
                    .ok_or_else(|| self.position.error("this string or character does not end"))?;
                let (position, is_spaced) = (self.position.clone(), self.is_spaced);
                self.tokens.push(Token { kind, text: text[..length].to_owned(), position, in_jml, is_spaced });
                self.skip(length);
                self.is_spaced = false;
            }
        }
        Ok(())
    }

    fn comment(&mut self, length: usize, closer: usize, in_jml: bool) -> Result<(), ContractError> {
        let content = &self.rest[2..length - closer];
        if !in_jml && content.starts_with('@') && self.is_jml(content.trim_start_matches('@')) {
            let stop = self.rest.len() - length + closer;
            self.skip(2);
            self.run(stop, true)?;
            self.skip(closer);
            return Ok(());
        }
        if !in_jml
            && self.near_misses.len() < NEAR_MISSES
            && content.trim_start().strip_prefix('@').is_some_and(|after| is_keyword(first_word(after)))
        {
            self.near_misses.push(self.position.clone());
        }
        self.skip(length);
        Ok(())
    }

    /// `//@Override` and `//@formatter:off` are not JML, but a misspelt clause must not pass for a comment.
    fn is_jml(&self, content: &str) -> bool {
        let continues =
            self.tokens.last().is_some_and(|last| last.in_jml && last.text != ";" && !is_keyword(&last.text));
        !content.starts_with(char::is_alphabetic)
            || is_keyword(first_word(content))
            || content.trim_end_matches(['@', ' ', '\t', '\n']).ends_with(';')
            || continues
    }

    fn skip(&mut self, length: usize) {
        let (skipped, rest) = self.rest.split_at(length);
        for character in skipped.chars() {
            let Position { line, column, .. } = &mut self.position;
            (*line, *column) = if character == '\n' { (*line + 1, 1) } else { (*line, *column + 1) };
        }
        (self.rest, self.is_spaced) = (rest, true);
    }
}

fn is_word_part(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$') || !character.is_ascii() && !character.is_whitespace()
}

fn first_word(text: &str) -> &str {
    text.trim_start().split(|character| !is_word_part(character)).next().unwrap_or_default()
}

fn measure(text: &str, first: char, in_jml: bool) -> Option<(Kind, usize)> {
    let word_end = |from: usize| text[from..].find(|it| !is_word_part(it)).map_or(text.len(), |length| from + length);
    Some(match first {
        '"' if text.starts_with("\"\"\"") => (Kind::Text, quoted(text, "\"\"\"")?),
        '"' => (Kind::Text, quoted(text, "\"")?),
        '\'' => (Kind::Character, quoted(text, "'")?),
        '0'..='9' => {
            let end = word_end(0);
            let has_fraction = text[end..].starts_with('.') && !text[end..].starts_with("..");
            (Kind::Number, if has_fraction { word_end(end + 1) } else { end })
        }
        _ if first == '\\' || is_word_part(first) => (Kind::Word, word_end(first.len_utf8())),
        _ => {
            let symbols = if in_jml { &JML_SYMBOLS[..] } else { &JAVA_SYMBOLS };
            (Kind::Symbol, symbols.iter().find(|symbol| text.starts_with(**symbol)).map_or(1, |symbol| symbol.len()))
        }
    })
}

fn quoted(text: &str, quote: &str) -> Option<usize> {
    let mut characters = text.char_indices().skip(quote.len());
    while let Some((at, character)) = characters.next() {
        match character {
            '\\' => drop(characters.next()),
            '\n' if quote.len() == 1 => break,
            _ if text[at..].starts_with(quote) => return Some(at + quote.len()),
            _ => {}
        }
    }
    None
}
