//! What an input holds besides classes to judge.

use std::fmt;

use crate::{Damage, Limit};

/// Something that the user of an input should know.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    /// The path inside the input, written like [`Input::entry_path`](crate::Input::entry_path); empty for the whole.
    pub entry: String,
    /// What there is to know.
    pub kind: NoteKind,
}

/// The kinds of [`Note`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NoteKind {
    /// Another entry has this name, and a JVM uses that one. Both are judged.
    Duplicate,
    /// A class of a multi-release jar that the target never loads. It is not judged.
    VersionAboveTarget {
        /// The release that it is meant for.
        version: u32,
    },
    /// A nested archive or a manifest that cannot be read.
    Damaged(Damage),
    /// An archive or folder that is not listed, because that would pass a limit.
    Limit(Limit),
    /// A part of a folder that cannot be read or assembled, with the reason.
    Unreadable(String),
}

impl NoteKind {
    /// Whether classes that a JVM could load may have gone unjudged.
    pub fn leaves_undecided(&self) -> bool {
        !matches!(self, NoteKind::Duplicate | NoteKind::VersionAboveTarget { .. })
    }
}

impl fmt::Display for NoteKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            NoteKind::Duplicate => f.write_str("another entry has the same name, and a JVM uses that one"),
            NoteKind::VersionAboveTarget { version } => {
                write!(f, "not checked: it is for Java {version}, which is above the target")
            }
            NoteKind::Damaged(damage) => write!(f, "not checked: {damage}"),
            NoteKind::Limit(limit) => write!(f, "not checked: {limit}"),
            NoteKind::Unreadable(reason) => write!(f, "not checked: {reason}"),
        }
    }
}
