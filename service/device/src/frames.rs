//! A method's entries and the frames saved on the way, as the source of frames for the sweep.
//!
//! Every path to an instruction ahead is joined into that instruction's record before the sweep gets there, and every
//! path back is checked against a frame that the sweep has used. So the frames that it takes are a well-typing,
//! whatever the entries say: a patch can only make a slot more general, and is checked on every path.

use classgate_classfile::descriptor::FieldType;
use classgate_classfile::{Code, Instruction};
use classgate_typing::{Environment, Fault, Frame, FrameSource, Name, Place, Rulebook, State, Type, TypingRule};

use crate::boundaries::Boundaries;
use crate::certificate::{Declaration, Entries, Entry, code};
use crate::saved::{Head, Saved};

/// An environment that can number the names in a certificate.
pub trait Naming: Environment {
    /// The type of a descriptor that lies in the class or the certificate.
    fn described_type(&mut self, descriptor: FieldType<'_>) -> Result<Type, Fault>;
}

/// The words of scratch that a method needs besides its saved frames.
pub fn method_words(code: &Code<'_>) -> usize {
    usize::from(code.max_locals) + usize::from(code.max_stack) + Boundaries::words(code)
}

/// The source of frames for one method. It fails with [`TypingRule::Memory`] if its scratch runs out.
pub struct Frames<'a, 's> {
    /// The entries for the instructions ahead.
    entries: Entries<'a>,
    saved: Saved<'s>,
    boundaries: Boundaries<'s>,
    /// The instruction that the sweep is at.
    offset: u32,
    next_entry: u32,
    /// No record is for an instruction between this one and that.
    next_record: u32,
}

fn wrong_size() -> Fault {
    Fault::new(TypingRule::FrameSize)
}

impl<'a, 's> Frames<'a, 's> {
    /// Cuts `scratch` into an empty working frame for `code` and the storage of a source.
    pub fn new(code: &Code<'_>, entries: Entries<'a>, scratch: &'s mut [u32]) -> Result<(Frame<'s>, Self), Fault> {
        let too_little = || Fault::new(TypingRule::Memory);
        let (fixed, rest) = scratch.split_at_mut_checked(method_words(code)).ok_or_else(too_little)?;
        let (bits, slots) = fixed.split_at_mut_checked(Boundaries::words(code)).ok_or_else(too_little)?;
        let frame = Frame::new(Type::storage(slots), code.max_locals, code.max_stack).ok_or_else(too_little)?;
        let (saved, boundaries) = (Saved::new(rest), Boundaries::new(code, bits));
        let next_entry = first_offset(&entries);
        Ok((frame, Self { entries, saved, boundaries, offset: 0, next_entry, next_record: u32::MAX }))
    }

    /// The offset of the next entry that the sweep has not taken, if there is one.
    pub fn next_entry(&self) -> Option<u32> {
        Some(self.next_entry).filter(|&offset| offset != u32::MAX)
    }

    /// Whether an earlier instruction has jumped to the one that the sweep is at.
    pub fn is_jumped_to(&self) -> bool {
        self.next_record == self.offset
    }

    /// The most words that saved frames have taken so far.
    pub fn peak_words(&self) -> usize {
        self.saved.peak
    }

    fn find<E: Naming>(&self, rules: &mut Rulebook<'_, E>, offset: u32) -> Result<Option<Head>, Fault> {
        let mut passed = 0;
        let found = self.saved.heads().inspect(|_| passed += 1).find(|head| head.offset == offset);
        rules.environment.spend(passed).map(|()| found)
    }

