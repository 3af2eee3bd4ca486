//! Writes a zip archive: a copy of another with some entries changed, new entries, or both.
//!
//! A copy is made by patching. Whatever lies between the changed entries is passed on unread, so the other entries
//! keep their packed bytes, their headers and their order, however odd these are.

use std::io::{self, Write};

use super::directory::{HEADER_BYTES, Record, without_zip64};
use super::entry::{LOCAL_HEADER_BYTES, header_bytes};
use super::pack::{Packed, Shelf};
use super::{CENTRAL_SIGNATURE, DEFLATED, Directory, LOCAL_SIGNATURE, SEE_ZIP64, ZIP64_TAG, number};
use crate::RepackError;
use crate::region::{LastFile, Region};

const UTF8_FLAG: u64 = 1 << 11;
const DEFLATE_VERSION: u64 = 20;
const ZIP64_VERSION: u64 = 45;
/// The date of every new entry, so that output depends on content alone: 1 February 1980, valid in any time zone.
const FIXED_DATE: u64 = 2 << 5 | 1;

/// Appends little-endian numbers, each with its width.
fn put(out: &mut Vec<u8>, fields: &[(u64, usize)]) {
    fields.iter().for_each(|&(value, width)| out.extend(&value.to_le_bytes()[..width]));
}

fn set(header: &mut [u8], offset: usize, width: usize, value: u64) {
    header[offset..offset + width].copy_from_slice(&value.to_le_bytes()[..width]);
}

fn length(field: &[u8]) -> io::Result<u64> {
    u16::try_from(field.len()).map(u64::from).map_err(|_| io::Error::other("an entry's header is too long for a zip"))
}

/// An extra field whose zip64 block holds just these values.
fn extra_with(wide: &[u64], extra: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    if !wide.is_empty() {
        put(&mut out, &[(ZIP64_TAG, 2), (8 * wide.len() as u64, 2)]);
        wide.iter().for_each(|&value| put(&mut out, &[(value, 8)]));
    }
    out.extend(without_zip64(extra));
    out
}

/// What the central directory will say of an entry, but for its path, extra field and comment.
#[derive(Clone, Copy)]
struct Written {
    header: [u8; HEADER_BYTES],
    /// The unpacked size, the packed size and the offset: the order of a zip64 block.
    numbers: [u64; 3],
}

pub(crate) struct ZipWriter<'w> {
    out: &'w mut dyn Write,
    shelf: &'w Shelf,
    position: u64,
    /// Where offsets count from.
    origin: u64,
    directory: Vec<u8>,
    entries: u64,
    comment: Vec<u8>,
    last_file: LastFile,
}

impl<'w> ZipWriter<'w> {
    pub fn new(out: &'w mut dyn Write, shelf: &'w Shelf) -> Self {
        let (directory, comment, last_file) = Default::default();
        ZipWriter { out, shelf, position: 0, origin: 0, directory, entries: 0, comment, last_file }
    }

