//! The groups of one rule: in full until they repeat or are too many, then by their places, then by their number.

use std::collections::HashSet;
use std::io;

use classgate_verifier::Severity;

use super::{Page, TextOptions, look};
use crate::explanation::remedy;
use crate::group::{Group, finding_count};
use crate::level::{Level, label, ruling_note};
use crate::limits::{FINDINGS_PER_CAUSE, FINDINGS_PER_RULE, LISTED_CAUSES, LISTED_PLACES};
use crate::located::Located;
use crate::words::Counted;

/// Groups of one rule and level as plain text, for the formats that embed it.
pub(crate) fn group_text(groups: &[&Group<'_>], options: &TextOptions) -> io::Result<String> {
    let mut text = Vec::new();
    Page { out: &mut text, options: &TextOptions { colour: false, ..options.clone() } }.rule(groups)?;
    Ok(String::from_utf8_lossy(&text).trim_end().to_owned())
}

impl Page<'_> {
    /// Groups that share a rule and a level.
    pub(super) fn rule(&mut self, groups: &[&Group<'_>]) -> io::Result<()> {
        // An excuse is given once for all that follow it.
        let mut groups = groups.to_vec();
        groups.sort_by_key(|group| (group.ruling, group.first().missing.is_none()));
        let is_alike = |one: &&Group<'_>, other: &&Group<'_>| {
            (one.ruling, one.first().missing.is_some()) == (other.ruling, other.first().missing.is_some())
        };
        for groups in groups.chunk_by(is_alike) {
            let (first, rule) = (groups[0].first(), groups[0].rule);
            // The model checker's warning is an error to a JVM, and has an instruction and an explanation like one.
            let is_mild =
                !groups[0].level().fails() && rule.severity() == Severity::Warning && !first.is_not_loadable();
            if first.missing.is_some() {
                self.missing_classes(groups)?;
            } else if is_mild {
                self.warnings(groups)?;
            } else {
                self.breaches(groups)?;
            }
        }
        Ok(())
    }

    /// A line for each group: they need nothing of the reader.
    pub(super) fn excused(&mut self, groups: &[&Group<'_>]) -> io::Result<()> {
        if groups.is_empty() {
            return Ok(());
        }
        let findings = Counted(finding_count(groups.iter().copied()), "finding");
        writeln!(self.out, "{}: {findings}{}", self.paint(look(Level::Excused), "excused"), self.hint_at_all())?;
        self.list(2, groups, LISTED_PLACES, |group| {
            let (finding, cause) = (group.first(), group.detail().unwrap_or_else(|| group.title()));
            let note = ruling_note(finding).unwrap_or_default();
            format!("{}[{}]: {cause} ({}); {note}", label(finding), group.rule.id(), group.size())
        })?;
        writeln!(self.out)
    }

    /// A line for each: they come by the hundred and differ only in their place, or in what they use.
    fn warnings(&mut self, groups: &[&Group<'_>]) -> io::Result<()> {
        let first = groups[0].first();
        self.heading(first, first.rule.summary())?;
        if first.rule.is_on_use() && !self.options.all {
            self.causes(groups)?;
        } else {
            let all: Vec<_> = groups.iter().flat_map(|group| &group.findings).collect();
            self.list(2, &all, LISTED_PLACES, |located| {
                let place = if first.rule.is_on_use() { located.place() } else { located.file() };
                located.details().map_or_else(|| place.clone(), |details| format!("{place} ({details})"))
            })?;
        }
        self.ruling(1, first)?;
        self.help(1, first.rule)?;
        writeln!(self.out)
    }

    fn breaches(&mut self, groups: &[&Group<'_>]) -> io::Result<()> {
        let (first, most) = (groups[0].first(), self.options.most(FINDINGS_PER_RULE));
        let each = if first.rule.is_on_use() {
            // One use of a member looks like the next.
            self.options.most(1)
        } else if finding_count(groups.iter().copied()) <= most {
            most
        } else {
            (most / groups.len()).clamp(1, FINDINGS_PER_CAUSE)
        };
        let (in_full, others) = groups.split_at(groups.len().min(most));
        let mut remedies = HashSet::new();
        for group in in_full {
            let (shown, repeats) = group.findings.split_at(group.findings.len().min(each));
            shown.iter().try_for_each(|&located| self.finding(located, remedies.insert(remedy(located.finding))))?;
            if !repeats.is_empty() {
                self.heading(first, format_args!("the same cause, in {}", Counted(repeats.len(), "more place")))?;
                self.list(2, repeats, LISTED_PLACES, Located::place)?;
                writeln!(self.out)?;
            }
        }
        if others.is_empty() {
            return Ok(());
        }
        let places = Counted(finding_count(others.iter().copied()), "place");
        self.heading(first, format_args!("the same rule, with {} in {places}", Counted(others.len(), "more cause")))?;
        self.causes(others)?;
        writeln!(self.out)
    }

    /// What sets each group apart, and where it is first found.
    fn causes(&mut self, groups: &[&Group<'_>]) -> io::Result<()> {
        self.list(2, groups, LISTED_CAUSES, |group| {
            // A use's details add the policy's reason to what is used.
            let detail = if group.rule.is_on_use() { group.findings[0].details() } else { group.detail() };
            let mut line = detail.map(|detail| format!("{detail}\n    in ")).unwrap_or_default();
            line += &group.findings[0].place();
            let others = Counted(group.findings.len() - 1, "more place");
            line.extend((others.0 > 0).then(|| format!(" and {others}")));
            line
        })
    }
}
