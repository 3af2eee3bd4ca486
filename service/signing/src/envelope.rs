//! DSSE envelopes: a payload, its type, and signatures over both.

use base64::Engine;
use base64::alphabet;
use base64::engine::general_purpose::STANDARD;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use ed25519_dalek::Signature;
use serde::{Deserialize, Serialize};

use crate::{KeyId, KeySet, SigningKey};

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Envelope {
    pub payload_type: String,
    payload: String,
    signatures: Vec<Seal>,
}

#[derive(Serialize, Deserialize)]
struct Seal {
    #[serde(default)]
    keyid: String,
    sig: String,
}

impl Envelope {
    pub fn seal(payload_type: &str, payload: &[u8], keys: &[SigningKey]) -> Self {
        let message = signed_bytes(payload_type, payload);
        let seal =
            |key: &SigningKey| Seal { keyid: key.id().to_string(), sig: STANDARD.encode(key.signature(&message)) };
        let signatures = keys.iter().map(seal).collect();
        Self { payload_type: payload_type.to_owned(), payload: STANDARD.encode(payload), signatures }
    }

    /// The payload and its signer, if a key of the set signed it. `keyid` is only a hint, so every key is tried.
    pub fn open(&self, keys: &KeySet) -> Option<(Vec<u8>, KeyId)> {
        let payload = decode(&self.payload)?;
        let message = signed_bytes(&self.payload_type, &payload);
        let signatures = self.signatures.iter().filter_map(|seal| Signature::from_slice(&decode(&seal.sig)?).ok());
        let signer = signatures.take(MOST_SIGNATURES).find_map(|signature| keys.signer_of(&message, &signature))?;
        Some((payload, signer))
    }

    /// Whether it claims a signature by a key of the set.
    pub fn names_one_of(&self, keys: &KeySet) -> bool {
        keys.ids().any(|id| self.signatures.iter().any(|seal| seal.keyid == id.to_string()))
    }
}

/// Each costs a pass over the payload for every key. An issuer signs with two at most, while it rotates.
const MOST_SIGNATURES: usize = 16;

/// DSSE's pre-authentication encoding.
fn signed_bytes(payload_type: &str, payload: &[u8]) -> Vec<u8> {
    [format!("DSSEv1 {} {payload_type} {} ", payload_type.len(), payload.len()).as_bytes(), payload].concat()
}

/// DSSE allows both alphabets.
fn decode(text: &str) -> Option<Vec<u8>> {
    let config = GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent);
    [alphabet::STANDARD, alphabet::URL_SAFE]
        .iter()
        .find_map(|letters| GeneralPurpose::new(letters, config).decode(text).ok())
}
