//! One input or class path element: a class file, Jasmin text, an archive or a folder.

mod catalog;
mod container;
mod folder;
mod layout;
mod manifest;
mod open;
mod place;
mod repack;
mod scanner;

use std::borrow::Cow;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use sha2::{Digest, Sha256};

use crate::limits::Allowance;
use crate::region::Region;
use crate::{EntryReader, LimitKind, Limits, Note, OpenError, OpenErrorKind, Platform, ReadError};
pub(crate) use catalog::{Binding, CLASS_PATH_SCOPE, Catalog};
use open::Naming;
pub use repack::Repack;
use scanner::{Role, Scanner};

/// How to open an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OpenOptions {
    /// The target's Java release, which decides what a multi-release jar holds.
    pub release: u16,
    /// What it may cost.
    pub limits: Limits,
}

impl Default for OpenOptions {
    fn default() -> Self {
        OpenOptions { release: Platform::NEWEST, limits: Limits::default() }
    }
}

/// What an input's digest covers.
enum Origin {
    File(Region),
    Folder(Folder),
}

/// The files of a folder, each with its path in it.
#[derive(Default)]
struct Folder {
    /// Those that a verdict depends on.
    files: Vec<(Vec<u8>, Box<Path>)>,
    /// The others, unless the folder is only looked in.
    resources: Vec<(Vec<u8>, Box<Path>)>,
    /// Why some were not listed, if so.
    gap: Option<String>,
}

/// The classes of a file or folder. Their bytes stay where they are until read, so the files must stay as they are.
pub struct Input {
    label: String,
    origin: Origin,
    catalog: Catalog,
    limits: Limits,
    /// Each class's share of the unpacked total, for those that are larger than their archive claims.
    unclaimed: Allowance,
}

impl Input {
    /// Opens a file or folder. Its label is the path as given.
    pub fn open(path: &Path, options: &OpenOptions) -> Result<Input, OpenError> {
        Input::open_as(path, Role::Judged, options)
    }

    /// Opens a file whose name means nothing: its kind is told from its content alone.
    pub fn open_upload(path: &Path, label: &str, options: &OpenOptions) -> Result<Input, OpenError> {
        Input::scan(label, Role::Judged, options, |scanner| scanner.add_path(path, Naming::Silent))
    }

    /// Opens a file as if it were called `.class`: it is judged, however broken.
    pub fn open_class_upload(path: &Path, label: &str, options: &OpenOptions) -> Result<Input, OpenError> {
        Input::scan(label, Role::Judged, options, |scanner| scanner.add_path(path, Naming::Class))
    }

    /// Opens bytes as if they were a file that is called `label`.
    pub fn from_bytes(label: &str, bytes: Vec<u8>, options: &OpenOptions) -> Result<Input, OpenError> {
        let (region, naming) = (Region::in_memory(bytes, None), Naming::of(label.as_bytes()));
        Input::scan(label, Role::Judged, options, |scanner| scanner.add_file(region, naming))
    }

    /// Opens many inputs on up to `threads` threads. They keep their order, and the error is that of the first to fail.
    pub fn open_all(
        paths: &[impl AsRef<Path>],
        options: &OpenOptions,
        threads: usize,
    ) -> Result<Vec<Input>, OpenError> {
        Input::open_each(paths, Role::Judged, options, threads)
    }

    /// Like [`Input::open_all`], for elements that are only looked in. As on a JVM, a folder offers just the classes
    /// at their own paths, and none of its jars. What no other input could see is not listed.
    pub fn open_class_path(
        paths: &[impl AsRef<Path>],
        options: &OpenOptions,
        threads: usize,
    ) -> Result<Vec<Input>, OpenError> {
        Input::open_each(paths, Role::Library, options, threads)
    }

