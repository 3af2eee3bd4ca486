//! A ruling for each finding, and from those the decision.

use std::collections::HashMap;

use classgate_verifier::{Decision, Finding, InputRule, Outcome, PolicyId, Rule, Ruling, Severity};

use crate::Policy;
use crate::waiver::Waiver;

/// What a policy does with the findings of a rule. Stricter ones are greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Ignore,
    Warn,
    Fail,
}

/// The levels that a policy sets. The order of its lines means nothing: an id beats a pattern, a longer pattern beats a
/// shorter one, and after that the stricter level wins.
#[derive(Clone, Debug, Default)]
pub(crate) struct Levels(HashMap<Rule, (usize, Level)>);

impl Levels {
    const BY_ID: usize = usize::MAX;

    /// Returns false if `pattern` is an id that has a level already.
    pub fn set(&mut self, pattern: &str, rules: &[Rule], level: Level) -> bool {
        let by_id = Rule::from_id(pattern);
        let is_new = by_id.is_none_or(|rule| self.exact(rule).is_none());
        let claim = (by_id.map_or(pattern.len(), |_| Self::BY_ID), level);
        for &rule in rules {
            let held = self.0.entry(rule).or_insert(claim);
            *held = claim.max(*held);
        }
        is_new
    }

    pub fn exact(&self, rule: Rule) -> Option<Level> {
        self.0.get(&rule).filter(|(rank, _)| *rank == Self::BY_ID).map(|&(_, level)| level)
    }
}

impl Policy {
    /// Gives each finding its ruling, and the outcome its decision in the name of this policy.
    pub fn decide(&self, name: &str, version: Option<u32>, outcome: &mut Outcome) {
        self.decide_as(Some(PolicyId { name: name.to_owned(), version, digest: self.digest.clone() }), outcome);
    }

    pub(crate) fn decide_as(&self, policy: Option<PolicyId>, outcome: &mut Outcome) {
        let mut waivers: HashMap<Option<&str>, Vec<&Waiver>> = HashMap::new();
        for waiver in &self.waivers {
            waivers.entry(waiver.fingerprint.as_deref()).or_default().push(waiver);
        }
        let has_fingerprints = waivers.keys().any(Option::is_some);
        for_each_finding(outcome, |class, finding| {
            let own = has_fingerprints.then(|| finding.fingerprint(class));
            let candidates = [own.as_deref().and_then(|own| waivers.get(&Some(own))), waivers.get(&None)];
            finding.ruling = Some(self.ruling(class, finding, candidates.into_iter().flatten().flatten().copied()));
        });
        outcome.decision = Some(Decision { passed: outcome.failures().is_empty(), policy, has_baseline: false });
    }

    fn ruling<'a>(&self, class: &str, finding: &Finding, mut waivers: impl Iterator<Item = &'a Waiver>) -> Ruling {
        if !is_excusable(finding) {
            return Ruling::Fails;
        }
        let level = self.level(finding.rule);
        if level == Level::Ignore {
            Ruling::Ignored
        } else if finding.missing.as_ref().is_some_and(|missing| self.is_optional(&missing.class)) {
            Ruling::Optional
        } else if let Some(waiver) = waivers.find(|waiver| waiver.covers(class, finding)) {
            Ruling::Waived(waiver.reason.clone())
        } else if level == Level::Warn {
            Ruling::Warns
        } else {
            Ruling::Fails
        }
    }

    fn level(&self, rule: Rule) -> Level {
        match (self.levels.0.get(&rule), rule, rule.severity()) {
            (Some(&(_, level)), ..) => level,
            (_, Rule::Policy(_), _) | (.., Severity::Error) => Level::Fail,
            (.., Severity::Undecided) if !self.passes_undecided => Level::Fail,
            _ => Level::Warn,
        }
    }

    fn is_optional(&self, class: &str) -> bool {
        self.optional_packages
            .iter()
            .any(|package| class.strip_prefix(package).is_some_and(|rest| rest.starts_with('/')))
    }
}

/// An input with no classes never passes: nothing was checked.
pub(crate) fn is_excusable(finding: &Finding) -> bool {
    finding.rule != Rule::Input(InputRule::NoClasses)
}

/// Calls `visit` with each finding and the name of its class, which is empty for one on an input.
pub(crate) fn for_each_finding(outcome: &mut Outcome, mut visit: impl FnMut(&str, &mut Finding)) {
    for input in &mut outcome.inputs {
        input.findings.iter_mut().for_each(|finding| visit("", finding));
        for class in &mut input.classes {
            class.findings.iter_mut().for_each(|finding| visit(&class.class, finding));
        }
    }
}
