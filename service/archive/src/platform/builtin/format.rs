//! Writes and reads the built-in index.
//!
//! Numbers are big-endian, a text ends with a zero byte, and a mask has one bit for each built-in release.
//!
//! ```text
//! index   u4 count, package text...; u4 count, block...     both sorted
//! block   text of its first class, u4 size, u4 packed size, deflated record...
//! record  text of the class, u4 size of the rest, u1 count, header..., member...
//! header  u1 mask, u2 access, u1 traits, superclass text, module text, u1 count, interface text...
//! member  u1 mask and traits, u2 access, name text, descriptor text
//! ```
//!
//! A header or member that several releases share is stored once.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use classgate_classfile::Reader;
use libdeflater::{CompressionLvl, Compressor, Decompressor};
use memchr::memchr;

use crate::platform::class::ClassFlags;
use crate::platform::package_of;
use crate::{Member, Platform, PlatformClass};

/// A block inflates in about 50 microseconds, and is large enough to compress well.
const BLOCK_BYTES: usize = 48 << 10;

const SEALED: u8 = 0x10;
const EXPORTED: u8 = 0x20;
const ALL_MEMBERS: u8 = 0x40;
const METHOD: u8 = 0x40;
const DEPRECATED: u8 = 0x80;
const _: () = assert!(Platform::BUILTIN_RELEASES.len() <= METHOD.trailing_zeros() as usize, "masks overlap traits");

/// The part of the index that is not compressed.
pub(super) struct Tables<'a> {
    pub packages: Vec<&'a [u8]>,
    pub blocks: Vec<PackedBlock<'a>>,
}

pub(super) struct PackedBlock<'a> {
    pub first_name: &'a [u8],
    size: usize,
    packed: &'a [u8],
}

/// Where one class is in an inflated block.
pub(super) struct Record {
    name: Range<usize>,
    body: Range<usize>,
}

impl<'a> Tables<'a> {
    pub fn read(index: &'a [u8]) -> Option<Self> {
        let reader = &mut Reader::new(index, 0);
        let packages = (0..size(reader)?).map(|_| text(reader)).collect::<Option<_>>()?;
        let block = |reader: &mut Reader<'a>| {
            let (first_name, size, packed_size) = (text(reader)?, size(reader)?, size(reader)?);
            Some(PackedBlock { first_name, size, packed: reader.bytes(packed_size).ok()? })
        };
        Some(Tables { packages, blocks: (0..size(reader)?).map(|_| block(reader)).collect::<Option<_>>()? })
    }
}

impl PackedBlock<'_> {
    pub fn unpack(&self) -> Option<(Vec<u8>, Vec<Record>)> {
        let mut bytes = vec![0; self.size];
        Decompressor::new().deflate_decompress(self.packed, &mut bytes).ok()?;
        let (reader, mut records) = (&mut Reader::new(&bytes, 0), Vec::new());
        while !reader.is_empty() {
            let name = reader.position()..reader.position() + text(reader)?.len();
            let body_size = size(reader)?;
            records.push(Record { name, body: reader.position()..reader.position() + body_size });
            reader.bytes(body_size).ok()?;
        }
        Some((bytes, records))
    }
}

impl Record {
    pub fn name<'a>(&self, block: &'a [u8]) -> &'a [u8] {
        &block[self.name.clone()]
    }

    /// The class in one release, if that has it; `None` if the record is malformed.
    pub fn decode(&self, block: &[u8], release_bit: u8) -> Option<Option<PlatformClass>> {
        let reader = &mut Reader::new(&block[self.body.clone()], 0);
        let mut found = None;
        for _ in 0..reader.u1().ok()? {
            let (mask, access, traits) = (reader.u1().ok()?, reader.u2().ok()?, reader.u1().ok()?);
            let [is_sealed, is_exported, has_all_members, is_deprecated] =
                [SEALED, EXPORTED, ALL_MEMBERS, DEPRECATED].map(|bit| traits & bit != 0);
            let flags = ClassFlags { access, is_sealed, is_exported, is_deprecated, has_all_members };
            let mut class = PlatformClass::new(self.name(block), text(reader)?, text(reader)?, flags);
            for _ in 0..reader.u1().ok()? {
                class.add_interface(text(reader)?);
            }
            if mask & release_bit != 0 {
                found = Some(class);
            }
        }
        let Some(mut class) = found else { return Some(None) };
        while !reader.is_empty() {
            let (bits, access, name, descriptor) = (reader.u1().ok()?, reader.u2().ok()?, text(reader)?, text(reader)?);
            if bits & release_bit != 0 {
                let (is_method, is_deprecated) = (bits & METHOD != 0, bits & DEPRECATED != 0);
                class.add_member(Member { is_method, name, descriptor, access, is_deprecated });
            }
        }
        Some(Some(class))
    }
}

