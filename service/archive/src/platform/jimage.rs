//! Reads resources from a JDK's `lib/modules`.
//!
//! The file has a header, an index and the resources. The index is a minimal perfect hash over names such as
//! `/java.base/java/lang/Object.class`: a table of redirects, a table of offsets into the locations, the locations
//! (each a list of numbered attributes) and the strings that they name. Tables are in the byte order of the machine
//! that the JDK is for; attributes are big-endian.

use std::ops::Range;
use std::path::Path;

use libdeflater::Decompressor;
use memchr::memchr;

use crate::PlatformError;
use crate::limits::IMAGE_PART_BYTES;
use crate::region::{LastFile, Region};

const MAGIC: u32 = 0xCAFE_DADA;
const MAJOR_VERSION: u32 = 1;
const HEADER_BYTES: usize = 28;
const HASH_MULTIPLIER: u32 = 0x0100_0193;
const COMPRESSED_MAGIC: u64 = 0xCAFE_FAFA;
const COMPRESSED_HEADER_BYTES: usize = 29;

pub(super) struct Jimage {
    label: String,
    file: Region,
    is_big_endian: bool,
    table_len: usize,
    /// The start of the file, up to the resources.
    index: Vec<u8>,
    locations: Range<usize>,
}

/// A resource's name, in four parts, and where its bytes are.
pub(super) struct Location<'a> {
    /// Its position in the hash table.
    pub number: usize,
    pub module: &'a [u8],
    pub parent: &'a [u8],
    pub base: &'a [u8],
    pub extension: &'a [u8],
    offset: u64,
    compressed_bytes: u64,
    bytes: u64,
}

impl Location<'_> {
    /// Whether its name is the concatenation of `parts`.
    fn is_named(&self, parts: &[&[u8]]) -> bool {
        let if_any = |part: &[u8], separator: &'static [u8]| if part.is_empty() { &[][..] } else { separator };
        let slash = if_any(self.module, b"/");
        let (parent_slash, dot) = (if_any(self.parent, b"/"), if_any(self.extension, b"."));
        let own = [slash, self.module, slash, self.parent, parent_slash, self.base, dot, self.extension];
        own.into_iter().flatten().eq(parts.iter().copied().flatten())
    }
}

impl Jimage {
    pub fn open(path: &Path) -> Result<Jimage, PlatformError> {
        let label = path.display().to_string();
        let file = Region::of_file(path).and_then(Region::kept_open);
        let file = file.map_err(|error| PlatformError::unreadable(&label, error))?;
        let mut image = Jimage { label, file, is_big_endian: false, table_len: 0, index: Vec::new(), locations: 0..0 };

        image.index = image.read_at(0, HEADER_BYTES as u64)?;
        image.is_big_endian = image.index.starts_with(&MAGIC.to_be_bytes());
        let [magic, version, _, _, table_len, locations_bytes, strings_bytes] =
            std::array::from_fn(|word| image.number(&image.index[4 * word..][..4]));
        if magic != u64::from(MAGIC) || version >> 16 != u64::from(MAJOR_VERSION) || table_len == 0 {
            return Err(image.error("it is not a JDK image of a known version"));
        }
        let locations_start = HEADER_BYTES as u64 + 8 * table_len;
        image.index = image.read_at(0, locations_start + locations_bytes + strings_bytes)?;
        image.table_len = table_len as usize;
        image.locations = locations_start as usize..(locations_start + locations_bytes) as usize;
        Ok(image)
    }

    pub fn error(&self, reason: impl ToString) -> PlatformError {
        PlatformError::unreadable(&self.label, reason)
    }

    fn damaged(&self) -> PlatformError {
        self.error("the image is damaged or cut short; install the JDK again")
    }

    pub fn sha256(&self) -> Result<[u8; 32], PlatformError> {
        self.file.sha256().map_err(|error| self.error(error))
    }

    /// One more than the highest [`Location::number`].
    pub fn table_len(&self) -> usize {
        self.table_len
    }

