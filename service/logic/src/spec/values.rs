//! The values of names, fields, elements and quantifiers.

use std::rc::Rc;

use classgate_classfile::access;

use super::{Needs, Result, Scope, Stop, Value};
use crate::jml::{Expr, Form, TypeName};
use crate::program::{Action, Class, Field, Key, Origin, Type, builtin_constant};
use crate::term::{Op, Sort, Term};
use crate::{Finding, Rule};

/// A field of an object, or of `null` if it is static.
pub struct Selected {
    pub owner: Rc<Class>,
    pub field: Field,
    pub object: Term,
}

pub fn truth(term: Term) -> Value {
    Value { ty: Type::primitive(b'Z'), term }
}

pub fn not_modelled(expr: &Expr, what: &str) -> Stop {
    Finding::new(Rule::NotModelled, format!("a contract uses {what}, which is not modelled"))
        .placed(&expr.position)
        .into()
}

impl Scope<'_> {
    pub(super) fn value(&self, expr: &Expr, needs: &mut Needs) -> Result<Value> {
        self.context.spend(1 + needs.list.len() / 8)?;
        let value = self.evaluate(expr, needs)?;
        match value.ty.letter() {
            b'F' | b'D' => Err(not_modelled(expr, "floating point")),
            _ => Ok(value),
        }
    }

    fn evaluate(&self, expr: &Expr, needs: &mut Needs) -> Result<Value> {
        let (terms, error) = (self.context.terms, |message: &str| Stop::from(expr.position.error(message)));
        Ok(match &expr.form {
            &Form::Constant(letter, value) => {
                let ty = Type::primitive(letter);
                self.of_slot(&ty, terms.constant(ty.sort(), value))
            }
            Form::Text(text) => {
                Value { ty: Type::string(), term: terms.apply(Op::Literal(format!("string {text}").into()), &[]) }
            }
            Form::This => Value { ty: self.written.method.class.ty(), term: self.this(expr)? },
            Form::Result => match self.result {
                Some(result) => self.of_slot(&self.written.method.result, result),
                None => return Err(error("`\\result` belongs in the `ensures` of a method that returns a value")),
            },
            Form::Count => {
                let count = self.frame.and_then(|frame| frame.locals[frame.counter?]);
                let term = count.ok_or_else(|| error("`\\count` belongs to an enhanced `for` over an array"))?;
                Value { ty: Type::primitive(b'I'), term }
            }
            Form::Old(inner) => Self { is_old: true, ..self.after(self.old_store, self.result) }.value(inner, needs)?,
            Form::Fresh(inner) => truth(terms.le(terms.clock(self.old_store), self.reference(inner, needs)?.term)),
            Form::TypeOf(_) | Form::Type(_) => {
                return Err(error("types can only be compared, as in `\\typeof(a) == \\type(B)` or with `<:`"));
            }
            Form::Name(name) => match self.variable(expr, name)? {
                Some(value) => value,
                None => self.read(expr, &self.selected(expr, needs)?)?,
            },
            Form::Field(target, name) if name == "length" && self.class_of(target).is_none() => {
                let object = self.reference(target, needs)?;
                needs.add(terms.non_null(object.term));
                match object.ty.element() {
                    Some(_) => Value { ty: Type::primitive(b'I'), term: terms.length(object.term) },
                    None => self.read(expr, &self.field_of(expr, &object, name)?)?,
                }
            }
            Form::Field(..) => self.read(expr, &self.selected(expr, needs)?)?,
            Form::Index(array, index) => {
                let ((array, element), index) = (self.array(array, needs)?, self.index(index, needs)?);
                needs.add(terms.non_null(array));
                needs.add(terms.has_index(array, index));
                self.of_slot(&element, terms.read(self.store, &Key::elements(&element), array, index))
            }
            Form::Call(target, name, arguments) => self.call(expr, target.as_ref(), name, arguments, needs)?,
            Form::Unary(operator, operand) => self.unary(operator, operand, needs)?,
            Form::Binary(operator, left, right) => self.binary(expr, operator, left, right, needs)?,
            Form::Conditional(condition, yes, no) => self.conditional(expr, condition, yes, no, needs)?,
            Form::Cast(ty, operand) => self.cast(&self.names().ty(ty)?, operand, needs)?,
            Form::InstanceOf(operand, ty) => {
                let object = self.reference(operand, needs)?.term;
                truth(terms.and(terms.non_null(object), terms.is(&self.reference_type(ty)?, object)))
            }
            Form::Quantified { is_universal, ty, names, range, body } => {
                truth(self.quantified(*is_universal, ty, names, range.as_ref(), body, needs)?)
            }
        })
    }

    pub(super) fn this(&self, expr: &Expr) -> Result<Term> {
        match self.written.method.is_static() {
            true => Err(expr.position.error("this needs an object, and the method is static").into()),
            false => Ok(self.arguments[0]),
        }
    }

    pub fn reference_type(&self, name: &TypeName) -> Result<Type> {
        let ty = self.names().ty(name)?;
        if ty.is_reference() {
            Ok(ty)
        } else {
            Err(name.position.error("expected a class or an array type here").into())
        }
    }

    /// A bound variable, a local or a parameter. In a postcondition a parameter is what the caller passed.
    pub(super) fn variable(&self, expr: &Expr, name: &str) -> Result<Option<Value>> {
        if let Some((_, value)) = self.bound.iter().rfind(|(bound, _)| bound == name) {
            return Ok(Some(value.clone()));
        }
        let types = self.written.method.argument_types();
        let parameters = &self.written.source.parameters;
        let parameter = parameters.iter().position(|it| it.1 == name).map(|it| it + types.len() - parameters.len());
        let Some(frame) = self.frame.filter(|_| !(self.is_old && parameter.is_some())) else {
            return Ok(parameter.map(|number| self.of_slot(&types[number], self.arguments[number])));
        };
        let slots_before = |number: usize| types[..number].iter().map(Type::slots).sum::<usize>();
        let named = frame.at.iter().flat_map(|&at| frame.code.variables_at(at)).find(|it| it.name == name);
        let found = parameter.map(|it| (slots_before(it), &types[it])).or(named.map(|it| (it.slot, &it.ty)));
        let unplaced = |message: String| Err(Finding::new(Rule::Unplaced, message).placed(&expr.position).into());
        match found.map(|(slot, ty)| (frame.locals.get(slot).copied().flatten(), ty)) {
            Some((Some(term), ty)) if self.context.terms.sort(term) == ty.sort() => Ok(Some(self.of_slot(ty, term))),
            Some(_) => unplaced(format!("`{name}` has no value at this place in the bytecode")),
            None if self.written.source.specification.at_offsets.is_empty()
                && frame.code.variables.is_empty()
                && frame.code.max_locals > slots_before(types.len())
                && self.names().class_named(&[name.to_owned()]).is_none() =>
            {
                unplaced(format!(
                    "the class file does not name its locals, so `{name}` cannot be found; compile with javac -g"
                ))
            }
            None => Ok(None),
        }
    }

    /// The class that an expression names, if it is no value.
    pub(super) fn class_of(&self, expr: &Expr) -> Option<Rc<Class>> {
        let (mut parts, mut rest) = (Vec::new(), expr);
        while let Form::Field(target, name) = &rest.form {
            parts.insert(0, name.clone());
            rest = target;
        }
        let Form::Name(first) = &rest.form else { return None };
        if matches!(self.variable(rest, first), Ok(Some(_))) || self.field_named(first).is_some() {
            return None;
        }
        parts.insert(0, first.clone());
        self.names().class_named(&parts)
    }

    /// With the field comes whether `this` has it, and not an enclosing object.
    fn field_named(&self, name: &str) -> Option<(Rc<Class>, Field, bool)> {
        let names = self.names();
        names.owners_of(name).enumerate().find_map(|(distance, class)| {
            names
                .program
                .field(&class.name, |field| field.name == name)
                .map(|(owner, field)| (owner, field, distance == 0))
        })
    }

    pub(super) fn selected(&self, expr: &Expr, needs: &mut Needs) -> Result<Selected> {
        let error = |message: String| Err(expr.position.error(message).into());
        match &expr.form {
            Form::Name(name) => match self.field_named(name) {
                Some((owner, field, _)) if field.is_static() => Ok(Selected { owner, field, object: Term::NULL }),
                Some((owner, field, true)) => Ok(Selected { owner, field, object: self.this(expr)? }),
                Some(_) => error(format!("`{name}` is a field of an enclosing object, which is not supported")),
                None => error(format!("there is no variable or field `{name}` here")),
            },
            Form::Field(target, name) => match self.class_of(target) {
                Some(class) => match self.field_of(expr, &Value { ty: class.ty(), term: Term::NULL }, name)? {
                    selected if selected.field.is_static() => Ok(selected),
                    _ => error(format!("`{name}` is not static")),
                },
                None => {
                    let selected = self.field_of(expr, &self.reference(target, needs)?, name)?;
                    if !selected.field.is_static() {
                        needs.add(self.context.terms.non_null(selected.object));
                    }
                    Ok(selected)
                }
            },
            _ => error("expected a field or an array's elements here".into()),
        }
    }

    fn field_of(&self, expr: &Expr, object: &Value, name: &str) -> Result<Selected> {
        let program = &self.context.contracts.program;
        match object.ty.class_name().and_then(|class| program.field(class, |field| field.name == name)) {
            Some((owner, field)) => {
                Ok(Selected { object: if field.is_static() { Term::NULL } else { object.term }, owner, field })
            }
            None => Err(self.no_member(expr, &object.ty, &format!("field `{name}`"))),
        }
    }

    pub(super) fn no_member(&self, expr: &Expr, ty: &Type, member: &str) -> Stop {
        match self.context.contracts.program.missing_for(ty) {
            Some(class) => not_modelled(expr, &format!("the missing class {class}")),
            None => expr.position.error(format!("{ty} has no {member}")).into(),
        }
    }

    fn read(&self, expr: &Expr, Selected { owner, field, object }: &Selected) -> Result<Value> {
        let terms = self.context.terms;
        if field.access & access::VOLATILE != 0 {
            return Err(not_modelled(expr, "a volatile field"));
        }
        // Only its own class can assign a final field, and no compiler's does so to a constant.
        let assigns =
            |action: &Action| matches!(action, Action::Put { field: it, is_static: true } if it.name == field.name);
        let is_constant = |_: &i64| {
            let mut bodies = owner.all_methods().filter_map(|method| method.code());
            field.is_static() && field.access & access::FINAL != 0 && !bodies.any(|code| code.actions().any(assigns))
        };
        let constant = match owner.origin {
            Origin::Platform => builtin_constant(&owner.name, &field.name),
            _ => field.constant.filter(is_constant),
        };
        let term = match constant {
            Some(value) => terms.narrowed(&field.ty, terms.constant(field.ty.sort(), value)),
            None => terms.read(self.store, &field.key, *object, Term::ZERO),
        };
        Ok(self.of_slot(&field.ty, term))
    }

    fn quantified(
        &self,
        is_universal: bool,
        ty: &TypeName,
        names: &[String],
        range: Option<&Expr>,
        body: &Expr,
        needs: &mut Needs,
    ) -> Result<Term> {
        let (terms, declared, mut inner) = (self.context.terms, self.names().ty(ty)?, self.clone());
        let sort = match declared.letter() {
            b'Z' => Sort::Bool,
            _ if declared.is_integral() => declared.sort(),
            _ => return Err(ty.position.error("a quantifier's variable must be integral or boolean").into()),
        };
        let (mut variables, mut domain) = (Vec::new(), Term::TRUE);
        for name in names {
            let unique = format!("{}{name}.{}", self.context.prefix, inner.bound.len());
            let term = terms.apply(Op::Bound(sort, unique.into()), &[]);
            domain = if sort == Sort::Bool { domain } else { terms.and(domain, terms.in_range(&declared, term)) };
            inner.bound.push((name.clone(), Value { ty: declared.clone(), term }));
            variables.push(term);
        }
        let (range, body) = match (range, &body.form) {
            (None, Form::Binary("==>", range, body)) if is_universal => (Some(range), body),
            (None, Form::Binary("&&", range, body)) if !is_universal => (Some(range), body),
            _ => (range, body),
        };
        let mut within = Needs { guard: domain, list: Vec::new() };
        let range = range.map_or(Ok(Term::TRUE), |range| inner.boolean(range, &mut within))?;
        let body = within.under(terms, range, |within| inner.boolean(body, within))?;
        within.list.iter().for_each(|&(guard, condition)| needs.add(terms.forall(&variables, guard, condition)));
        let range = terms.and(domain, range);
        Ok(match is_universal {
            true => terms.forall(&variables, range, body),
            false => terms.not(terms.forall(&variables, range, terms.not(body))),
        })
    }
}
