//! Text as editors save it: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, with any line ending.

use crate::error::{AssemblyError, Position};

pub(crate) const NOT_UNICODE: &str = "this is not valid UTF-8 or UTF-16; save the file as UTF-8";

/// Decodes a text file, drops its byte-order mark and ends every line with `\n`.
///
/// # Errors
/// The place of the first bytes that are no Unicode. A code page is never guessed.
pub fn decode_text(bytes: &[u8]) -> Result<String, AssemblyError> {
    let text = decode_text_lossy(bytes);
    for (line, content) in (1..).zip(text.lines()) {
        if let Some((column, _)) = (1..).zip(content.chars()).find(|&(_, c)| c == char::REPLACEMENT_CHARACTER) {
            return Err(Position { line, column }.error(NOT_UNICODE));
        }
    }
    Ok(text)
}

/// As [`decode_text`], with U+FFFD for bad bytes: they do no harm in a comment.
pub fn decode_text_lossy(bytes: &[u8]) -> String {
    // With no mark, the zero bytes of the first ASCII character tell UTF-16.
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    // Control-Z is DOS's end-of-file mark.
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (units, rest) = bytes.as_chunks();
    let characters = char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok);
    collect(characters, rest)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let (units, rest) = bytes.as_chunks();
    collect(units.iter().copied().map(unit).map(char::from_u32), rest)
}

fn collect(characters: impl Iterator<Item = Option<char>>, rest: &[u8]) -> String {
    let cut_short = (!rest.is_empty()).then_some(None);
    characters.chain(cut_short).map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}
