//! Raw bytes, for what the language has no words for.

use super::context::Context;
use crate::error::Result;
use crate::syntax::Kind;

const WHAT: &str =
    "data: a number, a string, a constant's `#index` or `{ constant }`, `u1`, `u2`, `u4`, `hex` or `repeat`";

impl Context<'_, '_> {
    /// Reads data up to the end of the line or a closing brace.
    pub fn data(&mut self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut width = 1;
        while self.text.peek().is_some_and(|token| !token.is("}")) {
            if let Some(chosen) = self.text.eat_one_of(&[("u1", 1), ("u2", 2), ("u4", 4)]) {
                width = chosen;
                continue;
            }
            let times = if self.text.eat("repeat") { self.text.integer("a count", 0..=1 << 24)? as usize } else { 1 };
            let item = self.data_item(width)?;
            self.spend(item.len().saturating_mul(times))?;
            bytes.extend(item.repeat(times));
        }
        Ok(bytes)
    }

    fn data_item(&mut self, width: usize) -> Result<Vec<u8>> {
        if self.text.at_number() {
            return self.text.sized("a number", width);
        }
        if self.text.eat("hex") {
            let token = self.text.take("hexadecimal digits")?;
            let digit = |byte: u8| char::from(byte).to_digit(16);
            let bytes =
                token.text.as_bytes().chunks(2).map(|pair| Some((digit(pair[0])? * 16 + digit(*pair.get(1)?)?) as u8));
            return bytes.collect::<Option<_>>().ok_or_else(|| token.is_not("pairs of hexadecimal digits"));
        }
        if self.text.peek().is_some_and(|token| token.kind == Kind::String) {
            return self.text.take(WHAT)?.bytes();
        }
        Ok(self.reference_or(|context| Err(context.text.expected(WHAT)))?.to_be_bytes().to_vec())
    }
}
