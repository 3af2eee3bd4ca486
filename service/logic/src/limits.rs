//! The limits on a proof. Past one the method is undecided, and the finding names it.

use std::time::Duration;

/// What the solver may use. These depend on the machine, so a result that met one must not be cached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SolverLimits {
    /// For all the questions about one method. The examples need a few seconds at most.
    pub method_time: Duration,
    /// For each solver process, in mebibytes. One runs at a time.
    pub memory_mib: u64,
}

impl Default for SolverLimits {
    fn default() -> Self {
        Self { method_time: Duration::from_secs(60), memory_mib: 2048 }
    }
}

/// One source or contracts file. The largest sources of the JDK have about a megabyte.
pub const SOURCE_BYTES: u64 = 16 << 20;
/// All the sources of one proof. Files without a contract are dropped as they are read, and do not count.
pub const ALL_SOURCE_BYTES: u64 = 64 << 20;
/// The tokens of all sources that have contracts. One takes about 100 bytes, and the largest sources have 300,000.
pub(crate) const TOKENS: usize = 2_000_000;
/// Each case of each method gets its class's invariants as clauses of its own.
pub(crate) const INVARIANT_COPIES: usize = 1_000_000;
/// The warnings about one file's comments that only look like JML.
pub(crate) const NEAR_MISSES: usize = 100;
/// An outline that is read back: the most that one method's terms and instructions can take, with room to spare.
pub const OUTLINE_BYTES: u64 = 256 << 20;
/// The input's classes, which are all held in memory so that no override is missed.
pub(crate) const CLASS_BYTES: u64 = 512 << 20;
/// Levels of supertypes. Real hierarchies have a few dozen.
pub(crate) const HIERARCHY_DEPTH: usize = 2_000;
/// Nesting in a contract's expression, and of classes and statements in a source.
pub(crate) const SYNTAX_DEPTH: usize = 400;
/// Preconditions that call functions whose preconditions call functions, and so on.
pub(crate) const PRECONDITION_DEPTH: usize = 8;
/// The terms of one method, and those that one question to the solver adds. Each takes about 200 bytes.
pub(crate) const TERMS: usize = 1_000_000;
/// The height of a term, which bounds every recursion over one.
pub(crate) const TERM_DEPTH: u32 = 20_000;
/// The stack of the thread that proves: enough for that height in an unoptimized build. Little of it is ever touched.
pub(crate) const STACK_BYTES: usize = 256 << 20;
/// The work on one method's outline, in slots copied. Each level of nested loops doubles it.
pub(crate) const METHOD_STEPS: u64 = 20_000_000;
/// The instances of recursive functions in one question.
pub(crate) const UNFOLDINGS: usize = 200;
/// The classes that one question relates to each other, pair by pair.
pub(crate) const RELATED_CLASSES: usize = 200;
/// The solver's answer to one question.
pub(crate) const ANSWER_BYTES: u64 = 4 << 20;
/// The values that a counterexample lists.
pub(crate) const SHOWN_VALUES: usize = 200;
/// A counterexample has arrays no longer than this if it can, and lists this many of their elements.
pub(crate) const SHOWN_ELEMENTS: i64 = 8;
/// The open conditions that are reported for one method.
pub(crate) const OPEN_FINDINGS: usize = 5;
