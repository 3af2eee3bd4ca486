//! Submitting a verification, and asking how it went.

use std::mem;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use classgate_api::v1::{self, State, Verification, VerifyRequest};

use super::question::Question;
use super::{App, Source, record, work};
use crate::clock;
use crate::digest::Digest;
use crate::error::{Error, shortened};
use crate::flights::Role;
use crate::limits;
use crate::pool::{Progress, Ticket};
use crate::store::Staged;

/// A request to verify, with its artifacts received.
#[derive(Default)]
pub(crate) struct Submission {
    pub inputs: Vec<Source>,
    pub class_path: Vec<Source>,
    pub options: v1::Options,
    /// What lists call it.
    pub name: String,
    /// How long the client will wait for the result, if not as long as the server lets it.
    pub wait: Option<Duration>,
}

/// A verification that has been accepted.
#[derive(Clone)]
pub(super) struct Run {
    question: Arc<Question>,
    name: String,
    progress: Arc<Progress>,
}

impl Run {
    fn state(&self) -> Verification {
        let started = self.progress.started.load(Ordering::Relaxed);
        Verification {
            state: if started { State::Running } else { State::Queued }.into(),
            classes_done: self.progress.classes_done.load(Ordering::Relaxed).try_into().unwrap_or(u32::MAX),
            name: self.name.clone(),
            ..self.question.to_message()
        }
    }
}

impl App {
    /// Finds what is wrong with options without waiting for the artifacts.
    pub async fn check_options(self: &Arc<Self>, options: v1::Options) -> Result<(), Error> {
        self.question(Vec::new(), Vec::new(), options).await.map(drop)
    }

    pub async fn submission(&self, request: VerifyRequest) -> Result<Submission, Error> {
        let count = request.inputs.len();
        check_count(count, request.class_path.len())?;
        let mut inputs = self.sources([request.inputs, request.class_path].concat()).await?;
        let class_path = inputs.split_off(count);
        Ok(Submission {
            inputs,
            class_path,
            options: request.options.unwrap_or_default(),
            name: request.name,
            wait: request.wait_seconds.map(|seconds| Duration::from_secs(seconds.into())),
        })
    }

    /// Answers from the store, or from a run that it joins or starts. If the wait ends first, the answer is the state.
    pub async fn verify(self: &Arc<Self>, submission: Submission) -> Result<Verification, Error> {
        let Submission { inputs, class_path, options, name, wait } = submission;
        let name = shortened(&name, limits::SUBMISSION_NAME_BYTES).replace(char::is_control, " ");
        check_count(inputs.len(), class_path.len())?;
        let digests = |sources: &[Source]| sources.iter().map(Source::digest).collect();
        let question = Arc::new(self.question(digests(&inputs), digests(&class_path), options).await?);
        let mut uploads: Vec<_> = inputs.into_iter().chain(class_path).filter_map(Source::into_upload).collect();

        if let Some(mut result) = self.cached(question.key, &mut uploads).await? {
            if !name.is_empty() {
                let now = clock::now();
                self.store.database.resubmit(question.key, &name, now).await?;
                (result.name, result.submitted_at) = (name, clock::text(now));
            }
            return Ok(result);
        }

        let files = self.files(question.artifacts(), &uploads).await?;
        let run = Run { question, name, progress: Arc::default() };
        let (mut flight, role) = self.verifying.join_or_start(run.question.key, run.clone(), || {
            Ok(Arc::clone(self).run_to_result(run, self.pool.admit()?, files, uploads))
        })?;
        let wait = wait.map_or(self.sync_wait, |wait| wait.min(self.sync_wait));
        let ended = if wait.is_zero() { None } else { tokio::time::timeout(wait, flight.result()).await.ok() };
        let mut answer = ended.unwrap_or_else(|| Ok(flight.about.state()))?;
        answer.cached |= role == Role::Joined;
        Ok(answer)
    }

    /// The result, or the state of the work.
    pub async fn verification(&self, id: &str) -> Result<Verification, Error> {
        Ok(match self.look_up(parse_id(id)?).await? {
            Found::Done(result) => *result,
            Found::Unfinished(run) => run.state(),
            Found::Failed(run, error) => {
                Verification { state: State::Failed.into(), error: Some(error.to_problem()), ..run.state() }
            }
        })
    }

    /// A finished verification, or why there is none.
    pub(super) async fn result(&self, id: &str) -> Result<(Digest, Verification), Error> {
        let id = parse_id(id)?;
        match self.look_up(id).await? {
            Found::Done(result) => Ok((id, *result)),
            Found::Unfinished(_) => Err(Error::NotFinished),
            Found::Failed(_, error) => Err(error),
        }
    }

    /// A run leaves the flights only after its result is stored, so looking at them first leaves no gap.
    async fn look_up(&self, id: Digest) -> Result<Found, Error> {
        let running = self.verifying.running(id);
        if let Some(result) = self.store.database.summary(id).await? {
            return Ok(Found::Done(Box::new(result)));
        }
        let failed = || self.verifying.last_failure(id).map(|(run, error)| Found::Failed(run, error));
        running.map(Found::Unfinished).or_else(failed).ok_or(Error::NoSuchVerification)
    }

    /// The stored result, if any. The uploads are then kept, as this server's folder may not have them.
    async fn cached(&self, id: Digest, uploads: &mut Vec<Staged>) -> Result<Option<Verification>, Error> {
        let Some(result) = self.store.database.summary(id).await? else { return Ok(None) };
        self.keep_all(mem::take(uploads)).await?;
        Ok(Some(Verification { cached: true, ..result }))
    }

    /// Once admitted, a verification waits for its worker however long that takes: its client may have had a 202.
    async fn run_to_result(
        self: Arc<Self>,
        run: Run,
        ticket: Ticket,
        files: Vec<PathBuf>,
        mut uploads: Vec<Staged>,
    ) -> Result<Verification, Error> {
        let Run { question, name, progress } = run;
        let id = question.key;
        // The same run may have ended between our look at the store and our start.
        if let Some(result) = self.cached(id, &mut uploads).await? {
            return Ok(result);
        }
        let verified = ticket.worker().await?.run(progress, move |control| {
            let mut outcome = work::run(&question, &files, control, classgate_verifier::verify)?;
            if let Some(named) = &question.policy {
                named.policy.decide(&named.name, named.version, &mut outcome);
            }
            record::of(&question, &outcome)
        });
        let (summary, result) = verified.await?;
        self.keep_all(uploads).await?;
        self.store.database.save_result(id, &name, &result).await?;
        tracing::info!(%id, verdict = summary.verdict().as_str_name(), classes = summary.classes_done, "verified");
        self.store.database.summary(id).await?.ok_or(Error::NoSuchVerification)
    }
}

enum Found {
    Done(Box<Verification>),
    Unfinished(Run),
    Failed(Run, Error),
}

/// To a client an id is opaque, so a malformed one is just one that we do not know.
pub(super) fn parse_id(id: &str) -> Result<Digest, Error> {
    id.parse().map_err(|_| Error::NoSuchVerification)
}

pub(super) fn check_count(inputs: usize, class_path: usize) -> Result<(), Error> {
    if inputs == 0 {
        return Err(Error::InvalidRequest("the request has no input to verify".into()));
    }
    if inputs + class_path > limits::ARTIFACTS_PER_REQUEST { Err(Error::too_many_artifacts()) } else { Ok(()) }
}
