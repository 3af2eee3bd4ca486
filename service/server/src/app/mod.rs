//! The use cases. They take and give the API's messages, and know nothing of HTTP or gRPC.

mod answer;
mod artifacts;
mod callbacks;
mod certificates;
mod deliveries;
mod export;
mod jobs;
mod library;
mod lists;
mod names;
mod platforms;
mod policies;
mod preverified;
mod proofs;
mod question;
mod record;
mod refusal;
mod reports;
mod shedding;
mod signer;
mod states;
mod types;
mod upkeep;
mod verify;
mod work;

use std::ops::Deref;
use std::sync::Arc;
use std::time::Duration;

pub(crate) use artifacts::Source;
pub(crate) use certificates::Certificate;
use classgate_api::v1::{self, Verification};
pub(crate) use deliveries::Step;
pub(crate) use names::{check as check_name, check_tenant_name};
pub(crate) use states::has_ended;
use tokio::sync::{Notify, RwLock};
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;
pub(crate) use verify::Submission;

use self::answer::Answer;
use self::certificates::Certificates;
use self::platforms::Platforms;
use self::question::Rules;
use self::signer::Signer;
use crate::access::{Access, Caller, Scope, Tenant};
use crate::config::Config;
use crate::digest::Digest;
use crate::error::Error;
use crate::flights::Flights;
use crate::hooks::Hooks;
use crate::limits;
use crate::memory::Memory;
use crate::outbound::Outbound;
use crate::pool::{Observer, Pool, PoolSize, Worker};
use crate::server::StartError;
use crate::store::{LocalFile, Store};
use crate::telemetry::Metrics;

/// What all tenants share.
pub(crate) struct Core {
    pub config: Config,
    pub store: Store,
    pub access: Access,
    pub metrics: Metrics,
    pub outbound: Outbound,
    pub hooks: Hooks,
    pub signals: Signals,
    /// Cancelled when the server is told to stop.
    pub draining: CancellationToken,
    /// The work that was taken from the queues.
    pub tasks: TaskTracker,
    /// Small work has workers of its own, so that it never waits for a big jar.
    quick: Arc<Pool>,
    long: Arc<Pool>,
    allowances: shedding::Allowances,
    /// A job that has seen a worker die runs alone, so that the next death is laid at the right door.
    company: RwLock<()>,
    rules: Rules,
    /// The summaries of results, by tenant and id, as a repeated submission gets them.
    results: Memory<(String, Digest), Arc<Answer>>,
    verifying: Flights<Option<Verification>>,
    preverifying: Flights<v1::Preverified>,
    certificates: Certificates,
    platforms: Platforms,
    proofs: proofs::Proofs,
    signer: Signer,
}

/// They spare this replica the wait for its next look at the database.
#[derive(Default)]
pub(crate) struct Signals {
    pub job_added: Arc<Notify>,
    pub delivery_added: Arc<Notify>,
    job_ended: Notify,
}

/// The service as one tenant sees it. Whatever it stores or looks up is that tenant's.
pub(crate) struct App {
    core: Arc<Core>,
    pub tenant: Arc<Tenant>,
    pub has_token: bool,
    scope: Scope,
}

impl Deref for App {
    type Target = Arc<Core>;

    fn deref(&self) -> &Arc<Core> {
        &self.core
    }
}

impl Core {
    pub async fn open(config: Config, is_on_loopback: bool, observer: Arc<dyn Observer>) -> Result<Self, StartError> {
        let job_timeout = Duration::from_secs(config.job_timeout);
        let size = PoolSize { workers: config.workers, queue_depth: config.queue_depth, job_timeout };
        let (signer, outbound) = (Signer::load(&config)?, Outbound::new(&config)?);
        let hooks = Hooks::load(&config, &outbound)?;
        let store = Store::open(&config).await?;
        signer.publish(&store.database, &config.revoke_key).await?;
        Ok(Self {
            store,
            access: Access::new(&config, is_on_loopback),
            metrics: Metrics::new()?,
            outbound,
            hooks,
            signals: Signals::default(),
            draining: CancellationToken::new(),
            tasks: TaskTracker::new(),
            quick: Pool::new(size, Arc::clone(&observer)),
            long: Pool::new(size, observer),
            allowances: shedding::Allowances::new(),
            company: RwLock::new(()),
            rules: Rules::load(&config).map_err(|error| StartError::Build(error.to_string()))?,
            results: Memory::expiring(limits::RESULTS_BYTES, config.unnoted_use()),
            verifying: Flights::new(),
            preverifying: Flights::new(),
            certificates: Certificates::new(&config),
            platforms: Platforms::new(),
            proofs: proofs::Proofs::new(),
            signer,
            config,
        })
    }

    /// For work that no request stands behind.
    pub async fn app_of(self: &Arc<Self>, tenant: &str) -> Result<Arc<App>, Error> {
        let tenant = self.access.tenant(&self.store.database, tenant).await?;
        Ok(App::new(self, Caller { tenant, scope: Scope::Verify, has_token: false }))
    }

    /// Fails if a request could not be served now. Being busy does not count.
    pub async fn ready(&self) -> Result<(), Error> {
        if self.draining.is_cancelled() { Err(Error::ShuttingDown) } else { self.store.probe().await }
    }

    /// Returns when all work that has begun has ended.
    pub async fn idle(&self) {
        self.verifying.idle().await;
        self.preverifying.idle().await;
        self.proofs.proving.idle().await;
        self.certificates.issuing.idle().await;
        self.tasks.close();
        self.tasks.wait().await;
    }

    /// Stops all work that has not ended. Jobs go back to the queue.
    pub fn stop_work(&self) {
        self.quick.close();
        self.long.close();
    }

    fn sync_wait(&self) -> Duration {
        Duration::from_secs(self.config.sync_wait)
    }

    /// A worker for a request that has no way to be answered later, and so is refused if none is free in time.
    async fn worker_soon(&self, is_small: bool) -> Result<Worker, Error> {
        let ticket = if is_small { &self.quick } else { &self.long }.admit()?;
        tokio::time::timeout(self.sync_wait(), ticket.worker()).await.map_err(|_| Error::Overloaded)?
    }

    /// The same for work on these files.
    async fn worker_for(&self, files: &[LocalFile]) -> Result<Worker, Error> {
        self.worker_soon(files.iter().map(LocalFile::size).sum::<u64>() <= self.config.inline_bytes).await
    }
}

impl App {
    pub fn new(core: &Arc<Core>, Caller { tenant, scope, has_token }: Caller) -> Arc<Self> {
        Arc::new(Self { core: Arc::clone(core), tenant, has_token, scope })
    }

    /// The most unfinished jobs, and the most pending deliveries. 0 is no limit.
    fn job_quota(&self) -> u32 {
        self.tenant.quotas.jobs.unwrap_or(self.config.quota_jobs)
    }

    pub fn caller(&self) -> v1::Caller {
        v1::Caller { tenant: self.tenant.name.clone(), scope: self.scope.to_string(), authenticated: self.has_token }
    }
}
