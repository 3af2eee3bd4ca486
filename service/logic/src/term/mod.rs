//! The terms of the logic: a shared graph in which equal terms are one node.
//!
//! As in the paper, the object store is a value. A reference is a number: `null` is 0, and the objects of a store are
//! those below its clock. A static field is a field of `null`, and a field is an array's element 0.

mod bounds;
mod build;
pub mod text;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use crate::limits;
use crate::program::{Key, Type};

/// What a term stands for. Nothing is known of a `Float` or a `Double` but that it equals itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    Bool,
    Int,
    Long,
    Float,
    Double,
    Ref,
    Store,
}

/// A node of [`Terms`]. Its arguments are older than it, and so compare as less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

impl Term {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);
    pub const NULL: Self = Self(2);
    pub const ZERO: Self = Self(3);

    pub fn number(self) -> u32 {
        self.0
    }
}

/// Java's operators on `int` and `long`. Division by zero gives 0; whoever divides checks for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Shl,
    Shr,
    Ushr,
    And,
    Or,
    Xor,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Const(Sort, i64),
    /// A logical variable.
    Symbol(Sort, Rc<str>),
    /// A quantifier's variable.
    Bound(Sort, Rc<str>),
    /// A string or class constant. Different texts are different objects.
    Literal(Rc<str>),
    Not,
    And,
    Or,
    Ite,
    Eq,
    Lt,
    Le,
    /// Both arguments have one sort, also for a shift.
    Arithmetic(Arithmetic),
    /// A cast to the integral type with this descriptor.
    Cast(u8),
    /// Variables, then a range and a body.
    Forall,
    Length,
    /// Whether an object is an instance of the type. For `null` it means nothing.
    Is(Type),
    /// Whether an object's class is the type.
    Exact(Type),
    /// Whether an array's class admits an object as an element.
    Fits,
    /// Whether an exception is a failure of the JVM itself, about which contracts say nothing.
    Fatal,
    /// The next object that a store will allocate.
    Clock,
    /// A store, an object and an index.
    Read(Key),
    /// A store, an object, an index and a value.
    Write(Key),
    /// A store and an object: each of its elements is zero.
    Clear(Key),
    /// A store, with one more object.
    Allocate,
    /// Two stores, an object and two indices: the first store, but the second from one index to the other.
    Forget(Key),
    /// Two stores: the first, but the second for this key.
    ForgetKey(Key),
    /// Two stores: the first, but with the objects that the second has beyond it.
    Grow,
    /// A pure method's result, for a store and the arguments.
    Apply(Sort, Rc<str>),
    /// That a number lies within its [bounds](Node::bounds), or else its sort's. Only a solver needs to be told.
    Bounded,
}

pub struct Node {
    pub op: Op,
    pub args: Vec<Term>,
    pub sort: Sort,
    /// The quantifiers' variables that are free in it, in order.
    pub free: Vec<Term>,
    /// The least and the greatest value of a number, if they are known. Arithmetic that has them does not wrap.
    pub bounds: Option<(i64, i64)>,
    depth: u32,
}

/// The graph. Past a limit it is [exhausted](Terms::is_exhausted), and what it builds from then on is meaningless.
pub struct Terms {
    nodes: RefCell<Vec<Rc<Node>>>,
    index: RefCell<HashMap<(Op, Vec<Term>), Term>>,
    is_exhausted: Cell<bool>,
}

impl Terms {
    pub fn new() -> Self {
        let terms = Self { nodes: RefCell::default(), index: RefCell::default(), is_exhausted: Cell::new(false) };
        for (sort, value) in [(Sort::Bool, 1), (Sort::Bool, 0), (Sort::Ref, 0), (Sort::Int, 0)] {
            terms.intern(Op::Const(sort, value), &[]);
        }
        terms
    }

    pub fn node(&self, term: Term) -> Rc<Node> {
        self.nodes.borrow()[term.0 as usize].clone()
    }

    pub fn sort(&self, term: Term) -> Sort {
        self.nodes.borrow()[term.0 as usize].sort
    }

    pub fn value(&self, term: Term) -> Option<i64> {
        if let Op::Const(_, value) = self.node(term).op { Some(value) } else { None }
    }

    pub fn is_ground(&self, term: Term) -> bool {
        self.node(term).free.is_empty()
    }

    pub fn is_exhausted(&self) -> bool {
        self.is_exhausted.get()
    }

