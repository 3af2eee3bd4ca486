//! The set of states before each instruction, and their join: the method type, by the paper's theorem.

use classgate_typing::{Environment, Fault, Flags, State, Type};

use super::Explorer;
use super::space::Covering;
use crate::engine::{Records, Visitor};
use crate::limits::UNREDUCED_STEPS;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Owned {
    pub locals: Vec<Type>,
    pub stack: Vec<Type>,
    pub flags: Flags,
}

impl Owned {
    pub fn of(state: State<'_>) -> Self {
        Self { locals: state.locals.to_vec(), stack: state.stack.to_vec(), flags: state.flags }
    }

    pub fn state(&self) -> State<'_> {
        State { locals: &self.locals, stack: &self.stack, flags: self.flags }
    }
}

impl Explorer<'_, '_, '_, '_> {
    /// Shows every reachable state if they are few, and else those that are left after the reductions.
    pub(super) fn show_sets(&mut self, visitor: &mut impl Visitor) -> Result<(), Fault> {
        let steps = self.rules.environment.replace_budget(UNREDUCED_STEPS);
        let explored = self.explore(Covering::Equal, |_| true);
        self.rules.environment.replace_budget(steps);
        if explored.is_err() {
            self.explore(Covering::General, |_| true)?;
        }
        for block in 0..self.graph.blocks.count() {
            let space = &self.graph.space;
            let mut states: Vec<_> = space.of_block(block).map(|node| Owned::of(space.state(node))).collect();
            states.reverse();
            for instruction in self.graph.blocks.instructions(block, self.rules.code.bytes) {
                self.rules.environment.locate(instruction.offset);
                let joined = self.join(&states)?;
                visitor.visit(&instruction, joined.as_ref().map(Owned::state), &Records::default())?;
                let mut seen = foldhash::HashSet::default();
                for state in std::mem::take(&mut states) {
                    visitor.visit_alternative(state.state())?;
                    self.frame.load(state.state())?;
                    let after = self.step(&instruction).map(|_| Owned::of(self.frame.state()));
                    states.extend(after.ok().filter(|after| seen.insert(after.clone())));
                }
            }
        }
        Ok(())
    }

    /// `None` if there are no states, or their stacks differ in height.
    fn join(&mut self, states: &[Owned]) -> Result<Option<Owned>, Fault> {
        let Some(mut joined) = states.first().cloned() else { return Ok(None) };
        self.rules.environment.spend(states.len() * (joined.locals.len() + joined.stack.len()))?;
        for state in states {
            if state.stack.len() != joined.stack.len() {
                return Ok(None);
            }
            let known = joined.locals.iter_mut().chain(&mut joined.stack);
            for (known, &arriving) in known.zip(state.locals.iter().chain(&state.stack)) {
                self.rules.environment.join_into(known, arriving)?;
            }
            joined.flags = joined.flags.union(state.flags);
        }
        Ok(Some(joined))
    }
}
