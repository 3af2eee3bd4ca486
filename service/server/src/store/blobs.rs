//! A folder of files named by their digests. A file is there whole or not at all, and never changes.

use std::fs::{self, File};
use std::io;
use std::path::PathBuf;

use bytes::Bytes;

use super::{Staged, on_disk};
use crate::digest::Digest;
use crate::error::Error;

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

    pub async fn read(&self, digest: Digest) -> Result<Option<Bytes>, Error> {
        let path = self.path(digest);
        on_disk(move || if_present(fs::read(path).map(Bytes::from))).await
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
