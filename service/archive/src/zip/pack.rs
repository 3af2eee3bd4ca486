//! Packs new content, and holds it until its archive is written.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, PoisonError};

use libdeflater::Crc;
use miniz_oxide::DataFormat;
use miniz_oxide::deflate::CompressionLevel;
use miniz_oxide::deflate::core::{CompressorOxide, TDEFLFlush, compress_to_output};
use tempfile::SpooledTempFile;

use super::{DEFLATED, STORED};
use crate::RepackError;
use crate::limits::SPOOLED_ARCHIVE_BYTES;

/// Packed contents, end to end: in memory while they are few, and then in a temporary file.
pub(crate) struct Shelf(Mutex<SpooledTempFile>);

/// One content on a [`Shelf`].
#[derive(Clone, Copy)]
pub(crate) struct Packed {
    position: u64,
    pub(super) packed_bytes: u64,
    pub(super) unpacked_bytes: u64,
    pub(super) crc: u32,
    pub(super) method: u16,
}

fn spool() -> SpooledTempFile {
    SpooledTempFile::new(SPOOLED_ARCHIVE_BYTES as usize)
}

impl Shelf {
    pub fn new() -> Self {
        Shelf(Mutex::new(spool()))
    }

    /// Packs what `fill` writes. Threads pack side by side, and `fill` may use the shelf itself.
    pub fn add(
        &self,
        is_stored: bool,
        fill: impl FnOnce(&mut dyn Write) -> Result<(), RepackError>,
    ) -> Result<Packed, RepackError> {
        let level = CompressionLevel::DefaultLevel;
        let compressor = (!is_stored).then(|| Box::new(CompressorOxide::with_format_and_level(DataFormat::Raw, level)));
        let mut packer = Packer { out: spool(), compressor, crc: Crc::new(), unpacked_bytes: 0 };
        fill(&mut packer)?;
        packer.pack(&[], TDEFLFlush::Finish)?;
        packer.out.rewind()?;

        let mut file = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(Packed {
            position: file.seek(SeekFrom::End(0))?,
            packed_bytes: io::copy(&mut packer.out, &mut *file)?,
            unpacked_bytes: packer.unpacked_bytes,
            crc: packer.crc.sum(),
            method: if is_stored { STORED } else { DEFLATED },
        })
    }

    pub(super) fn copy(&self, content: Packed, out: &mut dyn Write) -> io::Result<()> {
        let mut file = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(content.position))?;
        io::copy(&mut (&mut *file).take(content.packed_bytes), out).map(drop)
    }
}

/// Deflates as a stream, since a nested archive may be too large for memory.
struct Packer {
    out: SpooledTempFile,
    compressor: Option<Box<CompressorOxide>>,
    crc: Crc,
    unpacked_bytes: u64,
}

impl Packer {
    fn pack(&mut self, bytes: &[u8], flush: TDEFLFlush) -> io::Result<()> {
        self.crc.update(bytes);
        self.unpacked_bytes += bytes.len() as u64;
        let Some(compressor) = &mut self.compressor else { return self.out.write_all(bytes) };
        let mut written = Ok(());
        compress_to_output(compressor, bytes, flush, |packed| {
            written = self.out.write_all(packed);
            written.is_ok()
        });
        written
    }
}

impl Write for Packer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pack(bytes, TDEFLFlush::None).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
