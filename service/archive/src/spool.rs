//! Gives a stream (a deflated nested archive, a pipe) positions to read from, in bounded memory.

use std::io::{self, Read, Write};

use tempfile::NamedTempFile;

use crate::ReadError;
use crate::limits::{Allowance, SPOOLED_ARCHIVE_BYTES, SPOOLED_BYTES};
use crate::region::{CHUNK_BYTES, Pool, Region};

static MEMORY: Pool = Pool::new(SPOOLED_BYTES);

/// Collects bytes in memory, and in a temporary file once there are too many.
pub(crate) struct Spool<'a> {
    bytes: Vec<u8>,
    file: Option<NamedTempFile>,
    allowance: &'a mut Allowance,
}

impl<'a> Spool<'a> {
    pub fn new(allowance: &'a mut Allowance) -> Self {
        Spool { bytes: Vec::new(), file: None, allowance }
    }

    pub fn write(&mut self, chunk: &[u8]) -> Result<(), ReadError> {
        self.allowance.spend(chunk.len() as u64)?;
        if self.file.is_none() && (self.bytes.len() + chunk.len()) as u64 > SPOOLED_ARCHIVE_BYTES {
            self.file = Some(temporary_file(&std::mem::take(&mut self.bytes))?);
        }
        match &mut self.file {
            Some(file) => file.write_all(chunk)?,
            None => self.bytes.extend_from_slice(chunk),
        }
        Ok(())
    }

    pub fn finish(self) -> io::Result<Region> {
        self.file.map_or_else(|| keep(self.bytes), Region::of_temporary)
    }

    pub fn drain(mut self, mut stream: impl Read) -> Result<Region, ReadError> {
        let mut chunk = vec![0; CHUNK_BYTES];
        loop {
            match stream.read(&mut chunk) {
                Ok(0) => return Ok(self.finish()?),
                Ok(count) => self.write(&chunk[..count])?,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
    }
}

/// Keeps bytes in memory if the process has room for them, and else in a temporary file.
pub(crate) fn keep(mut bytes: Vec<u8>) -> io::Result<Region> {
    let Some(lease) = MEMORY.lease(bytes.len() as u64) else { return Region::of_temporary(temporary_file(&bytes)?) };
    bytes.shrink_to_fit();
    Ok(Region::in_memory(bytes, Some(lease)))
}

fn temporary_file(start: &[u8]) -> io::Result<NamedTempFile> {
    let mut file = NamedTempFile::with_prefix("classgate-")?;
    file.write_all(start)?;
    Ok(file)
}
