//! Finds out in one pass which special characters a text has, with vector instructions.

use wide::u8x16;

use super::names::{ALL_MARKS, ANGLE, BRACKET, NOT_ASCII, SEMICOLON, SLASH, STRAY};

const BLOCK: usize = 32;
const LONGEST_SCANNED: usize = 1024;

/// Sliding a window over this gives a mask for the first so many lanes.
static LANE_MASKS: [u8; 2 * BLOCK] = {
    let mut masks = [0; 2 * BLOCK];
    let mut lane = 0;
    while lane < BLOCK {
        masks[lane] = u8::MAX;
        lane += 1;
    }
    masks
};

/// At least the marks of the first `length` bytes of `rest`. The bytes after them only fill the last block.
#[inline(always)]
pub(super) fn marks(mut rest: &[u8], mut length: usize) -> u8 {
    // Such a text is nearly always data, for which the check of its encoding alone is quicker.
    if length > LONGEST_SCANNED {
        return ALL_MARKS;
    }
    let [mut not_ascii, mut stray, mut semicolon, mut bracket, mut slash, mut angle] = [u8x16::ZERO; 6];
    loop {
        let padded;
        let block: &[u8; BLOCK + 1] = match rest.first_chunk() {
            Some(block) => block,
            None => {
                padded = pad(rest);
                &padded
            }
        };
        let masks = &LANE_MASKS[BLOCK - length.min(BLOCK)..];
        for half in [0, BLOCK / 2] {
            let load = |bytes: &[u8]| u8x16::from_array(*bytes.first_chunk().expect("half a block is left"));
            let is = |bytes: u8x16, wanted: u8| bytes.simd_eq(u8x16::splat(wanted));
            let mask = load(&masks[half..]);
            let (bytes, next) = (load(&block[half..]) & mask, load(&block[half + 1..]));
            not_ascii |= bytes | (is(bytes, 0) & mask);
            stray |= is(bytes, b'.') | (is(bytes, b'/') & (is(next, b'/') | is(next, b';')));
            semicolon |= is(bytes, b';');
            bracket |= is(bytes, b'[');
            slash |= is(bytes, b'/');
            angle |= is(bytes | u8x16::splat(b'<' ^ b'>'), b'>');
        }
        if length <= BLOCK {
            let mark = |lanes: u8x16, mark: u8| u8::from(lanes.to_bitmask() != 0) * mark;
            let of_names =
                mark(semicolon, SEMICOLON) | mark(bracket, BRACKET) | mark(slash, SLASH) | mark(angle, ANGLE);
            return mark(not_ascii, NOT_ASCII) | mark(stray, STRAY) | of_names;
        }
        (rest, length) = (&rest[BLOCK..], length - BLOCK);
    }
}

#[cold]
fn pad(rest: &[u8]) -> [u8; BLOCK + 1] {
    core::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_mark_is_found_at_every_position_and_not_past_the_end() {
        let samples: [(&[u8], u8); 10] = [
            (b"\0", NOT_ASCII),
            (b"\xC3", NOT_ASCII),
            (b".", STRAY),
            (b"//", STRAY | SLASH),
            (b"/;", STRAY | SLASH | SEMICOLON),
            (b";", SEMICOLON),
            (b"[", BRACKET),
            (b"/", SLASH),
            (b"<", ANGLE),
            (b">", ANGLE),
        ];
        for (sample, expected) in samples {
            for before in 0..3 * BLOCK {
                for after in [0, 1, BLOCK, 2 * BLOCK] {
                    let text = [&b"a".repeat(before), sample, &b"=".repeat(after)].concat();
                    assert_eq!(marks(&text, text.len()), expected);
                    assert_eq!(marks(&text, before + sample.len()), expected);
                    assert_eq!(marks(&text, before), 0);
                }
            }
        }
    }
}
