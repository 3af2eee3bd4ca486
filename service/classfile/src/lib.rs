//! Reads, checks and writes JVM class files.
//!
//! The reader borrows the file's bytes and copies nothing. It needs no heap and never panics, whatever the bytes:
//! [`ClassFile::parse`] checks the structure, and each accessor checks what it reads.

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;

pub mod access;
mod attribute;
mod class;
mod code;
pub mod descriptor;
pub mod detail;
mod error;
pub mod format;
mod instruction;
mod opcode;
mod pool;
mod reader;
mod rule_table;
pub mod stack_map;
pub mod utf8;
mod version;
#[cfg(feature = "alloc")]
pub mod write;

pub use attribute::{Attribute, Attributes};
pub use class::{ClassFile, Member, Members};
pub use code::{Code, Handler};
pub use error::{FormatError, FormatRule};
pub use instruction::{Instruction, Instructions, Switch};
pub use opcode::{Opcode, Operands};
pub use pool::{Constant, ConstantPool, MemberRef, tag};
pub use reader::Reader;
pub use version::Version;

/// The first four bytes of every class file.
pub const MAGIC: u32 = 0xCAFE_BABE;

/// Whether this is a build for a device that counts bytes of code. Its errors have no [`detail`], and its format checks
/// pass over the attributes that only describe a class to debuggers and reflection.
pub const IS_LEAN: bool = cfg!(all(feature = "small", not(feature = "alloc")));
