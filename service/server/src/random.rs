//! Ids and secrets from the system's randomness.

use std::cell::RefCell;

const ID_BYTES: usize = 12;

pub(crate) fn bytes<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).expect("the system has randomness");
    bytes
}

/// Unique, and no secret. Every request takes one, so the system is asked for many at a time.
pub(crate) fn id() -> String {
    thread_local!(static STOCK: RefCell<Vec<[u8; ID_BYTES]>> = const { RefCell::new(Vec::new()) });
    STOCK.with_borrow_mut(|stock| {
        if stock.is_empty() {
            stock.extend(bytes::<{ 64 * ID_BYTES }>().as_chunks().0);
        }
        hex::encode(stock.pop().expect("it was just filled"))
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_id_comes_twice() {
        let ids: std::collections::HashSet<_> = (0..1000).map(|_| super::id()).collect();
        assert_eq!(ids.len(), 1000);
    }
}
