//! One key, and its JSON form.

use std::fmt;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use classgate_device::{Bundle, BundleError, checksum};
use ed25519_dalek::{Signer, VerifyingKey};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

/// Why a text is no key or key set, or why no key could be made. It never quotes the text, which may be secret.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum KeyError {
    /// It is not JSON.
    #[error("it is not JSON (line {line}, column {column}); keys are JSON Web Keys, as `classgate keygen` writes them")]
    Json {
        /// Counted from 1.
        line: usize,
        /// Counted from 1.
        column: usize,
    },
    /// It is a key of another kind.
    #[error("it is not an Ed25519 key: \"kty\" must be \"OKP\" and \"crv\" must be \"Ed25519\"")]
    Kind,
    /// This member is absent or wrong.
    #[error("its \"{0}\" must be the 32 bytes of an Ed25519 key in base64url")]
    Member(&'static str),
    /// The two halves are of different keys.
    #[error("its public half \"x\" does not belong to its private half \"d\"")]
    Halves,
    /// It has no list of keys.
    #[error("it is not a key set: it has no list \"keys\"")]
    NotASet,
    /// The system has no randomness to give.
    #[error("the system cannot make a random key: {0}")]
    Randomness(String),
}

/// The thumbprint of a public key. It is shown in base64url, as the `kid` of a JSON Web Key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct KeyId(pub [u8; 32]);

impl KeyId {
    pub(crate) fn of(key: &VerifyingKey) -> Self {
        let canonical = format!(r#"{{"crv":"Ed25519","kty":"OKP","x":"{}"}}"#, URL_SAFE_NO_PAD.encode(key));
        Self(Sha256::digest(canonical).into())
    }
}

impl fmt::Display for KeyId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&URL_SAFE_NO_PAD.encode(self.0))
    }
}

/// A private key. Its debug form shows only its public half.
#[derive(Clone, Debug)]
pub struct SigningKey(ed25519_dalek::SigningKey);

impl SigningKey {
    /// A new key from the system's randomness.
    pub fn generate() -> Result<Self, KeyError> {
        let mut secret = [0; 32];
        getrandom::fill(&mut secret).map_err(|error| KeyError::Randomness(error.to_string()))?;
        Ok(Self(ed25519_dalek::SigningKey::from_bytes(&secret)))
    }

    /// Reads a private JSON Web Key.
    pub fn from_jwk(text: &str) -> Result<Self, KeyError> {
        let jwk = parse_json(text)?;
        let public = public_key(&jwk)?;
        let key = ed25519_dalek::SigningKey::from_bytes(&member(&jwk, "d")?);
        if key.verifying_key() == public { Ok(Self(key)) } else { Err(KeyError::Halves) }
    }

    /// It as a private JSON Web Key. Keep that secret.
    pub fn to_jwk(&self) -> String {
        let mut jwk = public_jwk(&self.public());
        jwk["d"] = URL_SAFE_NO_PAD.encode(self.0.as_bytes()).into();
        format!("{jwk:#}\n")
    }

    /// Its id.
    pub fn id(&self) -> KeyId {
        KeyId::of(&self.public())
    }

    pub(crate) fn public(&self) -> VerifyingKey {
        self.0.verifying_key()
    }

    pub(crate) fn signature(&self, message: &[u8]) -> [u8; 64] {
        self.0.sign(message).to_bytes()
    }

    /// `bundle` with this key's signature after those of other keys. The same bytes always give the same result.
    pub fn sign(&self, bundle: &[u8]) -> Result<Vec<u8>, BundleError> {
        let (bundle, id) = (Bundle::parse(bundle)?, self.id());
        let mut signed = bundle.content.to_vec();
        signed.extend(bundle.signatures.iter().filter(|other| !other.starts_with(&id.0)).flatten());
        signed.extend(id.0);
        signed.extend(self.signature(bundle.content));
        signed.extend(checksum(&signed).to_be_bytes());
        Ok(signed)
    }
}

pub(crate) fn parse_json(text: &str) -> Result<Value, KeyError> {
    serde_json::from_str(text.trim_start_matches('\u{FEFF}'))
        .map_err(|error| KeyError::Json { line: error.line(), column: error.column() })
}

fn member(jwk: &Value, name: &'static str) -> Result<[u8; 32], KeyError> {
    let bytes = jwk[name].as_str().and_then(|text| URL_SAFE_NO_PAD.decode(text).ok());
    bytes.and_then(|bytes| bytes.try_into().ok()).ok_or(KeyError::Member(name))
}

pub(crate) fn public_key(jwk: &Value) -> Result<VerifyingKey, KeyError> {
    if jwk["kty"] != "OKP" || jwk["crv"] != "Ed25519" {
        return Err(KeyError::Kind);
    }
    VerifyingKey::from_bytes(&member(jwk, "x")?).map_err(|_| KeyError::Member("x"))
}

pub(crate) fn public_jwk(key: &VerifyingKey) -> Value {
    let (x, kid) = (URL_SAFE_NO_PAD.encode(key), KeyId::of(key).to_string());
    json!({ "kty": "OKP", "crv": "Ed25519", "alg": "EdDSA", "use": "sig", "kid": kid, "x": x })
}
