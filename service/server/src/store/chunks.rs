//! The long lists of a result, cut into compressed runs of messages: a row per class would cost more than verifying it.

use std::marker::PhantomData;

use classgate_api::v1::{ClassResult, Finding};
use libdeflater::{CompressionLvl, Compressor, Decompressor};
use prost::Message;

use crate::error::Error;
use crate::limits;

/// A set of values of one enum, by which a query skips the chunks that a filter cannot match.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tags(pub(super) i64);

impl Tags {
    /// The set of one value; or of all, for the unspecified value 0.
    pub fn of(value: i32) -> Self {
        Self(if value == 0 { -1 } else { 1_i64.wrapping_shl(value.cast_unsigned()) })
    }

    pub fn meet(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

/// An item of one of a result's lists.
pub(crate) trait Listed: Message + Default {
    /// The list's name in the database.
    const LIST: &'static str;

    fn tags(&self) -> Tags;
}

impl Listed for ClassResult {
    const LIST: &'static str = "classes";

    fn tags(&self) -> Tags {
        Tags::of(self.verdict)
    }
}

impl Listed for Finding {
    const LIST: &'static str = "findings";

    fn tags(&self) -> Tags {
        Tags::of(self.severity)
    }
}

/// A row of the table `chunks`.
pub(crate) struct Chunk {
    pub(super) list: &'static str,
    pub(super) first_index: i64,
    pub(super) end_index: i64,
    pub(super) tags: Tags,
    pub(super) items: Vec<u8>,
}

impl Chunk {
    /// The index after that of the last item.
    pub fn end_index(&self) -> i64 {
        self.end_index
    }

    /// The items, each with its index in the whole list.
    pub fn items<T: Listed>(&self) -> Result<Vec<(i64, T)>, Error> {
        let encoded = decompress(&self.items)?;
        let mut rest = &encoded[..];
        (self.first_index..self.end_index)
            .map(|index| Ok((index, T::decode_length_delimited(&mut rest).map_err(Error::internal)?)))
            .collect()
    }
}

/// Cuts one list into chunks.
#[derive(Default)]
pub(crate) struct ChunkWriter<T> {
    chunks: Vec<Chunk>,
    count: i64,
    encoded: Vec<u8>,
    tags: Tags,
    list: PhantomData<T>,
}

impl<T: Listed> ChunkWriter<T> {
    pub fn push(&mut self, item: &T) -> Result<(), Error> {
        item.encode_length_delimited(&mut self.encoded).map_err(Error::internal)?;
        self.tags.0 |= item.tags().0;
        self.count += 1;
        if self.encoded.len() >= limits::CHUNK_BYTES { self.cut() } else { Ok(()) }
    }

    pub fn finish(mut self) -> Result<Vec<Chunk>, Error> {
        if !self.encoded.is_empty() {
            self.cut()?;
        }
        Ok(self.chunks)
    }

    fn cut(&mut self) -> Result<(), Error> {
        self.chunks.push(Chunk {
            list: T::LIST,
            first_index: self.chunks.last().map_or(0, Chunk::end_index),
            end_index: self.count,
            tags: std::mem::take(&mut self.tags),
            items: compress(&self.encoded)?,
        });
        self.encoded.clear();
        Ok(())
    }
}

/// Gzip, for its checksum and because it ends with the size of what it holds.
fn compress(plain: &[u8]) -> Result<Vec<u8>, Error> {
    let mut compressor = Compressor::new(CompressionLvl::new(1).unwrap_or_default());
    let mut packed = vec![0; compressor.gzip_compress_bound(plain.len())];
    let size = compressor.gzip_compress(plain, &mut packed).map_err(Error::internal)?;
    packed.truncate(size);
    packed.shrink_to_fit();
    Ok(packed)
}

fn decompress(packed: &[u8]) -> Result<Vec<u8>, Error> {
    let size = packed.last_chunk().map_or(0, |size| u32::from_le_bytes(*size));
    let mut plain = vec![0; size as usize];
    Decompressor::new().gzip_decompress(packed, &mut plain).map_err(Error::internal)?;
    Ok(plain)
}
