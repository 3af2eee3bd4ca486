//! Why a command gave no verdict.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

use classgate_archive::{OpenError, PlatformError};

/// Each of these ends the process with the status for wrong usage or unreadable input.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    Open(#[from] OpenError),
    #[error(transparent)]
    Platform(#[from] PlatformError),
    #[error(transparent)]
    Verifier(#[from] classgate_verifier::Error),
    #[error(transparent)]
    Preverify(#[from] classgate_verifier::PreverifyError),
    #[error(transparent)]
    Export(#[from] classgate_verifier::ExportError),
    #[error(transparent)]
    Proof(#[from] classgate_logic::Error),
    #[error("cannot {action} {}: {cause}", path.display())]
    File { action: &'static str, path: PathBuf, cause: io::Error },
    #[error("cannot use {}: {cause}", path.display())]
    Key { path: PathBuf, cause: classgate_signing::KeyError },
    #[error("cannot print the result: {0}")]
    Print(io::Error),
    #[cfg(feature = "server")]
    #[error(transparent)]
    Start(#[from] classgate_server::StartError),
    #[cfg(feature = "server")]
    #[error("the server failed: {0}")]
    Serve(io::Error),
}

impl Error {
    /// For `map_err`: what is wrong with the content of the file at `path`.
    pub fn content<Cause: Display>(path: &Path) -> impl FnOnce(Cause) -> Self {
        move |cause| Self::Usage(format!("{}: {cause}", path.display()))
    }

    /// For `map_err`: the failure to do `action` with the file at `path`.
    pub fn file(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::File { action, path: path.to_owned(), cause }
    }
}