    /// Runs `work`, and then forgets the terms that it made. `None` if they were too many.
    pub fn scratch<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let (count, was_exhausted) = (self.nodes.borrow().len(), self.is_exhausted());
        let result = work();
        for node in self.nodes.borrow_mut().drain(count..) {
            self.index.borrow_mut().remove(&(node.op.clone(), node.args.clone()));
        }
        (!self.is_exhausted.replace(was_exhausted)).then_some(result)
    }

    fn intern(&self, op: Op, args: &[Term]) -> Term {
        let key = (op, args.to_vec());
        if let Some(&term) = self.index.borrow().get(&key) {
            return term;
        }
        let sort = self.sort_of(&key.0, args).expect("terms are built well sorted");
        let bounds = self.bounds_of(&key.0, args, sort);
        let mut nodes = self.nodes.borrow_mut();
        let term = Term(nodes.len() as u32);
        let children = || args.iter().map(|arg| &nodes[arg.0 as usize]);
        let depth = 1 + children().map(|child| child.depth).max().unwrap_or(0);
        let mut free: Vec<_> = children().flat_map(|child| child.free.iter().copied()).collect();
        match key.0 {
            Op::Bound(..) => free.push(term),
            Op::Forall => free.retain(|variable| !args[..args.len() - 2].contains(variable)),
            _ => {}
        }
        free.sort_unstable();
        free.dedup();
        if depth > limits::TERM_DEPTH || nodes.len() >= limits::TERMS {
            self.is_exhausted.set(true);
        }
        nodes.push(Rc::new(Node { op: key.0.clone(), args: args.to_vec(), sort, free, bounds, depth }));
        self.index.borrow_mut().insert(key, term);
        term
    }

    /// The sort of an operator's result, if it takes these arguments.
    pub fn sort_of(&self, op: &Op, args: &[Term]) -> Option<Sort> {
        use Sort::*;
        let sorts: Vec<_> = args.iter().map(|&arg| self.sort(arg)).collect();
        let is_variable = |arg: &Term| matches!(self.node(*arg).op, Op::Bound(Bool | Int | Long | Ref, _));
        Some(match (op, &sorts[..]) {
            (Op::Const(sort, _) | Op::Symbol(sort, _) | Op::Bound(sort, _), []) => *sort,
            (Op::Literal(_), []) | (Op::Clock, [Store]) => Ref,
            (Op::Bounded, [Int | Long]) | (Op::Not, [Bool]) | (Op::And | Op::Or, [Bool, Bool]) => Bool,
            (Op::Ite, [Bool, a, b]) if a == b => *a,
            (Op::Eq, [a, b]) if a == b && *a != Store => Bool,
            (Op::Lt | Op::Le, [a @ (Int | Long | Ref), b]) if a == b => Bool,
            (Op::Arithmetic(_), [a @ (Int | Long), b]) if a == b => *a,
            (Op::Arithmetic(self::Arithmetic::Add), [Ref, Ref]) => Ref,
            (Op::Cast(b'J'), [Int]) => Long,
            (Op::Cast(b'I'), [Long]) | (Op::Cast(b'B' | b'C' | b'S'), [Int]) | (Op::Length, [Ref]) => Int,
            (Op::Forall, [_, .., Bool, Bool]) if args[..args.len() - 2].iter().all(is_variable) => Bool,
            (Op::Is(_) | Op::Exact(_) | Op::Fatal, [Ref]) | (Op::Fits, [Ref, Ref]) => Bool,
            (Op::Read(key), [Store, Ref, Int]) => key.value_type().sort(),
            (Op::Write(key), [Store, Ref, Int, value]) if *value == key.value_type().sort() => Store,
            (Op::Clear(_), [Store, Ref]) | (Op::Allocate, [Store]) => Store,
            (Op::Forget(_), [Store, Store, Ref, Int, Int]) | (Op::ForgetKey(_) | Op::Grow, [Store, Store]) => Store,
            (Op::Apply(sort, _), [Store, rest @ ..]) if *sort != Store && !rest.contains(&Store) => *sort,
            _ => return None,
        })
    }

    /// Replaces terms. `done` starts as the replacements, and remembers the work for later calls.
    pub fn substitute(&self, term: Term, done: &mut HashMap<Term, Term>) -> Term {
        if let Some(&result) = done.get(&term) {
            return result;
        }
        let node = self.node(term);
        if node.args.is_empty() || self.is_exhausted() {
            return term;
        }
        let args: Vec<_> = node.args.iter().map(|&arg| self.substitute(arg, done)).collect();
        let result = if args == node.args { term } else { self.apply(node.op.clone(), &args) };
        done.insert(term, result);
        result
    }

    /// These terms and all their parts, each once, parts first.
    pub fn parts(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let (mut seen, mut pending): (HashSet<Term>, Vec<Term>) = (HashSet::default(), roots.into_iter().collect());
        while let Some(term) = pending.pop() {
            if seen.insert(term) {
                pending.extend(&self.node(term).args);
            }
        }
        let mut parts: Vec<_> = seen.into_iter().collect();
        parts.sort_unstable();
        parts
    }

    /// The terms of which this is the conjunction, each once.
    pub fn conjuncts(&self, term: Term) -> Vec<Term> {
        let (mut seen, mut found, mut pending) = (HashSet::default(), Vec::new(), vec![term]);
        while let Some(term) = pending.pop() {
            let node = self.node(term);
            match node.op {
                _ if !seen.insert(term) => {}
                Op::And => pending.extend(node.args.iter().rev()),
                _ => found.push(term),
            }
        }
        found
    }
}
