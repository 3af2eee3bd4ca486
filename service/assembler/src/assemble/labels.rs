//! Places in a method's code: labels and numeric offsets.

use std::collections::HashMap;

use crate::error::{Result, did_you_mean, excerpt};
use crate::syntax::number::{self, Number};
use crate::syntax::{Cursor, Token};

/// A use of a label or offset, to be resolved once the method is read.
#[derive(Clone, Copy)]
pub(super) struct Target<'t> {
    pub token: Token<'t>,
    /// The offset that `+3` and `-3` count from.
    pub here: usize,
}

impl<'t> Target<'t> {
    pub fn read(text: &mut Cursor<'t>, here: usize) -> Result<Self> {
        Ok(Target { token: text.take("a label or an offset")?, here })
    }
}

impl<'t> From<Token<'t>> for Target<'t> {
    fn from(token: Token<'t>) -> Self {
        Target { token, here: 0 }
    }
}

#[derive(Default)]
pub(super) struct Labels<'t>(HashMap<&'t str, (usize, u32)>);

impl<'t> Labels<'t> {
    pub fn define(&mut self, label: Token<'t>, offset: usize) -> Result<()> {
        match self.0.insert(label.text, (offset, label.at.line)) {
            Some((_, line)) => {
                Err(label.at.error(format!("the label {} is already on line {line}", excerpt(label.text))))
            }
            None => Ok(()),
        }
    }

    /// Where `target` is, be that outside the code. A label wins over a number, since `12:` is a label too.
    pub fn resolve(&self, target: Target<'t>) -> Result<i64> {
        let text = target.token.text;
        if let Some(&(offset, _)) = self.0.get(text) {
            return Ok(offset as i64);
        }
        let digits = text.strip_prefix('$').unwrap_or(text);
        match number::parse(digits) {
            Some(Number::Whole { value, .. }) if digits.starts_with(['+', '-']) => {
                Ok(value.saturating_add(target.here as i64))
            }
            Some(Number::Whole { value, .. }) => Ok(value),
            _ => {
                let hint = did_you_mean(text, self.0.keys().copied());
                Err(target.token.at.error(format!("this method has no label {}{hint}", excerpt(text))))
            }
        }
    }

    /// As [`Labels::resolve`], for the tables, which hold two-byte offsets.
    pub fn offset(&self, target: Target<'t>) -> Result<u16> {
        u16::try_from(self.resolve(target)?).map_err(|_| target.token.is_not("a place at an offset from 0 to 65535"))
    }
}
