//! Keeps frames from making a JVM load classes.
//!
//! Where an `A` and a `B` meet, inference gives their common superclass, and a JVM that checks such a frame loads all
//! three. If the value is dead, or used only as an `Object` or through an interface, `Object` serves as well and loads
//! nothing, so `A` and `B` may even be missing. A slot that only ever holds one class keeps it, which loads nothing either.
//!
//! To learn which is which, the code is swept once with a stand-in name in each slot of each frame. The rules then ask
//! about the stand-in wherever a use needs more than `Object`, and each jump shows what flows into it.

use classgate_classfile::Member;
use classgate_typing::{
    Dialect, Environment, Fault, Frame, FrameSource, Hierarchy, MemberName, Name, Rulebook, Signature, State, Type,
    TypingRule, sweep,
};

use super::budget::Budget;
use super::frames::Declared;

/// Puts `Object` in each slot where different classes meet and no use needs more. `entry` is the frame at the start.
pub(super) fn forget_needless<E: Environment>(
    rules: &mut Rulebook<'_, E>,
    method: &Member<'_>,
    entry: &mut Frame<'_>,
    frames: &mut [Declared],
    budget: &mut Budget,
) -> Result<(), Fault> {
    let (mut with_stand_ins, mut inferred) = (frames.to_vec(), Vec::new());
    for (slot, class) in class_slots(&mut with_stand_ins) {
        budget.hold::<[u32; 4]>(1)?;
        *slot = Type::class(stand_in(inferred.len())?).with_dimensions(slot.dimensions());
        inferred.push(class);
    }
    let count = inferred.len();
    let (is_mixed, last_source) = (vec![false; count], vec![None; count]);
    let mut flows =
        Flows { frames: &with_stand_ins, next: 0, inferred, is_mixed, last_source, edges: Vec::new(), budget };
    let mut uses = Uses { real: &mut *rules.environment, is_needed: vec![false; count] };
    sweep(&mut Rulebook::new(&mut uses, rules.class, method, rules.code, rules.dialect)?, &mut flows, entry)?;

    // What a mixed slot flows into is mixed, and what flows into a needed slot is needed.
    let backwards = flows.edges.iter().map(|&(from, to)| (to, from)).collect();
    let (is_mixed, is_needed) = (spread(flows.is_mixed, flows.edges), spread(uses.is_needed, backwards));
    for (number, (slot, _)) in class_slots(frames).enumerate() {
        if is_mixed[number] && !is_needed[number] {
            *slot = Type::OBJECT.with_dimensions(slot.dimensions());
        }
    }
    Ok(())
}

/// The slots that hold a class other than `Object`, or an array of one.
fn class_slots(frames: &mut [Declared]) -> impl Iterator<Item = (&mut Type, Name)> {
    let slots = frames.iter_mut().flat_map(|frame| &mut frame.slots);
    slots.filter_map(|slot| slot.element_class().filter(|&class| class != Name::OBJECT).map(|class| (slot, class)))
}

/// Stand-ins are numbered down from the last name, and real names up from the first.
fn stand_in(number: usize) -> Result<Name, Fault> {
    let name = Name::new(Name::COUNT - 1 - number as u32).filter(|name| name.number() >= Name::COUNT / 2);
    name.ok_or_else(|| Fault::new(TypingRule::Memory))
}

/// Which of `count` stand-ins a name is, if any.
fn number_of(name: Name, count: usize) -> Option<usize> {
    Some((Name::COUNT - 1 - name.number()) as usize).filter(|&number| number < count)
}

/// Marks all that the edges lead to from what is marked.
fn spread(mut is_marked: Vec<bool>, mut edges: Vec<(usize, usize)>) -> Vec<bool> {
    edges.sort_unstable();
    let mut to_visit: Vec<_> = (0..is_marked.len()).filter(|&number| is_marked[number]).collect();
    while let Some(number) = to_visit.pop() {
        let onward = edges[edges.partition_point(|&(from, _)| from < number)..].iter();
        let onward = onward.take_while(|&&(from, _)| from == number).map(|&(_, to)| to);
        to_visit.extend(onward.filter(|&to| !std::mem::replace(&mut is_marked[to], true)));
    }
    is_marked
}

