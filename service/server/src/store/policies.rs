//! The SQL for policies.

use classgate_api::v1::Policy;

use super::blobs::pin;
use super::database::{Database, on_either};
use crate::digest::Digest;
use crate::error::Error;

type Row = (String, i64, String, String);

impl Database {
    /// Gives the text the next version, unless the newest has it. Returns the version and whether it is new.
    pub async fn save_policy(&self, tenant: &str, policy: &Policy, libraries: &[Digest]) -> Result<(u32, bool), Error> {
        // If another server takes the version first, the next round sees its row.
        loop {
            let version = match self.policy(tenant, &policy.name, None).await? {
                Some(newest) if newest.digest == policy.digest => return Ok((newest.version, false)),
                newest => newest.map_or(1, |newest| newest.version + 1),
            };
            let inserted = on_either!(self, |pools| async {
                let mut transaction = pools.write.begin().await?;
                let sql = "INSERT INTO policies (tenant, name, version, digest, toml) VALUES ($1, $2, $3, $4, $5)
                           ON CONFLICT DO NOTHING";
                let insert = sqlx::query(sql).bind(tenant).bind(&policy.name).bind(i64::from(version));
                if insert.bind(&policy.digest).bind(&policy.toml).execute(&mut *transaction).await?.rows_affected() == 0
                {
                    return Ok(false);
                }
                pin!(transaction, tenant, &format!("policy {}@{version}", policy.name), libraries);
                transaction.commit().await.map(|()| true)
            })?;
            if inserted {
                return Ok((version, true));
            }
        }
    }

    /// That version, or else the newest.
    pub async fn policy(&self, tenant: &str, name: &str, version: Option<u32>) -> Result<Option<Policy>, Error> {
        let row = on_either!(self, |pools| {
            sqlx::query_as(
                "SELECT name, version, digest, toml FROM policies
                 WHERE tenant = $3 AND name = $1 AND version = coalesce($2, version) ORDER BY version DESC LIMIT 1",
            )
            .bind(name)
            .bind(version.map(i64::from))
            .bind(tenant)
            .fetch_optional(&pools.read)
        })?;
        Ok(row.map(policy))
    }

    /// The newest version of the first `most` policies whose names come after this one, without their texts.
    pub async fn policies(&self, tenant: &str, after: &str, most: usize) -> Result<Vec<Policy>, Error> {
        let rows = on_either!(self, |pools| {
            sqlx::query_as(
                "SELECT name, version, digest, '' FROM policies AS p
                 WHERE tenant = $3 AND name > $1
                 AND version = (SELECT max(version) FROM policies WHERE tenant = $3 AND name = p.name)
                 ORDER BY name LIMIT $2",
            )
            .bind(after)
            .bind(most as i64)
            .bind(tenant)
            .fetch_all(&pools.read)
        })?;
        Ok(rows.into_iter().map(policy).collect())
    }
}

fn policy((name, version, digest, toml): Row) -> Policy {
    Policy { name, version: version.try_into().unwrap_or(u32::MAX), digest, toml }
}
