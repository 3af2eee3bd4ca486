//! What outlives a request: results and work in a database, and blobs in a folder or S3.

mod access;
mod blobs;
mod chunks;
mod database;
mod deliveries;
mod issuance;
mod jobs;
mod keys;
mod objects;
mod platforms;
mod policies;
mod proofs;
mod results;
mod retention;
mod staging;
mod tickets;

use std::fs::{self, File};
use std::io;
use std::path::Path;

pub(crate) use blobs::{ARTIFACTS, Blob, CERTIFICATES};
pub(crate) use chunks::{Chunk, ChunkWriter, Listed, Tags};
pub(crate) use database::Database;
pub(crate) use deliveries::Delivery;
pub(crate) use jobs::{Claim, ClaimedJob, NewJob};
use objects::Objects;
pub(crate) use proofs::ProofFile;
pub(crate) use results::NewResult;
pub(crate) use staging::{LocalFile, Staged, Staging};
pub(crate) use tickets::{Queue, Ticket};

use crate::config::Config;
use crate::error::Error;
use crate::limits;
use crate::memory::Memory;
use crate::server::StartError;

pub(crate) struct Store {
    pub database: Database,
    pub staging: Staging,
    objects: Objects,
    /// The blobs whose use the database was told of a short while ago.
    recently_used: Memory<object_store::path::Path, ()>,
}

impl Store {
    /// Opens the store, making and migrating what needs it.
    pub async fn open(config: &Config) -> Result<Self, StartError> {
        let (_, staging) = with_start_lock(&config.data_dir, Staging::open).await?;
        Ok(Self {
            database: Database::open(&config.data_dir, config.database_url.as_deref()).await?,
            staging,
            objects: Objects::open(&config.data_dir, config.blob_url.as_ref())?,
            recently_used: Memory::expiring(limits::RECENT_USES_BYTES, config.unnoted_use()),
        })
    }

    /// Fails if a request could not be stored now.
    pub async fn probe(&self) -> Result<(), Error> {
        self.database.probe().await?;
        self.staging.probe().await?;
        tokio::time::timeout(limits::PROBE_WAIT, self.objects.probe()).await.map_err(Error::blob_store)?
    }
}

/// Calls `work` on the data folder under its lock, and gives the lock too.
async fn with_start_lock<T: Send + 'static>(
    data_dir: &Path,
    work: fn(&Path) -> io::Result<T>,
) -> Result<(File, T), StartError> {
    let folder = data_dir.to_owned();
    let locked = tokio::task::spawn_blocking(move || Ok((lock_for_start(&folder)?, work(&folder)?)));
    locked
        .await
        .map_err(io::Error::from)
        .flatten()
        .map_err(|cause| StartError::DataDir { path: data_dir.to_owned(), cause })
}

fn decode<T: prost::Message + Default>(bytes: Vec<u8>) -> Result<T, Error> {
    T::decode(&bytes[..]).map_err(Error::internal)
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