fn size(reader: &mut Reader<'_>) -> Option<usize> {
    reader.u4().ok().map(|size| size as usize)
}

fn text<'a>(reader: &mut Reader<'a>) -> Option<&'a [u8]> {
    let len = memchr(0, reader.rest())?;
    reader.bytes(len + 1).ok().map(|text| &text[..len])
}

/// The index of the classes of each built-in release, in the order of the releases.
pub(super) fn write(releases: &[Vec<PlatformClass>]) -> Vec<u8> {
    let mut by_name = BTreeMap::<&[u8], Vec<(u8, &PlatformClass)>>::new();
    for (position, classes) in releases.iter().enumerate() {
        for class in classes {
            by_name.entry(class.name()).or_default().push((1 << position, class));
        }
    }
    let mut blocks: Vec<(&[u8], Vec<u8>)> = Vec::new();
    for (name, variants) in &by_name {
        let record = record(name, variants);
        match blocks.last_mut() {
            Some((_, block)) if block.len() + record.len() <= BLOCK_BYTES => block.extend(record),
            _ => blocks.push((name, record)),
        }
    }

    let mut index = Vec::new();
    let packages: BTreeSet<_> = by_name.keys().map(|name| package_of(name)).collect();
    put_size(&mut index, packages.len());
    packages.iter().for_each(|package| put_text(&mut index, package));
    put_size(&mut index, blocks.len());
    let mut compressor = Compressor::new(CompressionLvl::best());
    for (first_name, block) in blocks {
        let mut packed = vec![0; compressor.deflate_compress_bound(block.len())];
        let packed_size = compressor.deflate_compress(&block, &mut packed).expect("the buffer has the stated bound");
        put_text(&mut index, first_name);
        put_size(&mut index, block.len());
        put_size(&mut index, packed_size);
        index.extend(&packed[..packed_size]);
    }
    index
}

fn record(name: &[u8], variants: &[(u8, &PlatformClass)]) -> Vec<u8> {
    let (mut headers, mut members) = (BTreeMap::<Vec<u8>, u8>::new(), BTreeMap::<Member<'_>, u8>::new());
    for &(release_bit, class) in variants {
        *headers.entry(header(class)).or_default() |= release_bit;
        class.members().for_each(|member| *members.entry(member).or_default() |= release_bit);
    }
    let mut body = vec![headers.len() as u8];
    for (header, mask) in headers {
        body.push(mask);
        body.extend(header);
    }
    for (member, mask) in members {
        body.push(mask | bit_if(member.is_method, METHOD) | bit_if(member.is_deprecated, DEPRECATED));
        body.extend(member.access.to_be_bytes());
        put_text(&mut body, member.name);
        put_text(&mut body, member.descriptor);
    }
    let mut record = Vec::new();
    put_text(&mut record, name);
    put_size(&mut record, body.len());
    record.extend(body);
    record
}

fn header(class: &PlatformClass) -> Vec<u8> {
    let mut header = class.access().to_be_bytes().to_vec();
    header.push(
        bit_if(class.is_sealed(), SEALED)
            | bit_if(class.is_exported(), EXPORTED)
            | bit_if(class.has_all_members(), ALL_MEMBERS)
            | bit_if(class.is_deprecated(), DEPRECATED),
    );
    put_text(&mut header, class.superclass().unwrap_or_default());
    put_text(&mut header, class.module().unwrap_or_default());
    header.push(u8::try_from(class.interfaces().len()).expect("no class of a JDK has hundreds of interfaces"));
    class.interfaces().for_each(|interface| put_text(&mut header, interface));
    header
}

fn bit_if(is_set: bool, bit: u8) -> u8 {
    if is_set { bit } else { 0 }
}

fn put_size(out: &mut Vec<u8>, size: usize) {
    out.extend((size as u32).to_be_bytes());
}

fn put_text(out: &mut Vec<u8>, text: &[u8]) {
    out.extend(text);
    out.push(0);
}
