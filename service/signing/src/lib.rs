//! Ed25519 signatures on certificate bundles and attestations, and published key sets.
//!
//! A signature says who issued a bundle. Safety does not rest on it, and the checker never looks at it.
//!
//! Keys are JSON Web Keys (RFC 8037), and a key's id is its thumbprint (RFC 7638). To rotate, publish a [`KeySet`]
//! with both keys, sign with the new one or with both, and drop the old one from the set when its bundles are gone.

mod attestation;
mod envelope;
mod key;
mod key_set;

pub use attestation::{Attestation, AttestationError, DigestSet, Predicate, Resource};
pub use key::{KeyError, KeyId, SigningKey};
pub use key_set::{KeySet, SignatureError, signers};
