//! Taking a delivery from its event to its final status.
//!
//! A round does one stage and stores the next, so a restart repeats at most one. Whatever goes wrong after
//! [`Stage::Locate`] leads to [`Stage::Report`]: no status stays pending while the provider can be reached.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::build::{Artifact, Build};
use super::client::Client;
use super::limits;
use super::refusal::Fault;
use super::status::{State, Status, brief};
use crate::access::DEFAULT_TENANT;
use crate::app::{App, Source, Step, Submission};
use crate::clock::{self, Micros};
use crate::digest::Digest;
use crate::error::Error;
use crate::store::Delivery;

/// A delivery's payload.
#[derive(Serialize, Deserialize)]
pub(super) struct Check {
    build: Build,
    stage: Stage,
    /// When the stage began. None before the first round.
    since: Option<Micros>,
    artifacts: Vec<Artifact>,
    /// The digests and sizes of the first of them, which are in the store.
    fetched: Vec<(String, u64)>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Stage {
    /// Find the commit.
    Locate,
    /// Post `pending`.
    Announce,
    List,
    /// Download the next artifact.
    Fetch,
    Submit,
    /// Wait for the result.
    Judge,
    Report(Status),
}

/// What a stage leads to.
enum Next {
    Stage(Stage),
    /// The same stage again, later.
    Wait,
    End(Step),
}

impl App {
    /// One round. It leaves the progress in the delivery.
    pub async fn advance_check(self: &Arc<Self>, delivery: &mut Delivery) -> Step {
        // In a rolling update, a replica with another release or another hooks file may know what this one does not.
        let check = serde_json::from_slice::<Check>(&delivery.payload).ok();
        let hook = self.hooks.get(&delivery.target).ok();
        let Some((mut check, hook)) = check.zip(hook).filter(|(check, hook)| check.build.provider() == hook.provider)
        else {
            return Step::Retry("the --hooks file of this replica has no such hook".into(), Duration::ZERO);
        };
        let waited = clock::since(*check.since.get_or_insert_with(clock::now));
        let step = match check.run(self, &Client { app: self, hook }, delivery, waited).await {
            Ok(Next::Stage(stage)) => check.enter(stage, Duration::ZERO),
            Ok(Next::End(step)) => step,
            Ok(Next::Wait) | Err(Fault::Busy(_)) if waited < limits::RESULT_WAIT => Step::Waiting,
            Ok(Next::Wait) => check.give_up("the server had no result in time".into(), Duration::ZERO),
            Err(Fault::Busy(error)) => check.give_up(error.to_string(), Duration::ZERO),
            Err(Fault::Later(cause, pause)) if check.has_tries_after(delivery.attempts + 1) => {
                Step::Retry(cause, pause)
            }
            Err(Fault::Later(cause, pause)) => check.give_up(cause, pause),
            Err(Fault::Final(cause)) => check.give_up(cause, Duration::ZERO),
        };
        // If it is sent again after its end, it begins anew.
        let has_ended = matches!(step, Step::Delivered | Step::Failed(_));
        delivery.payload = if has_ended { Check::new(check.build) } else { check }.stored();
        step
    }

    /// A browser can open the report only if it needs no token. The result's page asks for one.
    async fn link_to(&self, id: Digest) -> Result<Option<String>, Error> {
        let Some(base) = &self.config.public_url else { return Ok(None) };
        let base = base.as_str().trim_end_matches('/');
        Ok(Some(if self.tenant.name == DEFAULT_TENANT && self.access.is_open(&self.store.database).await? {
            format!("{base}/v1/verifications/{id}/report?format=html")
        } else {
            format!("{base}/#/v/{id}")
        }))
    }
}

impl Check {
    pub fn new(build: Build) -> Self {
        Self { build, stage: Stage::Locate, since: None, artifacts: Vec::new(), fetched: Vec::new() }
    }

    pub fn stored(&self) -> Vec<u8> {
        serde_json::to_vec(self).expect("plain data")
    }

