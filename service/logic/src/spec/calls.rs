//! Calls in contracts, and the measures that make recursion end.

use std::rc::Rc;

use classgate_classfile::access;

use super::{Context, Needs, Result, Scope, Value};
use crate::jml::{Expr, Form};
use crate::limits;
use crate::program::{Class, Method, Type};
use crate::term::{Op, Sort, Term};

/// What goes down in each recursive call. All but the first are guesses, about the arguments with these numbers. An
/// `int` or a `long` cannot go down for ever, so a guess need not stay positive.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    Written,
    Down(usize),
    Up(usize),
    /// Down to zero, from below too, by way of wrapping round.
    DownUnsigned(usize),
    /// The second less the first.
    Gap(usize, usize),
}

impl Measure {
    pub fn guesses(method: &Method) -> Vec<Self> {
        let types = method.argument_types();
        let numbers = || (0..types.len()).filter(|&number| types[number].is_integral()).take(6);
        let gaps = numbers().flat_map(|a| numbers().filter(move |&b| a != b).map(move |b| Self::Gap(a, b)));
        numbers().flat_map(|it| [Self::Down(it), Self::Up(it), Self::DownUnsigned(it)]).chain(gaps).collect()
    }

    fn of(self, context: &Context<'_>, method: &Method, arguments: &[Term], store: Term) -> Result<Option<Term>> {
        let terms = context.terms;
        let long = |number: usize| {
            let argument = arguments.get(number).filter(|&&it| terms.sort(it).range().is_some());
            argument.map(|&argument| terms.cast(b'J', argument))
        };
        let constant = |value| terms.constant(Sort::Long, value);
        Ok(match self {
            Self::Written => {
                let measured = |it: &Method| context.contracts.of(it)?.measured.clone();
                let is_shared = |written: &Rc<_>| {
                    let implementations = context.contracts.implementations(method);
                    implementations.iter().all(|it| measured(it).is_some_and(|it| Rc::ptr_eq(&it, written)))
                };
                let Some(written) = measured(method).filter(is_shared) else { return Ok(None) };
                let scope = context.scope(&written, arguments, store);
                let measure = written.source.specification.measure.as_ref().map(|it| scope.measure(it)).transpose()?;
                measure.map(|measure| terms.cast(b'J', measure))
            }
            Self::Down(number) => long(number),
            Self::Up(number) => long(number).map(|it| terms.sub(constant(-1), it)),
            Self::DownUnsigned(number) => long(number).map(|it| terms.add(it, constant(i64::MIN))),
            Self::Gap(first, second) => long(first).zip(long(second)).map(|(first, second)| terms.sub(second, first)),
        })
    }
}

/// Which calls must make a measure go down.
pub struct Recursion<'r> {
    pub measure: Measure,
    /// Whether a call of the method can come back to the one that is being proved.
    pub comes_back: &'r dyn Fn(&Method) -> bool,
    /// That one, and the arguments and the store that it started with.
    pub caller: (Method, Vec<Term>, Term),
}

impl Recursion<'_> {
    pub fn ends(&self, context: &Context<'_>, callee: &Method, arguments: &[Term], store: Term) -> Result<Term> {
        if !(self.comes_back)(callee) {
            return Ok(Term::TRUE);
        }
        let (terms, (caller, own_arguments, own_store)) = (context.terms, &self.caller);
        let before = self.measure.of(context, caller, own_arguments, *own_store)?;
        let Some((before, after)) = before.zip(self.measure.of(context, callee, arguments, store)?) else {
            return Ok(Term::FALSE);
        };
        let least = terms.constant(Sort::Long, if self.measure == Measure::Written { 0 } else { i64::MIN });
        Ok(terms.and(terms.le(least, before), terms.lt(after, before)))
    }
}

impl Context<'_> {
    /// A pure method's result.
    pub fn application(&self, function: &Method, arguments: &[Term], store: Term) -> Term {
        self.terms
            .apply(Op::Apply(function.result.sort(), function.to_string().into()), &[&[store], arguments].concat())
    }
}

