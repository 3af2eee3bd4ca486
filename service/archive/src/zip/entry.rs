//! Unpacks one entry.
//!
//! Of the local header only its length counts, and no CRC is checked. A deflated entry is its whole stream, whatever
//! size the directory claims. Some class loaders stop at the claimed size, but that lets nothing past: if the whole is
//! a class, no shorter start of it is one.

use libdeflater::{DecompressionError, Decompressor};
use miniz_oxide::inflate::stream::{InflateState, inflate};
use miniz_oxide::{DataFormat, MZFlush, MZStatus};

use super::{DEFLATED, LOCAL_SIGNATURE, STORED, number};
use crate::limits::{Allowance, SPOOLED_ARCHIVE_BYTES};
use crate::region::{CHUNK_BYTES, LastFile, Region};
use crate::spool::{self, Spool};
use crate::{Damage, Limit, ReadError};

pub(super) const LOCAL_HEADER_BYTES: usize = 30;
/// Room for a local header's extra field, so that one read nearly always gets the header and the data.
const USUAL_EXTRA_BYTES: usize = 64;
/// libdeflate leaves its fast loop when less than the longest match fits in the output.
const OUTPUT_SLACK_BYTES: u64 = 320;

/// What a thread reuses from one [`Input::read`](crate::Input::read) to the next, with any input.
#[derive(Default)]
pub struct EntryReader {
    pub(crate) last_file: LastFile,
    decompressor: Option<Decompressor>,
    /// Only grows, so that it is zeroed once.
    packed: Vec<u8>,
}

/// Where an entry is and how it is packed, according to the central directory.
#[derive(Clone, Copy)]
pub(crate) struct Packing {
    pub(super) position: u64,
    pub(super) packed_bytes: u64,
    pub(super) unpacked_bytes: u64,
    pub(super) path_bytes: u16,
    pub(super) method: u16,
    pub(super) is_encrypted: bool,
}

impl Packing {
    /// Where its local header is.
    pub fn position(&self) -> u64 {
        self.position
    }

    pub fn is_stored(&self) -> bool {
        self.method == STORED
    }

    /// The size that the directory claims for the content.
    pub fn claimed_bytes(&self) -> u64 {
        self.unpacked_bytes
    }

    /// How many bytes reading it yields, unless the directory lies about a deflated entry.
    pub fn expected_bytes(&self, archive: &Region) -> u64 {
        if self.method == STORED { self.covered_bytes(archive) } else { self.unpacked_bytes }
    }

    /// How much of the archive it takes up, at most.
    pub fn covered_bytes(&self, archive: &Region) -> u64 {
        self.packed_bytes.min(archive.len().saturating_sub(self.position))
    }

    /// Whether it is too small for any class, as the entry of a real directory is.
    pub fn is_empty(&self) -> bool {
        self.unpacked_bytes == 0 && self.packed_bytes <= 8
    }

    /// Replaces `out` with the content, which may pass its claimed size only up to `unclaimed`.
    pub fn read(
        &self,
        archive: &Region,
        largest: Limit,
        unclaimed: Allowance,
        reader: &mut EntryReader,
        out: &mut Vec<u8>,
    ) -> Result<(), ReadError> {
        self.check_method()?;
        // Deflate adds a little to data that does not compress.
        let packed_bytes =
            self.covered_bytes(archive).min(largest.value.saturating_add(largest.value / 8 + 64)) as usize;
        if self.method == STORED && self.expected_bytes(archive) > largest.value {
            return Err(largest.into());
        }

        let wanted = LOCAL_HEADER_BYTES + usize::from(self.path_bytes) + USUAL_EXTRA_BYTES + packed_bytes;
        if reader.packed.len() < wanted {
            reader.packed.resize(wanted, 0);
        }
        let local = archive.read_at(self.position, &mut reader.packed[..wanted], &mut reader.last_file)?;
        let start = header_bytes(local)?;
        let packed = match local.get(start..start + packed_bytes) {
            Some(packed) => packed,
            None => {
                let buffer = &mut reader.packed[..packed_bytes];
                archive.read_at(self.position + start as u64, buffer, &mut reader.last_file)?
            }
        };
        if self.method == STORED {
            out.clear();
            out.extend_from_slice(packed);
            return Ok(());
        }

        if self.unpacked_bytes > largest.value {
            return Err(largest.into());
        }
        let most = self.unpacked_bytes.max(unclaimed.left).min(largest.value);
        let decompressor = reader.decompressor.get_or_insert_with(Decompressor::new);
        let mut room = self.unpacked_bytes;
        loop {
            out.resize((room + OUTPUT_SLACK_BYTES) as usize, 0);
            match decompressor.deflate_decompress(packed, out) {
                Ok(len) if len as u64 <= most => {
                    out.truncate(len);
                    return Ok(());
                }
                Err(DecompressionError::BadData) => return Err(Damage::Stream.into()),
                _ if room < most => room = (room * 8).max(CHUNK_BYTES as u64).min(most),
                _ if most < largest.value => return Err(unclaimed.limit.into()),
                _ => return Err(largest.into()),
            }
        }
    }