    async fn run(
        &mut self,
        app: &Arc<App>,
        client: &Client<'_>,
        delivery: &mut Delivery,
        waited: Duration,
    ) -> Result<Next, Fault> {
        let is_release = matches!(&self.build, Build::Github(build) if build.is_release());
        Ok(Next::Stage(match &self.stage {
            Stage::Locate => {
                if let Build::Github(build) = &mut self.build {
                    build.locate(client).await.map_err(|fault| fault.of("cannot find the commit of the tag"))?;
                }
                Stage::Announce
            }
            Stage::Announce => {
                let posted = self.build.post(client, &delivery.id, &Status::pending()).await;
                posted.map(|_| Stage::List).map_err(|fault| fault.of("cannot post the pending status"))?
            }
            Stage::List if is_release && waited < client.hook.release_delay => return Ok(Next::Wait),
            Stage::List => {
                self.artifacts = self.build.artifacts(client).await?;
                Stage::Fetch
            }
            Stage::Fetch => self.fetch(client).await?,
            Stage::Submit => {
                let inputs = self.fetched.iter().map(|(digest, _)| digest.parse().map(Source::Stored));
                let submission = Submission {
                    inputs: inputs.collect::<Result<_, _>>()?,
                    options: client.hook.options.clone(),
                    name: self.build.label(),
                    wait: Some(Duration::ZERO),
                    ..Submission::default()
                };
                delivery.verification = Some(app.verify(submission).await?.id.parse()?);
                Stage::Judge
            }
            Stage::Judge => {
                let id = delivery.verification.ok_or(Error::NoSuchVerification)?;
                let Some(result) = app.ended_soon(id).await? else { return Ok(Next::Wait) };
                let names: Vec<_> = self.artifacts.iter().map(|artifact| artifact.name.as_str()).collect();
                Stage::Report(Status::of(&result, &names, app.link_to(id).await?))
            }
            Stage::Report(status) => {
                let posted = self.build.post(client, &delivery.id, status).await;
                let was_told = posted.map_err(|fault| fault.of("cannot post the final status"))?;
                tracing::info!(hook = delivery.target, state = ?status.state, status.description, "checked");
                let is_lost = !was_told && status.state == State::Error;
                return Ok(Next::End(if is_lost { Step::Failed(status.description.clone()) } else { Step::Delivered }));
            }
        }))
    }

    async fn fetch(&mut self, client: &Client<'_>) -> Result<Stage, Fault> {
        let Some(artifact) = self.artifacts.get(self.fetched.len()) else { return Ok(Stage::Submit) };
        let room = client.app.max_upload_bytes().saturating_sub(self.fetched.iter().map(|(_, size)| size).sum());
        let download = client.app.draining.run_until_cancelled(client.download(artifact, room)).await;
        let staged = download.ok_or(Error::ShuttingDown)?;
        let staged = staged.map_err(|fault| fault.of(&format!("the artifact {}", brief(&artifact.name))))?;
        let (digest, size) = (staged.digest, staged.size);
        client.app.store_artifact(staged, digest).await?;
        self.fetched.push((digest.to_string(), size));
        Ok(if self.fetched.len() < self.artifacts.len() { Stage::Fetch } else { Stage::Submit })
    }

    fn enter(&mut self, stage: Stage, pause: Duration) -> Step {
        (self.stage, self.since) = (stage, Some(clock::now()));
        Step::Advanced(pause)
    }

    fn has_tries_after(&self, tries: i64) -> bool {
        tries
            < match self.stage {
                Stage::Announce => limits::PENDING_TRIES,
                // Nothing can be said without these, so they get all the tries that a delivery has.
                Stage::Locate | Stage::Report(_) => crate::limits::DELIVERY_BACK_OFF.len() as i64 + 1,
                _ => limits::FETCH_TRIES,
            }
    }

    /// Leaves a stage that cannot be done. `pause` is what a rate limit still asks for.
    fn give_up(&mut self, cause: String, pause: Duration) -> Step {
        match self.stage {
            Stage::Locate | Stage::Report(_) => Step::Failed(cause),
            // GitLab also refuses `pending` if it has it already, as after a restart.
            Stage::Announce => {
                tracing::warn!("{cause}");
                self.enter(Stage::List, pause)
            }
            _ => self.enter(Stage::Report(Status::unchecked(&cause)), pause),
        }
    }
}
