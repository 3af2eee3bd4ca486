//! The report on a whole job.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::io::{self, Write};

use anstyle::Style;
use classgate_verifier::{ClassOutcome, Outcome, Rule, Severity, TypingRule, Verdict};

use super::{GOOD, Page, TextOptions, severity_look};
use crate::explanation::remedy;
use crate::limits::{FINDINGS_PER_CAUSE, FINDINGS_PER_RULE, LISTED_PLACES};
use crate::located::Located;
use crate::words::{Counted, Name, Number};

/// Writes the findings and a closing summary. The gravest come last, where a terminal leaves them in view.
///
/// # Errors
/// Those of `out`.
pub fn write_outcome(out: &mut impl Write, outcome: &Outcome, options: &TextOptions) -> io::Result<()> {
    let mut by_rule: BTreeMap<(Severity, Rule), Vec<Located<'_>>> = BTreeMap::new();
    for located in Located::all(outcome).filter(|located| located.finding.missing.is_none()) {
        by_rule.entry((located.finding.rule.severity(), located.finding.rule)).or_default().push(located);
    }
    let groups = |severity| by_rule.iter().filter(move |(key, _)| key.0 == severity).map(|(key, all)| (key.1, all));

    let mut page = Page { out, options };
    groups(Severity::Warning).try_for_each(|(rule, all)| page.warnings(rule, all))?;
    page.missing_classes(outcome)?;
    groups(Severity::Undecided).chain(groups(Severity::Error)).try_for_each(|(rule, all)| page.breaches(rule, all))?;
    page.summary(outcome, groups(Severity::Warning).map(|(_, all)| all.len()).sum())
}

impl Page<'_> {
    /// A line for each: they come by the hundred and differ only in their place.
    fn warnings(&mut self, rule: Rule, all: &[Located<'_>]) -> io::Result<()> {
        if rule == Rule::Typing(TypingRule::NotLoadable) {
            // It is an error to a JVM, and has an instruction and an explanation like one.
            return self.breaches(rule, all);
        }
        self.heading(rule, rule.summary())?;
        self.list(2, all, LISTED_PLACES, |located| match located.details() {
            Some(details) => format!("{} ({details})", located.file()),
            None => located.file(),
        })?;
        self.help(1, rule)?;
        writeln!(self.out)
    }

    /// In full, until they repeat or are too many; then by their places, and then by their number.
    fn breaches(&mut self, rule: Rule, all: &[Located<'_>]) -> io::Result<()> {
        let most = self.most(FINDINGS_PER_RULE);
        let (mut repeats, mut shown, mut others) = (HashMap::new(), 0, Vec::new());
        let mut remedies = HashSet::new();
        for &located in all {
            let finding = located.finding;
            let mut is_news = || {
                let kind = finding.explanation.as_ref().map(std::mem::discriminant);
                let seen = repeats.entry((&finding.subject, &finding.expected, &finding.found, kind)).or_insert(0);
                *seen += 1;
                *seen <= FINDINGS_PER_CAUSE
            };
            if all.len() <= most || (shown < most && is_news()) {
                self.finding(located, remedies.insert(remedy(finding)))?;
                shown += 1;
            } else {
                others.push(located);
            }
        }
        if others.is_empty() {
            return Ok(());
        }
        self.heading(rule, format_args!("the same rule, in {}", Counted(others.len(), "more place")))?;
        self.list(2, &others, LISTED_PLACES, Located::place)?;
        writeln!(self.out)
    }

    fn summary(&mut self, outcome: &Outcome, warnings: usize) -> io::Result<()> {
        let mut failed: Vec<_> = outcome.inputs.iter().filter(|input| input.verdict != Verdict::Verified).collect();
        let mut totals = tally(outcome.classes());
        if outcome.inputs.len() > 1 {
            failed.sort_by_key(|input| Reverse(input.verdict));
            self.list(0, &failed, LISTED_PLACES, |input| {
                format!("{}: {}, {}", Name(&input.label), verdict_look(input.verdict).0, tally(input.classes.iter()))
            })?;
            totals += &format!(" in {}", Counted(outcome.inputs.len(), "input"));
        }
        totals.extend((warnings > 0).then(|| format!(", {}", Counted(warnings, "warning"))));
        totals.extend(self.options.context.as_deref().map(|context| format!("; {}", Name(context))));
        let refused = outcome.classes().filter(|class| class.is_not_loadable()).count();
        totals.extend((refused > 0).then(|| format!("; a JVM will still refuse {}", Counted(refused, "safe class"))));
        let (word, style) = verdict_look(outcome.verdict);
        writeln!(self.out, "{}: {totals}", self.paint(style, word.to_uppercase()))
    }
}

/// `362 classes`, or `362 classes (1 rejected, 361 verified)` unless all are verified.
fn tally<'a>(classes: impl Iterator<Item = &'a ClassOutcome>) -> String {
    let mut counts: BTreeMap<Verdict, usize> = BTreeMap::new();
    classes.for_each(|class| *counts.entry(class.verdict).or_default() += 1);
    let total = Counted(counts.values().sum(), "class");
    if counts.keys().all(|&verdict| verdict == Verdict::Verified) {
        return total.to_string();
    }
    let parts = counts.iter().rev().map(|(&verdict, &count)| format!("{} {}", Number(count), verdict_look(verdict).0));
    format!("{total} ({})", parts.collect::<Vec<_>>().join(", "))
}

pub(super) fn verdict_look(verdict: Verdict) -> (&'static str, Style) {
    match verdict {
        Verdict::Verified => ("verified", GOOD),
        Verdict::Undecided => ("undecided", severity_look(Severity::Undecided).1),
        Verdict::Rejected => ("rejected", severity_look(Severity::Error).1),
    }
}
