//! Returns, exceptions and handlers.

use super::{Machine, State, Watched};
use crate::jml::Clause;
use crate::program::Type;
use crate::spec::{Result, Scope};
use crate::term::{Op, Sort, Term};
use crate::{Finding, Rule};

/// What a JVM throws by itself.
#[derive(Clone, Copy)]
pub enum Failure {
    Null,
    Index,
    Division,
    Cast,
    ArrayStore,
    ArraySize,
}

pub struct Thrown {
    pub object: Term,
    /// Its class, if that is known.
    pub class: Option<Type>,
    /// What to report if it leaves the method and may not.
    pub finding: Finding,
    pub watched: Vec<Watched>,
}

impl Machine<'_> {
    pub(super) fn fail_unless(
        &mut self,
        state: &mut State,
        is_fine: Term,
        failure: Failure,
        watched: Vec<Watched>,
    ) -> Result<()> {
        let (rule, class) = match failure {
            Failure::Null => (Rule::NullPointer, "NullPointerException"),
            Failure::Index => (Rule::Index, "ArrayIndexOutOfBoundsException"),
            Failure::Division => (Rule::DivisionByZero, "ArithmeticException"),
            Failure::Cast => (Rule::Cast, "ClassCastException"),
            Failure::ArrayStore => (Rule::ArrayStore, "ArrayStoreException"),
            Failure::ArraySize => (Rule::ArraySize, "NegativeArraySizeException"),
        };
        let (terms, finding) = (self.context.terms, Finding::new(rule, format!("{} ({class})", rule.summary())));
        let is_caught = self.code.handlers_of(self.at.unwrap_or(0)).next().is_some();
        let is_foreseen =
            self.entry.contract.promises.iter().any(|it| !it.case.signals.is_empty() || it.case.signals_only.is_some());
        if !is_caught && !is_foreseen {
            self.check(state, is_fine, finding, watched);
            return Ok(());
        }
        let (mut failed, class) = (self.split(state, terms.not(is_fine)), Type::class(&format!("java/lang/{class}")));
        let object = self.create(&class, &mut failed);
        self.raise(failed, Thrown { object, class: Some(class), finding, watched })
    }

    /// A contract says nothing of a JVM that runs out of memory or stack, or cannot link. But a handler may turn that
    /// into a return, which the contract does cover.
    pub(super) fn may_break_down(&mut self, state: &mut State) -> Result<()> {
        let (terms, program) = (self.context.terms, &self.context.contracts.program);
        let errors = ["java/lang/VirtualMachineError", "java/lang/LinkageError"].map(Type::class);
        let may_catch = |ty: &Type| errors.iter().any(|error| !program.are_disjoint(ty, error));
        if !self.code.handlers_of(self.at.unwrap_or(0)).any(|handler| handler.catches.as_ref().is_none_or(may_catch)) {
            return Ok(());
        }
        let mut broken = self.split(state, self.fresh(Sort::Bool, "breaks"));
        let object = terms.clock(broken.store);
        broken.store = terms.apply(Op::Allocate, &[broken.store]);
        let is_error = terms.any(errors.iter().map(|error| terms.is(error, object)));
        self.assume(&mut broken, terms.and(is_error, terms.apply(Op::Fatal, &[object])));
        self.approximate(&broken, "a failure of the JVM itself, which a handler catches");
        self.raise(broken, Thrown { object, class: None, finding: Finding::of(Rule::Exception), watched: Vec::new() })
    }

    pub(super) fn throw(&mut self, state: &mut State) -> Result<()> {
        let (terms, object) = (self.context.terms, self.pop_object(state)?);
        let facts = terms.conjuncts(state.facts);
        self.context.spend(facts.len())?;
        let class = facts.into_iter().find_map(|fact| match &terms.node(fact).op {
            Op::Exact(class) if terms.node(fact).args[0] == object => Some(class.clone()),
            _ => None,
        });
        let finding = match &class {
            Some(class) if class.class_name() == Some("java/lang/AssertionError") => Finding::of(Rule::Assertion),
            Some(class) => {
                Finding::new(Rule::Exception, format!("this throws {class}, which no `signals` clause allows"))
            }
            None => Finding::of(Rule::Exception),
        };
        self.assume(state, terms.is(&Type::throwable(), object));
        self.raise(state.clone(), Thrown { object, class, finding, watched: Vec::new() })
    }

    /// Passes an exception to the first handler that takes it, or else out of the method.
    pub(super) fn raise(&mut self, mut state: State, Thrown { object, class, finding, watched }: Thrown) -> Result<()> {
        let (context, entry, code) = (self.context, self.entry, self.code.clone());
        let terms = context.terms;
        let is = |ty: &Type| match class.as_ref().and_then(|class| context.contracts.program.is_subtype(class, ty)) {
            Some(is_subtype) => terms.bool(is_subtype),
            None if *ty == Type::throwable() => Term::TRUE,
            None => terms.is(ty, object),
        };
        state.stack = vec![object];
        for handler in code.handlers_of(self.at.unwrap_or(0)) {
            let caught = self.split(&mut state, handler.catches.as_ref().map_or(Term::TRUE, is));
            self.go(handler.target, caught)?;
        }
        if state.is_dead() {
            return Ok(());
        }
        if class.is_none() {
            self.assume(&mut state, terms.not(terms.apply(Op::Fatal, &[object])));
        }
        for (promise, &applies) in entry.contract.promises.iter().zip(&entry.applies) {
            let scope = context.scope(&promise.written, &entry.arguments, entry.store).after(state.store, None);
            let permits = terms.implies(applies, scope.permits(&promise.case, &is)?);
            let quote = promise.case.signals_only.as_ref().map(|(_, quote)| quote);
            self.check(&mut state, permits, quote.into_iter().fold(finding.clone(), Finding::quoting), watched.clone());
            for (claim, quote) in scope.signalled(&promise.case, object, &is)? {
                self.check(
                    &mut state,
                    terms.implies(applies, claim),
                    Finding::of(Rule::Signals).quoting(quote),
                    Vec::new(),
                );
            }
            for clause in promise.written.standing_invariants() {
                let finding = Finding::new(Rule::Signals, "an invariant can be false when an exception leaves");
                self.check_clause(&mut state, applies, &scope, clause, finding, &[])?;
            }
        }
        Ok(())
    }

    pub(super) fn leave(&mut self, state: &mut State) -> Result<()> {
        let (context, entry) = (self.context, self.entry);
        let ty = &entry.method.result;
        let result = (!ty.is_void()).then(|| self.pop(state, ty.sort())).transpose()?;
        let result = result.map(|result| context.terms.narrowed(ty, result));
        self.output.returns.push((state.path, state.store, result));
        let watched: Vec<_> = result.map(|result| ("\\result".to_owned(), ty.clone(), result)).into_iter().collect();
        for (promise, &applies) in entry.contract.promises.iter().zip(&entry.applies) {
            let scope = context.scope(&promise.written, &entry.arguments, entry.store).after(state.store, result);
            let mut finding = Finding::of(Rule::Postcondition);
            if promise.written.method != entry.method {
                finding.message =
                    format!("a postcondition that it inherits from {} can be false", promise.written.method);
            }
            for clause in &promise.case.ensures {
                self.check_clause(state, applies, &scope, clause, finding.clone(), &watched)?;
            }
        }
        Ok(())
    }

    /// That a clause has a value, and then that it is true.
    pub(super) fn check_clause(
        &mut self,
        state: &mut State,
        when: Term,
        scope: &Scope<'_>,
        clause: &Clause,
        finding: Finding,
        watched: &[Watched],
    ) -> Result<()> {
        let (terms, meaning) = (self.context.terms, scope.condition(clause)?);
        let message =
            format!("{}: evaluating it would fail", finding.message.replace("can be false", "can be undefined"));
        let undefined = Finding { rule: Rule::Undefined, message, ..finding.clone() };
        self.check(state, terms.implies(when, meaning.is_defined), undefined.quoting(&clause.quote), watched.to_vec());
        self.check(state, terms.implies(when, meaning.value), finding.quoting(&clause.quote), watched.to_vec());
        Ok(())
    }
}
