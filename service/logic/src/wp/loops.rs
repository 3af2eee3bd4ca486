//! What is checked on the way into an instruction: assertions, loop invariants and measures.

use super::{Machine, State};
use crate::jml::StatementKind;
use crate::spec::{Frame, Result, Scope};
use crate::term::{Sort, Term};
use crate::{Finding, Rule};

impl<'m> Machine<'m> {
    /// Reads the method's own annotations in a state of its code.
    fn scope_at<'s>(&self, code: &'s crate::program::Code, at: [usize; 2], state: &'s State) -> Scope<'s>
    where
        'm: 's,
    {
        let entry = self.entry;
        let written = entry.contract.own.as_ref().unwrap_or(&entry.contract.promises[0].written);
        let counter = self.annotations.loops.get(&at[0]).and_then(|notes| notes.counter).map(|(index, _)| index);
        let mut scope = self.context.scope(written, &entry.arguments, entry.store).after(state.store, None);
        scope.frame = Some(Frame { code, at, locals: &state.locals, stack: &state.stack, counter });
        scope
    }

    /// Adds an edge from the current instruction.
    pub(super) fn go(&mut self, target: usize, mut state: State) -> Result<()> {
        if state.is_dead() {
            return Ok(());
        }
        let (code, is_back) = (self.code.clone(), self.flow.is_back_edge(self.at, target));
        for point in self.annotations.points.get(&target).cloned().unwrap_or_default() {
            let is_elsewhere = point.from.as_ref().is_some_and(|from| !self.at.is_some_and(|at| from.contains(&at)));
            if is_elsewhere || is_back && point.is_before_loop {
                continue;
            }
            let (before, clause) = (state.clone(), &point.statement.clause);
            let scope = self.scope_at(&code, [target, point.from.map_or(target, |from| from.end - 1)], &before);
            if point.statement.kind == StatementKind::Assume {
                self.assume(&mut state, scope.all_hold(std::slice::from_ref(clause))?);
                self.output.assumptions.push(format!("`{}` at {}", clause.quote.text, clause.quote.position.place()));
            } else {
                let finding = Finding::new(Rule::Assertion, "an assertion can be false").at(&code.instructions[target]);
                self.check_clause(&mut state, Term::TRUE, &scope, clause, finding, &[])?;
            }
        }
        if self.flow.loops.contains_key(&target) {
            self.check_loop(target, is_back, &mut state.clone())?;
        }
        self.edges.push((target, state));
        Ok(())
    }

    fn check_loop(&mut self, head: usize, is_back: bool, state: &mut State) -> Result<()> {
        let (terms, code, before) = (self.context.terms, self.code.clone(), state.clone());
        let message = "the locals do not stay within the types that the class file declares for them";
        self.check(state, self.implicit_invariant(head, &before), Finding::new(Rule::NotModelled, message), Vec::new());
        let Some(notes) = self.annotations.loops.get(&head).cloned() else { return Ok(()) };
        let scope = self.scope_at(&code, [head; 2], &before);
        for clause in &notes.invariants {
            let finding = Finding::of(if is_back { Rule::InvariantKept } else { Rule::InvariantEntry });
            self.check_clause(state, Term::TRUE, &scope, clause, finding, &[])?;
        }
        for (clause, slot) in notes.measures.iter().filter(|_| is_back) {
            let after = scope.measure(clause)?;
            let (sort, ty) = (terms.sort(after), crate::program::Type::of_sort(terms.sort(after)));
            let kept = before.locals[*slot].filter(|&it| terms.sort(it) == sort).ok_or_else(|| self.misfit())?;
            let watched =
                vec![("the measure before".into(), ty.clone(), kept), ("the measure after".into(), ty, after)];
            let goal = terms.and(terms.le(terms.constant(sort, 0), kept), terms.lt(after, kept));
            self.check(state, goal, Finding::of(Rule::Decreases).quoting(&clause.quote), watched);
        }
        Ok(())
    }

    /// What nobody should have to write: a `boolean` stays one, and an enhanced `for` stays within its array.
    fn implicit_invariant(&self, head: usize, state: &State) -> Term {
        let terms = self.context.terms;
        let int = |slot: usize| state.locals.get(slot).copied().flatten().filter(|&it| terms.sort(it) == Sort::Int);
        let ranges = self.code.variables_at(head).filter_map(|it| Some(terms.in_range(&it.ty, int(it.slot)?)));
        let counter = self.annotations.loops.get(&head).and_then(|notes| notes.counter);
        terms.all(
            ranges
                .chain(counter.and_then(|(index, length)| Some(terms.between(Term::ZERO, int(index)?, int(length)?)))),
        )
    }

    /// All that a loop's head may assume.
    pub(super) fn invariant(&self, head: usize, state: &State) -> Result<Term> {
        let written = self.annotations.loops.get(&head).map_or(&[][..], |notes| &notes.invariants);
        let holds = self.scope_at(&self.code, [head; 2], state).all_hold(written)?;
        Ok(self.context.terms.and(self.implicit_invariant(head, state), holds))
    }

    pub(super) fn keep_measures(&self, at: usize, state: &mut State) -> Result<()> {
        for (clause, slot) in self.annotations.loops.get(&at).iter().flat_map(|notes| &notes.measures) {
            state.locals[*slot] = Some(self.scope_at(&self.code, [at; 2], state).measure(clause)?);
        }
        Ok(())
    }

    /// A loop that has no measure, and so may not end.
    pub fn unmeasured_loop(&self) -> Option<String> {
        let is_measured =
            |head: &usize| self.annotations.loops.get(head).is_some_and(|notes| !notes.measures.is_empty());
        self.flow.loops.keys().find(|head| !is_measured(head)).map(|&head| self.place(head))
    }

    pub fn has_loops(&self) -> bool {
        !self.flow.loops.is_empty()
    }
}
