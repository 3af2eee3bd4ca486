//! The SQL for proofs of contracts.

use classgate_api::v1::Proof;
use prost::Message;

use super::database::{Database, on_either};
use super::decode;
use crate::clock;
use crate::digest::Digest;
use crate::error::Error;

/// The texts that are kept with a proof.
#[derive(Clone, Copy)]
pub(crate) enum ProofFile {
    Outline,
    Smt,
}

impl Database {
    /// The files are the outline and the SMT-LIB.
    pub async fn save_proof(
        &self,
        tenant: &str,
        id: Digest,
        summary: &Proof,
        files: [Option<&[u8]>; 2],
    ) -> Result<(), Error> {
        on_either!(self, |pools| async {
            let sql =
                "INSERT INTO proofs (id, tenant, created_at, summary, outline, smt) VALUES ($1, $2, $3, $4, $5, $6)
                       ON CONFLICT DO NOTHING";
            let query = sqlx::query(sql).bind(&id.0[..]).bind(tenant).bind(clock::now()).bind(summary.encode_to_vec());
            query.bind(files[0]).bind(files[1]).execute(&pools.write).await.map(drop)
        })
    }

    pub async fn proof(&self, tenant: &str, id: Digest) -> Result<Option<Proof>, Error> {
        let row = self.proof_column("SELECT summary FROM proofs WHERE id = $1 AND tenant = $2", tenant, id).await?;
        row.flatten().map(decode).transpose()
    }

    /// `Some(None)` if the proof is there without it.
    pub async fn proof_file(
        &self,
        tenant: &str,
        id: Digest,
        file: ProofFile,
    ) -> Result<Option<Option<Vec<u8>>>, Error> {
        let sql = match file {
            ProofFile::Outline => "SELECT outline FROM proofs WHERE id = $1 AND tenant = $2",
            ProofFile::Smt => "SELECT smt FROM proofs WHERE id = $1 AND tenant = $2",
        };
        self.proof_column(sql, tenant, id).await
    }

    async fn proof_column(
        &self,
        sql: &'static str,
        tenant: &str,
        id: Digest,
    ) -> Result<Option<Option<Vec<u8>>>, Error> {
        on_either!(self, |pools| sqlx::query_scalar(sql).bind(&id.0[..]).bind(tenant).fetch_optional(&pools.read))
    }
}