    fn open_each(
        paths: &[impl AsRef<Path>],
        role: Role,
        options: &OpenOptions,
        threads: usize,
    ) -> Result<Vec<Input>, OpenError> {
        let paths: Vec<PathBuf> = paths.iter().map(|path| path.as_ref().to_owned()).collect();
        let next = AtomicUsize::new(0);
        let work = || -> Vec<_> {
            let claim = || Some(next.fetch_add(1, Relaxed)).filter(|&index| index < paths.len());
            std::iter::from_fn(claim).map(|index| (index, Input::open_as(&paths[index], role, options))).collect()
        };
        let mut opened = std::thread::scope(|scope| {
            let workers: Vec<_> = (1..threads.min(paths.len())).map(|_| scope.spawn(work)).collect();
            let mut opened = work();
            for worker in workers {
                opened.extend(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            opened
        });
        opened.sort_unstable_by_key(|(index, _)| *index);
        opened.into_iter().map(|(_, input)| input).collect()
    }

    fn open_as(path: &Path, role: Role, options: &OpenOptions) -> Result<Input, OpenError> {
        let naming = Naming::of(path.as_os_str().as_encoded_bytes());
        Input::scan(&path.to_string_lossy(), role, options, |scanner| scanner.add_path(path, naming))
    }

    fn scan(
        label: &str,
        role: Role,
        options: &OpenOptions,
        add: impl FnOnce(&mut Scanner<'_>) -> Result<Origin, OpenErrorKind>,
    ) -> Result<Input, OpenError> {
        let label = label.to_owned();
        let mut scanner = Scanner::new(options, role);
        let origin = match add(&mut scanner) {
            Ok(origin) => origin,
            Err(kind) => return Err(OpenError { label, kind }),
        };
        let mut catalog = scanner.catalog;
        catalog.shrink_to_fit();
        let mut unclaimed = Allowance::new(&options.limits, LimitKind::UnpackedBytes);
        unclaimed.left /= catalog.classes.len().max(1) as u64;
        Ok(Input { label, origin, catalog, limits: options.limits, unclaimed })
    }

    /// What the user calls it.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The SHA-256 of the file, computed on each call. For a folder, of the paths and digests of the files that count.
    pub fn digest(&self) -> Result<[u8; 32], ReadError> {
        match &self.origin {
            Origin::File(region) => Ok(region.sha256()?),
            Origin::Folder(Folder { files, .. }) => {
                let mut hasher = Sha256::new();
                for (name, path) in files {
                    hasher.update(Sha256::digest(name));
                    hasher.update(Region::of_file(path)?.sha256()?);
                }
                Ok(hasher.finalize().into())
            }
        }
    }

    /// How many classes there are to judge. Their order is fixed: an archive's own, then those of its nested archives.
    pub fn class_count(&self) -> usize {
        self.catalog.classes.len()
    }

    /// Where a class is: empty for a loose class or Jasmin text, `lib/a.jar!/b/C.class` in a nested archive.
    pub fn entry_path(&self, index: usize) -> Cow<'_, str> {
        let class = &self.catalog.classes[index];
        match class.prefix.len() {
            0 => String::from_utf8_lossy(self.catalog.text(class.path)),
            _ => self.catalog.full_path(class.prefix, class.path).into(),
        }
    }

    /// The name that a class's place gives it, if any. The class may call itself something else.
    pub fn expected_name(&self, index: usize) -> Option<&[u8]> {
        Some(self.catalog.text(self.catalog.classes[index].name)).filter(|name| !name.is_empty())
    }

    /// Replaces `out` with the bytes of a class. After an error its content means nothing.
    pub fn read(&self, index: usize, reader: &mut EntryReader, out: &mut Vec<u8>) -> Result<(), ReadError> {
        self.catalog.classes[index].data.read(self.limits.get(LimitKind::ClassBytes), self.unclaimed, reader, out)
    }

    /// Duplicates, and what was not listed.
    pub fn notes(&self) -> &[Note] {
        &self.catalog.notes
    }

    pub(crate) fn catalog(&self) -> &Catalog {
        &self.catalog
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").field("label", &self.label).field("classes", &self.class_count()).finish()
    }
}
