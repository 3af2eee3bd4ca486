//! Recognizes a class whose bytes were taken for lines of text. The answer is a hint, and changes no verdict.

use classgate_archive::Lookalike;
use classgate_classfile::ClassFile;

use crate::limits::{LINE_END_GUESSES, LINE_END_GUESSES_PER_FAULT, LINE_END_SEARCH_BYTES};

/// What to tell of bytes that do not parse. `is_loose` says that they are a whole input: the costly search is for those
/// alone, as a transfer that damages a class inside an archive leaves no archive.
pub(crate) fn advice(bytes: &[u8], is_loose: bool) -> Option<String> {
    if has_gained_returns(bytes) {
        return Some(Lookalike::TextMode.to_string());
    }
    // A byte that went missing in another way can look the same.
    let advice = "bytes are missing, as they are after a text-mode transfer; copy the file again as binary";
    (is_loose && has_lost_returns(bytes)).then(|| advice.to_owned())
}

/// Whether bytes that do not parse do so once their line feeds lose their carriage returns.
fn has_gained_returns(bytes: &[u8]) -> bool {
    Lookalike::without_carriage_returns(bytes).is_some_and(|original| fault_in(&original).is_none())
}

/// Whether they do so once some of their line feeds get a carriage return back.
fn has_lost_returns(bytes: &[u8]) -> bool {
    if bytes.len() > LINE_END_SEARCH_BYTES || bytes.windows(2).any(|pair| pair == b"\r\n") {
        return false;
    }
    let mut guesses_left = LINE_END_GUESSES;
    fault_in(bytes).is_some_and(|fault| can_mend(&mut bytes.to_vec(), 0, fault, &mut guesses_left))
}

/// Tries the line feeds between `from` and the fault, the nearest first, and follows each that moves the fault on.
fn can_mend(bytes: &mut Vec<u8>, from: usize, fault: usize, guesses_left: &mut usize) -> bool {
    // A fault is told by the start of its structure, which may itself hold the line feed.
    const LONGEST_HEADER: usize = 8;
    let feeds = (from..bytes.len().min(fault + LONGEST_HEADER)).rev().filter(|&at| bytes[at] == b'\n');
    for feed in feeds.take(LINE_END_GUESSES_PER_FAULT).collect::<Vec<_>>() {
        let Some(left) = guesses_left.checked_sub(1) else { break };
        *guesses_left = left;
        bytes.insert(feed, b'\r');
        if fault_in(bytes).is_none_or(|next| next > feed && can_mend(bytes, feed + 2, next, guesses_left)) {
            return true;
        }
        bytes.remove(feed);
    }
    false
}

/// Where parsing stops, if it does.
fn fault_in(bytes: &[u8]) -> Option<usize> {
    ClassFile::parse_in(bytes, &mut Vec::new()).err().map(|error| error.at as usize)
}
