//! The data folder and the database of one test, which outlive its servers.

use std::path::{Path, PathBuf};

use classgate_server::{Admin, Config, Scope};
use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{AssertSqlSafe, Connection, PgConnection, SqliteConnection};
use tempfile::TempDir;

use super::TestApp;

pub struct Site {
    folder: TempDir,
    /// The name of this test's database in the cluster.
    postgres: Option<String>,
}

impl Site {
    pub fn sqlite() -> Self {
        Self { folder: TempDir::new().unwrap(), postgres: None }
    }

    pub async fn postgres() -> Self {
        let folder = TempDir::with_prefix("classgate_test_").unwrap();
        let name = folder.path().file_name().unwrap().to_str().unwrap().to_owned();
        on_postgres(&superuser_url(), format!(r#"CREATE DATABASE "{name}""#)).await;
        Self { folder, postgres: Some(name) }
    }

    pub fn config(&self) -> Config {
        let database_url = self.postgres.as_ref().map(|name| {
            let url = superuser_url();
            format!("{url}{}dbname={name}", if url.contains('?') { '&' } else { '?' })
        });
        let data_dir = self.folder.path().to_owned();
        // A slow machine must not turn a 200 into a 202, or small work into a job.
        Config {
            listen: "127.0.0.1:0".into(),
            data_dir,
            database_url,
            workers: 2,
            sync_wait: 600,
            inline_seconds: 600,
            ..Config::default()
        }
    }

    pub async fn start(&self) -> TestApp {
        TestApp::start(self.config()).await
    }

    pub async fn start_with(&self, change: impl FnOnce(&mut Config)) -> TestApp {
        let mut config = self.config();
        change(&mut config);
        TestApp::start(config).await
    }

    pub async fn admin(&self) -> Admin {
        Admin::open(self.folder.path(), self.config().database_url.as_deref()).await.unwrap()
    }

    pub async fn token(&self, tenant: &str, scope: Scope) -> String {
        self.admin().await.create_token(tenant, scope, "", None).await.unwrap().1
    }

    pub fn path(&self, inside: &str) -> PathBuf {
        self.folder.path().join(inside)
    }

    /// The stored artifacts and the uploads in progress.
    pub fn files(&self) -> Vec<PathBuf> {
        let mut files = Vec::new();
        for folder in ["artifacts", "staging"] {
            collect_files(&self.path(folder), &mut files);
        }
        files.retain(|file| file.extension().is_none_or(|extension| extension != "lock"));
        files
    }

    /// Changes the database behind the server's back.
    pub async fn execute(&self, sql: &'static str) {
        if let Some(url) = self.config().database_url {
            return on_postgres(&url, sql.into()).await;
        }
        let options = SqliteConnectOptions::new().filename(self.path("classgate.sqlite"));
        sqlx::raw_sql(sql).execute(&mut SqliteConnection::connect_with(&options).await.unwrap()).await.unwrap();
    }
}

impl Drop for Site {
    fn drop(&mut self) {
        let Some(name) = &self.postgres else { return };
        let (url, sql) = (superuser_url(), format!(r#"DROP DATABASE "{name}" WITH (FORCE)"#));
        tokio::task::block_in_place(|| tokio::runtime::Handle::current().block_on(on_postgres(&url, sql)));
    }
}

fn superuser_url() -> String {
    std::env::var("CLASSGATE_TEST_POSTGRES_URL").expect("set CLASSGATE_TEST_POSTGRES_URL, or run scripts/test")
}

async fn on_postgres(url: &str, sql: String) {
    sqlx::raw_sql(AssertSqlSafe(sql)).execute(&mut PgConnection::connect(url).await.unwrap()).await.unwrap();
}

fn collect_files(folder: &Path, files: &mut Vec<PathBuf>) {
    for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.path().is_dir() { collect_files(&entry.path(), files) } else { files.push(entry.path()) }
    }
}
