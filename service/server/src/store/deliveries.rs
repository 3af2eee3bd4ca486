//! The SQL for deliveries: callbacks on their way out, and webhook events on their way to a commit status.
//!
//! Each try ends its round, and only the first write for a round counts. So a try may be repeated, and none is lost.

use std::time::Duration;

use super::database::{Database, on_either};
use super::tickets::{PushTicket, Queue, Ticket};
use crate::clock::{self, Micros};
use crate::digest::Digest;
use crate::error::Error;

/// A row of the table `deliveries`.
pub(crate) struct Delivery {
    pub id: String,
    pub tenant: String,
    /// `callback` or `hook`.
    pub kind: String,
    /// A callback's URL, or a hook's name.
    pub target: String,
    pub verification: Option<Digest>,
    /// What its kind needs to go on.
    pub payload: Vec<u8>,
    /// `pending`, `delivered` or `failed`.
    pub state: String,
    /// The tries since it was last sent anew. Waiting for a result is none.
    pub attempts: i64,
    pub round: i64,
    pub created_at: Micros,
    /// When it is tried next, or was last.
    pub due_at: Micros,
    pub last_error: String,
    pub origin: String,
}

type Row = (String, String, String, String, Option<Vec<u8>>, Vec<u8>, String, i64, i64, Micros, Micros, String, String);

macro_rules! select {
    ($rest:literal) => {
        concat!("SELECT id, tenant, kind, target, verification_id, payload, state, attempts, round, created_at, due_at, last_error, origin FROM deliveries ", $rest)
    };
}

impl Database {
    /// Stores it and its ticket together. Returns false if there is one with its id.
    pub async fn add_delivery(&self, delivery: &Delivery) -> Result<bool, Error> {
        let Delivery { id, tenant, kind, target, payload, created_at, origin, .. } = delivery;
        on_either!(self, |pools| async {
            let mut transaction = pools.write.begin().await?;
            let add = sqlx::query(
                "INSERT INTO deliveries (id, tenant, kind, target, verification_id, payload, created_at, due_at, origin)
                 VALUES ($1, $2, $3, $4, $5, $6, $7, $7, $8) ON CONFLICT DO NOTHING",
            );
            let add =
                add.bind(id).bind(tenant).bind(kind).bind(target).bind(delivery.verification.map(|id| id.0.to_vec()));
            let is_new =
                add.bind(payload).bind(created_at).bind(origin).execute(&mut *transaction).await?.rows_affected() == 1;
            if is_new {
                transaction.push(Queue::Deliveries, &Ticket { id: id.clone(), round: 0 }, Duration::ZERO).await?;
            }
            transaction.commit().await.map(|()| is_new)
        })
    }

    /// Ends the delivery's round with what it now holds. If it is pending, the next round begins after `delay`.
    pub async fn end_round(&self, delivery: &Delivery, delay: Duration) -> Result<(), Error> {
        let Delivery { id, round, state, attempts, payload, last_error, .. } = delivery;
        on_either!(self, |pools| async {
            let mut transaction = pools.write.begin().await?;
            let end = sqlx::query(
                "UPDATE deliveries SET round = round + 1, state = $3, attempts = $4, payload = $5, last_error = $6,
                     due_at = $7, verification_id = $8 WHERE id = $1 AND round = $2",
            );
            let end = end.bind(id).bind(round).bind(state).bind(attempts).bind(payload).bind(last_error);
            let end = end.bind(clock::after(delay)).bind(delivery.verification.map(|id| id.0.to_vec()));
            if end.execute(&mut *transaction).await?.rows_affected() == 1 && state == "pending" {
                transaction.push(Queue::Deliveries, &Ticket { id: id.clone(), round: round + 1 }, delay).await?;
            }
            transaction.commit().await
        })
    }

    pub async fn delivery(&self, id: &str) -> Result<Option<Delivery>, Error> {
        Ok(on_either!(self, |pools| sqlx::query_as(select!("WHERE id = $1")).bind(id).fetch_optional(&pools.read))?
            .map(delivery))
    }

    /// A tenant's last `most` deliveries before this time and id, of any verification or of one.
    pub async fn deliveries(
        &self,
        tenant: &str,
        of: Option<Digest>,
        (time, id): (Micros, &str),
        most: usize,
    ) -> Result<Vec<Delivery>, Error> {
        let rows = on_either!(self, |pools| {
            let sql = select!(
                "WHERE tenant = $1 AND (verification_id = $2 OR $2 IS NULL) AND (created_at, id) < ($3, $4)
                 ORDER BY created_at DESC, id DESC LIMIT $5"
            );
            let query = sqlx::query_as(sql).bind(tenant).bind(of.map(|id| id.0.to_vec())).bind(time).bind(id);
            query.bind(most as i64).fetch_all(&pools.read)
        })?;
        Ok(rows.into_iter().map(delivery).collect())
    }

    pub async fn pending_deliveries(&self, tenant: &str) -> Result<u64, Error> {
        let sql = "SELECT count(*) FROM deliveries WHERE state = 'pending' AND tenant = $1";
        on_either!(self, |pools| sqlx::query_scalar(sql).bind(tenant).fetch_one(&pools.read)).map(i64::unsigned_abs)
    }
}

fn delivery(row: Row) -> Delivery {
    let (
        id,
        tenant,
        kind,
        target,
        verification,
        payload,
        state,
        attempts,
        round,
        created_at,
        due_at,
        last_error,
        origin,
    ) = row;
    let verification = verification.and_then(|id| id.try_into().ok()).map(Digest);
    Delivery {
        id,
        tenant,
        kind,
        target,
        verification,
        payload,
        state,
        attempts,
        round,
        created_at,
        due_at,
        last_error,
        origin,
    }
}
