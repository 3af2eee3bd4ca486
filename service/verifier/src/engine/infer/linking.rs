//! What HotSpot asks of a method with a `jsr` after it has verified it.
//!
//! The garbage collector must know which slots hold references, so linking runs a second, coarser analysis. That one
//! types a subroutine's locals once for all callers, and returns to every `jsr` that the control flow graph leads to,
//! even where the verifier found that nothing does. If it loses track, the class fails with a `LinkageError`.

use classgate_classfile::descriptor::{Element, FieldType, parse_method};
use classgate_classfile::{Instruction, Opcode, Operands, tag};
use classgate_typing::{Environment, Fault, State, Type, TypingRule};

use crate::engine::blocks::Blocks;
use crate::engine::kildall::{Passes, Problem, Worklist, solve};
use crate::engine::{MemoryLimit, Rules};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Cell {
    Reference,
    Primitive,
    /// The return address of the subroutine at this offset; `None` if it may be that of several.
    Address(Option<u16>),
    Unknown,
}

#[derive(Clone)]
struct Cells {
    /// The locals and then the stack.
    slots: Vec<Cell>,
    /// How many monitors are held, if that is the same on every path.
    monitors: Option<u16>,
}

impl Cells {
    fn join(&mut self, other: &Self) -> Result<bool, Fault> {
        require(self.slots.len() == other.slots.len())?;
        let mut has_grown = self.monitors.take_if(|held| Some(*held) != other.monitors).is_some();
        for (known, &arriving) in self.slots.iter_mut().zip(&other.slots) {
            let joined = match (*known, arriving) {
                _ if *known == arriving => continue,
                (Cell::Address(_), Cell::Address(_)) => Cell::Address(None),
                _ => Cell::Unknown,
            };
            has_grown |= joined != std::mem::replace(known, joined);
        }
        Ok(has_grown)
    }
}

fn require(holds: bool) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault::new(TypingRule::UnlinkableSubroutine)) }
}

/// Checks a verified method that has a `jsr`, whose frame at the start is `entry`.
pub(super) fn check(
    rules: &mut Rules<'_, '_, '_>,
    blocks: &Blocks,
    entry: State<'_>,
    limit: MemoryLimit,
) -> Result<(), Fault> {
    let code = rules.code;
    let last = blocks.last_instruction(blocks.count() - 1, code.bytes);
    // Older releases take the end of the code for the start of a block, even after a branch that nothing reaches.
    let mended_in = if last.opcode.is_jsr() { 21 } else { 11 };
    let points_past_end = last.opcode.is_jsr() || (last.opcode.falls_through() && last.branch_target().is_some());
    require(!points_past_end || rules.class.release >= mended_in).map_err(|fault| fault.at(last.offset))?;

    let cell = |slot: Type| match slot {
        Type::TOP => Cell::Unknown,
        _ if slot.is_reference() => Cell::Reference,
        _ => Cell::Primitive,
    };
    let start =
        Cells { slots: (0..code.max_locals.into()).map(|local| cell(entry.local(local))).collect(), monitors: Some(0) };
    let mut states = vec![None; blocks.count()];
    states[0] = Some(start);
    let is_connected = connected_blocks(rules, blocks);
    solve(
        &mut Linking { rules, blocks, states, is_connected, limit, stored: 0 },
        blocks.count(),
        &mut Passes::default(),
    )
}

/// The blocks that the start or any handler leads to, if every `jsr` is taken to return.
fn connected_blocks(rules: &Rules<'_, '_, '_>, blocks: &Blocks) -> Vec<bool> {
    let mut is_connected = vec![false; blocks.count()];
    let mut to_visit: Vec<u32> = rules.code.handlers().map(|handler| handler.target.into()).chain([0]).collect();
    while let Some(offset) = to_visit.pop() {
        let block = blocks.at(offset);
        if is_connected.get_mut(block).is_some_and(|seen| !std::mem::replace(seen, true)) {
            let last = blocks.last_instruction(block, rules.code.bytes);
            to_visit.extend(last.targets());
            to_visit.extend((last.opcode.falls_through() || last.opcode.is_jsr()).then(|| last.next_offset()));
        }
    }
    is_connected
}

