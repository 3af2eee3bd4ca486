//! Reads tokens a line at a time.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::lexer::{self, Token};
use super::number::{self, Number};
use crate::error::{AssemblyError, Position, Result};
use crate::limits::SET_VALUE_BYTES;

/// A place in some lines of text. It stays on its line until [`Cursor::next_line`] or [`Cursor::flow`] moves it on.
pub(crate) struct Cursor<'t> {
    lines: std::str::Lines<'t>,
    next_number: u32,
    tokens: Vec<Token<'t>>,
    taken: usize,
    is_put_back: bool,
    end_of_line: Position,
    settings: HashMap<&'t str, Token<'t>>,
}

impl<'t> Cursor<'t> {
    /// Stands before the first line of `text`, whose number is `first_line`.
    pub fn new(text: &'t str, first_line: u32) -> Self {
        Cursor {
            lines: text.lines(),
            next_number: first_line,
            tokens: Vec::new(),
            taken: 0,
            is_put_back: false,
            end_of_line: Position { line: first_line, column: 1 },
            settings: HashMap::new(),
        }
    }

    /// Moves to the next line that says something; false at the end. This line must have been read to its end.
    pub fn next_line(&mut self) -> Result<bool> {
        if std::mem::take(&mut self.is_put_back) {
            return Ok(true);
        }
        if self.remaining() != 0 {
            return Err(self.expected("the end of the line"));
        }
        while let Some(text) = self.lines.next() {
            let (mut tokens, end) = lexer::tokens(self.next_number, text)?;
            self.next_number += 1;
            if tokens.is_empty() {
                continue;
            }
            for token in &mut tokens {
                if let Some(value) = token.word().and_then(|word| self.settings.get(word.strip_prefix('$')?)) {
                    *token = Token { at: token.at, ..*value };
                }
            }
            (self.tokens, self.taken, self.end_of_line) = (tokens, 0, end);
            if !self.eat(".set") {
                return Ok(true);
            }
            self.set()?;
        }
        Ok(false)
    }

    fn set(&mut self) -> Result<()> {
        let name = self.take("a name")?;
        self.eat("=");
        let value = self.take("a value")?;
        if value.text.len() > SET_VALUE_BYTES {
            return Err(value.is_not(&format!("a value of at most {SET_VALUE_BYTES} bytes")));
        }
        self.settings.insert(name.text, value);
        self.peek().map_or(Ok(()), |extra| Err(extra.is_not("the end of the line")))
    }

    /// For constructs that span lines: moves on if this line is used up. The text must not end before `closing`.
    pub fn flow(&mut self, closing: &str) -> Result<()> {
        if self.remaining() == 0 && !self.next_line()? {
            return Err(self.at().error(format!("expected `{closing}` after this line")));
        }
        Ok(())
    }

    /// Makes [`Cursor::next_line`] give this line again.
    pub fn put_back_line(&mut self) {
        (self.taken, self.is_put_back) = (0, true);
    }

    /// Drops the rest of the line.
    pub fn skip_line(&mut self) {
        self.taken = self.tokens.len();
    }

    /// The tokens of this line that are not yet taken.
    pub fn rest(&self) -> &[Token<'t>] {
        &self.tokens[self.taken..]
    }

    pub fn remaining(&self) -> usize {
        self.rest().len()
    }

    pub fn peek(&self) -> Option<Token<'t>> {
        self.rest().first().copied()
    }

    /// The next token's text, or nothing if it is quoted or absent.
    pub fn peek_word(&self) -> &'t str {
        self.peek().and_then(|token| token.word()).unwrap_or("")
    }

    /// Where the next token is, or would be.
    pub fn at(&self) -> Position {
        self.peek().map_or(self.end_of_line, |token| token.at)
    }

    /// The error that `what` does not come next.
    pub fn expected(&self, what: &str) -> AssemblyError {
        match self.peek() {
            Some(token) => token.is_not(what),
            None => self.end_of_line.error(format!("expected {what}, found the end of the line")),
        }
    }

    /// The next token, which is to be `what`.
    pub fn take(&mut self, what: &str) -> Result<Token<'t>> {
        let token = self.peek().ok_or_else(|| self.expected(what))?;
        self.taken += 1;
        Ok(token)
    }

    /// Takes `word` if it comes next.
    pub fn eat(&mut self, word: &str) -> bool {
        let found = self.peek().is_some_and(|token| token.is(word));
        self.taken += usize::from(found);
        found
    }

    pub fn expect(&mut self, word: &str) -> Result<()> {
        if self.eat(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    /// Takes `.end` and `block` if they come next.
    pub fn eat_end(&mut self, block: &str) -> bool {
        let found = matches!(self.rest(), [end, name, ..] if end.is(".end") && name.is(block));
        self.taken += 2 * usize::from(found);
        found
    }

    /// Takes one of the words in `table` if it comes next, and gives its meaning.
    pub fn eat_one_of<T: Copy>(&mut self, table: &[(&str, T)]) -> Option<T> {
        table.iter().find(|(word, _)| self.eat(word)).map(|&(_, meaning)| meaning)
    }

    /// As [`Cursor::eat_one_of`], where one of the words, `what`, must come.
    pub fn one_of<T: Copy>(&mut self, what: &str, table: &[(&str, T)]) -> Result<T> {
        match self.eat_one_of(table) {
            Some(meaning) => Ok(meaning),
            None => Err(self.take(what)?.is_none_of(what, table.iter().map(|&(word, _)| word))),
        }
    }

    pub fn at_number(&self) -> bool {
        number::is_numeric(self.peek_word())
    }

    pub fn integer(&mut self, what: &str, range: RangeInclusive<i64>) -> Result<i64> {
        match number::parse(self.peek_word()) {
            Some(Number::Whole { value, .. }) if range.contains(&value) => {
                self.taken += 1;
                Ok(value)
            }
            _ => Err(self.expected(&format!("{what} from {} to {}", range.start(), range.end()))),
        }
    }

    pub fn u1(&mut self, what: &str) -> Result<u8> {
        Ok(self.integer(what, 0..=u8::MAX.into())? as u8)
    }

    pub fn u2(&mut self, what: &str) -> Result<u16> {
        Ok(self.integer(what, 0..=u16::MAX.into())? as u16)
    }

    /// The bytes of a value that is `width` of them wide, signed or not.
    pub fn sized(&mut self, what: &str, width: usize) -> Result<Vec<u8>> {
        let values = 1 << (8 * width);
        Ok(self.integer(what, -values / 2..=values - 1)?.to_be_bytes()[8 - width..].to_vec())
    }

    /// An `int`, which in hexadecimal may give the bits.
    pub fn int(&mut self, what: &str) -> Result<i32> {
        let is_hex = self.peek_word().contains(['x', 'X']);
        Ok(self.integer(what, i32::MIN.into()..=if is_hex { u32::MAX.into() } else { i32::MAX.into() })? as i32)
    }
}
