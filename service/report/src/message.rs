//! A finding as one sentence.

use classgate_verifier::{
    CertificateRule, Finding, FormatRule, InputRule, LinkRule, LoadRule, PolicyRule, PreverifyRule, Question, Rule,
    TypingRule,
};

use crate::words::Name;

/// What is wrong, in one line without a full stop. It leaves out the place, which a finding gives as data.
pub fn message(finding: &Finding) -> String {
    if let Some(missing) = &finding.missing {
        let class = Name(&missing.class);
        return match (finding.rule, &missing.question) {
            (Rule::Link(_), Question::Reference { target, .. }) if *target != missing.class => {
                format!("class {} cannot be loaded, since its supertype {class} was not found", Name(target))
            }
            (Rule::Link(_), _) => format!("class {class} was not found"),
            (_, asked) => format!("class {class} was not found; it is needed to ask: {}", question(asked)),
        };
    }
    match details(finding) {
        Some(details) => format!("{} ({details})", finding.rule.summary()),
        None => finding.rule.summary().to_owned(),
    }
}

/// The question that a missing class left open.
pub fn question(question: &Question) -> String {
    match question {
        Question::Supertype { class, supertype } => {
            format!("may {} extend or implement {}?", Name(class), Name(supertype))
        }
        Question::Assignable { from, to } => format!("is {} a subclass of {}?", Name(from), Name(to)),
        Question::CommonSuperclass { one, other } => {
            format!("what is the common superclass of {} and {}?", Name(one), Name(other))
        }
        Question::Reference { class, target } => format!("can {} use {}?", Name(class), Name(target)),
    }
}

/// What a finding adds to its rule's summary: `local 3: expected int, found null`.
pub(crate) fn details(finding: &Finding) -> Option<String> {
    let subject = finding.subject.as_deref().filter(|subject| !subject.is_empty()).map(|text| Name(text).to_string());
    let edge = finding.target.map(|target| format!("on the way to offset {target}"));
    joined([joined([subject, edge], ", "), comparison(finding)], ": ")
}

/// What was needed and what was there.
pub(crate) fn comparison(finding: &Finding) -> Option<String> {
    let (before_expected, before_found) = match finding.rule {
        Rule::Typing(TypingRule::StackOverflow) => ("max_stack is ", "needed "),
        Rule::Typing(TypingRule::LocalIndex) => ("max_locals is ", "needed "),
        Rule::Typing(TypingRule::NotLoadable) => ("", "its verifier reports "),
        Rule::Link(
            LinkRule::Static
            | LinkRule::ClassKind
            | LinkRule::ClassAccess
            | LinkRule::MemberAccess
            | LinkRule::AbstractNew,
        ) => ("", "it is "),
        Rule::Link(LinkRule::Unexported) => ("", "it is internal to "),
        Rule::Link(LinkRule::ConflictingDefaults) => ("", "there are "),
        Rule::Policy(PolicyRule::Forbidden) => ("by its entry for ", "reason: "),
        // What these found is a reason.
        Rule::Input(InputRule::Unreadable | InputRule::NotChecked)
        | Rule::Format(FormatRule::Magic | FormatRule::Truncated)
        | Rule::Certificate(CertificateRule::Impossible)
        | Rule::Preverify(PreverifyRule::TooLarge | PreverifyRule::NeedsInference | PreverifyRule::OldForm)
        | Rule::Link(LinkRule::BrokenClass)
        | Rule::Load(LoadRule::BrokenDependency) => ("expected ", ""),
        _ => ("expected ", "found "),
    };
    let part = |before: &str, value: &Option<String>| value.as_deref().map(|value| format!("{before}{}", Name(value)));
    joined([part(before_expected, &finding.expected), part(before_found, &finding.found)], ", ")
}

fn joined(parts: [Option<String>; 2], separator: &str) -> Option<String> {
    parts.into_iter().flatten().reduce(|first, second| first + separator + &second)
}
