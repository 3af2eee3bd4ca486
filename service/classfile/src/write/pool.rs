//! Builds a constant pool.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::{WriteError, put_cells, put_count};
use crate::{Constant, ConstantPool, Reader, tag};

/// A constant pool that grows at its end, so that an index never changes.
#[derive(Clone, Debug, Default)]
pub struct PoolBuilder {
    bytes: Vec<u8>,
    /// Where the constant with each index from 1 starts in `bytes`; `None` for the second index of a wide one.
    offsets: Vec<Option<usize>>,
    first_index: BTreeMap<Vec<u8>, u16>,
}

impl PoolBuilder {
    /// Starts with all the constants of an existing class, each at the index that it has there.
    pub fn from_pool(pool: &ConstantPool<'_>) -> Result<Self, WriteError> {
        let mut builder = Self::default();
        for (_, constant) in pool.iter() {
            builder.push(constant)?;
        }
        Ok(builder)
    }

    /// The index of the first constant equal to this one, which is appended if there is none.
    pub fn add(&mut self, constant: Constant<'_>) -> Result<u16, WriteError> {
        let encoded = encode(constant)?;
        self.first_index.get(&encoded).copied().map_or_else(|| self.push_raw(encoded), Ok)
    }

    /// As [`PoolBuilder::add`], for a class constant and its name.
    pub fn add_class(&mut self, name: &[u8]) -> Result<u16, WriteError> {
        let name = self.add(Constant::Utf8(name))?;
        self.add(Constant::Class(name))
    }

    /// Appends a constant, even if an equal one is there.
    pub fn push(&mut self, constant: Constant<'_>) -> Result<u16, WriteError> {
        self.push_raw(encode(constant)?)
    }

    /// Appends any bytes as one constant, tag first.
    pub fn push_raw(&mut self, encoded: Vec<u8>) -> Result<u16, WriteError> {
        let is_wide = matches!(encoded.first(), Some(&(tag::LONG | tag::DOUBLE)));
        let index = self.offsets.len() + 1;
        if index + usize::from(is_wide) >= usize::from(u16::MAX) {
            return Err(WriteError::TooMany("constants"));
        }
        self.offsets.push(Some(self.bytes.len()));
        self.offsets.extend(is_wide.then_some(None));
        self.bytes.extend(&encoded);
        self.first_index.entry(encoded).or_insert(index as u16);
        Ok(index as u16)
    }

    /// The text of the `Utf8` constant at `index`.
    pub fn utf8(&self, index: u16) -> Option<&[u8]> {
        let offset = (*self.offsets.get(usize::from(index).checked_sub(1)?)?)?;
        let mut reader = Reader::new(self.bytes.get(offset..)?.strip_prefix(&[tag::UTF8])?, 0);
        let length = reader.u2().ok()?;
        reader.bytes(length.into()).ok()
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) -> Result<(), WriteError> {
        put_count(out, self.offsets.len() + 1, "constants")?;
        out.extend(&self.bytes);
        Ok(())
    }
}

fn encode(constant: Constant<'_>) -> Result<Vec<u8>, WriteError> {
    let with_bytes = |tag: u8, bytes: &[u8]| [&[tag], bytes].concat();
    let with_cells = |tag: u8, cells: &[u16]| {
        let mut out = alloc::vec![tag];
        put_cells(&mut out, cells);
        out
    };
    Ok(match constant {
        Constant::Utf8(text) => {
            let mut out = alloc::vec![tag::UTF8];
            put_count(&mut out, text.len(), "bytes in one string or name")?;
            out.extend(text);
            out
        }
        Constant::Integer(value) => with_bytes(tag::INTEGER, &value.to_be_bytes()),
        Constant::Float(bits) => with_bytes(tag::FLOAT, &bits.to_be_bytes()),
        Constant::Long(value) => with_bytes(tag::LONG, &value.to_be_bytes()),
        Constant::Double(bits) => with_bytes(tag::DOUBLE, &bits.to_be_bytes()),
        Constant::Class(name) => with_cells(tag::CLASS, &[name]),
        Constant::String(text) => with_cells(tag::STRING, &[text]),
        Constant::FieldRef(class, member) => with_cells(tag::FIELD_REF, &[class, member]),
        Constant::MethodRef(class, member) => with_cells(tag::METHOD_REF, &[class, member]),
        Constant::InterfaceMethodRef(class, member) => with_cells(tag::INTERFACE_METHOD_REF, &[class, member]),
        Constant::NameAndType(name, descriptor) => with_cells(tag::NAME_AND_TYPE, &[name, descriptor]),
        Constant::MethodHandle(kind, member) => {
            let [high, low] = member.to_be_bytes();
            with_bytes(tag::METHOD_HANDLE, &[kind, high, low])
        }
        Constant::MethodType(descriptor) => with_cells(tag::METHOD_TYPE, &[descriptor]),
        Constant::Dynamic(bootstrap, member) => with_cells(tag::DYNAMIC, &[bootstrap, member]),
        Constant::InvokeDynamic(bootstrap, member) => with_cells(tag::INVOKE_DYNAMIC, &[bootstrap, member]),
        Constant::Module(name) => with_cells(tag::MODULE, &[name]),
        Constant::Package(name) => with_cells(tag::PACKAGE, &[name]),
    })
}
