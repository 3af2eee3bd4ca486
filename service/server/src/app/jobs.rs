//! A worker's side of a job: claiming it, showing that it lives, and ending it.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use classgate_verifier::RULES_VERSION;
use futures_util::future::Either;
use tokio::time::sleep;
use tracing::Instrument;

use super::{App, Core};
use crate::error::Error;
use crate::pool::Progress;
use crate::store::{Claim, ClaimedJob, Ticket};
use crate::{clock, limits};

impl Core {
    /// Returns when the ticket is of no more use. After an error it must be handed out again.
    pub async fn work_on_job(self: &Arc<Self>, ticket: &Ticket) -> Result<(), Error> {
        let Ok(id) = ticket.id.parse() else { return Ok(()) };
        let (database, lease) = (&self.store.database, self.config.lease());
        let Some(is_suspect) = database.is_suspect(id, lease).await? else { return Ok(()) };
        // Before the claim, so that a job is only blamed for a death while it really runs.
        let _company = if is_suspect {
            Either::Left(self.company.write().await)
        } else {
            Either::Right(self.company.read().await)
        };
        if self.draining.is_cancelled() {
            return Err(Error::ShuttingDown);
        }
        // Another worker has it, and may have lost its own ticket. So there must be one until the job ends.
        let Some(job) = database.claim_job(id, lease).await? else { return database.look_again(ticket).await };
        let span = tracing::info_span!("job", %id, request_id = job.origin.request_id, tenant = job.claim.tenant);
        job.origin.adopt(&span);
        let worked = async {
            let progress = Arc::new(Progress::default());
            tokio::select! {
                ended = self.run_job(&job, &progress) => self.end_job(&job.claim, ended).await,
                () = self.hold_claim(&job.claim, &progress) => {
                    tracing::info!("the job was cancelled or taken over");
                    Ok(())
                }
            }
        };
        let worked = worked.instrument(span).await;
        self.signals.job_ended.notify_waiters();
        worked
    }

    async fn run_job(self: &Arc<Self>, job: &ClaimedJob, progress: &Arc<Progress>) -> Result<(), Error> {
        if job.deaths >= limits::DEATHS_PER_JOB {
            return Err(Error::Crashed);
        }
        // During an upgrade. An answer by the old rules must never be stored under a key of the new ones.
        if job.question.rules_version > RULES_VERSION {
            return Err(Error::Overloaded);
        }
        self.metrics.job_started(clock::since(job.created_at));
        self.app_of(&job.claim.tenant).await?.answer(job, progress).await
    }

    async fn end_job(&self, claim: &Claim, ended: Result<(), Error>) -> Result<(), Error> {
        let (how, stored) = match &ended {
            Ok(()) => ("done", Ok(())),
            Err(error) if error.retry_after().is_some() => ("retried", self.store.database.release_job(claim).await),
            Err(error) => ("failed", self.store.database.fail_job(claim, error).await),
        };
        ended.iter().for_each(|()| tracing::info!("the job is done"));
        ended.err().into_iter().for_each(|error| tracing::warn!(reason = error.kind().reason, "the job is {how}"));
        self.metrics.job_ended(how);
        stored
    }

    /// Returns only if the job is no longer ours. While the database cannot say, the work goes on.
    async fn hold_claim(&self, claim: &Claim, progress: &Progress) {
        loop {
            sleep(limits::PROGRESS_INTERVAL).await;
            let classes_done = progress.classes_done.load(Ordering::Relaxed);
            if matches!(self.store.database.renew_claim(claim, classes_done).await, Ok(false))
                && !progress.is_being_stored.load(Ordering::Relaxed)
            {
                return;
            }
        }
    }
}

impl App {
    async fn answer(self: &Arc<Self>, job: &ClaimedJob, progress: &Arc<Progress>) -> Result<(), Error> {
        // A client that waited may have started the same work outside the queue.
        self.verifying.landed(job.claim.id).await;
        if self.store.database.end_job_if_answered(&job.claim).await? {
            return Ok(());
        }
        let question = Arc::new(self.question_of_job(job).await?);
        let files = self.files(question.artifacts(), &[]).await?;
        let worker = self.long.place_for_job().worker().await?;
        let (_, result) = self.judge(&question, Vec::new(), files, worker, Arc::clone(progress)).await?;
        progress.is_being_stored.store(true, Ordering::Relaxed);
        let Claim { id, tenant, .. } = &job.claim;
        self.store.database.save_result(tenant, *id, &job.name, job.created_at, &result, Some(&job.claim)).await
    }
}
