//! Access flags.

use crate::error::Result;
use crate::syntax::Cursor;
use crate::words::{CLASS_FLAGS, COMMON_FLAGS, FIELD_FLAGS, METHOD_FLAGS};

const ALL: [&[(&str, u16)]; 4] = [COMMON_FLAGS, CLASS_FLAGS, FIELD_FLAGS, METHOD_FLAGS];

/// The flags of a declaration.
pub(super) struct Access {
    pub flags: u16,
    /// Whether a number gave some of them, in which case none is implied.
    pub is_exact: bool,
}

/// Reads flags of any kind of declaration. The last `keep` tokens before any `=` are names, whatever they say.
pub(super) fn read(text: &mut Cursor<'_>, keep: usize) -> Result<Access> {
    let mut access = Access { flags: 0, is_exact: false };
    let before_value = text.rest().iter().take_while(|token| !token.is("=")).count();
    for _ in keep..before_value {
        if let Some(flag) = ALL.iter().find_map(|table| text.eat_one_of(table)) {
            access.flags |= flag;
        } else if text.peek_word().starts_with(|c: char| c.is_ascii_digit()) {
            access = Access { flags: access.flags | text.u2("access flags")?, is_exact: true };
        } else {
            break;
        }
    }
    Ok(access)
}

/// As [`read`], where only `keep` plain words can follow: one more before those is a misspelled flag.
pub(super) fn read_all(text: &mut Cursor<'_>, keep: usize) -> Result<Access> {
    let access = read(text, keep)?;
    let is_plain =
        |word: &str| word.starts_with(|c: char| c.is_alphabetic() || "<[".contains(c)) && word != "signature";
    match text.rest().get(..=keep) {
        Some(words)
            if words.iter().all(|token| token.word().is_some_and(is_plain)) && !words[0].text.contains(['/', '(']) =>
        {
            Err(words[0].is_none_of("an access flag", ALL.into_iter().flatten().map(|&(word, _)| word)))
        }
        _ => Ok(access),
    }
}
