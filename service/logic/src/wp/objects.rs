//! Instructions on the object store: fields, elements, allocation and type tests.

use std::rc::Rc;

use classgate_classfile::access;

use super::exits::Failure;
use super::{Machine, State};
use crate::program::{Class, Field, Key, Origin, Reference, Type};
use crate::spec::{Context, Region, Result};
use crate::term::{Op, Sort, Term};
use crate::{Finding, Rule};

/// The store with one more object, in which the fields that these classes declare are zero.
pub fn allocate(context: &Context<'_>, store: Term, class: &str, is_zeroed: impl Fn(&Class) -> bool) -> Term {
    let (terms, mut fields) = (context.terms, context.contracts.program.instance_fields(class));
    // The platform's constructors that count as changing nothing do set their own fields.
    fields.retain(|(owner, _)| owner.origin != Origin::Platform && is_zeroed(owner));
    let clear = |later, (_, field): (_, Field)| terms.apply(Op::Clear(field.key), &[later, terms.clock(store)]);
    fields.into_iter().fold(terms.apply(Op::Allocate, &[store]), clear)
}

impl Machine<'_> {
    pub(super) fn pop_object(&mut self, state: &mut State) -> Result<Term> {
        let object = self.pop(state, Sort::Ref)?;
        self.fail_unless(state, self.context.terms.non_null(object), Failure::Null, Vec::new())?;
        Ok(object)
    }

    /// Pushes some object of the type, old or new.
    pub(super) fn push_object(&mut self, state: &mut State, ty: &Type) {
        let (terms, object) = (self.context.terms, self.fresh(Sort::Ref, "object"));
        self.grow(state, self.fresh(Sort::Store, "store"));
        self.assume(
            state,
            terms.all([terms.non_null(object), terms.is(ty, object), self.context.is_typed(ty, object, state.store)]),
        );
        state.stack.push(object);
    }

    pub(super) fn test_type(&mut self, ty: &Type, state: &mut State) -> Result<(Term, Term)> {
        if let Some(class) = self.context.contracts.program.missing_for(ty) {
            self.approximate(state, &format!("the missing class {class}"));
        }
        let object = self.pop(state, Sort::Ref)?;
        Ok((object, self.context.terms.is(ty, object)))
    }

    /// That each promise lets the method change the region, or everything. A new object is the method's own.
    pub(super) fn check_frame(&mut self, state: &mut State, when: Term, region: Option<&Region>, what: &str) {
        let (terms, entry) = (self.context.terms, self.entry);
        for (number, promise) in entry.contract.promises.iter().enumerate() {
            let (Some(frame), Some(assignable)) = (&self.frames[number], &promise.case.assignable) else { continue };
            let is_allowed = region.map_or(Term::FALSE, |&Region { ref key, object, first, last }| {
                let index =
                    if first == last { first } else { terms.symbol(Sort::Int, &format!("element{}", super::ANYWHERE)) };
                let covers =
                    |it: &Region| terms.and(terms.eq(it.object, object), terms.between(it.first, index, it.last));
                let is_covered = terms.any(frame.iter().filter(|it| it.key == *key).map(covers));
                let exists = match key.as_field() {
                    Some(_) if object == Term::NULL => Term::TRUE,
                    Some(_) => terms.non_null(object),
                    None => terms.all([
                        terms.non_null(object),
                        terms.has_index(object, index),
                        terms.between(first, index, last),
                    ]),
                };
                terms.implies(exists, terms.or(terms.le(terms.clock(entry.store), object), is_covered))
            });
            let finding = Finding::new(Rule::Assignable, format!("{what}, which the contract does not allow"));
            let goal = terms.implies(terms.and(when, entry.applies[number]), is_allowed);
            // It teaches nothing, and may be about a variable that must stay out of every hypothesis.
            self.check(&mut state.clone(), goal, finding.quoting(&assignable.quote), Vec::new());
        }
    }

    fn pop_element(&mut self, state: &mut State) -> Result<(Term, Term)> {
        let (terms, index) = (self.context.terms, self.pop(state, Sort::Int)?);
        let (array, int) = (self.pop_object(state)?, Type::primitive(b'I'));
        let watched = vec![("the index".into(), int.clone(), index), ("the length".into(), int, terms.length(array))];
        self.fail_unless(state, terms.has_index(array, index), Failure::Index, watched)?;
        Ok((array, index))
    }

    pub(super) fn load_element(&mut self, element: &Type, state: &mut State) -> Result<()> {
        let (array, index) = self.pop_element(state)?;
        state.stack.push(self.context.terms.read(state.store, &Key::elements(element), array, index));
        Ok(())
    }

    pub(super) fn store_element(&mut self, element: &Type, state: &mut State) -> Result<()> {
        let (terms, value, key) = (self.context.terms, self.pop(state, element.sort())?, Key::elements(element));
        let (array, index) = self.pop_element(state)?;
        let mut stored = terms.narrowed(element, value);
        if element.is_reference() {
            let fits = terms.implies(terms.non_null(value), terms.apply(Op::Fits, &[array, value]));
            self.fail_unless(state, fits, Failure::ArrayStore, Vec::new())?;
        } else if element.letter() == b'B' {
            let boolean = Type::primitive(b'Z');
            stored = terms.ite(terms.is(&boolean.array(), array), terms.narrowed(&boolean, value), stored);
        }
        self.check_frame(
            state,
            Term::TRUE,
            Some(&Region::one(key.clone(), array, index)),
            "this changes an array's element",
        );
        state.store = terms.write(state.store, &key, array, index, stored);
        Ok(())
    }

    /// The field, and the object that has it.
    fn pop_field(&mut self, named: &Reference, is_static: bool, state: &mut State) -> Result<(Field, Term)> {
        let found = self.context.contracts.program.resolve_field(named).filter(|it| it.1.is_static() == is_static);
        let Some((owner, field)): Option<(Rc<Class>, _)> = found else {
            let Reference { class, name, .. } = named;
            return Err(
                self.not_modelled(format!("the field {class}.{name} was not found; put its class on the class path"))
            );
        };
        if is_static {
            self.initialize(&owner.name, state)?;
            return Ok((field, Term::NULL));
        }
        let object = self.pop_object(state)?;
        self.assume(state, self.context.terms.is(&owner.ty(), object));
        Ok((field, object))
    }

    pub(super) fn get(&mut self, named: &Reference, is_static: bool, state: &mut State) -> Result<()> {
        let (field, object) = self.pop_field(named, is_static, state)?;
        if field.access & access::VOLATILE != 0 {
            self.forget_everything(state, "shared");
            self.approximate(state, "other threads, which a volatile field lets in");
        }
        state.stack.push(self.context.terms.read(state.store, &field.key, object, Term::ZERO));
        Ok(())
    }

    pub(super) fn put(&mut self, named: &Reference, is_static: bool, state: &mut State) -> Result<()> {
        let ty = Type::parse(&named.descriptor).ok_or_else(|| self.misfit())?;
        let (terms, value) = (self.context.terms, self.pop(state, ty.sort())?);
        let (field, object) = self.pop_field(named, is_static, state)?;
        let region = Region::one(field.key.clone(), object, Term::ZERO);
        self.check_frame(state, Term::TRUE, Some(&region), &format!("this changes the field `{}`", field.name));
        state.store = terms.write(state.store, &field.key, object, Term::ZERO, terms.narrowed(&ty, value));
        Ok(())
    }

    /// A new object of exactly this class.
    pub(super) fn create(&self, ty: &Type, state: &mut State) -> Term {
        let (terms, object) = (self.context.terms, self.context.terms.clock(state.store));
        state.store = match (ty.class_name(), ty.element()) {
            (Some(class), _) => allocate(self.context, state.store, class, |_| true),
            (_, element) => {
                let key = Key::elements(&element.unwrap_or_else(Type::object));
                terms.apply(Op::Clear(key), &[terms.apply(Op::Allocate, &[state.store]), object])
            }
        };
        self.assume(state, terms.apply(Op::Exact(ty.clone()), &[object]));
        object
    }

    pub(super) fn new_object(&mut self, ty: &Type, state: &mut State) -> Result<()> {
        self.initialize(ty.class_name().ok_or_else(|| self.misfit())?, state)?;
        let object = self.create(ty, state);
        state.stack.push(object);
        Ok(())
    }

    pub(super) fn new_array(&mut self, ty: &Type, count: usize, state: &mut State) -> Result<()> {
        let (terms, int) = (self.context.terms, Type::primitive(b'I'));
        let lengths = self.pop_arguments(state, &vec![int.clone(); count])?;
        let watched = lengths.iter().map(|&length| ("the length".into(), int.clone(), length)).collect();
        self.fail_unless(
            state,
            terms.all(lengths.iter().map(|&it| terms.le(Term::ZERO, it))),
            Failure::ArraySize,
            watched,
        )?;
        let array = self.create(ty, state);
        self.assume(state, terms.eq(terms.length(array), lengths[0]));
        if let (Some(&length), Some(row_type)) = (lengths.get(1), ty.element()) {
            // The rows are new, and have their type and length. That they differ and are empty is left out.
            let (later, key) = (self.fresh(Sort::Store, "store"), Key::elements(&row_type));
            self.grow(state, later);
            state.store = terms.apply(Op::Forget(key.clone()), &[state.store, later, array, Term::ZERO, lengths[0]]);
            let index = terms.apply(Op::Bound(Sort::Int, "row".into()), &[]);
            let row = terms.read(state.store, &key, array, index);
            let is_row =
                [terms.lt(array, row), terms.eq(terms.length(row), length), terms.apply(Op::Exact(row_type), &[row])];
            self.assume(state, terms.forall(&[index], terms.has_index(array, index), terms.all(is_row)));
            self.approximate(state, "the rows of a new array of arrays");
        }
        state.stack.push(array);
        Ok(())
    }
}