    /// The content as a region of its own: in place if it is stored, else inflated at the cost of `unpacked`.
    pub fn extract(
        &self,
        archive: &Region,
        unpacked: &mut Allowance,
        reader: &mut EntryReader,
    ) -> Result<Region, ReadError> {
        self.check_method()?;
        let start =
            header_bytes(archive.read_at(self.position, &mut [0; LOCAL_HEADER_BYTES], &mut reader.last_file)?)?;
        let packed = archive.part(self.position + start as u64, self.packed_bytes);
        if self.method == STORED {
            return Ok(packed);
        }
        if self.unpacked_bytes > unpacked.left {
            return Err(unpacked.limit.into());
        }
        let (small, mut bytes) = (Limit { value: SPOOLED_ARCHIVE_BYTES, ..unpacked.limit }, Vec::new());
        let fits = self.unpacked_bytes.max(packed.len()) <= small.value;
        if fits && self.read(archive, small, Allowance { left: 0, ..*unpacked }, reader, &mut bytes).is_ok() {
            // The claim is what it cost to make room for it.
            unpacked.spend(self.unpacked_bytes)?;
            return Ok(spool::keep(bytes)?);
        }
        inflate_stream(&packed, Spool::new(unpacked), &mut reader.last_file)
    }

    fn check_method(&self) -> Result<(), Damage> {
        match self.method {
            _ if self.is_encrypted => Err(Damage::Encrypted),
            STORED | DEFLATED => Ok(()),
            method => Err(Damage::Method(method)),
        }
    }
}

pub(super) fn header_bytes(local: &[u8]) -> Result<usize, Damage> {
    if local.len() < LOCAL_HEADER_BYTES || !local.starts_with(LOCAL_SIGNATURE) {
        return Err(Damage::LocalHeader);
    }
    Ok(LOCAL_HEADER_BYTES + (number(local, 26, 2) + number(local, 28, 2)) as usize)
}

/// libdeflate is faster, but needs the whole output in memory.
fn inflate_stream(packed: &Region, mut spool: Spool<'_>, last: &mut LastFile) -> Result<Region, ReadError> {
    let mut state = InflateState::new_boxed(DataFormat::Raw);
    let mut input = vec![0; packed.len().min(CHUNK_BYTES as u64) as usize];
    let mut output = vec![0; CHUNK_BYTES];
    let (mut pending, mut offset) = (0..0, 0);
    loop {
        if pending.is_empty() {
            pending = 0..packed.read_at(offset, &mut input, last)?.len();
            offset += pending.end as u64;
        }
        let step = inflate(&mut state, &input[pending.clone()], &mut output, MZFlush::None);
        pending.start += step.bytes_consumed;
        spool.write(&output[..step.bytes_written])?;
        match step.status {
            Ok(MZStatus::StreamEnd) => return Ok(spool.finish()?),
            Ok(_) if step.bytes_consumed + step.bytes_written > 0 => {}
            _ => return Err(Damage::Stream.into()),
        }
    }
}
