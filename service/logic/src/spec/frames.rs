//! What `assignable` and `signals` allow.

use super::{Needs, Result, Scope, Value};
use crate::jml::{Case, Form, Location, Quote};
use crate::program::{Key, Type};
use crate::term::Term;

/// Some elements of an array, or a field.
#[derive(Clone)]
pub struct Region {
    pub key: Key,
    pub object: Term,
    pub first: Term,
    pub last: Term,
}

impl Region {
    pub fn one(key: Key, object: Term, index: Term) -> Self {
        Self { key, object, first: index, last: index }
    }
}

impl Scope<'_> {
    /// What a case may change, or `None` for everything. A constructor may always set its object's fields.
    pub fn regions(&self, case: &Case) -> Result<Option<Vec<Region>>> {
        let Some(assignable) = &case.assignable else { return Ok(None) };
        let (terms, method, needs) = (self.context.terms, &self.written.method, &mut Needs::new());
        let fields_of = |ty: &Type, object| {
            let fields = self.context.contracts.program.instance_fields(ty.class_name().unwrap_or("java/lang/Object"));
            fields.into_iter().map(move |(_, field)| Region::one(field.key, object, Term::ZERO))
        };
        let mut regions = Vec::new();
        if method.is_constructor() {
            regions.extend(fields_of(&method.class.ty(), self.arguments[0]));
        }
        for location in &assignable.locations {
            match location {
                Location::One(expr) => regions.push(match &expr.form {
                    Form::Index(array, index) => {
                        let (array, element) = self.array(array, needs)?;
                        Region::one(Key::elements(&element), array, self.index(index, needs)?)
                    }
                    Form::Name(name) if self.variable(expr, name)?.is_some() => {
                        let message =
                            format!("`{name}` is a parameter; write `{name}.*` or `{name}[*]` for what it refers to");
                        return Err(expr.position.error(message).into());
                    }
                    _ => self.selected(expr, needs).map(|it| Region::one(it.field.key, it.object, Term::ZERO))?,
                }),
                Location::Fields(expr) => match self.class_of(expr) {
                    Some(class) => {
                        let statics = class.fields.iter().filter(|field| field.is_static());
                        regions.extend(statics.map(|field| Region::one(field.key.clone(), Term::NULL, Term::ZERO)));
                    }
                    None => regions.extend(self.reference(expr, needs).map(|it| fields_of(&it.ty, it.term))?),
                },
                Location::Range(array, first, last) => {
                    let (object, element) = self.array(array, needs)?;
                    let end = terms.sub(terms.length(object), terms.int(1));
                    let first = first.as_ref().map_or(Ok(Term::ZERO), |first| self.index(first, needs))?;
                    let last = last.as_ref().map_or(Ok(end), |last| self.index(last, needs))?;
                    regions.push(Region { key: Key::elements(&element), object, first, last });
                }
            }
        }
        Ok(Some(regions))
    }

    /// Whether a case lets the exception out at all. `is` tells whether it has a type.
    pub fn permits(&self, case: &Case, is: &dyn Fn(&Type) -> Term) -> Result<Term> {
        let names: Vec<_> = match &case.signals_only {
            Some((types, _)) => types.iter().collect(),
            None => case.signals.iter().map(|signals| &signals.ty).collect(),
        };
        let types = names.into_iter().map(|name| self.exception_type(name)).collect::<Result<Vec<_>>>()?;
        Ok(self.context.terms.any(types.iter().map(is)))
    }

    /// What each `signals` clause claims when the exception leaves.
    pub fn signalled<'c>(
        &self,
        case: &'c Case,
        exception: Term,
        is: &dyn Fn(&Type) -> Term,
    ) -> Result<Vec<(Term, &'c Quote)>> {
        let claim = |signals: &'c crate::jml::Signals| {
            let (ty, mut scope) = (self.exception_type(&signals.ty)?, self.clone());
            scope.bound.extend(signals.name.clone().map(|name| (name, Value { ty: ty.clone(), term: exception })));
            let holds = scope.all_hold(std::slice::from_ref(&signals.clause))?;
            Ok((self.context.terms.implies(is(&ty), holds), &signals.clause.quote))
        };
        case.signals.iter().map(claim).collect()
    }

    fn exception_type(&self, name: &crate::jml::TypeName) -> Result<Type> {
        let ty = self.names().ty(name)?;
        if self.is_assignable(&ty, &Type::throwable()) {
            Ok(ty)
        } else {
            Err(name.position.error(format!("{ty} is no exception")).into())
        }
    }
}
