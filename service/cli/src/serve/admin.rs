//! The commands `token` and `tenant`. They work on a service's database, whether or not a server is running.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Subcommand};
use classgate_report::Printable;
use classgate_server::{Admin, Config, Quotas, Scope};

use super::settings;
use crate::error::Error;
use crate::{limits, print};

#[derive(Args)]
pub struct AdminArgs<Command: Subcommand> {
    #[command(subcommand)]
    command: Command,
    /// The server's data folder [default: classgate-data]
    #[arg(long, global = true, env = "CLASSGATE_DATA_DIR", value_name = "DIR")]
    data_dir: Option<String>,
    /// The server's Postgres database
    #[arg(long, global = true, env = "CLASSGATE_DATABASE_URL", value_name = "URL", hide_env_values = true)]
    database_url: Option<String>,
    /// The server's configuration file, to take those two from
    #[arg(long, global = true, env = "CLASSGATE_CONFIG", value_name = "FILE")]
    config: Option<String>,
}

#[derive(Subcommand)]
pub enum TokenCommand {
    /// Make a token and print it. It cannot be shown again, and from now on the service needs tokens
    Create {
        /// Its owner, who is made if need be. `default` owns what was stored without a token
        #[arg(long, default_value = "default")]
        tenant: String,
        /// `certificates` for a device, `read`, `verify` for a pipeline, or `admin`. Each includes those before it
        #[arg(long, default_value = "verify")]
        scope: Scope,
        /// What it is for
        #[arg(long, default_value = "")]
        name: String,
        /// How long it is valid, such as 90d [default: until it is revoked]
        #[arg(long, value_name = "SECONDS", value_parser = settings::seconds)]
        expires_in: Option<u64>,
    },
    /// List the tokens, without their secrets
    List,
    /// Revoke a token at every replica
    Revoke {
        /// Its id, or the token itself
        id: String,
    },
}

#[derive(Subcommand)]
pub enum TenantCommand {
    /// Give a tenant limits of its own, in place of the server's. 0 is no limit
    Set {
        /// The tenant, who is made if need be
        name: String,
        /// Requests a second, at each replica
        #[arg(long, value_name = "N")]
        rate_limit: Option<u32>,
        /// Its stored artifacts
        #[arg(long, value_name = "BYTES", value_parser = limits::bytes)]
        quota_bytes: Option<u64>,
        /// Its unfinished jobs
        #[arg(long, value_name = "N")]
        quota_jobs: Option<u32>,
    },
    /// List the tenants with their limits and what they store
    List,
    /// Give a tenant a new secret for its callbacks, and print it
    Secret {
        /// The tenant
        name: String,
    },
}

impl<Command: Subcommand> AdminArgs<Command> {
    /// Prints the lines that `act` gives.
    pub fn run(self, act: impl AsyncFnOnce(&Admin, Command) -> Result<Vec<String>, Error>) -> Result<(), Error> {
        let is_set = |value: &String| !value.is_empty();
        let setting = |flag: Option<String>, key| match (flag.filter(is_set), self.config.clone().filter(is_set)) {
            (None, Some(file)) => settings::value_in_file(file.as_ref(), key),
            (value, _) => Ok(value),
        };
        let data_dir = setting(self.data_dir, "data-dir")?.map_or(Config::default().data_dir, PathBuf::from);
        let database_url = setting(self.database_url, "database-url")?;
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(Error::Serve)?;
        let lines = runtime.block_on(async {
            let admin = Admin::open(&data_dir, database_url.as_deref()).await?;
            let lines = act(&admin, self.command).await;
            admin.close().await;
            lines
        })?;
        print::to_stdout(|out| lines.iter().try_for_each(|line| writeln!(out, "{}", Printable(line))))
    }
}

pub async fn token(admin: &Admin, command: TokenCommand) -> Result<Vec<String>, Error> {
    Ok(match command {
        TokenCommand::Create { tenant, scope, name, expires_in } => {
            let (id, token) = admin.create_token(&tenant, scope, &name, expires_in.map(Duration::from_secs)).await?;
            print::to_stderr("note", &format!("token {id} is for the tenant {tenant}, with the scope {scope}"));
            vec![token]
        }
        TokenCommand::List => {
            let rows = admin.tokens().await?.into_iter().map(|token| {
                let [expires, revoked] = [token.expires_at, token.revoked_at].map(or_dash);
                [token.id, token.tenant, token.scope.to_string(), token.created_at, expires, revoked, token.name]
            });
            table(["ID", "TENANT", "SCOPE", "CREATED", "EXPIRES", "REVOKED", "NAME"], rows)
        }
        TokenCommand::Revoke { id } => admin.revoke_token(id.trim()).await.map(|()| Vec::new())?,
    })
}

pub async fn tenant(admin: &Admin, command: TenantCommand) -> Result<Vec<String>, Error> {
    Ok(match command {
        TenantCommand::Set { name, rate_limit, quota_bytes: bytes, quota_jobs: jobs } => {
            admin.set_quotas(&name, Quotas { rate_limit, bytes, jobs }).await.map(|()| Vec::new())?
        }
        TenantCommand::List => {
            let rows = admin.tenants().await?.into_iter().map(|(name, quotas, stored)| {
                [name, or_dash(quotas.rate_limit), or_dash(quotas.jobs), or_dash(quotas.bytes), stored.to_string()]
            });
            table(["NAME", "RATE-LIMIT", "QUOTA-JOBS", "QUOTA-BYTES", "STORED-BYTES"], rows)
        }
        TenantCommand::Secret { name } => vec![admin.new_callback_secret(&name).await?],
    })
}

fn or_dash(value: Option<impl ToString>) -> String {
    value.map_or_else(|| "-".to_owned(), |value| value.to_string())
}

fn table<const N: usize>(heading: [&str; N], rows: impl Iterator<Item = [String; N]>) -> Vec<String> {
    let rows: Vec<_> = std::iter::once(heading.map(str::to_owned)).chain(rows).collect();
    let widths: [usize; N] = std::array::from_fn(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
    let line =
        |row: &[String; N]| row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  ")).collect::<String>();
    rows.iter().map(|row| line(row).trim_end().to_owned()).collect()
}
