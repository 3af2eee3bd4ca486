//! The SQL for verifications that were accepted and have no result yet. A job's row goes when its result comes.
//!
//! Whoever works on a job holds its `claim`. Every later write names the claim, so a worker that was given up for dead, or
//! whose job was cancelled, changes nothing.

use std::time::Duration;

use classgate_api::v1::{self, Problem, Verification};
use prost::Message;

use super::blobs::pin;
use super::database::{Database, on_either};
use super::tickets::{PushTicket, Queue, Ticket};
use crate::clock::{self, Micros};
use crate::digest::Digest;
use crate::error::Error;
use crate::telemetry::Origin;
use crate::{limits, random};

pub(crate) struct NewJob<'a> {
    pub id: Digest,
    pub tenant: &'a str,
    pub name: &'a str,
    pub question: &'a Verification,
    /// As it is now: its name may be given to another before the job runs.
    pub platform: &'a v1::Platform,
    pub artifacts: Vec<Digest>,
}

/// The right to finish a job.
#[derive(Clone)]
pub(crate) struct Claim {
    pub id: Digest,
    pub tenant: String,
    pub(super) token: String,
}

pub(crate) struct ClaimedJob {
    pub claim: Claim,
    pub name: String,
    pub question: Verification,
    pub platform: v1::Platform,
    /// How many workers have died with it.
    pub deaths: i64,
    pub created_at: Micros,
    pub origin: Origin,
}

type JobRow = (String, String, Vec<u8>, Vec<u8>, i64, Micros, String);

/// What pins a job's artifacts.
pub(super) fn owner(id: Digest) -> String {
    format!("job {id}")
}

impl Database {
    /// Stores the job and its ticket together. Returns false if it is under way already, or has failed for good.
    pub async fn add_job(&self, job: &NewJob<'_>) -> Result<bool, Error> {
        let (question, platform) = (job.question.encode_to_vec(), job.platform.encode_to_vec());
        let origin = Origin::current().to_stored();
        on_either!(self, |pools| async {
            let mut transaction = pools.write.begin().await?;
            let added = sqlx::query(
                "INSERT INTO verification_jobs (id, tenant, name, question, platform, origin, created_at, seen_at, state)
                 VALUES ($1, $2, $3, $4, $5, $6, $7, $7, 'queued')
                 ON CONFLICT (id) DO UPDATE SET name = $3, origin = $6, created_at = $7, seen_at = $7, state = 'queued',
                     classes_done = 0, error = NULL
                 WHERE verification_jobs.state IN ('failed', 'cancelled')",
            )
            .bind(&job.id.0[..])
            .bind(job.tenant)
            .bind(job.name)
            .bind(&question[..])
            .bind(&platform[..])
            .bind(&origin)
            .bind(clock::now());
            if added.execute(&mut *transaction).await?.rows_affected() == 0 {
                return transaction.rollback().await.map(|()| false);
            }
            pin!(transaction, job.tenant, &owner(job.id), &job.artifacts);
            transaction
                .push(Queue::Verifications, &Ticket { id: job.id.to_string(), round: 0 }, Duration::ZERO)
                .await?;
            transaction.commit().await.map(|()| true)
        })
    }

    /// Returns whether the job had a result already, and so is gone.
    pub async fn end_job_if_answered(&self, claim: &Claim) -> Result<bool, Error> {
        on_either!(self, |pools| async {
            let mut transaction = pools.write.begin().await?;
            let end = sqlx::query(
                "DELETE FROM verification_jobs
                 WHERE id = $1 AND claim = $2 AND EXISTS (SELECT 1 FROM verifications WHERE id = $1)",
            );
            if end.bind(&claim.id.0[..]).bind(&claim.token).execute(&mut *transaction).await?.rows_affected() == 0 {
                return transaction.rollback().await.map(|()| false);
            }
            pin!(transaction, &claim.tenant, &owner(claim.id), &[] as &[Digest]);
            transaction.commit().await.map(|()| true)
        })
    }

    /// Whether a worker has died with this job, or may have. Nothing if the job has ended.
    pub async fn is_suspect(&self, id: Digest, lease: Duration) -> Result<Option<bool>, Error> {
        let sql = "SELECT deaths > 0 OR state = 'running' AND seen_at < $2 FROM verification_jobs
                   WHERE id = $1 AND state IN ('queued', 'running')";
        on_either!(self, |pools| sqlx::query_scalar(sql)
            .bind(&id.0[..])
            .bind(clock::before(lease))
            .fetch_optional(&pools.read))
    }

    /// Adds a ticket for a job that is to be looked at again shortly.
    pub async fn look_again(&self, ticket: &Ticket) -> Result<(), Error> {
        on_either!(self, |pools| async {
            pools.write.acquire().await?.push(Queue::Verifications, ticket, limits::JOB_RETRY).await
        })
    }

