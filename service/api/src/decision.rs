//! A gate's decision as a message.

use classgate_verifier::{Outcome, PolicyId, Ruling};

use crate::outcome::count;
use crate::v1;

impl From<&Ruling> for v1::Ruling {
    fn from(ruling: &Ruling) -> Self {
        match ruling {
            Ruling::Fails => Self::Fails,
            Ruling::Warns => Self::Warns,
            Ruling::Known => Self::Known,
            Ruling::Waived(_) => Self::Waived,
            Ruling::Optional => Self::Optional,
            Ruling::Ignored => Self::Ignored,
        }
    }
}

impl From<PolicyId> for v1::PolicyId {
    fn from(PolicyId { name, version, digest }: PolicyId) -> Self {
        Self { name, version, digest }
    }
}

impl v1::Decision {
    /// The decision on an outcome, if a policy or a baseline made one.
    pub fn of(outcome: &Outcome) -> Option<Self> {
        let decision = outcome.decision.as_ref()?;
        let failures = outcome.failures().into_iter();
        Some(Self {
            passed: decision.passed,
            reason: classgate_report::decision_reason(outcome),
            policy: decision.policy.clone().map(Into::into),
            has_baseline: decision.has_baseline,
            failures: failures
                .map(|(rule, all)| v1::Failure { rule: rule.id().to_owned(), count: count(all) })
                .collect(),
        })
    }
}

impl v1::Verification {
    /// Its decision. Without a policy, only `VERIFIED` passes.
    pub fn passed(&self) -> bool {
        self.decision.as_ref().map_or(self.verdict() == v1::Verdict::Verified, |decision| decision.passed)
    }
}
