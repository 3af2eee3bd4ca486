//! Type checking against a `StackMapTable` (JVMS 4.10.1): the table, expanded, as a source of frames for the sweep.

use std::ops::Range;

use classgate_classfile::stack_map::{FrameKind, Item, read_frame_header};
use classgate_classfile::{FormatError, FormatRule, Instruction, Opcode, Reader};
use classgate_typing::{Environment, Fault, Flags, Frame, FrameSource, Kind, State, Type, TypingRule, sweep};

use super::layout::Layout;
use super::{Engines, MemoryLimit, Records, Refusal, Rules, Visitor, entry_frame};
use crate::scope::Scope;

impl Engines {
    /// Checks a method against its `StackMapTable`.
    #[inline]
    pub fn check_frames(&mut self, rules: &mut Rules<'_, '_, '_>, visitor: &mut impl Visitor) -> Result<(), Refusal> {
        let mut attributes =
            rules.code.attributes.map(|attribute| (rules.class.file.pool.utf8(attribute.name_index), attribute.body));
        let (mut stack_map, mut needs_layout) = (None, rules.code.handlers().len() > 0);
        for (name, body) in attributes.clone() {
            match name {
                Ok(b"LocalVariableTable") => {
                    needs_layout |= !variable_ranges(body).all(|range| range == (0..rules.code.bytes.len() as u32))
                }
                Ok(b"StackMapTable") => stack_map = Some(body).filter(|body| !body.is_empty()),
                _ => {}
            }
        }
        // Most methods are a straight line that no table points into.
        if needs_layout || stack_map.is_some() {
            self.layout.scan(rules.code, |_| {})?;
            let stray = attributes.find_map(|(name, body)| {
                let mut ranges = variable_ranges(Some(body).filter(|_| name == Ok(b"LocalVariableTable"))?);
                ranges.find(|range| !(self.layout.is_boundary(range.start) && self.layout.is_boundary(range.end)))
            });
            self.layout.check_handlers(rules)?;
            if let Some(range) = stray {
                return Err(Fault::new(TypingRule::LocalVariableRange).at(range.start).into());
            }
        }
        self.sweep_with(rules, stack_map, Encoding::StackMapTable, visitor)
    }

    /// Expands the frames in an attribute, if there is one, and sweeps. With one, the layout must have been scanned.
    #[inline(always)]
    pub(super) fn sweep_with<'r>(
        &mut self,
        rules: &mut Rules<'r, '_, '_>,
        stack_map: Option<Reader<'r>>,
        encoding: Encoding,
        visitor: &mut impl Visitor,
    ) -> Result<(), Refusal> {
        let (mut frame, argument_slots) = entry_frame(rules, &mut self.frame_storage)?;
        self.table.frames.clear();
        if let Some(body) = stack_map {
            let entry = State { locals: &frame.state().locals[..argument_slots], ..frame.state() };
            let mut expansion = Expansion { table: &mut self.table, rules, layout: &self.layout, body, encoding };
            expansion.expand(entry, self.memory_limit)?;
        }
        let mut source = TableSource { table: &self.table, next: 0, next_offset: self.table.offset_of(0), visitor };
        Ok(sweep(rules, &mut source, &mut frame)?)
    }
}

#[inline]
fn variable_ranges(mut table: Reader<'_>) -> impl Iterator<Item = Range<u32>> {
    let rows = table.table::<5>().into_iter().flatten();
    rows.map(|[start, length, ..]| start.into()..u32::from(start) + u32::from(length))
}

#[derive(Default)]
pub(super) struct FrameTable {
    frames: Vec<Declared>,
    slots: Vec<Type>,
    /// By offset, the position of the frame there. Never cleared: an entry counts only if that frame agrees.
    positions: Vec<u16>,
}

#[derive(Clone)]
struct Declared {
    offset: u32,
    locals: Range<usize>,
    stack: Range<usize>,
    flags: Flags,
}

impl FrameTable {
    #[inline]
    fn state(&self, frame: &Declared) -> State<'_> {
        State { locals: &self.slots[frame.locals.clone()], stack: &self.slots[frame.stack.clone()], flags: frame.flags }
    }

    /// The offset of the frame at this position; past the last, one that no instruction has.
    #[inline]
    fn offset_of(&self, position: usize) -> u32 {
        self.frames.get(position).map_or(u32::MAX, |frame| frame.offset)
    }

    #[inline]
    fn at(&self, offset: u32) -> Option<&Declared> {
        self.frames.get(usize::from(*self.positions.get(offset as usize)?)).filter(|frame| frame.offset == offset)
    }
}

