//! The words of Jasmin text: tokens, numbers, escapes, and a cursor over them.

mod cursor;
pub(crate) mod escape;
mod lexer;
pub(crate) mod number;

pub(crate) use cursor::Cursor;
pub(crate) use lexer::{Kind, Token, is_space};
