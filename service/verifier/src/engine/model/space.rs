//! The states that have been reached at the starts of blocks, and how each was reached.

use classgate_typing::{Environment, Fault, Flags, Kind, State, Type};
use foldhash::HashMap;

use crate::engine::MemoryLimit;
use crate::scope::Scope;

/// How control left an instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Exit {
    Normal,
    /// By an exception, with the locals from before the instruction.
    Thrown,
    /// By an exception from a constructor, with the locals from after it.
    ThrownAfter,
}

/// The edge by which a state was first reached.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    pub parent: usize,
    /// The instruction in the parent's block that was left.
    pub offset: u32,
    pub exit: Exit,
}

pub(super) struct Node {
    pub block: usize,
    /// `None` at the method's entry.
    pub arrival: Option<Arrival>,
    /// How many instructions come before it on its path.
    pub distance: usize,
    /// Whether a more general state has come since, so that this one need not be explored.
    pub is_retired: bool,
    start: usize,
    height: usize,
    flags: Flags,
    /// The one before it in its block.
    previous: Option<usize>,
    /// The one before it in its group, retired ones aside.
    rival: Option<usize>,
}

/// When one state may stand for another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Covering {
    /// Only if they are equal.
    Equal,
    /// If it is at least as general: whatever fails from the other fails from it too.
    General,
    /// If it is at least as general and no further from the entry, which keeps paths shortest.
    GeneralAndNearer,
}

#[derive(Default)]
pub(super) struct Space {
    pub nodes: Vec<Node>,
    slots: Vec<Type>,
    /// By block.
    latest: Vec<Option<usize>>,
    /// By group. States are compared only within a group: those of one block that hold the same return addresses. The
    /// groups without any have the numbers of their blocks.
    latest_rival: Vec<Option<usize>>,
    groups: HashMap<(usize, u64), usize>,
    locals: usize,
}

impl Space {
    pub fn reset(&mut self, blocks: usize, locals: usize) {
        self.nodes.clear();
        self.slots.clear();
        for latest in [&mut self.latest, &mut self.latest_rival] {
            latest.clear();
            latest.resize(blocks, None);
        }
        if !self.groups.is_empty() {
            self.groups = HashMap::default();
        }
        self.locals = locals;
    }

    #[inline]
    pub fn state(&self, node: usize) -> State<'_> {
        let Node { start, height, flags, .. } = self.nodes[node];
        let (locals, rest) = self.slots[start..].split_at(self.locals);
        State { locals, stack: &rest[..height], flags }
    }

    /// The states of a block that are not retired, the latest first.
    pub fn of_block(&self, block: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.latest[block], |&node| self.nodes[node].previous)
            .filter(|&node| !self.nodes[node].is_retired)
    }

    /// Stores a state without the locals that `is_live` denies. It belongs to its block once it has been admitted.
    #[inline]
    pub fn propose(
        &mut self,
        block: usize,
        state: State<'_>,
        is_live: impl Fn(usize) -> bool,
        arrival: Option<Arrival>,
        distance: usize,
    ) {
        let start = self.slots.len();
        self.slots
            .extend(state.locals.iter().enumerate().map(|(slot, &held)| if is_live(slot) { held } else { Type::TOP }));
        self.slots.extend_from_slice(state.stack);
        let (height, flags) = (state.stack.len(), state.flags);
        self.nodes.push(Node {
            block,
            arrival,
            distance,
            is_retired: false,
            start,
            height,
            flags,
            previous: None,
            rival: None,
        });
    }

    /// Keeps the state just proposed and gives its number, unless a known one covers it.
    #[inline]
    pub fn admit(
        &mut self,
        scope: &mut Scope<'_, '_>,
        covering: Covering,
        limit: MemoryLimit,
    ) -> Result<Option<usize>, Fault> {
        let new = self.nodes.len() - 1;
        let (block, size) = (self.nodes[new].block, 1 + self.slots.len() - self.nodes[new].start);
        scope.spend(size)?;
        let group = self.group_of(new);
        let (mut later, mut next) = (None, self.latest_rival[group]);
        while let Some(known) = next {
            scope.spend(if self.nodes[known].height == self.nodes[new].height { size } else { 1 })?;
            next = self.nodes[known].rival;
            if self.covers(scope, covering, known, new)? {
                self.slots.truncate(self.nodes[new].start);
                self.nodes.pop();
                return Ok(None);
            }
            if self.covers(scope, covering, new, known)? {
                self.nodes[known].is_retired = true;
                *later.map_or(&mut self.latest_rival[group], |later: usize| &mut self.nodes[later].rival) = next;
            } else {
                later = Some(known);
            }
        }
        self.nodes[new].rival = self.latest_rival[group].replace(new);
        self.nodes[new].previous = self.latest[block].replace(new);
        limit.allow(size_of_val(self.slots.as_slice()) + size_of_val(self.nodes.as_slice())).map(|()| Some(new))
    }

    #[inline]
    fn group_of(&mut self, node: usize) -> usize {
        let Node { block, start, .. } = self.nodes[node];
        let addresses = self.slots[start..].iter().fold(0u64, |hash, slot| match slot.kind() {
            Kind::ReturnAddress(offset) => {
                (hash ^ u64::from(offset)).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29)
            }
            _ => hash,
        });
        if addresses == 0 {
            return block;
        }
        *self.groups.entry((block, addresses)).or_insert_with(|| {
            self.latest_rival.push(None);
            self.latest_rival.len() - 1
        })
    }

    fn covers(
        &self,
        scope: &mut Scope<'_, '_>,
        covering: Covering,
        general: usize,
        special: usize,
    ) -> Result<bool, Fault> {
        if covering == Covering::GeneralAndNearer && self.nodes[general].distance > self.nodes[special].distance {
            return Ok(false);
        }
        let (general, special) = (self.state(general), self.state(special));
        if covering == Covering::Equal || general.stack.len() != special.stack.len() {
            return Ok(general == special);
        }
        let locals = general.locals.iter().zip(special.locals).filter(|&(&general, _)| general != Type::TOP);
        for (&general, &special) in locals.chain(general.stack.iter().zip(special.stack)) {
            if general != special && !is_supertype(scope, general, special)? {
                return Ok(false);
            }
        }
        Ok(general.flags.union(special.flags) == general.flags)
    }
}

/// Narrower than assignability, so that it holds in every dialect and needs no class that may be missing.
fn is_supertype(scope: &mut Scope<'_, '_>, general: Type, special: Type) -> Result<bool, Fault> {
    if special == Type::NULL {
        return Ok(general.is_initialized_reference());
    }
    match (general.element_class(), special.element_class()) {
        (Some(ancestor), Some(class)) if general.dimensions() == special.dimensions() => {
            scope.is_known_subclass(class, ancestor)
        }
        _ => Ok(false),
    }
}
