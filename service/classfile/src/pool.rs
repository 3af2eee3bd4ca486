//! The constant pool.

use crate::{FormatError, FormatRule, Reader};

/// The byte that starts each kind of constant.
pub mod tag {
    /// Text in modified UTF-8.
    pub const UTF8: u8 = 1;
    /// An `int`.
    pub const INTEGER: u8 = 3;
    /// A `float`.
    pub const FLOAT: u8 = 4;
    /// A `long`; takes two indices.
    pub const LONG: u8 = 5;
    /// A `double`; takes two indices.
    pub const DOUBLE: u8 = 6;
    /// A class, interface or array type.
    pub const CLASS: u8 = 7;
    /// A `String`.
    pub const STRING: u8 = 8;
    /// A reference to a field.
    pub const FIELD_REF: u8 = 9;
    /// A reference to a method of a class.
    pub const METHOD_REF: u8 = 10;
    /// A reference to a method of an interface.
    pub const INTERFACE_METHOD_REF: u8 = 11;
    /// A name with a descriptor.
    pub const NAME_AND_TYPE: u8 = 12;
    /// A method handle.
    pub const METHOD_HANDLE: u8 = 15;
    /// A method type.
    pub const METHOD_TYPE: u8 = 16;
    /// A dynamically computed constant.
    pub const DYNAMIC: u8 = 17;
    /// A dynamically computed call site.
    pub const INVOKE_DYNAMIC: u8 = 18;
    /// A module.
    pub const MODULE: u8 = 19;
    /// A package that a module exports or opens.
    pub const PACKAGE: u8 = 20;
}

/// One constant as it is stored. The `u16` parts are indices of other constants unless they say otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant<'a> {
    /// Text in modified UTF-8.
    Utf8(&'a [u8]),
    /// An `int`.
    Integer(i32),
    /// The bits of a `float`.
    Float(u32),
    /// A `long`.
    Long(i64),
    /// The bits of a `double`.
    Double(u64),
    /// A class, by its name.
    Class(u16),
    /// A `String`, by its text.
    String(u16),
    /// A class, and a field's name and type.
    FieldRef(u16, u16),
    /// A class, and a method's name and type.
    MethodRef(u16, u16),
    /// An interface, and a method's name and type.
    InterfaceMethodRef(u16, u16),
    /// A name and a descriptor.
    NameAndType(u16, u16),
    /// A reference kind from 1 to 9, and a member reference.
    MethodHandle(u8, u16),
    /// A method descriptor.
    MethodType(u16),
    /// A row of `BootstrapMethods`, and a name and field type.
    Dynamic(u16, u16),
    /// A row of `BootstrapMethods`, and a name and method type.
    InvokeDynamic(u16, u16),
    /// A module, by its name.
    Module(u16),
    /// A package, by its name.
    Package(u16),
}

/// A field or method reference, a dynamic constant or a call site, with its name and type followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemberRef {
    /// Which of these it is.
    pub tag: u8,
    /// The index of the class; for the dynamic kinds, the row of `BootstrapMethods`.
    pub class: u16,
    /// The index of the name.
    pub name: u16,
    /// The index of the descriptor.
    pub descriptor: u16,
}

/// The size of each kind of constant by its tag, without the text of a `Utf8`; 0 where there is no such kind.
const SIZE: [u8; 21] = [0, 3, 0, 5, 5, 9, 9, 3, 3, 5, 5, 5, 5, 0, 0, 4, 3, 5, 5, 3, 3];

/// Marks a stored offset as that of the constant after an unusable index. No class file is large enough to set it.
const UNUSABLE: u32 = 1 << 31;

/// The constants of a class, found through a table of offsets in storage that the caller lends.
///
/// With an entry per constant a look-up is one step. With less storage the table holds every second, fourth or
/// eighth offset and so on, and a look-up walks from the nearest: a small device trades time for memory.
#[derive(Clone, Copy, Debug)]
pub struct ConstantPool<'a> {
    file: &'a [u8],
    /// The table if it has an entry per constant, else empty.
    dense: &'a [u32],
    offsets: &'a [u32],
    count: u16,
    stride_bits: u8,
}

