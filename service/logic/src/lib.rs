//! Proves that bytecode meets contracts in JML, after Bannwart and Müller, *A program logic for bytecode*.
//!
//! | module | does |
//! |---|---|
//! | `jml`, `contracts` | read contracts, and find their methods and overrides |
//! | `program` | holds the classes and their decoded code |
//! | `spec` | turns clauses into terms |
//! | `wp` | has the rule of each instruction, and finds an assertion for each |
//! | `outline` | writes those assertions, and checks anyone's by local implications |
//! | `smt` | asks the solver |
//! | `prover` | orders the proofs, and decides which pure methods are functions |
//!
//! The claim is partial correctness on one thread, for a JVM that has the memory and can link the classes. Whatever is
//! not modelled is over-approximated, or leaves the method undecided.

mod contracts;
mod jml;
pub mod limits;
mod outcome;
mod outline;
mod program;
mod prover;
mod smt;
mod spec;
mod term;
mod wp;

use classgate_verifier::{Control, Job};
pub use limits::SolverLimits;
pub use outcome::{Binding, Counterexample, Finding, MethodProof, Place, Proof, Rule};
pub use smt::{Solver, SolverError};

/// Part of the cache key of a proof. It goes up whenever a change could give any input another result.
pub const LOGIC_VERSION: u32 = 1;

/// A Java source, a contracts file or an outline.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    /// What to call it in findings.
    pub name: String,
    /// Its text, with `\n` after each line.
    pub text: String,
    /// Whether all its classes must be found. A folder of sources may have more than the input does.
    pub is_contracts_file: bool,
}

impl Source {
    /// Decodes a file as editors save it. Bytes that are no Unicode do no harm in a comment or a string.
    pub fn decode(name: impl Into<String>, bytes: &[u8], is_contracts_file: bool) -> Self {
        Self { name: name.into(), text: classgate_assembler::decode_text_lossy(bytes), is_contracts_file }
    }

    /// Whether it has a comment that starts with `@`, and so may be worth keeping.
    pub fn may_have_contracts(&self) -> bool {
        let follows_opener =
            |(at, _)| ["//", "/*"].iter().any(|opener| self.text[..at].trim_end_matches(' ').ends_with(opener));
        self.text.match_indices('@').any(follows_opener)
    }
}

/// What to prove of a job's inputs, and with what.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    /// The contracts.
    pub sources: &'a [Source],
    /// An outline to check by its local implications, in place of finding one.
    pub outline: Option<&'a Source>,
    /// Who decides the conditions.
    pub solver: &'a Solver,
    /// What it may use.
    pub limits: SolverLimits,
    /// Whether to fill [`MethodProof::outline`].
    pub wants_outline: bool,
    /// Whether to fill [`MethodProof::smt`].
    pub wants_smt: bool,
}

/// A fault of syntax or type in a contract or an outline.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {message}")]
pub struct ContractError {
    /// Where it is.
    pub place: Place,
    /// What is wrong.
    pub message: String,
}

/// Why a proof has no result. A counterexample is a result.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A contract cannot be read.
    #[error(transparent)]
    Contract(#[from] ContractError),
    /// There is no solver.
    #[error(transparent)]
    Solver(#[from] SolverError),
    /// The classes cannot be read, or the job was cancelled.
    #[error(transparent)]
    Verifier(#[from] classgate_verifier::Error),
    /// The machine has no room for another thread.
    #[error("cannot start the prover's thread: {0}")]
    Thread(std::io::Error),
}

/// Verifies a job's inputs, and proves each of their methods that has a contract. It blocks, and runs none of the code.
///
/// Of the job's options it heeds `method`, `enable_preview` and `limits`.
pub fn prove(job: &Job<'_>, control: &Control<'_>, task: &Task<'_>) -> Result<Proof, Error> {
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().name("prover".into()).stack_size(limits::STACK_BYTES);
        let thread = builder.spawn_scoped(scope, || prover::prove(job, control, task)).map_err(Error::Thread)?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
