//! Bytes on their way in: hashed, held in memory or in a temporary file, and gone unless someone keeps them.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::mem;
use std::ops::{Deref, Range};
use std::path::Path;
use std::pin::pin;
use std::sync::Arc;

use bytes::Bytes;
use futures_util::{Stream, StreamExt, TryStreamExt, stream};
use sha2::{Digest as _, Sha256};
use tempfile::{NamedTempFile, TempDir};

use super::on_disk;
use crate::digest::Digest;
use crate::error::Error;
use crate::limits;

const OWNER_LOCK: &str = "owner.lock";

/// This server's own folder of temporary files. It is locked for as long as the process lives, which is how a later
/// server tells what a crash left behind from what a neighbour is using.
pub(crate) struct Staging {
    folder: TempDir,
    _lock: File,
}

/// Whole content with its true digest.
#[derive(Clone)]
pub(crate) struct Staged {
    pub digest: Digest,
    pub size: u64,
    pub(super) content: Content,
}

#[derive(Clone)]
pub(super) enum Content {
    /// It is small, and so costs no disk if its request is refused or answered from the cache.
    Memory(Bytes),
    File(LocalFile),
}

/// A file for the verifier to open. A temporary one is deleted with its last copy.
#[derive(Clone)]
pub(crate) struct LocalFile {
    path: Arc<dyn AsRef<Path> + Send + Sync>,
    size: u64,
}

/// A file that is being written.
pub(crate) struct Sink {
    file: NamedTempFile,
    hasher: Sha256,
    size: u64,
}

impl Staging {
    pub(super) fn open(data_dir: &Path) -> io::Result<Self> {
        let root = data_dir.join("staging");
        fs::create_dir_all(&root)?;
        for entry in fs::read_dir(&root)? {
            let other = entry?.path();
            let abandoned = File::create(other.join(OWNER_LOCK)).is_ok_and(|lock| lock.try_lock().is_ok());
            if abandoned && let Err(error) = fs::remove_dir_all(&other) {
                tracing::warn!("cannot remove {}: {error}", other.display());
            }
        }
        let folder = tempfile::Builder::new().prefix("server-").tempdir_in(root)?;
        let lock = File::create(folder.path().join(OWNER_LOCK))?;
        lock.lock()?;
        Ok(Self { folder, _lock: lock })
    }

    /// Stages the bytes of a stream. If it fails or is dropped, nothing is left.
    pub async fn receive(&self, stream: impl Stream<Item = Result<Bytes, Error>>) -> Result<Staged, Error> {
        let mut stream = pin!(stream);
        let (mut sink, mut batch) = (None, Vec::new());
        while let Some(bytes) = stream.try_next().await? {
            for piece in bytes.chunks(limits::WRITE_BATCH_BYTES) {
                batch.extend_from_slice(piece);
                if batch.len() >= limits::WRITE_BATCH_BYTES {
                    sink = Some(self.write(sink, mem::take(&mut batch)).await?);
                }
            }
        }
        if sink.is_none() && batch.len() <= limits::UPLOAD_IN_MEMORY_BYTES {
            return Ok(Staged {
                digest: Digest::of(&batch),
                size: batch.len() as u64,
                content: Content::Memory(batch.into()),
            });
        }
        Ok(self.write(sink, batch).await?.finish())
    }

    pub async fn file_of(&self, staged: &Staged) -> Result<LocalFile, Error> {
        match &staged.content {
            Content::File(file) => Ok(file.clone()),
            Content::Memory(bytes) => Ok(self.write(None, bytes.to_vec()).await?.into_file()),
        }
    }

    /// A new file for a worker to write. This blocks.
    pub fn sink(&self) -> io::Result<Sink> {
        Sink::new_in(self.folder.path())
    }

    /// Stages bytes that are all at hand.
    pub async fn stage(&self, bytes: Bytes) -> Result<Staged, Error> {
        self.receive(stream::iter([Ok(bytes)])).await
    }

    pub(super) async fn probe(&self) -> Result<(), Error> {
        let folder = self.folder.path().to_owned();
        on_disk(move || tempfile::tempfile_in(folder)?.write_all(b"probe")).await
    }

    /// Hashes and writes a batch off the async threads, which takes the sink there and back.
    async fn write(&self, sink: Option<Sink>, batch: Vec<u8>) -> Result<Sink, Error> {
        let folder = self.folder.path().to_owned();
        on_disk(move || {
            let mut sink = sink.map_or_else(|| Sink::new_in(&folder), Ok)?;
            sink.write_all(&batch)?;
            Ok(sink)
        })
        .await
    }
}

impl Staged {
    pub fn in_memory(&self) -> Option<Bytes> {
        if let Content::Memory(bytes) = &self.content { Some(bytes.clone()) } else { None }
    }
}

impl Sink {
    fn new_in(folder: &Path) -> io::Result<Self> {
        Ok(Self { file: NamedTempFile::new_in(folder)?, hasher: Sha256::new(), size: 0 })
    }

    pub fn finish(self) -> Staged {
        Staged { digest: self.hasher.clone().into(), size: self.size, content: Content::File(self.into_file()) }
    }

    fn into_file(self) -> LocalFile {
        LocalFile::new(self.file.into_temp_path(), self.size)
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.file.write(bytes)?;
        self.hasher.update(&bytes[..written]);
        self.size += written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl LocalFile {
    pub(super) fn new(path: impl AsRef<Path> + Send + Sync + 'static, size: u64) -> Self {
        Self { path: Arc::new(path), size }
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    /// A part of it, read as it is taken.
    pub fn pieces(&self, part: Range<u64>) -> impl Stream<Item = Result<Bytes, Error>> + use<> {
        let (path, end) = (self.clone(), part.end);
        stream::iter(part.step_by(limits::DOWNLOAD_PIECE_BYTES)).then(move |start| {
            let path = path.clone();
            on_disk(move || {
                let mut piece = vec![0; (end - start).min(limits::DOWNLOAD_PIECE_BYTES as u64) as usize];
                let mut file = File::open(path)?;
                file.seek(SeekFrom::Start(start))?;
                file.read_exact(&mut piece).map(|()| piece.into())
            })
        })
    }
}

impl AsRef<Path> for LocalFile {
    fn as_ref(&self) -> &Path {
        (*self.path).as_ref()
    }
}

impl Deref for LocalFile {
    type Target = Path;

    fn deref(&self) -> &Path {
        self.as_ref()
    }
}
