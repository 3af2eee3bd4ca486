//! The keys that sign certificates and attestations, and the published set of their public halves.
//!
//! The database has every public key that any server has signed with, so a retired key stays published by itself.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use bytes::Bytes;
use classgate_signing::{KeySet, SigningKey};
use serde_json::{Value, json};
use tokio::sync::OnceCell;

use super::Core;
use crate::config::Config;
use crate::error::Error;
use crate::limits;
use crate::server::StartError;
use crate::store::Database;

pub(super) struct Signer {
    keys: Vec<SigningKey>,
    /// An attestation must be signed, so a server that is given no key makes one when it first needs it.
    own_key: OnceCell<SigningKey>,
    own_key_file: PathBuf,
}

impl Signer {
    pub fn load(config: &Config) -> Result<Self, StartError> {
        let keys = config.signing_key.iter().map(|path| read_key(path)).collect::<Result<_, _>>()?;
        Ok(Self { keys, own_key: OnceCell::new(), own_key_file: config.data_dir.join("attestation.key") })
    }

    /// Publishes its keys, before anything is signed with them, and withdraws the revoked ones.
    pub async fn publish(&self, database: &Database, revoked: &[String]) -> Result<(), StartError> {
        let failed = |error: Error| StartError::Database(error.to_string());
        let is_revoked =
            |id| StartError::Setting(format!("--signing-key has the key {id}, which is revoked; sign with another"));
        if let Some(id) = self.keys.iter().map(|key| key.id().to_string()).find(|id| revoked.contains(id)) {
            return Err(is_revoked(id));
        }
        for (number, id) in (1..).zip(revoked) {
            if !database.revoke_key(id).await.map_err(failed)? {
                // It is not quoted: a private half looks just like an id.
                let remedy = "give the \"kid\" of a key at /.well-known/jwks.json";
                return Err(StartError::Setting(format!("value {number} of --revoke-key is no known key; {remedy}")));
            }
        }
        for key in &self.keys {
            let id = key.id().to_string();
            if !database.publish_key(&id, &public_jwk(key).map_err(failed)?).await.map_err(failed)? {
                return Err(is_revoked(id));
            }
            tracing::info!(kid = id, "signing certificates");
        }
        Ok(())
    }

    pub async fn attesting_keys(&self, database: &Database) -> Result<&[SigningKey], Error> {
        if !self.keys.is_empty() {
            return Ok(&self.keys);
        }
        let own = self.own_key.get_or_try_init(async || {
            let path = self.own_key_file.clone();
            let key = tokio::task::spawn_blocking(move || own_key(&path)).await.map_err(Error::internal)??;
            let is_valid = database.publish_key(&key.id().to_string(), &public_jwk(&key)?).await?;
            let revoked = || Error::internal(format!("{} is revoked; delete it", self.own_key_file.display()));
            is_valid.then_some(key).ok_or_else(revoked)
        });
        own.await.map(std::slice::from_ref)
    }

    /// The same bundle and keys always give the same bytes. This blocks.
    pub fn sign(&self, bundle: Bytes) -> Result<Bytes, Error> {
        self.keys.iter().try_fold(bundle, |bundle, key| key.sign(&bundle).map(Bytes::from)).map_err(Error::internal)
    }
}

impl Core {
    /// The JSON Web Key Set. It is read every time, as another server may have begun to sign with a new key.
    pub async fn key_set(&self) -> Result<String, Error> {
        let keys = self.store.database.published_keys().await?;
        let keys: Result<Vec<Value>, _> = keys.iter().map(|jwk| serde_json::from_str(jwk)).collect();
        Ok(format!("{:#}\n", json!({ "keys": keys.map_err(Error::internal)? })))
    }
}

fn public_jwk(key: &SigningKey) -> Result<String, Error> {
    let mut set = KeySet::default();
    set.insert(key);
    Ok(serde_json::from_str::<Value>(&set.to_json()).map_err(Error::internal)?["keys"][0].to_string())
}

/// Of the servers that share a folder, the first writes the file and all read it. It is for its owner alone.
fn own_key(path: &Path) -> Result<SigningKey, Error> {
    let new = SigningKey::generate().map_err(Error::internal)?;
    let write = || {
        let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(path))?;
        file.write_all(new.to_jwk().as_bytes())?;
        file.as_file().sync_all()?;
        io::Result::Ok(file.persist_noclobber(path)?)
    };
    match write() {
        Err(error) if !path.exists() => Err(Error::disk(error)),
        _ => read_key(path).map_err(Error::internal),
    }
}

fn read_key(path: &Path) -> Result<SigningKey, StartError> {
    let shown = path.display().to_string();
    let mut text = String::new();
    let read = File::open(path).and_then(|file| file.take(limits::KEY_FILE_BYTES).read_to_string(&mut text));
    let cause = match read.map(|_| SigningKey::from_jwk(&text)) {
        Ok(Ok(key)) => return Ok(key),
        Ok(Err(error)) => error.to_string(),
        // The message must not repeat a key that was given in place of its file.
        Err(_) if shown.contains(['{', '"']) => {
            return Err(StartError::Setting("--signing-key takes the name of a key's file, not the key".into()));
        }
        Err(error) => error.to_string(),
    };
    Err(StartError::Setting(format!("cannot use --signing-key {shown}: {cause}; `classgate keygen` makes a key")))
}
