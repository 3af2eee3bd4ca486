//! Lays a method's code out anew, without subroutines and without dead code.
//!
//! The new code is made of pieces. Each is a copy of one basic block for one chain of pending `jsr`s, so that a `ret`
//! in it has one place to return to and becomes a jump. Only pieces that can be reached from the start are ever made.

mod emit;
mod inline;
mod pending;
mod tables;

use std::ops::Range;

use classgate_classfile::write::{CodeBuf, PoolBuilder};
use classgate_classfile::{Code, ConstantPool, Instruction, Opcode};

use super::budget::Budget;
use super::obstacle::Obstacle;
use super::survey::Subroutines;
use crate::engine::{Blocks, Layout};

/// The pieces of a method in their new order. They refer to each other by their positions in it.
pub(super) struct Graph<'g> {
    code: &'g Code<'g>,
    layout: Layout,
    block_count: usize,
    pieces: Vec<Piece<'g>>,
}

struct Piece<'g> {
    /// The old offsets that it stands for.
    range: Range<u32>,
    /// Up to this old offset its instructions are copied as they are.
    copied_end: u32,
    /// An instruction that keeps the stack's height right, in place of one that is left out.
    filler: Option<Opcode>,
    /// The branch or switch that ends it, with the piece for each of [`Instruction::targets`].
    jump: Option<(Instruction<'g>, Vec<usize>)>,
    /// Where control goes on from its end.
    next: Option<usize>,
    /// The rows of the old exception table that guard it, in order, each with the piece that handles it.
    handlers: Vec<(u16, usize)>,
}

/// Where each piece that left any code is.
pub(super) struct Placement(Vec<Placed>);

#[derive(Clone, Default, PartialEq)]
struct Placed {
    old_start: u32,
    copied_end: u32,
    range: Range<u32>,
    /// The start of the `goto` that was added at its end, if any. That sees locals which no handler has seen before.
    guarded_end: u32,
}

impl<'g> Graph<'g> {
    /// `code` has been found safe, and `subroutines` is what that found in it.
    pub fn of(code: &'g Code<'g>, subroutines: &Subroutines, budget: &mut Budget) -> Result<Self, Obstacle> {
        let (mut layout, mut blocks) = (Layout::default(), Blocks::default());
        blocks.find(code, &mut layout)?;
        let pieces = inline::pieces(code, &blocks, subroutines, budget).map_err(|obstacle| match obstacle {
            Obstacle::Fault(fault) if !subroutines.returns.is_empty() => Obstacle::Inlining(fault),
            other => other,
        })?;
        Ok(Self { code, layout, block_count: blocks.count(), pieces })
    }

    /// For code without subroutines, whether some of it cannot be reached.
    pub fn has_dead_code(&self) -> bool {
        self.pieces.len() < self.block_count
    }

    /// The new code with all its tables but the frames.
    pub fn lay_out(
        &self,
        old_pool: &ConstantPool<'g>,
        pool: &mut PoolBuilder,
        budget: &mut Budget,
    ) -> Result<(CodeBuf, Placement), Obstacle> {
        let (bytes, placed) = emit::emit(self, budget)?;
        let mut tables = tables::Tables { graph: self, placed: &placed, old_pool, budget };
        let handlers = tables.handlers()?;
        let is_unmoved = bytes == self.code.bytes && handlers.iter().copied().eq(self.code.handlers());
        let attributes = tables.attributes(is_unmoved, pool)?;
        let (max_stack, max_locals) = (self.code.max_stack, self.code.max_locals);
        let placement = Placement(placed.iter().filter(|placed| !placed.range.is_empty()).cloned().collect());
        Ok((CodeBuf { max_stack, max_locals, bytes, handlers, attributes }, placement))
    }
}

impl Placement {
    pub fn memory_bytes(&self) -> usize {
        size_of_val(self.0.as_slice())
    }

    /// The old offset of the instruction that the one at a new offset stands for.
    pub fn origin(&self, offset: u32) -> u32 {
        let placed = &self.0[self.0.partition_point(|placed| placed.range.start <= offset) - 1];
        (placed.old_start + offset - placed.range.start).min(placed.copied_end)
    }
}

impl Placed {
    /// The new offset of an old one in this piece.
    fn moved(&self, offset: u32) -> u32 {
        self.range.start + offset.clamp(self.old_start, self.copied_end) - self.old_start
    }
}
