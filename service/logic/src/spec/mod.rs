//! What contracts mean: from syntax to terms, with the types checked on the way.
//!
//! A clause holds if Java could evaluate it without an exception, and would get `true`.

mod calls;
mod frames;
mod names;
mod operators;
mod values;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

pub use calls::{Measure, Recursion};
pub use frames::Region;
pub use names::Names;

use crate::contracts::{Contracts, Promise, Written};
use crate::jml::{Clause, Expr};
use crate::program::{Code, Method, Type};
use crate::term::{Term, Terms};
use crate::{ContractError, Finding, Rule, limits};

/// Why a method has no conditions.
#[derive(Clone)]
pub enum Stop {
    Error(ContractError),
    Undecided(Box<Finding>),
}

impl From<ContractError> for Stop {
    fn from(error: ContractError) -> Self {
        Self::Error(error)
    }
}

impl From<Finding> for Stop {
    fn from(finding: Finding) -> Self {
        Self::Undecided(Box::new(finding))
    }
}

pub type Result<T> = std::result::Result<T, Stop>;

/// What the translation of one method shares.
pub struct Context<'c> {
    pub contracts: &'c Contracts<'c>,
    pub terms: &'c Terms,
    /// Starts the names of its variables, to keep them apart from those of other translations in the same terms.
    pub prefix: String,
    /// The functions that contracts have called.
    pub mentioned: RefCell<Vec<Method>>,
    steps: Cell<u64>,
}

impl<'c> Context<'c> {
    pub fn new(contracts: &'c Contracts<'c>, terms: &'c Terms, prefix: String) -> Self {
        Self { contracts, terms, prefix, mentioned: RefCell::default(), steps: Cell::new(0) }
    }

    pub fn spend(&self, steps: usize) -> Result<()> {
        self.steps.set(self.steps.get() + steps as u64);
        let limit = match () {
            () if self.steps.get() > limits::METHOD_STEPS => format!("{} steps", limits::METHOD_STEPS),
            () if self.terms.is_exhausted() => {
                format!("{} terms, or {} levels in one", limits::TERMS, limits::TERM_DEPTH)
            }
            () => return Ok(()),
        };
        Err(Finding::new(Rule::Limit, format!("the method's conditions take more than {limit}; split it")).into())
    }

    /// What a JVM guarantees of a value that is declared with this type.
    pub fn is_typed(&self, ty: &Type, value: Term, store: Term) -> Term {
        let terms = self.terms;
        if !ty.is_reference() {
            return terms.in_range(ty, value);
        }
        let exists = terms.and(terms.le(Term::NULL, value), terms.lt(value, terms.clock(store)));
        terms.and(exists, terms.implies(terms.non_null(value), terms.is(&self.contracts.program.guaranteed(ty), value)))
    }

    /// What a JVM guarantees of a method's arguments, the receiver first.
    pub fn are_typed(&self, method: &Method, arguments: &[Term], store: Term) -> Term {
        let typed = method.argument_types().into_iter().zip(arguments).map(|(ty, &it)| self.is_typed(&ty, it, store));
        let receiver = arguments.first().filter(|_| !method.is_static());
        let is_object =
            receiver.map(|&it| self.terms.and(self.terms.non_null(it), self.terms.is(&method.class.ty(), it)));
        self.terms.all(typed.chain(is_object))
    }

    /// Where the clauses of `written` are read for a call with these arguments, from this store.
    pub fn scope<'s>(&'s self, written: &'s Rc<Written>, arguments: &'s [Term], store: Term) -> Scope<'s> {
        Scope {
            context: self,
            written,
            arguments,
            store,
            old_store: store,
            result: None,
            bound: Vec::new(),
            frame: None,
            is_old: false,
            recursion: None,
            depth: 0,
        }
    }

    pub fn precondition(&self, promise: &Promise, arguments: &[Term], store: Term) -> Result<Term> {
        let (terms, written) = (self.terms, &promise.written);
        let implied = match &promise.only_for {
            Some(ty) => terms.is(ty, arguments[0]),
            // The enclosing object of an inner class, which the source has no name for.
            None if written.hidden_parameters == 1 => terms.non_null(arguments[1]),
            None => Term::TRUE,
        };
        Ok(terms.and(implied, self.scope(written, arguments, store).all_hold(&promise.case.requires)?))
    }
}

