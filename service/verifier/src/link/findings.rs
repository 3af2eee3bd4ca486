//! Collects a class's findings: one for each method, rule and subject, and no more than the limits allow.

use classgate_classfile::{Code, Member, utf8};
use classgate_typing::{MemberName, Name};
use foldhash::{HashMap, HashSet};

use super::Linking;
use super::lookup::Found;
use crate::describe::{Describer, limit_text};
use crate::limits::{FINDING_BYTE_STEPS, LINK_FINDINGS};
use crate::loading::Failure;
use crate::{Finding, LinkRule, LoadRule, Question, Rule, TypingRule};

/// The thing used.
#[derive(Clone, Copy)]
pub(super) enum Subject<'s> {
    Class(Name),
    /// With the name of its class.
    Member(&'s [u8], MemberName<'s>),
}

/// The place in code that uses it.
#[derive(Clone, Copy)]
pub(super) struct Site<'s, 'c> {
    pub method: &'s Member<'c>,
    pub code: &'s Code<'c>,
    pub offset: u32,
}

#[derive(Default)]
pub(super) struct Findings {
    /// Those on the reference in hand, which do not know their place yet.
    raised: Vec<Finding>,
    placed: Vec<Finding>,
    /// What has been said of the method in hand or, before the first, of the class.
    said: HashSet<(Rule, Option<String>)>,
    counts: HashMap<Rule, usize>,
}

impl Findings {
    pub fn begin_method(&mut self) {
        if !self.said.is_empty() {
            self.said = HashSet::default();
        }
    }

    pub fn is_any_raised(&self) -> bool {
        !self.raised.is_empty()
    }

    pub fn raised_count(&self) -> usize {
        self.raised.len()
    }

    /// Takes back the policy's findings among those raised after the first `count`.
    pub fn withdraw_restrictions_from(&mut self, count: usize) {
        self.raised.extract_if(count.., |finding| matches!(finding.rule, Rule::Policy(_))).for_each(drop);
    }
}

fn length(texts: &[&Option<String>]) -> u64 {
    texts.iter().map(|text| text.as_ref().map_or(0, String::len) as u64).sum()
}

impl<'c> Linking<'c, '_> {
    fn describer(&self) -> Describer<'_, 'c> {
        Describer { class: self.class, names: &self.lookup.loader.names, limits: &self.job.options.limits }
    }

    #[cold]
    pub(super) fn finding(&self, rule: Rule, subject: Subject<'_>) -> Finding {
        Finding::new(rule).about(match subject {
            Subject::Class(name) => self.describer().class_text(name),
            Subject::Member(class, member) => {
                let [class, name, descriptor] = [class, member.name, member.descriptor].map(utf8::decode);
                if descriptor.starts_with('(') {
                    format!("method {class}.{name}{descriptor}")
                } else {
                    format!("field {class}.{name}:{descriptor}")
                }
            }
        })
    }

    pub(super) fn raise(&mut self, finding: Finding) {
        self.lookup.steps += FINDING_BYTE_STEPS * length(&[&finding.subject, &finding.expected, &finding.found]);
        self.findings.raised.push(finding);
    }

    /// Reports something that would fail at run time, if that is asked for.
    #[cold]
    pub(super) fn fail(&mut self, rule: LinkRule, subject: Subject<'_>, found: Option<&str>) {
        if self.reports_failures {
            self.raise(Finding { found: found.map(str::to_owned), ..self.finding(Rule::Link(rule), subject) });
        }
    }

    #[cold]
    pub(super) fn fail_for_conflict(&mut self, subject: Subject<'_>, one: Found, other: Found) {
        let loader = &self.lookup.loader;
        let [one, other] = [one, other].map(|found| loader.names.string(loader.name_of(found.class)));
        self.fail(LinkRule::ConflictingDefaults, subject, Some(&format!("defaults in {one} and {other}")));
    }

    #[cold]
    pub(super) fn fail_to_load(&mut self, name: Name, failure: Failure) {
        if !self.reports_failures {
            return;
        }
        let (loader, describer) = (&self.lookup.loader, self.describer());
        let [class, target] = [loader.name_of(self.lookup.this), name].map(|name| loader.names.string(name));
        let size = (class.len() + target.len() + loader.names.text(failure.culprit).len()) as u64;
        let mut finding = describer.failure(failure, Question::Reference { class, target });
        match finding.rule {
            // The question stays open.
            Rule::Typing(TypingRule::MissingClass)
                if self.job.platform.may_lack(loader.names.text(failure.culprit)) => {}
            Rule::Typing(TypingRule::MissingClass) => finding.rule = Rule::Link(LinkRule::MissingClass),
            Rule::Load(LoadRule::BrokenDependency) => {
                finding.rule = Rule::Link(LinkRule::BrokenClass);
                if failure.culprit != name {
                    let culprit = loader.names.string(failure.culprit);
                    finding.found = finding.found.map(|reason| format!("its supertype {culprit} breaks {reason}"));
                }
            }
            _ => {}
        }
        let finding = finding.about(describer.class_text(name));
        self.lookup.steps += FINDING_BYTE_STEPS * size;
        self.raise(finding);
    }

    /// Keeps what has been raised, as being at this site or else on the class as a whole.
    pub(super) fn place(&mut self, site: Option<Site<'_, 'c>>) {
        for mut finding in std::mem::take(&mut self.findings.raised) {
            if self.is_spent() || !self.findings.said.insert((finding.rule, finding.subject.clone())) {
                continue;
            }
            let count = self.findings.counts.entry(finding.rule).or_default();
            *count += 1;
            if *count > LINK_FINDINGS {
                continue;
            }
            if let Some(Site { method, code, offset }) = site {
                finding = self.describer().in_code(finding, method, code, Some(offset));
                let searched = code.attributes.count() + code.line_numbers(&self.class.pool).count();
                self.lookup.steps += searched as u64;
            }
            self.lookup.steps += FINDING_BYTE_STEPS * length(&[&finding.method, &finding.instruction]);
            self.findings.placed.push(finding);
        }
    }

    /// The findings, and then one for each limit that kept some from being made.
    pub(super) fn finish(mut self) -> Vec<Finding> {
        let mut findings = std::mem::take(&mut self.findings.placed);
        let past = |name, value| Finding {
            expected: Some(limit_text(name, value)),
            ..Finding::new(Rule::Link(LinkRule::Limit))
        };
        let limits = &self.job.options.limits;
        if self.lookup.was_cut_short {
            findings.push(past("hierarchy-depth", limits.hierarchy_depth.into()));
        }
        if self.findings.counts.values().any(|&count| count > LINK_FINDINGS) {
            findings.push(past("findings of one rule", LINK_FINDINGS as u64));
        }
        if self.is_spent() {
            findings.push(past("method-steps", limits.method_steps));
        }
        findings
    }
}
