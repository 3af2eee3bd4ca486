//! Refusing a flood of uploads without reading them.

use std::sync::Arc;

use governor::{DefaultDirectRateLimiter, Quota, RateLimiter};

use super::App;
use crate::error::Error;
use crate::limits;
use crate::memory::Memory;

/// By tenant, so that one's flood does not cost another its cached results.
pub(super) struct Allowances(Memory<String, Arc<DefaultDirectRateLimiter>>);

impl Allowances {
    pub fn new() -> Self {
        Self(Memory::new(limits::CALLERS_BYTES))
    }
}

impl App {
    /// Fails if an upload of this size, whose client will wait for the result, is not worth receiving now.
    pub fn expect_upload(&self, bytes: u64) -> Result<(), Error> {
        if bytes > self.config.inline_bytes || self.sync_wait().is_zero() || !self.quick.is_full() {
            return Ok(());
        }
        let allowance = || Arc::new(RateLimiter::direct(Quota::per_second(limits::UPLOADS_READ_WHEN_FULL)));
        self.allowances.0.get_or_keep(&self.tenant.name, allowance).check().map_err(|_| Error::Overloaded)
    }
}
