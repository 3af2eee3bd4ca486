//! The SQL for tenants and tokens.

use super::database::{Database, on_either};
use crate::access::{Quotas, Scope, Tenant};
use crate::admin::TokenRecord;
use crate::clock::{self, Micros};
use crate::digest::Digest;
use crate::error::Error;

type TenantRow = (String, Option<i64>, Option<i64>, Option<i64>, Option<String>);
type TokenRow = (String, String, String, String, Micros, Option<Micros>, Option<Micros>);

impl Database {
    /// What is not given stays as it is.
    pub async fn save_tenant(&self, name: &str, quotas: Quotas, callback_secret: Option<&str>) -> Result<(), Error> {
        on_either!(self, |pools| async {
            sqlx::query(
                "INSERT INTO tenants (name, rate_limit, quota_bytes, quota_jobs, callback_secret) VALUES ($1, $2, $3, $4, $5)
                 ON CONFLICT (name) DO UPDATE SET
                     rate_limit = coalesce($2, tenants.rate_limit), quota_bytes = coalesce($3, tenants.quota_bytes),
                     quota_jobs = coalesce($4, tenants.quota_jobs), callback_secret = coalesce($5, tenants.callback_secret)",
            )
            .bind(name)
            .bind(quotas.rate_limit.map(i64::from))
            .bind(quotas.bytes.map(|bytes| i64::try_from(bytes).unwrap_or(i64::MAX)))
            .bind(quotas.jobs.map(i64::from))
            .bind(callback_secret)
            .execute(&pools.write)
            .await
            .map(drop)
        })
    }

    pub async fn tenant(&self, name: &str) -> Result<Option<Tenant>, Error> {
        let sql = "SELECT name, rate_limit, quota_bytes, quota_jobs, callback_secret FROM tenants WHERE name = $1";
        Ok(on_either!(self, |pools| sqlx::query_as(sql).bind(name).fetch_optional(&pools.urgent))?.map(tenant))
    }

    pub async fn tenants(&self) -> Result<Vec<Tenant>, Error> {
        let sql = "SELECT name, rate_limit, quota_bytes, quota_jobs, callback_secret FROM tenants ORDER BY name";
        Ok(on_either!(self, |pools| sqlx::query_as(sql).fetch_all(&pools.urgent))?.into_iter().map(tenant).collect())
    }

    pub async fn save_token(
        &self,
        hash: Digest,
        id: &str,
        tenant: &str,
        scope: Scope,
        name: &str,
        expires_at: Option<Micros>,
    ) -> Result<(), Error> {
        on_either!(self, |pools| async {
            let sql = "INSERT INTO tokens (sha256, id, tenant, scope, name, created_at, expires_at) VALUES ($1, $2, $3, $4, $5, $6, $7)";
            let query = sqlx::query(sql).bind(&hash.0[..]).bind(id).bind(tenant).bind(scope.to_string()).bind(name);
            query.bind(clock::now()).bind(expires_at).execute(&pools.write).await.map(drop)
        })
    }

    /// The tenant and the scope of a token that is valid now.
    pub async fn token_owner(&self, hash: Digest) -> Result<Option<(String, Scope)>, Error> {
        let row: Option<(String, String)> = on_either!(self, |pools| {
            let sql = "SELECT tenant, scope FROM tokens WHERE sha256 = $1 AND revoked_at IS NULL AND (expires_at IS NULL OR expires_at > $2)";
            sqlx::query_as(sql).bind(&hash.0[..]).bind(clock::now()).fetch_optional(&pools.urgent)
        })?;
        Ok(row.and_then(|(tenant, scope)| Some((tenant, scope.parse().ok()?))))
    }

    /// Revoked ones count.
    pub async fn has_tokens(&self) -> Result<bool, Error> {
        on_either!(self, |pools| sqlx::query_scalar("SELECT EXISTS (SELECT 1 FROM tokens)").fetch_one(&pools.urgent))
    }

    pub async fn tokens(&self) -> Result<Vec<TokenRecord>, Error> {
        let sql = "SELECT id, tenant, scope, name, created_at, expires_at, revoked_at FROM tokens ORDER BY created_at";
        let rows: Vec<TokenRow> = on_either!(self, |pools| sqlx::query_as(sql).fetch_all(&pools.urgent))?;
        let record = |(id, tenant, scope, name, created, expires, revoked): TokenRow| {
            let (expires_at, revoked_at) = (expires.map(clock::text), revoked.map(clock::text));
            let scope = scope.parse().map_err(Error::internal)?;
            Ok(TokenRecord { id, tenant, scope, name, created_at: clock::text(created), expires_at, revoked_at })
        };
        rows.into_iter().map(record).collect()
    }

    /// Returns false if no token has that id or that hash.
    pub async fn revoke_token(&self, id: &str, hash: Digest) -> Result<bool, Error> {
        on_either!(self, |pools| async {
            let sql = "UPDATE tokens SET revoked_at = coalesce(revoked_at, $3) WHERE id = $1 OR sha256 = $2";
            let query = sqlx::query(sql).bind(id).bind(&hash.0[..]).bind(clock::now());
            query.execute(&pools.write).await.map(|done| done.rows_affected() > 0)
        })
    }
}

fn tenant((name, rate_limit, bytes, jobs, callback_secret): TenantRow) -> Tenant {
    let small = |number: Option<i64>| number.map(|number| number.try_into().unwrap_or(u32::MAX));
    let quotas = Quotas { rate_limit: small(rate_limit), bytes: bytes.map(i64::unsigned_abs), jobs: small(jobs) };
    Tenant { name, quotas, callback_secret }
}