struct Linking<'l, 'r, 'c, 'j> {
    rules: &'l mut Rules<'r, 'c, 'j>,
    blocks: &'l Blocks,
    states: Vec<Option<Cells>>,
    is_connected: Vec<bool>,
    limit: MemoryLimit,
    /// The bytes in `states`.
    stored: usize,
}

impl Problem for Linking<'_, '_, '_, '_> {
    type Error = Fault;

    fn propagate(&mut self, block: usize, worklist: &mut impl Worklist) -> Result<(), Fault> {
        let mut cells = self.states[block].clone().expect("a block in the worklist has a state");
        for instruction in self.blocks.instructions(block, self.rules.code.bytes) {
            let is_last = instruction.next_offset() == self.blocks.range(block).end;
            self.throw(&instruction, &cells, worklist)
                .and_then(|()| self.step(&instruction, &mut cells))
                .and_then(|()| if is_last { self.leave(&instruction, &cells, worklist) } else { Ok(()) })
                .map_err(|fault| fault.at(instruction.offset))?;
        }
        Ok(())
    }
}

impl Linking<'_, '_, '_, '_> {
    fn flow(&mut self, target: u32, cells: &Cells, worklist: &mut impl Worklist) -> Result<(), Fault> {
        self.rules.environment.spend(2 * cells.slots.len())?;
        let block = self.blocks.at(target);
        let has_grown = match self.states.get_mut(block) {
            None => return require(false),
            Some(Some(known)) => known.join(cells)?,
            Some(unreached) => {
                self.stored += size_of_val(unreached.insert(cells.clone()).slots.as_slice());
                self.limit.allow(self.stored).map(|()| true)?
            }
        };
        if has_grown {
            worklist.insert(block);
        }
        Ok(())
    }

    /// Only instructions that can fail reach a handler here, and none reaches past one that catches everything.
    fn throw(
        &mut self,
        instruction: &Instruction<'_>,
        cells: &Cells,
        worklist: &mut impl Worklist,
    ) -> Result<(), Fault> {
        use Opcode::*;
        let can_fail = match instruction.opcode {
            Monitorexit => matches!(cells.monitors, None | Some(0)),
            opcode if opcode.is_return() => cells.monitors != Some(0),
            Idiv | Ldiv | Irem | Lrem | Ldc | LdcW | Ldc2W => true,
            opcode => [Iaload..=Saload, Iastore..=Sastore, Getstatic..=Multianewarray]
                .iter()
                .any(|range| range.contains(&opcode)),
        };
        let code = self.rules.code;
        self.rules.environment.spend(4 + code.handlers().len())?;
        for handler in code.handlers().filter(|handler| can_fail && handler.covers(instruction.offset)) {
            let slots = cells.slots[..code.max_locals.into()].iter().copied().chain([Cell::Reference]).collect();
            self.flow(handler.target.into(), &Cells { slots, monitors: cells.monitors }, worklist)?;
            if handler.catch_type == 0 {
                break;
            }
        }
        Ok(())
    }

    fn leave(&mut self, last: &Instruction<'_>, cells: &Cells, worklist: &mut impl Worklist) -> Result<(), Fault> {
        if last.opcode == Opcode::Ret {
            let Cell::Address(Some(entry)) = cells.slots[usize::from(last.local())] else { return require(false) };
            for caller in self.blocks.callers(entry.into()) {
                if self.is_connected[caller] {
                    self.flow(self.blocks.range(caller).end, cells, worklist)?;
                }
            }
        }
        let is_final_branch =
            last.branch_target().is_some() && last.next_offset() as usize == self.rules.code.bytes.len();
        let next = (last.opcode.falls_through() && !is_final_branch).then(|| last.next_offset());
        last.targets().chain(next).try_for_each(|target| self.flow(target, cells, worklist))
    }

