//! A method type as users see it: a frame before every instruction.

use std::sync::Arc;

use crate::{Finding, Verdict};

/// One method's instructions with their frames.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MethodType {
    /// The label of its input.
    pub input: String,
    /// Its class's path inside the input.
    pub entry: String,
    /// Its class's name.
    pub class: String,
    /// Its name and descriptor, such as `run(I)V`.
    pub method: String,
    /// Whether the frames were inferred, as opposed to worked out from the `StackMapTable`.
    pub is_inferred: bool,
    /// The verdict on this method and on its class as a whole. Unless it is verified, the frames are only those that
    /// were known when the engine stopped.
    pub verdict: Verdict,
    /// The findings behind that verdict.
    pub findings: Vec<Finding>,
    /// Its instructions in order; none if it is abstract or native.
    pub instructions: Vec<TypedInstruction>,
    /// Its control-flow graph, whose blocks divide up `instructions` in order; none if it has too many edges.
    pub blocks: Vec<Block>,
}

impl MethodType {
    /// Whether the engine came to one of its instructions, and if not, what follows from that.
    pub fn reach(&self, instruction: &TypedInstruction) -> Reach {
        match self.verdict {
            _ if instruction.frame.is_some() || !instruction.states.is_empty() => Reach::Reached,
            Verdict::Verified => Reach::Unreachable,
            Verdict::Undecided | Verdict::Rejected => Reach::NotReached,
        }
    }

    /// The offsets at which the model checker's states have stacks of different heights, and so no join.
    pub fn uneven_offsets(&self) -> impl Iterator<Item = u32> {
        let is_uneven = |instruction: &&TypedInstruction| instruction.frame.is_none() && !instruction.states.is_empty();
        self.instructions.iter().filter(is_uneven).map(|instruction| instruction.offset)
    }

    /// Whether the model checker finds it safe, and a JVM will still refuse it.
    pub fn is_not_loadable(&self) -> bool {
        self.verdict == Verdict::Verified && self.findings.iter().any(Finding::is_not_loadable)
    }
}

/// Whether any path leads to an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// The engine came to it.
    Reached,
    /// None does.
    Unreachable,
    /// One may: the method is not verified, and the engine did not come this far.
    NotReached,
}

/// An instruction and the frame before it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypedInstruction {
    /// Its offset in the code.
    pub offset: u32,
    /// The instruction, as a listing shows it.
    pub text: String,
    /// Its source line.
    pub line: Option<u32>,
    /// The frame; `None` where nothing reaches it. From the model checker it is the join of `states`, and also `None`
    /// where their stacks differ in height.
    pub frame: Option<FrameTypes>,
    /// From the model checker, the states in which paths reach it. If there are very many, those that matter.
    pub states: Vec<FrameTypes>,
}

/// A run of instructions that is entered only at its first, and that one set of handlers guards. A long run is cut up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    /// The offset of its first instruction.
    pub offset: u32,
    /// How many instructions it has.
    pub instruction_count: u32,
    /// Where control can go from it, in the order of the targets.
    pub edges: Vec<Edge>,
}

/// A way from one block to another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    /// The offset that it leads to. In broken code no block may start there.
    pub target: u32,
    /// How control passes.
    pub kind: EdgeKind,
    /// A switch's keys, the classes that a handler catches, `taken`, `jsr`, `ret` or nothing. A long one is cut short.
    pub label: String,
}

/// How control passes along an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum EdgeKind {
    /// To the next instruction.
    Next,
    /// By a `goto`, or a branch that is taken.
    Jump,
    /// By a switch.
    Case,
    /// To a handler, from any instruction of the block.
    Exception,
    /// By a `jsr`.
    Call,
    /// By a `ret`.
    Return,
}

/// The types in one frame, such as `int`, `a/B[]`, `null`, `uninitialized(4)`, `returnAddress(12)` or `top` (unusable).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FrameTypes {
    /// One type for each value on the stack, bottom first.
    pub stack: Vec<Arc<str>>,
    /// One type for each local. The second slot of a `long` or `double` is `top`.
    pub locals: Vec<Arc<str>>,
    /// The subroutines that are active on every path to here, outermost first.
    pub subroutines: Vec<SubroutineRecord>,
}

/// An active subroutine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SubroutineRecord {
    /// The offset of its first instruction.
    pub entry: u32,
    /// The locals that it has read or written so far. The others keep their types from before the `jsr`.
    pub touched: Vec<u16>,
}
