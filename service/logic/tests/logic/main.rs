//! The prover, on what javac compiles and on Jasmin text. Every test needs z3, and most a JDK.

mod bytecode;
mod cases;
mod examples;
mod generator;
mod outlines;
mod soundness;
mod support;
mod syntax;
