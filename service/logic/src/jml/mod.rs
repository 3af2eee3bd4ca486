//! Reads JML out of Java sources and contracts files. Nothing here knows of class files.

mod ast;
mod body;
mod clauses;
mod cursor;
mod expression;
mod java;
mod lexer;

pub use ast::*;
pub use java::parse;
