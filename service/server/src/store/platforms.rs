//! The SQL for named platforms.

use classgate_api::v1::Platform;
use prost::Message;

use super::blobs::pin;
use super::database::{Database, on_either};
use super::decode;
use crate::digest::Digest;
use crate::error::Error;

impl Database {
    /// Returns whether the name is new.
    pub async fn save_platform(&self, tenant: &str, platform: &Platform, jars: &[Digest]) -> Result<bool, Error> {
        let description = platform.encode_to_vec();
        on_either!(self, |pools| async {
            let mut transaction = pools.write.begin().await?;
            let write = |sql| sqlx::query(sql).bind(tenant).bind(&platform.name).bind(&description);
            let insert =
                write("INSERT INTO platforms (tenant, name, description) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING");
            let is_new = insert.execute(&mut *transaction).await?.rows_affected() == 1;
            if !is_new {
                let update = "UPDATE platforms SET description = $3, updated_at = CURRENT_TIMESTAMP WHERE tenant = $1 AND name = $2";
                write(update).execute(&mut *transaction).await?;
            }
            pin!(transaction, tenant, &format!("platform {}", platform.name), jars);
            transaction.commit().await.map(|()| is_new)
        })
    }

    pub async fn platform(&self, tenant: &str, name: &str) -> Result<Option<Platform>, Error> {
        let row = on_either!(self, |pools| {
            let query = sqlx::query_scalar("SELECT description FROM platforms WHERE tenant = $1 AND name = $2");
            query.bind(tenant).bind(name).fetch_optional(&pools.read)
        })?;
        row.map(decode).transpose()
    }

    /// The first `most` platforms whose names come after this one.
    pub async fn platforms(&self, tenant: &str, after: &str, most: usize) -> Result<Vec<Platform>, Error> {
        let rows = on_either!(self, |pools| {
            let query = sqlx::query_scalar(
                "SELECT description FROM platforms WHERE tenant = $1 AND name > $2 ORDER BY name LIMIT $3",
            );
            query.bind(tenant).bind(after).bind(most as i64).fetch_all(&pools.read)
        })?;
        rows.into_iter().map(decode).collect()
    }
}
