//! Tests on every byte of a text, in blocks that the compiler turns into vector instructions.

const BLOCK: usize = 16;

/// Whether `is_match` holds of any byte. It should be free of branches.
#[inline(always)]
pub(super) fn any_byte(text: &[u8], is_match: impl Fn(u8) -> bool + Copy) -> bool {
    any_pair(text, text, |byte, _| is_match(byte))
}

/// Whether `is_match` holds of any byte and the one after it.
#[inline(always)]
pub(super) fn any_neighbours(text: &[u8], is_match: impl Fn(u8, u8) -> bool + Copy) -> bool {
    match text {
        [_, after @ ..] => any_pair(&text[..after.len()], after, is_match),
        [] => false,
    }
}

/// Whether `is_match` holds at any position of two texts of one length.
#[inline(always)]
fn any_pair(left: &[u8], right: &[u8], is_match: impl Fn(u8, u8) -> bool + Copy) -> bool {
    any_in_blocks::<BLOCK>(left, right, is_match)
        .or_else(|| any_in_blocks::<4>(left, right, is_match))
        .unwrap_or_else(|| left.iter().zip(right).any(|(&one, &other)| is_match(one, other)))
}

/// `None` if the texts are shorter than a block. The last block overlaps the one before it, so there is no tail.
#[inline(always)]
fn any_in_blocks<const N: usize>(left: &[u8], right: &[u8], is_match: impl Fn(u8, u8) -> bool) -> Option<bool> {
    let mut hits = [0u8; N];
    let mut scan = |left: &[u8; N], right: &[u8; N]| {
        for lane in 0..N {
            hits[lane] |= u8::from(is_match(left[lane], right[lane])).wrapping_neg();
        }
    };
    scan(left.last_chunk()?, right.last_chunk()?);
    for (left, right) in left.as_chunks().0.iter().zip(right.as_chunks().0) {
        scan(left, right);
    }
    Some(hits != [0; N])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_match_is_found_at_every_position_of_every_length() {
        for length in 0..70 {
            let plain = alloc::vec![b'a'; length];
            assert!(!any_byte(&plain, |byte| byte == b'/'));
            for position in 0..length {
                let mut text = plain.clone();
                text[position] = b'/';
                assert!(any_byte(&text, |byte| byte == b'/'));
                assert_eq!(any_neighbours(&text, |one, next| (one, next) == (b'a', b'/')), position > 0);
                assert_eq!(any_neighbours(&text, |one, next| (one, next) == (b'/', b'a')), position + 1 < length);
            }
        }
    }
}