impl<'a> ConstantPool<'a> {
    /// Walks the pool at the front of `reader`, which reads `file`.
    pub(crate) fn read(file: &'a [u8], reader: &mut Reader<'a>, storage: &'a mut [u32]) -> Result<Self, FormatError> {
        let count = reader.u2()?;
        let last = count.checked_sub(1).ok_or_else(|| FormatError::at(FormatRule::ConstantIndex, 8))?;
        let stride_bits = (0..16).find(|bits| usize::from(last >> bits) < storage.len()).unwrap_or(16);
        let start = reader.position();
        let skipped = (1u32 << stride_bits) - 1;
        let mut slots = storage.iter_mut();
        let mut note = |index: u32, offset: u32| {
            if index & skipped == 0
                && let Some(slot) = slots.next()
            {
                *slot = offset;
            }
        };
        note(0, start as u32 | UNUSABLE);
        let (mut index, mut at) = (1, start);
        while index < u32::from(count) {
            note(index, at as u32);
            let (size, is_double_width) = measure(file, at).map_err(|rule| FormatError::at(rule, at))?;
            at += size;
            index += 1;
            if is_double_width {
                if index == u32::from(count) {
                    return Err(FormatError::constant(FormatRule::ConstantIndex, last).within(at - size));
                }
                note(index, at as u32 | UNUSABLE);
                index += 1;
            }
        }
        reader.bytes(at - start)?;
        let storage: &'a [u32] = storage;
        let offsets = storage.get(..=(usize::from(last) >> stride_bits)).unwrap_or_default();
        Ok(Self { file, dense: if stride_bits == 0 { offsets } else { &[] }, offsets, count, stride_bits })
    }

    /// One more than the highest index.
    #[inline]
    pub fn count(&self) -> u16 {
        self.count
    }

    /// The file offset of a constant's tag; `None` for 0, an index out of range or the second index of a wide constant.
    #[inline]
    pub fn offset(&self, index: u16) -> Option<usize> {
        match self.dense.get(usize::from(index)) {
            Some(&offset) => (offset & UNUSABLE == 0).then_some(offset as usize),
            None => self.walk_to(index),
        }
    }

    #[cold]
    fn walk_to(&self, index: u16) -> Option<usize> {
        const FIRST_CONSTANT: u32 = 10;
        if index >= self.count {
            return None;
        }
        let slot = usize::from(index) >> self.stride_bits;
        let nearest = self.offsets.get(slot).copied().unwrap_or(FIRST_CONSTANT | UNUSABLE);
        let mut current = (slot << self.stride_bits) + usize::from(nearest & UNUSABLE != 0);
        let mut at = (nearest & !UNUSABLE) as usize;
        while current < usize::from(index) {
            let (size, is_double_width) = measure(self.file, at).ok()?;
            at += size;
            current += 1 + usize::from(is_double_width);
        }
        (current == usize::from(index)).then_some(at)
    }

