//! From terms to a solver's answer.
//!
//! [`lower`] removes the stores and unfolds the functions, [`axioms`] adds what every JVM state satisfies, [`script`]
//! writes SMT-LIB, and [`solver`] runs it. [`decide`] tries these in several ways. Of the names in contracts and
//! classes, only ASCII letters and digits reach the solver: every name in a script is made here.

mod axioms;
mod decide;
mod integers;
mod lower;
mod model;
mod script;
mod solver;

use std::collections::BTreeSet;
use std::rc::Rc;

pub use decide::{Decider, Decision};
pub use solver::{Solver, SolverError};

use crate::program::Key;
use crate::term::Term;

/// What is known of pure methods, by their names in `Op::Apply`. Arguments come after the store.
pub trait Theory {
    /// The keys that its result can depend on; `None` for all.
    fn reads(&self, function: &str) -> Option<Rc<BTreeSet<Key>>>;
    /// A term that can stand for the application. The names of its own variables start with `prefix`.
    fn inline(&self, function: &str, arguments: &[Term], prefix: &str) -> Option<Term>;
    /// What holds of the application.
    fn unfold(&self, function: &str, arguments: &[Term], prefix: &str) -> Option<Term>;
}
