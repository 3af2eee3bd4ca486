//! What can go wrong with an input or a platform.

use std::io;
use std::path::PathBuf;

use classgate_assembler::AssemblyError;

use crate::{Limit, Lookalike, Platform};

/// An input that cannot be opened.
#[derive(Debug, thiserror::Error)]
#[error("{label}: {kind}")]
pub struct OpenError {
    /// The input, as its user named it.
    pub label: String,
    /// What is wrong with it.
    pub kind: OpenErrorKind,
}

/// Why an input cannot be opened.
#[derive(Debug, thiserror::Error)]
pub enum OpenErrorKind {
    /// It is missing, damaged or too large.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// It is some other kind of file.
    #[error("{0}")]
    Unsupported(Lookalike),
    /// It is Jasmin text with a mistake.
    #[error("{0}")]
    Assembly(AssemblyError),
}

impl From<io::Error> for OpenErrorKind {
    fn from(error: io::Error) -> Self {
        OpenErrorKind::Read(error.into())
    }
}

/// Bytes that cannot be had.
#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    /// Reading them would pass a limit.
    #[error(transparent)]
    Limit(#[from] Limit),
    /// The archive is at fault: the same bytes will always fail in the same way.
    #[error(transparent)]
    Damaged(#[from] Damage),
    /// The machine is at fault: another try may succeed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// What is wrong with an archive, or with one of its entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
pub enum Damage {
    /// There is no end record.
    #[error("it is not a zip archive, or its end is cut off; build or download it again")]
    NotAnArchive,
    /// The central directory cannot be walked.
    #[error("the archive's central directory is damaged; build or download it again")]
    Directory,
    /// The central directory points at something that is not an entry.
    #[error("the entry is not where the archive's central directory says; build or download the archive again")]
    LocalHeader,
    /// The entry does not inflate.
    #[error("the entry's compressed data is damaged; build or download the archive again")]
    Stream,
    /// The entry needs a password.
    #[error("the entry is encrypted, which no JVM reads; pack the archive without a password")]
    Encrypted,
    /// The entry is neither stored nor deflated.
    #[error("the entry is compressed with method {0}, which no JVM reads; pack the archive with deflate")]
    Method(u16),
}

/// Why an input cannot be written as a jar.
#[derive(Debug, thiserror::Error)]
pub enum RepackError {
    /// The input cannot be read again, or the machine failed to write.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// The entry with this path reaches into what follows it, so a change there would change it too.
    #[error("the entry {0} overlaps what follows it in its archive; pack the archive again")]
    Overlap(String),
    /// A folder was listed only in part, for this reason.
    #[error("the folder cannot be listed in full, so files would be lost: {0}")]
    Incomplete(String),
}

impl From<io::Error> for RepackError {
    fn from(error: io::Error) -> Self {
        RepackError::Read(error.into())
    }
}

/// A platform that cannot be used.
#[derive(Debug, thiserror::Error)]
pub enum PlatformError {
    /// No platform of that release is built in.
    #[error("Java {0} is not built in; choose one of {releases:?}, or give a JDK of that release", releases = Platform::BUILTIN_RELEASES)]
    NotBuiltIn(u16),
    /// The folder is not the home of a JDK or JRE.
    #[error("{} has neither lib/modules nor rt.jar; give the home folder of a JDK, the one that holds bin/java", .0.display())]
    NotAJdk(PathBuf),
    /// A part of the platform cannot be read.
    #[error("cannot read the platform's {part}: {reason}")]
    Unreadable {
        /// The file or class.
        part: String,
        /// What is wrong with it.
        reason: String,
    },
}

impl PlatformError {
    pub(crate) fn unreadable(part: impl ToString, reason: impl ToString) -> Self {
        PlatformError::Unreadable { part: part.to_string(), reason: reason.to_string() }
    }
}

impl From<OpenError> for PlatformError {
    fn from(error: OpenError) -> Self {
        PlatformError::unreadable(error.label, error.kind)
    }
}
