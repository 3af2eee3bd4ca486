//! Puts a question to the verifier. Everything here blocks, and runs on a worker.

use std::path::PathBuf;
use std::sync::atomic::Ordering;

use classgate_archive::{Input, OpenErrorKind, ReadError};
use classgate_verifier::{Control, Job};

use super::question::Question;
use crate::error::Error;

/// Opens the question's artifacts, which are in `files`, and calls one of the verifier's functions on them.
pub(super) fn run<T>(
    question: &Question,
    files: &[PathBuf],
    control: &Control<'_>,
    function: impl FnOnce(&Job<'_>, &Control<'_>) -> Result<T, classgate_verifier::Error>,
) -> Result<T, Error> {
    let mut opened = Vec::new();
    for (digest, file) in question.artifacts().zip(files) {
        if control.cancel.load(Ordering::Relaxed) {
            return Err(classgate_verifier::Error::Cancelled.into());
        }
        let input = Input::open_upload(file, &digest.to_string(), &question.open_options);
        opened.push(input.map_err(|error| unreadable(question, opened.len(), error.kind))?);
    }
    let (inputs, class_path) = opened.split_at(question.inputs.len());
    Ok(function(&Job { inputs, class_path, platform: &question.platform, options: &question.options }, control)?)
}

fn unreadable(question: &Question, index: usize, cause: OpenErrorKind) -> Error {
    if let OpenErrorKind::Read(ReadError::Io(cause)) = cause {
        return Error::disk(cause);
    }
    Error::UnreadableInput(match index.checked_sub(question.inputs.len()) {
        None => format!("input {}: {cause}", index + 1),
        Some(index) => format!("class path entry {}: {cause}", index + 1),
    })
}

impl From<classgate_verifier::Error> for Error {
    fn from(error: classgate_verifier::Error) -> Self {
        use classgate_verifier::Error as Verifier;
        match error {
            // Whoever cancels a job has answered its request already.
            Verifier::Cancelled => Self::ShuttingDown,
            Verifier::NoSuchMethod { .. } => Self::NoSuchMethod(error.to_string()),
            Verifier::ClassPath { .. } => Self::UnreadableInput(error.to_string()),
            Verifier::TooManyTypes(_) => Self::TooLarge(error.to_string()),
            Verifier::Read { .. } => Self::disk(error),
            _ => Self::internal(error),
        }
    }
}
