//! The assembler and its listings, through their public functions.

mod errors;
mod language;
mod listings;
mod peers;
mod text_forms;

use classgate_assembler::{assemble, disassemble, instruction_text};
use classgate_classfile::{ClassFile, Code};

const OPCODES: &str = include_str!("samples/opcodes.j");
const SOOT: &str = include_str!("samples/soot.j");
const MODERN: &str = include_str!("samples/modern.j");

/// The class file of a text's last class.
fn class_of(text: &str) -> Vec<u8> {
    assemble(text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}")).pop().unwrap().bytes
}

fn method(body: &str) -> String {
    format!(".method static m()V\n{body}\n.end method\n")
}

fn with_class<T>(bytes: &[u8], look: impl FnOnce(&ClassFile<'_>) -> T) -> T {
    look(&ClassFile::parse_in(bytes, &mut Vec::new()).unwrap())
}

/// Looks at the code of a class's first method.
fn with_code<T>(bytes: &[u8], look: impl FnOnce(&ClassFile<'_>, Code<'_>) -> T) -> T {
    with_class(bytes, |class| look(class, class.code(&class.methods().next().unwrap()).unwrap().unwrap()))
}

fn instructions(bytes: &[u8]) -> Vec<String> {
    with_code(bytes, |class, code| code.instructions().map(|it| instruction_text(class, &it.unwrap())).collect())
}

fn listing(bytes: &[u8]) -> String {
    with_class(bytes, disassemble)
}

/// Seeded numbers below a bound.
fn random(mut state: u64) -> impl FnMut(usize) -> usize {
    move |bound| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    }
}
