//! Removing what has not been used for long, and what does not fit. Any number of replicas may do so at once.

use super::database::{Database, on_either};
use super::{Blob, Store};
use crate::clock::{self, Micros};
use crate::digest::Digest;
use crate::error::Error;
use crate::limits;

type Candidate = (String, String, Vec<u8>, i64);

impl Store {
    /// Removes blobs that were last used `before` that time and that nothing needs, the longest unused first, until
    /// `bytes` are freed. Returns how many were.
    pub async fn remove_blobs(&self, before: Micros, bytes: u64) -> Result<u64, Error> {
        let mut freed = 0;
        loop {
            let candidates = self.database.unneeded_blobs(before).await?;
            if candidates.is_empty() {
                return Ok(freed);
            }
            for (tenant, kind, digest, size) in candidates {
                if freed >= bytes {
                    return Ok(freed);
                }
                let digest = Digest(digest[..].try_into().map_err(Error::internal)?);
                self.remove_blob(Blob { tenant: &tenant, kind: &kind, digest }, before).await?;
                freed += size.unsigned_abs();
            }
        }
    }

    /// Whatever pins a blob has just used it, so the time alone shows a pin that is newer than the list of candidates.
    async fn remove_blob(&self, blob: Blob<'_>, before: Micros) -> Result<(), Error> {
        on_either!(&self.database, |pools| async {
            let mut transaction = pools.write.begin().await?;
            let sql = "DELETE FROM blobs WHERE tenant = $1 AND kind = $2 AND sha256 = $3 AND used_at < $4";
            let delete = sqlx::query(sql).bind(blob.tenant).bind(blob.kind).bind(&blob.digest.0[..]).bind(before);
            if delete.execute(&mut *transaction).await?.rows_affected() == 1
                && let Err(error) = self.objects.delete(&blob.key()).await
            {
                return Ok(Err(error));
            }
            transaction.commit().await.map(Ok)
        })?
    }
}

impl Database {
    async fn unneeded_blobs(&self, before: Micros) -> Result<Vec<Candidate>, Error> {
        let sql = "SELECT tenant, kind, sha256, size FROM blobs AS b WHERE used_at < $1
                   AND NOT EXISTS (SELECT 1 FROM pins AS p WHERE p.tenant = b.tenant AND p.sha256 = b.sha256)
                   ORDER BY used_at LIMIT $2";
        on_either!(self, |pools| sqlx::query_as(sql).bind(before).bind(limits::SWEEP_BATCH).fetch_all(&pools.read))
    }

    pub async fn blob_bytes(&self) -> Result<u64, Error> {
        let sql = "SELECT CAST(coalesce(sum(size), 0) AS BIGINT) FROM blobs";
        on_either!(self, |pools| sqlx::query_scalar(sql).fetch_one(&pools.read)).map(i64::unsigned_abs)
    }

    /// Results can be made again. One that a delivery has yet to report stays.
    pub async fn remove_results(&self, before: Micros) -> Result<(), Error> {
        for sql in [
            "DELETE FROM verifications WHERE id IN (SELECT id FROM verifications AS v WHERE used_at < $1 AND NOT EXISTS
                 (SELECT 1 FROM deliveries AS d WHERE d.state = 'pending' AND d.verification_id = v.id) LIMIT $2)",
            "DELETE FROM certificates WHERE id IN (SELECT id FROM certificates WHERE created_at < $1 LIMIT $2)",
            "DELETE FROM proofs WHERE id IN (SELECT id FROM proofs WHERE created_at < $1 LIMIT $2)",
            "DELETE FROM preverified WHERE id IN (SELECT id FROM preverified WHERE created_at < $1 LIMIT $2)",
        ] {
            self.delete_in_batches(sql, before).await?;
        }
        Ok(())
    }

    /// The records of work that has ended, whatever the retention of results is.
    pub async fn remove_old_records(&self) -> Result<(), Error> {
        for sql in [
            "DELETE FROM verification_jobs WHERE id IN (SELECT id FROM verification_jobs
                 WHERE state IN ('failed', 'cancelled') AND seen_at < $1 LIMIT $2)",
            "DELETE FROM deliveries WHERE id IN (SELECT id FROM deliveries WHERE state <> 'pending' AND due_at < $1 LIMIT $2)",
        ] {
            self.delete_in_batches(sql, clock::before(limits::RECORDS_KEPT)).await?;
        }
        self.remove_used_tickets().await
    }

    async fn delete_in_batches(&self, sql: &'static str, before: Micros) -> Result<(), Error> {
        while on_either!(self, |pools| async {
            let query = sqlx::query(sql).bind(before).bind(limits::SWEEP_BATCH);
            query.execute(&pools.write).await.map(|done| done.rows_affected() > 0)
        })? {}
        Ok(())
    }
}
