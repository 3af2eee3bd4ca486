//! Classes, members, code and attributes, as owned parts that refer to a [`PoolBuilder`] by index.

use alloc::vec::Vec;

use super::{PoolBuilder, WriteError, put_cells, put_count};
use crate::{Handler, MAGIC, Version};

/// An attribute to write.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AttributeBuf {
    /// The index of its name.
    pub name_index: u16,
    /// Its content.
    pub body: Vec<u8>,
}

/// A field or method to write.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MemberBuf {
    /// Its access flags.
    pub access: u16,
    /// The index of its name.
    pub name_index: u16,
    /// The index of its descriptor.
    pub descriptor_index: u16,
    /// Its attributes.
    pub attributes: Vec<AttributeBuf>,
}

/// A method's code to write.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CodeBuf {
    /// The most slots that its operand stack may hold.
    pub max_stack: u16,
    /// How many local slots it has.
    pub max_locals: u16,
    /// The instructions.
    pub bytes: Vec<u8>,
    /// Its exception table.
    pub handlers: Vec<Handler>,
    /// Its attributes.
    pub attributes: Vec<AttributeBuf>,
}

impl CodeBuf {
    /// The body of its `Code` attribute.
    pub fn to_bytes(&self) -> Result<Vec<u8>, WriteError> {
        let mut out = Vec::new();
        put_cells(&mut out, &[self.max_stack, self.max_locals]);
        put_sized(&mut out, &self.bytes)?;
        put_count(&mut out, self.handlers.len(), "exception handlers")?;
        for handler in &self.handlers {
            put_cells(&mut out, &[handler.start, handler.end, handler.target, handler.catch_type]);
        }
        AttributeBuf::write_all(&self.attributes, &mut out)?;
        Ok(out)
    }
}

/// A class to write.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClassBuf {
    /// Its version.
    pub version: Version,
    /// Its access flags.
    pub access: u16,
    /// The index of its own class constant.
    pub this_class: u16,
    /// The index of its superclass's constant, or 0.
    pub super_class: u16,
    /// The indices of its direct superinterfaces' constants.
    pub interfaces: Vec<u16>,
    /// Its fields.
    pub fields: Vec<MemberBuf>,
    /// Its methods.
    pub methods: Vec<MemberBuf>,
    /// Its own attributes.
    pub attributes: Vec<AttributeBuf>,
}

impl ClassBuf {
    /// The class file, with `pool` as its constants.
    pub fn to_bytes(&self, pool: &PoolBuilder) -> Result<Vec<u8>, WriteError> {
        let mut out = MAGIC.to_be_bytes().to_vec();
        put_cells(&mut out, &[self.version.minor, self.version.major]);
        pool.write(&mut out)?;
        put_cells(&mut out, &[self.access, self.this_class, self.super_class]);
        put_count(&mut out, self.interfaces.len(), "interfaces")?;
        put_cells(&mut out, &self.interfaces);
        for (members, things) in [(&self.fields, "fields"), (&self.methods, "methods")] {
            put_count(&mut out, members.len(), things)?;
            for member in members {
                put_cells(&mut out, &[member.access, member.name_index, member.descriptor_index]);
                AttributeBuf::write_all(&member.attributes, &mut out)?;
            }
        }
        AttributeBuf::write_all(&self.attributes, &mut out)?;
        Ok(out)
    }
}

impl AttributeBuf {
    /// Appends the count of `attributes`, and then each of them.
    pub fn write_all(attributes: &[Self], out: &mut Vec<u8>) -> Result<(), WriteError> {
        put_count(out, attributes.len(), "attributes")?;
        for attribute in attributes {
            put_cells(out, &[attribute.name_index]);
            put_sized(out, &attribute.body)?;
        }
        Ok(())
    }
}

fn put_sized(out: &mut Vec<u8>, bytes: &[u8]) -> Result<(), WriteError> {
    let length = u32::try_from(bytes.len()).map_err(|_| WriteError::TooMany("bytes in one attribute"))?;
    out.extend(length.to_be_bytes());
    out.extend(bytes);
    Ok(())
}
