//! The SQL for results. Whatever came from an artifact is inside a blob, so no name can upset a database.

use classgate_api::v1::Verification;
use prost::Message;

use super::chunks::{Chunk, Listed, Tags};
use super::database::{Database, on_either};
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

impl Database {
    /// Stores a whole result or none of it. If another server was first, its result, which is the same, stays.
    pub async fn save_result(&self, id: Digest, name: &str, result: &NewResult) -> Result<(), Error> {
        on_either!(self, |pools| async {
            let mut transaction = pools.write.begin().await?;
            let inserted = sqlx::query(
                "INSERT INTO verifications (id, summary, brief, name, submitted_at) VALUES ($1, $2, $3, $4, $5)
                 ON CONFLICT DO NOTHING",
            )
            .bind(&id.0[..])
            .bind(&result.summary[..])
            .bind(&result.brief[..])
            .bind(name)
            .bind(clock::now())
            .execute(&mut *transaction)
            .await?;
            if inserted.rows_affected() == 0 {
                return transaction.rollback().await;
            }
            for chunk in &result.chunks {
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

    pub async fn summary(&self, id: Digest) -> Result<Option<Verification>, Error> {
        let row = on_either!(self, |pools| {
            let sql = "SELECT submitted_at, name, summary FROM verifications WHERE id = $1";
            sqlx::query_as(sql).bind(&id.0[..]).fetch_optional(&pools.read)
        })?;
        Ok(row.map(verification).transpose()?.map(|(_, summary)| summary))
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
        (time, id): (Micros, Digest),
        most: usize,
    ) -> Result<Vec<(Micros, Verification)>, Error> {
        let rows = on_either!(self, |pools| {
            sqlx::query_as(
                "SELECT submitted_at, name, brief FROM verifications WHERE (submitted_at, id) < ($1, $2)
                 ORDER BY submitted_at DESC, id DESC LIMIT $3",
            )
            .bind(time)
            .bind(&id.0[..])
            .bind(most as i64)
            .fetch_all(&pools.read)
        })?;
        rows.into_iter().map(verification).collect()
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

    pub(super) async fn blob(&self, sql: &'static str, id: Digest) -> Result<Option<Vec<u8>>, Error> {
        on_either!(self, |pools| sqlx::query_scalar(sql).bind(&id.0[..]).fetch_optional(&pools.read))
    }
}

fn verification((time, name, message): (Micros, String, Vec<u8>)) -> Result<(Micros, Verification), Error> {
    let stored = Verification::decode(&message[..]).map_err(Error::internal)?;
    Ok((time, Verification { name, submitted_at: clock::text(time), ..stored }))
}