    /// Starts the archive as a copy of another. `contents` has an item for each record: its new content, if any.
    pub fn patch(
        &mut self,
        (archive, directory): (&Region, &Directory),
        records: &[Record<'_>],
        contents: &[Option<Packed>],
        keeps_prefix: bool,
    ) -> Result<(), RepackError> {
        let position = |index: usize| records[index].packing.position;
        let mut in_file_order: Vec<usize> = (0..records.len()).collect();
        in_file_order.sort_by_key(|&index| position(index));
        if keeps_prefix {
            let first = in_file_order.first().map_or(directory.start, |&first| position(first));
            self.copy(&archive.part(0, first))?;
            self.origin = directory.prefix_bytes;
        }

        let mut written = vec![None; records.len()];
        let mut groups = in_file_order.chunk_by(|&one, &other| position(one) == position(other)).peekable();
        while let Some(sharers) = groups.next() {
            let (start, end) = (position(sharers[0]), groups.peek().map_or(directory.start, |next| position(next[0])));
            let local = archive.part(start, end.saturating_sub(start));
            let mut copied_to = None;
            for &index in sharers {
                let record = &records[index];
                written[index] = Some(match contents[index] {
                    Some(content) => {
                        let extra = self.local_extra(&local)?;
                        self.write_local(*record.header, record.path, &extra, content)?
                    }
                    None => self.keep(record, &local, &mut copied_to)?,
                });
            }
        }
        for (record, written) in records.iter().zip(written.into_iter().flatten()) {
            self.list(written, [record.path, record.extra, record.comment])?;
        }
        self.comment = directory.comment(archive, &mut self.last_file)?;
        Ok(())
    }

    /// Copies an entry, unless one that shares its data has been copied.
    fn keep(
        &mut self,
        record: &Record<'_>,
        local: &Region,
        copied_to: &mut Option<u64>,
    ) -> Result<Written, RepackError> {
        let header = header_bytes(local.read_at(0, &mut [0; LOCAL_HEADER_BYTES], &mut self.last_file)?);
        let packing = record.packing;
        // What it reads beyond its own room would not be the same bytes afterwards.
        if packing.packed_bytes.saturating_add(header.unwrap_or(LOCAL_HEADER_BYTES) as u64) > local.len() {
            return Err(RepackError::Overlap(String::from_utf8_lossy(record.path).into_owned()));
        }
        let offset = copied_to.unwrap_or(self.position - self.origin);
        if copied_to.replace(offset).is_none() {
            self.copy(local)?;
        }
        Ok(Written { header: *record.header, numbers: [packing.unpacked_bytes, packing.packed_bytes, offset] })
    }

    fn local_extra(&mut self, local: &Region) -> io::Result<Vec<u8>> {
        let mut header = [0; LOCAL_HEADER_BYTES];
        local.read_at(0, &mut header, &mut self.last_file)?;
        local.to_vec(LOCAL_HEADER_BYTES as u64 + number(&header, 26, 2), number(&header, 28, 2), &mut self.last_file)
    }

    /// Adds an entry that no archive had.
    pub fn add(&mut self, path: &[u8], content: Packed) -> io::Result<()> {
        let mut header = [0; HEADER_BYTES];
        header[..4].copy_from_slice(CENTRAL_SIGNATURE);
        set(&mut header, 4, 2, DEFLATE_VERSION);
        set(&mut header, 8, 2, if str::from_utf8(path).is_ok() { UTF8_FLAG } else { 0 });
        set(&mut header, 14, 2, FIXED_DATE);
        let written = self.write_local(header, path, &[], content)?;
        self.list(written, [path, &[], &[]])
    }

    /// Writes new content under a local header that agrees with the central one.
    fn write_local(
        &mut self,
        mut header: [u8; HEADER_BYTES],
        path: &[u8],
        extra: &[u8],
        content: Packed,
    ) -> io::Result<Written> {
        let sizes = [content.unpacked_bytes, content.packed_bytes];
        let is_wide = sizes.iter().any(|&size| size >= SEE_ZIP64);
        let needed = if content.method == DEFLATED { DEFLATE_VERSION } else { 10 };
        let flags = number(&header, 8, 2) & UTF8_FLAG;
        set(&mut header, 6, 2, if is_wide { ZIP64_VERSION } else { needed });
        set(&mut header, 8, 2, flags);
        set(&mut header, 10, 2, content.method.into());
        set(&mut header, 16, 4, content.crc.into());

        let extra = extra_with(if is_wide { &sizes } else { &[] }, extra);
        let [unpacked, packed] = if is_wide { [SEE_ZIP64; 2] } else { sizes };
        let mut local = [LOCAL_SIGNATURE, &header[6..20]].concat();
        put(&mut local, &[(packed, 4), (unpacked, 4), (length(path)?, 2), (length(&extra)?, 2)]);
        let numbers = [sizes[0], sizes[1], self.position - self.origin];
        self.write(&[&local, path, &extra].concat())?;
        self.shelf.copy(content, self.out)?;
        self.position += content.packed_bytes;
        Ok(Written { header, numbers })
    }

    /// Adds an entry to the central directory.
    fn list(&mut self, Written { mut header, numbers }: Written, [path, extra, comment]: [&[u8]; 3]) -> io::Result<()> {
        let wide: Vec<u64> = numbers.into_iter().filter(|&value| value >= SEE_ZIP64).collect();
        let extra = extra_with(&wide, extra);
        for (offset, value) in [24, 20, 42].into_iter().zip(numbers) {
            set(&mut header, offset, 4, value.min(SEE_ZIP64));
        }
        if !wide.is_empty() {
            set(&mut header, 6, 2, ZIP64_VERSION);
        }
        set(&mut header, 28, 2, length(path)?);
        set(&mut header, 30, 2, length(&extra)?);
        // The number of its disk, which the old zip64 block may have held.
        set(&mut header, 34, 2, 0);
        self.directory.extend([&header[..], path, &extra, comment].concat());
        self.entries += 1;
        Ok(())
    }

    /// Writes the central directory and the end record.
    pub fn finish(mut self) -> io::Result<()> {
        let mut tail = std::mem::take(&mut self.directory);
        let (count, size, offset) = (self.entries, tail.len() as u64, self.position - self.origin);
        if count >= 0xFFFF || size.max(offset) >= SEE_ZIP64 {
            tail.extend(b"PK\x06\x06");
            put(&mut tail, &[(44, 8), (ZIP64_VERSION, 2), (ZIP64_VERSION, 2), (0, 8)]);
            put(&mut tail, &[(count, 8), (count, 8), (size, 8), (offset, 8)]);
            tail.extend(b"PK\x06\x07");
            put(&mut tail, &[(0, 4), (self.position + size, 8), (1, 4)]);
        }
        tail.extend(b"PK\x05\x06");
        put(&mut tail, &[(0, 4), (count.min(0xFFFF), 2), (count.min(0xFFFF), 2)]);
        put(&mut tail, &[(size.min(SEE_ZIP64), 4), (offset.min(SEE_ZIP64), 4), (length(&self.comment)?, 2)]);
        tail.extend(&self.comment);
        self.write(&tail)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.position += bytes.len() as u64;
        self.out.write_all(bytes)
    }

    fn copy(&mut self, bytes: &Region) -> io::Result<()> {
        self.position += bytes.len();
        bytes.copy_to(self.out, &mut self.last_file)
    }
}
