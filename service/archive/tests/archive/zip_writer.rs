//! A zip writer that will write anything, true or not.

use libdeflater::{CompressionLvl, Compressor, crc32};

const SEE_ZIP64: u64 = 0xFFFF_FFFF;

#[derive(Clone)]
pub struct Entry {
    pub path: Vec<u8>,
    pub local_path: Vec<u8>,
    pub local_extra: Vec<u8>,
    pub packed: Vec<u8>,
    pub method: u16,
    pub flags: u16,
    pub crc: u32,
    pub size: u64,
    pub packed_size: u64,
    /// The position of an earlier entry whose data this one points at.
    pub shares: Option<usize>,
}

impl Entry {
    pub fn stored(path: impl AsRef<[u8]>, content: &[u8]) -> Entry {
        let (path, size) = (path.as_ref().to_vec(), content.len() as u64);
        Entry {
            local_path: path.clone(),
            path,
            local_extra: Vec::new(),
            packed: content.to_vec(),
            method: 0,
            flags: 0,
            crc: crc32(content),
            size,
            packed_size: size,
            shares: None,
        }
    }

    pub fn deflated(path: impl AsRef<[u8]>, content: &[u8]) -> Entry {
        let mut compressor = Compressor::new(CompressionLvl::fastest());
        let mut packed = vec![0; compressor.deflate_compress_bound(content.len())];
        let len = compressor.deflate_compress(content, &mut packed).unwrap();
        packed.truncate(len);
        Entry { packed, packed_size: len as u64, method: 8, ..Entry::stored(path, content) }
    }
}

#[derive(Clone, Default)]
pub struct Zip {
    pub entries: Vec<Entry>,
    pub comment: Vec<u8>,
    pub is_zip64: bool,
    pub claimed_count: Option<u64>,
}

/// Appends little-endian numbers, each with its width.
fn put(out: &mut Vec<u8>, fields: &[(u64, usize)]) {
    fields.iter().for_each(|&(value, width)| out.extend(&value.to_le_bytes()[..width]));
}

impl Zip {
    pub fn of(entries: impl IntoIterator<Item = Entry>) -> Zip {
        Zip { entries: entries.into_iter().collect(), ..Zip::default() }
    }

    pub fn bytes(&self) -> Vec<u8> {
        let (mut out, mut directory, mut offsets) = (Vec::new(), Vec::new(), Vec::new());
        for entry in &self.entries {
            let offset = entry.shares.map_or(out.len() as u64, |other| offsets[other]);
            offsets.push(offset);
            if entry.shares.is_none() {
                write_local(&mut out, entry);
            }
            self.write_central(&mut directory, entry, offset);
        }
        let count = self.claimed_count.unwrap_or(self.entries.len() as u64);
        let (offset, size) = (out.len() as u64, directory.len() as u64);
        out.extend(directory);
        if self.is_zip64 {
            out.extend(b"PK\x06\x06");
            put(&mut out, &[(44, 8), (45, 2), (45, 2), (0, 8), (count, 8), (count, 8), (size, 8), (offset, 8)]);
            out.extend(b"PK\x06\x07");
            put(&mut out, &[(0, 4), (offset + size, 8), (1, 4)]);
        }
        let [count, size, offset] = [count, size, offset].map(|value| self.narrow(value));
        out.extend(b"PK\x05\x06");
        put(&mut out, &[(0, 4), (count, 2), (count, 2), (size, 4), (offset, 4), (self.comment.len() as u64, 2)]);
        out.extend(&self.comment);
        out
    }

    fn narrow(&self, value: u64) -> u64 {
        if self.is_zip64 { SEE_ZIP64 } else { value }
    }

    fn write_central(&self, out: &mut Vec<u8>, entry: &Entry, offset: u64) {
        let mut extra = Vec::new();
        if self.is_zip64 {
            put(
                &mut extra,
                &[(0xCAFE, 2), (0, 2), (1, 2), (24, 2), (entry.size, 8), (entry.packed_size, 8), (offset, 8)],
            );
        }
        out.extend(b"PK\x01\x02");
        put(out, &[(45, 2), (45, 2), (entry.flags.into(), 2), (entry.method.into(), 2), (0, 4), (entry.crc.into(), 4)]);
        put(out, &[(self.narrow(entry.packed_size), 4), (self.narrow(entry.size), 4), (entry.path.len() as u64, 2)]);
        put(out, &[(extra.len() as u64, 2), (0, 6), (0, 4), (self.narrow(offset), 4)]);
        out.extend(&entry.path);
        out.extend(extra);
    }
}

fn write_local(out: &mut Vec<u8>, entry: &Entry) {
    let sizes = [(entry.crc.into(), 4), (entry.packed_size, 4), (entry.size, 4)];
    let is_streamed = entry.flags & 8 != 0;
    out.extend(b"PK\x03\x04");
    put(out, &[(20, 2), (entry.flags.into(), 2), (entry.method.into(), 2), (0, 4)]);
    put(out, &if is_streamed { [(0, 4); 3] } else { sizes });
    put(out, &[(entry.local_path.len() as u64, 2), (entry.local_extra.len() as u64, 2)]);
    out.extend([&entry.local_path[..], &entry.local_extra, &entry.packed].concat());
    if is_streamed {
        out.extend(b"PK\x07\x08");
        put(out, &sizes);
    }
}
