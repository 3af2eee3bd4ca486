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

classgate_classfile::rule_table! {
    /// A rule on a symbolic reference, which a JVM resolves only when the code that makes it runs.
    LinkRule {
        MissingClass "link.missing-class" "a class that the code refers to does not exist",
        BrokenClass "link.broken-class" "a class that the code refers to cannot be loaded",
        MissingField "link.missing-field" "the class has no such field",
        MissingMethod "link.missing-method" "the class has no such method",
        Static "link.static" "a static member is used as an instance's, or the other way round",
        ClassKind "link.class-kind" "a class is used as an interface, or the other way round",
        ClassAccess "link.class-access" "the class is not accessible from here",
        Unexported "link.unexported" "the class's module does not export its package",
        MemberAccess "link.member-access" "the member is not accessible from here",
        FinalWrite "link.final-write" "a final field is written outside its initializer",
        AbstractNew "link.abstract-new" "an abstract class or an interface is instantiated",
        AbstractMethod "link.abstract-method" "the class does not implement an abstract method",
        AbstractCall "link.abstract-call" "a call that is not virtual selects an abstract method",
        ConflictingDefaults "link.conflicting-defaults" "a method has several default implementations and none overrides the others",
        Limit "limit.link" "following the class's references takes more work, or gives more findings, than a limit allows",
    }
}

classgate_classfile::rule_table! {
    /// A rule that only a policy sets.
    PolicyRule {
        Forbidden "policy.forbidden" "the policy forbids this API",
        Native "policy.native" "the method is native",
        Deprecated "policy.deprecated" "the API is deprecated",
        ClassVersion "policy.class-version" "the class's version is higher than the policy allows",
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
    /// On a symbolic reference.
    Link(LinkRule),
    /// On what a policy restricts.
    Policy(PolicyRule),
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
        let link = LinkRule::ALL.iter().copied().map(Self::Link);
        let policy = PolicyRule::ALL.iter().copied().map(Self::Policy);
        let certificate = CertificateRule::ALL.iter().copied().map(Self::Certificate);
        let preverify = PreverifyRule::ALL.iter().copied().map(Self::Preverify);
        input.chain(format).chain(load).chain(typing).chain(link).chain(policy).chain(certificate).chain(preverify)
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
            Self::Link(rule) => rule.id(),
            Self::Policy(rule) => rule.id(),
            Self::Certificate(rule) => rule.id(),
            Self::Preverify(rule) => rule.id(),
        }
    }

    /// As another finding cites it. [`Finding::cited_rule`](crate::Finding::cited_rule) reads it back.
    pub(crate) fn citation(self) -> String {
        format!("{}: {}", self.id(), self.summary())
    }

    /// What breaks the rule, in one sentence without a full stop.
    pub const fn summary(self) -> &'static str {
        match self {
            Self::Input(rule) => rule.summary(),
            Self::Format(rule) => rule.summary(),
            Self::Load(rule) => rule.summary(),
            Self::Typing(rule) => rule.summary(),
            Self::Link(rule) => rule.summary(),
            Self::Policy(rule) => rule.summary(),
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
            Self::Typing(TypingRule::NotLoadable) | Self::Policy(_) => Severity::Warning,
            Self::Input(_)
            | Self::Preverify(_)
            | Self::Certificate(_)
            | Self::Load(LoadRule::Depth)
            | Self::Link(LinkRule::Limit)
            | Self::Typing(TypingRule::MissingClass | TypingRule::Steps | TypingRule::Memory) => Severity::Undecided,
            Self::Format(_) | Self::Load(_) | Self::Typing(_) | Self::Link(_) => Severity::Error,
        }
    }

    /// Whether it is on the use of a class or member, which a finding's subject then names.
    pub const fn is_on_use(self) -> bool {
        matches!(self, Self::Link(_) | Self::Policy(_)) && !matches!(self, Self::Link(LinkRule::Limit))
    }
}
