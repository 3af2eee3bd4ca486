//! Attestations: in-toto statements on what a verification came to, in signed envelopes.
//!
//! Users store these. Fields may be added; none changes its name or meaning under this predicate type.

use serde::{Deserialize, Serialize};

use crate::envelope::Envelope;
use crate::{KeyId, KeySet, SigningKey};

const PAYLOAD_TYPE: &str = "application/vnd.in-toto+json";
const STATEMENT_TYPE: &str = "https://in-toto.io/Statement/v1";
const PREDICATE_TYPE: &str = "urn:classgate:attestation:verification:v1";

/// What was verified, under what conditions, and with what result.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Attestation {
    /// The inputs, in order.
    pub subject: Vec<Resource>,
    /// The rest.
    pub predicate: Predicate,
}

/// Something with a digest, as in-toto describes it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Resource {
    /// What it was called. Only the digest identifies it.
    pub name: String,
    /// Its digest.
    pub digest: DigestSet,
}

/// The digests of a resource.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct DigestSet {
    /// In lower-case hexadecimal.
    pub sha256: String,
}

/// The conditions and the result of a verification.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Predicate {
    /// The version of classgate.
    pub verifier_version: String,
    /// The version of its rules.
    pub rules_version: u32,
    /// The platform, with its fingerprint.
    pub platform: Resource,
    /// The class path, in order.
    pub class_path: Vec<Resource>,
    /// The policy, if one decided. A stored one is named `NAME@VERSION`.
    pub policy: Option<Resource>,
    /// The baseline, if one excused findings.
    pub baseline: Option<Resource>,
    /// `auto`, `infer`, `model` or `cldc`.
    pub engine: String,
    /// Whether references were resolved.
    pub link: bool,
    /// Whether each input was judged alone.
    pub separately: bool,
    /// Whether preview features were accepted.
    pub enable_preview: bool,
    /// `VERIFIED`, `REJECTED` or `UNDECIDED`.
    pub verdict: String,
    /// The decision. With no policy and no baseline, only `VERIFIED` passes.
    pub passed: bool,
}

/// Why an attestation says nothing that can be trusted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum AttestationError {
    /// It cannot be read.
    #[error("it is not a DSSE envelope: {0}")]
    NotAnEnvelope(String),
    /// No signature is by a key of the set.
    #[error("it is not signed by a key of the set; fetch the issuer's current set")]
    UnknownKey,
    /// It names a key of the set, and the signature is wrong.
    #[error("its signature is wrong: it was changed after it was signed")]
    Forged,
    /// It is signed, and is some other statement.
    #[error("it is signed, but is not a classgate attestation")]
    OtherKind,
}

#[derive(Serialize, Deserialize)]
struct Statement {
    #[serde(rename = "_type")]
    kind: String,
    #[serde(rename = "predicateType")]
    predicate_type: String,
    #[serde(flatten)]
    attestation: Attestation,
}

impl Resource {
    /// A resource with this SHA-256, in hexadecimal.
    pub fn new(name: impl Into<String>, sha256: impl Into<String>) -> Self {
        Self { name: name.into(), digest: DigestSet { sha256: sha256.into() } }
    }
}

impl Attestation {
    /// Its envelope as one line of JSON. The same attestation and keys always give the same text.
    pub fn sign(self, keys: &[SigningKey]) -> String {
        let statement =
            Statement { kind: STATEMENT_TYPE.into(), predicate_type: PREDICATE_TYPE.into(), attestation: self };
        let payload = serde_json::to_vec(&statement).expect("plain data");
        serde_json::to_string(&Envelope::seal(PAYLOAD_TYPE, &payload, keys)).expect("plain data") + "\n"
    }

    /// The attestation in an envelope, and the key of the set that signed it.
    pub fn verify(envelope: &str, keys: &KeySet) -> Result<(Self, KeyId), AttestationError> {
        let envelope: Envelope =
            serde_json::from_str(envelope).map_err(|error| AttestationError::NotAnEnvelope(error.to_string()))?;
        let (payload, signer) = envelope.open(keys).ok_or_else(|| {
            if envelope.names_one_of(keys) { AttestationError::Forged } else { AttestationError::UnknownKey }
        })?;
        let is_ours = |statement: &Statement| {
            [&envelope.payload_type, &statement.kind, &statement.predicate_type]
                == [PAYLOAD_TYPE, STATEMENT_TYPE, PREDICATE_TYPE]
        };
        let statement = serde_json::from_slice(&payload).ok().filter(is_ours).ok_or(AttestationError::OtherKind)?;
        Ok((statement.attestation, signer))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_signed_statement_is_no_attestation() {
        let keys = [SigningKey::generate().unwrap()];
        let statement = format!(r#"{{"_type": "{STATEMENT_TYPE}", "predicateType": "urn:other", "subject": []}}"#);
        let envelope = serde_json::to_string(&Envelope::seal(PAYLOAD_TYPE, statement.as_bytes(), &keys)).unwrap();
        assert_eq!(Attestation::verify(&envelope, &keys.iter().collect()), Err(AttestationError::OtherKind));
    }
}
