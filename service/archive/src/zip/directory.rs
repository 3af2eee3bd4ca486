//! Walks the central directory.

use super::{CENTRAL_SIGNATURE, Packing, SEE_ZIP64, end, number};
use crate::limits::Allowance;
use crate::region::{LastFile, Region};
use crate::{Damage, ReadError};

const HEADER_BYTES: usize = 46;
const ZIP64_TAG: u64 = 1;

/// An archive's central directory.
pub(crate) struct Directory {
    bytes: Vec<u8>,
    prefix_bytes: u64,
}

impl Directory {
    pub fn read(archive: &Region, allowance: &mut Allowance, last: &mut LastFile) -> Result<Directory, ReadError> {
        let end = end::find(archive, last)?.ok_or(Damage::NotAnArchive)?;
        let (start, prefix_bytes) = end.directory_start().zip(end.prefix_bytes()).ok_or(Damage::Directory)?;
        allowance.spend(end.directory_bytes)?;
        Ok(Directory { bytes: archive.to_vec(start, end.directory_bytes, last)?, prefix_bytes })
    }

    /// Every entry's path and packing. The directory's length decides how many there are, not the end record's count.
    pub fn entries(&self) -> impl Iterator<Item = Result<(&[u8], Packing), Damage>> {
        let mut rest = &self.bytes[..];
        std::iter::from_fn(move || {
            let bytes = std::mem::take(&mut rest);
            (!bytes.is_empty()).then(|| {
                let (path, packing, after) = self.first_entry(bytes).ok_or(Damage::Directory)?;
                rest = after;
                Ok((path, packing))
            })
        })
    }

    fn first_entry<'a>(&self, bytes: &'a [u8]) -> Option<(&'a [u8], Packing, &'a [u8])> {
        let (header, rest) = bytes.split_first_chunk::<HEADER_BYTES>()?;
        if !header.starts_with(CENTRAL_SIGNATURE) {
            return None;
        }
        let (path, rest) = rest.split_at_checked(number(header, 28, 2) as usize)?;
        let (extra, rest) = rest.split_at_checked(number(header, 30, 2) as usize)?;
        let rest = rest.get(number(header, 32, 2) as usize..)?;

        let mut fields = [number(header, 24, 4), number(header, 20, 4), number(header, 42, 4)];
        if fields.contains(&SEE_ZIP64) {
            let wide = zip64_block(extra).unwrap_or_default().chunks_exact(8);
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
        Some((path, packing, rest))
    }
}

fn zip64_block(mut extra: &[u8]) -> Option<&[u8]> {
    loop {
        let (header, rest) = extra.split_first_chunk::<4>()?;
        let (block, rest) = rest.split_at_checked(number(header, 2, 2) as usize)?;
        if number(header, 0, 2) == ZIP64_TAG {
            return Some(block);
        }
        extra = rest;
    }
}
