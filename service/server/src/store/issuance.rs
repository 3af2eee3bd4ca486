//! The SQL for certificates and preverified jars.

use classgate_api::v1::{Preverified, Problem};
use prost::Message;

use super::database::{Database, on_either};
use super::decode;
use crate::clock;
use crate::digest::Digest;
use crate::error::Error;

/// The digest of an unsigned bundle, or the reason why there is none.
pub(crate) type Issuance = Result<Digest, Box<Problem>>;

impl Database {
    pub async fn save_issuance(&self, id: Digest, issuance: &Issuance) -> Result<(), Error> {
        on_either!(self, |pools| async {
            sqlx::query(
                "INSERT INTO certificates (id, sha256, refusal, created_at) VALUES ($1, $2, $3, $4)
                 ON CONFLICT (id) DO UPDATE SET sha256 = excluded.sha256, refusal = excluded.refusal",
            )
            .bind(&id.0[..])
            .bind(issuance.as_ref().ok().map(|digest| &digest.0[..]))
            .bind(issuance.as_ref().err().map(|refusal| refusal.encode_to_vec()))
            .bind(clock::now())
            .execute(&pools.write)
            .await
            .map(drop)
        })
    }

    pub async fn issuance(&self, id: Digest) -> Result<Option<Issuance>, Error> {
        type Column = Option<Vec<u8>>;
        let row: Option<(Column, Column)> = on_either!(self, |pools| {
            let query = sqlx::query_as("SELECT sha256, refusal FROM certificates WHERE id = $1");
            query.bind(&id.0[..]).fetch_optional(&pools.read)
        })?;
        Ok(match row {
            Some((Some(digest), _)) => Some(Ok(Digest(digest[..].try_into().map_err(Error::internal)?))),
            Some((None, Some(refusal))) => Some(Err(decode(refusal)?)),
            _ => None,
        })
    }

    pub async fn save_preverified(&self, id: Digest, summary: &Preverified) -> Result<(), Error> {
        on_either!(self, |pools| async {
            sqlx::query(
                "INSERT INTO preverified (id, summary, created_at) VALUES ($1, $2, $3)
                 ON CONFLICT (id) DO UPDATE SET summary = excluded.summary",
            )
            .bind(&id.0[..])
            .bind(summary.encode_to_vec())
            .bind(clock::now())
            .execute(&pools.write)
            .await
            .map(drop)
        })
    }

    pub async fn preverified(&self, id: Digest) -> Result<Option<Preverified>, Error> {
        let sql = "SELECT summary FROM preverified WHERE id = $1";
        on_either!(self, |pools| sqlx::query_scalar(sql).bind(&id.0[..]).fetch_optional(&pools.read))?
            .map(decode)
            .transpose()
    }
}
