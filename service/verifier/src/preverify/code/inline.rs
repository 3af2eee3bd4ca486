//! Finds the pieces of the new code, and puts them in order.

use classgate_classfile::{Code, Instruction, Opcode};
use classgate_typing::{Fault, TypingRule};
use foldhash::HashMap;

use super::Piece;
use super::pending::Pending;
use crate::engine::Blocks;
use crate::preverify::budget::Budget;
use crate::preverify::obstacle::Obstacle;
use crate::preverify::survey::Subroutines;

/// Names a piece: the offsets of the pending `jsr`s, outermost first, and then its own.
///
/// In the order of these lists, the blocks keep their order and each copy of a subroutine directly follows its call.
type Key = Vec<u32>;

/// About what finding a piece by its key costs, in the steps of a [`Budget`].
const LOOKUP_STEPS: usize = 40;

pub(super) fn pieces<'g>(
    code: &Code<'g>,
    blocks: &Blocks,
    subroutines: &Subroutines,
    budget: &mut Budget,
) -> Result<Vec<Piece<'g>>, Obstacle> {
    let pending = Pending::of(code, blocks, subroutines, budget)?;
    let mut inliner =
        Inliner { code, blocks, subroutines, pending, budget, numbers: HashMap::default(), found: Vec::new() };
    inliner.piece_at(0, &[])?;
    let (mut pieces, mut copied_bytes) = (Vec::new(), 0);
    while let Some((key, block)) = inliner.found.get(pieces.len()).cloned() {
        let piece = inliner.follow(&key, block)?;
        copied_bytes += piece.copied_end - piece.range.start;
        if copied_bytes > u16::MAX.into() {
            return Err(Obstacle::CodeLength);
        }
        pieces.push(piece);
    }

    let mut numbered: Vec<_> = pieces.into_iter().enumerate().collect();
    numbered.sort_by_key(|&(number, _)| &inliner.found[number].0);
    let mut positions = vec![0; numbered.len()];
    numbered.iter().enumerate().for_each(|(position, &(number, _))| positions[number] = position);
    let renumber = |(_, mut piece): (usize, Piece<'g>)| {
        let targets = piece.jump.iter_mut().flat_map(|(_, targets)| targets);
        let handlers = piece.handlers.iter_mut().map(|(_, handler)| handler);
        targets.chain(&mut piece.next).chain(handlers).for_each(|number| *number = positions[*number]);
        piece
    };
    Ok(numbered.into_iter().map(renumber).collect())
}

struct Inliner<'i, 'g> {
    code: &'i Code<'g>,
    blocks: &'i Blocks,
    subroutines: &'i Subroutines,
    pending: Pending,
    budget: &'i mut Budget,
    numbers: HashMap<Key, usize>,
    /// By number, each piece's key and block.
    found: Vec<(Key, usize)>,
}

impl<'g> Inliner<'_, 'g> {
    fn instruction(&self, offset: u32) -> Instruction<'g> {
        Instruction::at(self.code.bytes, offset).expect("safe code has an instruction wherever control goes")
    }

    fn callee(&self, call: u32) -> u32 {
        self.instruction(call).branch_target().expect("a jsr has a target")
    }

    /// The number of the piece for the block at `offset`, when control gets there with `calls` made.
    fn piece_at(&mut self, offset: u32, calls: &[u32]) -> Result<usize, Fault> {
        self.piece(self.blocks.at(offset), offset, calls)
    }

    fn piece(&mut self, block: usize, start: u32, calls: &[u32]) -> Result<usize, Fault> {
        self.budget.spend(LOOKUP_STEPS + 8 * calls.len())?;
        self.budget.hold::<(u16, usize)>(1)?;
        let pending = calls.iter().copied().filter(|&call| self.pending.contains(block, self.callee(call)));
        let key: Key = pending.chain([start]).collect();
        if let Some(&number) = self.numbers.get(&key) {
            return Ok(number);
        }
        self.budget.hold::<u32>(2 * key.len())?;
        self.budget.hold::<(Piece<'_>, [(Key, usize); 2])>(2)?;
        self.numbers.insert(key.clone(), self.found.len());
        self.found.push((key, block));
        Ok(self.found.len() - 1)
    }

    /// Makes a piece, and finds those that it leads to.
    fn follow(&mut self, key: &[u32], block: usize) -> Result<Piece<'g>, Fault> {
        let (&start, calls) = key.split_last().expect("a key ends with an offset");
        let last = self.blocks.last_instruction(block, self.code.bytes);
        let (range, copied_end) = (start..last.next_offset(), last.offset);
        let mut piece = Piece { range, copied_end, filler: None, jump: None, next: None, handlers: Vec::new() };
        // Neither of these can throw, and each is a block of its own. They get no handlers, since they may leave no code.
        if last.opcode.is_jsr() {
            return self.call(&last, calls, piece);
        }
        if last.opcode == Opcode::Ret {
            return Ok(Piece { next: Some(self.resumption(&last, calls)?), ..piece });
        }

        let targets = last.targets().map(|target| self.piece_at(target, calls)).collect::<Result<Vec<_>, _>>()?;
        match (targets.as_slice(), last.switch()) {
            ([], _) => piece.copied_end = piece.range.end,
            // HotSpot's checker cannot read a switch without cases at the end of the code.
            (&[default], Some(_)) => (piece.filler, piece.next) = (Some(Opcode::Pop), Some(default)),
            _ => piece.jump = Some((last, targets)),
        }
        if last.opcode.falls_through() {
            piece.next = Some(self.piece_at(last.next_offset(), calls)?);
        }
        self.budget.spend(self.code.handlers().len())?;
        for (row, handler) in self.code.handlers().enumerate().filter(|(_, handler)| handler.covers(start)) {
            piece.handlers.push((row as u16, self.piece_at(handler.target.into(), calls)?));
        }
        Ok(piece)
    }

    /// Nothing but a `ret` can use a return address. So `null` stands in for it, unless the subroutine's first
    /// instruction takes it off the stack, as is usual: then both are left out.
    fn call(&mut self, jsr: &Instruction<'_>, calls: &[u32], piece: Piece<'g>) -> Result<Piece<'g>, Fault> {
        use Opcode::*;
        let entry = self.callee(jsr.offset);
        let calls: Vec<_> = calls.iter().copied().chain([jsr.offset]).collect();
        let (block, first) = (self.blocks.at(entry), self.instruction(entry));
        if !matches!(first.opcode, Astore | Astore0 | Astore1 | Astore2 | Astore3 | Pop) {
            return Ok(Piece { filler: Some(AconstNull), next: Some(self.piece(block, entry, &calls)?), ..piece });
        }
        let block = block + usize::from(first.next_offset() == self.blocks.range(block).end);
        Ok(Piece { next: Some(self.piece(block, first.next_offset(), &calls)?), ..piece })
    }

    /// The piece that a `ret` returns to. It ends the calls made since that of its subroutine too.
    fn resumption(&mut self, ret: &Instruction<'_>, calls: &[u32]) -> Result<usize, Fault> {
        let entry = self.subroutines.returns.get(&ret.offset);
        let depth = calls.iter().rposition(|&call| Some(&self.callee(call)) == entry);
        let depth = depth.ok_or_else(|| Fault::new(TypingRule::InactiveSubroutine).at(ret.offset))?;
        self.piece_at(self.instruction(calls[depth]).next_offset(), &calls[..depth])
    }
}
