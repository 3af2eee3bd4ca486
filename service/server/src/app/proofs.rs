//! Proofs of contracts. The client waits for one, and the work goes on if it leaves, so that asking again finds it.

use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use classgate_api::v1::{self, ProveRequest, TextFile};
use classgate_logic::{self as logic, LOGIC_VERSION, Solver, SolverLimits, Task};
use prost::Message;
use tokio::sync::OnceCell;

use super::question::Question;
use super::{App, Source, verify, work};
use crate::digest::Digest;
use crate::error::{Error, shortened};
use crate::flights::{Flights, Role};
use crate::limits;
use crate::store::{ProofFile, Staged};

/// Goes up when the key's encoding or the stored form of a proof changes.
const KEY_VERSION: &[u8] = b"classgate proof 1";

pub(super) struct Proofs {
    /// Looked for until it is found, so that a server runs without one.
    solver: OnceCell<Solver>,
    pub proving: Flights<v1::Proof>,
}

impl Proofs {
    pub fn new() -> Self {
        Self { solver: OnceCell::new(), proving: Flights::new() }
    }
}

impl App {
    /// `inputs` and `class_path` have been received already, and come before those of the request.
    pub async fn prove(
        self: &Arc<Self>,
        mut request: ProveRequest,
        mut inputs: Vec<Source>,
        mut class_path: Vec<Source>,
    ) -> Result<v1::Proof, Error> {
        verify::check_count(inputs.len() + request.inputs.len(), class_path.len() + request.class_path.len())?;
        let mut sent = self.sources([request.inputs.clone(), std::mem::take(&mut request.class_path)].concat()).await?;
        class_path.extend(sent.split_off(std::mem::take(&mut request.inputs).len()));
        inputs.extend(sent);
        let v1::ProofOptions { target, platform, method, enable_preview } = request.options.take().unwrap_or_default();
        let options = v1::Options { target, platform, method, enable_preview, ..Default::default() };
        let digests = |sources: &[Source]| sources.iter().map(Source::digest).collect();
        let question = self.question(digests(&inputs), digests(&class_path), options).await?;
        let uploads: Vec<_> = inputs.into_iter().chain(class_path).filter_map(Source::into_upload).collect();
        self.total_size(&question.inputs, &uploads).await?;
        check_texts(&request)?;

        // Only the texts are left in the request. The solver's limits are in no result that is kept.
        let solver = self.solver().await?;
        let version = LOGIC_VERSION.to_be_bytes();
        let id = Digest::of_parts(&[
            KEY_VERSION,
            &version,
            solver.version().as_bytes(),
            &question.key.0,
            &request.encode_to_vec(),
        ]);
        let start = || Ok(Arc::clone(self).stored_or_proved(id, question, uploads, request, solver));
        let (mut flight, role) = self.proofs.proving.join_or_start(id, start)?;
        let proof = flight.result().await?;
        Ok(v1::Proof { cached: proof.cached || role == Role::Joined && !proof.provisional, ..proof })
    }

    pub async fn proof(&self, id: &str) -> Result<v1::Proof, Error> {
        self.store.database.proof(&self.tenant.name, id.parse()?).await?.ok_or(Error::NoSuchProof)
    }

    pub async fn proof_file(&self, id: &str, file: ProofFile) -> Result<Bytes, Error> {
        let content =
            self.store.database.proof_file(&self.tenant.name, id.parse()?, file).await?.ok_or(Error::NoSuchProof)?;
        content
            .map(Bytes::from)
            .ok_or_else(|| Error::too_large("the file", limits::PROOF_FILE_BYTES, "prove one `method` at a time"))
    }

    async fn solver(&self) -> Result<Solver, Error> {
        let find = async || {
            let program = self.config.solver.clone();
            tokio::task::spawn_blocking(move || Solver::find(program.as_deref()))
                .await
                .map_err(Error::internal)?
                .map_err(no_solver)
        };
        self.proofs.solver.get_or_try_init(find).await.cloned()
    }

    async fn stored_or_proved(
        self: Arc<Self>,
        id: Digest,
        question: Question,
        uploads: Vec<Staged>,
        texts: ProveRequest,
        solver: Solver,
    ) -> Result<v1::Proof, Error> {
        let (database, tenant) = (&self.store.database, &self.tenant.name);
        if let Some(proof) = database.proof(tenant, id).await? {
            self.metrics.answered_from_cache();
            return Ok(v1::Proof { cached: true, ..proof });
        }
        let files = self.files(question.artifacts(), &uploads).await?;
        let method_time = Duration::from_secs(self.config.solver_timeout);
        let limits = SolverLimits { method_time, memory_mib: self.config.solver_memory };
        // However small the classes are, a solver may take long.
        let proved = self.worker_soon(false).await?.run(Arc::default(), move |control| {
            let decode = |is_contracts_file| {
                move |file: &TextFile| logic::Source::decode(&file.name, file.text.as_bytes(), is_contracts_file)
            };
            let sources: Vec<_> =
                texts.contracts.iter().map(decode(true)).chain(texts.sources.iter().map(decode(false))).collect();
            let outline = texts.outline.as_ref().map(decode(false));
            let task = Task {
                sources: &sources,
                outline: outline.as_ref(),
                solver: &solver,
                limits,
                wants_outline: true,
                wants_smt: true,
            };
            let proof =
                work::run(&question, &files, control, |job, control| match logic::prove(job, control, &task) {
                    Ok(proof) => Ok(Ok(proof)),
                    Err(logic::Error::Verifier(error)) => Err(error),
                    Err(logic::Error::Contract(error)) => {
                        Ok(Err(Error::InvalidContract(shortened(&error.to_string(), limits::CONTRACT_ERROR_BYTES))))
                    }
                    Err(logic::Error::Solver(error)) => Ok(Err(no_solver(error))),
                    Err(error) => Ok(Err(Error::internal(error))),
                })??;
            Ok((
                v1::Proof::new(&proof, solver.version()),
                [outline.map_or_else(|| proof.outline(), |checked| checked.text), proof.smt()],
            ))
        });
        let (mut proof, files) = proved.await?;
        self.keep_all(&uploads).await?;
        if !proof.provisional {
            proof.id = id.to_string();
            let files =
                files.each_ref().map(|text| (text.len() as u64 <= limits::PROOF_FILE_BYTES).then_some(text.as_bytes()));
            database.save_proof(tenant, id, &proof, files).await?;
        }
        tracing::info!(%id, verdict = proof.verdict().as_str_name(), methods = proof.methods.len(), "proved");
        Ok(proof)
    }
}

fn no_solver(cause: logic::SolverError) -> Error {
    tracing::warn!("{cause}");
    Error::NoSolver
}

fn check_texts(request: &ProveRequest) -> Result<(), Error> {
    let files = || request.sources.iter().chain(&request.contracts).chain(&request.outline);
    if request.sources.is_empty() && request.contracts.is_empty() {
        Err(Error::InvalidRequest("the request has no contracts; send a `source` or a `contracts` file".into()))
    } else if files().any(|file| file.name.len() > limits::SOURCE_NAME_BYTES) {
        Err(Error::too_large("a file's name", limits::SOURCE_NAME_BYTES as u64, "shorten it"))
    } else if files().map(|file| file.text.len() as u64).sum::<u64>() > limits::PROOF_TEXT_BYTES {
        Err(Error::proof_texts_too_large())
    } else {
        Ok(())
    }
}
