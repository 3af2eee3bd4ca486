//! The certificate format and its one-pass checker.
//!
//! [`check`] accepts a class only if it is well formed, fits its supertypes, and each method has a well-typing. A
//! [`Certificate`] holds the few types that one pass over the code cannot work out for itself. It is not trusted: a
//! wrong one can only make the check fail. A [`Bundle`] holds the certificates of a jar.
//!
//! Nothing here allocates, recurses or panics. The caller lends the scratch storage and, through [`Classes`], gives
//! its own answers about other classes. `docs/certificate-format.md` is the specification.

#![no_std]
#![deny(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod boundaries;
pub mod bundle;
#[cfg(feature = "c-library")]
mod c_library;
pub mod certificate;
mod checker;
mod classes;
mod environment;
mod frames;
mod hash;
mod limits;
mod names;
mod refusal;
mod saved;
mod supertypes;

pub use bundle::{Bundle, BundleError};
pub use certificate::Certificate;
pub use checker::{Device, Watcher, check, check_method, check_watched, pool_index_words, rulebook};
pub use classes::{Classes, Declared, PLATFORM_LOADER};
pub use frames::{Frames, Naming, method_words};
pub use hash::{checksum, fingerprint};
pub use limits::OLDEST_TYPING_RELEASE;
pub use names::Names;
pub use refusal::{Cause, CertificateRule, Refusal};
