//! Parses JML's expressions: Java's without side effects, and a few more.

use super::cursor::{Cursor, Result};
use super::lexer::{Kind, Token};
use super::{Expr, Form};
use crate::program::Type;

const ORDERS: [&str; 4] = ["<", "<=", ">", ">="];

/// The binary operators, loosest first.
const LEVELS: [&[&str]; 12] = [
    &["<==>", "<=!=>"],
    &["==>", "<=="],
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", "<=", ">", ">=", "<:", "<:=", "instanceof"],
    &["<<", ">>", ">>>"],
    &["+", "-"],
    &["*", "/", "%"],
];

impl Cursor<'_> {
    pub fn expression(&mut self) -> Result<Expr> {
        let depth = self.depth;
        self.descend()?;
        let mut expr = self.binary(0)?;
        let position = self.position();
        if self.eat("?") {
            let yes = self.expression()?;
            self.expect(":")?;
            expr = Form::Conditional(expr, yes, self.expression()?).at(&position);
        }
        self.depth = depth;
        Ok(expr)
    }

    fn binary(&mut self, level: usize) -> Result<Expr> {
        let Some(operators) = LEVELS.get(level) else { return self.unary() };
        let (depth, mut left, mut compared) = (self.depth, self.binary(level + 1)?, None);
        while let Some(&operator) = operators.iter().find(|&&operator| operator == self.text()) {
            let position = self.position();
            self.at += 1;
            self.descend()?;
            if operator == "instanceof" {
                left = Form::InstanceOf(left, self.type_name()?).at(&position);
                continue;
            }
            let right = self.binary(if operator == "==>" { level } else { level + 1 })?;
            // JML reads `a < b < c` as `a < b && b < c`.
            left = match compared.take().filter(|_| ORDERS.contains(&operator)) {
                Some(middle) => Form::Binary("&&", left, Form::Binary(operator, middle, right.clone()).at(&position)),
                None => Form::Binary(operator, left, right.clone()),
            }
            .at(&position);
            compared = ORDERS.contains(&operator).then_some(right);
        }
        self.depth = depth;
        Ok(left)
    }

    fn unary(&mut self) -> Result<Expr> {
        let (depth, position) = (self.depth, self.position());
        self.descend()?;
        let expr = if self.text() == "-" && self.tokens.get(self.at + 1).is_some_and(|it| it.kind == Kind::Number) {
            self.at += 1;
            number(self.next("a number")?, true)?.at(&position)
        } else if let Some(operator) = ["!", "-", "+", "~"].into_iter().find(|operator| self.eat(operator)) {
            Form::Unary(operator, self.unary()?).at(&position)
        } else if let Some(ty) = self.cast() {
            Form::Cast(ty, self.unary()?).at(&position)
        } else {
            self.postfix()?
        };
        self.depth = depth;
        Ok(expr)
    }

    /// As in Java, `(a) - b` is a cast only if `a` is a primitive type.
    fn cast(&mut self) -> Option<super::TypeName> {
        let mut trial = self.clone();
        let ty = trial.eat("(").then(|| trial.type_name().ok()).flatten().filter(|_| trial.eat(")"))?;
        let next = trial.peek()?;
        let starts_operand =
            next.kind != Kind::Symbol && next.text != "instanceof" || ["(", "!", "~"].contains(&&*next.text);
        (starts_operand || Type::of_keyword(&ty.parts[0]).is_some()).then(|| {
            *self = trial;
            ty
        })
    }

    fn postfix(&mut self) -> Result<Expr> {
        let mut expr = self.primary()?;
        loop {
            let position = self.position();
            expr = match (self.text(), self.ahead(1)) {
                (".", "*") | ("[", "*") => return Ok(expr),
                (".", _) => {
                    self.at += 1;
                    let (position, name) = (self.position(), self.word("a field or a method")?);
                    match self.text() {
                        "(" => Form::Call(Some(expr), name, self.arguments()?),
                        _ => Form::Field(expr, name),
                    }
                    .at(&position)
                }
                ("[", _) if !self.is_range() => {
                    self.at += 1;
                    let index = self.expression()?;
                    self.expect("]")?;
                    Form::Index(expr, index).at(&position)
                }
                _ => return Ok(expr),
            };
            self.descend()?;
        }
    }

    /// Whether the bracket that comes next holds `..`, which only `assignable` takes.
    fn is_range(&self) -> bool {
        let mut open = 0;
        for token in &self.tokens[self.at..] {
            match token.text.as_str() {
                "[" => open += 1,
                "]" if open == 1 => break,
                "]" => open -= 1,
                ".." if open == 1 => return true,
                _ => {}
            }
        }
        false
    }

    fn arguments(&mut self) -> Result<Vec<Expr>> {
        self.expect("(")?;
        let arguments = if self.text() == ")" { Vec::new() } else { self.list(Self::expression)? };
        self.expect(")").map(|()| arguments)
    }

    pub fn parenthesized<T>(&mut self, content: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.expect("(")?;
        let content = content(self)?;
        self.expect(")").map(|()| content)
    }

    fn primary(&mut self) -> Result<Expr> {
        match self.peek() {
            Some(token) if token.text == "(" => return self.parenthesized(Self::expression),
            Some(token) if token.kind != Kind::Symbol => {}
            _ => return Err(self.expected("an expression")),
        }
        let token = self.next("an expression")?;
        let position = &token.position;
        let form = match (token.kind, token.text.as_str()) {
            (Kind::Number, _) => number(token, false)?,
            (Kind::Character, _) => match unquoted(token)?[..] {
                [unit] => Form::Constant(b'C', unit.into()),
                _ => return Err(position.error("this is not one character")),
            },
            (Kind::Text, _) => {
                Form::Text(crate::program::text(&classgate_classfile::utf8::encode_units(unquoted(token)?)))
            }
            (_, "true") => Form::Constant(b'Z', 1),
            (_, "false") => Form::Constant(b'Z', 0),
            (_, "null") => Form::Constant(b'N', 0),
            (_, "this") => Form::This,
            (_, "\\result") => Form::Result,
            (_, "\\count" | "\\index") => Form::Count,
            (_, "\\old" | "\\pre") => Form::Old(self.parenthesized(Self::expression)?),
            (_, "\\fresh") => Form::Fresh(self.parenthesized(Self::expression)?),
            (_, "\\typeof") => Form::TypeOf(self.parenthesized(Self::expression)?),
            (_, "\\type") => Form::Type(self.parenthesized(Self::type_name)?),
            (_, word @ ("\\forall" | "\\exists")) => self.quantified(word == "\\forall")?,
            (_, word @ ("\\sum" | "\\product" | "\\num_of" | "\\max" | "\\min")) => {
                return Err(position.error(format!("`{word}` is not supported; write a recursive pure method")));
            }
            (_, word) if word.starts_with('\\') || word == "new" || word == "super" => {
                return Err(position.error(format!("`{word}` is not supported in a contract's expression")));
            }
            (_, name) if self.text() == "(" => Form::Call(None, name.to_owned(), self.arguments()?),
            (_, name) => Form::Name(name.to_owned()),
        };
        Ok(form.at(position))
    }

    fn quantified(&mut self, is_universal: bool) -> Result<Form> {
        let (ty, names) = (self.type_name()?, self.list(|cursor| cursor.word("a variable"))?);
        self.expect(";")?;
        let has_no_range = self.eat(";");
        let first = self.expression()?;
        // With no parentheses round the quantifier, a `;` may as well end the clause.
        let ends = self.ahead(1).is_empty() || self.ahead(1) == "}" || super::clauses::starts_clause(self, 1);
        let (range, body) =
            if !has_no_range && !ends && self.eat(";") { (Some(first), self.expression()?) } else { (None, first) };
        Ok(Form::Quantified { is_universal, ty, names, range, body })
    }
}

