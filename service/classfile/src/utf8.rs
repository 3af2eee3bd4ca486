//! Modified UTF-8: UTF-16 code units in one to three bytes each, with NUL in two.

/// Reads the code unit at the front of `text`, and gives what follows it. Overlong forms are read as they stand.
#[inline]
pub fn split_unit(text: &[u8]) -> Option<(u16, &[u8])> {
    let low = |byte: &u8| u16::from(byte & 0x3F);
    match text {
        [byte @ 0x01..=0x7F, rest @ ..] => Some(((*byte).into(), rest)),
        [a @ 0xC0..=0xDF, b @ 0x80..=0xBF, rest @ ..] => Some((u16::from(a & 0x1F) << 6 | low(b), rest)),
        [a @ 0xE0..=0xEF, b @ 0x80..=0xBF, c @ 0x80..=0xBF, rest @ ..] => {
            Some((u16::from(a & 0x0F) << 12 | low(b) << 6 | low(c), rest))
        }
        _ => None,
    }
}

/// Whether `text` is well formed. Classes up to version 47 may spell a unit with more bytes than it needs.
pub fn is_valid(mut text: &[u8], allow_overlong: bool) -> bool {
    while !text.is_empty() {
        const ONES: u64 = u64::MAX / 255;
        if let Some((word, rest)) = text.split_first_chunk()
            && let word = u64::from_ne_bytes(*word)
            && (word | word.wrapping_sub(ONES)) & (ONES << 7) == 0
        {
            // Eight bytes of ASCII, none of them NUL.
            text = rest;
            continue;
        }
        let Some((unit, rest)) = split_unit(text) else { return false };
        if !allow_overlong && text.len() - rest.len() != encoded_length(unit) {
            return false;
        }
        text = rest;
    }
    true
}

fn encoded_length(unit: u16) -> usize {
    match unit {
        0x01..=0x7F => 1,
        0 | 0x80..=0x7FF => 2,
        _ => 3,
    }
}

/// The code units of `text`, with U+FFFD for each byte that belongs to none.
pub fn units(mut text: &[u8]) -> impl Iterator<Item = u16> {
    core::iter::from_fn(move || {
        let (unit, rest) = split_unit(text).or_else(|| Some((0xFFFD, text.get(1..)?)))?;
        text = rest;
        Some(unit)
    })
}

/// The characters of `text`, with U+FFFD for stray bytes and lone surrogates.
pub fn chars(text: &[u8]) -> impl Iterator<Item = char> {
    char::decode_utf16(units(text)).map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER))
}

/// `text` as a string, with U+FFFD for stray bytes and lone surrogates.
#[cfg(feature = "alloc")]
pub fn decode(text: &[u8]) -> alloc::borrow::Cow<'_, str> {
    core::str::from_utf8(text).map_or_else(|_| chars(text).collect(), alloc::borrow::Cow::Borrowed)
}

/// Code units in modified UTF-8.
#[cfg(feature = "alloc")]
pub fn encode_units(units: impl IntoIterator<Item = u16>) -> alloc::vec::Vec<u8> {
    let mut bytes = alloc::vec::Vec::new();
    for unit in units {
        let tail = |shift: u16| 0x80 | (unit >> shift & 0x3F) as u8;
        match encoded_length(unit) {
            1 => bytes.push(unit as u8),
            2 => bytes.extend([0xC0 | (unit >> 6) as u8, tail(0)]),
            _ => bytes.extend([0xE0 | (unit >> 12) as u8, tail(6), tail(0)]),
        }
    }
    bytes
}

/// A string in modified UTF-8.
#[cfg(feature = "alloc")]
pub fn encode(text: &str) -> alloc::vec::Vec<u8> {
    encode_units(text.encode_utf16())
}
