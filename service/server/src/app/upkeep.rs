//! What a server does by the clock: measuring the backlog, and sweeping the store.

use std::time::Duration;

use tokio::time::sleep;

use super::Core;
use crate::error::Error;
use crate::{clock, limits};

impl Core {
    /// Never returns. A failure has been logged where it happened, and the next round tries again.
    pub async fn keep_measuring(&self) {
        loop {
            sleep(limits::HEALTH_INTERVAL).await;
            drop(self.measure_backlog().await);
        }
    }

    pub async fn measure_backlog(&self) -> Result<(), Error> {
        let backlog = tokio::time::timeout(limits::BACKLOG_WAIT, self.store.database.backlog()).await;
        self.metrics.backlog(&backlog.map_err(|_| Error::StorageUnavailable("database"))??);
        Ok(())
    }

    /// Never returns.
    pub async fn keep_sweeping(&self) {
        loop {
            sleep(limits::SWEEP_INTERVAL.min(self.config.grace())).await;
            drop(self.sweep().await);
        }
    }

    async fn sweep(&self) -> Result<(), Error> {
        let (store, config) = (&self.store, &self.config);
        store.database.remove_old_records().await?;
        let mut freed = 0;
        if config.retention > 0 {
            let before = clock::before(Duration::from_secs(config.retention).max(config.grace()));
            store.database.remove_results(before).await?;
            freed += store.remove_blobs(before, u64::MAX).await?;
        }
        let mut stored = store.database.blob_bytes().await?;
        if config.max_store_bytes > 0 && stored > config.max_store_bytes {
            let more = store.remove_blobs(clock::before(config.grace()), stored - config.max_store_bytes).await?;
            (freed, stored) = (freed + more, stored.saturating_sub(more));
        }
        self.metrics.stored(stored);
        if freed > 0 {
            tracing::info!(freed, stored, "swept");
        }
        Ok(())
    }
}
