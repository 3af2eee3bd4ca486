//! The bundle's hash. It finds a class's certificate and shows up damage; safety does not rest on it.

use classgate_classfile::{ClassFile, Constant, ConstantPool, FormatError};

struct Hasher(u32);

impl Hasher {
    #[inline]
    fn word(&mut self, word: u32) {
        self.0 = (self.0 ^ word).wrapping_mul(0x9E37_79B1).rotate_left(15);
    }

    fn bytes(&mut self, bytes: &[u8]) {
        self.word(bytes.len() as u32);
        let (words, tail) = bytes.as_chunks();
        words.iter().for_each(|&word| self.word(u32::from_be_bytes(word)));
        self.word(tail.iter().fold(0, |word, &byte| word << 8 | u32::from(byte)));
    }

    fn texts(&mut self, pool: &ConstantPool<'_>, indices: &[u16]) {
        indices.iter().for_each(|&index| self.bytes(pool.utf8(index).unwrap_or_default()));
    }

    /// `length` bytes of the file, from `start` on.
    fn span(&mut self, class: &ClassFile<'_>, start: usize, length: usize) {
        self.bytes(class.bytes.get(start..).and_then(|rest| rest.get(..length)).unwrap_or_default());
    }
}

/// The hash of some bytes.
pub fn checksum(bytes: &[u8]) -> u32 {
    let mut hasher = Hasher(0);
    hasher.bytes(bytes);
    hasher.0
}

/// The hash of a class's constants, declarations and code. Its other attributes do not count, nor do their names, so
/// `StackMapTable` and the debug tables can be stripped.
pub fn fingerprint(class: &ClassFile<'_>) -> Result<u32, FormatError> {
    let (mut hasher, pool) = (Hasher(0), &class.pool);
    hasher.span(class, 4, 4);
    for (index, constant) in pool.iter() {
        let start = pool.offset(index).unwrap_or(0);
        let (length, texts): (_, &[u16]) = match constant {
            Constant::Utf8(_) => continue,
            Constant::Class(text) | Constant::String(text) | Constant::MethodType(text) => (3, &[text]),
            Constant::Module(text) | Constant::Package(text) => (3, &[text]),
            Constant::NameAndType(name, descriptor) => (5, &[name, descriptor]),
            Constant::MethodHandle(..) => (4, &[]),
            Constant::Long(_) | Constant::Double(_) => (9, &[]),
            _ => (5, &[]),
        };
        hasher.span(class, start, length);
        hasher.texts(pool, texts);
    }
    hasher.span(class, class.header_position, 10 + 2 * class.interfaces().len());
    for (members, are_methods) in [(class.fields(), false), (class.methods(), true)] {
        for member in members {
            hasher.word(member.access.into());
            hasher.texts(pool, &[member.name_index, member.descriptor_index]);
            if are_methods && let Some(code) = class.code(&member)? {
                hasher.word(u32::from(code.max_stack) << 16 | u32::from(code.max_locals));
                hasher.span(class, code.position, code.bytes.len() + 2 + 8 * code.handlers().len());
            }
        }
    }
    Ok(hasher.0)
}
