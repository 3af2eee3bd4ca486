//! A request to the verifier, and how it can end without a result.

use std::sync::atomic::{AtomicBool, AtomicUsize};

use classgate_archive::{Input, Platform, PlatformError};

use crate::Options;

/// Everything that a result is a function of.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    /// What is to be judged.
    pub inputs: &'a [Input],
    /// What is only looked in, after the inputs.
    pub class_path: &'a [Input],
    /// What comes before both, and decides which release's rules apply.
    pub platform: &'a Platform,
    /// How to judge.
    pub options: &'a Options,
}

/// How a job is run. Nothing here changes its result.
#[derive(Clone, Copy, Debug)]
pub struct Control<'a> {
    /// The most threads to use, the calling one included.
    pub threads: usize,
    /// Set it to make the job end soon, with [`Error::Cancelled`].
    pub cancel: &'a AtomicBool,
    /// Counts the inputs' classes as they are done.
    pub progress: &'a AtomicUsize,
}

/// Why a job has no result. A rejection is a result.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// [`Control::cancel`] was set.
    #[error("the work was cancelled")]
    Cancelled,
    /// No class of the inputs has a method that the options ask for.
    #[error("there is no method {selector}{}", suggestion(candidates))]
    NoSuchMethod {
        /// What was asked for.
        selector: String,
        /// Some methods that may have been meant.
        candidates: Vec<String>,
    },
    /// The inputs have no class of the name that a certificate is asked for.
    #[error("there is no class {0:?} in the input")]
    NoSuchClass(String),
    /// What was given as a bundle of certificates is none, or not of this version.
    #[error(transparent)]
    Bundle(classgate_device::BundleError),
    /// The certificates asked for are more than one bundle can hold.
    #[error("the certificates take more than the 4 GiB that a bundle can hold; certify fewer inputs at a time")]
    BundleTooLarge,
    /// An element of the class path cannot be listed, so look-ups in it would be wrong.
    #[error("the class path element {label} cannot be used: {reason}")]
    ClassPath {
        /// The element.
        label: String,
        /// What is wrong with it.
        reason: String,
    },
    /// The method types asked for are more than [`Limits::listed_slots`](crate::Limits::listed_slots) allows.
    #[error("the method types have more than {0} slots in all (listed-slots); ask for one method at a time")]
    TooManyTypes(u64),
    /// The machine failed to read an input. Another try may succeed.
    #[error("cannot read {input}: {source}")]
    Read {
        /// The input's label.
        input: String,
        /// What went wrong.
        source: std::io::Error,
    },
    /// The platform cannot be read.
    #[error(transparent)]
    Platform(PlatformError),
}

fn suggestion(candidates: &[String]) -> String {
    if candidates.is_empty() { " in the input".to_owned() } else { format!("; there are {}", candidates.join(", ")) }
}
