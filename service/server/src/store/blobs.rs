//! A folder of files named by their digests. A file is there whole or not at all, and never changes.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::PathBuf;

use bytes::Bytes;
use futures_util::{Stream, StreamExt, stream};

use super::{Staged, on_disk};
use crate::digest::Digest;
use crate::error::Error;
use crate::limits;

pub(crate) struct Blobs {
    root: PathBuf,
}

impl Blobs {
    pub(super) fn new(root: PathBuf) -> Self {
        Self { root }
    }

    /// A local file with the blob, for the verifier to open.
    pub async fn local_file(&self, digest: Digest) -> Result<Option<PathBuf>, Error> {
        Ok(self.size(digest).await?.map(|_| self.path(digest)))
    }

    pub async fn size(&self, digest: Digest) -> Result<Option<u64>, Error> {
        let path = self.path(digest);
        on_disk(move || if_present(fs::metadata(path).map(|file| file.len()))).await
    }

    /// All of a blob. One that no longer has its digest is removed, so that it can be made again.
    pub async fn read(&self, digest: Digest) -> Result<Option<Bytes>, Error> {
        let path = self.path(digest);
        on_disk(move || match if_present(fs::read(&path))? {
            Some(bytes) if Digest::of(&bytes) != digest => {
                tracing::warn!("removing {}, which is damaged", path.display());
                if_present(fs::remove_file(path)).map(|_| None)
            }
            bytes => Ok(bytes.map(Bytes::from)),
        })
        .await
    }

    /// A part of a blob, read as it is taken.
    pub fn pieces(&self, digest: Digest, part: Range<u64>) -> impl Stream<Item = Result<Bytes, Error>> + use<> {
        let (path, end) = (self.path(digest), part.end);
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

    /// Moves a staged file in, durably. Returns whether it is new.
    pub async fn keep(&self, staged: Staged) -> Result<bool, Error> {
        let (folder, path) = (self.folder(staged.digest), self.path(staged.digest));
        on_disk(move || {
            if path.try_exists()? {
                return Ok(false);
            }
            fs::create_dir_all(&folder)?;
            // The content reaches the disk before the name does, so a power cut leaves no short file.
            File::options().write(true).open(&staged.file)?.sync_data()?;
            staged.file.persist(path)?;
            if cfg!(unix) {
                File::open(folder)?.sync_all()?;
            }
            Ok(true)
        })
        .await
    }

    fn folder(&self, digest: Digest) -> PathBuf {
        self.root.join(hex::encode(&digest.0[..1]))
    }

    fn path(&self, digest: Digest) -> PathBuf {
        self.folder(digest).join(digest.to_string())
    }
}

fn if_present<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}
