//! Jasmin text to class files, and listings back. `docs/jasmin.md` describes the language.
//!
//! The assembler never verifies: what the text says, however ill-typed or ill-formed, is what the class file holds.

mod assemble;
mod error;
mod limits;
mod listing;
mod syntax;
mod text;
mod words;

pub use assemble::{AssembledClass, assemble, looks_like_jasmin};
pub use error::AssemblyError;
pub use listing::{disassemble, instruction_text};
pub use text::{decode_text, decode_text_lossy};
