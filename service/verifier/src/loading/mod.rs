//! Finding and loading the classes that a verdict depends on, as a JVM's class loaders would.
//!
//! The [`Repository`] is shared by all threads, and keeps a small [`Declaration`] of each class once it has been read.
//! Each thread has a [`Loader`] that links declarations into a hierarchy, so that a subtype test takes no lock.

mod answers;
mod checks;
mod declaration;
mod interner;
mod loader;
mod names;
mod node;
mod reader;
mod repository;
mod symbols;

pub(crate) use answers::Answers;
pub(crate) use checks::Breach;
pub(crate) use loader::{Cause, Definition, Failure, Loader};
pub(crate) use names::Names;
pub(crate) use node::NodeId;
pub(crate) use reader::Defect;
pub(crate) use repository::{Entry, Repository};
pub(crate) use symbols::{Key, Symbol};
