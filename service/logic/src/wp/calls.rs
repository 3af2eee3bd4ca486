//! Calls: by contract, built in, or of code that may do anything.

use super::exits::{Failure, Thrown};
use super::{Machine, State};
use crate::contracts::{Contract, Promise};
use crate::program::{Bootstrap, Builtin, Dispatch, Method, Reference, Type};
use crate::spec::{Region, Result};
use crate::term::{Op, Sort, Term};
use crate::{Finding, Rule};

impl Machine<'_> {
    pub(super) fn invoke(&mut self, dispatch: Dispatch, named: &Reference, state: &mut State) -> Result<()> {
        let (terms, contracts) = (self.context.terms, self.context.contracts);
        let (parameters, result) = Type::parse_method(&named.descriptor).ok_or_else(|| self.misfit())?;
        let mut arguments = self.pop_arguments(state, &parameters)?;
        let callee = contracts.program.resolve_method(&self.entry.method.class, dispatch == Dispatch::Special, named);
        let callee = callee.filter(|callee| callee.is_static() == (dispatch == Dispatch::Static));
        match (dispatch, &callee) {
            (Dispatch::Static, Some(callee)) => self.initialize(&callee.class.name, state)?,
            (Dispatch::Static, None) => {}
            _ => arguments.insert(0, self.pop_object(state)?),
        }
        let name = format!("{}.{}{}", named.class, named.name, named.descriptor);
        let Some(callee) = callee else {
            self.approximate(state, &format!("{name}, which was not found"));
            return self.call_anything(&name, &result, state);
        };
        if let Some(contract) = contracts.for_callers(&callee) {
            return self.call_by_contract(&callee, &contract, dispatch, &arguments, state);
        }
        let is_literal =
            |term: &Term| matches!(terms.node(*term).op, Op::Literal(_)) || self.is_known_string(state, *term);
        let value = match contracts.program.builtin_called_in(&self.entry.method.class, &callee) {
            Some(Builtin::RequireNonNull) => {
                self.fail_unless(state, terms.non_null(arguments[0]), Failure::Null, Vec::new())?;
                Some(arguments[0])
            }
            Some(builtin) if builtin != Builtin::QuietOnLiteral || arguments.last().is_some_and(is_literal) => {
                builtin.value(terms, &arguments)
            }
            _ if callee.is_constructor() && contracts.program.is_quiet_constructor(&callee) => None,
            _ => {
                self.abstract_away(state, format!("{callee} has no contract, so it may do anything"));
                return self.call_anything(&name, &result, state);
            }
        };
        self.may_break_down(state)?;
        state.stack.extend(value);
        Ok(())
    }

    fn is_known_string(&self, state: &State, object: Term) -> bool {
        self.context.terms.conjuncts(state.facts).contains(&self.context.terms.is(&Type::string(), object))
    }

    pub(super) fn dynamic(
        &mut self,
        bootstrap: Bootstrap,
        parameters: &[Type],
        result: &Type,
        state: &mut State,
    ) -> Result<()> {
        self.pop_arguments(state, parameters)?;
        let runs_no_code = |ty: &Type| !ty.is_reference() || *ty == Type::string();
        let is_quiet = match bootstrap {
            Bootstrap::Concatenation => *result == Type::string() && parameters.iter().all(runs_no_code),
            // Making a lambda initializes its interface, if that has default methods.
            Bootstrap::Lambda => {
                let pending = |name| self.context.contracts.program.pending_initializer(&self.entry.method.class, name);
                result.class_name().is_some_and(|name| pending(name).is_none())
            }
            Bootstrap::Other => false,
        };
        if !is_quiet {
            self.approximate(state, "invokedynamic");
            return self.call_anything("a dynamic call site", result, state);
        }
        self.may_break_down(state)?;
        self.push_object(state, result);
        Ok(())
    }

    /// The first use of a class runs its static initializer.
    pub(super) fn initialize(&mut self, class: &str, state: &mut State) -> Result<()> {
        let Some(pending) = self.context.contracts.program.pending_initializer(&self.entry.method.class, class) else {
            return Ok(());
        };
        let name = format!("the static initializer of {pending}");
        self.approximate(state, &name);
        self.check_frame(state, Term::TRUE, None, &format!("{name} may change anything"));
        self.forget_everything(state, "initialized");
        let mut failed = self.split(state, self.fresh(Sort::Bool, "fails"));
        let object = self.some_exception(&mut failed, "error");
        self.assume(&mut failed, self.context.terms.is(&Type::class("java/lang/Error"), object));
        let finding = Finding::new(Rule::Exception, format!("{name} may fail"));
        self.raise(failed, Thrown { object, class: None, finding, watched: Vec::new() })
    }

    fn some_exception(&self, state: &mut State, name: &str) -> Term {
        let (terms, object) = (self.context.terms, self.fresh(Sort::Ref, name));
        self.assume(
            state,
            terms.and(terms.non_null(object), self.context.is_typed(&Type::throwable(), object, state.store)),
        );
        object
    }

    fn call_anything(&mut self, name: &str, result: &Type, state: &mut State) -> Result<()> {
        self.check_frame(state, Term::TRUE, None, &format!("{name} may change anything"));
        self.forget_everything(state, "store");
        let mut failed = self.split(state, self.fresh(Sort::Bool, "throws"));
        let object = self.some_exception(&mut failed, "exception");
        let finding = Finding::new(Rule::Exception, format!("{name} may throw, and no `signals` clause allows that"));
        self.raise(failed, Thrown { object, class: None, finding, watched: Vec::new() })?;
        if !result.is_void() {
            let value = self.fresh(result.sort(), "result");
            self.assume(state, self.context.is_typed(result, value, state.store));
            state.stack.push(value);
        }
        Ok(())
    }

    fn call_by_contract(
        &mut self,
        callee: &Method,
        contract: &Contract,
        dispatch: Dispatch,
        arguments: &[Term],
        state: &mut State,
    ) -> Result<()> {
        let (context, before) = (self.context, state.store);
        let (terms, contracts) = (context.terms, context.contracts);
        if !callee.is_static() {
            self.assume(state, terms.is(&callee.class.ty(), arguments[0]));
        }
        let promises = self.check_precondition(callee, contract, arguments, state)?;
        if let Some(recursion) = self.recursion {
            let finding = Finding::new(
                Rule::Decreases,
                format!("the measure can be negative, or fail to go down in the call of {callee}"),
            );
            let quote = self.entry.contract.measured.as_ref().and_then(|it| it.source.specification.measure.as_ref());
            let finding = quote.into_iter().fold(finding, |finding, clause| finding.quoting(&clause.quote));
            self.check(state, recursion.ends(context, callee, arguments, before)?, finding, Vec::new());
        }
        self.abstract_away(state, format!("of {callee}, only its contract is known"));

        // `super.m()` need not be what `m` is for this object.
        let is_dispatched = dispatch != Dispatch::Special || !callee.is_virtual();
        let function = (contract.is_pure && is_dispatched)
            .then(|| contracts.function_of(callee))
            .filter(|it| contracts.obstacle(it).is_none());
        if function.is_none() {
            self.apply_frames(callee, &promises, arguments, state)?;
        }
        self.may_break_down(state)?;
        if promises.iter().any(|(it, _)| !it.case.signals.is_empty() || it.case.signals_only.is_some()) {
            self.callee_throws(callee, &promises, arguments, before, state)?;
        }
        let result = (!callee.result.is_void()).then(|| match &function {
            Some(function) => context.application(function, arguments, before),
            None => self.fresh(callee.result.sort(), "result"),
        });
        if let Some(result) = result {
            self.assume(state, context.is_typed(&callee.result, result, state.store));
        }
        for (promise, applies) in promises {
            let scope = context.scope(&promise.written, arguments, before).after(state.store, result);
            self.assume(state, terms.implies(applies, scope.all_hold(&promise.case.ensures)?));
        }
        state.stack.extend(result);
        Ok(())
    }

    /// Gives the callee's promises, each with whether it applies.
    fn check_precondition<'c>(
        &mut self,
        callee: &Method,
        contract: &'c Contract,
        arguments: &[Term],
        state: &mut State,
    ) -> Result<Vec<(&'c Promise, Term)>> {
        let (context, store) = (self.context, state.store);
        let terms = context.terms;
        let finding = Finding::new(Rule::Precondition, format!("the precondition of {callee} can be false"));
        let preconditions =
            contract.public().map(|promise| Ok((promise, context.precondition(promise, arguments, store)?)));
        let promises = preconditions.collect::<Result<Vec<_>>>()?;
        let names =
            promises[0].0.written.source.parameters.iter().rev().map(|(_, name)| format!("the argument {name}"));
        let passed = names.zip(callee.parameters.iter().rev().zip(arguments.iter().rev()));
        let watched: Vec<_> = passed.map(|(name, (ty, &term))| (name, ty.clone(), term)).collect();

        // The verifier takes any `int` for a `boolean`, a `byte`, a `char` or a `short`, and the callee's proof did not.
        let in_range = terms.all(callee.argument_types().iter().zip(arguments).map(|(ty, &it)| terms.in_range(ty, it)));
        let message = format!("an argument of {callee} is not known to lie in the range of its type");
        self.check(state, in_range, Finding::new(Rule::NotModelled, message), Vec::new());
        let any = terms.any(promises.iter().map(|it| it.1));
        if let [(promise, _)] = promises[..]
            && promise.written.hidden_parameters == 0
        {
            let scope = context.scope(&promise.written, arguments, store);
            for clause in &promise.case.requires {
                self.check_clause(state, Term::TRUE, &scope, clause, finding.clone(), &watched)?;
            }
        } else {
            self.check(state, any, finding.placed(&promises[0].0.written.source.position), watched);
        }
        Ok(promises.into_iter().map(|(promise, it)| (promise, if it == any { Term::TRUE } else { it })).collect())
    }

    /// Forgets what the callee may change. The frame of any one promise that applies will do.
    fn apply_frames(
        &mut self,
        callee: &Method,
        promises: &[(&Promise, Term)],
        arguments: &[Term],
        state: &mut State,
    ) -> Result<()> {
        let (context, before, later) = (self.context, state.store, self.fresh(Sort::Store, "store"));
        let terms = context.terms;
        let (mut choices, mut is_unframed) = (Vec::new(), Term::TRUE);
        for &(promise, applies) in promises {
            let Some(regions) = context.scope(&promise.written, arguments, before).regions(&promise.case)? else {
                continue;
            };
            for region in &regions {
                let what = region
                    .key
                    .as_field()
                    .map_or("an array's elements".into(), |(_, name)| format!("the field `{name}`"));
                self.check_frame(
                    state,
                    terms.and(is_unframed, applies),
                    Some(region),
                    &format!("{callee} may change {what}"),
                );
            }
            // New objects matter only if something can refer to them.
            let leaks = callee.result.is_reference() || regions.iter().any(|it| it.key.value_type().is_reference());
            let forget =
                |store, it: Region| terms.apply(Op::Forget(it.key), &[store, later, it.object, it.first, it.last]);
            let grown = if leaks { terms.apply(Op::Grow, &[before, later]) } else { before };
            choices.push((applies, regions.into_iter().fold(grown, forget)));
            is_unframed = terms.and(is_unframed, terms.not(applies));
        }
        let otherwise = match choices.len() == promises.len() {
            true => choices.pop().map_or(later, |(_, store)| store),
            false => {
                self.check_frame(
                    state,
                    is_unframed,
                    None,
                    &format!("{callee} has no `assignable` clause, so it may change anything"),
                );
                later
            }
        };
        state.store = choices.into_iter().rfold(otherwise, |other, (applies, store)| terms.ite(applies, store, other));
        if state.store != before {
            self.assume(state, terms.le(terms.clock(before), terms.clock(later)));
        }
        Ok(())
    }

    fn callee_throws(
        &mut self,
        callee: &Method,
        promises: &[(&Promise, Term)],
        arguments: &[Term],
        before: Term,
        state: &mut State,
    ) -> Result<()> {
        let (context, mut failed) = (self.context, self.split(state, self.fresh(Sort::Bool, "throws")));
        let terms = context.terms;
        self.grow(&mut failed, self.fresh(Sort::Store, "thrown"));
        let object = self.some_exception(&mut failed, "exception");
        let is = |ty: &Type| terms.is(ty, object);
        self.assume(&mut failed, terms.not(terms.apply(Op::Fatal, &[object])));
        for (promise, applies) in promises {
            let scope = context.scope(&promise.written, arguments, before).after(failed.store, None);
            let claims = scope.signalled(&promise.case, object, &is)?.into_iter().map(|(claim, _)| claim);
            let kept = [scope.permits(&promise.case, &is)?, scope.all_hold(promise.written.standing_invariants())?];
            self.assume(&mut failed, terms.implies(*applies, terms.all(claims.chain(kept))));
        }
        let finding = Finding::new(Rule::Exception, format!("{callee} may throw, and no `signals` clause allows that"));
        self.raise(failed, Thrown { object, class: None, finding, watched: Vec::new() })
    }
}
