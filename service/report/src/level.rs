//! How much a finding matters to the reader: its rule's severity, unless a ruling says otherwise.

use classgate_verifier::{Finding, Ruling, Severity};

use crate::words::Name;

/// Those that matter more are greater. The last two fail a submission.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Level {
    Excused,
    Warning,
    Undecided,
    Error,
}

impl Level {
    pub fn of(finding: &Finding) -> Self {
        let own = Self::from(finding.rule.severity());
        match finding.ruling {
            None => own,
            Some(Ruling::Fails) if own == Self::Undecided => own,
            Some(Ruling::Fails) => Self::Error,
            Some(Ruling::Warns) => Self::Warning,
            Some(Ruling::Known | Ruling::Waived(_) | Ruling::Optional | Ruling::Ignored) => Self::Excused,
        }
    }

    pub fn fails(self) -> bool {
        self >= Self::Undecided
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Excused => "excused",
            Self::Warning => "warning",
            Self::Undecided => "undecided",
            Self::Error => "error",
        }
    }
}

impl From<Severity> for Level {
    fn from(severity: Severity) -> Self {
        match severity {
            Severity::Warning => Self::Warning,
            Severity::Undecided => Self::Undecided,
            Severity::Error => Self::Error,
        }
    }
}

/// The word that opens a finding: its level, or what excuses it.
pub(crate) fn label(finding: &Finding) -> &'static str {
    match finding.ruling {
        Some(Ruling::Known) => "known",
        Some(Ruling::Waived(_)) => "waived",
        Some(Ruling::Optional) => "optional",
        Some(Ruling::Ignored) => "ignored",
        Some(Ruling::Fails | Ruling::Warns) | None => Level::of(finding).word(),
    }
}

/// Why a finding passes, where its rule alone would not say so.
pub(crate) fn ruling_note(finding: &Finding) -> Option<String> {
    Some(match finding.ruling.as_ref()? {
        Ruling::Warns if finding.rule.severity() > Severity::Warning => "the policy makes it a warning".to_owned(),
        Ruling::Fails | Ruling::Warns => return None,
        Ruling::Known => "the baseline has it already".to_owned(),
        Ruling::Waived(reason) => format!("the policy waives it: {}", Name(reason)),
        Ruling::Optional => "the policy makes the package optional".to_owned(),
        Ruling::Ignored => "the policy turns the rule off".to_owned(),
    })
}