/// Reads the attribute. The order of its checks matters at version 50, where only some failures fall back.
struct Expansion<'e, 'r, 'c, 'j> {
    table: &'e mut FrameTable,
    rules: &'e mut Rules<'r, 'c, 'j>,
    layout: &'e Layout,
    body: Reader<'r>,
    encoding: Encoding,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    StackMapTable,
    /// CLDC's: each frame in full, after its absolute offset.
    StackMap,
}

#[cold]
fn malformed(error: FormatError) -> Refusal {
    Refusal::Malformed(FormatError { rule: FormatRule::StackMap, ..error })
}

impl Expansion<'_, '_, '_, '_> {
    fn expand(&mut self, entry: State<'_>, memory_limit: MemoryLimit) -> Result<(), Refusal> {
        let count = self.body.u2().map_err(malformed)?;
        let table = &mut *self.table;
        table.positions.resize(table.positions.len().max(self.rules.code.bytes.len()), 0);
        table.slots.clear();
        table.slots.extend_from_slice(entry.locals);
        let mut frame = Declared { offset: u32::MAX, locals: 0..entry.locals.len(), stack: 0..0, flags: entry.flags };
        for position in 0..count {
            let kind;
            (kind, frame.offset) = self.header(frame.offset.wrapping_add(1)).map_err(malformed)?;
            self.change(&mut frame, kind).map_err(|refusal| match refusal {
                Refusal::Fault(fault) => fault.at(frame.offset).into(),
                other => other,
            })?;
            if !self.layout.is_start(frame.offset) {
                return Err(Fault::new(TypingRule::FrameOffset).at(frame.offset).into());
            }
            memory_limit.allow(size_of_val(self.table.slots.as_slice()))?;
            self.table.positions[frame.offset as usize] = position;
            self.table.frames.push(frame.clone());
        }
        // From 25, nothing after a count of zero is read.
        if self.body.is_empty()
            || (count == 0 && self.rules.class.release >= 25 && self.encoding == Encoding::StackMapTable)
        {
            return Ok(());
        }
        Err(malformed(FormatError::at(FormatRule::StackMap, self.body.position())))
    }

    /// Reads the kind and the offset of a frame that lies at `earliest` or later.
    #[inline]
    fn header(&mut self, earliest: u32) -> Result<(FrameKind, u32), FormatError> {
        if self.encoding == Encoding::StackMapTable {
            return read_frame_header(&mut self.body).map(|(kind, distance)| (kind, earliest + u32::from(distance)));
        }
        let (position, offset) = (self.body.position(), u32::from(self.body.u2()?));
        if offset < earliest {
            Err(FormatError::at(FormatRule::StackMap, position))
        } else {
            Ok((FrameKind::Full, offset))
        }
    }

    /// Turns the previous frame into the next.
    #[inline]
    fn change(&mut self, frame: &mut Declared, kind: FrameKind) -> Result<(), Refusal> {
        let (max_locals, max_stack) = (self.rules.code.max_locals, self.rules.code.max_stack);
        frame.stack = 0..0;
        match kind {
            FrameKind::Same => {}
            FrameKind::SameLocalsOneStackItem => frame.stack = fitting(self.items(1)?, max_stack)?,
            FrameKind::Chop(count) => {
                for _ in 0..count {
                    let last = self.table.slots[frame.locals.clone()].last();
                    let last = last.ok_or_else(|| Fault::new(TypingRule::FrameSize))?;
                    frame.locals.end -= 1 + usize::from(last.is_second_half());
                }
                self.rules.environment.spend(frame.locals.len())?;
                frame.flags.this_uninitialized = self.holds_uninitialized_this(&frame.locals);
            }
            FrameKind::Append(count) => {
                if frame.locals.end != self.table.slots.len() {
                    let start = self.table.slots.len();
                    self.table.slots.extend_from_within(frame.locals.clone());
                    frame.locals = start..self.table.slots.len();
                }
                let added = self.items(count.into())?;
                frame.flags.this_uninitialized |= self.holds_uninitialized_this(&added);
                frame.locals = fitting(frame.locals.start..added.end, max_locals)?;
            }
            FrameKind::Full => {
                for (slots, capacity) in [(&mut frame.locals, max_locals), (&mut frame.stack, max_stack)] {
                    let count = self.body.u2().map_err(malformed)?;
                    *slots = fitting(self.items(count)?, capacity)?;
                }
                frame.flags.this_uninitialized = self.holds_uninitialized_this(&frame.locals);
            }
        }
        Ok(())
    }

