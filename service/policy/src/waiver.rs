//! An exception to a policy, and the findings that it covers.

use std::sync::Arc;

use classgate_verifier::{Finding, Rule};
use wildmatch::WildMatch;

use crate::limits::{NAME_BYTES, REASON_BYTES};
use crate::read::rules;
use crate::table::{Entry, Fault};

/// It covers a finding that matches all that it gives.
#[derive(Clone, Debug)]
pub(crate) struct Waiver {
    pub reason: Arc<str>,
    pub fingerprint: Option<String>,
    rules: Option<Vec<Rule>>,
    class: Option<WildMatch>,
    method: Option<WildMatch>,
    uses: Option<WildMatch>,
}

impl Waiver {
    pub fn read(entry: Entry<'_>) -> Result<Self, Fault> {
        let table = entry.table(&["rule", "class", "method", "uses", "fingerprint", "reason"])?;
        let pattern = |key| table.read(key, |entry| Ok(WildMatch::new(&one_spelling(entry.text(NAME_BYTES)?))));
        let reason = table.read("reason", |entry| entry.text(REASON_BYTES))?;
        let waiver = Self {
            reason: reason.ok_or_else(|| entry.fault("a waiver needs a `reason`"))?.into(),
            fingerprint: table.read("fingerprint", fingerprint)?,
            rules: table.read("rule", |entry| rules(entry.text(NAME_BYTES)?, entry))?,
            class: pattern("class")?,
            method: pattern("method")?,
            uses: pattern("uses")?,
        };
        if waiver.rules.is_none() && waiver.fingerprint.is_none() {
            return Err(entry.fault("a waiver needs a `rule` or a `fingerprint`"));
        }
        Ok(waiver)
    }

    /// Whether all but its fingerprint matches.
    pub fn covers(&self, class: &str, finding: &Finding) -> bool {
        let admits = |pattern: &Option<WildMatch>, names: &dyn Fn() -> Vec<String>| {
            pattern.as_ref().is_none_or(|pattern| names().iter().any(|name| pattern.matches(&one_spelling(name))))
        };
        self.rules.as_ref().is_none_or(|rules| rules.contains(&finding.rule))
            && admits(&self.class, &|| vec![class.to_owned()])
            && admits(&self.method, &|| {
                finding.method.iter().flat_map(|method| with_and_without_type(method)).collect()
            })
            && admits(&self.uses, &|| used(finding))
    }
}

fn fingerprint(entry: Entry<'_>) -> Result<String, Fault> {
    let text = entry.text(NAME_BYTES)?;
    let is_one = text.len() == 32 && text.bytes().all(|digit| digit.is_ascii_hexdigit());
    is_one.then(|| text.to_ascii_lowercase()).ok_or_else(|| entry.must_be("the 32 digits that a JSON report gives"))
}

fn one_spelling(name: &str) -> String {
    name.replace("::", "/").replace(['.', '#'], "/")
}

fn with_and_without_type(member: &str) -> [String; 2] {
    [member, member.split(['(', ':']).next().unwrap_or(member)].map(str::to_owned)
}

/// The names that what a finding is about goes by: the missing class, the member with and without its type, its class.
fn used(finding: &Finding) -> Vec<String> {
    let mut names: Vec<_> = finding.missing.iter().map(|missing| missing.class.clone()).collect();
    let subject = finding.subject.as_deref().unwrap_or_default();
    if let Some(("class" | "field" | "method", name)) = subject.split_once(' ') {
        names.extend(with_and_without_type(name));
        names.extend(name.split_once('.').map(|(class, _)| class.to_owned()));
    }
    names
}
