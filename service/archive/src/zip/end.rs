//! Finds the central directory from the end record.

use std::io;

use memchr::memmem;

use super::{CENTRAL_SIGNATURE, LOCAL_SIGNATURE, SEE_ZIP64, number};
use crate::region::{LastFile, Region};

const END_BYTES: usize = 22;
const LOCATOR_BYTES: u64 = 20;
const ZIP64_END_BYTES: u64 = 56;
/// How far from the end to look: first a short way, then past the longest comment, a little further than a JVM does.
const SEARCH_WINDOWS: [u64; 2] = [512, 0xFFFF + 512];

/// What an end record says.
#[derive(Clone, Copy)]
pub(super) struct End {
    /// Where the record is. The central directory ends here, whatever offset the record claims for it.
    position: u64,
    pub directory_bytes: u64,
    directory_offset: u64,
    entries: u64,
    /// The position and the length of the archive's comment.
    pub comment: (u64, u64),
}

impl End {
    pub fn directory_start(&self) -> Option<u64> {
        self.position.checked_sub(self.directory_bytes)
    }

    /// The length of whatever stands in front of the archive, which shifts every offset in it.
    pub fn prefix_bytes(&self) -> Option<u64> {
        self.directory_start()?.checked_sub(self.directory_offset)
    }
}

pub(super) fn find(region: &Region, last: &mut LastFile) -> io::Result<Option<End>> {
    let mut search = Search { region, last };
    for window in SEARCH_WINDOWS {
        if let Some(end) = search.last_plausible_end(window)? {
            return search.with_zip64(end).map(Some);
        }
        if window >= region.len() {
            break;
        }
    }
    Ok(None)
}

struct Search<'a> {
    region: &'a Region,
    last: &'a mut LastFile,
}

impl Search<'_> {
    /// The last record whose comment ends with the file, or that points at a directory and a first entry.
    fn last_plausible_end(&mut self, window: u64) -> io::Result<Option<End>> {
        let start = self.region.len().saturating_sub(window);
        let tail = self.region.to_vec(start, window, self.last)?;
        for offset in memmem::rfind_iter(&tail, b"PK\x05\x06") {
            let Some(record) = tail.get(offset..offset + END_BYTES) else { continue };
            let end = End {
                position: start + offset as u64,
                entries: number(record, 10, 2),
                directory_bytes: number(record, 12, 4),
                directory_offset: number(record, 16, 4),
                comment: (start + (offset + END_BYTES) as u64, number(record, 20, 2)),
            };
            if offset + END_BYTES + number(record, 20, 2) as usize == tail.len()
                || self.has(end.directory_start(), CENTRAL_SIGNATURE)?
                    && self.has(end.prefix_bytes(), LOCAL_SIGNATURE)?
            {
                return Ok(Some(end));
            }
        }
        Ok(None)
    }

    fn with_zip64(&mut self, end: End) -> io::Result<End> {
        let Some(locator_position) = end.position.checked_sub(LOCATOR_BYTES) else { return Ok(end) };
        let locator = self.region.to_vec(locator_position, LOCATOR_BYTES, self.last)?;
        if !locator.starts_with(b"PK\x06\x07") {
            return Ok(end);
        }
        if let Some(wide) = self.zip64_end(number(&locator, 8, 8), end)? {
            return Ok(wide);
        }
        if end.directory_bytes == 0 || self.has(end.directory_start(), CENTRAL_SIGNATURE)? {
            return Ok(end);
        }
        // A prefix has shifted the zip64 record. `java.util.zip` gives up here, but other loaders do not.
        Ok(self.zip64_end(locator_position.saturating_sub(ZIP64_END_BYTES), end)?.unwrap_or(end))
    }

    /// The zip64 record at `position`, if there is one and it does not contradict the plain record.
    fn zip64_end(&mut self, position: u64, plain: End) -> io::Result<Option<End>> {
        let record = self.region.to_vec(position, ZIP64_END_BYTES, self.last)?;
        if record.len() as u64 != ZIP64_END_BYTES || !record.starts_with(b"PK\x06\x06") {
            return Ok(None);
        }
        let wide = End {
            position,
            entries: number(&record, 32, 8),
            directory_bytes: number(&record, 40, 8),
            directory_offset: number(&record, 48, 8),
            comment: plain.comment,
        };
        let agrees = [wide.entries, 0xFFFF].contains(&plain.entries)
            && [wide.directory_bytes, SEE_ZIP64].contains(&plain.directory_bytes)
            && [wide.directory_offset, SEE_ZIP64].contains(&plain.directory_offset);
        Ok(agrees.then_some(wide))
    }

    fn has(&mut self, position: Option<u64>, signature: &[u8]) -> io::Result<bool> {
        let Some(position) = position else { return Ok(false) };
        Ok(self.region.read_at(position, &mut [0; 4], self.last)? == signature)
    }
}
