//! What a job comes to.

use std::collections::{BTreeMap, BTreeSet};

use crate::{Decision, Finding, MissingClass, Severity};

/// Whether a JVM loads and links something. Worse verdicts are greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Verdict {
    /// It does.
    Verified,
    /// It cannot be known: a class is missing, or a limit was hit.
    Undecided,
    /// It does not.
    Rejected,
}

impl Verdict {
    /// `VERIFIED`, `UNDECIDED` or `REJECTED`, as attestations store it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Verified => "VERIFIED",
            Self::Undecided => "UNDECIDED",
            Self::Rejected => "REJECTED",
        }
    }

    /// The verdict on something with these findings.
    pub fn of<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> Self {
        match findings.into_iter().map(|finding| finding.rule.severity()).max() {
            None | Some(Severity::Warning) => Self::Verified,
            Some(Severity::Undecided) => Self::Undecided,
            Some(Severity::Error) => Self::Rejected,
        }
    }
}

/// The result for one class.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClassOutcome {
    /// Its path inside the input; empty for a loose class.
    pub entry: String,
    /// The name inside it. If that cannot be read, the name that its place gives it, or else nothing.
    pub class: String,
    /// The source file that it names. Given only with findings.
    pub source_file: Option<String>,
    /// The verdict.
    pub verdict: Verdict,
    /// Those on the class as a whole, then at most one breach for each method, then those on what it uses.
    pub findings: Vec<Finding>,
}

impl ClassOutcome {
    /// Whether the model checker finds it safe, and a JVM will still refuse it.
    pub fn is_not_loadable(&self) -> bool {
        self.verdict == Verdict::Verified && self.findings.iter().any(Finding::is_not_loadable)
    }
}

/// The result for one input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputOutcome {
    /// The input's label: its path as typed.
    pub label: String,
    /// The worst of the verdicts on its classes and on the input itself.
    pub verdict: Verdict,
    /// The findings that are on no class of it.
    pub findings: Vec<Finding>,
    /// Its classes, in the input's order.
    pub classes: Vec<ClassOutcome>,
}

/// The result of a job.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// The worst of the verdicts on its inputs.
    pub verdict: Verdict,
    /// Its inputs, in the job's order.
    pub inputs: Vec<InputOutcome>,
    /// What a policy or a baseline makes of it. The verifier leaves it open.
    pub decision: Option<Decision>,
}

impl Outcome {
    /// The outcome of a job with these inputs.
    pub fn new(inputs: Vec<InputOutcome>) -> Self {
        let verdict = inputs.iter().map(|input| input.verdict).max().unwrap_or(Verdict::Undecided);
        Self { verdict, inputs, decision: None }
    }

    /// Every finding: for each input its own, then those on its classes.
    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.inputs
            .iter()
            .flat_map(|input| input.findings.iter().chain(input.classes.iter().flat_map(|class| &class.findings)))
    }

    /// Every class of every input.
    pub fn classes(&self) -> impl Iterator<Item = &ClassOutcome> {
        self.inputs.iter().flat_map(|input| &input.classes)
    }

    /// How many classes got this verdict.
    pub fn count(&self, verdict: Verdict) -> usize {
        self.classes().filter(|class| class.verdict == verdict).count()
    }

    /// The missing classes by package, in the order of their names.
    pub fn missing_packages(&self) -> Vec<MissingPackage<'_>> {
        let mut packages: BTreeMap<&str, BTreeMap<&str, (&MissingClass, usize)>> = BTreeMap::new();
        for class in self.classes() {
            let mut counted = BTreeSet::new();
            let needed = class.findings.iter().filter_map(|finding| finding.missing.as_ref());
            for missing in needed.filter(|missing| counted.insert(&missing.class)) {
                packages.entry(missing.package()).or_default().entry(&missing.class).or_insert((missing, 0)).1 += 1;
            }
        }
        let group = |(package, classes): (_, BTreeMap<_, _>)| MissingPackage {
            package,
            classes: classes.into_values().collect(),
        };
        packages.into_iter().map(group).collect()
    }
}

/// The classes that are missing from one package.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MissingPackage<'a> {
    /// The package, such as `a/b`.
    pub package: &'a str,
    /// Each class with the first question that needed it, and how many classes needed it.
    pub classes: Vec<(&'a MissingClass, usize)>,
}
