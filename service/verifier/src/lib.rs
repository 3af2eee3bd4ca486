//! The verification engines and their findings.

#![allow(dead_code)]

mod finding;
mod limits;
mod method_type;
mod options;
mod outcome;
mod rule;
mod selector;

pub use classgate_classfile::FormatRule;
pub use classgate_typing::TypingRule;
pub use finding::{Finding, MissingClass, Question};
pub use limits::Limits;
pub use method_type::{FrameTypes, MethodType, SubroutineRecord, TypedInstruction};
pub use options::{Engine, Options};
pub use outcome::{ClassOutcome, InputOutcome, MissingPackage, Outcome, Verdict};
pub use rule::{InputRule, LoadRule, Rule, Severity};
pub use selector::{BadSelector, MethodSelector};

/// Part of every cache key. It goes up whenever a change could give any input another result.
pub const RULES_VERSION: u32 = 1;