    fn step(&mut self, instruction: &Instruction<'_>, cells: &mut Cells) -> Result<(), Fault> {
        use Opcode::*;
        let (opcode, code) = (instruction.opcode, self.rules.code);
        let (slots, base) = (&mut cells.slots, usize::from(code.max_locals));
        let mut take =
            |count: usize| require(slots.len() >= base + count).map(|()| slots.split_off(slots.len() - count));
        if let Some((count, order)) = rearrangement(opcode) {
            let taken = take(count)?;
            slots.extend(order.iter().map(|&position| taken[position]));
        } else if opcode.is_jsr() {
            slots.push(Cell::Address(instruction.branch_target().map(|entry| entry as u16)));
        } else if matches!(opcode, Astore | Astore0 | Astore1 | Astore2 | Astore3) {
            let stored = take(1)?[0];
            require(matches!(stored, Cell::Reference | Cell::Address(_)))?;
            slots[usize::from(instruction.local())] = stored;
        } else {
            let (operands, results) =
                self.signature(instruction).ok_or_else(|| Fault::constant(instruction.constant()))?;
            self.rules.environment.spend(operands.len())?;
            require(take(operands.len())? == operands)?;
            slots.extend(results);
            if let Some(written) = instruction.local_slots().filter(|_| opcode.is_store()) {
                slots[written].fill(Cell::Primitive);
            }
        }
        cells.monitors = match opcode {
            Monitorenter => cells.monitors.and_then(|held| held.checked_add(1)),
            Monitorexit => cells.monitors.and_then(|held| held.checked_sub(1)),
            _ => cells.monitors,
        };
        // HotSpot allows itself one slot more than the method asks for.
        require(slots.len() <= base + usize::from(code.max_stack) + 1)
    }

    /// The cells that an instruction takes and leaves.
    fn signature(&self, instruction: &Instruction<'_>) -> Option<(Vec<Cell>, Vec<Cell>)> {
        use Opcode::*;
        let (opcode, pool) = (instruction.opcode, &self.rules.class.file.pool);
        let has_receiver = matches!(opcode, Getfield | Putfield | Invokevirtual | Invokespecial | Invokeinterface);
        let (mut operands, mut results) = (Vec::from_iter(has_receiver.then_some(Cell::Reference)), Vec::new());
        let descriptor = || pool.utf8(pool.member_ref(instruction.constant()).ok()?.descriptor).ok();
        match (opcode, opcode.operands()) {
            (Getstatic | Getfield, _) => results.extend(cells_of(FieldType::parse(descriptor()?)?)),
            (Putstatic | Putfield, _) => operands.extend(cells_of(FieldType::parse(descriptor()?)?)),
            (_, Operands::Method | Operands::InterfaceMethod) => {
                let result = parse_method(descriptor()?, |argument| operands.extend(cells_of(argument)))?;
                results.extend(result.into_iter().flat_map(cells_of));
            }
            (Ldc | LdcW, _) if matches!(pool.tag(instruction.constant()), tag::INTEGER | tag::FLOAT) => {
                results.push(Cell::Primitive)
            }
            _ => {
                let cell = |letter| if letter == b'r' { Cell::Reference } else { Cell::Primitive };
                let (taken, left) = fixed_signature(opcode).split_once('>')?;
                let repeats = if opcode == Multianewarray { instruction.byte(3).into() } else { 1 };
                operands.extend(taken.repeat(repeats).bytes().map(cell));
                results.extend(left.bytes().map(cell));
            }
        }
        Some((operands, results))
    }
}

fn cells_of(of: FieldType<'_>) -> impl Iterator<Item = Cell> + use<> {
    let is_primitive = of.dimensions == 0 && matches!(of.element, Element::Primitive(_));
    std::iter::repeat_n(if is_primitive { Cell::Primitive } else { Cell::Reference }, of.slots().into())
}

