//! Submitting a verification.
//!
//! A small one whose client waits is done on the spot, and nothing is written before its result. Any other becomes a job
//! in the database before its client hears anything.

use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use classgate_api::v1::{self, State, Verification, VerifyRequest};
use tokio::time::Instant;

use super::question::Question;
use super::{Answer, App, Source, record, work};
use crate::digest::Digest;
use crate::error::{Error, shortened};
use crate::flights::Role;
use crate::pool::{Progress, Ticket, Worker};
use crate::store::{LocalFile, NewJob, NewResult, Staged};
use crate::{clock, limits};

/// A request to verify, with its artifacts received.
#[derive(Default)]
pub(crate) struct Submission {
    pub inputs: Vec<Source>,
    pub class_path: Vec<Source>,
    pub options: v1::Options,
    /// What lists call it.
    pub name: String,
    /// Where to post the result, or nothing.
    pub callback: String,
    /// How long the client will wait for the result, if not as long as the server lets it.
    pub wait: Option<Duration>,
}

/// A question with what came along with it.
#[derive(Clone)]
struct Asked {
    question: Arc<Question>,
    name: String,
    uploads: Vec<Staged>,
}

impl App {
    /// Finds what is wrong with options without waiting for the artifacts.
    pub async fn check_options(self: &Arc<Self>, options: v1::Options) -> Result<(), Error> {
        if options == v1::Options::default() {
            Ok(())
        } else {
            self.question(Vec::new(), Vec::new(), options).await.map(drop)
        }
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
            callback: request.callback,
            wait: request.wait_seconds.map(|seconds| Duration::from_secs(seconds.into())),
        })
    }

    /// The result or, if the wait ends first, the state of a job that is stored.
    pub async fn verify(self: &Arc<Self>, submission: Submission) -> Result<Arc<Answer>, Error> {
        let Submission { inputs, class_path, options, name, callback, wait } = submission;
        check_count(inputs.len(), class_path.len())?;
        let callback = self.check_callback(&callback).await?;
        let digests = |sources: &[Source]| sources.iter().map(Source::digest).collect();
        let asked = Asked {
            question: Arc::new(self.question(digests(&inputs), digests(&class_path), options).await?),
            name: shortened(&name, limits::SUBMISSION_NAME_BYTES).replace(char::is_control, " "),
            uploads: inputs.into_iter().chain(class_path).filter_map(Source::into_upload).collect(),
        };
        let (id, wait) = (asked.question.key, wait.map_or(self.sync_wait(), |wait| wait.min(self.sync_wait())));
        let deadline = Instant::now() + wait.min(limits::LONGEST_WAIT);

        // The slow ways are boxed: their futures are large, and each cached request would copy them.
        let answer = match self.remembered(id) {
            Some(result) => self.known(&asked, result).await?,
            None if wait.is_zero() => Answer::new(Box::pin(self.queue(&asked)).await?),
            None => Answer::new(match Box::pin(self.at_once(&asked, deadline)).await? {
                Some(answer) => answer,
                None => Box::pin(self.queue(&asked)).await?,
            }),
        };
        if let Some(url) = callback {
            Box::pin(self.add_callback(id, &url)).await?;
        }
        if answer.state() == State::Done || wait.is_zero() {
            return Ok(answer);
        }
        let latest = Box::pin(self.wait_for(id, deadline)).await.unwrap_or_else(|_| Verification::clone(&answer));
        super::states::unless_failed(Verification { cached: answer.cached, ..latest }).map(Answer::new)
    }

    /// Answers with what is there. The uploads are kept all the same: the sweeper may have taken the earlier ones.
    async fn known(&self, asked: &Asked, mut answer: Arc<Answer>) -> Result<Arc<Answer>, Error> {
        if !asked.uploads.is_empty() {
            Box::pin(self.keep_all(&asked.uploads)).await?;
        }
        if answer.state() == State::Done && !asked.name.is_empty() {
            let now = clock::now();
            Box::pin(self.store.database.resubmit(asked.question.key, &asked.name, now)).await?;
            let (name, submitted_at) = (asked.name.clone(), clock::text(now));
            answer = Answer::new(Verification { name, submitted_at, ..answer.into_message() });
            self.remember(asked.question.key, &answer);
        }
        self.metrics.answered_from_cache();
        Ok(answer)
    }

    /// The result or the job that makes new work needless. A job that has failed for good is an error.
    async fn stored(&self, asked: &Asked) -> Result<Option<Verification>, Error> {
        match self.look_up(asked.question.key).await? {
            Some(found) if found.error.as_ref().is_some_and(|error| error.reason == Error::Crashed.kind().reason) => {
                Err(Error::Crashed)
            }
            Some(found) if !matches!(found.state(), State::Failed | State::Cancelled) => {
                let answer = self.known(asked, Answer::new(Verification { cached: true, ..found })).await?;
                Ok(Some(answer.into_message()))
            }
            _ => Ok(None),
        }
    }

    /// Gives nothing if the work belongs in the queue. Those who ask at once share one try.
    async fn at_once(self: &Arc<Self>, asked: &Asked, deadline: Instant) -> Result<Option<Verification>, Error> {
        if asked.uploads.iter().map(|upload| upload.size).sum::<u64>() > self.config.inline_bytes {
            return Ok(None);
        }
        // The place is taken before the database is asked anything, so that a refusal costs next to nothing.
        let start = || Ok(Arc::clone(self).try_at_once(asked.clone(), self.quick.admit()?));
        let (mut flight, role) = self.verifying.join_or_start(asked.question.key, start)?;
        match tokio::time::timeout_at(deadline, flight.result()).await {
            Ok(Ok(answer)) => {
                Ok(answer.map(|answer| Verification { cached: answer.cached || role == Role::Joined, ..answer }))
            }
            // The one who started it did not send what we have.
            Ok(Err(Error::NoSuchArtifact(_))) if role == Role::Joined => Ok(None),
            Ok(Err(error)) => Err(error),
            Err(_) => Ok(None),
        }
    }

    async fn try_at_once(self: Arc<Self>, asked: Asked, place: Ticket) -> Result<Option<Verification>, Error> {
        if let Some(answer) = self.stored(&asked).await? {
            return Ok(Some(answer));
        }
        let Asked { question, name, uploads } = asked;
        // Only the classes that are judged take time, however large the class path is.
        if self.total_size(&question.inputs, &uploads).await? > self.config.inline_bytes {
            return Ok(None);
        }
        // Making and removing a temporary file costs more than verifying a small class does.
        let in_memory = |digest: &Digest| uploads.iter().find(|upload| upload.digest == *digest)?.in_memory();
        let told_by_content = question.inputs.iter().take_while(|&&digest| !question.is_class_file(digest));
        let held: Vec<_> = told_by_content.map_while(in_memory).collect();
        let files = self.files(question.artifacts().skip(held.len()), &uploads).await?;
        let worker = place.clone().worker().await?;
        let patience = Duration::from_secs(self.config.inline_seconds);
        let Ok(judged) =
            tokio::time::timeout(patience, self.judge(&question, held, files, worker, Arc::default())).await
        else {
            return Ok(None);
        };
        let (summary, result) = judged?;
        self.keep_all(&uploads).await?;
        let time = clock::now();
        self.store.database.save_result(&self.tenant.name, question.key, &name, time, &result, None).await?;
        drop(place);
        let summary = Verification { name, submitted_at: clock::text(time), ..summary };
        self.remember(question.key, &summary);
        Ok(Some(summary))
    }

    pub(super) async fn judge(
        &self,
        question: &Arc<Question>,
        held: Vec<Bytes>,
        files: Vec<LocalFile>,
        worker: Worker,
        progress: Arc<Progress>,
    ) -> Result<(Verification, NewResult), Error> {
        let (id, question, started) = (question.key, Arc::clone(question), Instant::now());
        let judged = worker.run(progress, move |control| {
            let mut outcome = work::run_with_held(&question, &held, &files, control, classgate_verifier::verify)?;
            if let Some(named) = &question.policy {
                named.policy.decide(&named.name, named.version, &mut outcome);
            }
            record::of(&question, &outcome)
        });
        let (summary, result) = tracing::Instrument::instrument(judged, tracing::info_span!("verify")).await?;
        self.metrics.verified(summary.verdict(), summary.classes_done, started.elapsed());
        tracing::info!(%id, verdict = summary.verdict().as_str_name(), classes = summary.classes_done, "verified");
        Ok((summary, result))
    }

    /// When this returns, some replica will finish the work, whatever becomes of this one.
    async fn queue(&self, asked: &Asked) -> Result<Verification, Error> {
        let _place = self.long.admit()?;
        if let Some(answer) = self.stored(asked).await? {
            return Ok(answer);
        }
        let (Asked { question, name, uploads }, database) = (asked, &self.store.database);
        let quota = self.job_quota();
        if quota > 0 && database.unfinished_jobs(&self.tenant.name).await? >= quota.into() {
            return Err(Error::TooManyJobs(quota));
        }
        let artifacts: Vec<Digest> = question.artifacts().collect();
        self.total_size(&artifacts, uploads).await?;
        self.keep_all(uploads).await?;

        let (message, platform) = (question.to_message(), question.platform.to_message());
        let job = NewJob {
            id: question.key,
            tenant: &self.tenant.name,
            name,
            question: &message,
            platform: &platform,
            artifacts,
        };
        let is_new = database.add_job(&job).await?;
        self.signals.job_added.notify_one();
        let (name, submitted_at) = (name.clone(), clock::text(clock::now()));
        Ok(Verification { state: State::Queued.into(), cached: !is_new, name, submitted_at, ..message })
    }
}

pub(super) fn check_count(inputs: usize, class_path: usize) -> Result<(), Error> {
    if inputs == 0 {
        return Err(Error::InvalidRequest("the request has no input to verify".into()));
    }
    if inputs + class_path > limits::ARTIFACTS_PER_REQUEST { Err(Error::too_many_artifacts()) } else { Ok(()) }
}
