//! Reads zip archives the way `java.util.zip` does.
//!
//! A zip file can be read in several ways, and a gate that picks another central directory, or other bytes for an
//! entry, than the JVM does lets unverified code in. General zip libraries differ from the JVM on just these points
//! (which end record counts, when zip64 applies, how a prefix shifts offsets, whether counts, sizes and CRCs are
//! believed), hence this small reader. Where a JVM reads an archive, it yields the same entries. Where a JVM refuses
//! the whole archive over one entry, it still yields the others, since judging too much is harmless.

mod directory;
mod end;
mod entry;
mod pack;
mod write;

pub(crate) use directory::{Directory, Record};
pub use entry::EntryReader;
pub(crate) use entry::Packing;
pub(crate) use pack::{Packed, Shelf};
pub(crate) use write::ZipWriter;

const LOCAL_SIGNATURE: &[u8] = b"PK\x03\x04";
const CENTRAL_SIGNATURE: &[u8] = b"PK\x01\x02";
/// In a 32-bit field: the value is in a zip64 record.
const SEE_ZIP64: u64 = 0xFFFF_FFFF;
const ZIP64_TAG: u64 = 1;
const STORED: u16 = 0;
const DEFLATED: u16 = 8;

/// The little-endian number of `width` bytes at `offset`, which the caller knows to be in range.
fn number(bytes: &[u8], offset: usize, width: usize) -> u64 {
    let mut padded = [0; 8];
    padded[..width].copy_from_slice(&bytes[offset..offset + width]);
    u64::from_le_bytes(padded)
}
