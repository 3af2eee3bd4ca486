//! The reply to a submission. All who ask for a result in memory share one, so it is neither copied nor spelled again.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use bytes::Bytes;
use classgate_api::v1::Verification;

pub(crate) struct Answer {
    message: Verification,
    json: OnceLock<Bytes>,
}

impl Answer {
    pub(super) fn new(message: Verification) -> Arc<Self> {
        Arc::new(Self { message, json: OnceLock::new() })
    }

    /// The message's standard mapping.
    pub fn json(&self) -> serde_json::Result<Bytes> {
        if let Some(json) = self.json.get() {
            return Ok(json.clone());
        }
        let json = serde_json::to_vec(&self.message)?.into_boxed_slice();
        Ok(self.json.get_or_init(|| json.into()).clone())
    }

    pub fn into_message(self: Arc<Self>) -> Verification {
        Arc::try_unwrap(self).map_or_else(|shared| shared.message.clone(), |own| own.message)
    }
}

impl Deref for Answer {
    type Target = Verification;

    fn deref(&self) -> &Verification {
        &self.message
    }
}
