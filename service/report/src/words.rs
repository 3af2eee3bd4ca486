//! Names and numbers as a person should see them.

use std::fmt::{self, Display, Formatter};

use crate::limits::NAME_CHARACTERS;

/// Untrusted text, with whatever could steer a terminal or disguise the text written as `\uXXXX`.
///
/// That is also JSON's escape, so a line of JSON stays JSON with the same meaning.
#[derive(Clone, Copy, Debug)]
pub struct Printable<'a>(pub &'a str);

impl Display for Printable<'_> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        // No early exit, so that the usual case is vectorized.
        if self.0.bytes().fold(true, |is_plain, byte| is_plain & matches!(byte, b' '..=b'~')) {
            return formatter.write_str(self.0);
        }
        for character in self.0.chars() {
            if is_hostile(character) {
                character.encode_utf16(&mut [0; 2]).iter().try_for_each(|unit| write!(formatter, "\\u{unit:04x}"))?;
            } else {
                write!(formatter, "{character}")?;
            }
        }
        Ok(())
    }
}

/// Controls, line separators, changes of direction, invisible characters, and the two others that XML forbids.
fn is_hostile(character: char) -> bool {
    character.is_control()
        || matches!(character,
            '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{206f}'
            | '\u{115f}' | '\u{1160}' | '\u{180e}' | '\u{3164}' | '\u{ffa0}'
            | '\u{feff}' | '\u{fff9}'..='\u{fffb}' | '\u{fffe}' | '\u{ffff}' | '\u{e0000}'..='\u{e007f}')
}

/// [`Printable`] text that is also cut to a readable length.
#[derive(Clone, Copy)]
pub(crate) struct Name<'a>(pub &'a str);

impl Display for Name<'_> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self.0.char_indices().nth(NAME_CHARACTERS) {
            Some((end, _)) => write!(formatter, "{}...", Printable(&self.0[..end])),
            None => Printable(self.0).fmt(formatter),
        }
    }
}

/// A line of ours as a sentence: with a capital, and a full stop unless it asks something.
pub(crate) fn sentence(line: &str) -> String {
    capitalized(line) + if line.ends_with('?') { "" } else { "." }
}

/// A line of ours with a capital. One that starts with a name from the class file format keeps its spelling.
pub(crate) fn capitalized(line: &str) -> String {
    let mut words = line.to_owned();
    let is_word =
        line.split([' ', ',', ':', ';']).next().is_some_and(|word| word.bytes().all(|byte| byte.is_ascii_lowercase()));
    if let Some(first) = words.get_mut(..1).filter(|_| is_word) {
        first.make_ascii_uppercase();
    }
    words
}

/// A number with commas between its thousands.
#[derive(Clone, Copy)]
pub(crate) struct Number(pub usize);

impl Display for Number {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self.0 {
            small @ ..1000 => write!(formatter, "{small}"),
            large => write!(formatter, "{},{:03}", Number(large / 1000), large % 1000),
        }
    }
}

/// A number and a noun that agrees with it: `1 class`, `1,200 classes`.
#[derive(Clone, Copy)]
pub(crate) struct Counted<'a>(pub usize, pub &'a str);

impl Display for Counted<'_> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let Self(count, noun) = *self;
        let (stem, ending) = match noun.strip_suffix('y') {
            _ if count == 1 => (noun, ""),
            Some(stem) => (stem, "ies"),
            None if noun.ends_with('s') => (noun, "es"),
            None => (noun, "s"),
        };
        write!(formatter, "{} {stem}{ending}", Number(count))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nouns_agree_with_their_numbers() {
        let counted = [Counted(0, "input"), Counted(1, "entry"), Counted(2, "entry"), Counted(1_002_003, "class")];
        assert_eq!(counted.map(|words| words.to_string()), ["0 inputs", "1 entry", "2 entries", "1,002,003 classes"]);
    }
}
