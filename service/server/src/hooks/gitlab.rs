//! GitLab: jobs, their artifacts, and commit statuses.
//!
//! A job is told of in its own event and in those of its pipeline, and each status that we post causes more of the latter.
//! So the unit of work is the job, and its id the key: however often it is told of, it is checked once.

use axum::http::HeaderMap;
use serde::{Deserialize, Serialize};
use serde_json::json;
use url::Url;

use super::Hook;
use super::build::{self, Artifact, Commit};
use super::client::Client;
use super::receive::{Reading, is_same_secret, parse, proof};
use super::refusal::Fault;
use super::status::{State, Status};
use crate::error::{Error, quoted};

pub(super) const API: &str = "https://gitlab.com/api/v4";
pub(super) const TOKEN_HEADER: &str = "private-token";
const SECRET: &str = "X-Gitlab-Token";

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Build {
    project: Project,
    pipeline: u64,
    commit: Commit,
    /// None if the pipeline has none that the hook asks for.
    job: Option<Job>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Project {
    id: u64,
    path_with_namespace: String,
}

#[derive(Clone, Serialize, Deserialize)]
struct Job {
    id: u64,
    name: String,
    status: String,
}

#[derive(Deserialize)]
struct Kind {
    #[serde(default)]
    object_kind: String,
}

#[derive(Deserialize)]
struct JobEvent {
    build_id: u64,
    build_name: String,
    build_status: String,
    pipeline_id: u64,
    sha: Commit,
    project_id: u64,
    /// Older releases send only `repository`.
    project: Option<Project>,
    repository: Option<Repository>,
}

#[derive(Deserialize)]
struct Repository {
    homepage: Option<String>,
}

#[derive(Deserialize)]
struct PipelineEvent {
    object_attributes: Pipeline,
    project: Project,
    builds: Vec<Job>,
}

#[derive(Deserialize)]
struct Pipeline {
    id: u64,
    sha: Commit,
    status: String,
    source: Option<String>,
}

pub(super) fn read(hook: &Hook, headers: &HeaderMap, body: &[u8]) -> Result<Reading, Error> {
    if !is_same_secret(proof(headers, SECRET)?, hook.secret.as_bytes()) {
        return Err(Error::BadSignature(format!("{SECRET} is not the hook's secret")));
    }
    Ok(match parse::<Kind>(body)?.object_kind.as_str() {
        "build" => read_job(hook, parse(body)?),
        "pipeline" => read_pipeline(hook, parse(body)?),
        other => Reading::Ignored(format!("{} is neither a job's event nor a pipeline's", quoted(other))),
    })
}

fn read_job(hook: &Hook, event: JobEvent) -> Reading {
    let project = event.project.unwrap_or_else(|| {
        let page = event.repository.and_then(|repository| Url::parse(&repository.homepage?).ok());
        let path_with_namespace = page.as_ref().map_or("", Url::path).trim_matches('/').to_owned();
        Project { id: event.project_id, path_with_namespace }
    });
    let job = Job { id: event.build_id, name: event.build_name, status: event.build_status };
    if !hook.repositories.matches(&project.path_with_namespace) {
        Reading::unlisted("project", &project.path_with_namespace, "repositories")
    } else if !job.is_wanted(hook) {
        Reading::unlisted("job", &job.name, "artifacts")
    } else if !job.has_succeeded() {
        Reading::Ignored(format!("the job's status is {}", quoted(&job.status)))
    } else {
        Reading::Builds(vec![Build { project, pipeline: event.pipeline_id, commit: event.sha, job: Some(job) }.keyed()])
    }
}

fn read_pipeline(
    hook: &Hook,
    PipelineEvent { object_attributes: pipeline, project, builds }: PipelineEvent,
) -> Reading {
    if !hook.repositories.matches(&project.path_with_namespace) {
        return Reading::unlisted("project", &project.path_with_namespace, "repositories");
    } else if !matches!(pipeline.status.as_str(), "success" | "failed" | "canceled" | "manual" | "scheduled") {
        return Reading::Ignored(format!("the pipeline's status is {}", quoted(&pipeline.status)));
    }
    let whole = Build { project, pipeline: pipeline.id, commit: pipeline.sha, job: None };
    let jobs = builds.into_iter().filter(|job| job.is_wanted(hook) && job.has_succeeded());
    let builds: Vec<_> = jobs.map(|job| Build { job: Some(job), ..whole.clone() }.keyed()).collect();
    // A child pipeline is only a part of a build, and an external one holds nothing but statuses.
    let is_whole = !matches!(pipeline.source.as_deref(), Some("parent_pipeline" | "external"));
    if !builds.is_empty() {
        Reading::Builds(builds)
    } else if hook.requires_job && is_whole && pipeline.status == "success" {
        Reading::Builds(vec![whole.keyed()])
    } else {
        Reading::Ignored("no job that has succeeded matches the hook's `artifacts`".into())
    }
}

impl Job {
    /// To GitLab our statuses are jobs of the pipeline too, and checking one would cause the next.
    fn is_wanted(&self, hook: &Hook) -> bool {
        let after_context = self.name.strip_prefix(&hook.context);
        hook.artifacts.matches(&self.name)
            && !after_context.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    }

    fn has_succeeded(&self) -> bool {
        self.status == "success"
    }
}

impl Build {
    fn keyed(self) -> (String, build::Build) {
        let job = self.job.as_ref().map(|job| job.id.to_string()).unwrap_or_default();
        (format!("project {} pipeline {} job {job}", self.project.id, self.pipeline), build::Build::Gitlab(self))
    }

    pub fn label(&self) -> String {
        let job = self.job.as_ref().map_or("", |job| &job.name);
        format!("{} {job} pipeline {}", self.project.path_with_namespace, self.pipeline)
    }

    pub fn artifacts(&self, client: &Client<'_>) -> Result<Vec<Artifact>, Fault> {
        let absent = || Fault::Final("no artifact: no job that has succeeded matches the hook".into());
        let Job { id, name, .. } = self.job.as_ref().ok_or_else(absent)?;
        let url = client.api_url(&format!("projects/{}/jobs/{id}/artifacts", self.project.id))?;
        Ok(vec![Artifact { name: name.clone(), url: url.into(), accept: "*/*".into(), claimed: None }])
    }

    /// It gives no `ref`. A merge request's pipeline has another than its event says, and GitLab would make a new pipeline.
    pub async fn post(&self, client: &Client<'_>, status: &Status) -> Result<(), Fault> {
        let state = match status.state {
            State::Pending => "pending",
            State::Success => "success",
            State::Failure | State::Error => "failed",
        };
        let name = client.hook.context_for(self.job.as_ref().map_or("", |job| &job.name));
        let body = status.with_link(json!({ "state": state, "name": name, "pipeline_id": self.pipeline }));
        let url = client.api_url(&format!("projects/{}/statuses/{}", self.project.id, self.commit.0))?;
        client.post(url, &[], body.to_string()).await
    }
}
