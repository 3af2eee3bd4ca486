//! What an operator does straight in the database: tokens and tenants.

use std::path::Path;
use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;

use crate::access::{Quotas, Scope, TOKEN_PREFIX};
use crate::digest::Digest;
use crate::error::Error;
use crate::outbound::Secret;
use crate::server::StartError;
use crate::store::Database;
use crate::{app, clock, limits, random};

/// All that is kept of a token. The token itself is not.
#[derive(Clone, Debug)]
pub struct TokenRecord {
    /// The start of its hash.
    pub id: String,
    /// Its owner.
    pub tenant: String,
    /// What it may do.
    pub scope: Scope,
    /// What it is for.
    pub name: String,
    /// In RFC 3339.
    pub created_at: String,
    /// In RFC 3339.
    pub expires_at: Option<String>,
    /// In RFC 3339.
    pub revoked_at: Option<String>,
}

/// A connection to a service's database.
pub struct Admin(Database);

impl From<Error> for StartError {
    fn from(error: Error) -> Self {
        Self::Setting(error.to_string())
    }
}

impl Admin {
    /// Opens the database of the servers with these settings, making and migrating what needs it.
    pub async fn open(data_dir: &Path, database_url: Option<&str>) -> Result<Self, StartError> {
        Database::open(data_dir, database_url).await.map(Self)
    }

    /// Makes a token, and its tenant if that is new. Returns the token's id and the token, which is not kept.
    pub async fn create_token(
        &self,
        tenant: &str,
        scope: Scope,
        name: &str,
        lifetime: Option<Duration>,
    ) -> Result<(String, String), StartError> {
        self.set_quotas(tenant, Quotas::default()).await?;
        let token = format!("{TOKEN_PREFIX}{}", URL_SAFE_NO_PAD.encode(random::bytes::<32>()));
        let hash = Digest::of(token.as_bytes());
        let id = hex::encode(&hash.0[..6]);
        self.0.save_token(hash, &id, tenant, scope, name, lifetime.map(clock::after)).await?;
        Ok((id, token))
    }

    /// Every token that was ever made, oldest first.
    pub async fn tokens(&self) -> Result<Vec<TokenRecord>, StartError> {
        Ok(self.0.tokens().await?)
    }

    /// Revokes the token with this id or this text, and returns when no replica takes it any more.
    pub async fn revoke_token(&self, id_or_token: &str) -> Result<(), StartError> {
        if !self.0.revoke_token(&id_or_token.to_ascii_lowercase(), Digest::of(id_or_token.as_bytes())).await? {
            return Err(StartError::Setting("there is no such token; `classgate token list` shows their ids".into()));
        }
        tokio::time::sleep(limits::NAME_LEASE).await;
        Ok(())
    }

    /// Sets those of a tenant's limits that are given, and makes the tenant if it is new.
    pub async fn set_quotas(&self, tenant: &str, quotas: Quotas) -> Result<(), StartError> {
        app::check_tenant_name(tenant)?;
        Ok(self.0.save_tenant(tenant, quotas, None).await?)
    }

    /// Gives a tenant a new secret for signing its callbacks, and returns it.
    pub async fn new_callback_secret(&self, tenant: &str) -> Result<String, StartError> {
        app::check_tenant_name(tenant)?;
        let secret = Secret::generate();
        self.0.save_tenant(tenant, Quotas::default(), Some(&secret)).await?;
        Ok(secret)
    }

    /// Every tenant with its own limits and the bytes of its artifacts, by name.
    pub async fn tenants(&self) -> Result<Vec<(String, Quotas, u64)>, StartError> {
        let mut tenants = Vec::new();
        for tenant in self.0.tenants().await? {
            let bytes = self.0.artifact_bytes(&tenant.name).await?;
            tenants.push((tenant.name, tenant.quotas, bytes));
        }
        Ok(tenants)
    }

    /// Closes the connection.
    pub async fn close(self) {
        self.0.close().await;
    }
}
