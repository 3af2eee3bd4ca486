//! Findings by their cause, so that ten thousand of them read as one.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};

use classgate_verifier::{Finding, MissingClass, Outcome, Rule, Ruling};
use sha2::{Digest, Sha256};

use crate::cause::Cause;
use crate::explanation::remedy;
use crate::level::Level;
use crate::located::Located;
use crate::message::comparison;
use crate::words::{Counted, Name, Number};

/// Half of a SHA-256: nobody can craft a finding that hides in another group.
const ID_BYTES: usize = 16;

/// The findings that share a rule, a cause and a ruling.
#[derive(Clone, Debug)]
pub struct Group<'a> {
    /// The rule.
    pub rule: Rule,
    /// How a policy or a baseline treats them.
    pub ruling: Option<&'a Ruling>,
    /// At least one, in the order of the inputs.
    pub findings: Vec<Located<'a>>,
    cause: Cause<'a>,
}

/// The groups of an outcome: first those that fail, then the gravest, then the largest.
pub fn groups(outcome: &Outcome) -> Vec<Group<'_>> {
    let (mut groups, mut indexes) = (Vec::new(), HashMap::new());
    for located in Located::all(outcome) {
        let finding = located.finding;
        let (rule, cause, ruling) = (finding.rule, Cause::of(finding), finding.ruling.as_ref());
        let index = *indexes.entry((rule, cause, ruling)).or_insert_with(|| {
            groups.push(Group { rule, ruling, findings: Vec::new(), cause });
            groups.len() - 1
        });
        groups[index].findings.push(located);
    }
    groups.sort_by_key(|group| (standing(group.ruling).0, Reverse((group.rule.severity(), group.findings.len()))));
    groups
}

/// The id of a finding's group. It depends on nothing else in the outcome.
pub fn group_id(finding: &Finding) -> String {
    let cause = match Cause::of(finding) {
        Cause::Rule => ["rule", "", ""],
        Cause::Package(package) => ["package", package, ""],
        Cause::Subject(subject) => ["subject", subject, ""],
        Cause::Values(expected, found) => ["values", expected.unwrap_or_default(), found.unwrap_or_default()],
        Cause::StaleFrames => ["stale frames", "", ""],
        Cause::OnlyMerge => ["only the merge", "", ""],
        Cause::Cited(rule) => ["cited", rule.id(), ""],
    };
    let mut hash = Sha256::new();
    for part in
        [finding.rule.id(), standing(finding.ruling.as_ref()).1, waiver(finding.ruling.as_ref())].iter().chain(&cause)
    {
        hash.update((part.len() as u64).to_be_bytes());
        hash.update(part);
    }
    hex::encode(&hash.finalize()[..ID_BYTES])
}

/// The groups of each level and rule, the mildest first.
pub(crate) fn by_rule<'g, 'a>(groups: &'g [Group<'a>]) -> BTreeMap<(Level, Rule), Vec<&'g Group<'a>>> {
    let mut rules: BTreeMap<_, Vec<_>> = BTreeMap::new();
    groups.iter().for_each(|group| rules.entry((group.level(), group.rule)).or_default().push(group));
    rules
}

pub(crate) fn finding_count<'g, 'a: 'g>(groups: impl IntoIterator<Item = &'g Group<'a>>) -> usize {
    groups.into_iter().map(|group| group.findings.len()).sum()
}

/// A ruling's place in the order of groups, and its part of their ids.
fn standing(ruling: Option<&Ruling>) -> (u8, &'static str) {
    match ruling {
        Some(Ruling::Fails) => (0, "fails"),
        None => (1, ""),
        Some(Ruling::Warns) => (2, "warns"),
        Some(Ruling::Known) => (3, "known"),
        Some(Ruling::Waived(_)) => (4, "waived"),
        Some(Ruling::Optional) => (5, "optional"),
        Some(Ruling::Ignored) => (6, "ignored"),
    }
}

fn waiver(ruling: Option<&Ruling>) -> &str {
    if let Some(Ruling::Waived(reason)) = ruling { reason } else { "" }
}

impl<'a> Group<'a> {
    /// The finding that stands for them all.
    pub(crate) fn first(&self) -> &'a Finding {
        self.findings[0].finding
    }

    pub(crate) fn level(&self) -> Level {
        Level::of(self.first())
    }

    /// `1,200 findings in 40 classes`
    pub(crate) fn size(&self) -> String {
        let findings = Counted(self.findings.len(), "finding");
        match self.class_count() {
            0 => findings.to_string(),
            classes => format!("{findings} in {}", Counted(classes, "class")),
        }
    }

    /// The classes that its findings miss, the most needed first.
    pub(crate) fn missing_classes(&self) -> Vec<Need<'a>> {
        let mut classes = BTreeMap::new();
        for &first in &self.findings {
            if let Some(missing) = &first.finding.missing {
                classes.entry(&missing.class).or_insert(Need { missing, first, count: 0 }).count += 1;
            }
        }
        let mut classes: Vec<_> = classes.into_values().collect();
        classes.sort_by_key(|need| Reverse(need.count));
        classes
    }

    /// The [`group_id`] of its findings.
    pub fn id(&self) -> String {
        group_id(self.first())
    }

    /// Its cause, in one line without a full stop.
    pub fn title(&self) -> String {
        let summary = self.summary();
        self.detail().map_or_else(|| summary.to_owned(), |detail| format!("{summary}: {detail}"))
    }

    /// The first part of its title.
    pub(crate) fn summary(&self) -> &'static str {
        if matches!(self.cause, Cause::Package(_)) { "classes are missing" } else { self.rule.summary() }
    }

    /// What tells it from the other groups of its rule.
    pub(crate) fn detail(&self) -> Option<String> {
        match self.cause {
            Cause::Package("") => Some("the unnamed package".to_owned()),
            Cause::Package(package) => Some(format!("package {}", Name(package))),
            Cause::Rule => None,
            Cause::Subject(subject) => Some(Name(subject).to_string()),
            Cause::Values(expected, found) => {
                let (expected, found) = (expected.map(str::to_owned), found.map(str::to_owned));
                comparison(&Finding { expected, found, ..Finding::new(self.rule) })
            }
            Cause::StaleFrames => Some("the frames are stale".to_owned()),
            Cause::OnlyMerge => Some("only the merge fails".to_owned()),
            Cause::Cited(rule) => Some(format!("its verifier reports {}", rule.id())),
        }
    }

    /// What to do about its first finding.
    pub fn advice(&self) -> String {
        remedy(self.first())
    }

    /// How many classes its findings are on.
    pub fn class_count(&self) -> usize {
        let classes = self.findings.iter().filter_map(|located| Some((located.input, located.class?)));
        classes.collect::<HashSet<_>>().len()
    }
}

/// A missing class, and the findings that need it.
pub(crate) struct Need<'a> {
    pub missing: &'a MissingClass,
    first: Located<'a>,
    count: usize,
}

impl Need<'_> {
    /// `needed by a/B and 3 more`. A reference has a place to mend, and a question of the verifier's only a class.
    pub fn users(&self) -> String {
        let class = self.first.named_class().filter(|_| !self.first.finding.rule.is_on_use());
        let first = class.map_or_else(|| self.first.place(), |class| Name(class).to_string());
        let others = if self.count > 1 { format!(" and {} more", Number(self.count - 1)) } else { String::new() };
        format!("needed by {first}{others}")
    }
}
