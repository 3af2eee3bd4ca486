//! Who is asking, and whether they may ask so often.
//!
//! A server trusts what it has read of a token for [`limits::NAME_LEASE`], so that is how long revoking one takes.

use std::num::NonZeroU32;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use governor::clock::{Clock, DefaultClock};
use governor::{DefaultDirectRateLimiter, Quota, RateLimiter};

use crate::config::{Auth, Config, words};
use crate::digest::Digest;
use crate::error::Error;
use crate::limits;
use crate::memory::Memory;
use crate::store::Database;

/// Whose things they are when no token says so.
pub(crate) const DEFAULT_TENANT: &str = "default";
/// It lets a scanner find a token that has leaked.
pub(crate) const TOKEN_PREFIX: &str = "cgt_";

words! {
    /// What a token may do. Each scope includes those before it.
    Scope {
        /// Fetch the certificates of stored artifacts: a device.
        Certificates "certificates",
        /// Read results and artifacts.
        Read "read",
        /// Upload, verify and cancel: a pipeline.
        Verify "verify",
        /// Store policies and platforms.
        Admin "admin",
    }
}

/// A tenant's own limits. An absent one is the server's, and 0 is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Quotas {
    /// Requests a second, at each replica.
    pub rate_limit: Option<u32>,
    /// The bytes of its stored artifacts.
    pub bytes: Option<u64>,
    /// Its unfinished jobs.
    pub jobs: Option<u32>,
}

/// The owner of artifacts, results, policies and platforms. None can see another's.
#[derive(Default)]
pub(crate) struct Tenant {
    pub name: String,
    pub quotas: Quotas,
    pub callback_secret: Option<String>,
}

#[derive(Clone)]
pub(crate) struct Caller {
    pub tenant: Arc<Tenant>,
    pub scope: Scope,
    pub has_token: bool,
}

pub(crate) struct Access {
    pub is_on_loopback: bool,
    auth: Auth,
    rate_limit: u32,
    /// Tokens are revoked and never deleted, so this never turns false again.
    has_tokens: AtomicBool,
    had_no_tokens: Memory<(), ()>,
    tokens: Memory<Digest, Caller>,
    tenants: Memory<String, Arc<Tenant>>,
    /// By tenant, rate, and whether they are for devices: a fleet must not use up its pipelines' share.
    limiters: Memory<(String, NonZeroU32, bool), Arc<DefaultDirectRateLimiter>>,
}

impl Access {
    pub fn new(config: &Config, is_on_loopback: bool) -> Self {
        Self {
            is_on_loopback,
            auth: config.auth,
            rate_limit: config.rate_limit,
            has_tokens: AtomicBool::new(false),
            had_no_tokens: Memory::expiring(limits::LEASES_BYTES, limits::NAME_LEASE),
            tokens: Memory::expiring(limits::CALLERS_BYTES, limits::NAME_LEASE),
            tenants: Memory::expiring(limits::CALLERS_BYTES, limits::NAME_LEASE),
            limiters: Memory::new(limits::CALLERS_BYTES),
        }
    }

    /// Whether a request needs no token.
    pub async fn is_open(&self, database: &Database) -> Result<bool, Error> {
        match self.auth {
            Auth::Auto if self.is_on_loopback => Ok(!self.has_tokens(database).await?),
            auth => Ok(auth == Auth::Off),
        }
    }

    pub async fn has_tokens(&self, database: &Database) -> Result<bool, Error> {
        if !self.has_tokens.load(Ordering::Relaxed) && self.had_no_tokens.get(&()).is_none() {
            self.has_tokens.fetch_or(database.has_tokens().await?, Ordering::Relaxed);
            self.had_no_tokens.keep((), (), 0);
        }
        Ok(self.has_tokens.load(Ordering::Relaxed))
    }

    /// A token that is sent must be valid, even where none is needed: its sender means a certain tenant.
    pub async fn caller(&self, database: &Database, token: Option<&str>) -> Result<Caller, Error> {
        if let Some(token) = token.filter(|token| token.starts_with(TOKEN_PREFIX)) {
            let hash = Digest::of(token.as_bytes());
            if let Some(caller) = self.tokens.get(&hash) {
                return Ok(caller);
            }
            let (tenant, scope) = database.token_owner(hash).await?.ok_or(Error::Unauthenticated)?;
            self.has_tokens.store(true, Ordering::Relaxed);
            let caller = Caller { tenant: self.tenant(database, &tenant).await?, scope, has_token: true };
            self.tokens.keep(hash, caller.clone(), 0);
            return Ok(caller);
        }
        if !self.is_open(database).await? {
            return Err(Error::Unauthenticated);
        }
        Ok(Caller { tenant: self.tenant(database, DEFAULT_TENANT).await?, scope: Scope::Admin, has_token: false })
    }

    /// One that has no row has the server's limits.
    pub async fn tenant(&self, database: &Database, name: &str) -> Result<Arc<Tenant>, Error> {
        if let Some(tenant) = self.tenants.get(name) {
            return Ok(tenant);
        }
        let tenant = Arc::new(
            database.tenant(name).await?.unwrap_or_else(|| Tenant { name: name.to_owned(), ..Tenant::default() }),
        );
        self.tenants.keep(name.to_owned(), Arc::clone(&tenant), 0);
        Ok(tenant)
    }

    /// Counts a request. A tenant may send a second's worth at once.
    pub fn spend(&self, caller: &Caller) -> Result<(), Error> {
        let Some(rate) = NonZeroU32::new(caller.tenant.quotas.rate_limit.unwrap_or(self.rate_limit)) else {
            return Ok(());
        };
        let key = (caller.tenant.name.clone(), rate, caller.scope == Scope::Certificates);
        let quota = Quota::per_second(rate.min(limits::HIGHEST_RATE));
        let limiter = self.limiters.get_or_keep(&key, || Arc::new(RateLimiter::direct(quota)));
        limiter.check().map_err(|refusal| Error::RateLimited {
            rate: rate.get(),
            wait: refusal.wait_time_from(DefaultClock::default().now()),
        })
    }
}
