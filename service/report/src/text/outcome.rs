//! The report on a whole job.

use std::cmp::Reverse;
use std::io::{self, Write};

use anstyle::Style;
use classgate_verifier::{Outcome, Verdict};

use super::{GOOD, Page, TextOptions, look};
use crate::group::{by_rule, finding_count, groups};
use crate::level::Level;
use crate::limits::LISTED_PLACES;
use crate::summary::{decision_word, grounds, refusals, tally, verdict_word};
use crate::words::{Counted, Name};

/// Writes the findings and a closing summary. The gravest come last, where a terminal leaves them in view.
///
/// # Errors
/// Those of `out`.
pub fn write_outcome(out: &mut impl Write, outcome: &Outcome, options: &TextOptions) -> io::Result<()> {
    let groups = groups(outcome);
    let with_level = |level| groups.iter().filter(move |group| group.level() == level);
    let mut page = Page { out, options };
    if !options.all {
        page.excused(&with_level(Level::Excused).collect::<Vec<_>>())?;
    }
    let mut rules: Vec<_> = by_rule(&groups).into_iter().collect();
    rules.retain(|((level, _), _)| options.all || *level != Level::Excused);
    // Missing classes open their level, since they often explain the rest of it.
    rules.sort_by_key(|((level, _), groups)| (*level, groups[0].first().missing.is_none()));
    rules.iter().try_for_each(|(_, groups)| page.rule(groups))?;
    page.summary(outcome, finding_count(with_level(Level::Warning)))
}

impl Page<'_> {
    fn summary(&mut self, outcome: &Outcome, warnings: usize) -> io::Result<()> {
        let mut failed: Vec<_> = outcome.inputs.iter().filter(|input| input.verdict != Verdict::Verified).collect();
        let mut totals = tally(outcome.classes());
        if outcome.inputs.len() > 1 {
            failed.sort_by_key(|input| Reverse(input.verdict));
            self.list(0, &failed, LISTED_PLACES, |input| {
                format!("{}: {}, {}", Name(&input.label), verdict_word(input.verdict), tally(input.classes.iter()))
            })?;
            totals += &format!(" in {}", Counted(outcome.inputs.len(), "input"));
        }
        totals.extend((warnings > 0).then(|| format!(", {}", Counted(warnings, "warning"))));
        totals.extend(self.options.context.as_deref().map(|context| format!("; {}", Name(context))));
        totals.extend(refusals(outcome).map(|refusals| format!("; {refusals}")));
        let (word, style) = verdict_look(outcome.verdict);
        writeln!(self.out, "{}: {totals}", self.paint(style, word.to_uppercase()))?;

        let Some(decision) = &outcome.decision else { return Ok(()) };
        let style = if decision.passed { GOOD } else { look(Level::Error) };
        let word = self.paint(style, decision_word(decision).to_uppercase());
        writeln!(self.out, "{word}: {}", grounds(outcome, decision))
    }
}

pub(super) fn verdict_look(verdict: Verdict) -> (&'static str, Style) {
    let style = match verdict {
        Verdict::Verified => GOOD,
        Verdict::Undecided => look(Level::Undecided),
        Verdict::Rejected => look(Level::Error),
    };
    (verdict_word(verdict), style)
}
