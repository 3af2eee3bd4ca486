//! One instruction: constants, locals, the stack, arithmetic and branches.

use classgate_classfile::access;

use super::exits::Failure;
use super::{Machine, State, flow};
use crate::program::{Action, Relation, Type};
use crate::spec::{Result, Stop};
use crate::term::{Arithmetic, Op, Sort, Term};
use crate::{Finding, Rule};

impl Machine<'_> {
    /// The edges that leave an instruction. Its conditions go to [`Machine::output`].
    pub fn step(&mut self, at: usize, mut state: State) -> Result<Vec<(usize, State)>> {
        self.context.spend((1 + state.stack.len() + state.locals.len()) * (1 + self.code.handlers_of(at).count()))?;
        self.at = Some(at);
        self.introduced.take();
        self.keep_measures(at, &mut state)?;
        let code = self.code.clone();
        let action = &code.instructions[at].action;
        let is_own_field = matches!(action, Action::Get { field, .. } | Action::Put { field, .. } if field.class == self.entry.method.class.name);
        // A call may break down after its callee has changed the store, so it sees to that itself.
        if flow::links(action) && !is_own_field && !matches!(action, Action::Invoke(..) | Action::Dynamic { .. }) {
            self.may_break_down(&mut state)?;
        }
        if self.act(action, &mut state)? {
            self.go(at + 1, state)?;
        }
        Ok(std::mem::take(&mut self.edges))
    }

    /// Verified code never comes to this, but an outline from elsewhere may claim a frame that the code cannot have.
    pub(super) fn misfit(&self) -> Stop {
        let finding =
            Finding::new(Rule::Outline, "the stack and the locals of this assertion do not fit its instruction");
        finding.at(&self.code.instructions[self.at.unwrap_or(0)]).into()
    }

    pub(super) fn pop(&self, state: &mut State, sort: Sort) -> Result<Term> {
        state.stack.pop().filter(|&term| self.context.terms.sort(term) == sort).ok_or_else(|| self.misfit())
    }

    fn pop_any(&self, state: &mut State) -> Result<Term> {
        state.stack.pop().ok_or_else(|| self.misfit())
    }

    fn pop_number(&self, state: &mut State) -> Result<Term> {
        state.stack.pop().filter(|&term| self.context.terms.sort(term).range().is_some()).ok_or_else(|| self.misfit())
    }

    /// The values that fill this many slots, lowest first.
    fn pop_slots(&self, state: &mut State, slots: usize) -> Result<Vec<Term>> {
        let (mut values, mut taken) = (Vec::new(), 0);
        while taken < slots {
            values.insert(0, self.pop_any(state)?);
            taken += self.context.terms.sort(values[0]).bits() as usize / 32;
        }
        if taken == slots { Ok(values) } else { Err(self.misfit()) }
    }

    pub(super) fn pop_arguments(&self, state: &mut State, types: &[Type]) -> Result<Vec<Term>> {
        let mut arguments = types.iter().rev().map(|ty| self.pop(state, ty.sort())).collect::<Result<Vec<_>>>()?;
        arguments.reverse();
        Ok(arguments)
    }

    /// Whether control goes on to the next instruction.
    fn act(&mut self, action: &Action, state: &mut State) -> Result<bool> {
        let terms = self.context.terms;
        match action {
            Action::Nop => {}
            Action::Push(sort, value) => state.stack.push(terms.constant(*sort, *value)),
            Action::Literal(ty, text) => {
                let object = terms.apply(Op::Literal(text.as_str().into()), &[]);
                self.assume(state, self.context.is_typed(ty, object, self.entry.store));
                state.stack.push(object);
            }
            Action::PushObject => {
                self.approximate(state, "a method handle");
                self.push_object(state, &Type::object());
            }
            Action::Load(slot) => state.stack.push(state.locals[*slot].ok_or_else(|| self.misfit())?),
            Action::Store(slot) => state.locals[*slot] = Some(self.pop_any(state)?),
            Action::Increment(slot, amount) => {
                let value =
                    state.locals[*slot].filter(|&it| terms.sort(it) == Sort::Int).ok_or_else(|| self.misfit())?;
                state.locals[*slot] = Some(terms.add(value, terms.int(*amount)));
            }
            Action::Pop(slots) => drop(self.pop_slots(state, *slots)?),
            Action::Dup(slots, below) => {
                let (top, below) = (self.pop_slots(state, *slots)?, self.pop_slots(state, *below)?);
                state.stack.extend([&top[..], &below, &top].concat());
            }
            Action::Swap => {
                let swapped = [self.pop_any(state)?, self.pop_any(state)?];
                state.stack.extend(swapped);
            }
            Action::Arithmetic(operator) => self.arithmetic(*operator, state)?,
            Action::Negate => {
                let value = self.pop_number(state)?;
                state.stack.push(terms.sub(terms.constant(terms.sort(value), 0), value));
            }
            Action::Cast(letter) => {
                let value = self.pop_number(state)?;
                state.stack.push(terms.cast(*letter, value));
            }
            Action::CompareLongs => {
                let (b, a) = (self.pop(state, Sort::Long)?, self.pop(state, Sort::Long)?);
                state.stack.push(terms.ite(terms.lt(a, b), terms.int(-1), terms.flag(terms.ne(a, b))));
            }
            Action::Floating(operands, sort) => {
                (0..*operands).try_for_each(|_| self.pop_any(state).map(drop))?;
                if sort.range().is_some() {
                    self.approximate(state, "floating point");
                }
                state.stack.push(self.fresh(*sort, "number"));
            }
            Action::Branch { relation, operands, target } => {
                let condition = self.comparison(*relation, *operands, state)?;
                let taken = self.split(state, condition);
                self.go(*target, taken)?;
            }
            Action::Goto(target) => return self.go(*target, state.clone()).map(|()| false),
            Action::Switch { cases, default } => return self.switch(cases, *default, state).map(|()| false),
            Action::Return => return self.leave(state).map(|()| false),
            Action::Throw => return self.throw(state).map(|()| false),
            Action::Invoke(dispatch, method) => self.invoke(*dispatch, method, state)?,
            Action::Dynamic { bootstrap, parameters, result } => self.dynamic(*bootstrap, parameters, result, state)?,
            Action::Monitor => return Err(self.not_modelled("monitors and other threads are not modelled".into())),
            Action::Subroutine => {
                return Err(
                    self.not_modelled("subroutines are not modelled; `classgate preverify` inlines them".into())
                );
            }
            Action::ArrayLoad(element) => self.load_element(element, state)?,
            Action::ArrayStore(element) => self.store_element(element, state)?,
            Action::Get { field, is_static } => self.get(field, *is_static, state)?,
            Action::Put { field, is_static } => self.put(field, *is_static, state)?,
            Action::New(ty) => self.new_object(ty, state)?,
            Action::NewArray(ty, lengths) => self.new_array(ty, *lengths, state)?,
            Action::Length => {
                let array = self.pop_object(state)?;
                state.stack.push(terms.length(array));
            }
            Action::CheckCast(ty) => {
                let (object, is_instance) = self.test_type(ty, state)?;
                let (fits, method) = (terms.implies(terms.non_null(object), is_instance), &self.entry.method);
                // Generic types are erased, so nothing in the bytecode could show that a bridge's casts succeed.
                if method.has(access::BRIDGE) {
                    self.output
                        .assumptions
                        .push(format!("that no raw type brings the bridge {method} a wrong argument"));
                    self.assume(state, fits);
                } else {
                    self.fail_unless(state, fits, Failure::Cast, Vec::new())?;
                }
                state.stack.push(object);
            }
            Action::InstanceOf(ty) => {
                let (object, is_instance) = self.test_type(ty, state)?;
                state.stack.push(terms.flag(terms.and(terms.non_null(object), is_instance)));
            }
        }
        Ok(true)
    }

    fn arithmetic(&mut self, operator: Arithmetic, state: &mut State) -> Result<()> {
        let (terms, b, a) = (self.context.terms, self.pop_number(state)?, self.pop_number(state)?);
        let b = terms.cast(Type::of_sort(terms.sort(a)).letter(), b);
        if matches!(operator, Arithmetic::Div | Arithmetic::Rem) {
            self.fail_unless(state, terms.ne(b, terms.constant(terms.sort(b), 0)), Failure::Division, Vec::new())?;
        }
        state.stack.push(terms.arithmetic(operator, a, b));
        Ok(())
    }

    fn comparison(&self, relation: Relation, operands: usize, state: &mut State) -> Result<Term> {
        let (terms, top) = (self.context.terms, self.pop_any(state)?);
        let sort =
            Some(terms.sort(top)).filter(|sort| matches!(sort, Sort::Int | Sort::Ref)).ok_or_else(|| self.misfit())?;
        let (a, b) = if operands == 2 { (self.pop(state, sort)?, top) } else { (top, terms.constant(sort, 0)) };
        Ok(match relation {
            Relation::Eq => terms.eq(a, b),
            Relation::Ne => terms.ne(a, b),
            Relation::Lt => terms.lt(a, b),
            Relation::Ge => terms.not(terms.lt(a, b)),
            Relation::Gt => terms.not(terms.le(a, b)),
            Relation::Le => terms.le(a, b),
        })
    }

    fn switch(&mut self, cases: &[(i64, usize)], default: usize, state: &mut State) -> Result<()> {
        let (terms, value) = (self.context.terms, self.pop(state, Sort::Int)?);
        let mut by_target = std::collections::BTreeMap::new();
        for &(key, target) in cases.iter().filter(|case| case.1 != default) {
            let condition = by_target.entry(target).or_insert(Term::FALSE);
            *condition = terms.or(*condition, terms.eq(value, terms.int(key)));
        }
        self.context.spend(by_target.len() * (state.locals.len() + state.stack.len()))?;
        for (target, condition) in by_target {
            let taken = self.split(state, condition);
            self.go(target, taken)?;
        }
        self.go(default, state.clone())
    }
}
