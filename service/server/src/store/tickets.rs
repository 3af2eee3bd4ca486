//! The queue, which is apalis's. A ticket only says where there is work: what is to be done is in our own tables, written
//! in the same transaction. So a ticket that comes twice, or late, does no harm.

use std::time::Duration;

use apalis::prelude::{Task, TaskBuilder};
use serde::{Deserialize, Serialize};
use sqlx::{PgConnection, SqliteConnection};

use super::database::{Database, on_either};
use crate::error::Error;

/// Each has workers of its own, so that a slow receiver of callbacks holds up no verification.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Queue {
    Verifications,
    Deliveries,
}

/// Stored as JSON, and read by the replicas of the next release too.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Ticket {
    /// Of the job or the delivery.
    pub id: String,
    /// A delivery's round. The ticket is void once the delivery is in another.
    #[serde(default)]
    pub round: i64,
}

impl Queue {
    pub fn name(self) -> &'static str {
        match self {
            Self::Verifications => "verifications",
            Self::Deliveries => "deliveries",
        }
    }
}

/// A connection that can add to a queue.
pub(super) trait PushTicket {
    async fn push(&mut self, queue: Queue, ticket: &Ticket, delay: Duration) -> sqlx::Result<()>;
}

fn task(ticket: &Ticket, delay: Duration) -> Task<Vec<u8>> {
    // We count the tries that matter ourselves.
    let task = TaskBuilder::new(serde_json::to_vec(ticket).expect("plain data")).max_attempts(i32::MAX as usize);
    if delay.is_zero() { task } else { task.run_after(delay) }.build()
}

fn failed(error: impl ToString) -> sqlx::Error {
    sqlx::Error::Protocol(error.to_string())
}

impl PushTicket for PgConnection {
    async fn push(&mut self, queue: Queue, ticket: &Ticket, delay: Duration) -> sqlx::Result<()> {
        apalis_postgres::queries::push_tasks(self, queue.name(), vec![task(ticket, delay)]).await.map_err(failed)
    }
}

impl PushTicket for SqliteConnection {
    async fn push(&mut self, queue: Queue, ticket: &Ticket, delay: Duration) -> sqlx::Result<()> {
        apalis_sqlite::queries::push_tasks(self, queue.name(), &[task(ticket, delay)]).await.map_err(failed)
    }
}

impl Database {
    /// apalis keeps every ticket and every worker's name unless they are removed.
    pub(super) async fn remove_used_tickets(&self) -> Result<(), Error> {
        let statements = match self {
            Self::Postgres(_) => [
                "DELETE FROM apalis.jobs WHERE status = 'Done' AND done_at < now() - interval '1 minute'",
                "DELETE FROM apalis.workers AS w WHERE last_seen < now() - interval '1 day'
                 AND NOT EXISTS (SELECT 1 FROM apalis.jobs WHERE lock_by = w.id)",
            ],
            Self::Sqlite(_) => [
                "DELETE FROM Jobs WHERE status = 'Done' AND done_at < unixepoch() - 60",
                "DELETE FROM Workers WHERE last_seen < unixepoch() - 86400
                 AND NOT EXISTS (SELECT 1 FROM Jobs WHERE lock_by = Workers.id)",
            ],
        };
        for sql in statements {
            on_either!(self, |pools| async { sqlx::query(sql).execute(&pools.write).await.map(drop) })?;
        }
        Ok(())
    }
}