/// For an instruction that only rearranges the stack: how many cells it takes, and which of them it puts back.
fn rearrangement(opcode: Opcode) -> Option<(usize, &'static [usize])> {
    Some(match opcode {
        Opcode::Pop => (1, &[]),
        Opcode::Pop2 => (2, &[]),
        Opcode::Dup => (1, &[0, 0]),
        Opcode::DupX1 => (2, &[1, 0, 1]),
        Opcode::DupX2 => (3, &[2, 0, 1, 2]),
        Opcode::Dup2 => (2, &[0, 1, 0, 1]),
        Opcode::Dup2X1 => (3, &[1, 2, 0, 1, 2]),
        Opcode::Dup2X2 => (4, &[2, 3, 0, 1, 2, 3]),
        Opcode::Swap => (2, &[1, 0]),
        _ => return None,
    })
}

/// What an instruction takes and leaves, with `r` for a reference and `p` for each slot of a primitive.
fn fixed_signature(opcode: Opcode) -> &'static str {
    use Opcode::*;
    match opcode {
        AconstNull | New | Ldc | LdcW | Aload | Aload0 | Aload1 | Aload2 | Aload3 => ">r",
        IconstM1 | Iconst0 | Iconst1 | Iconst2 | Iconst3 | Iconst4 | Iconst5 | Fconst0 | Fconst1 | Fconst2 => ">p",
        Bipush | Sipush | Iload | Iload0 | Iload1 | Iload2 | Iload3 | Fload | Fload0 | Fload1 | Fload2 | Fload3 => ">p",
        Lconst0 | Lconst1 | Dconst0 | Dconst1 | Ldc2W => ">pp",
        Lload | Lload0 | Lload1 | Lload2 | Lload3 | Dload | Dload0 | Dload1 | Dload2 | Dload3 => ">pp",
        Istore | Istore0 | Istore1 | Istore2 | Istore3 | Fstore | Fstore0 | Fstore1 | Fstore2 | Fstore3 => "p>",
        Lstore | Lstore0 | Lstore1 | Lstore2 | Lstore3 | Dstore | Dstore0 | Dstore1 | Dstore2 | Dstore3 => "pp>",
        Ifeq | Ifne | Iflt | Ifge | Ifgt | Ifle | Tableswitch | Lookupswitch | Ireturn | Freturn => "p>",
        IfIcmpeq | IfIcmpne | IfIcmplt | IfIcmpge | IfIcmpgt | IfIcmple | Lreturn | Dreturn => "pp>",
        Ifnull | Ifnonnull | Areturn | Monitorenter | Monitorexit => "r>",
        IfAcmpeq | IfAcmpne => "rr>",
        Iaload | Faload | Baload | Caload | Saload => "rp>p",
        Laload | Daload => "rp>pp",
        Aaload => "rp>r",
        Iastore | Fastore | Bastore | Castore | Sastore => "rpp>",
        Lastore | Dastore => "rppp>",
        Aastore => "rpr>",
        Ineg | Fneg | I2f | F2i | I2b | I2c | I2s => "p>p",
        I2l | I2d | F2l | F2d => "p>pp",
        Iadd | Isub | Imul | Idiv | Irem | Ishl | Ishr | Iushr | Iand | Ior | Ixor => "pp>p",
        Fadd | Fsub | Fmul | Fdiv | Frem | Fcmpl | Fcmpg | L2i | L2f | D2i | D2f => "pp>p",
        Lneg | Dneg | L2d | D2l => "pp>pp",
        Lshl | Lshr | Lushr => "ppp>pp",
        Lcmp | Dcmpl | Dcmpg => "pppp>p",
        Ladd | Lsub | Lmul | Ldiv | Lrem | Land | Lor | Lxor | Dadd | Dsub | Dmul | Ddiv | Drem => "pppp>pp",
        Newarray | Anewarray | Multianewarray => "p>r",
        Arraylength | Instanceof => "r>p",
        Checkcast => "r>r",
        _ => ">",
    }
}
