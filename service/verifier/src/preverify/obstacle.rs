//! What keeps a safe class from being rewritten.

use classgate_classfile::write::WriteError;
use classgate_classfile::{Code, Member};
use classgate_typing::Fault;

use crate::describe::method_text;
use crate::methods::Methods;
use crate::{Finding, Rule, Severity};

classgate_classfile::rule_table! {
    /// A cause for which `preverify` leaves a safe class as it is, or a consequence of its work.
    PreverifyRule {
        TooLarge "preverify.too-large" "rewritten, a method would pass 64 KiB of code, or the class another limit of its format",
        NeedsInference "preverify.needs-inference" "inference accepts this code, but a check against frames does not",
        OldForm "preverify.old-form" "the class relies on something that the new class version forbids",
        FinalField "preverify.final-field" "a final field is written outside an initializer, which fails from class version 53",
        Signature "preverify.signature" "classes were rewritten, so the jar's signature no longer holds",
    }
}

/// Why a step of the rewriting stopped.
pub(super) enum Obstacle {
    /// A limit on the work, or a fault that only frames have.
    Fault(Fault),
    /// A limit on the work, met while subroutines were being copied.
    Inlining(Fault),
    /// The code would be longer than a method may be.
    CodeLength,
    /// Some other part would not fit in a class file.
    Format(WriteError),
}

impl From<Fault> for Obstacle {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl From<WriteError> for Obstacle {
    fn from(error: WriteError) -> Self {
        Self::Format(error)
    }
}

impl Obstacle {
    /// The finding on the method in which it was met.
    pub fn describe<'c>(self, methods: &Methods<'c, '_>, method: &Member<'c>, code: &Code<'c>) -> Finding {
        let finding = match self {
            Self::Fault(fault) => return excused(methods.describe(fault.into(), method, code)),
            Self::Inlining(fault) => methods.describe(fault.into(), method, code).about("inlining nested subroutines"),
            Self::CodeLength => Finding {
                expected: Some(format!("at most {} bytes of code", u16::MAX)),
                ..Finding::new(Rule::Preverify(PreverifyRule::TooLarge))
            },
            Self::Format(error) => too_large(error),
        };
        Finding { method: Some(method_text(methods.class.file, method)), ..finding }
    }
}

pub(super) fn too_large(error: WriteError) -> Finding {
    Finding { found: Some(error.to_string()), ..Finding::new(Rule::Preverify(PreverifyRule::TooLarge)) }
}

/// A breach in what a safe class would have become is no fault of that class: it is the reason for leaving it alone.
pub(super) fn excused(finding: Finding) -> Finding {
    let rule = match finding.rule {
        Rule::Format(_) => PreverifyRule::OldForm,
        Rule::Typing(_) if finding.rule.severity() == Severity::Error => PreverifyRule::NeedsInference,
        _ => return finding,
    };
    let details = [("expected", &finding.expected), ("found", &finding.found)];
    let details = details.into_iter().filter_map(|(word, text)| Some(format!("; {word} {}", text.as_ref()?)));
    let reason = finding.rule.citation() + &details.collect::<String>();
    Finding { rule: Rule::Preverify(rule), expected: None, found: Some(reason), file_offset: None, ..finding }
}
