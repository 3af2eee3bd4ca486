//! Writes an input as a jar, with some of its classes replaced.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use classgate_classfile::utf8;

use super::catalog::{Data, Nest, Span};
use super::place::{self, CLASS_SUFFIX};
use super::{Folder, Input, Origin, manifest};
use crate::limits::Allowance;
use crate::region::{LastFile, Region};
use crate::zip::{Directory, Packed, Shelf, ZipWriter};
use crate::{EntryReader, LimitKind, ReadError, RepackError};

/// A jar in the making. Any thread may [replace](Repack::replace) classes; their order does not matter.
pub struct Repack<'a> {
    input: &'a Input,
    shelf: Shelf,
    replaced: Mutex<BTreeMap<usize, Packed>>,
}

/// An entry of an archive, by its position and path, or a file of a folder, by 0 and its path.
type Key<'a> = (u64, &'a [u8]);

/// What is new in one archive or folder.
#[derive(Default)]
struct Changes<'a> {
    classes: BTreeMap<Key<'a>, Packed>,
    /// The archives in it that have changes, by their positions among the catalog's nests.
    nests: BTreeMap<Key<'a>, usize>,
}

impl<'a> Repack<'a> {
    /// A jar with all that `input` holds.
    pub fn new(input: &'a Input) -> Self {
        Repack { input, shelf: Shelf::new(), replaced: Mutex::default() }
    }

    /// Puts `bytes` in the place of the class at `index`.
    pub fn replace(&self, index: usize, bytes: &[u8]) -> Result<(), RepackError> {
        let content =
            self.shelf.add(self.input.catalog.classes[index].data.is_stored(), |out| Ok(out.write_all(bytes)?))?;
        self.replaced.lock().unwrap_or_else(PoisonError::into_inner).insert(index, content);
        Ok(())
    }

    /// Writes the jar, and gives the paths of the signature files in it that no longer hold.
    ///
    /// An archive keeps every other entry as it is, and a nested one is rewritten only if a class in it was replaced.
    /// A folder's files become entries. A loose class, or one from Jasmin text, goes where its name says.
    pub fn write(self, out: &mut impl Write) -> Result<Vec<String>, RepackError> {
        let replaced = self.replaced.into_inner().unwrap_or_else(PoisonError::into_inner);
        let changes = changes(self.input, &replaced);
        let mut writing = Writing { input: self.input, shelf: &self.shelf, replaced, changes, voided: Vec::new() };
        writing.top(out)?;
        Ok(writing.voided)
    }
}

/// The changes by the nest that they are in; under `None`, those at the top.
fn changes<'a>(input: &'a Input, replaced: &BTreeMap<usize, Packed>) -> BTreeMap<Option<usize>, Changes<'a>> {
    let catalog = &input.catalog;
    let nests: BTreeMap<_, _> = catalog.nests.iter().map(|nest| Arc::as_ptr(&nest.archive)).zip(0..).collect();
    let locate = |data: &Data, path: Span| match data {
        Data::Zipped(archive, packing) => {
            Some((nests.get(&Arc::as_ptr(archive)).copied(), (packing.position(), catalog.text(path))))
        }
        Data::File(_) => Some((None, (0, catalog.text(path)))),
        Data::Whole(_) => None,
    };
    let mut changes = BTreeMap::<_, Changes<'_>>::new();
    for (&index, &content) in replaced {
        let class = &catalog.classes[index];
        let Some((mut within, key)) = locate(&class.data, class.path) else { continue };
        changes.entry(within).or_default().classes.insert(key, content);
        while let Some(nest) = within
            && let Some((above, key)) = locate(&catalog.nests[nest].holder, catalog.nests[nest].path)
        {
            changes.entry(above).or_default().nests.insert(key, nest);
            within = above;
        }
    }
    changes
}

struct Writing<'a> {
    input: &'a Input,
    shelf: &'a Shelf,
    replaced: BTreeMap<usize, Packed>,
    changes: BTreeMap<Option<usize>, Changes<'a>>,
    voided: Vec<String>,
}

impl<'a> Writing<'a> {
    fn top(&mut self, out: &mut dyn Write) -> Result<(), RepackError> {
        let classes = &self.input.catalog.classes;
        let has_loose = classes.iter().any(|class| matches!(class.data, Data::Whole(_)));
        if let Origin::File(archive) = &self.input.origin
            && !has_loose
            && self.replaced.is_empty()
        {
            return Ok(archive.copy_to(out, &mut LastFile::default())?);
        }
        let (mut zip, mut taken) = (ZipWriter::new(out, self.shelf), BTreeSet::new());
        match &self.input.origin {
            Origin::Folder(folder) => self.folder(folder, &mut zip, &mut taken)?,
            // What stands before an archive that is also a class is that class, which gets an entry.
            Origin::File(file) => match self.archive(file, None, b"", &mut zip, !has_loose) {
                Err(RepackError::Read(ReadError::Damaged(_))) if has_loose => {}
                patched => patched?,
            },
        }
        self.loose_classes(&mut zip, &mut taken)?;
        Ok(zip.finish()?)
    }