    /// The resource whose name is the concatenation of `parts`.
    pub fn find(&self, parts: &[&[u8]]) -> Option<Location<'_>> {
        let slot = |seed: u32| {
            let step = |hash: u32, &byte: &u8| hash.wrapping_mul(HASH_MULTIPLIER) ^ u32::from(byte);
            (parts.iter().copied().flatten().fold(seed, step) & 0x7FFF_FFFF) as usize % self.table_len
        };
        let number = match self.table_word(slot(HASH_MULTIPLIER)) as i32 {
            0 => return None,
            redirect @ ..0 => !redirect as usize,
            seed => slot(seed as u32),
        };
        self.location(number).filter(|location| location.is_named(parts))
    }

    pub fn location(&self, number: usize) -> Option<Location<'_>> {
        let offset = (number < self.table_len).then(|| self.table_word(self.table_len + number))?;
        self.location_at(offset as usize, number)
    }

    /// The last parts of the names in a folder, whose content is the offsets of their locations.
    pub fn children(&self, folder: &[u8]) -> Result<Vec<&[u8]>, PlatformError> {
        let offsets = self.read(&self.find(&[folder]).ok_or_else(|| self.damaged())?)?;
        let child = |offset| Some(self.location_at(self.number(offset) as usize, 0)?.base);
        offsets.chunks_exact(4).map(child).collect::<Option<_>>().ok_or_else(|| self.damaged())
    }

    fn location_at(&self, offset: usize, number: usize) -> Option<Location<'_>> {
        let mut stream = self.index[self.locations.clone()].get(offset..)?;
        let mut attributes = [0; 32];
        while let [tag @ 8..=255, rest @ ..] = stream {
            let (value, rest) = rest.split_at_checked(usize::from(tag & 7) + 1)?;
            attributes[usize::from(tag >> 3)] = big_endian(value.iter());
            stream = rest;
        }
        let [_, module, parent, base, extension, offset, compressed_bytes, bytes, ..] = attributes;
        let [module, parent, base, extension] = [module, parent, base, extension].map(|offset| self.string(offset));
        let (module, parent, base, extension) = (module?, parent?, base?, extension?);
        Some(Location { number, module, parent, base, extension, offset, compressed_bytes, bytes })
    }

    pub fn read(&self, location: &Location<'_>) -> Result<Vec<u8>, PlatformError> {
        let start = location.offset.saturating_add(self.index.len() as u64);
        if location.compressed_bytes == 0 {
            return self.read_at(start, location.bytes);
        }
        let packed = self.read_at(start, location.compressed_bytes)?;
        let (header, stream) = packed.split_at_checked(COMPRESSED_HEADER_BYTES).ok_or_else(|| self.damaged())?;
        if self.number(&header[..4]) != COMPRESSED_MAGIC || location.bytes > IMAGE_PART_BYTES {
            return Err(self.damaged());
        }
        if self.string(self.number(&header[20..24])) != Some(b"zip") {
            return Err(
                self.error("its strings are shared (`jlink --compress=1`); link it with zip compression or none")
            );
        }
        let mut bytes = vec![0; location.bytes as usize];
        match Decompressor::new().zlib_decompress(stream, &mut bytes) {
            Ok(len) if len == bytes.len() => Ok(bytes),
            _ => Err(self.damaged()),
        }
    }

    fn read_at(&self, offset: u64, len: u64) -> Result<Vec<u8>, PlatformError> {
        if len > IMAGE_PART_BYTES || offset.saturating_add(len) > self.file.len() {
            return Err(self.damaged());
        }
        self.file.to_vec(offset, len, &mut LastFile::default()).map_err(|error| self.error(error))
    }

    fn string(&self, offset: u64) -> Option<&[u8]> {
        let text = self.index[self.locations.end..].get(usize::try_from(offset).ok()?..)?;
        Some(&text[..memchr(0, text)?])
    }

    /// A word of the two tables, counted together.
    fn table_word(&self, position: usize) -> u32 {
        self.number(&self.index[HEADER_BYTES + 4 * position..][..4]) as u32
    }

    fn number(&self, bytes: &[u8]) -> u64 {
        if self.is_big_endian { big_endian(bytes.iter()) } else { big_endian(bytes.iter().rev()) }
    }
}

fn big_endian<'a>(bytes: impl Iterator<Item = &'a u8>) -> u64 {
    bytes.fold(0, |number, &byte| number << 8 | u64::from(byte))
}
