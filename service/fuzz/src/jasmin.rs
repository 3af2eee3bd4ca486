//! Jasmin text. It is also the way to inputs of several classes that name each other.

use crate::class;
use crate::support::{files, open, read};

pub fn run(data: &[u8]) -> bool {
    open("fuzz.j", data).and_then(|input| class::run_engines(&input)).is_some()
}

pub fn seeds() -> Vec<Vec<u8>> {
    [files("service/verifier/tests/cases", "j"), files("examples", "j")].concat().iter().map(read).collect()
}