/// A term with its Java type. Here a `boolean` is a truth value, not an `int`.
#[derive(Clone)]
pub struct Value {
    pub ty: Type,
    pub term: Term,
}

/// A method's frame, for a clause in its code.
#[derive(Clone, Copy)]
pub struct Frame<'s> {
    pub code: &'s Code,
    /// The instructions whose named locals are in scope.
    pub at: [usize; 2],
    pub locals: &'s [Option<Term>],
    pub stack: &'s [Term],
    /// The slot of an enhanced `for`'s index.
    pub counter: Option<usize>,
}

#[derive(Clone)]
pub struct Scope<'s> {
    pub context: &'s Context<'s>,
    pub written: &'s Rc<Written>,
    /// As they were when the method started, the receiver first.
    pub arguments: &'s [Term],
    pub store: Term,
    pub old_store: Term,
    pub result: Option<Term>,
    /// The variables of quantifiers and of `signals`, innermost last.
    pub bound: Vec<(String, Value)>,
    pub frame: Option<Frame<'s>>,
    is_old: bool,
    /// Makes a recursive call defined only if its measure goes down.
    pub recursion: Option<&'s Recursion<'s>>,
    /// How many functions' preconditions enclose it.
    depth: usize,
}

/// What must hold for an expression to have a value.
struct Needs {
    /// Under which the part that is being read is evaluated at all.
    guard: Term,
    list: Vec<(Term, Term)>,
}

impl Needs {
    fn new() -> Self {
        Self { guard: Term::TRUE, list: Vec::new() }
    }

    fn add(&mut self, condition: Term) {
        if condition != Term::TRUE && !self.list.contains(&(self.guard, condition)) {
            self.list.push((self.guard, condition));
        }
    }

    fn under<T>(&mut self, terms: &Terms, condition: Term, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.guard;
        self.guard = terms.and(outer, condition);
        let value = read(self);
        self.guard = outer;
        value
    }
}

/// An expression's meaning.
#[derive(Clone, Copy)]
pub struct Meaning {
    pub is_defined: Term,
    pub value: Term,
}

impl Scope<'_> {
    pub fn after(&self, store: Term, result: Option<Term>) -> Self {
        Self { store, result, ..self.clone() }
    }

    pub fn condition(&self, clause: &Clause) -> Result<Meaning> {
        self.meaning(|needs| self.boolean(&clause.expr, needs))
    }

    pub fn all_hold(&self, clauses: &[Clause]) -> Result<Term> {
        let terms = self.context.terms;
        let holds = |all, clause| self.condition(clause).map(|it| terms.all([all, it.is_defined, it.value]));
        clauses.iter().try_fold(Term::TRUE, holds)
    }

    /// As a value of this type on the stack.
    pub fn converted(&self, expr: &Expr, ty: &Type) -> Result<Meaning> {
        self.meaning(|needs| {
            let value = self.value(expr, needs)?;
            self.assigned(&value, ty).ok_or_else(|| self.mismatch(expr, &value, &ty.to_string()))
        })
    }

    /// A measure. Whatever value it has where it is undefined serves as well.
    pub fn measure(&self, clause: &Clause) -> Result<Term> {
        self.integral(&clause.expr, &mut Needs::new())
    }

    fn meaning(&self, read: impl FnOnce(&mut Needs) -> Result<Term>) -> Result<Meaning> {
        let (terms, mut needs) = (self.context.terms, Needs::new());
        let value = read(&mut needs)?;
        Ok(Meaning { value, is_defined: terms.all(needs.list.into_iter().map(|(guard, it)| terms.implies(guard, it))) })
    }

    pub fn names(&self) -> Names<'_> {
        Names {
            program: &self.context.contracts.program,
            class: &self.written.method.class,
            imports: &self.written.imports,
        }
    }

    /// A value from the stack, a local or the store.
    pub fn of_slot(&self, ty: &Type, term: Term) -> Value {
        Value { ty: ty.clone(), term: if ty.letter() == b'Z' { self.context.terms.ne(term, Term::ZERO) } else { term } }
    }

    fn mismatch(&self, expr: &Expr, found: &Value, expected: &str) -> Stop {
        expr.position.error(format!("expected {expected} here, but this has the type {}", found.ty)).into()
    }
}
