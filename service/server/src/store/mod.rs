//! What outlives a request: results in a database, and blobs in folders named by their digests.

mod blobs;
mod chunks;
mod database;
mod issuance;
mod policies;
mod results;
mod staging;

use std::fs::{self, File};
use std::io;
use std::path::Path;

pub(crate) use blobs::Blobs;
pub(crate) use chunks::{Chunk, ChunkWriter, Listed, Tags};
pub(crate) use database::Database;
pub(crate) use results::NewResult;
pub(crate) use staging::{Staged, Staging};

use crate::error::Error;
use crate::server::StartError;

pub(crate) struct Store {
    pub database: Database,
    pub artifacts: Blobs,
    pub certificates: Blobs,
    pub staging: Staging,
}

impl Store {
    /// Opens the store, making and migrating what needs it.
    pub async fn open(data_dir: &Path, database_url: Option<&str>) -> Result<Self, StartError> {
        let unusable = |cause| StartError::DataDir { path: data_dir.to_owned(), cause };
        let folder = data_dir.to_owned();
        let locked = tokio::task::spawn_blocking(move || Ok((lock_for_start(&folder)?, Staging::open(&folder)?)));
        let (_lock, staging) = locked.await.map_err(io::Error::from).flatten().map_err(unusable)?;
        let database = match database_url {
            Some(url) => Database::postgres(url).await,
            None => Database::sqlite(&data_dir.join("classgate.sqlite")).await,
        };
        let database = database.map_err(|error| StartError::Database(error.to_string()))?;
        let artifacts = Blobs::new(data_dir.join("artifacts"));
        Ok(Self { database, artifacts, certificates: Blobs::new(data_dir.join("certificates")), staging })
    }

    /// Fails if a request could not be stored now.
    pub async fn probe(&self) -> Result<(), Error> {
        self.database.probe().await?;
        self.staging.probe().await
    }
}

/// Servers that share a folder start one at a time: SQLite has no lock for migrations, and a staging folder must not
/// be seen before its owner has claimed it.
fn lock_for_start(data_dir: &Path) -> io::Result<File> {
    fs::create_dir_all(data_dir)?;
    let lock = File::create(data_dir.join("start.lock"))?;
    lock.lock()?;
    Ok(lock)
}

/// Does blocking file work off the async threads.
async fn on_disk<T: Send + 'static>(work: impl FnOnce() -> io::Result<T> + Send + 'static) -> Result<T, Error> {
    tokio::task::spawn_blocking(work).await.map_err(Error::internal)?.map_err(Error::disk)
}
