//! The verifier, through its public functions.

mod cases;
mod certificates;
mod explanations;
mod export;
mod findings;
mod flow;
mod hostile;
mod jobs;
mod linking;
mod oracle;
mod preverify;
mod random_programs;
mod restrictions;
mod rules_version;
mod support;
