//! The SQL for results. Whatever came from an artifact is inside a blob, so no name can upset a database.

use classgate_api::v1::{State, Verification};
use prost::Message;

use super::blobs::pin;
use super::chunks::{Chunk, Listed, Tags};
use super::database::{Database, on_either};
use super::decode;
use super::jobs::{Claim, owner};
use crate::clock::{self, Micros};
use crate::digest::Digest;
use crate::error::Error;
use crate::limits;

/// A result in the form in which it is stored.
pub(crate) struct NewResult {
    summary: Vec<u8>,
    brief: Vec<u8>,
    chunks: Vec<Chunk>,
}

impl NewResult {
    pub fn new(summary: &Verification, brief: &Verification, chunks: Vec<Chunk>) -> Self {
        Self { summary: summary.encode_to_vec(), brief: brief.encode_to_vec(), chunks }
    }
}

type Standing = (String, Micros, String, Vec<u8>, Micros, i64, Option<Vec<u8>>);

impl Database {
    /// Stores a whole result or none of it, and ends the job that `claim` is on. Nothing is stored if the claim no longer
    /// holds. If another server was first, its result stays.
    pub async fn save_result(
        &self,
        tenant: &str,
        id: Digest,
        name: &str,
        submitted_at: Micros,
        result: &NewResult,
        claim: Option<&Claim>,
    ) -> Result<(), Error> {
        on_either!(self, |pools| async {
            let mut transaction = pools.write.begin().await?;
            if let Some(claim) = claim {
                let end = sqlx::query("DELETE FROM verification_jobs WHERE id = $1 AND claim = $2")
                    .bind(&id.0[..])
                    .bind(&claim.token);
                if end.execute(&mut *transaction).await?.rows_affected() == 0 {
                    return transaction.rollback().await;
                }
                pin!(transaction, tenant, &owner(id), &[] as &[Digest]);
            }
            let insert = sqlx::query(
                "INSERT INTO verifications (id, tenant, name, submitted_at, used_at, summary, brief)
                 VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT DO NOTHING",
            );
            let insert = insert.bind(&id.0[..]).bind(tenant).bind(name).bind(submitted_at).bind(clock::now());
            let is_new = insert
                .bind(&result.summary[..])
                .bind(&result.brief[..])
                .execute(&mut *transaction)
                .await?
                .rows_affected()
                == 1;
            for chunk in result.chunks.iter().filter(|_| is_new) {
                sqlx::query(
                    "INSERT INTO chunks (verification_id, list, first_index, end_index, tags, items)
                     VALUES ($1, $2, $3, $4, $5, $6)",
                )
                .bind(&id.0[..])
                .bind(chunk.list)
                .bind(chunk.first_index)
                .bind(chunk.end_index)
                .bind(chunk.tags.0)
                .bind(&chunk.items[..])
                .execute(&mut *transaction)
                .await?;
            }
            transaction.commit().await
        })
    }

    /// The result or else the job, from one statement, so that a job cannot end between two looks. A result that was last
    /// used before `stale` is noted as used.
    pub async fn verification(&self, tenant: &str, id: Digest, stale: Micros) -> Result<Option<Verification>, Error> {
        let rows: Vec<Standing> = on_either!(self, |pools| {
            let query = sqlx::query_as(
                "SELECT 'done', submitted_at, name, summary, used_at, 0, NULL FROM verifications WHERE id = $1 AND tenant = $2
                 UNION ALL SELECT state, created_at, name, question, seen_at, classes_done, error FROM verification_jobs
                 WHERE id = $1 AND tenant = $2",
            );
            query.bind(&id.0[..]).bind(tenant).fetch_all(&pools.read)
        })?;
        let Some((state, time, name, message, used_at, classes_done, error)) =
            rows.into_iter().max_by_key(|(state, ..)| state == "done")
        else {
            return Ok(None);
        };
        let (_, stored) = dated((time, name, message))?;
        let state = match state.as_str() {
            "done" if used_at >= stale => return Ok(Some(stored)),
            "done" => return Ok(self.touch_result(id).await?.then_some(stored)),
            "queued" => State::Queued,
            "running" => State::Running,
            "cancelled" => State::Cancelled,
            _ => State::Failed,
        };
        let (classes_done, error) = (classes_done.try_into().unwrap_or(u32::MAX), error.map(decode).transpose()?);
        Ok(Some(Verification { state: state.into(), classes_done, error, ..stored }))
    }

    async fn touch_result(&self, id: Digest) -> Result<bool, Error> {
        on_either!(self, |pools| async {
            let query =
                sqlx::query("UPDATE verifications SET used_at = $2 WHERE id = $1").bind(&id.0[..]).bind(clock::now());
            query.execute(&pools.write).await.map(|done| done.rows_affected() == 1)
        })
    }

    /// Brings a verification to the top of the list, under a new name.
    pub async fn resubmit(&self, id: Digest, name: &str, time: Micros) -> Result<(), Error> {
        on_either!(self, |pools| async {
            let sql = "UPDATE verifications SET name = $2, submitted_at = $3 WHERE id = $1";
            sqlx::query(sql).bind(&id.0[..]).bind(name).bind(time).execute(&pools.write).await.map(drop)
        })
    }

    /// The brief forms of the last `most` verifications before this time and id, each with its time.
    pub async fn recent(
        &self,
        tenant: &str,
        (time, id): (Micros, Digest),
        most: usize,
    ) -> Result<Vec<(Micros, Verification)>, Error> {
        let rows = on_either!(self, |pools| {
            sqlx::query_as(
                "SELECT submitted_at, name, brief FROM verifications WHERE tenant = $4 AND (submitted_at, id) < ($1, $2)
                 ORDER BY submitted_at DESC, id DESC LIMIT $3",
            )
            .bind(time)
            .bind(&id.0[..])
            .bind(most as i64).bind(tenant)
            .fetch_all(&pools.read)
        })?;
        rows.into_iter().map(dated).collect()
    }

    /// The next few chunks of a list that reach past the item `from` and have one of the tags.
    pub async fn chunks<T: Listed>(&self, id: Digest, from: i64, tags: Tags) -> Result<Vec<Chunk>, Error> {
        let rows: Vec<(i64, i64, i64, Vec<u8>)> = on_either!(self, |pools| {
            sqlx::query_as(
                "SELECT first_index, end_index, tags, items FROM chunks
                 WHERE verification_id = $1 AND list = $2 AND end_index > $3 AND (tags & $4) <> 0
                 ORDER BY end_index LIMIT $5",
            )
            .bind(&id.0[..])
            .bind(T::LIST)
            .bind(from)
            .bind(tags.0)
            .bind(limits::CHUNKS_PER_QUERY)
            .fetch_all(&pools.read)
        })?;
        let chunk = |(first_index, end_index, tags, items)| Chunk {
            list: T::LIST,
            first_index,
            end_index,
            tags: Tags(tags),
            items,
        };
        Ok(rows.into_iter().map(chunk).collect())
    }
}

fn dated((time, name, message): (Micros, String, Vec<u8>)) -> Result<(Micros, Verification), Error> {
    let stored = decode(message)?;
    Ok((time, Verification { name, submitted_at: clock::text(time), ..stored }))
}