    /// Joins one more path into the record of an instruction that the sweep has yet to check.
    fn arrive<E: Naming>(&mut self, rules: &mut Rulebook<'_, E>, target: u32, state: State<'_>) -> Result<Head, Fault> {
        let known = self.find(rules, target)?;
        let head = known.map_or_else(|| self.saved.add(target, target, state), Ok)?;
        self.next_record = self.next_record.min(target);
        let mut record = self.saved.record(head).ok_or_else(wrong_size)?;
        if record.stack.len() != state.stack.len() {
            return Err(Fault::count(TypingRule::MergeHeight, record.stack.len(), state.stack.len()));
        }
        record.add_flags(state.flags);

        let mut ahead = self.entries.clone();
        let entry = ahead.find(|entry| u32::from(entry.offset) >= target);
        let mut patches = entry.filter(|entry| u32::from(entry.offset) == target).unwrap_or_default().patches;
        let (max_locals, mut patch) = (usize::from(rules.code.max_locals), patches.next());
        rules.environment.spend(max_locals + state.stack.len() + self.entries.size() - ahead.size())?;
        for slot in 0..max_locals + state.stack.len() {
            let (saved, arriving, place) = match slot.checked_sub(max_locals) {
                None => (record.locals.get_mut(slot), state.local(slot), Place::Local(slot as u16)),
                Some(height) => {
                    let arriving = state.stack.get(height).copied().unwrap_or_default();
                    (record.stack.get_mut(height), arriving, Place::Stack(height as u16))
                }
            };
            let joined = match patch {
                Some((patched, declaration)) if patched as usize == slot => {
                    patch = patches.next();
                    let declared = resolve(rules, declaration)?;
                    if !rules.is_assignable(arriving, declared)? {
                        return Err(Fault::mismatch(TypingRule::FrameType, declared, arriving).about(place));
                    }
                    declared
                }
                _ => saved.as_deref().map_or(Type::TOP, |&saved| join(rules.environment, saved, arriving)),
            };
            if let Some(saved) = saved {
                *saved = joined;
            }
        }
        if patch.is_some() { Err(wrong_size()) } else { Ok(head) }
    }
}

fn first_offset(entries: &Entries<'_>) -> u32 {
    entries.clone().next().map_or(u32::MAX, |entry| entry.offset.into())
}

/// An upper bound that needs no hierarchy: two different classes give `Object`.
fn join(environment: &impl Environment, saved: Type, arriving: Type) -> Type {
    if saved == arriving {
        return saved;
    }
    let classes = |one, other| {
        Ok::<_, core::convert::Infallible>(if environment.same_name(one, other) { one } else { Name::OBJECT })
    };
    let Ok(joined) = saved.join(arriving, classes);
    joined
}

fn resolve<E: Naming>(rules: &mut Rulebook<'_, E>, declaration: Declaration<'_>) -> Result<Type, Fault> {
    match declaration {
        Declaration::Top => Ok(Type::TOP),
        Declaration::Simple(code::NULL) => Ok(Type::NULL),
        Declaration::Simple(code::UNINITIALIZED_THIS) => Ok(Type::UNINITIALIZED_THIS),
        Declaration::Simple(code::LONG_SECOND_HALF) => Ok(Type::LONG.second_half()),
        Declaration::Simple(_) => Ok(Type::DOUBLE.second_half()),
        Declaration::Uninitialized(offset) => Ok(Type::uninitialized(offset)),
        Declaration::Spelled(descriptor) => rules.environment.described_type(descriptor),
        Declaration::Quoted(index, position) => {
            let text = rules.class.file.pool.utf8(index).ok().and_then(|text| text.get(position.into()..));
            rules.environment.spend(text.map_or(0, |text| text.len() / 8))?;
            let (descriptor, _) = text.and_then(FieldType::split).ok_or_else(|| Fault::constant(index))?;
            rules.environment.described_type(descriptor)
        }
        Declaration::Class(index) => rules.environment.class_type(index),
    }
}

/// Makes the frame of an instruction that only later ones lead to, out of the frame that the sweep had last.
fn assume<E: Naming>(rules: &mut Rulebook<'_, E>, entry: &Entry<'_>, frame: &mut Frame<'_>) -> Result<(), Fault> {
    let (height, flags) = entry.shape.unwrap_or_default();
    frame.flags = flags;
    frame.truncate(0);
    for _ in 0..height {
        frame.push_slot(Type::TOP).map_err(|_| wrong_size())?;
    }
    for (slot, declaration) in entry.patches.clone() {
        let declared = resolve(rules, declaration)?;
        let place = match slot.checked_sub(rules.code.max_locals.into()) {
            None => frame.locals_mut().get_mut(slot as usize),
            Some(height) => frame.stack_mut().get_mut(height as usize),
        };
        *place.ok_or_else(wrong_size)? = declared;
    }
    Ok(())
}

impl<E: Naming> FrameSource<E> for Frames<'_, '_> {
    const ALLOWS_DEAD_CODE: bool = true;

    #[inline]
    fn declares(&mut self, offset: u32) -> Result<bool, Fault> {
        self.offset = offset;
        if self.next_entry < offset {
            return Err(Fault::new(TypingRule::FrameOffset).at(self.next_entry));
        }
        Ok(self.next_entry == offset || self.next_record == offset)
    }

    fn take(
        &mut self,
        rules: &mut Rulebook<'_, E>,
        offset: u32,
        frame: &mut Frame<'_>,
        is_reached: bool,
    ) -> Result<(), Fault> {
        let head =
            if is_reached { Some(self.arrive(rules, offset, frame.state())?) } else { self.find(rules, offset)? };
        let entry = if self.next_entry == offset { self.entries.next() } else { None };
        if entry.is_some() {
            self.next_entry = first_offset(&self.entries);
        }
        let entry = entry.unwrap_or_default();
        match head.and_then(|head| self.saved.record(head)) {
            None => assume(rules, &entry, frame)?,
            Some(record) => {
                frame.load(record.state())?;
                let (height, flags) = entry.shape.unwrap_or((frame.height() as u16, frame.flags));
                if usize::from(height) != frame.height() {
                    return Err(Fault::count(TypingRule::FrameHeight, height.into(), frame.height()));
                }
                frame.flags = frame.flags.union(flags);
            }
        }
        // As in inference, a value on the stack must stay usable.
        if let Some(height) = frame.stack().iter().position(|&slot| slot == Type::TOP) {
            return Err(Fault::new(TypingRule::MergeType).about(Place::Stack(height as u16)));
        }

        let mut steps = self.saved.drop_through(offset) + frame.state().locals.len() + frame.height();
        if let Some(until) = entry.kept_until {
            self.saved.add(offset, until.into(), frame.state())?;
        }
        let ahead = self.saved.heads().inspect(|_| steps += 1).map(|head| head.offset).filter(|&next| next > offset);
        self.next_record = ahead.min().unwrap_or(u32::MAX);
        rules.environment.spend(steps)
    }

    fn flow_to(&mut self, rules: &mut Rulebook<'_, E>, target: u32, state: State<'_>) -> Result<(), Fault> {
        if target > self.offset {
            return self.arrive(rules, target, state).map(drop);
        }
        let head = self.find(rules, target)?.filter(|head| self.offset <= head.until);
        let record = head.and_then(|head| self.saved.record(head));
        rules.check_flow(state, record.ok_or_else(|| Fault::new(TypingRule::FrameMissing))?.state())
    }

    #[inline]
    fn visit(&mut self, instruction: &Instruction<'_>, _: Option<State<'_>>) -> Result<(), Fault> {
        self.boundaries.pass(instruction)
    }
}
