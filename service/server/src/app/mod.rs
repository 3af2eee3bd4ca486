//! The use cases. They take and give the API's messages, and know nothing of HTTP or gRPC.

mod artifacts;
mod certificates;
mod export;
mod library;
mod lists;
mod names;
mod platforms;
mod policies;
mod preverified;
mod question;
mod record;
mod refusal;
mod reports;
mod signer;
mod types;
mod verify;
mod work;

use std::sync::Arc;
use std::time::Duration;

pub(crate) use artifacts::Source;
pub(crate) use certificates::Certificate;
pub(crate) use verify::Submission;

use self::certificates::Certificates;
use self::platforms::Platforms;
use self::question::Rules;
use self::signer::Signer;
use self::verify::Run;
use crate::config::Config;
use crate::error::Error;
use crate::flights::Flights;
use crate::pool::{Observer, Pool, PoolSize, Worker};
use crate::server::StartError;
use crate::store::Store;

pub(crate) struct App {
    store: Store,
    pool: Arc<Pool>,
    rules: Rules,
    verifying: Flights<Run, classgate_api::v1::Verification>,
    preverifying: Flights<(), classgate_api::v1::Preverified>,
    certificates: Certificates,
    platforms: Platforms,
    signer: Signer,
    sync_wait: Duration,
    max_upload_bytes: u64,
}

impl App {
    pub async fn open(config: &Config, observer: Arc<dyn Observer>) -> Result<Self, StartError> {
        let size = PoolSize {
            workers: config.workers,
            queue_depth: config.queue_depth,
            job_timeout: Duration::from_secs(config.job_timeout),
        };
        let signer = Signer::load(config)?;
        let store = Store::open(&config.data_dir, config.database_url.as_deref()).await?;
        signer.publish(&store.database, &config.revoke_key).await?;
        Ok(Self {
            rules: Rules::load(config).map_err(|error| StartError::Build(error.to_string()))?,
            store,
            pool: Pool::new(size, observer),
            verifying: Flights::new(),
            preverifying: Flights::new(),
            certificates: Certificates::new(),
            platforms: Platforms::new(),
            signer,
            sync_wait: Duration::from_secs(config.sync_wait),
            max_upload_bytes: config.max_upload_bytes,
        })
    }

    /// Fails if a request could not be served now. Being busy does not count.
    pub async fn ready(&self) -> Result<(), Error> {
        self.store.probe().await
    }

    /// Returns when all accepted work has ended.
    pub async fn idle(&self) {
        self.verifying.idle().await;
        self.preverifying.idle().await;
        self.certificates.issuing.idle().await;
    }

    /// Fails all work that has not ended.
    pub fn stop_work(&self) {
        self.pool.close();
    }

    pub async fn close(&self) {
        self.store.database.close().await;
    }

    /// A worker for a request that has no way to be answered later, and so is refused if none is free in time.
    async fn worker_soon(&self) -> Result<Worker, Error> {
        tokio::time::timeout(self.sync_wait, self.pool.admit()?.worker()).await.map_err(|_| Error::Overloaded)?
    }
}
