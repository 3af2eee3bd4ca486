//! The words with which every report sums up.

use std::collections::BTreeMap;

use classgate_verifier::{ClassOutcome, Decision, Outcome, Verdict};

use crate::decision::decision_reason;
use crate::words::{Counted, Name, Number};

pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

pub(crate) fn verdict_word(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Verified => "verified",
        Verdict::Undecided => "undecided",
        Verdict::Rejected => "rejected",
    }
}

pub(crate) fn decision_word(decision: &Decision) -> &'static str {
    if decision.passed { "pass" } else { "fail" }
}

/// `362 classes`, or `362 classes (1 rejected, 361 verified)` unless all are verified.
pub(crate) fn tally<'a>(classes: impl Iterator<Item = &'a ClassOutcome>) -> String {
    let mut counts: BTreeMap<Verdict, usize> = BTreeMap::new();
    classes.for_each(|class| *counts.entry(class.verdict).or_default() += 1);
    let total = Counted(counts.values().sum(), "class");
    if counts.keys().all(|&verdict| verdict == Verdict::Verified) {
        return total.to_string();
    }
    let parts = counts.iter().rev().map(|(&verdict, &count)| format!("{} {}", Number(count), verdict_word(verdict)));
    format!("{total} ({})", parts.collect::<Vec<_>>().join(", "))
}

/// `a JVM will still refuse 2 safe classes`, which only the model checker finds.
pub(crate) fn refusals(outcome: &Outcome) -> Option<String> {
    let refused = outcome.classes().filter(|class| class.is_not_loadable()).count();
    (refused > 0).then(|| format!("a JVM will still refuse {}", Counted(refused, "safe class")))
}

/// `store, version 3`
pub(crate) fn policy_name(decision: &Decision) -> Option<String> {
    let policy = decision.policy.as_ref()?;
    let version = policy.version.map(|version| format!(", version {version}")).unwrap_or_default();
    Some(format!("{}{version}", Name(&policy.name)))
}

/// Why the outcome passes or fails, and by what.
pub(crate) fn grounds(outcome: &Outcome, decision: &Decision) -> String {
    let baseline = if decision.has_baseline { ", with a baseline" } else { "" };
    let judge = policy_name(decision).map_or("the baseline".to_owned(), |name| format!("the policy {name}{baseline}"));
    format!("{}; by {judge}", decision_reason(outcome))
}
