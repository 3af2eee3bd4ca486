//! The verifier, through its public functions.

mod cases;
mod certificates;
mod explanations;
mod export;
mod findings;
mod flow;
mod hostile;
mod jobs;
mod oracle;
mod preverify;
mod random_programs;
mod support;
