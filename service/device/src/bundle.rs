//! The certificates of a jar in one file.
//!
//! A class's name leads to a bucket, and its [`fingerprint`](crate::fingerprint) to its certificate in there. So a
//! device needs three small reads: the [`Header`], one [`Header::directory_range`], and the bucket.

use core::ops::Range;

use classgate_classfile::Reader;

use crate::certificate::{number, sized};
use crate::checksum;

/// The first bytes of every bundle.
pub const MAGIC: [u8; 4] = *b"CGCB";
/// The version of the format, of the certificates in it too.
pub const VERSION: u16 = 1;
/// The size of a [`Header`].
pub const HEADER_BYTES: usize = 12;
/// The size of one of [`Bundle::signatures`].
pub const SIGNATURE_BYTES: usize = 96;

/// Why some bytes cannot be used as a bundle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BundleError {
    /// They do not start like one.
    NotABundle,
    /// They are in this other version of the format.
    Version(u16),
    /// They were changed or cut short.
    Damaged,
}

impl core::fmt::Display for BundleError {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match self {
            Self::NotABundle => formatter.write_str("this is not a certificate bundle; `classgate certify` writes one"),
            Self::Version(version) => {
                write!(formatter, "the bundle is in format {version}, and this is format {VERSION}; issue it again")
            }
            Self::Damaged => formatter.write_str("the bundle was changed or cut short; fetch or issue it again"),
        }
    }
}

impl core::error::Error for BundleError {}

/// The start of a bundle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    /// The Java release that it was issued for.
    pub release: u16,
    /// How many buckets it has; at least one.
    pub buckets: u32,
}

impl Header {
    /// Reads the first [`HEADER_BYTES`] of a bundle.
    pub fn parse(bytes: &[u8]) -> Result<Self, BundleError> {
        let rest = bytes.strip_prefix(&MAGIC).ok_or(BundleError::NotABundle)?;
        let &[a, b, c, d, e, f, g, h] = rest.first_chunk().ok_or(BundleError::Damaged)?;
        match (u16::from_be_bytes([a, b]), u32::from_be_bytes([e, f, g, h])) {
            (VERSION, buckets @ 1..=0x0FFF_FFFF) => Ok(Self { release: u16::from_be_bytes([c, d]), buckets }),
            (VERSION, _) => Err(BundleError::Damaged),
            (version, _) => Err(BundleError::Version(version)),
        }
    }

    /// The bucket for the classes of this name.
    pub fn bucket_of(self, class: &[u8]) -> u32 {
        checksum(class).checked_rem(self.buckets).unwrap_or(0)
    }

    /// Where the eight bytes lie that give a bucket's start and end; see [`bucket_range`].
    pub fn directory_range(bucket: u32) -> Range<usize> {
        let start = HEADER_BYTES + 4 * bucket as usize;
        start..start + 8
    }
}

/// Where a bucket lies, from its eight bytes of the directory.
pub fn bucket_range([a, b, c, d, e, f, g, h]: [u8; 8]) -> Range<usize> {
    u32::from_be_bytes([a, b, c, d]) as usize..u32::from_be_bytes([e, f, g, h]) as usize
}

/// The certificates in a bucket, each with its class's fingerprint. They end at the first that is cut short.
pub fn records(mut bucket: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    core::iter::from_fn(move || {
        let (fingerprint, mut rest) = bucket.split_first_chunk()?;
        let certificate = sized(&mut rest)?;
        bucket = rest;
        Some((u32::from_be_bytes(*fingerprint), certificate))
    })
}

/// A whole bundle, with the right checksum.
#[derive(Clone, Copy, Debug)]
pub struct Bundle<'a> {
    /// Its header.
    pub header: Header,
    /// The name of the platform that it was issued for, in UTF-8.
    pub platform: &'a [u8],
    /// The SHA-256 of each file that it was issued for.
    pub artifacts: &'a [[u8; 32]],
    /// All that comes before the signatures, which is what they sign.
    pub content: &'a [u8],
    /// Each is a key's id in 32 bytes, and then an Ed25519 signature.
    pub signatures: &'a [[u8; SIGNATURE_BYTES]],
}

impl<'a> Bundle<'a> {
    /// Reads a whole bundle.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, BundleError> {
        Self::parse_body(Header::parse(bytes)?, bytes).ok_or(BundleError::Damaged)
    }

    fn parse_body(header: Header, bytes: &'a [u8]) -> Option<Self> {
        let (body, _) = bytes.split_last_chunk().filter(|&(body, &sum)| checksum(body) == u32::from_be_bytes(sum))?;
        let end = Reader::new(body.get(Header::directory_range(header.buckets).start..)?, 0).u4().ok()?;
        let mut rest = body.get(end as usize..)?;
        let platform = sized(&mut rest)?;
        let digest_bytes = (number(&mut rest)? as usize).checked_mul(32)?;
        let artifacts = rest.split_off(..digest_bytes)?.as_chunks().0;
        let (signatures, []) = rest.as_chunks() else { return None };
        Some(Self { header, platform, artifacts, content: body.get(..body.len() - rest.len())?, signatures })
    }

    /// The bytes of a bucket; none if the directory is wrong.
    pub fn bucket(&self, bucket: u32) -> &'a [u8] {
        let range = self.content.get(Header::directory_range(bucket)).and_then(<[u8]>::first_chunk);
        range.and_then(|&range| self.content.get(bucket_range(range))).unwrap_or_default()
    }

    /// The certificates for the class with this name and fingerprint. There are several only if the jar holds that
    /// class in several places that see different supertypes; any one that passes will do.
    pub fn certificates(&self, class: &[u8], fingerprint: u32) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        let bucket = self.bucket(self.header.bucket_of(class));
        records(bucket).filter(move |&(key, _)| key == fingerprint).map(|(_, certificate)| certificate)
    }
}
