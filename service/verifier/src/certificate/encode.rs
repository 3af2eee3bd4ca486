//! Writes certificates and bundles, as `docs/certificate-format.md` specifies them.

use std::cell::OnceCell;

use classgate_classfile::descriptor::FieldType;
use classgate_classfile::{ClassFile, Constant};
use classgate_device::bundle::{HEADER_BYTES, Header, MAGIC, VERSION};
use classgate_device::certificate::{bits_of, code, head};
use classgate_device::checksum;
use classgate_typing::{Kind, Type};
use foldhash::HashMap;

use super::plan::Planned;
use crate::describe::descriptor_of;
use crate::limits::CLASSES_PER_BUCKET;
use crate::loading::Names;

pub(super) fn put_number(out: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

pub(super) fn put_sized(out: &mut Vec<u8>, bytes: &[u8]) {
    put_number(out, bytes.len());
    out.extend_from_slice(bytes);
}

/// Writes the entries of one class. It names each type by the first place in the class that has it.
pub(super) struct EntryWriter<'c> {
    class: &'c ClassFile<'c>,
    class_constants: OnceCell<HashMap<&'c [u8], u16>>,
    descriptors: OnceCell<HashMap<&'c [u8], (u16, usize)>>,
}

impl<'c> EntryWriter<'c> {
    pub fn new(class: &'c ClassFile<'c>) -> Self {
        Self { class, class_constants: OnceCell::new(), descriptors: OnceCell::new() }
    }

    pub fn entries(&self, entries: &[Planned], names: &Names) -> Vec<u8> {
        let (mut out, mut next_offset) = (Vec::new(), 0);
        for entry in entries {
            put_number(&mut out, (entry.offset - next_offset) as usize);
            next_offset = entry.offset + 1;
            let parts = entry.kept_until.map_or(0, |_| head::IS_KEPT) | entry.shape.map_or(0, |_| head::HAS_SHAPE);
            put_number(&mut out, entry.patches.len() << 2 | parts as usize);
            if let Some(until) = entry.kept_until {
                put_number(&mut out, (until - entry.offset) as usize);
            }
            if let Some((height, flags)) = entry.shape {
                put_number(&mut out, height << 2 | bits_of(flags) as usize);
            }
            let mut next_slot = 0;
            for &(slot, declared) in &entry.patches {
                put_number(&mut out, (slot - next_slot) << 1 | usize::from(declared != Type::TOP));
                next_slot = slot + 1;
                self.put_type(&mut out, declared, names);
            }
        }
        out
    }

    fn put_type(&self, out: &mut Vec<u8>, declared: Type, names: &Names) {
        let mut put = |code: u32, operands: &[usize]| {
            [code as usize].iter().chain(operands).for_each(|&number| put_number(out, number));
        };
        match declared.kind() {
            Kind::Top => {}
            Kind::Null => put(code::NULL, &[]),
            Kind::UninitializedThis => put(code::UNINITIALIZED_THIS, &[]),
            Kind::SecondHalf if declared.whole() == Type::LONG => put(code::LONG_SECOND_HALF, &[]),
            Kind::SecondHalf => put(code::DOUBLE_SECOND_HALF, &[]),
            Kind::Uninitialized(offset) => put(code::UNINITIALIZED, &[offset.into()]),
            Kind::ReturnAddress(_) => unreachable!("no method with subroutines is planned"),
            Kind::Primitive(_) | Kind::Class(_) | Kind::Array(..) => {
                let descriptor = descriptor_of(declared, names);
                let name = declared.as_class().map_or(descriptor.as_slice(), |name| names.text(name));
                let is_short = declared.element_class().is_none();
                if !is_short && let Some(&index) = self.class_constants().get(name) {
                    put(code::CLASS_BASE + u32::from(index), &[]);
                } else if !is_short && let Some(&(index, position)) = self.descriptors().get(descriptor.as_slice()) {
                    put(code::QUOTED, &[index.into(), position]);
                } else {
                    put(code::SPELLED, &[]);
                    out.extend(descriptor);
                }
            }
        }
    }

    fn class_constants(&self) -> &HashMap<&'c [u8], u16> {
        self.class_constants.get_or_init(|| {
            let pool = &self.class.pool;
            (1..pool.count()).rev().filter_map(|index| Some((pool.class_name(index).ok()?, index))).collect()
        })
    }

    /// The types in the descriptors of members and of references to them, which no stripping removes.
    fn descriptors(&self) -> &HashMap<&'c [u8], (u16, usize)> {
        self.descriptors.get_or_init(|| {
            let (class, mut found) = (self.class, HashMap::default());
            let referred = class.pool.iter().filter_map(|(_, constant)| match constant {
                Constant::NameAndType(_, descriptor) => Some(descriptor),
                _ => None,
            });
            let declared = class.fields().chain(class.methods()).map(|member| member.descriptor_index);
            for index in referred.chain(declared).collect::<std::collections::BTreeSet<_>>() {
                let (text, mut position) = (class.pool.utf8(index).unwrap_or_default(), 0);
                while position < text.len() {
                    let end =
                        FieldType::split(&text[position..]).map_or(position + 1, |(_, rest)| text.len() - rest.len());
                    found.entry(&text[position..end]).or_insert((index, position));
                    position = end;
                }
            }
            found
        })
    }
}

/// One class's part of a bundle.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Part {
    pub class: Vec<u8>,
    pub fingerprint: u32,
    pub certificate: Vec<u8>,
}

/// An unsigned bundle; `None` if it would pass 4 GiB.
pub(super) fn bundle(mut parts: Vec<Part>, release: u16, platform: &str, artifacts: &[[u8; 32]]) -> Option<Vec<u8>> {
    parts.sort_unstable();
    parts.dedup();
    let header = Header { release, buckets: u32::try_from(parts.len().div_ceil(CLASSES_PER_BUCKET).max(1)).ok()? };
    let mut buckets = vec![Vec::new(); header.buckets as usize];
    for part in &parts {
        let bucket = &mut buckets[header.bucket_of(&part.class) as usize];
        bucket.extend(part.fingerprint.to_be_bytes());
        put_sized(bucket, &part.certificate);
    }

    let mut out = [&MAGIC[..], &VERSION.to_be_bytes(), &release.to_be_bytes(), &header.buckets.to_be_bytes()].concat();
    let mut position = HEADER_BYTES + 4 * (buckets.len() + 1);
    for size in buckets.iter().map(Vec::len).chain([0]) {
        out.extend(u32::try_from(position).ok()?.to_be_bytes());
        position += size;
    }
    out.extend(buckets.concat());
    put_sized(&mut out, platform.as_bytes());
    put_number(&mut out, artifacts.len());
    out.extend(artifacts.as_flattened());
    out.extend(checksum(&out).to_be_bytes());
    Some(out)
}
