//! A cursor over big-endian data.

use crate::{FormatError, FormatRule};

/// A borrowed slice that is consumed from the front, and its absolute offset in the file.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reader<'a> {
    rest: &'a [u8],
    end: usize,
}

impl<'a> Reader<'a> {
    /// Reads `bytes`, which start at `position` in their file.
    #[inline]
    pub fn new(bytes: &'a [u8], position: usize) -> Self {
        Self { rest: bytes, end: position.wrapping_add(bytes.len()) }
    }

    /// The file offset of the next byte.
    #[inline]
    pub fn position(&self) -> usize {
        self.end.wrapping_sub(self.rest.len())
    }

    /// The bytes not yet read.
    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    /// Whether all is read.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    /// Reads one byte.
    #[inline]
    pub fn u1(&mut self) -> Result<u8, FormatError> {
        self.array().map(u8::from_be_bytes)
    }

    /// Reads two bytes.
    #[inline]
    pub fn u2(&mut self) -> Result<u16, FormatError> {
        self.array().map(u16::from_be_bytes)
    }

    /// Reads four bytes.
    #[inline]
    pub fn u4(&mut self) -> Result<u32, FormatError> {
        self.array().map(u32::from_be_bytes)
    }

    /// Reads `N` bytes.
    #[inline]
    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], FormatError> {
        let (bytes, rest) = self.rest.split_first_chunk().ok_or_else(|| self.truncated())?;
        self.rest = rest;
        Ok(*bytes)
    }

    /// Reads `length` bytes.
    #[inline]
    pub fn bytes(&mut self, length: usize) -> Result<&'a [u8], FormatError> {
        let (bytes, rest) = self.rest.split_at_checked(length).ok_or_else(|| self.truncated())?;
        self.rest = rest;
        Ok(bytes)
    }

    /// Reads a two-byte count, and then that many rows of `N` two-byte cells.
    #[inline]
    pub fn table<const N: usize>(
        &mut self,
    ) -> Result<impl ExactSizeIterator<Item = [u16; N]> + Clone + use<'a, N>, FormatError> {
        let count = usize::from(self.u2()?);
        self.bytes(count * N * 2).map(rows)
    }

    #[inline]
    fn truncated(&self) -> FormatError {
        FormatError::at(FormatRule::Truncated, self.position())
    }
}

/// Cuts `bytes` into rows of `N` two-byte cells.
#[inline]
pub(crate) fn rows<const N: usize>(bytes: &[u8]) -> impl ExactSizeIterator<Item = [u16; N]> + Clone {
    bytes.as_chunks::<2>().0.as_chunks::<N>().0.iter().map(|row| row.map(u16::from_be_bytes))
}
