//! The SQL for named platforms, certificates, preverified jars and public keys.

use classgate_api::v1::{Platform, Preverified, Problem};
use prost::Message;

use super::blobs::pin;
use super::database::{Database, on_either};
use super::decode;
use crate::clock;
use crate::digest::Digest;
use crate::error::Error;

/// The digest of an unsigned bundle, or the reason why there is none.
pub(crate) type Issuance = Result<Digest, Box<Problem>>;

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

    pub async fn save_issuance(&self, id: Digest, issuance: &Issuance) -> Result<(), Error> {
        on_either!(self, |pools| async {
            sqlx::query(
                "INSERT INTO certificates (id, sha256, refusal, created_at) VALUES ($1, $2, $3, $4)
                 ON CONFLICT (id) DO UPDATE SET sha256 = excluded.sha256, refusal = excluded.refusal",
            )
            .bind(&id.0[..])
            .bind(issuance.as_ref().ok().map(|digest| &digest.0[..]))
            .bind(issuance.as_ref().err().map(|refusal| refusal.encode_to_vec()))
            .bind(clock::now())
            .execute(&pools.write)
            .await
            .map(drop)
        })
    }

    pub async fn issuance(&self, id: Digest) -> Result<Option<Issuance>, Error> {
        type Column = Option<Vec<u8>>;
        let row: Option<(Column, Column)> = on_either!(self, |pools| {
            let query = sqlx::query_as("SELECT sha256, refusal FROM certificates WHERE id = $1");
            query.bind(&id.0[..]).fetch_optional(&pools.read)
        })?;
        Ok(match row {
            Some((Some(digest), _)) => Some(Ok(Digest(digest[..].try_into().map_err(Error::internal)?))),
            Some((None, Some(refusal))) => Some(Err(decode(refusal)?)),
            _ => None,
        })
    }

    pub async fn save_preverified(&self, id: Digest, summary: &Preverified) -> Result<(), Error> {
        on_either!(self, |pools| async {
            sqlx::query(
                "INSERT INTO preverified (id, summary, created_at) VALUES ($1, $2, $3)
                 ON CONFLICT (id) DO UPDATE SET summary = excluded.summary",
            )
            .bind(&id.0[..])
            .bind(summary.encode_to_vec())
            .bind(clock::now())
            .execute(&pools.write)
            .await
            .map(drop)
        })
    }

    pub async fn preverified(&self, id: Digest) -> Result<Option<Preverified>, Error> {
        self.blob("SELECT summary FROM preverified WHERE id = $1", id).await?.map(decode).transpose()
    }

    /// Adds a key to the published ones. Returns false if it has been revoked.
    pub async fn publish_key(&self, id: &str, jwk: &str) -> Result<bool, Error> {
        on_either!(self, |pools| {
            sqlx::query_scalar(
                "INSERT INTO public_keys (id, jwk) VALUES ($1, $2)
                 ON CONFLICT (id) DO UPDATE SET jwk = excluded.jwk RETURNING revoked_at IS NULL",
            )
            .bind(id)
            .bind(jwk)
            .fetch_all(&pools.write)
        })
        .map(|rows: Vec<bool>| rows == [true])
    }

    /// Returns false if there is no such key.
    pub async fn revoke_key(&self, id: &str) -> Result<bool, Error> {
        on_either!(self, |pools| async {
            let sql = "UPDATE public_keys SET revoked_at = coalesce(revoked_at, CURRENT_TIMESTAMP) WHERE id = $1";
            sqlx::query(sql).bind(id).execute(&pools.write).await.map(|done| done.rows_affected() == 1)
        })
    }

    /// The keys that are not revoked, oldest first.
    pub async fn published_keys(&self) -> Result<Vec<String>, Error> {
        on_either!(self, |pools| {
            let sql = "SELECT jwk FROM public_keys WHERE revoked_at IS NULL ORDER BY created_at, id";
            sqlx::query_scalar(sql).fetch_all(&pools.read)
        })
    }
}
