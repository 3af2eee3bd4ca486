//! Connecting to Postgres or SQLite, migrating, and running the same SQL on either.

use std::path::Path;
use std::time::Duration;

use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{Connection, PgConnection, Pool, Postgres, Sqlite};

use crate::error::Error;
use crate::limits::{DATABASE_WAIT, POSTGRES_CONNECTIONS, PROBE_WAIT, SQLITE_READERS};

pub(crate) enum Database {
    Postgres(Pools<Postgres>),
    Sqlite(Pools<Sqlite>),
}

/// SQLite has one writer, and waiting for it in a pool is quicker and fairer than polling its lock. For Postgres the
/// two are the same pool.
pub(crate) struct Pools<Db: sqlx::Database> {
    pub(super) read: Pool<Db>,
    pub(super) write: Pool<Db>,
}

/// Awaits `$query`, which gives a `sqlx::Result`, with `$pools` bound to the pools of whichever database is in use.
macro_rules! on_either {
    ($database:expr, |$pools:ident| $query:expr) => {
        match $database {
            Database::Postgres($pools) => $query.await,
            Database::Sqlite($pools) => $query.await,
        }
        .map_err(Error::database)
    };
}
pub(super) use on_either;

impl Database {
    pub(super) async fn postgres(url: &str) -> sqlx::Result<Self> {
        let options: PgConnectOptions = url.parse()?;
        // A pool would retry, and then report its own timeout in place of the cause.
        let mut first = within(DATABASE_WAIT, PgConnection::connect_with(&options)).await?;
        // Otherwise every start would log that the table of migrations exists already.
        sqlx::query("SET client_min_messages = warning").execute(&mut first).await?;
        // The migrator holds an advisory lock, so servers may start together.
        sqlx::migrate!("migrations/postgres").run_direct(None, &mut first, false).await?;
        first.close().await?;

        let pool = PgPoolOptions::new().max_connections(POSTGRES_CONNECTIONS).acquire_timeout(DATABASE_WAIT);
        let pool = pool.connect_lazy_with(options);
        Ok(Self::Postgres(Pools { read: pool.clone(), write: pool }))
    }

    pub(super) async fn sqlite(path: &Path) -> sqlx::Result<Self> {
        // In this mode a power cut can lose the last results, which are made again, but cannot damage the file.
        let options = SqliteConnectOptions::new()
            .filename(path)
            .create_if_missing(true)
            .journal_mode(SqliteJournalMode::Wal)
            .synchronous(SqliteSynchronous::Normal)
            .busy_timeout(DATABASE_WAIT);
        let pool = |size| SqlitePoolOptions::new().max_connections(size).acquire_timeout(DATABASE_WAIT);
        let write = pool(1).connect_with(options.clone()).await?;
        sqlx::migrate!("migrations/sqlite").run(&write).await?;
        Ok(Self::Sqlite(Pools { read: pool(SQLITE_READERS).connect_lazy_with(options), write }))
    }

    pub(super) async fn probe(&self) -> Result<(), Error> {
        on_either!(self, |pools| async {
            let query = sqlx::query("SELECT 1 FROM verifications LIMIT 1").fetch_optional(&pools.read);
            within(PROBE_WAIT, query).await.map(drop)
        })
    }

    pub async fn close(&self) {
        match self {
            Self::Postgres(pools) => pools.close().await,
            Self::Sqlite(pools) => pools.close().await,
        }
    }
}

impl<Db: sqlx::Database> Pools<Db> {
    async fn close(&self) {
        self.read.close().await;
        self.write.close().await;
    }
}

async fn within<T>(limit: Duration, work: impl Future<Output = sqlx::Result<T>>) -> sqlx::Result<T> {
    tokio::time::timeout(limit, work).await.map_err(|late| sqlx::Error::Io(late.into()))?
}
