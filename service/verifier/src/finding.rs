//! One thing that was found, as data.

use crate::{Explanation, FailingPath, Rule, Ruling, TypingRule};

/// A breach of a rule, or a cause for which there is no verdict. Its text comes from the class file: treat it as hostile.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    /// The rule.
    pub rule: Rule,
    /// The method's name and descriptor, such as `run(I)V`.
    pub method: Option<String>,
    /// The offset in the method's code.
    pub offset: Option<u32>,
    /// The instruction at that offset, as a listing shows it.
    pub instruction: Option<String>,
    /// The source line of that instruction.
    pub line: Option<u32>,
    /// The offset that control passes to, where the fault is on that edge: a branch's target, or a handler.
    pub target: Option<u32>,
    /// The offset in the class file, for a fault in its form.
    pub file_offset: Option<u32>,
    /// What it is about, as a noun phrase: `local 3`, `stack slot 0`, `constant 12 "a;b"`, `class a/B`. For a finding on
    /// an input as a whole, the entry's path.
    pub subject: Option<String>,
    /// What was needed: a type such as `int` or `a/B[]`, a kind of value, a number or a limit.
    pub expected: Option<String>,
    /// What was there.
    pub found: Option<String>,
    /// The class that was not found.
    pub missing: Option<MissingClass>,
    /// For a breach that depends on the path to it, whether any path really fails.
    pub explanation: Option<Explanation>,
    /// How a policy or a baseline treats it. The verifier leaves it open.
    pub ruling: Option<Ruling>,
}

impl Finding {
    /// A finding with no details yet.
    pub fn new(rule: Rule) -> Self {
        Self {
            rule,
            method: None,
            offset: None,
            instruction: None,
            line: None,
            target: None,
            file_offset: None,
            subject: None,
            expected: None,
            found: None,
            missing: None,
            explanation: None,
            ruling: None,
        }
    }

    /// The path of its explanation, if one fails.
    pub fn failing_path(&self) -> Option<&FailingPath> {
        match &self.explanation {
            Some(Explanation::Path(path)) => Some(path),
            _ => None,
        }
    }

    /// Whether it is the model checker's warning that a JVM refuses a safe method.
    pub fn is_not_loadable(&self) -> bool {
        self.rule == Rule::Typing(TypingRule::NotLoadable)
    }

    /// In that warning, the rule by which the JVM refuses it.
    pub fn cited_rule(&self) -> Option<Rule> {
        Rule::from_id(self.found.as_deref().filter(|_| self.is_not_loadable())?.split_once(':')?.0)
    }

    /// Says what it is about.
    #[must_use]
    pub(crate) fn about(self, subject: impl Into<String>) -> Self {
        Self { subject: Some(subject.into()), ..self }
    }
}

/// A class that is on neither the platform, the inputs nor the class path, and why it was needed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MissingClass {
    /// Its name. It is one of those in the question, or a supertype of one.
    pub class: String,
    /// The first question that needed it.
    pub question: Question,
}

impl MissingClass {
    /// Its package, such as `a/b`; empty for the unnamed package.
    pub fn package(&self) -> &str {
        self.class.rsplit_once('/').map_or("", |(package, _)| package)
    }
}

/// A question about the class hierarchy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Question {
    /// May `class` extend or implement `supertype`?
    Supertype {
        /// The class under test.
        class: String,
        /// One of its direct supertypes.
        supertype: String,
    },
    /// Is `from` a subclass of `to`, or `to` an interface?
    Assignable {
        /// The type of the value.
        from: String,
        /// The type that it is used as.
        to: String,
    },
    /// What is the common superclass of two types that meet?
    CommonSuperclass {
        /// The type that was there first.
        one: String,
        /// The type that arrived.
        other: String,
    },
    /// What does a symbolic reference resolve to?
    Reference {
        /// The class that makes it.
        class: String,
        /// The class or member that it names.
        target: String,
    },
}
