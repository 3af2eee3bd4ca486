//! Jars, JDK images, the built-in platforms and the class path.
//!
//! An [`Input`] lists the classes to judge and reads their bytes. A [`ClassPath`] finds a class by name among inputs,
//! as a JVM's class loaders would. A [`Platform`] describes the classes that come before both. Class names are
//! modified UTF-8 throughout, as in class files. A [`Repack`] writes an input out again with some classes replaced.

mod class_path;
mod error;
mod input;
mod limits;
mod lookalike;
mod note;
mod platform;
mod region;
mod spool;
mod zip;

pub use class_path::{ClassPath, EntryId, View};
pub use error::{Damage, OpenError, OpenErrorKind, PlatformError, ReadError, RepackError};
pub use input::{Input, OpenOptions, Repack};
pub use limits::{Limit, LimitKind, Limits};
pub use lookalike::Lookalike;
pub use note::{Note, NoteKind};
pub use platform::{Member, Platform, PlatformClass, build_builtin_index};
pub use zip::EntryReader;
