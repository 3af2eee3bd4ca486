//! Turns pieces into bytes.
//!
//! A branch's size depends on its distance, and distances on sizes. So every branch starts short, and the code is
//! written again until nothing moves; a branch that does not reach becomes wide, and stays so.

use classgate_classfile::{Instruction, Opcode, Switch};

use super::{Graph, Piece, Placed};
use crate::preverify::budget::Budget;
use crate::preverify::obstacle::Obstacle;

/// The length of a short branch and of a wide one together.
const WIDENED_BRANCH_BYTES: i16 = 8;

pub(super) fn emit(graph: &Graph<'_>, budget: &mut Budget) -> Result<(Vec<u8>, Vec<Placed>), Obstacle> {
    let count = graph.pieces.len();
    let mut emitter = Emitter {
        bytes: Vec::new(),
        before: vec![Placed::default(); count],
        is_wide: vec![false; 2 * count],
        too_short: Vec::new(),
    };
    loop {
        let mut placed = Vec::with_capacity(count);
        for (position, piece) in graph.pieces.iter().enumerate() {
            placed.push(emitter.piece(position, piece, graph.code.bytes));
            if emitter.bytes.len() > u16::MAX.into() {
                return Err(Obstacle::CodeLength);
            }
        }
        budget.spend(emitter.bytes.len() + 8 * count)?;
        // Only when nothing has moved were the distances right.
        if placed == emitter.before {
            if emitter.too_short.is_empty() {
                return Ok((emitter.bytes, placed));
            }
            emitter.too_short.iter().for_each(|&branch| emitter.is_wide[branch] = true);
        }
        emitter.before = placed;
        emitter.bytes.clear();
        emitter.too_short.clear();
    }
}

struct Emitter {
    bytes: Vec<u8>,
    /// Where the pieces were the last time.
    before: Vec<Placed>,
    /// Two for each piece: for its own branch, and for the `goto` after it.
    is_wide: Vec<bool>,
    too_short: Vec<usize>,
}

impl Emitter {
    fn offset(&self) -> u32 {
        self.bytes.len() as u32
    }

    /// How far `target` is from the next byte.
    fn distance(&self, target: usize) -> i32 {
        self.before[target].range.start as i32 - self.offset() as i32
    }

    fn piece(&mut self, position: usize, piece: &Piece<'_>, old_code: &[u8]) -> Placed {
        let start = self.offset();
        self.bytes.extend(&old_code[piece.range.start as usize..piece.copied_end as usize]);
        self.bytes.extend(piece.filler.map(|opcode| opcode as u8));
        if let Some((instruction, targets)) = &piece.jump {
            match instruction.switch() {
                Some(switch) => self.switch(instruction, switch, targets),
                None => self.branch(2 * position, instruction.opcode, targets[0]),
            }
        }
        let guarded_end = self.offset();
        if let Some(next) = piece.next.filter(|&next| next != position + 1) {
            self.branch(2 * position + 1, Opcode::Goto, next);
        }
        Placed { old_start: piece.range.start, copied_end: piece.copied_end, range: start..self.offset(), guarded_end }
    }

    fn branch(&mut self, number: usize, opcode: Opcode, target: usize) {
        if opcode != Opcode::GotoW && !self.is_wide[number] {
            let distance = self.distance(target);
            self.too_short.extend(i16::try_from(distance).is_err().then_some(number));
            return self.short_branch(opcode as u8, distance as i16);
        }
        // No conditional branch has a wide form: its opposite skips a goto_w.
        if opcode.falls_through() {
            self.short_branch(opposite(opcode), WIDENED_BRANCH_BYTES);
        }
        let distance = self.distance(target);
        self.bytes.push(Opcode::GotoW as u8);
        self.bytes.extend(distance.to_be_bytes());
    }

    fn short_branch(&mut self, opcode: u8, distance: i16) {
        self.bytes.push(opcode);
        self.bytes.extend(distance.to_be_bytes());
    }

    /// `targets` starts with the default.
    fn switch(&mut self, instruction: &Instruction<'_>, switch: Switch<'_>, targets: &[usize]) {
        let mut cells = vec![self.distance(targets[0])];
        let keys = || switch.cases().map(|(key, _)| key);
        let distances = targets[1..].iter().map(|&target| self.distance(target));
        if instruction.opcode == Opcode::Tableswitch {
            cells.extend(keys().next().into_iter().chain(keys().last()).chain(distances));
        } else {
            cells.push(keys().len() as i32);
            cells.extend(keys().zip(distances).flat_map(<[i32; 2]>::from));
        }
        self.bytes.push(instruction.opcode as u8);
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        self.bytes.extend(cells.into_iter().flat_map(i32::to_be_bytes));
    }
}

/// The conditional branches are numbered in pairs of opposites.
fn opposite(opcode: Opcode) -> u8 {
    let first = if opcode >= Opcode::Ifnull { Opcode::Ifnull } else { Opcode::Ifeq } as u8;
    first + ((opcode as u8 - first) ^ 1)
}
