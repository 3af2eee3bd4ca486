//! Signatures as Standard Webhooks has them.

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, STANDARD_NO_PAD};
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

use crate::random;

const PREFIX: &str = "whsec_";

pub(crate) struct Secret(Vec<u8>);

impl Secret {
    pub fn generate() -> String {
        format!("{PREFIX}{}", STANDARD.encode(random::bytes::<32>()))
    }

    /// Base64 after an optional `whsec_`, as the standard's libraries read it. Other text stands for its own bytes.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let key = match STANDARD_NO_PAD.decode(text.strip_prefix(PREFIX).unwrap_or(text).trim_end_matches('=')) {
            Ok(key) => key,
            Err(_) if text.starts_with(PREFIX) => return None,
            Err(_) => text.into(),
        };
        (!key.is_empty()).then_some(Self(key))
    }

    /// One item of the header `webhook-signature`.
    pub fn sign(&self, id: &str, timestamp: &str, body: &[u8]) -> String {
        let mut mac = Hmac::<Sha256>::new_from_slice(&self.0).expect("any length will do");
        [id.as_bytes(), b".", timestamp.as_bytes(), b".", body].iter().for_each(|part| mac.update(part));
        format!("v1,{}", STANDARD.encode(mac.finalize().into_bytes()))
    }
}
