//! Attributes of classes, members and code.

use crate::{ConstantPool, FormatError, Reader};

/// One attribute, not yet interpreted.
#[derive(Clone, Copy, Debug)]
pub struct Attribute<'a> {
    /// The index of its name.
    pub name_index: u16,
    /// Its content.
    pub body: Reader<'a>,
}

impl<'a> Attribute<'a> {
    /// The file offset of its first byte.
    #[inline]
    pub fn position(&self) -> usize {
        self.body.position().wrapping_sub(6)
    }

    /// Its content, if that is exactly `N` two-byte cells.
    #[inline]
    pub fn cells<const N: usize>(self) -> Option<[u16; N]> {
        let body = self.body.rest();
        crate::reader::rows(body).next().filter(|_| body.len() == 2 * N)
    }

    /// Its rows of `N` two-byte cells, if it is exactly one table.
    #[inline]
    pub fn table<const N: usize>(mut self) -> Option<impl Iterator<Item = [u16; N]> + Clone + use<'a, N>> {
        self.body.table().ok().filter(|_| self.body.is_empty())
    }
}

/// A list of attributes whose lengths are known to add up.
#[derive(Clone, Copy, Debug, Default)]
pub struct Attributes<'a> {
    reader: Reader<'a>,
    remaining: u16,
}

impl<'a> Attributes<'a> {
    /// Reads a count and passes over that many attributes.
    #[inline]
    pub fn read(reader: &mut Reader<'a>) -> Result<Self, FormatError> {
        let remaining = reader.u2()?;
        let attributes = Self { reader: *reader, remaining };
        for _ in 0..remaining {
            read_one(reader)?;
        }
        Ok(attributes)
    }

    /// Those with this name.
    #[inline]
    pub fn named<'p>(self, pool: &'p ConstantPool<'_>, name: &'p [u8]) -> impl Iterator<Item = Attribute<'a>> {
        self.filter(move |attribute| pool.utf8(attribute.name_index) == Ok(name))
    }
}

impl<'a> Iterator for Attributes<'a> {
    type Item = Attribute<'a>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.remaining = self.remaining.checked_sub(1)?;
        read_one(&mut self.reader).ok()
    }
}

#[inline]
fn read_one<'a>(reader: &mut Reader<'a>) -> Result<Attribute<'a>, FormatError> {
    let [a, b, length @ ..] = reader.array::<6>()?;
    let position = reader.position();
    let body = Reader::new(reader.bytes(u32::from_be_bytes(length) as usize)?, position);
    Ok(Attribute { name_index: u16::from_be_bytes([a, b]), body })
}