    /// The file's bytes from a constant's tag on; empty where there is no constant.
    #[cfg_attr(not(feature = "small"), inline(always))]
    fn raw(&self, index: u16) -> &'a [u8] {
        // An unusable index needs no test of its own: its mark puts the offset past the end of the file.
        let offset = match self.dense.get(usize::from(index)) {
            Some(&offset) => offset as usize,
            None => self.walk_to(index).unwrap_or(usize::MAX),
        };
        self.file.get(offset..).unwrap_or_default()
    }

    /// A constant's [`tag`], or 0 where there is no constant.
    #[inline]
    pub fn tag(&self, index: u16) -> u8 {
        self.raw(index).first().copied().unwrap_or(0)
    }

    /// The constant at `index`.
    #[cfg_attr(not(feature = "small"), inline(always))]
    pub fn get(&self, index: u16) -> Result<Constant<'a>, FormatError> {
        let mut reader = Reader::new(self.raw(index), 0);
        Ok(match reader.u1().unwrap_or(0) {
            tag::UTF8 => {
                let length = reader.u2()?;
                Constant::Utf8(reader.bytes(length.into())?)
            }
            tag::INTEGER => Constant::Integer(reader.u4()? as i32),
            tag::FLOAT => Constant::Float(reader.u4()?),
            tag::LONG => Constant::Long(i64::from_be_bytes(reader.array()?)),
            tag::DOUBLE => Constant::Double(u64::from_be_bytes(reader.array()?)),
            tag::CLASS => Constant::Class(reader.u2()?),
            tag::STRING => Constant::String(reader.u2()?),
            tag::FIELD_REF => Constant::FieldRef(reader.u2()?, reader.u2()?),
            tag::METHOD_REF => Constant::MethodRef(reader.u2()?, reader.u2()?),
            tag::INTERFACE_METHOD_REF => Constant::InterfaceMethodRef(reader.u2()?, reader.u2()?),
            tag::NAME_AND_TYPE => Constant::NameAndType(reader.u2()?, reader.u2()?),
            tag::METHOD_HANDLE => Constant::MethodHandle(reader.u1()?, reader.u2()?),
            tag::METHOD_TYPE => Constant::MethodType(reader.u2()?),
            tag::DYNAMIC => Constant::Dynamic(reader.u2()?, reader.u2()?),
            tag::INVOKE_DYNAMIC => Constant::InvokeDynamic(reader.u2()?, reader.u2()?),
            tag::MODULE => Constant::Module(reader.u2()?),
            tag::PACKAGE => Constant::Package(reader.u2()?),
            _ => return Err(wrong_kind(index)),
        })
    }

    /// The text of a `Utf8` constant.
    #[cfg_attr(not(feature = "small"), inline(always))]
    pub fn utf8(&self, index: u16) -> Result<&'a [u8], FormatError> {
        match self.raw(index) {
            [tag::UTF8, high, low, rest @ ..] => rest.get(..usize::from(u16::from_be_bytes([*high, *low]))),
            _ => None,
        }
        .ok_or_else(|| wrong_kind(index))
    }

    /// The index of a `Class` constant's name.
    #[cfg_attr(not(feature = "small"), inline(always))]
    pub fn class_name_index(&self, index: u16) -> Result<u16, FormatError> {
        match *self.raw(index) {
            [tag::CLASS, high, low, ..] => Ok(u16::from_be_bytes([high, low])),
            _ => Err(wrong_kind(index)),
        }
    }

    /// The name in a `Class` constant: `a/B`, or a descriptor for an array type.
    #[inline]
    pub fn class_name(&self, index: u16) -> Result<&'a [u8], FormatError> {
        self.utf8(self.class_name_index(index)?)
    }

    /// The indices of the name and the descriptor in a `NameAndType` constant.
    #[cfg_attr(not(feature = "small"), inline(always))]
    pub fn name_and_type(&self, index: u16) -> Result<(u16, u16), FormatError> {
        match *self.raw(index) {
            [tag::NAME_AND_TYPE, a, b, c, d, ..] => Ok((u16::from_be_bytes([a, b]), u16::from_be_bytes([c, d]))),
            _ => Err(wrong_kind(index)),
        }
    }

    /// A field or method reference, a dynamic constant or a call site.
    #[cfg_attr(not(feature = "small"), inline(always))]
    pub fn member_ref(&self, index: u16) -> Result<MemberRef, FormatError> {
        use tag::{DYNAMIC, FIELD_REF, INTERFACE_METHOD_REF, INVOKE_DYNAMIC, METHOD_REF};
        match *self.raw(index) {
            [tag @ (FIELD_REF | METHOD_REF | INTERFACE_METHOD_REF | DYNAMIC | INVOKE_DYNAMIC), a, b, c, d, ..] => {
                let (name, descriptor) = self.name_and_type(u16::from_be_bytes([c, d]))?;
                Ok(MemberRef { tag, class: u16::from_be_bytes([a, b]), name, descriptor })
            }
            _ => Err(wrong_kind(index)),
        }
    }

    /// Every constant with its index.
    pub fn iter(&self) -> impl Iterator<Item = (u16, Constant<'a>)> + use<'a> {
        let pool = *self;
        (1..self.count).filter_map(move |index| Some((index, pool.get(index).ok()?)))
    }
}

#[inline]
fn wrong_kind(index: u16) -> FormatError {
    FormatError::constant(FormatRule::ConstantIndex, index)
}

/// The size of the constant at `at`, and whether it takes two indices.
#[inline]
fn measure(file: &[u8], at: usize) -> Result<(usize, bool), FormatRule> {
    let &[kind, high, low] = file.get(at..).and_then(<[u8]>::first_chunk).ok_or(FormatRule::Truncated)?;
    if kind == tag::UTF8 {
        return Ok((3 + usize::from(u16::from_be_bytes([high, low])), false));
    }
    let size = SIZE.get(usize::from(kind)).copied().filter(|&size| size != 0).ok_or(FormatRule::ConstantTag)?;
    Ok((size.into(), size == 9))
}
