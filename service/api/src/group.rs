//! Groups of findings as messages.

use classgate_report::{Group, Located};
use classgate_verifier::Outcome;

use crate::limits::{EXAMPLE_PATH_BYTES, GROUP_EXAMPLES};
use crate::outcome::{count, waiver_reason};
use crate::{PathRoom, v1};

impl v1::FindingGroup {
    /// Every group: first those that fail, then the gravest, then the largest.
    pub fn all(outcome: &Outcome) -> Vec<Self> {
        let mut paths = PathRoom(EXAMPLE_PATH_BYTES);
        classgate_report::groups(outcome).iter().map(|group| Self::new(group, &mut paths)).collect()
    }

    /// One group, with as many of its examples' paths as there is room for.
    pub fn new(group: &Group<'_>, paths: &mut PathRoom) -> Self {
        let example = |&Located { input, class, finding }: &Located<'_>| {
            let class = class.unwrap_or_default();
            paths.fit(v1::Finding::new(input, class.entry, class.name, finding))
        };
        Self {
            id: group.id(),
            rule: group.rule.id().to_owned(),
            severity: v1::Severity::from(group.rule.severity()).into(),
            ruling: group.ruling.map(|ruling| v1::Ruling::from(ruling).into()),
            title: group.title(),
            advice: group.advice(),
            finding_count: count(group.findings.len()),
            class_count: count(group.class_count()),
            examples: group.findings.iter().take(GROUP_EXAMPLES).map(example).collect(),
            waiver_reason: waiver_reason(group.ruling),
        }
    }
}
