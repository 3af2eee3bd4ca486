//! Lists the entries of an archive that matter, and settles which of two with one name a JVM uses.

use std::borrow::Cow;
use std::sync::Arc;

use foldhash::fast::RandomState;
use hashbrown::hash_map::Entry;
use hashbrown::{HashMap, HashSet};
use memchr::memchr;

use super::catalog::{Data, Span};
use super::manifest::{self, Manifest};
use super::place::{self, Kind};
use super::scanner::{Scanner, Site};
use crate::limits::UNCLAIMED_MANIFEST_BYTES;
use crate::region::Region;
use crate::zip::{Directory, Packing, Record};
use crate::{LimitKind, NoteKind, ReadError};

const JMOD_SIGNATURE: &[u8] = b"JM\x01\x00";
/// Of two entries with one name the later wins, but from this release on the earlier, if both end with a slash.
const FIRST_SLASH_WINS: u16 = 21;
/// From this release on, a versioned `A.class/` is never found; before it, whenever its version has some file.
const VERSIONS_KEPT_BY_NAME: u16 = 24;

/// An archive or a folder, listed.
#[derive(Default)]
pub(super) struct Container {
    pub members: Vec<Member>,
    /// Present if it is a jar. It is read only if it can make a difference.
    pub manifest: Option<Manifest>,
    pub is_folder: bool,
    pub is_jmod: bool,
    pub has_dex: bool,
}

pub(super) struct Member {
    pub kind: Kind,
    pub data: Data,
    /// As the container spells it.
    pub path: Span,
    /// Spelt as class names are, and without a final slash.
    pub place: Span,
    /// Whether a JVM that looks for `place` would look here at all.
    pub is_spelt_right: bool,
    /// Whether a JVM finds another entry first.
    pub is_shadowed: bool,
}

impl Scanner<'_> {
    pub fn new_member(&mut self, kind: Kind, path: &[u8], data: Data) -> Member {
        let name = place::without_slash(path);
        let is_spelt_right =
            memchr(b'\\', name).is_none() && (kind != Kind::Class || name.ends_with(place::CLASS_SUFFIX));
        let path_span = self.catalog.add_text(path);
        let place = match place::normalize(name) {
            Cow::Borrowed(_) => path_span.trim(0, path.len() - name.len()),
            Cow::Owned(normalized) => self.catalog.add_text(&normalized),
        };
        Member { kind, data, path: path_span, place, is_spelt_right, is_shadowed: false }
    }

    /// An archive past a limit is not listed in part, since a later entry may shadow an earlier one.
    pub fn list_archive(&mut self, archive: Arc<Region>, site: Site) -> Result<Container, ReadError> {
        let directory = Directory::read(&archive, &mut self.directory_bytes, &mut self.reader.last_file)?;
        let is_jmod = archive.read_at(0, &mut [0; 4], &mut self.reader.last_file)? == JMOD_SIGNATURE;
        let mut container = Container { is_jmod, ..Container::default() };
        let (mut manifest, mut needs_manifest) = (None, false);
        let mut versions = HashSet::<u32, RandomState>::default();
        let (mut entries, mut covered, mut unpacked) = (0, 0u64, 0u64);

        for record in directory.records() {
            let Record { path, packing, .. } = record?;
            entries += 1;
            if entries > self.entries.left {
                return Err(self.entries.limit.into());
            }
            if path.eq_ignore_ascii_case(manifest::PATH) {
                manifest = Some(packing);
            }
            if let Some((version, _)) = place::version_of(path).filter(|_| !path.ends_with(b"/")) {
                versions.insert(version);
            }
            container.has_dex |= path.ends_with(b".dex");
            let is_directory = matches!(path.last(), Some(b'/' | b'\\')) && packing.is_empty();
            let Some(kind) = Kind::of(path).filter(|&kind| kind != Kind::Jasmin && !is_directory) else { continue };

            covered = covered.saturating_add(packing.covered_bytes(&archive));
            let bytes = packing.expected_bytes(&archive);
            if kind == Kind::Class && bytes <= self.options.limits.class_bytes {
                unpacked = unpacked.saturating_add(bytes);
            }
            needs_manifest |= kind != Kind::Class || place::version_of(path).is_some();
            container.members.push(self.new_member(kind, path, Data::Zipped(Arc::clone(&archive), packing)));
        }

        if covered > archive.len().saturating_mul(self.options.limits.overlap) {
            return Err(self.options.limits.get(LimitKind::Overlap).into());
        }
        self.entries.spend(entries)?;
        self.directory_bytes.spend((site.prefix.len() * container.members.len()) as u64)?;
        self.unpacked_bytes.spend(unpacked)?;

        container.manifest = match manifest {
            Some(packing) if needs_manifest => Some(self.read_manifest(archive, packing, site)?),
            other => other.map(|_| Manifest::default()),
        };
        self.mark_shadowed(&mut container.members, &versions);
        for member in container.members.iter().filter(|member| member.is_shadowed) {
            self.note(site.prefix, member.path, NoteKind::Duplicate);
        }
        Ok(container)
    }

    fn read_manifest(&mut self, archive: Arc<Region>, packing: Packing, site: Site) -> Result<Manifest, ReadError> {
        self.unpacked_bytes.spend(packing.expected_bytes(&archive).min(self.options.limits.class_bytes))?;
        let problem = match self.read_up_to(&Data::Zipped(archive, packing), UNCLAIMED_MANIFEST_BYTES) {
            // The JDK stops at the claimed size.
            Ok(text) => return Ok(Manifest::parse(&text[..text.len().min(packing.claimed_bytes() as usize)])),
            Err(ReadError::Limit(limit)) => NoteKind::Limit(limit),
            Err(ReadError::Damaged(damage)) => NoteKind::Damaged(damage),
            Err(error) => return Err(error),
        };
        let path = self.catalog.add_text(manifest::PATH);
        self.note(site.prefix, path, problem);
        Ok(Manifest::default())
    }

    fn mark_shadowed(&self, members: &mut [Member], versions_with_files: &HashSet<u32, RandomState>) {
        let release = self.options.release;
        let mut winners = HashMap::with_capacity_and_hasher(members.len(), RandomState::default());
        for index in 0..members.len() {
            let path = self.catalog.text(members[index].path);
            let has_slash = path.ends_with(b"/");
            if has_slash && let Some((version, _)) = place::version_of(path) {
                members[index].is_spelt_right &=
                    release < VERSIONS_KEPT_BY_NAME && versions_with_files.contains(&version);
            }
            match winners.entry(place::without_slash(path)) {
                Entry::Vacant(slot) => drop(slot.insert(index)),
                Entry::Occupied(mut slot) => {
                    let other_has_slash = self.catalog.text(members[*slot.get()].path).ends_with(b"/");
                    let wins = !has_slash || other_has_slash && release < FIRST_SLASH_WINS;
                    members[if wins { slot.insert(index) } else { index }].is_shadowed = true;
                }
            }
        }
    }
}
