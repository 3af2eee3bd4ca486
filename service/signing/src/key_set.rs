//! The public keys that an issuer publishes, and the check of a bundle's signatures against them.

use classgate_device::bundle::SIGNATURE_BYTES;
use classgate_device::{Bundle, BundleError};
use ed25519_dalek::{Signature, VerifyingKey};
use serde_json::json;

use crate::key::{parse_json, public_jwk, public_key};
use crate::{KeyError, KeyId, SigningKey};

/// Why a bundle is not known to come from the holder of a key set.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SignatureError {
    /// It cannot be read.
    #[error(transparent)]
    Bundle(#[from] BundleError),
    /// It has no signature.
    #[error("the bundle is not signed")]
    Unsigned,
    /// No signature is by a key of the set. This is the first signer.
    #[error(
        "the bundle is signed by key {0}, which is not in the key set; fetch the issuer's current set, or a new bundle"
    )]
    UnknownKey(KeyId),
    /// The signature that names this key is not that key's on this content.
    #[error("the bundle's signature by key {0} is wrong: the bundle was changed after it was signed")]
    Forged(KeyId),
}

/// Public keys, in the order in which they were added.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct KeySet(Vec<VerifyingKey>);

impl KeySet {
    /// Reads a JSON Web Key Set. Keys of other kinds are passed over, as RFC 7517 asks.
    pub fn from_json(text: &str) -> Result<Self, KeyError> {
        let mut set = Self::default();
        for jwk in parse_json(text)?["keys"].as_array().ok_or(KeyError::NotASet)? {
            match public_key(jwk) {
                Err(KeyError::Kind) => {}
                key => set.add(key?),
            }
        }
        Ok(set)
    }

    /// It as a JSON Web Key Set, which holds no secret.
    pub fn to_json(&self) -> String {
        format!("{:#}\n", json!({ "keys": self.0.iter().map(public_jwk).collect::<Vec<_>>() }))
    }

    /// The text of a key set with the public half of a new key added. All else in it is kept, known or not.
    pub fn add_to_json(text: &str, key: &SigningKey) -> Result<String, KeyError> {
        let mut set = parse_json(text)?;
        let keys = set.get_mut("keys").and_then(serde_json::Value::as_array_mut).ok_or(KeyError::NotASet)?;
        keys.push(public_jwk(&key.public()));
        Ok(format!("{set:#}\n"))
    }

    /// Adds the public half of a key, unless it has it.
    pub fn insert(&mut self, key: &SigningKey) {
        self.add(key.public());
    }

    fn add(&mut self, key: VerifyingKey) {
        if !self.0.contains(&key) {
            self.0.push(key);
        }
    }

    /// The ids of its keys.
    pub fn ids(&self) -> impl Iterator<Item = KeyId> {
        self.0.iter().map(KeyId::of)
    }

    pub(crate) fn signer_of(&self, message: &[u8], signature: &Signature) -> Option<KeyId> {
        self.0.iter().find(|key| key.verify_strict(message, signature).is_ok()).map(KeyId::of)
    }

    /// The first key of the set that `bundle` names as a signer, if that signature is right.
    pub fn verify(&self, bundle: &[u8]) -> Result<KeyId, SignatureError> {
        let bundle = Bundle::parse(bundle)?;
        let (first, _) = bundle.signatures.first().map(split).ok_or(SignatureError::Unsigned)?;
        for (key, id) in self.0.iter().zip(self.ids()) {
            if let Some((_, signature)) = bundle.signatures.iter().map(split).find(|&(signer, _)| signer == id) {
                let checked = key.verify_strict(bundle.content, &signature);
                return checked.map(|()| id).map_err(|_| SignatureError::Forged(id));
            }
        }
        Err(SignatureError::UnknownKey(first))
    }
}

impl<'k> FromIterator<&'k SigningKey> for KeySet {
    fn from_iter<I: IntoIterator<Item = &'k SigningKey>>(keys: I) -> Self {
        let mut set = Self::default();
        keys.into_iter().for_each(|key| set.insert(key));
        set
    }
}

/// The keys that `bundle` says it is signed by. Only [`KeySet::verify`] shows that it is.
pub fn signers(bundle: &[u8]) -> Result<Vec<KeyId>, BundleError> {
    Ok(Bundle::parse(bundle)?.signatures.iter().map(|signature| split(signature).0).collect())
}

fn split(block: &[u8; SIGNATURE_BYTES]) -> (KeyId, Signature) {
    let (id, signature) = (block.first_chunk(), block.last_chunk());
    (KeyId(*id.expect("32 of 96 bytes")), Signature::from_bytes(signature.expect("64 of 96 bytes")))
}
