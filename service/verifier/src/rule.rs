//! Every rule that a finding can cite, and how grave each is.

use classgate_classfile::FormatRule;
use classgate_device::CertificateRule;
use classgate_typing::{LoadRule, TypingRule};

use crate::PreverifyRule;

classgate_classfile::rule_table! {
    /// A rule on an input, or on an entry of one, as opposed to the class in it.
    InputRule {
        NoClasses "input.no-classes" "the input holds no classes",
        Unreadable "input.unreadable" "an entry or a nested archive cannot be read",
        Limit "limit.input" "the input is larger or more deeply nested than a limit allows",
        Duplicate "input.duplicate" "an archive has several entries of this name; a JVM runs the last",
        NotChecked "input.not-checked" "an entry is for a Java release above the target and was not checked",
        Misplaced "input.misplaced" "a class is not where its name says, so a JVM would not find it",
        Shadowed "input.shadowed" "the platform has a class of this name, and a JVM uses that one",
    }
}

/// How a finding bears on the verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// Worth knowing; the verdict stands.
    Warning,
    /// The verdict cannot be known.
    Undecided,
    /// A JVM refuses the class.
    Error,
}

/// What a finding cites.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rule {
    /// On an input.
    Input(InputRule),
    /// On the form of a class file.
    Format(FormatRule),
    /// On a class and its supertypes.
    Load(LoadRule),
    /// On a method's code.
    Typing(TypingRule),
    /// On a class's certificate.
    Certificate(CertificateRule),
    /// On rewriting a class or a jar.
    Preverify(PreverifyRule),
}

impl Rule {
    /// Every rule, in the order in which a class meets them.
    pub fn all() -> impl Iterator<Item = Self> {
        let input = InputRule::ALL.iter().copied().map(Self::Input);
        let format = FormatRule::ALL.iter().copied().map(Self::Format);
        let load = LoadRule::ALL.iter().copied().map(Self::Load);
        let typing = TypingRule::ALL.iter().copied().map(Self::Typing);
        let certificate = CertificateRule::ALL.iter().copied().map(Self::Certificate);
        let preverify = PreverifyRule::ALL.iter().copied().map(Self::Preverify);
        input.chain(format).chain(load).chain(typing).chain(certificate).chain(preverify)
    }

    /// The rule with this id.
    pub fn from_id(id: &str) -> Option<Self> {
        Self::all().find(|rule| rule.id() == id)
    }

    /// The stable id that users see and waive.
    pub const fn id(self) -> &'static str {
        match self {
            Self::Input(rule) => rule.id(),
            Self::Format(rule) => rule.id(),
            Self::Load(rule) => rule.id(),
            Self::Typing(rule) => rule.id(),
            Self::Certificate(rule) => rule.id(),
            Self::Preverify(rule) => rule.id(),
        }
    }

    /// What breaks the rule, in one sentence without a full stop.
    pub const fn summary(self) -> &'static str {
        match self {
            Self::Input(rule) => rule.summary(),
            Self::Format(rule) => rule.summary(),
            Self::Load(rule) => rule.summary(),
            Self::Typing(rule) => rule.summary(),
            Self::Certificate(rule) => rule.summary(),
            Self::Preverify(rule) => rule.summary(),
        }
    }

    /// How a finding that cites it bears on the verdict.
    pub const fn severity(self) -> Severity {
        match self {
            Self::Input(InputRule::Duplicate | InputRule::NotChecked | InputRule::Misplaced | InputRule::Shadowed) => {
                Severity::Warning
            }
            Self::Certificate(CertificateRule::OtherArtifact | CertificateRule::OtherPlatform) => Severity::Warning,
            Self::Certificate(CertificateRule::Missing | CertificateRule::Malformed) => Severity::Error,
            Self::Preverify(PreverifyRule::Signature) => Severity::Warning,
            Self::Typing(TypingRule::NotLoadable) => Severity::Warning,
            Self::Input(_)
            | Self::Preverify(_)
            | Self::Certificate(_)
            | Self::Load(LoadRule::Depth)
            | Self::Typing(TypingRule::MissingClass | TypingRule::Steps | TypingRule::Memory) => Severity::Undecided,
            Self::Format(_) | Self::Load(_) | Self::Typing(_) => Severity::Error,
        }
    }
}
