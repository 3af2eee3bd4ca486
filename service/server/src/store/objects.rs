//! Where the bytes of blobs are: a folder or S3. An object is there whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use futures_util::TryStreamExt;
use object_store::aws::AmazonS3Builder;
use object_store::buffered::BufWriter;
use object_store::local::LocalFileSystem;
use object_store::path::Path as Key;
use object_store::prefix::PrefixStore;
use object_store::{ObjectStore, ObjectStoreExt, RetryConfig};
use sha2::{Digest as _, Sha256};
use tokio::io::AsyncWriteExt;
use url::Url;

use super::staging::{Content, LocalFile};
use super::{Staged, Staging};
use crate::digest::Digest;
use crate::error::Error;
use crate::memory::Memory;
use crate::server::StartError;
use crate::{limits, random, tls};

pub(super) struct Objects {
    store: Arc<dyn ObjectStore>,
    folder: Option<Arc<LocalFileSystem>>,
    /// Files that were fetched from S3. Their budget is one of disk space.
    copies: Memory<Key, LocalFile>,
}

impl Objects {
    pub fn open(data_dir: &Path, url: Option<&Url>) -> Result<Self, StartError> {
        let copies = Memory::new(limits::LOCAL_COPIES_BYTES);
        let unusable =
            |cause: &dyn ToString| StartError::Setting(format!("cannot use --blob-url: {}", cause.to_string()));
        let root = match url {
            None => data_dir.to_owned(),
            Some(url) if url.scheme() == "s3" => {
                return Ok(Self { store: s3(url).map_err(|cause| unusable(&cause))?, folder: None, copies });
            }
            Some(url) => url
                .to_file_path()
                .ok()
                .filter(|_| url.scheme() == "file")
                .ok_or_else(|| unusable(&"write it like s3://BUCKET/PREFIX or file:///FOLDER"))?,
        };
        fs::create_dir_all(&root).map_err(|cause| unusable(&cause))?;
        let folder =
            Arc::new(LocalFileSystem::new_with_prefix(root).map_err(|cause| unusable(&cause))?.with_fsync(true));
        Ok(Self { store: folder.clone(), folder: Some(folder), copies })
    }

    pub async fn size(&self, key: &Key) -> Result<Option<u64>, Error> {
        Ok(if_present(self.store.head(key).await)?.map(|object| object.size))
    }

    /// A local file with the object, hashed just now. An object that has lost its digest is removed, so that it can be
    /// stored again.
    pub async fn intact(&self, key: &Key, digest: Digest, staging: &Staging) -> Result<Option<LocalFile>, Error> {
        let found = if let Some(folder) = &self.folder {
            hashed(folder.path_to_filesystem(key).map_err(Error::blob_store)?).await?
        } else {
            let copy = if let Some(copy) = self.copies.get(key) { hashed(copy).await? } else { None };
            match copy {
                Some((_, actual)) if actual == digest => copy,
                _ => self.fetch(key, staging).await?,
            }
        };
        match found {
            Some((_, actual)) if actual != digest => {
                tracing::error!("removing the blob {key}, which is damaged");
                self.delete(key).await.map(|()| None)
            }
            found => Ok(found.map(|(file, _)| file)),
        }
    }

    /// Whether the store itself has it, whatever copies there are.
    pub async fn has_intact(&self, key: &Key, digest: Digest, staging: &Staging) -> Result<bool, Error> {
        self.copies.forget(key);
        Ok(self.intact(key, digest, staging).await?.is_some())
    }

    async fn fetch(&self, key: &Key, staging: &Staging) -> Result<Option<(LocalFile, Digest)>, Error> {
        let Some(object) = if_present(self.store.get(key).await)? else { return Ok(None) };
        let staged = staging.receive(object.into_stream().map_err(Error::blob_store)).await?;
        let file = staging.file_of(&staged).await?;
        self.copies.keep(key.clone(), file.clone(), staged.size.max(limits::BYTES_PER_LOCAL_COPY));
        Ok(Some((file, staged.digest)))
    }

    pub async fn put(&self, key: &Key, staged: &Staged) -> Result<(), Error> {
        let file = match &staged.content {
            Content::Memory(bytes) => {
                return self.store.put(key, bytes.clone().into()).await.map(drop).map_err(Error::blob_store);
            }
            Content::File(file) => file,
        };
        let mut writer = BufWriter::new(Arc::clone(&self.store), key.clone()).with_max_concurrency(2);
        let mut pieces = std::pin::pin!(file.pieces(0..staged.size));
        let written = async {
            while let Some(piece) = pieces.try_next().await? {
                writer.put(piece).await.map_err(Error::blob_store)?;
            }
            Ok(())
        };
        if let Err(error) = written.await {
            drop(writer.abort().await);
            return Err(error);
        }
        writer.shutdown().await.map_err(Error::blob_store)
    }

    pub async fn delete(&self, key: &Key) -> Result<(), Error> {
        self.copies.forget(key);
        if_present(self.store.delete(key).await).map(drop)
    }

    /// Fails if nothing can be stored now.
    pub async fn probe(&self) -> Result<(), Error> {
        let key = Key::from(format!("artifacts/probe-{}", random::id()));
        self.store.put(&key, "probe".into()).await.map_err(Error::blob_store)?;
        self.delete(&key).await
    }
}

/// The endpoint, the region and the credentials come from the usual `AWS_*` variables.
fn s3(url: &Url) -> object_store::Result<Arc<dyn ObjectStore>> {
    tls::install_provider();
    let retry = RetryConfig {
        max_retries: limits::BLOB_STORE_RETRIES,
        retry_timeout: limits::DATABASE_WAIT,
        ..Default::default()
    };
    let bucket =
        AmazonS3Builder::from_env().with_bucket_name(url.host_str().unwrap_or_default()).with_retry(retry).build()?;
    Ok(Arc::new(PrefixStore::new(bucket, Key::from_url_path(url.path())?)))
}

fn if_present<T>(result: object_store::Result<T>) -> Result<Option<T>, Error> {
    match result {
        Err(object_store::Error::NotFound { .. }) => Ok(None),
        other => other.map(Some).map_err(Error::blob_store),
    }
}

async fn hashed(path: impl AsRef<Path> + Send + Sync + 'static) -> Result<Option<(LocalFile, Digest)>, Error> {
    let hash = move || {
        let mut file = match File::open(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            opened => opened?,
        };
        let (mut hasher, mut piece, mut size) = (Sha256::new(), vec![0; 64 << 10], 0);
        while let read @ 1.. = file.read(&mut piece)? {
            hasher.update(&piece[..read]);
            size += read as u64;
        }
        io::Result::Ok(Some((LocalFile::new(path, size), hasher.into())))
    };
    tokio::task::spawn_blocking(hash).await.map_err(Error::internal)?.map_err(Error::blob_store)
}
