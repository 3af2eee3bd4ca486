//! The assembler's limits. They bound its time and memory on hostile text.

use crate::error::{Position, Result};

/// The size of one text. The listing of the largest real class is a few megabytes.
pub(crate) const TEXT_BYTES: usize = 16 << 20;

/// The bytes made from one text, which `repeat`, `.set` and `.stack same` can make far larger than the text.
pub(crate) const OUTPUT_BYTES: usize = 64 << 20;

/// The classes in one text: room for any hierarchy that a test needs.
pub(crate) const CLASSES: usize = 100_000;

/// The words on one line: room for a frame with 65,535 locals and as many stack entries.
pub(crate) const TOKENS_PER_LINE: usize = 300_000;

/// The length of a `.set` value, which is read again at every use.
pub(crate) const SET_VALUE_BYTES: usize = 1024;

/// How deep constants and annotation values nest. Both are read by recursion.
pub(crate) const NESTING: usize = 32;

/// How much of the user's text a message repeats, and how much of a string `instruction_text` shows.
pub(crate) const EXCERPT_CHARS: usize = 60;

/// How many cases of a switch `instruction_text` shows.
pub(crate) const SHOWN_CASES: usize = 6;

/// The longest name or string that a listing repeats at each use; a longer one goes by its index.
pub(crate) const LISTED_TEXT_BYTES: usize = 1024;

/// How far `looks_like_jasmin` reads: past any licence header.
pub(crate) const SNIFF_BYTES: usize = 64 << 10;

/// What is left of [`OUTPUT_BYTES`].
pub(crate) struct Budget(usize);

impl Budget {
    pub fn new() -> Self {
        Budget(OUTPUT_BYTES)
    }

    pub fn spend(&mut self, bytes: usize, at: Position) -> Result<()> {
        let spent = || at.error(format!("the text makes more than the limit of {} MiB", OUTPUT_BYTES >> 20));
        self.0 = self.0.checked_sub(bytes).ok_or_else(spent)?;
        Ok(())
    }
}
