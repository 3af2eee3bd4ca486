//! The three ways of typing a method. All are drivers around the one rulebook.

mod blocks;
mod cldc;
mod frames;
mod infer;
mod kildall;
mod layout;
mod liveness;
mod model;
#[cfg(test)]
pub(crate) mod programs;

use classgate_classfile::{FormatError, Instruction};
use classgate_typing::{Fault, Frame, Rulebook, State, Type, TypingRule};

use crate::scope::Scope;
use crate::{Engine, Options};
pub(crate) use blocks::Blocks;
use infer::Goal;
pub(crate) use infer::Records;
pub(crate) use layout::Layout;
pub(crate) use liveness::Liveness;
pub(crate) use model::{Maker, PathVisitor, step_on_path};

/// The rulebook, with the verifier's environment.
pub(crate) type Rules<'r, 'c, 'j> = Rulebook<'r, Scope<'c, 'j>>;

/// Why an engine stopped.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Refusal {
    Fault(Fault),
    /// The `StackMapTable` cannot be read. Unlike a fault, this does not send a class of version 50 to inference.
    Malformed(FormatError),
}

impl Refusal {
    pub fn is_limit(&self) -> bool {
        matches!(self, Self::Fault(fault) if fault.is_limit())
    }
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

/// Sees a method's type, instruction by instruction in the order of the code.
pub(crate) trait Visitor {
    /// Whether it looks at all. If not, inference need not go over the code once more.
    const IS_LOOKING: bool = true;

    /// Sees an instruction with its frame, if it has one, and the subroutines that are active there.
    fn visit(
        &mut self,
        instruction: &Instruction<'_>,
        state: Option<State<'_>>,
        records: &Records,
    ) -> Result<(), Fault>;

    /// From the model checker, sees one of the states whose join it has just been shown.
    fn visit_alternative(&mut self, _state: State<'_>) -> Result<(), Fault> {
        Ok(())
    }
}

impl Visitor for () {
    const IS_LOOKING: bool = false;

    #[inline(always)]
    fn visit(&mut self, _: &Instruction<'_>, _: Option<State<'_>>, _: &Records) -> Result<(), Fault> {
        Ok(())
    }
}

/// The engines' buffers, reused from method to method.
pub(crate) struct Engines {
    goal: Goal,
    memory_limit: MemoryLimit,
    frame_storage: Vec<Type>,
    layout: Layout,
    table: frames::FrameTable,
    blocks: blocks::Blocks,
    inference: infer::Buffers,
    model: model::Buffers,
}

impl Engines {
    pub fn new(options: &Options) -> Self {
        Self {
            goal: if options.engine == Engine::Infer { Goal::LeastType } else { Goal::HotSpotType },
            memory_limit: MemoryLimit(options.limits.method_memory),
            frame_storage: Vec::new(),
            layout: Layout::default(),
            table: frames::FrameTable::default(),
            blocks: blocks::Blocks::default(),
            inference: infer::Buffers::default(),
            model: model::Buffers::default(),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct MemoryLimit(pub u64);

impl MemoryLimit {
    #[inline]
    pub fn allow(self, bytes: usize) -> Result<(), Fault> {
        if bytes as u64 <= self.0 { Ok(()) } else { Err(Fault::new(TypingRule::Memory)) }
    }
}

/// The frame at the method's entry, and how many of its locals the arguments take.
#[inline]
pub(crate) fn entry_frame<'s>(
    rules: &mut Rules<'_, '_, '_>,
    storage: &'s mut Vec<Type>,
) -> Result<(Frame<'s>, usize), Fault> {
    let (max_locals, max_stack) = (rules.code.max_locals, rules.code.max_stack);
    let needed = usize::from(max_locals) + usize::from(max_stack);
    if storage.len() < needed {
        storage.resize(needed, Type::TOP);
    }
    let mut frame = Frame::new(storage, max_locals, max_stack).expect("the storage has just been sized");
    let used = rules.enter(&mut frame)?;
    Ok((frame, used.into()))
}
