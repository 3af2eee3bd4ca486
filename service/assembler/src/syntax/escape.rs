//! Backslash escapes, both ways.

use classgate_classfile::utf8;

const LETTERS: [(char, char); 8] =
    [('n', '\n'), ('r', '\r'), ('t', '\t'), ('b', '\x08'), ('f', '\x0C'), ('"', '"'), ('\\', '\\'), ('\'', '\'')];

/// Reads Java's escapes, and `\xNN` for one byte as it stands. Gives modified UTF-8.
pub(crate) fn unescape(mut text: &str) -> Result<Vec<u8>, &'static str> {
    let mut bytes = Vec::new();
    while let Some((plain, escape)) = text.split_once('\\') {
        bytes.extend(utf8::encode(plain));
        let hex = |length: usize| {
            let digits = escape.get(1..=length).filter(|digits| digits.bytes().all(|b| b.is_ascii_hexdigit()))?;
            u16::from_str_radix(digits, 16).ok()
        };
        let first = escape.chars().next();
        let (encoded, length) = match first {
            Some('u') => (utf8::encode_units([hex(4).ok_or("expected four hexadecimal digits after `\\u`")?]), 5),
            Some('x') => (vec![hex(2).ok_or("expected two hexadecimal digits after `\\x`")? as u8], 3),
            Some('0'..='7') => {
                let digits = escape.chars().take(3).map_while(|digit| digit.to_digit(8));
                let (unit, length) = digits.fold((0, 0), |(unit, length), digit| (unit * 8 + digit as u16, length + 1));
                (utf8::encode_units([unit]), length)
            }
            _ => match LETTERS.iter().find(|&&(letter, _)| Some(letter) == first) {
                Some(&(_, character)) => (vec![character as u8], 1),
                None => return Err("expected one of n r t b f \" ' \\ u x or an octal digit after a backslash"),
            },
        };
        bytes.extend(encoded);
        text = &escape[length..];
    }
    bytes.extend(utf8::encode(text));
    Ok(bytes)
}

/// `text` in double quotes, such that [`unescape`] gives back its very bytes. Nothing in it can upset a terminal.
pub(crate) fn quote(mut text: &[u8]) -> String {
    let mut quoted = String::from('"');
    while let [byte, after @ ..] = text {
        let well_formed =
            utf8::split_unit(text).filter(|(_, rest)| utf8::is_valid(&text[..text.len() - rest.len()], false));
        let Some((unit, rest)) = well_formed else {
            quoted += &format!("\\x{byte:02x}");
            text = after;
            continue;
        };
        let character = char::from_u32(unit.into());
        let letter = LETTERS.iter().find(|&&(letter, meant)| Some(meant) == character && letter != '\'');
        match (letter, character) {
            (Some(&(letter, _)), _) => quoted.extend(['\\', letter]),
            (_, Some(c)) if c == ' ' || c.is_ascii_graphic() || c.is_alphanumeric() => quoted.push(c),
            _ => quoted += &format!("\\u{unit:04x}"),
        }
        text = rest;
    }
    quoted + "\""
}