    /// Asked of locals only: `this` on a frame's stack leaves the flag alone.
    #[inline]
    fn holds_uninitialized_this(&self, locals: &Range<usize>) -> bool {
        self.table.slots[locals.clone()].contains(&Type::UNINITIALIZED_THIS)
    }

    /// Reads `count` items to the end of the table's slots. A malformed item counts before a stray offset of `new`.
    #[inline]
    fn items(&mut self, count: u16) -> Result<Range<usize>, Refusal> {
        let start = self.table.slots.len();
        let mut are_offsets_sound = true;
        for _ in 0..count {
            let item = self.item()?;
            if let Kind::Uninitialized(offset) = item.kind() {
                are_offsets_sound &= self.layout.is_start(offset.into())
                    && self.rules.code.bytes[usize::from(offset)] == Opcode::New as u8;
            }
            self.table.slots.push(item);
            if item.is_wide() {
                self.table.slots.push(item.second_half());
            }
        }
        if are_offsets_sound {
            Ok(start..self.table.slots.len())
        } else {
            Err(Fault::new(TypingRule::FrameNewOffset).into())
        }
    }

    #[inline]
    fn item(&mut self) -> Result<Type, Refusal> {
        let position = self.body.position();
        Ok(match Item::read(&mut self.body).map_err(malformed)? {
            Item::Top => Type::TOP,
            Item::Integer => Type::INT,
            Item::Float => Type::FLOAT,
            Item::Double => Type::DOUBLE,
            Item::Long => Type::LONG,
            Item::Null => Type::NULL,
            Item::UninitializedThis => Type::UNINITIALIZED_THIS,
            Item::Object(index) => self.rules.environment.class_type(index).map_err(|fault| match fault.rule {
                TypingRule::Constant => malformed(FormatError::constant(FormatRule::StackMap, index).within(position)),
                _ => fault.into(),
            })?,
            Item::Uninitialized(offset) => Type::uninitialized(offset),
        })
    }
}

fn fitting(slots: Range<usize>, capacity: u16) -> Result<Range<usize>, Fault> {
    if slots.len() <= capacity.into() {
        Ok(slots)
    } else {
        Err(Fault::count(TypingRule::FrameSize, capacity.into(), slots.len()))
    }
}

struct TableSource<'t, V> {
    table: &'t FrameTable,
    /// The position of the next frame that the sweep will reach.
    next: usize,
    next_offset: u32,
    visitor: &'t mut V,
}

impl<'c, 'j, V: Visitor> FrameSource<Scope<'c, 'j>> for TableSource<'_, V> {
    const ALLOWS_DEAD_CODE: bool = false;

    #[inline(always)]
    fn declares(&mut self, offset: u32) -> Result<bool, Fault> {
        Ok(offset == self.next_offset)
    }

    fn take(
        &mut self,
        rules: &mut Rules<'_, 'c, 'j>,
        _: u32,
        frame: &mut Frame<'_>,
        is_reached: bool,
    ) -> Result<(), Fault> {
        let declared = self.table.state(&self.table.frames[self.next]);
        self.next += 1;
        self.next_offset = self.table.offset_of(self.next);
        if is_reached {
            rules.check_flow(frame.state(), declared)?;
        }
        rules.environment.spend(usize::from(rules.code.max_locals) + declared.stack.len())?;
        frame.load(declared)
    }

    fn flow_to(&mut self, rules: &mut Rules<'_, 'c, 'j>, target: u32, state: State<'_>) -> Result<(), Fault> {
        match self.table.at(target) {
            Some(declared) => rules.check_flow(state, self.table.state(declared)),
            None if rules.code.instructions().flatten().any(|instruction| instruction.offset == target) => {
                Err(Fault::new(TypingRule::FrameMissing))
            }
            None => Err(Fault::new(TypingRule::BranchTarget)),
        }
    }

    #[inline(always)]
    fn visit(&mut self, instruction: &Instruction<'_>, state: Option<State<'_>>) -> Result<(), Fault> {
        self.visitor.visit(instruction, state, &Records::default())
    }
}
