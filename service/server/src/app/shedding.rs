//! Which uploads of a flood are worth reading.

use std::sync::Arc;

use governor::{DefaultDirectRateLimiter, Quota, RateLimiter};

use super::Core;
use crate::access::Tenant;
use crate::limits;
use crate::memory::Memory;

/// By tenant, so that one's flood does not cost another its cached results.
pub(super) struct Allowances(Memory<String, Arc<DefaultDirectRateLimiter>>);

impl Allowances {
    pub fn new() -> Self {
        Self(Memory::new(limits::CALLERS_BYTES))
    }
}

impl Core {
    /// Whether an upload of this size, whose client waits for the result, would be refused now unless that is in memory.
    pub fn lacks_room_for(&self, bytes: u64) -> bool {
        bytes <= self.config.inline_bytes && !self.sync_wait().is_zero() && self.quick.is_full()
    }

    /// Counts such an upload against the few that are read all the same.
    pub fn reads_upload_anyway(&self, tenant: &Tenant) -> bool {
        let allowance = || Arc::new(RateLimiter::direct(Quota::per_second(limits::UPLOADS_READ_WHEN_FULL)));
        self.allowances.0.get_or_keep(&tenant.name, allowance).check().is_ok()
    }
}
