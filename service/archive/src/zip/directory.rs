//! Walks the central directory.

use std::io;
use std::ops::Range;

use super::{CENTRAL_SIGNATURE, Packing, SEE_ZIP64, ZIP64_TAG, end, number};
use crate::limits::Allowance;
use crate::region::{LastFile, Region};
use crate::{Damage, ReadError};

pub(super) const HEADER_BYTES: usize = 46;
const BLOCK_HEADER_BYTES: usize = 4;

/// An archive's central directory.
pub(crate) struct Directory {
    bytes: Vec<u8>,
    pub(super) start: u64,
    pub(super) prefix_bytes: u64,
    comment: (u64, u64),
}

/// What the central directory says of one entry.
pub(crate) struct Record<'a> {
    pub path: &'a [u8],
    pub packing: Packing,
    pub(super) header: &'a [u8; HEADER_BYTES],
    pub(super) extra: &'a [u8],
    pub(super) comment: &'a [u8],
}

impl Directory {
    pub fn read(archive: &Region, allowance: &mut Allowance, last: &mut LastFile) -> Result<Directory, ReadError> {
        let end = end::find(archive, last)?.ok_or(Damage::NotAnArchive)?;
        let (start, prefix_bytes) = end.directory_start().zip(end.prefix_bytes()).ok_or(Damage::Directory)?;
        allowance.spend(end.directory_bytes)?;
        Ok(Directory {
            bytes: archive.to_vec(start, end.directory_bytes, last)?,
            start,
            prefix_bytes,
            comment: end.comment,
        })
    }

    pub(super) fn comment(&self, archive: &Region, last: &mut LastFile) -> io::Result<Vec<u8>> {
        archive.to_vec(self.comment.0, self.comment.1, last)
    }

    /// Every entry's record. The directory's length decides how many there are, not the end record's count.
    pub fn records(&self) -> impl Iterator<Item = Result<Record<'_>, Damage>> {
        let mut rest = &self.bytes[..];
        std::iter::from_fn(move || {
            let bytes = std::mem::take(&mut rest);
            (!bytes.is_empty()).then(|| {
                let (record, after) = self.first_record(bytes).ok_or(Damage::Directory)?;
                rest = after;
                Ok(record)
            })
        })
    }

    fn first_record<'a>(&self, bytes: &'a [u8]) -> Option<(Record<'a>, &'a [u8])> {
        let (header, rest) = bytes.split_first_chunk::<HEADER_BYTES>()?;
        if !header.starts_with(CENTRAL_SIGNATURE) {
            return None;
        }
        let (path, rest) = rest.split_at_checked(number(header, 28, 2) as usize)?;
        let (extra, rest) = rest.split_at_checked(number(header, 30, 2) as usize)?;
        let (comment, rest) = rest.split_at_checked(number(header, 32, 2) as usize)?;

        let mut fields = [number(header, 24, 4), number(header, 20, 4), number(header, 42, 4)];
        if fields.contains(&SEE_ZIP64) {
            let wide = extra[zip64_block(extra).unwrap_or_default()].chunks_exact(8);
            for (field, value) in fields.iter_mut().filter(|field| **field == SEE_ZIP64).zip(wide) {
                *field = number(value, 0, 8);
            }
        }
        let [unpacked_bytes, packed_bytes, offset] = fields;
        let packing = Packing {
            position: offset.saturating_add(self.prefix_bytes),
            packed_bytes,
            unpacked_bytes,
            path_bytes: path.len() as u16,
            method: number(header, 10, 2) as u16,
            is_encrypted: header[8] & 1 != 0,
        };
        Some((Record { path, packing, header, extra, comment }, rest))
    }
}

/// Where the content of the zip64 block is in an extra field.
fn zip64_block(extra: &[u8]) -> Option<Range<usize>> {
    let mut start = 0;
    loop {
        let header = extra.get(start..)?.first_chunk::<BLOCK_HEADER_BYTES>()?;
        let block = start + BLOCK_HEADER_BYTES..start + BLOCK_HEADER_BYTES + number(header, 2, 2) as usize;
        if number(header, 0, 2) == ZIP64_TAG {
            return (block.end <= extra.len()).then_some(block);
        }
        start = block.end;
    }
}

/// An extra field less its zip64 block.
pub(super) fn without_zip64(extra: &[u8]) -> Vec<u8> {
    let cut = zip64_block(extra).map_or(0..0, |block| block.start - BLOCK_HEADER_BYTES..block.end);
    [&extra[..cut.start], &extra[cut.end..]].concat()
}
