//! Class files to text.

mod class;
mod code;
mod constants;
mod frames;
mod instruction;

pub use class::disassemble;
pub use instruction::instruction_text;
