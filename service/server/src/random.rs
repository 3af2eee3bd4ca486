//! Ids and secrets from the system's randomness.

pub(crate) fn bytes<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).expect("the system has randomness");
    bytes
}

/// Unique, and no secret.
pub(crate) fn id() -> String {
    hex::encode(bytes::<12>())
}
