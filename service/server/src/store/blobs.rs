//! Artifacts and certificates: an object each, and a row that says how large it is and when it was last used.
//!
//! A use is noted before the object is looked at, and the sweeper removes an object while it holds the row. So either
//! the sweeper sees the use, or the user sees no object.

use bytes::Bytes;
use object_store::path::Path as Key;

use super::database::{Database, on_either};
use super::staging::LocalFile;
use super::{Staged, Store, on_disk};
use crate::clock;
use crate::digest::Digest;
use crate::error::Error;

pub(crate) const ARTIFACTS: &str = "artifacts";
pub(crate) const CERTIFICATES: &str = "certificates";

/// Two tenants who upload the same bytes have two blobs, so that neither can learn of the other's.
#[derive(Clone, Copy)]
pub(crate) struct Blob<'a> {
    pub tenant: &'a str,
    pub kind: &'a str,
    pub digest: Digest,
}

impl Blob<'_> {
    pub(super) fn key(self) -> Key {
        let digest = self.digest.to_string();
        Key::from_iter([self.kind, self.tenant, &digest[..2], &digest])
    }
}

impl Store {
    pub async fn size(&self, blob: Blob<'_>) -> Result<Option<u64>, Error> {
        self.note_use(blob).await?;
        self.objects.size(&blob.key()).await
    }

    /// A local file that has just been seen to have the blob's digest.
    pub async fn file(&self, blob: Blob<'_>) -> Result<Option<LocalFile>, Error> {
        self.note_use(blob).await?;
        self.objects.intact(&blob.key(), blob.digest, &self.staging).await
    }

    pub async fn read(&self, blob: Blob<'_>) -> Result<Option<Bytes>, Error> {
        let Some(file) = self.file(blob).await? else { return Ok(None) };
        on_disk(move || std::fs::read(file).map(|bytes| Some(bytes.into()))).await
    }

    /// Stores it durably, unless the tenant's artifacts would then pass a `quota` above 0. Returns whether it is new.
    pub async fn keep(&self, tenant: &str, kind: &str, staged: &Staged, quota: u64) -> Result<bool, Error> {
        let blob = Blob { tenant, kind, digest: staged.digest };
        let key = blob.key();
        let is_known = self.recently_used.get(&key).is_some();
        if !is_known {
            self.database.add_blob(blob, staged.size).await?;
        }
        let stored = async {
            if self.objects.has_intact(&key, blob.digest, &self.staging).await? {
                return Ok(false);
            }
            // Its own row is counted already, so uploads side by side cannot all slip under the quota.
            if quota > 0 && self.database.artifact_bytes(tenant).await? > quota {
                return Err(Error::QuotaExceeded(format!(
                    "with this upload the tenant's artifacts would pass {quota} bytes"
                )));
            }
            self.objects.put(&key, staged).await.map(|()| true)
        };
        match stored.await {
            Ok(is_new) => {
                self.remember_use(key, is_known);
                Ok(is_new)
            }
            Err(error) => {
                if !matches!(self.objects.size(&key).await, Ok(Some(_))) {
                    self.recently_used.forget(&key);
                    drop(self.database.forget_blob(blob).await);
                }
                Err(error)
            }
        }
    }

    /// Keeps it from the sweeper for the grace period.
    pub async fn note_use(&self, blob: Blob<'_>) -> Result<(), Error> {
        let key = blob.key();
        let is_known = self.recently_used.get(&key).is_some();
        if !is_known && self.database.touch_blob(blob).await? {
            self.remember_use(key, is_known);
        }
        Ok(())
    }

    /// Only a use that reached the database starts the time in which later ones need not.
    fn remember_use(&self, key: Key, is_known: bool) {
        if !is_known {
            self.recently_used.keep(key, (), 0);
        }
    }
}

impl Database {
    async fn add_blob(&self, blob: Blob<'_>, size: u64) -> Result<(), Error> {
        on_either!(self, |pools| async {
            let sql = "INSERT INTO blobs (tenant, kind, sha256, used_at, size) VALUES ($1, $2, $3, $4, $5)
                       ON CONFLICT (tenant, kind, sha256) DO UPDATE SET used_at = $4";
            let query = sqlx::query(sql).bind(blob.tenant).bind(blob.kind).bind(&blob.digest.0[..]).bind(clock::now());
            query.bind(size.cast_signed()).execute(&pools.write).await.map(drop)
        })
    }

    async fn touch_blob(&self, blob: Blob<'_>) -> Result<bool, Error> {
        on_either!(self, |pools| async {
            let sql = "UPDATE blobs SET used_at = $4 WHERE tenant = $1 AND kind = $2 AND sha256 = $3";
            let query = sqlx::query(sql).bind(blob.tenant).bind(blob.kind).bind(&blob.digest.0[..]).bind(clock::now());
            query.execute(&pools.write).await.map(|done| done.rows_affected() == 1)
        })
    }

    async fn forget_blob(&self, blob: Blob<'_>) -> Result<(), Error> {
        on_either!(self, |pools| async {
            let query = sqlx::query("DELETE FROM blobs WHERE tenant = $1 AND kind = $2 AND sha256 = $3");
            query.bind(blob.tenant).bind(blob.kind).bind(&blob.digest.0[..]).execute(&pools.write).await.map(drop)
        })
    }

    pub async fn artifact_bytes(&self, tenant: &str) -> Result<u64, Error> {
        let sql = "SELECT CAST(coalesce(sum(size), 0) AS BIGINT) FROM blobs WHERE tenant = $1 AND kind = 'artifacts'";
        on_either!(self, |pools| sqlx::query_scalar(sql).bind(tenant).fetch_one(&pools.read)).map(i64::unsigned_abs)
    }
}

/// In a transaction, makes `$digests` the artifacts that `$owner` needs. The sweeper leaves them alone.
macro_rules! pin {
    ($transaction:expr, $tenant:expr, $owner:expr, $digests:expr) => {
        let owner: &str = $owner;
        let unpin = sqlx::query("DELETE FROM pins WHERE tenant = $1 AND owner = $2").bind($tenant).bind(owner);
        unpin.execute(&mut *$transaction).await?;
        for digest in $digests {
            let pin =
                sqlx::query("INSERT INTO pins (tenant, owner, sha256) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING");
            pin.bind($tenant).bind(owner).bind(&digest.0[..]).execute(&mut *$transaction).await?;
        }
    };
}
pub(super) use pin;