/// Gives the sweep the frames with stand-ins, and notes what flows into those instead of checking it.
struct Flows<'f> {
    frames: &'f [Declared],
    next: usize,
    /// By stand-in, the class that it stands for.
    inferred: Vec<Name>,
    /// By stand-in, whether another class than that flows into it.
    is_mixed: Vec<bool>,
    /// By stand-in, the one that last flowed into it. A handler sees the same ones again and again.
    last_source: Vec<Option<usize>>,
    edges: Vec<(usize, usize)>,
    budget: &'f mut Budget,
}

impl Flows<'_> {
    fn note(&mut self, from: State<'_>, to: State<'_>) -> Result<(), Fault> {
        self.budget.spend(1 + to.locals.len() + to.stack.len())?;
        let count = self.inferred.len();
        for (value, slot) in from.locals.iter().zip(to.locals).chain(from.stack.iter().zip(to.stack)) {
            let target = slot.element_class().and_then(|name| number_of(name, count));
            let (Some(class), Some(target)) = (value.element_class(), target) else { continue };
            let source = number_of(class, count);
            self.is_mixed[target] |= source.map_or(class, |source| self.inferred[source]) != self.inferred[target];
            if let Some(source) = source
                && self.last_source[target].replace(source) != Some(source)
            {
                self.budget.hold::<(usize, usize)>(2)?;
                self.edges.push((source, target));
            }
        }
        Ok(())
    }
}

impl<E: Environment> FrameSource<E> for Flows<'_> {
    const ALLOWS_DEAD_CODE: bool = false;

    fn declares(&mut self, offset: u32) -> Result<bool, Fault> {
        Ok(self.frames.get(self.next).is_some_and(|frame| frame.offset == offset))
    }

    fn take(&mut self, _: &mut Rulebook<'_, E>, _: u32, frame: &mut Frame<'_>, is_reached: bool) -> Result<(), Fault> {
        let declared = self.frames[self.next].state();
        self.next += 1;
        if is_reached {
            self.note(frame.state(), declared)?;
        }
        frame.load(declared)
    }

    fn flow_to(&mut self, _: &mut Rulebook<'_, E>, target: u32, state: State<'_>) -> Result<(), Fault> {
        let position = self.frames.binary_search_by_key(&target, |frame| frame.offset);
        self.note(state, self.frames[position.map_err(|_| Fault::new(TypingRule::FrameMissing))?].state())
    }
}

/// The real environment, but that it notes each stand-in that is used as a class other than `Object`.
struct Uses<'u, E> {
    real: &'u mut E,
    is_needed: Vec<bool>,
}

impl<E: Environment> Hierarchy for Uses<'_, E> {
    fn is_interface(&mut self, class: Name, _: Type) -> Result<bool, Fault> {
        self.real.is_interface(class, Type::OBJECT)
    }

    fn is_subclass(&mut self, class: Name, ancestor: Name) -> Result<bool, Fault> {
        let Some(number) = number_of(class, self.is_needed.len()) else {
            return self.real.is_subclass(class, ancestor);
        };
        self.is_needed[number] = true;
        Ok(true)
    }

    fn is_protected_elsewhere(&mut self, owner: Name, member: MemberName<'_>, dialect: Dialect) -> Result<bool, Fault> {
        self.real.is_protected_elsewhere(owner, member, dialect)
    }

    fn may_inherit_from(&self, owner: Name) -> bool {
        self.real.may_inherit_from(owner)
    }
}

impl<E: Environment> Environment for Uses<'_, E> {
    fn class_type(&mut self, index: u16) -> Result<Type, Fault> {
        self.real.class_type(index)
    }

    fn field_type(&mut self, index: u16) -> Result<Type, Fault> {
        self.real.field_type(index)
    }

    fn signature(&mut self, index: u16) -> Result<Signature, Fault> {
        self.real.signature(index)
    }

    fn next_argument(&mut self, cursor: &mut u32) -> Result<Type, Fault> {
        self.real.next_argument(cursor)
    }

    fn spend(&mut self, steps: usize) -> Result<(), Fault> {
        self.real.spend(steps)
    }
}
