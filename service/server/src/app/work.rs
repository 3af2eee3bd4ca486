//! Puts a question to the verifier. Everything here blocks, and runs on a worker.

use std::fmt::Display;
use std::sync::atomic::Ordering;

use bytes::Bytes;
use classgate_archive::{Input, OpenError, OpenErrorKind, ReadError};
use classgate_verifier::{Control, Error as VerifierError, Job};

use super::question::Question;
use crate::error::{Error, quoted};
use crate::limits;
use crate::store::LocalFile;

/// Opens the question's artifacts, which are in `files`, and calls one of the verifier's functions on them.
pub(super) fn run<T>(
    question: &Question,
    files: &[LocalFile],
    control: &Control<'_>,
    function: impl FnOnce(&Job<'_>, &Control<'_>) -> Result<T, VerifierError>,
) -> Result<T, Error> {
    run_with_held(question, &[], files, control, function)
}

/// Like [`run`], where the first inputs are `held` in memory, and `files` has the rest.
pub(super) fn run_with_held<T>(
    question: &Question,
    held: &[Bytes],
    files: &[LocalFile],
    control: &Control<'_>,
    function: impl FnOnce(&Job<'_>, &Control<'_>) -> Result<T, VerifierError>,
) -> Result<T, Error> {
    let (files, library) = files.split_at(question.inputs.len() + question.class_path.len() - held.len());
    let platform = question.platform.open(library, &question.open_options, control)?;
    let opened = open_all(question, held, files, control)?;
    let (inputs, class_path) = opened.split_at(question.inputs.len());
    let job = Job { inputs, class_path, platform: &platform, options: &question.options };
    function(&job, control).map_err(|error| match error {
        VerifierError::Cancelled => CANCELLED,
        VerifierError::NoSuchMethod { .. } => Error::NoSuchMethod(error.to_string()),
        VerifierError::NoSuchClass(name) => Error::NoSuchClass(format!("the artifact has no class {}", quoted(&name))),
        VerifierError::TooManyTypes(_) | VerifierError::BundleTooLarge => Error::TooLarge(error.to_string()),
        VerifierError::ClassPath { label, reason } => {
            unreadable(question, opened.iter().position(|input| input.label() == label).unwrap_or_default(), reason)
        }
        VerifierError::Read { .. } => Error::disk(error),
        _ => Error::internal(error),
    })
}

/// No client sees it: whoever cancels a job has answered its request already.
pub(super) const CANCELLED: Error = Error::ShuttingDown;

fn open_all(
    question: &Question,
    held: &[Bytes],
    files: &[LocalFile],
    control: &Control<'_>,
) -> Result<Vec<Input>, Error> {
    let options = &question.open_options;
    let limit = options.limits.directory_bytes.saturating_mul(limits::DIRECTORIES_PER_REQUEST);
    let (mut opened, mut listed) = (Vec::new(), 0);
    for index in 0..held.len() + files.len() {
        if control.cancel.load(Ordering::Relaxed) {
            return Err(CANCELLED);
        }
        let (input, size) = match held.get(index) {
            Some(bytes) => {
                (Input::from_bytes(&question.inputs[index].to_string(), bytes.to_vec(), options), bytes.len() as u64)
            }
            None => (open_file(question, index, &files[index - held.len()]), files[index - held.len()].size()),
        };
        let input = input.map_err(|error| match error.kind {
            OpenErrorKind::Read(ReadError::Io(cause)) => Error::disk(cause),
            cause => unreadable(question, index, cause),
        })?;
        listed += bytes_held(&input, size);
        if listed > limit && index > 0 {
            return Err(Error::too_large("the listing of all the artifacts", limit, "send fewer of them at once"));
        }
        opened.push(input);
    }
    Ok(opened)
}

fn open_file(question: &Question, index: usize, file: &LocalFile) -> Result<Input, OpenError> {
    let options = &question.open_options;
    match question.inputs.get(index) {
        Some(&digest) if question.is_class_file(digest) => Input::open_class_upload(file, &digest.to_string(), options),
        Some(digest) => Input::open_upload(file, &digest.to_string(), options),
        // Its label is our own path to it, which no result holds.
        None => Input::open_class_path(&[file], options, 1).map(|mut one| one.remove(0)),
    }
}

/// About how much memory an artifact of this size takes when it is open.
pub(super) fn bytes_held(input: &Input, size: u64) -> u64 {
    let classes = (0..input.class_count()).map(|class| input.entry_path(class).len());
    let paths = classes.chain(input.notes().iter().map(|note| note.entry.len()));
    let listing: u64 = paths.map(|path| path as u64 + limits::BYTES_PER_LISTED_ENTRY).sum();
    // What is no archive may be Jasmin text, whose classes are assembled in memory.
    let is_loose = input.class_count() > 0 && input.entry_path(0).is_empty();
    listing + if is_loose { size } else { 0 }
}

fn unreadable(question: &Question, index: usize, cause: impl Display) -> Error {
    Error::UnreadableInput(match index.checked_sub(question.inputs.len()) {
        None => format!("input {}: {cause}", index + 1),
        Some(index) => format!("class path entry {}: {cause}", index + 1),
    })
}