    fn archive(
        &mut self,
        archive: &Region,
        nest: Option<usize>,
        prefix: &[u8],
        zip: &mut ZipWriter<'_>,
        keeps_prefix: bool,
    ) -> Result<(), RepackError> {
        let mut allowance = Allowance::new(&self.input.limits, LimitKind::DirectoryBytes);
        let directory = Directory::read(archive, &mut allowance, &mut LastFile::default())?;
        let records = directory.records().collect::<Result<Vec<_>, _>>().map_err(ReadError::Damaged)?;
        let contents =
            records.iter().map(|record| self.content(nest, prefix, (record.packing.position(), record.path)));
        let contents = contents.collect::<Result<Vec<_>, _>>()?;
        zip.patch((archive, &directory), &records, &contents, keeps_prefix)
    }

    /// The new content of an entry, if it has any. Every entry is asked for once, so signatures are noted here.
    fn content(&mut self, within: Option<usize>, prefix: &[u8], key: Key<'_>) -> Result<Option<Packed>, RepackError> {
        let Some(changes) = self.changes.get(&within) else { return Ok(None) };
        if place::is_signature(key.1) {
            self.voided.push(String::from_utf8_lossy(&[prefix, key.1].concat()).into_owned());
        }
        let Some(&nest) = changes.nests.get(&key) else { return Ok(changes.classes.get(&key).copied()) };
        let (Nest { archive, holder, .. }, shelf) = (&self.input.catalog.nests[nest], self.shelf);
        let content = shelf.add(holder.is_stored(), |out| {
            let mut zip = ZipWriter::new(out, shelf);
            self.archive(archive, Some(nest), &[prefix, key.1, b"!/"].concat(), &mut zip, true)?;
            Ok(zip.finish()?)
        });
        content.map(Some)
    }

    fn folder(&mut self, folder: &Folder, zip: &mut ZipWriter<'_>, taken: &mut Paths) -> Result<(), RepackError> {
        if let Some(reason) = &folder.gap {
            return Err(RepackError::Incomplete(reason.clone()));
        }
        let mut files: Vec<_> = folder.files.iter().chain(&folder.resources).collect();
        // A reader that streams the jar finds the manifest only at its start.
        files.sort_by_key(|(path, _)| (path != manifest::PATH, path));
        for (path, file) in files {
            let content = match self.content(None, b"", (0, path))? {
                Some(content) => content,
                None => self.shelf.add(false, |out| Ok(copy_file(file, out)?))?,
            };
            self.add(path, content, zip, taken)?;
        }
        Ok(())
    }

    /// Of two with one name the first is written, which is the one that other classes were judged against.
    fn loose_classes(&self, zip: &mut ZipWriter<'_>, taken: &mut Paths) -> Result<(), RepackError> {
        let (mut reader, mut bytes) = (EntryReader::default(), Vec::new());
        for (index, class) in self.input.catalog.classes.iter().enumerate() {
            if !matches!(class.data, Data::Whole(_)) {
                continue;
            }
            self.input.read(index, &mut reader, &mut bytes)?;
            let name = super::scanner::name_in(&bytes).unwrap_or_default();
            let path = [utf8::decode(&name).trim_start_matches('/').as_bytes(), CLASS_SUFFIX].concat();
            if !taken.contains(&path) {
                let as_it_is = || self.shelf.add(false, |out| Ok(out.write_all(&bytes)?));
                self.add(&path, self.replaced.get(&index).copied().map_or_else(as_it_is, Ok)?, zip, taken)?;
            }
        }
        Ok(())
    }

    /// Adds a new entry, after entries for its folders: some frameworks list a package through them.
    fn add(&self, path: &[u8], content: Packed, zip: &mut ZipWriter<'_>, taken: &mut Paths) -> Result<(), RepackError> {
        for folder in memchr::memchr_iter(b'/', path).map(|slash| &path[..=slash]) {
            if taken.insert(folder.to_vec()) {
                zip.add(folder, self.shelf.add(true, |_| Ok(()))?)?;
            }
        }
        taken.insert(path.to_vec());
        Ok(zip.add(path, content)?)
    }
}

type Paths = BTreeSet<Vec<u8>>;

fn copy_file(path: &Path, out: &mut dyn Write) -> io::Result<()> {
    let copied = Region::of_file(path).and_then(|file| file.copy_to(out, &mut LastFile::default()));
    copied.map_err(|error| io::Error::new(error.kind(), format!("{}: {error}", path.display())))
}
