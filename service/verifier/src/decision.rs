//! What a gate makes of an outcome. The verdict says what a JVM does; the decision says whether that is acceptable.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::{Outcome, Rule};

/// How a policy or a baseline treats one finding.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Ruling {
    /// It fails the submission.
    Fails,
    /// It is shown, and passes.
    Warns,
    /// It would fail, and the baseline has it already.
    Known,
    /// A waiver covers it, for this reason.
    Waived(Arc<str>),
    /// It comes from a class that is missing from an optional package.
    Optional,
    /// The policy turns its rule off.
    Ignored,
}

/// Which policy decided.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PolicyId {
    /// Its name in the service, or its path as typed.
    pub name: String,
    /// Its version, if the service stores it.
    pub version: Option<u32>,
    /// The SHA-256 of its text, in hexadecimal.
    pub digest: String,
}

/// Pass or fail. Each finding's [`Ruling`] says why.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decision {
    /// Whether no finding fails.
    pub passed: bool,
    /// The policy. Without one, errors and undecided findings fail.
    pub policy: Option<PolicyId>,
    /// Whether a baseline was given.
    pub has_baseline: bool,
}

impl Outcome {
    /// The rules whose findings fail the submission, each with their number, the commonest first.
    pub fn failures(&self) -> Vec<(Rule, usize)> {
        let mut counts = BTreeMap::new();
        for finding in self.findings().filter(|finding| finding.ruling == Some(Ruling::Fails)) {
            *counts.entry(finding.rule).or_insert(0) += 1;
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        counts
    }

    /// How many findings have a ruling that `is_meant`.
    pub fn count_rulings(&self, is_meant: impl Fn(&Ruling) -> bool) -> usize {
        self.findings().filter_map(|finding| finding.ruling.as_ref()).filter(|ruling| is_meant(ruling)).count()
    }
}
