//! A gate's decision as one sentence.

use classgate_verifier::{Outcome, Ruling};

/// The most rules that the sentence names.
const RULES_NAMED: usize = 3;

/// Why an outcome passes or fails: `3 findings fail (2 link.missing-method, 1 policy.native); 1 waived`.
pub fn decision_reason(outcome: &Outcome) -> String {
    let failures = outcome.failures();
    let mut rules: Vec<_> =
        failures.iter().take(RULES_NAMED).map(|(rule, count)| format!("{count} {}", rule.id())).collect();
    rules.extend((failures.len() > RULES_NAMED).then(|| "and others".to_owned()));
    let failing = match failures.iter().map(|(_, count)| count).sum() {
        0 => "no finding fails".to_owned(),
        1 => format!("1 finding fails ({})", failures[0].0.id()),
        count => format!("{count} findings fail ({})", rules.join(", ")),
    };
    let excused = [
        (outcome.count_rulings(|ruling| *ruling == Ruling::Known), "in the baseline"),
        (outcome.count_rulings(|ruling| matches!(ruling, Ruling::Waived(_))), "waived"),
        (outcome.count_rulings(|ruling| *ruling == Ruling::Optional), "from optional packages"),
        (outcome.count_rulings(|ruling| *ruling == Ruling::Ignored), "ignored"),
    ];
    let excused = excused.into_iter().filter(|&(count, _)| count > 0).map(|(count, how)| format!("; {count} {how}"));
    std::iter::once(failing).chain(excused).collect()
}