fn number(token: &Token, is_negated: bool) -> Result<Form> {
    let text = token.text.replace('_', "").to_ascii_lowercase();
    let (digits, letter, bits) = text.strip_suffix('l').map_or((&*text, b'I', 32), |digits| (digits, b'J', 64));
    let (digits, radix) = match digits.as_bytes() {
        [b'0', b'x', ..] => (&digits[2..], 16),
        [b'0', b'b', ..] => (&digits[2..], 2),
        _ if text.parse::<u128>().is_err() && text.trim_end_matches(['f', 'd']).parse::<f64>().is_ok() => {
            return Ok(Form::Constant(b'D', 0));
        }
        [b'0', _, ..] => (digits, 8),
        _ => (digits, 10),
    };
    let value = u128::from_str_radix(digits, radix).map_err(|_| token.position.error("this is not a number"))?;
    let limit = if radix == 10 { (1 << (bits - 1)) + u128::from(is_negated) } else { 1 << bits };
    if value >= limit {
        let hint = if bits == 32 { "an int; end it with L" } else { "a long" };
        return Err(token.position.error(format!("this number is too large for {hint}")));
    }
    Ok(Form::Constant(letter, if is_negated { (value as i64).wrapping_neg() } else { value as i64 }))
}

/// The UTF-16 units of a string or character.
fn unquoted(token: &Token) -> Result<Vec<u16>> {
    let unknown = || token.position.error("this has an escape that is not known");
    let (mut rest, mut units) = (&token.text[1..token.text.len() - 1], Vec::new());
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let octal =
            escape.bytes().take(if escape < "4" { 3 } else { 2 }).take_while(|it| (b'0'..b'8').contains(it)).count();
        let (unit, length) = match "btnfrs\"'\\".find(escape.chars().next().ok_or_else(unknown)?) {
            Some(row) => (Some(b"\x08\t\n\x0c\r \"'\\"[row].into()), 1),
            None if escape.starts_with('u') => (escape.get(1..5).and_then(|it| u16::from_str_radix(it, 16).ok()), 5),
            None => (u16::from_str_radix(&escape[..octal], 8).ok(), octal),
        };
        units.push(unit.ok_or_else(unknown)?);
        rest = &escape[length..];
    }
    units.extend(rest.encode_utf16());
    Ok(units)
}
