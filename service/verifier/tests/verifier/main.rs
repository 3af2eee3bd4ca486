//! The verifier, through its public functions.

mod cases;
mod support;
