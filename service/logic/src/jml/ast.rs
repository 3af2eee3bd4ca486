//! The syntax of contracts, and as much of a Java source as places them.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::rc::Rc;

use crate::{ContractError, Place};

#[derive(Clone, Debug)]
pub struct Position {
    pub file: Rc<str>,
    pub line: u32,
    pub column: u32,
}

impl Position {
    pub fn place(&self) -> Place {
        Place { file: self.file.to_string(), line: self.line, column: self.column }
    }

    pub fn error(&self, message: impl Into<String>) -> ContractError {
        ContractError { place: self.place(), message: message.into() }
    }
}

#[derive(Clone, Debug)]
pub struct TypeName {
    pub parts: Vec<String>,
    pub dimensions: usize,
    pub position: Position,
}

pub type Expr = Rc<Expression>;

#[derive(Debug)]
pub struct Expression {
    pub form: Form,
    pub position: Position,
}

#[derive(Debug)]
pub enum Form {
    /// A constant of the type with this descriptor; `N` for `null`.
    Constant(u8, i64),
    Text(String),
    Name(String),
    This,
    Result,
    /// How many elements an enhanced `for` has been through.
    Count,
    Old(Expr),
    Fresh(Expr),
    TypeOf(Expr),
    Type(TypeName),
    Field(Expr, String),
    Index(Expr, Expr),
    Call(Option<Expr>, String, Vec<Expr>),
    Unary(&'static str, Expr),
    Binary(&'static str, Expr, Expr),
    Conditional(Expr, Expr, Expr),
    Cast(TypeName, Expr),
    InstanceOf(Expr, TypeName),
    Quantified {
        is_universal: bool,
        ty: TypeName,
        names: Vec<String>,
        range: Option<Expr>,
        body: Expr,
    },
}

impl Form {
    pub fn at(self, position: &Position) -> Expr {
        Rc::new(Expression { form: self, position: position.clone() })
    }
}

/// Where a clause is and how it reads, for a report.
#[derive(Clone, Debug)]
pub struct Quote {
    pub text: Rc<str>,
    pub position: Position,
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub expr: Expr,
    pub quote: Quote,
}

#[derive(Clone, Debug)]
pub enum Location {
    /// A field or an element.
    One(Expr),
    /// `object.*`
    Fields(Expr),
    /// `array[first .. last]`, where a missing bound is no bound.
    Range(Expr, Option<Expr>, Option<Expr>),
}

#[derive(Clone, Debug)]
pub struct Assignable {
    pub locations: Vec<Location>,
    pub quote: Quote,
}

#[derive(Clone, Debug)]
pub struct Signals {
    pub ty: TypeName,
    pub name: Option<String>,
    pub clause: Clause,
}

/// What stands between two `also`.
#[derive(Clone, Debug, Default)]
pub struct Case {
    pub requires: Vec<Clause>,
    pub ensures: Vec<Clause>,
    pub signals: Vec<Signals>,
    pub signals_only: Option<(Vec<TypeName>, Quote)>,
    /// `None` is `\everything`.
    pub assignable: Option<Assignable>,
}

/// All that is written about one method.
#[derive(Clone, Debug, Default)]
pub struct Specification {
    pub cases: Vec<Case>,
    pub measure: Option<Clause>,
    pub pure: Option<Position>,
    pub is_helper: bool,
    /// The statements of `at OFFSET`.
    pub at_offsets: Vec<(u32, Statement)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StatementKind {
    Invariant,
    Decreases,
    Assert,
    Assume,
}

/// An annotation of a place in the code.
#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub clause: Clause,
}

pub struct SourceLoop {
    pub lines: RangeInclusive<u32>,
    pub is_enhanced: bool,
    pub statements: Vec<Statement>,
}

/// Where an `assert` or `assume` stands, in terms that a line table can answer.
#[derive(Clone, Copy)]
pub enum Anchor {
    /// After the simple statement that has this line to itself.
    After(u32),
    /// Before the statement that starts this line.
    Before(u32),
    Nowhere,
}

#[derive(Default)]
pub struct Body {
    /// In the order of their keywords.
    pub loops: Vec<SourceLoop>,
    pub assertions: Vec<(Anchor, Statement)>,
    /// The lines of the method that have Java on them.
    pub lines: BTreeSet<u32>,
}

pub struct SourceMethod {
    /// `<init>` for a constructor.
    pub name: String,
    pub position: Position,
    pub parameters: Vec<(TypeName, String)>,
    pub result: Option<TypeName>,
    pub is_static: bool,
    pub specification: Specification,
    pub body: Option<Body>,
    /// What a model method returns. Only contracts can call one.
    pub model: Option<Expr>,
}

impl SourceMethod {
    pub fn is_annotated(&self) -> bool {
        let Specification { cases, measure, pure, at_offsets, .. } = &self.specification;
        let in_body =
            |body: &Body| !body.assertions.is_empty() || body.loops.iter().any(|it| !it.statements.is_empty());
        !cases.is_empty()
            || measure.is_some()
            || pure.is_some()
            || !at_offsets.is_empty()
            || self.body.as_ref().is_some_and(in_body)
    }
}

/// What a source's names are looked up in.
#[derive(Clone, Default)]
pub struct Imports {
    /// Such as `a/b`.
    pub package: String,
    /// Each import's parts, the last of which may be `*`.
    pub types: Vec<Vec<String>>,
    pub statics: Vec<Vec<String>>,
}

pub struct SourceClass {
    /// Such as `a/B$C`.
    pub name: String,
    pub position: Position,
    pub imports: Rc<Imports>,
    pub invariants: Vec<Clause>,
    pub methods: Vec<SourceMethod>,
}

#[derive(Default)]
pub struct SourceFile {
    pub classes: Vec<SourceClass>,
    /// What looks like a contract and has no effect, and why.
    pub ignored: Vec<(Position, &'static str)>,
}
