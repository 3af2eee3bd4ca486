//! Verification types, frames and the typing rules of JVM instructions.
//!
//! The [`Rulebook`] says what each instruction needs of a [`Frame`] and what it does to it (`app` and `step` in
//! Nipkow's and Klein's papers). Every engine is a driver around it: [`sweep`] here, for frames that come with the
//! code, and type inference in the verifier. Nothing in this crate allocates, recurses or panics; the caller lends
//! the storage and, through an [`Environment`], answers the questions about names and classes.

#![no_std]
#![deny(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod environment;
mod fault;
mod frame;
mod loading;
mod rulebook;
mod sweep;
mod types;

pub use environment::{Environment, Hierarchy, MemberName, Signature};
pub use fault::{Fault, Place, Shape, TypingRule};
pub use frame::{Flags, Frame, State};
pub use loading::{LoadRule, Supertype, is_reserved_for_platform};
pub use rulebook::{ClassInfo, Dialect, Effect, Rulebook};
pub use sweep::{FrameSource, sweep};
pub use types::{Kind, Name, Type};
