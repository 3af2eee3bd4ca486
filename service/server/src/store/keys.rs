//! The SQL for public keys.

use super::database::{Database, on_either};
use crate::error::Error;

impl Database {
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
