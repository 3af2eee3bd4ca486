//! Connecting to Postgres or SQLite, migrating, and running the same SQL on either.

use std::path::Path;
use std::time::Duration;

use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{Connection, PgConnection, Pool, Postgres, Sqlite};

use crate::error::Error;
use crate::limits::{
    DATABASE_WAIT, POSTGRES_CONNECTIONS, PROBE_WAIT, RESERVED_CONNECTIONS, SQLITE_READERS, TRUSTED_IDLE,
};
use crate::server::StartError;

pub(crate) enum Database {
    Postgres(Pools<Postgres>),
    Sqlite(Pools<Sqlite>),
}

/// SQLite has one writer, and waiting for it in a pool is quicker and fairer than polling its lock. Postgres reads and
/// writes through one pool, and has another for the last two, so that no flood of requests makes a replica look dead.
pub(crate) struct Pools<Db: sqlx::Database> {
    pub(super) read: Pool<Db>,
    pub(super) write: Pool<Db>,
    /// For tickets and claims.
    pub queue: Pool<Db>,
    /// For reading tokens and the backlog, and for probes.
    pub(super) urgent: Pool<Db>,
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
    /// Postgres at `url`, or else SQLite in the data folder.
    pub async fn open(data_dir: &Path, url: Option<&str>) -> Result<Self, StartError> {
        let opened = match url {
            Some(url) if url.starts_with("postgres://") || url.starts_with("postgresql://") => {
                Self::postgres(url).await
            }
            Some(_) => {
                let remedy = "leave it out for SQLite under --data-dir";
                return Err(StartError::Setting(format!("--database-url must start with postgres://; {remedy}")));
            }
            None => {
                let _lock = super::with_start_lock(data_dir, |_| Ok(())).await?;
                Self::sqlite(&data_dir.join("classgate.sqlite")).await
            }
        };
        opened.map_err(|error| StartError::Database(error.to_string()))
    }

    async fn postgres(url: &str) -> sqlx::Result<Self> {
        let options: PgConnectOptions = url.parse()?;
        // A pool would retry, and then report its own timeout in place of the cause.
        let mut first = within(DATABASE_WAIT, PgConnection::connect_with(&options)).await?;
        // Otherwise every start would log that the table of migrations exists already.
        sqlx::query("SET client_min_messages = warning").execute(&mut first).await?;
        // The migrator holds an advisory lock, so servers may start together.
        sqlx::migrate!("migrations/postgres").run_direct(None, &mut first, false).await?;
        apalis_postgres::PostgresStorage::migrations().run_direct(None, &mut first, false).await?;
        first.close().await?;

        // A connection that was in use a moment ago needs no ping, which would double the round trips.
        let pool = |size| {
            let pool =
                PgPoolOptions::new().max_connections(size).acquire_timeout(DATABASE_WAIT).test_before_acquire(false);
            let pool = pool.acquire_slow_threshold(DATABASE_WAIT).before_acquire(|connection, about| {
                Box::pin(async move { Ok(about.idle_for < TRUSTED_IDLE || connection.ping().await.is_ok()) })
            });
            pool.connect_lazy_with(options.clone())
        };
        let (shared, reserved) = (pool(POSTGRES_CONNECTIONS), pool(RESERVED_CONNECTIONS));
        Ok(Self::Postgres(Pools { read: shared.clone(), write: shared, queue: reserved.clone(), urgent: reserved }))
    }

    async fn sqlite(path: &Path) -> sqlx::Result<Self> {
        // Every commit reaches the disk, as it may be the promise of a 202.
        let options = SqliteConnectOptions::new()
            .filename(path)
            .create_if_missing(true)
            .journal_mode(SqliteJournalMode::Wal)
            .synchronous(SqliteSynchronous::Full)
            .busy_timeout(DATABASE_WAIT);
        let pool = |size| SqlitePoolOptions::new().max_connections(size).acquire_timeout(DATABASE_WAIT);
        let write = pool(1).connect_with(options.clone()).await?;
        sqlx::migrate!("migrations/sqlite").run(&write).await?;
        let mut queue = apalis_sqlite::SqliteStorage::migrations();
        queue.dangerous_set_table_name("_apalis_migrations");
        queue.run(&write).await?;
        let [read, urgent] = [SQLITE_READERS, 1].map(|size| pool(size).connect_lazy_with(options.clone()));
        Ok(Self::Sqlite(Pools { read, urgent, queue: write.clone(), write }))
    }

    pub(super) async fn probe(&self) -> Result<(), Error> {
        on_either!(self, |pools| async {
            let query = sqlx::query("SELECT 1 FROM verifications LIMIT 1").fetch_optional(&pools.urgent);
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
        self.queue.close().await;
        self.urgent.close().await;
    }
}

async fn within<T>(limit: Duration, work: impl Future<Output = sqlx::Result<T>>) -> sqlx::Result<T> {
    tokio::time::timeout(limit, work).await.map_err(|late| sqlx::Error::Io(late.into()))?
}
