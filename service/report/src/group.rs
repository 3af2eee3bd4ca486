//! Findings by their cause, so that ten thousand of them read as one.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use classgate_verifier::{Explanation, Finding, FormatRule, InputRule, Outcome, PolicyRule, Rule, Ruling, TypingRule};
use sha2::{Digest, Sha256};

use crate::explanation::remedy;
use crate::located::Located;
use crate::message::comparison;
use crate::words::Name;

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

impl Group<'_> {
    /// The [`group_id`] of its findings.
    pub fn id(&self) -> String {
        group_id(self.findings[0].finding)
    }

    /// Its cause, in one line without a full stop.
    pub fn title(&self) -> String {
        let summary = self.rule.summary();
        let detail = match self.cause {
            Cause::Package("") => return "classes of the unnamed package are missing".to_owned(),
            Cause::Package(package) => return format!("classes of the package {} are missing", Name(package)),
            Cause::Rule => None,
            Cause::Subject(subject) => Some(Name(subject).to_string()),
            Cause::Values(expected, found) => {
                let (expected, found) = (expected.map(str::to_owned), found.map(str::to_owned));
                comparison(&Finding { expected, found, ..Finding::new(self.rule) })
            }
            Cause::StaleFrames => Some("the frames are stale".to_owned()),
            Cause::Cited(rule) => Some(format!("its verifier reports {}", rule.id())),
        };
        detail.map_or_else(|| summary.to_owned(), |detail| format!("{summary}: {detail}"))
    }

    /// What to do about its first finding.
    pub fn advice(&self) -> String {
        remedy(self.findings[0].finding)
    }

    /// How many classes its findings are on.
    pub fn class_count(&self) -> usize {
        let classes = self.findings.iter().filter_map(|located| Some((located.input, located.class?)));
        classes.collect::<HashSet<_>>().len()
    }
}

/// What tells the groups of one rule apart: that which a single change would mend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Cause<'a> {
    /// Nothing more. The details of such findings only say where they are.
    Rule,
    /// The package of a missing class, which nearly always stands for a library.
    Package(&'a str),
    /// The class or member that is used or extended.
    Subject(&'a str),
    /// What was expected and what was found.
    Values(Option<&'a str>, Option<&'a str>),
    /// A tool left the frames as they were, whichever types they now get wrong.
    StaleFrames,
    /// The rule by which a JVM refuses safe code.
    Cited(Rule),
}

impl<'a> Cause<'a> {
    fn of(finding: &'a Finding) -> Self {
        if let Some(missing) = &finding.missing {
            return Self::Package(missing.package());
        }
        let values = |part: fn(&str) -> Option<&str>| match [&finding.expected, &finding.found]
            .map(|text| text.as_deref().and_then(part))
        {
            [None, None] => Self::Rule,
            [expected, found] => Self::Values(expected, found),
        };
        match finding.rule {
            Rule::Typing(TypingRule::NotLoadable) => finding.cited_rule().map_or(Self::Rule, Self::Cited),
            Rule::Typing(_) if finding.explanation == Some(Explanation::StaleFrames) => Self::StaleFrames,
            Rule::Typing(_) => values(kind_of_value),
            Rule::Input(InputRule::Limit | InputRule::NotChecked)
            | Rule::Format(FormatRule::Version | FormatRule::Preview)
            | Rule::Policy(PolicyRule::ClassVersion) => values(|text| Some(text)),
            Rule::Policy(PolicyRule::Native) => Self::Rule,
            Rule::Load(_) | Rule::Link(_) | Rule::Policy(_) => {
                finding.subject.as_deref().map_or(Self::Rule, Self::Subject)
            }
            Rule::Input(_) | Rule::Format(_) | Rule::Certificate(_) | Rule::Preverify(_) => Self::Rule,
        }
    }
}

/// A type without the offset in it. Counts and offsets differ from method to method, and are no cause.
fn kind_of_value(text: &str) -> Option<&str> {
    match text.split_once('(') {
        Some(("uninitialized", _)) => Some("an uninitialized object"),
        Some(("returnAddress", _)) => Some("a return address"),
        _ => Some(text).filter(|text| !text.bytes().all(|byte| byte.is_ascii_digit())),
    }
}
