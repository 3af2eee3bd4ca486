//! Java's operators and conversions, in contracts.

use super::values::{not_modelled, truth};
use super::{Needs, Result, Scope, Value};
use crate::jml::{Expr, Form};
use crate::program::Type;
use crate::term::{Arithmetic, Op, Sort, Term};

const ARITHMETIC: [(&str, Arithmetic); 11] = [
    ("+", Arithmetic::Add),
    ("-", Arithmetic::Sub),
    ("*", Arithmetic::Mul),
    ("/", Arithmetic::Div),
    ("%", Arithmetic::Rem),
    ("<<", Arithmetic::Shl),
    (">>", Arithmetic::Shr),
    (">>>", Arithmetic::Ushr),
    ("&", Arithmetic::And),
    ("|", Arithmetic::Or),
    ("^", Arithmetic::Xor),
];

impl Scope<'_> {
    fn typed(&self, expr: &Expr, needs: &mut Needs, is_right: fn(&Type) -> bool, expected: &str) -> Result<Value> {
        let value = self.value(expr, needs)?;
        if is_right(&value.ty) { Ok(value) } else { Err(self.mismatch(expr, &value, expected)) }
    }

    pub(super) fn boolean(&self, expr: &Expr, needs: &mut Needs) -> Result<Term> {
        Ok(self.typed(expr, needs, |ty| ty.letter() == b'Z', "a boolean")?.term)
    }

    pub(super) fn integral(&self, expr: &Expr, needs: &mut Needs) -> Result<Term> {
        Ok(self.typed(expr, needs, Type::is_integral, "a number")?.term)
    }

    pub(super) fn index(&self, expr: &Expr, needs: &mut Needs) -> Result<Term> {
        Ok(self.typed(expr, needs, |ty| ty.is_integral() && ty.sort() == Sort::Int, "an int")?.term)
    }

    pub(super) fn reference(&self, expr: &Expr, needs: &mut Needs) -> Result<Value> {
        self.typed(expr, needs, Type::is_reference, "an object")
    }

    /// An array, and the type of its elements.
    pub(super) fn array(&self, expr: &Expr, needs: &mut Needs) -> Result<(Term, Type)> {
        let value = self.value(expr, needs)?;
        value.ty.element().map(|element| (value.term, element)).ok_or_else(|| self.mismatch(expr, &value, "an array"))
    }

    pub(super) fn is_assignable(&self, from: &Type, to: &Type) -> bool {
        match (from.letter(), to.letter()) {
            (b'B', b'S') | (b'B' | b'S' | b'C', b'I') | (b'B' | b'S' | b'C' | b'I', b'J') => true,
            _ => self.context.contracts.program.is_subtype(from, to) != Some(false),
        }
    }

    /// The value as a method takes or returns it, if it has that type or a narrower one.
    pub(super) fn assigned(&self, value: &Value, to: &Type) -> Option<Term> {
        let terms = self.context.terms;
        self.is_assignable(&value.ty, to).then(|| match to.letter() {
            b'Z' => terms.flag(value.term),
            b'J' => terms.cast(b'J', value.term),
            _ => value.term,
        })
    }

    fn number(&self, term: Term) -> Value {
        Value { ty: Type::of_sort(self.context.terms.sort(term)), term }
    }

    fn promoted(&self, a: Term, b: Term) -> (Term, Term) {
        let terms = self.context.terms;
        if terms.sort(a) == terms.sort(b) { (a, b) } else { (terms.cast(b'J', a), terms.cast(b'J', b)) }
    }

    pub(super) fn unary(&self, operator: &str, operand: &Expr, needs: &mut Needs) -> Result<Value> {
        let terms = self.context.terms;
        if operator == "!" {
            return Ok(truth(terms.not(self.boolean(operand, needs)?)));
        }
        let term = self.integral(operand, needs)?;
        Ok(self.number(match operator {
            "+" => term,
            _ => terms.sub(terms.constant(terms.sort(term), -i64::from(operator == "~")), term),
        }))
    }

    pub(super) fn binary(
        &self,
        whole: &Expr,
        operator: &str,
        left: &Expr,
        right: &Expr,
        needs: &mut Needs,
    ) -> Result<Value> {
        let terms = self.context.terms;
        match (operator, &left.form, &right.form) {
            ("&&" | "||" | "==>" | "<==", ..) => {
                let a = self.boolean(left, needs)?;
                let goes_on = if matches!(operator, "&&" | "==>") { a } else { terms.not(a) };
                let b = needs.under(terms, goes_on, |needs| self.boolean(right, needs))?;
                return Ok(truth(match operator {
                    "&&" => terms.and(a, b),
                    "||" => terms.or(a, b),
                    "==>" => terms.implies(a, b),
                    _ => terms.implies(b, a),
                }));
            }
            ("==" | "!=" | "<:" | "<:=", Form::TypeOf(object), Form::Type(ty))
            | ("==" | "!=", Form::Type(ty), Form::TypeOf(object)) => {
                let (object, ty) = (self.reference(object, needs)?.term, self.reference_type(ty)?);
                needs.add(terms.non_null(object));
                let is = if operator.starts_with('<') {
                    terms.is(&ty, object)
                } else {
                    terms.apply(Op::Exact(ty), &[object])
                };
                return Ok(truth(if operator == "!=" { terms.not(is) } else { is }));
            }
            _ => {}
        }
        let (a, b) = (self.value(left, needs)?, self.value(right, needs)?);
        let both = |test: fn(&Type) -> bool| test(&a.ty) && test(&b.ty);
        let result = match operator {
            "==" if both(Type::is_reference) => Some(truth(terms.eq(a.term, b.term))),
            "!=" if both(Type::is_reference) => Some(truth(terms.ne(a.term, b.term))),
            _ if both(Type::is_integral) => self.on_numbers(operator, a.term, b.term, needs),
            _ if !both(|ty| ty.letter() == b'Z') => None,
            "==" | "<==>" => Some(truth(terms.eq(a.term, b.term))),
            "!=" | "<=!=>" | "^" => Some(truth(terms.ne(a.term, b.term))),
            "&" => Some(truth(terms.and(a.term, b.term))),
            "|" => Some(truth(terms.or(a.term, b.term))),
            _ => None,
        };
        result.ok_or_else(|| whole.position.error(format!("`{operator}` cannot take {} and {}", a.ty, b.ty)).into())
    }

    fn on_numbers(&self, operator: &str, a: Term, b: Term, needs: &mut Needs) -> Option<Value> {
        let terms = self.context.terms;
        let (a, b) = match operator {
            "<<" | ">>" | ">>>" => (a, terms.cast(Type::of_sort(terms.sort(a)).letter(), b)),
            _ => self.promoted(a, b),
        };
        Some(match operator {
            "==" => truth(terms.eq(a, b)),
            "!=" => truth(terms.ne(a, b)),
            "<" => truth(terms.lt(a, b)),
            "<=" => truth(terms.le(a, b)),
            ">" => truth(terms.lt(b, a)),
            ">=" => truth(terms.le(b, a)),
            _ => {
                if matches!(operator, "/" | "%") {
                    needs.add(terms.ne(b, terms.constant(terms.sort(b), 0)));
                }
                self.number(terms.arithmetic(ARITHMETIC.iter().find(|row| row.0 == operator)?.1, a, b))
            }
        })
    }

    pub(super) fn conditional(
        &self,
        whole: &Expr,
        condition: &Expr,
        yes: &Expr,
        no: &Expr,
        needs: &mut Needs,
    ) -> Result<Value> {
        let (terms, condition) = (self.context.terms, self.boolean(condition, needs)?);
        let yes = needs.under(terms, condition, |needs| self.value(yes, needs))?;
        let no = needs.under(terms, terms.not(condition), |needs| self.value(no, needs))?;
        let ty = match () {
            () if self.is_assignable(&no.ty, &yes.ty) => yes.ty,
            () if self.is_assignable(&yes.ty, &no.ty) => no.ty,
            () if yes.ty.is_integral() && no.ty.is_integral() => Type::primitive(b'I'),
            () if yes.ty.is_reference() && no.ty.is_reference() => Type::object(),
            () => {
                return Err(whole.position.error(format!("one branch is {}, and the other {}", yes.ty, no.ty)).into());
            }
        };
        let (yes, no) = self.promoted(yes.term, no.term);
        Ok(Value { ty, term: terms.ite(condition, yes, no) })
    }

    pub(super) fn cast(&self, ty: &Type, operand: &Expr, needs: &mut Needs) -> Result<Value> {
        let terms = self.context.terms;
        let term = match ty.letter() {
            b'Z' => self.boolean(operand, needs)?,
            b'F' | b'D' => return Err(not_modelled(operand, "floating point")),
            letter if ty.is_integral() => terms.cast(letter, self.integral(operand, needs)?),
            b'V' => return Err(operand.position.error("nothing can be cast to void").into()),
            _ => {
                let object = self.reference(operand, needs)?.term;
                needs.add(terms.implies(terms.non_null(object), terms.is(ty, object)));
                object
            }
        };
        Ok(Value { ty: ty.clone(), term })
    }
}
