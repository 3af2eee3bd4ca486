//! The verifier, through its public functions.

mod cases;
mod findings;
mod hostile;
mod jobs;
mod support;
