//! The names that users give to what they store, and paging by them.

use crate::error::{Error, quoted};
use crate::limits;

/// A name needs no escaping in a URL, a log or a database.
pub(crate) fn check(kind: &str, name: &str) -> Result<(), Error> {
    let is_plain = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte));
    let most = limits::NAME_BYTES;
    if is_plain && name.len() <= most && name.starts_with(|first: char| first.is_ascii_alphanumeric()) {
        return Ok(());
    }
    Err(Error::InvalidRequest(format!(
        "a {kind}'s name has up to {most} letters, digits, dots, hyphens and underscores, with a letter or digit \
         first; {} has not",
        quoted(name)
    )))
}

/// The token of a list that is sorted by name is the last name of the page before.
pub(super) fn check_token(token: &str) -> Result<(), Error> {
    if token.is_empty() || check("", token).is_ok() { Ok(()) } else { Err(Error::bad_page_token(token)) }
}

/// The size of a page of a list whose items may be large.
pub(super) fn page_size(asked: u32) -> usize {
    if asked == 0 { limits::PAGE_SIZE } else { limits::PAGE_SIZE.min(asked as usize) }
}

/// Cuts what was read, which may be one more than `size`, to a page, and gives the token for the next.
pub(super) fn end_page<T>(items: &mut Vec<T>, size: usize, token_after: impl FnOnce(&T) -> String) -> String {
    let token = if items.len() > size { token_after(&items[size - 1]) } else { String::new() };
    items.truncate(size);
    token
}

/// A tenant's name is that of a folder too, and some file systems take no notice of case.
pub(crate) fn check_tenant_name(name: &str) -> Result<(), Error> {
    check("tenant", name)?;
    let has_capitals = name.contains(|letter: char| letter.is_ascii_uppercase());
    if has_capitals {
        Err(Error::InvalidRequest(format!("a tenant's name has no capitals, and {name} has")))
    } else {
        Ok(())
    }
}