impl Scope<'_> {
    pub(super) fn call(
        &self,
        whole: &Expr,
        target: Option<&Expr>,
        name: &str,
        arguments: &[Expr],
        needs: &mut Needs,
    ) -> Result<Value> {
        let (terms, contracts) = (self.context.terms, self.context.contracts);
        let error = |message: String| Err(whole.position.error(message).into());
        if let (None, Some(value)) = (target, self.slot(whole, name, arguments)?) {
            return Ok(value);
        }
        let (owner, receiver) = match target.map(|target| (self.class_of(target), target)) {
            Some((Some(class), _)) => (class.ty(), None),
            Some((None, target)) => self.reference(target, needs).map(|it| (it.ty, Some(it.term)))?,
            None => match self.names().owners_of(name).find(|class| !self.methods_named(class, name).is_empty()) {
                Some(class) if class.name != self.written.method.class.name => (class.ty(), None),
                _ => (self.written.method.class.ty(), self.this(whole).ok()),
            },
        };
        let values = arguments.iter().map(|argument| self.value(argument, needs)).collect::<Result<Vec<_>>>()?;
        let method = self.overload(whole, &owner, name, &values)?;
        let mut passed: Vec<_> =
            values.iter().zip(&method.parameters).filter_map(|(it, ty)| self.assigned(it, ty)).collect();
        match receiver {
            _ if method.is_static() => {}
            Some(receiver) => {
                needs.add(terms.non_null(receiver));
                passed.insert(0, receiver);
            }
            None => return error(format!("`{name}` needs an object")),
        }
        if let Some(value) = contracts.program.builtin(&method).and_then(|builtin| builtin.value(terms, &passed)) {
            return Ok(self.of_slot(&method.result, value));
        }
        let Some(contract) = contracts.for_callers(&method).filter(|it| it.is_pure && !method.result.is_void()) else {
            return error(format!("a contract can only call a `pure` method with a result, and {method} is none"));
        };
        if self.depth == limits::PRECONDITION_DEPTH {
            return error(format!(
                "the precondition of `{name}` needs itself; mark a method that an invariant calls `helper`"
            ));
        }
        let mut is_allowed = Term::FALSE;
        for promise in contract.public() {
            // The bound variables only keep the count, so that the callee's own get other names.
            let bound = self.bound.iter().map(|(_, value)| (String::new(), value.clone())).collect();
            let scope =
                Scope { bound, depth: self.depth + 1, ..self.context.scope(&promise.written, &passed, self.store) };
            is_allowed = terms.or(is_allowed, scope.all_hold(&promise.case.requires)?);
        }
        needs.add(is_allowed);
        if let Some(recursion) = self.recursion {
            needs.add(recursion.ends(self.context, &method, &passed, self.store)?);
        }
        let function = contracts.function_of(&method);
        let value = self.of_slot(&method.result, self.context.application(&function, &passed, self.store));
        let mut mentioned = self.context.mentioned.borrow_mut();
        if !mentioned.contains(&function) {
            mentioned.push(function);
        }
        Ok(value)
    }

    /// `s(0)` is the top of the stack, and `local(0)` the first local.
    fn slot(&self, whole: &Expr, name: &str, arguments: &[Expr]) -> Result<Option<Value>> {
        let frame = self.frame.filter(|_| !self.written.source.specification.at_offsets.is_empty());
        let (Some(frame), "s" | "local", [number]) = (frame, name, arguments) else { return Ok(None) };
        let Form::Constant(b'I', number @ 0..) = number.form else {
            return Err(number.position.error("expected the number of a slot").into());
        };
        let term = match name {
            "s" => frame.stack.iter().rev().nth(number as usize).copied(),
            _ => frame.locals[..frame.code.max_locals].get(number as usize).copied().flatten(),
        };
        let term = term.ok_or_else(|| whole.position.error(format!("there is no value in {name}({number}) here")))?;
        Ok(Some(Value { ty: Type::of_sort(self.context.terms.sort(term)), term }))
    }

    /// Nearest first, with the model methods.
    fn methods_named(&self, class: &Class, name: &str) -> Vec<Method> {
        let contracts = self.context.contracts;
        let of = |class: &Rc<Class>| {
            let models =
                contracts.written.iter().map(|it| &it.method).filter(|it| it.is_model() && it.class.name == class.name);
            class
                .all_methods()
                .chain(models.cloned())
                .filter(|it| it.name == name && !it.has(access::BRIDGE))
                .collect::<Vec<_>>()
        };
        contracts.program.ancestry(&class.name).classes.iter().flat_map(of).collect()
    }

    fn overload(&self, whole: &Expr, owner: &Type, name: &str, values: &[Value]) -> Result<Method> {
        let takes = |method: &Method, types: &[Type]| {
            types.len() == method.parameters.len()
                && types.iter().zip(&method.parameters).all(|(it, to)| self.is_assignable(it, to))
        };
        let class = owner.class_name().and_then(|name| self.context.contracts.program.class(name));
        let types: Vec<_> = values.iter().map(|value| value.ty.clone()).collect();
        let mut applicable = class.map(|class| self.methods_named(&class, name)).unwrap_or_default();
        applicable.retain(|method| takes(method, &types));
        let best = applicable.iter().find(|method| applicable.iter().all(|other| takes(other, &method.parameters)));
        best.cloned().ok_or_else(|| {
            let types: Vec<_> = types.iter().map(Type::to_string).collect();
            self.no_member(whole, owner, &format!("one method that fits `{name}({})`", types.join(", ")))
        })
    }
}
