//! Text to class files: cuts a text into its classes, and assembles each.

mod annotations;
mod attributes;
mod class;
mod code;
mod constants;
mod context;
mod data;
mod flags;
mod frames;
mod instruction;
mod labels;
mod method;
mod soot;

use crate::error::{AssemblyError, Position};
use crate::limits::{Budget, CLASSES, SNIFF_BYTES, TEXT_BYTES};
use crate::syntax::is_space;
use crate::text::decode_text_lossy;

/// One class of a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AssembledClass {
    /// The name that it was declared with, in modified UTF-8: `a/B`.
    pub name: Vec<u8>,
    /// Its class file.
    pub bytes: Vec<u8>,
}

/// Assembles the classes of a Jasmin text, in their order. There is at least one.
///
/// # Errors
/// The first fault in the text, with its line and column.
pub fn assemble(text: &[u8]) -> Result<Vec<AssembledClass>, AssemblyError> {
    if text.len() > TEXT_BYTES {
        return Err(Position::START.error(format!("the text is past the limit of {} MiB", TEXT_BYTES >> 20)));
    }
    let text = decode_text_lossy(text);
    let (mut version, mut budget) = (None, Budget::new());
    let mut classes = Vec::new();
    let mut rest = Section { text: &text, first_line: 1 };
    while !rest.text.is_empty() {
        let section = rest.split_off_class();
        if classes.len() == CLASSES {
            let at = Position { line: section.first_line, column: 1 };
            return Err(at.error(format!("the text is past the limit of {CLASSES} classes")));
        }
        classes.extend(class::assemble(section, &mut version, &mut budget)?);
    }
    if classes.is_empty() {
        return Err(Position::START.error("expected `.class`, `.interface` or `.method`, but the text has none"));
    }
    Ok(classes)
}

/// Whether `bytes`, or the start of a file, are meant as Jasmin: its first word past any comments is a directive.
pub fn looks_like_jasmin(bytes: &[u8]) -> bool {
    const OPENERS: [&str; 9] =
        [".bytecode", ".source", ".class", ".interface", ".super", ".field", ".method", ".const", ".set"];
    let text = decode_text_lossy(&bytes[..bytes.len().min(SNIFF_BYTES)]);
    let mut first_words = text.lines().filter_map(|line| words(line).next());
    first_words.next().is_some_and(|word| OPENERS.contains(&word))
}

/// A rough and quick split of a line, good enough to find its directive.
fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(is_space).filter(|word| !word.is_empty()).take_while(|word| !word.starts_with(';'))
}

/// Some whole lines of the text.
#[derive(Clone, Copy)]
struct Section<'t> {
    text: &'t str,
    first_line: u32,
}

impl<'t> Section<'t> {
    /// Takes the lines of one class from the front. `.bytecode` and `.source` just before a class belong to it.
    fn split_off_class(&mut self) -> Section<'t> {
        let mut read = (0, 0);
        let mut header_start = None;
        let mut has_class = false;
        for line in self.text.split_inclusive('\n') {
            let mut words = words(line);
            let first = words.next();
            match first {
                Some(".class" | ".interface") if has_class => {
                    read = header_start.unwrap_or(read);
                    break;
                }
                Some(".bytecode" | ".source") => header_start = header_start.or(Some(read)),
                Some(word) => {
                    header_start = None;
                    has_class |= matches!(word, ".class" | ".interface" | ".method" | ".field");
                }
                None => {}
            }
            read = (read.0 + line.len(), read.1 + 1);
            if first == Some(".end") && words.next() == Some("class") {
                break;
            }
        }
        let (front, back) = self.text.split_at(read.0);
        let class = Section { text: front, first_line: self.first_line };
        *self = Section { text: back, first_line: self.first_line + read.1 };
        class
    }
}
