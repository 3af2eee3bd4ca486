//! The cause of a finding, by which findings are grouped.

use classgate_verifier::{Explanation, Finding, FormatRule, InputRule, PolicyRule, Rule, TypingRule};

/// What tells the groups of one rule apart: that which a single change would mend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Cause<'a> {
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
    /// Every path is safe, which calls for another remedy than the same types on a path that fails.
    OnlyMerge,
    /// The rule by which a JVM refuses safe code.
    Cited(Rule),
}

impl<'a> Cause<'a> {
    pub fn of(finding: &'a Finding) -> Self {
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
            Rule::Typing(_) if finding.explanation == Some(Explanation::OnlyMerge) => Self::OnlyMerge,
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