    /// Takes a job that is queued, or whose worker has been silent for the time of the `lease`.
    pub async fn claim_job(&self, id: Digest, lease: Duration) -> Result<Option<ClaimedJob>, Error> {
        let token = random::id();
        let rows: Vec<JobRow> = on_either!(self, |pools| {
            sqlx::query_as(
                "UPDATE verification_jobs SET deaths = deaths + CASE state WHEN 'running' THEN 1 ELSE 0 END,
                     state = 'running', claim = $2, seen_at = $3, classes_done = 0
                 WHERE id = $1 AND (state = 'queued' OR state = 'running' AND seen_at < $4)
                 RETURNING tenant, name, question, platform, deaths, created_at, origin",
            )
            .bind(&id.0[..])
            .bind(&token)
            .bind(clock::now())
            .bind(clock::before(lease))
            .fetch_all(&pools.write)
        })?;
        let Some((tenant, name, question, platform, deaths, created_at, origin)) = rows.into_iter().next() else {
            return Ok(None);
        };
        Ok(Some(ClaimedJob {
            claim: Claim { id, tenant, token },
            name,
            question: super::decode(question)?,
            platform: super::decode(platform)?,
            deaths,
            created_at,
            origin: Origin::from_stored(&origin),
        }))
    }

    /// Shows that the worker lives. Returns false if the job is no longer its own.
    pub async fn renew_claim(&self, claim: &Claim, classes_done: usize) -> Result<bool, Error> {
        on_either!(self, |pools| async {
            let sql = "UPDATE verification_jobs SET seen_at = $3, classes_done = $4 WHERE id = $1 AND claim = $2";
            let query = sqlx::query(sql).bind(&claim.id.0[..]).bind(&claim.token).bind(clock::now());
            query.bind(classes_done as i64).execute(&pools.queue).await.map(|done| done.rows_affected() == 1)
        })
    }

    /// Gives a job back through no fault of its own, to be tried again shortly.
    pub async fn release_job(&self, claim: &Claim) -> Result<(), Error> {
        on_either!(self, |pools| async {
            let mut transaction = pools.write.begin().await?;
            let sql = "UPDATE verification_jobs SET state = 'queued', claim = NULL WHERE id = $1 AND claim = $2";
            if sqlx::query(sql)
                .bind(&claim.id.0[..])
                .bind(&claim.token)
                .execute(&mut *transaction)
                .await?
                .rows_affected()
                == 1
            {
                let ticket = Ticket { id: claim.id.to_string(), round: 0 };
                transaction.push(Queue::Verifications, &ticket, limits::JOB_RETRY).await?;
            }
            transaction.commit().await
        })
    }

    pub async fn fail_job(&self, claim: &Claim, error: &Error) -> Result<(), Error> {
        let state = if matches!(error, Error::Crashed) { "crashed" } else { "failed" };
        self.end_job(claim.id, &claim.tenant, Some(&claim.token), state, Some(error.to_problem())).await.map(drop)
    }

    /// Returns false if there was no unfinished job.
    pub async fn cancel_job(&self, tenant: &str, id: Digest) -> Result<bool, Error> {
        self.end_job(id, tenant, None, "cancelled", None).await
    }

    async fn end_job(
        &self,
        id: Digest,
        tenant: &str,
        claim: Option<&str>,
        state: &str,
        error: Option<Problem>,
    ) -> Result<bool, Error> {
        on_either!(self, |pools| async {
            let mut transaction = pools.write.begin().await?;
            let end = sqlx::query(
                "UPDATE verification_jobs SET state = $4, error = $5, claim = NULL, seen_at = $6
                 WHERE id = $1 AND tenant = $2 AND state IN ('queued', 'running') AND (claim = $3 OR $3 IS NULL)",
            );
            let end = end
                .bind(&id.0[..])
                .bind(tenant)
                .bind(claim)
                .bind(state)
                .bind(error.as_ref().map(Message::encode_to_vec));
            let has_ended = end.bind(clock::now()).execute(&mut *transaction).await?.rows_affected() == 1;
            if has_ended {
                pin!(transaction, tenant, &owner(id), &[] as &[Digest]);
            }
            transaction.commit().await.map(|()| has_ended)
        })
    }

    pub async fn unfinished_jobs(&self, tenant: &str) -> Result<u64, Error> {
        let sql = "SELECT count(*) FROM verification_jobs WHERE state IN ('queued', 'running') AND tenant = $1";
        on_either!(self, |pools| sqlx::query_scalar(sql).bind(tenant).fetch_one(&pools.read)).map(i64::unsigned_abs)
    }

    /// For each state of unfinished work, how much there is and when the oldest came.
    pub async fn backlog(&self) -> Result<Vec<(String, i64, Micros)>, Error> {
        let sql = "SELECT state, count(*), min(created_at) FROM verification_jobs WHERE state IN ('queued', 'running') GROUP BY state
                   UNION ALL SELECT state, count(*), min(created_at) FROM deliveries WHERE state = 'pending' GROUP BY state";
        on_either!(self, |pools| sqlx::query_as(sql).fetch_all(&pools.urgent))
    }
}
