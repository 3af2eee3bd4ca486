//! Finds the loops and the annotations in a method's body. Expressions are passed over.

use super::clauses::{IDLE_MODIFIERS, LOOP_FRAMES};
use super::cursor::{Cursor, Result};
use super::{Anchor, Body, Position, SourceLoop, Statement, StatementKind};

const ELSEWHERE: &str = "inside an expression, a lambda, or a local or anonymous class";

pub struct BodyScanner<'c, 't> {
    cursor: &'c mut Cursor<'t>,
    ignored: &'c mut Vec<(Position, &'static str)>,
    body: Body,
    /// A compiler copies a `finally` block, and a line table does not tell where each copy starts.
    in_finally: bool,
}

impl<'c, 't> BodyScanner<'c, 't> {
    pub fn scan(cursor: &'c mut Cursor<'t>, ignored: &'c mut Vec<(Position, &'static str)>) -> Result<Body> {
        let mut scanner = Self { cursor, ignored, body: Body::default(), in_finally: false };
        scanner.block(true)?;
        Ok(scanner.body)
    }

    fn block(&mut self, is_outermost: bool) -> Result<()> {
        self.cursor.expect("{")?;
        let mut previous = None;
        loop {
            let for_loop = self.annotations(previous, is_outermost)?;
            if self.cursor.eat("}") {
                return Ok(());
            }
            let starts_line = self.starts_line(self.cursor.at);
            let first_line = self.cursor.position().line;
            let is_simple = self.statement(for_loop)?;
            let is_alone = starts_line && self.cursor.last_line() == first_line && self.ends_line();
            previous = (is_simple && is_alone).then_some(first_line);
        }
    }

    fn starts_line(&self, at: usize) -> bool {
        let tokens = self.cursor.tokens;
        let before = tokens[..at].iter().rfind(|token| !token.in_jml);
        before.zip(tokens.get(at)).is_some_and(|(before, token)| before.position.line < token.position.line)
    }

    fn ends_line(&self) -> bool {
        let after = self.cursor.tokens[self.cursor.at..].iter().find(|token| !token.in_jml);
        after.is_some_and(|after| after.position.line > self.cursor.last_line())
    }

    /// Notes the assertions that come next, and gives the annotations that are for the loop after them.
    fn annotations(&mut self, previous: Option<u32>, is_outermost: bool) -> Result<Vec<Statement>> {
        let mut for_loop = Vec::new();
        let Some(mut jml) = self.cursor.take_jml() else { return Ok(for_loop) };
        let can_precede = !self.in_finally && (is_outermost || self.cursor.text() != "}");
        let anchor = match previous {
            Some(line) => Anchor::After(line),
            None if can_precede && self.starts_line(self.cursor.at) => Anchor::Before(self.cursor.position().line),
            None => Anchor::Nowhere,
        };
        while jml.peek().is_some() {
            if IDLE_MODIFIERS.contains(&jml.text()) {
                jml.at += 1;
            } else if LOOP_FRAMES.contains(&jml.text()) || ["assignable", "modifies"].contains(&jml.text()) {
                self.ignored.push((jml.position(), "what a loop modifies is inferred, so this clause is not read"));
                while jml.next("`;`")?.text != ";" {}
            } else {
                let statement = jml.statement()?;
                match statement.kind {
                    StatementKind::Invariant | StatementKind::Decreases => for_loop.push(statement),
                    StatementKind::Assert | StatementKind::Assume => self.body.assertions.push((anchor, statement)),
                }
            }
        }
        let keyword = self.cursor.ahead(if self.cursor.ahead(1) == ":" { 2 } else { 0 });
        match for_loop.first() {
            Some(first) if !["for", "while", "do"].contains(&keyword) && !self.is_label_of_annotated() => {
                Err(first.clause.quote.position.error("this must stand just before `while`, `for` or `do`"))
            }
            _ => Ok(for_loop),
        }
    }

    fn is_label_of_annotated(&self) -> bool {
        self.cursor.ahead(1) == ":" && self.cursor.tokens.get(self.cursor.at + 2).is_some_and(|token| token.in_jml)
    }

    fn nested(&mut self) -> Result<()> {
        let for_loop = self.annotations(None, false)?;
        self.statement(for_loop).map(drop)
    }

    /// Whether the statement is one that simply runs from its start to its end.
    fn statement(&mut self, mut for_loop: Vec<Statement>) -> Result<bool> {
        let (depth, word) = (self.cursor.depth, self.cursor.text());
        self.cursor.descend()?;
        let mut is_simple = false;
        match word {
            "{" => self.block(false)?,
            "for" | "while" | "do" => self.repetition(for_loop)?,
            "if" => loop {
                self.header()?;
                self.nested()?;
                if !self.cursor.eat("else") {
                    break;
                } else if self.cursor.text() != "if" {
                    break self.nested()?;
                }
            },
            "try" | "catch" | "switch" | "synchronized" | "finally" => {
                self.header()?;
                let was_in_finally = self.in_finally;
                self.in_finally |= word == "finally";
                self.block(false)?;
                self.in_finally = was_in_finally;
            }
            "case" | "default" => self.skip_past(&[":", "->"])?,
            _ if self.cursor.is_word(0) && self.cursor.ahead(1) == ":" => {
                self.cursor.at += 2;
                for_loop.extend(self.annotations(None, false)?);
                self.statement(for_loop)?;
            }
            _ if self.declares_class() => {
                while self.cursor.text() != "{" {
                    self.cursor.next("`{`")?;
                }
                self.cursor.skip_brackets(ELSEWHERE)?;
            }
            _ => {
                self.skip_past(&[";"])?;
                is_simple = !["return", "throw", "break", "continue", "yield", "assert"].contains(&word);
            }
        }
        self.cursor.depth = depth;
        Ok(is_simple)
    }

    fn declares_class(&self) -> bool {
        let modifiers =
            (0..).take_while(|&at| ["final", "abstract", "static"].contains(&self.cursor.ahead(at))).count();
        ["class", "interface", "enum", "record"].contains(&self.cursor.ahead(modifiers))
            && self.cursor.is_word(modifiers + 1)
    }

    /// Passes over a keyword, and the parentheses after it if there are any.
    fn header(&mut self) -> Result<()> {
        self.cursor.at += 1;
        if self.cursor.text() == "(" { self.cursor.skip_brackets(ELSEWHERE) } else { Ok(()) }
    }

    fn repetition(&mut self, statements: Vec<Statement>) -> Result<()> {
        let (word, start, number) = (self.cursor.text(), self.cursor.at, self.body.loops.len());
        let first_line = self.cursor.position().line;
        self.body.loops.push(SourceLoop { lines: first_line..=first_line, is_enhanced: false, statements });
        if word == "do" {
            self.cursor.at += 1;
            self.nested()?;
            self.skip_past(&[";"])?;
        } else {
            self.header()?;
            let has_parts = self.cursor.tokens[start..self.cursor.at].iter().any(|token| token.text == ";");
            self.body.loops[number].is_enhanced = word == "for" && !has_parts;
            self.nested()?;
        }
        self.body.loops[number].lines = first_line..=self.cursor.last_line();
        Ok(())
    }

    fn skip_past(&mut self, ends: &[&str]) -> Result<()> {
        loop {
            self.cursor.refuse_jml(ELSEWHERE)?;
            match self.cursor.text() {
                "switch" => drop(self.statement(Vec::new())?),
                "(" | "[" | "{" => self.cursor.skip_brackets(ELSEWHERE)?,
                "}" | "" => return Err(self.cursor.expected(&format!("`{}`", ends[0]))),
                text => {
                    self.cursor.at += 1;
                    if ends.contains(&text) {
                        return Ok(());
                    }
                }
            }
        }
    }
}
