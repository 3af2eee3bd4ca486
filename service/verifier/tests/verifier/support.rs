//! What the tests share.

use std::sync::atomic::{AtomicBool, AtomicUsize};

use classgate_archive::{Input, OpenOptions, Platform};
use classgate_verifier::{Control, Job, Options, Outcome, verify};

/// An input made of Jasmin text.
pub fn jasmin(text: &str) -> Input {
    Input::from_bytes("test.j", text.into(), &OpenOptions::default()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// Verifies `inputs` on one thread, with no class path.
pub fn judge(inputs: &[Input], platform: &Platform, options: &Options) -> Outcome {
    let control = Control { threads: 1, cancel: &AtomicBool::new(false), progress: &AtomicUsize::new(0) };
    verify(&Job { inputs, class_path: &[], platform, options }, &control).unwrap()
}
