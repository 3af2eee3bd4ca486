//! Bytes in memory or on disk, read by position from any thread, without running out of file descriptors.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::SystemTime;

use sha2::{Digest, Sha256};
use tempfile::{NamedTempFile, TempPath};

use crate::limits::OPEN_FILES;

/// How much is read at a time when a whole region is streamed.
pub(crate) const CHUNK_BYTES: usize = 128 << 10;

static KEPT_FILES: Pool = Pool::new(OPEN_FILES);
static NEXT_FILE_ID: AtomicU64 = AtomicU64::new(0);

/// A resource that the whole process shares. Running out changes where bytes are kept, never what they are.
pub(crate) struct Pool(AtomicU64);

/// A part of a [`Pool`], given back on drop.
pub(crate) struct Lease(&'static Pool, u64);

impl Pool {
    pub const fn new(size: u64) -> Self {
        Pool(AtomicU64::new(size))
    }

    pub fn lease(&'static self, amount: u64) -> Option<Lease> {
        self.0.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(amount)).ok().map(|_| Lease(self, amount))
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.0.0.fetch_add(self.1, Relaxed);
    }
}

enum Store {
    Memory { bytes: Vec<u8>, _lease: Option<Lease> },
    Open { file: File, _lease: Lease },
    Closed { id: u64, path: PathBuf, stamp: Stamp, _temporary: Option<TempPath> },
}

/// Tells whether a file is still the one that was opened.
#[derive(PartialEq)]
struct Stamp(u64, Option<SystemTime>);

impl Stamp {
    fn of(metadata: &Metadata) -> Self {
        Stamp(metadata.len(), metadata.modified().ok())
    }
}

/// The one file that a reader has reopened.
#[derive(Default)]
pub(crate) struct LastFile(Option<(u64, File)>);

/// A run of bytes: a whole file or buffer, or an archive stored inside one.
#[derive(Clone)]
pub(crate) struct Region {
    store: Arc<Store>,
    start: u64,
    len: u64,
}

impl Region {
    pub fn in_memory(bytes: Vec<u8>, lease: Option<Lease>) -> Self {
        Region { len: bytes.len() as u64, start: 0, store: Arc::new(Store::Memory { bytes, _lease: lease }) }
    }

    /// A file that is opened only while it is read.
    pub fn of_file(path: &Path) -> io::Result<Self> {
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() {
            return Err(io::Error::other("not a regular file"));
        }
        Ok(Region::closed(path.to_owned(), &metadata, None))
    }

    /// A file that is deleted with the last region in it.
    pub fn of_temporary(file: NamedTempFile) -> io::Result<Self> {
        let metadata = file.as_file().metadata()?;
        Ok(match KEPT_FILES.lease(1) {
            // Without a name, it is gone even if the process is killed.
            Some(_lease) => Region::on_disk(Store::Open { file: file.into_file(), _lease }, &metadata),
            None => Region::closed(file.path().to_owned(), &metadata, Some(file.into_temp_path())),
        })
    }

    /// A regular file whose metadata is at hand.
    pub fn closed(path: PathBuf, metadata: &Metadata, _temporary: Option<TempPath>) -> Self {
        let id = NEXT_FILE_ID.fetch_add(1, Relaxed);
        Region::on_disk(Store::Closed { id, path, stamp: Stamp::of(metadata), _temporary }, metadata)
    }

    fn on_disk(store: Store, metadata: &Metadata) -> Self {
        Region { store: Arc::new(store), start: 0, len: metadata.len() }
    }

    /// The same bytes, for many reads: the file stays open if the process has descriptors to spare.
    pub fn kept_open(self) -> io::Result<Self> {
        if let Store::Closed { path, stamp, _temporary: None, .. } = &*self.store
            && let Some(_lease) = KEPT_FILES.lease(1)
        {
            return Ok(Region { store: Arc::new(Store::Open { file: reopen(path, stamp)?, _lease }), ..self });
        }
        Ok(self)
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// As much of the given range as lies inside this region.
    pub fn part(&self, offset: u64, len: u64) -> Region {
        let offset = offset.min(self.len);
        Region { store: Arc::clone(&self.store), start: self.start + offset, len: len.min(self.len - offset) }
    }

    /// Fills the buffer from `offset` on, or up to the region's end, and returns what was filled.
    pub fn read_at<'b>(&self, offset: u64, buffer: &'b mut [u8], last: &mut LastFile) -> io::Result<&'b [u8]> {
        let offset = offset.min(self.len);
        let count = (self.len - offset).min(buffer.len() as u64) as usize;
        let (buffer, position) = (&mut buffer[..count], self.start + offset);
        match &*self.store {
            Store::Memory { bytes, .. } => buffer.copy_from_slice(&bytes[position as usize..][..count]),
            Store::Open { file, .. } => read_exact_at(file, buffer, position)?,
            Store::Closed { id, path, stamp, .. } => {
                let file = match last.0.take().filter(|(last_id, _)| last_id == id) {
                    Some((_, file)) => file,
                    None => reopen(path, stamp)?,
                };
                read_exact_at(&last.0.insert((*id, file)).1, buffer, position)?;
            }
        }
        Ok(buffer)
    }

    /// Replaces `out` with up to `len` bytes from `offset` on.
    pub fn read_into(&self, offset: u64, len: u64, out: &mut Vec<u8>, last: &mut LastFile) -> io::Result<()> {
        out.resize(len.min(self.len.saturating_sub(offset)) as usize, 0);
        self.read_at(offset, out, last).map(drop)
    }

    /// Up to `len` bytes from `offset` on.
    pub fn to_vec(&self, offset: u64, len: u64, last: &mut LastFile) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; len.min(self.len.saturating_sub(offset)) as usize];
        self.read_at(offset, &mut bytes, last)?;
        Ok(bytes)
    }

    pub fn sha256(&self) -> io::Result<[u8; 32]> {
        let mut hasher = Sha256::new();
        self.stream(&mut LastFile::default(), |chunk| {
            hasher.update(chunk);
            Ok(())
        })?;
        Ok(hasher.finalize().into())
    }

    pub fn copy_to(&self, out: &mut dyn Write, last: &mut LastFile) -> io::Result<()> {
        self.stream(last, |chunk| out.write_all(chunk))
    }

    fn stream(&self, last: &mut LastFile, mut take: impl FnMut(&[u8]) -> io::Result<()>) -> io::Result<()> {
        let mut chunk = vec![0; self.len.min(CHUNK_BYTES as u64) as usize];
        (0..self.len).step_by(CHUNK_BYTES).try_for_each(|offset| take(self.read_at(offset, &mut chunk, last)?))
    }
}

fn reopen(path: &Path, stamp: &Stamp) -> io::Result<File> {
    let file = File::open(path)?;
    if Stamp::of(&file.metadata()?) != *stamp {
        return Err(io::Error::other("the file changed while it was being read; try again"));
    }
    Ok(file)
}

#[cfg(unix)]
fn read_exact_at(file: &File, buffer: &mut [u8], position: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, position)
}

#[cfg(windows)]
fn read_exact_at(file: &File, buffer: &mut [u8], position: u64) -> io::Result<()> {
    let mut done = 0;
    while done < buffer.len() {
        match std::os::windows::fs::FileExt::seek_read(file, &mut buffer[done..], position + done as u64)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            count => done += count,
        }
    }
    Ok(())
}
