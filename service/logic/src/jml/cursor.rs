//! A place in a list of tokens, and the pieces of syntax that Java and JML share.

use super::lexer::{Kind, Token};
use super::{Position, Quote, TypeName};
use crate::{ContractError, limits};

pub type Result<T> = std::result::Result<T, ContractError>;

#[derive(Clone)]
pub struct Cursor<'t> {
    pub tokens: &'t [Token],
    pub at: usize,
    pub depth: usize,
}

impl<'t> Cursor<'t> {
    /// There must be at least one token.
    pub fn new(tokens: &'t [Token]) -> Self {
        Self { tokens, at: 0, depth: 0 }
    }

    pub fn peek(&self) -> Option<&'t Token> {
        self.tokens.get(self.at)
    }

    /// The text of a token ahead; empty past the end.
    pub fn ahead(&self, distance: usize) -> &'t str {
        self.tokens.get(self.at + distance).map_or("", |token| &token.text)
    }

    pub fn text(&self) -> &'t str {
        self.ahead(0)
    }

    pub fn is_word(&self, distance: usize) -> bool {
        self.tokens.get(self.at + distance).is_some_and(|token| token.kind == Kind::Word)
    }

    pub fn in_jml(&self) -> bool {
        self.peek().is_some_and(|token| token.in_jml)
    }

    /// Of the next token, or just past the last.
    pub fn position(&self) -> Position {
        self.peek().map(|token| token.position.clone()).unwrap_or_else(|| {
            let last = &self.tokens[self.tokens.len() - 1];
            Position { column: last.position.column + last.text.chars().count() as u32, ..last.position.clone() }
        })
    }

    pub fn last_line(&self) -> u32 {
        self.tokens[self.at.saturating_sub(1)].position.line
    }

    pub fn expected(&self, what: &str) -> ContractError {
        let end = if self.tokens[0].in_jml { "the end of the annotation" } else { "the end of the file" };
        let found = |token: &Token| format!("`{}`", token.text.chars().take(40).collect::<String>());
        self.position().error(format!("expected {what}, but found {}", self.peek().map_or(end.to_owned(), found)))
    }

    pub fn next(&mut self, what: &str) -> Result<&'t Token> {
        let token = self.peek().ok_or_else(|| self.expected(what))?;
        self.at += 1;
        Ok(token)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let is_next = self.text() == text;
        self.at += usize::from(is_next);
        is_next
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn word(&mut self, what: &str) -> Result<String> {
        if !self.is_word(0) || self.text().starts_with('\\') && self.in_jml() {
            return Err(self.expected(what));
        }
        Ok(self.next(what)?.text.clone())
    }

    /// One or more, with commas between.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Counts a level of nesting. The caller puts `depth` back.
    pub fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > limits::SYNTAX_DEPTH {
            return Err(self.position().error(format!("this is nested past the limit of {}", limits::SYNTAX_DEPTH)));
        }
        Ok(())
    }

    /// Takes the JML that comes next, however many comments it is in.
    pub fn take_jml(&mut self) -> Option<Self> {
        let length = self.tokens[self.at..].iter().take_while(|token| token.in_jml).count();
        self.at += length;
        (length > 0).then(|| Self::new(&self.tokens[self.at - length..self.at]))
    }

    /// The tokens from `start` to here.
    pub fn quote(&self, start: usize) -> Quote {
        let spelled = |token: &'t Token| [if token.is_spaced { " " } else { "" }, &token.text];
        let text: String = self.tokens[start..self.at].iter().flat_map(spelled).collect();
        Quote { text: text.trim().into(), position: self.tokens[start].position.clone() }
    }

    /// A type. Its type arguments are dropped.
    pub fn type_name(&mut self) -> Result<TypeName> {
        let mut ty = TypeName { position: self.position(), parts: vec![self.word("a type")?], dimensions: 0 };
        loop {
            self.skip_type_arguments();
            if self.text() != "." || !self.is_word(1) {
                break;
            }
            self.at += 1;
            ty.parts.push(self.word("a type")?);
        }
        ty.dimensions = self.dimensions();
        Ok(ty)
    }

    pub fn dimensions(&mut self) -> usize {
        let count = (0..).take_while(|n| self.ahead(2 * n) == "[" && self.ahead(2 * n + 1) == "]").count();
        self.at += 2 * count;
        count
    }

    /// Passes over `<...>`, unless the `<` is a comparison.
    pub fn skip_type_arguments(&mut self) {
        let mut open = 0usize;
        for (token, distance) in self.tokens[self.at..].iter().zip(1..) {
            match token.text.as_str() {
                "<" => open += 1,
                _ if open == 0 => return,
                ">" | ">>" | ">>>" => open = open.saturating_sub(token.text.len()),
                "," | "." | "?" | "[" | "]" | "&" | "@" => {}
                _ if token.kind == Kind::Word => {}
                _ => return,
            }
            if open == 0 {
                self.at += distance;
                return;
            }
        }
    }

    /// Passes over a bracket, what is in it and its partner. `place` says why a contract in there cannot be read.
    pub fn skip_brackets(&mut self, place: &str) -> Result<()> {
        let mut open = 0usize;
        loop {
            self.refuse_jml(place)?;
            match self.next("a closing bracket")?.text.as_str() {
                "(" | "[" | "{" => open += 1,
                ")" | "]" | "}" => open = open.saturating_sub(1),
                _ => {}
            }
            if open == 0 {
                return Ok(());
            }
        }
    }

    /// Passes over JML that claims nothing, and refuses any other.
    pub fn refuse_jml(&mut self, place: &str) -> Result<()> {
        let jml = self.take_jml().map_or(&[][..], |jml| jml.tokens);
        match jml.iter().find(|token| !super::clauses::IDLE_MODIFIERS.contains(&token.text.as_str())) {
            Some(token) => Err(token.position.error(format!("a contract {place} is not supported"))),
            None => Ok(()),
        }
    }
}
