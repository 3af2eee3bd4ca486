//! What a proof comes to. Its text comes from class files and contracts: treat it as hostile.

use std::fmt;

use classgate_verifier::{Severity, Verdict};

macro_rules! rules {
    ($($variant:ident $id:literal $severity:ident $summary:literal,)*) => {
        /// A kind of finding.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Rule {
            $(#[doc = $summary] $variant,)*
        }

        impl Rule {
            /// Every rule.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its stable id.
            pub const fn id(self) -> &'static str {
                match self { $(Self::$variant => $id,)* }
            }

            /// How it bears on the verdict.
            pub const fn severity(self) -> Severity {
                match self { $(Self::$variant => Severity::$severity,)* }
            }

            /// What it means, in a few words.
            pub const fn summary(self) -> &'static str {
                match self { $(Self::$variant => $summary,)* }
            }
        }
    };
}

rules! {
    Postcondition "proof.postcondition" Error "a postcondition can be false",
    Precondition "proof.precondition" Error "a call can break its callee's precondition",
    InvariantEntry "proof.invariant-entry" Error "a loop invariant can be false when the loop starts",
    InvariantKept "proof.invariant-kept" Error "a loop invariant can be false after an iteration",
    Decreases "proof.decreases" Error "a measure can be negative, or fail to go down",
    Assignable "proof.assignable" Error "the method can change what it may not",
    Signals "proof.signals" Error "a `signals` clause can be false",
    Undefined "proof.undefined" Error "a clause can fail to have a value",
    NullPointer "proof.null-pointer" Error "null can be dereferenced",
    Index "proof.index" Error "an array index can be out of bounds",
    DivisionByZero "proof.division-by-zero" Error "a divisor can be zero",
    Cast "proof.cast" Error "a cast can fail",
    ArrayStore "proof.array-store" Error "an array can refuse the object that is stored in it",
    ArraySize "proof.array-size" Error "an array's length can be negative",
    Assertion "proof.assertion" Error "an assertion can fail",
    Exception "proof.exception" Error "an exception that the contract does not allow can leave the method",
    Outline "proof.outline" Error "an assertion of the outline does not follow from the one before",
    ClassRejected "proof.class-rejected" Error "the class does not pass verification",
    ClassUndecided "proof.class-undecided" Undecided "the class could not be verified",
    Vacuous "proof.vacuous" Undecided "nothing satisfies a precondition",
    NotModelled "proof.not-modelled" Undecided "the answer depends on something that the logic does not model",
    Function "proof.function" Undecided "a contract calls a method that is not known to be a function",
    Unplaced "proof.unplaced" Undecided "a contract does not fit the bytecode",
    Override "proof.override" Undecided "an implementation is not known to meet the contract",
    Solver "proof.solver" Undecided "the solver found neither a proof nor a counterexample",
    Limit "proof.limit" Undecided "a limit was hit",
    NoContracts "proof.no-contracts" Undecided "no method of the input has a contract",
    Ignored "proof.ignored" Warning "something that looks like a contract is not checked",
}

/// A place in a source or a contracts file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    /// The file's name, as it was given.
    pub file: String,
    /// From 1.
    pub line: u32,
    /// In characters, from 1.
    pub column: u32,
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// One value of a counterexample.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binding {
    /// An expression, such as `x`, `a.length` or `from.balance`.
    pub name: String,
    /// A number, `true`, `false`, `null`, or an object such as `int[]#1`. Equal numbers after `#` are one object.
    pub value: String,
}

/// Values that break a contract. Any that are not listed do not matter.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Counterexample {
    /// When the method starts.
    pub inputs: Vec<Binding>,
    /// Where it fails.
    pub state: Vec<Binding>,
}

/// A breach of a contract, or a cause for which there is no verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    /// Its kind.
    pub rule: Rule,
    /// What is wrong, in one line.
    pub message: String,
    /// The clause at stake.
    pub clause: Option<String>,
    /// Where that clause, or else the contract, is written.
    pub place: Option<Place>,
    /// The offset of the instruction.
    pub offset: Option<u32>,
    /// That instruction, as a listing shows it.
    pub instruction: Option<String>,
    /// Its source line.
    pub line: Option<u32>,
    /// For a breach, the values that make it.
    pub counterexample: Option<Counterexample>,
    /// Why a JVM may never reach those values: a loop or a call is known only by its contract.
    pub notes: Vec<String>,
}

impl Finding {
    pub(crate) fn new(rule: Rule, message: impl Into<String>) -> Self {
        Self {
            rule,
            message: message.into(),
            clause: None,
            place: None,
            offset: None,
            instruction: None,
            line: None,
            counterexample: None,
            notes: Vec::new(),
        }
    }

    pub(crate) fn of(rule: Rule) -> Self {
        Self::new(rule, rule.summary())
    }

    pub(crate) fn quoting(self, quote: &crate::jml::Quote) -> Self {
        Self { clause: Some(quote.text.to_string()), ..self.placed(&quote.position) }
    }

    pub(crate) fn placed(self, position: &crate::jml::Position) -> Self {
        Self { place: Some(position.place()), ..self }
    }

    pub(crate) fn at(self, instruction: &crate::program::Instruction) -> Self {
        Self {
            offset: Some(instruction.offset),
            instruction: Some(instruction.text.clone()),
            line: instruction.line,
            ..self
        }
    }
}

/// The verdict on something with these findings.
pub(crate) fn verdict_of(findings: &[Finding]) -> Verdict {
    match findings.iter().map(|finding| finding.rule.severity()).max() {
        None | Some(Severity::Warning) => Verdict::Verified,
        Some(Severity::Undecided) => Verdict::Undecided,
        Some(Severity::Error) => Verdict::Rejected,
    }
}

/// The result for one method with a contract.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MethodProof {
    /// The label of the input that has its class.
    pub input: String,
    /// The class's path inside that input.
    pub entry: String,
    /// Its class, such as `a/B`.
    pub class: String,
    /// Its name and descriptor, such as `abs(I)I`.
    pub method: String,
    /// The source file that its class names.
    pub source_file: Option<String>,
    /// Whether it meets its contract, if the methods that it calls meet theirs.
    pub verdict: Verdict,
    /// Why it is not verified.
    pub findings: Vec<Finding>,
    /// What its proof relies on, however indirectly, that was not proved.
    pub assumed: Vec<String>,
    /// How many conditions its proof has.
    pub conditions: usize,
    /// Its proof outline, if that was asked for.
    pub outline: Option<String>,
    /// Its conditions in SMT-LIB, if they were asked for.
    pub smt: Option<String>,
}

/// The result of a job.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proof {
    /// The worst of the methods' verdicts and of the other findings.
    pub verdict: Verdict,
    /// Those that are on no method of the input.
    pub findings: Vec<Finding>,
    /// The methods with a contract, in the input's order.
    pub methods: Vec<MethodProof>,
    /// Whether the solver ran out of time or memory, so that another try may end differently.
    pub is_provisional: bool,
}

impl Proof {
    /// The methods' outlines, as one file.
    pub fn outline(&self) -> String {
        self.methods.iter().filter_map(|method| method.outline.as_deref()).collect::<Vec<_>>().join("\n")
    }

    /// The methods' conditions, as one script in SMT-LIB.
    pub fn smt(&self) -> String {
        self.methods.iter().filter_map(|method| method.smt.as_deref()).collect()
    }

    /// How many methods got this verdict.
    pub fn count(&self, verdict: Verdict) -> usize {
        self.methods.iter().filter(|method| method.verdict == verdict).count()
    }
}
