//! Why a method was rejected, beyond the rule that it broke.

use crate::{Finding, Rule, TypedInstruction};

/// What the model checker makes of a rejection: whether any path through the method really fails.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Explanation {
    /// This one does.
    Path(Box<FailingPath>),
    /// None does, and inference accepts the method: its `StackMapTable` is missing or does not fit its code.
    StaleFrames,
    /// None does, but no single frame for each instruction describes them all, and a JVM's verifiers need one.
    OnlyMerge,
    /// The search gave up: there are too many states, or the code is also malformed.
    Unknown,
}

/// A path from a method's entry to an instruction that does not apply.
///
/// It ends at the finding's instruction if any path fails there. Otherwise the finding is a symptom, and this the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FailingPath {
    /// The instructions on it; the last is the one that fails. On a long path only the later ones have frames.
    pub steps: Vec<PathStep>,
    /// How many steps come before those, on a path that is too long to give whole.
    pub omitted: u64,
    /// Whether no path to that failure is shorter. It is, unless the search for a shorter one gave up.
    pub is_shortest: bool,
    /// The rule that the last instruction breaks.
    pub rule: Rule,
    /// The local or stack slot concerned, as in a [`Finding`](crate::Finding).
    pub subject: Option<String>,
    /// What it needs.
    pub expected: Option<String>,
    /// What it finds on this path.
    pub found: Option<String>,
    /// Where that value comes from.
    pub origin: Option<Origin>,
}

impl FailingPath {
    /// The instruction that fails.
    pub fn end(&self) -> &TypedInstruction {
        &self.steps.last().expect("a path keeps its last step").instruction
    }

    /// What that instruction breaks, as a finding with no place.
    pub fn breach(&self) -> Finding {
        let (subject, expected, found) = (self.subject.clone(), self.expected.clone(), self.found.clone());
        Finding { subject, expected, found, ..Finding::new(self.rule) }
    }

    /// Whether it ends at the instruction of `finding`, in a breach of the same rule.
    pub fn confirms(&self, finding: &Finding) -> bool {
        finding.offset == Some(self.end().offset) && finding.rule == self.rule
    }
}

/// One instruction on a path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PathStep {
    /// The instruction, with the frame before it on this path.
    pub instruction: TypedInstruction,
    /// Whether the step before it threw an exception, which a handler catches here.
    pub is_caught: bool,
}

/// Where the offending value comes from. Loads, stores and stack instructions only move values, and do not count.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Nowhere: nothing on the path writes the local.
    Unwritten,
    /// The caller passes it in this local.
    Argument(u16),
    /// This instruction, given without a frame, makes it.
    Instruction(TypedInstruction),
    /// It is the exception that the handler at this offset catches.
    Handler(u32),
}
