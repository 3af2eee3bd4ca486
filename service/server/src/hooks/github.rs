//! GitHub: workflow runs and releases, their files, and commit statuses.

use std::borrow::Cow;

use axum::http::HeaderMap;
use hmac::{Hmac, KeyInit, Mac};
use serde::{Deserialize, Serialize};
use serde_json::json;
use sha2::Sha256;
use url::Url;

use super::build::{self, Artifact, Commit};
use super::client::Client;
use super::receive::{Reading, parse, proof};
use super::refusal::Fault;
use super::status::{Status, brief};
use super::{Hook, limits};
use crate::error::{Error, quoted};

pub(super) const API: &str = "https://api.github.com";
pub(super) const MEDIA_TYPE: &str = "application/vnd.github+json";
const SIGNATURE: &str = "X-Hub-Signature-256";

#[derive(Serialize, Deserialize)]
pub(super) struct Build {
    /// `owner/name`.
    repository: String,
    source: Source,
    /// A release names only its tag, so its commit is looked up.
    commit: Option<Commit>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Source {
    Run { id: u64, workflow: String },
    Release { id: u64, tag: String },
}

#[derive(Deserialize)]
struct Event {
    action: String,
    repository: Repository,
    workflow: Option<Workflow>,
    workflow_run: Option<Run>,
    release: Option<Release>,
}

#[derive(Deserialize)]
struct Repository {
    full_name: String,
}

#[derive(Deserialize)]
struct Run {
    id: u64,
    name: Option<String>,
    head_sha: Commit,
    conclusion: Option<String>,
    run_attempt: Option<u32>,
}

#[derive(Deserialize)]
struct Workflow {
    name: String,
}

#[derive(Deserialize)]
struct Release {
    id: u64,
    tag_name: String,
    published_at: Option<String>,
}

/// An artifact of a run, or an asset of a release.
#[derive(Deserialize)]
struct File {
    id: u64,
    name: String,
    digest: Option<String>,
    #[serde(default)]
    expired: bool,
    state: Option<String>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Page {
    Assets(Vec<File>),
    Artifacts { artifacts: Vec<File> },
}

/// `X-GitHub-Delivery` is not signed, so a build's key comes from the body, which a redelivery repeats too.
pub(super) fn read(hook: &Hook, headers: &HeaderMap, body: &[u8]) -> Result<Reading, Error> {
    check_signature(&hook.secret, proof(headers, SIGNATURE)?, body)?;
    match headers.get("x-github-event").and_then(|kind| kind.to_str().ok()) {
        Some("workflow_run" | "release") => {}
        Some("ping") => return Ok(Reading::Ignored("it is a ping, and the secret is right".into())),
        Some(other) => return Ok(Reading::Ignored(format!("{} is neither workflow_run nor release", quoted(other)))),
        None => return Err(Error::InvalidRequest("the request has no X-GitHub-Event header".into())),
    }
    let Event { action, repository, workflow, workflow_run, release } = parse(&json_in(body))?;
    let repository = repository.full_name;
    if !hook.repositories.matches(&repository) {
        return Ok(Reading::unlisted("repository", &repository, "repositories"));
    }
    let (key, source, commit) = match (action.as_str(), workflow_run, release) {
        ("completed", Some(run), _) => {
            // With `run-name`, a run's own name changes from run to run.
            let workflow = workflow.map(|workflow| workflow.name).or(run.name).unwrap_or_default();
            if !hook.workflows.matches(&workflow) {
                return Ok(Reading::unlisted("workflow", &workflow, "workflows"));
            }
            // A run that broke off may lack the very artifact that is bad.
            if run.conclusion.as_deref() != Some("success") {
                return Ok(Reading::Ignored("the run did not succeed".into()));
            }
            let key = format!("run {} {} {}", run.id, run.run_attempt.unwrap_or(1), run.head_sha.0);
            (key, Source::Run { id: run.id, workflow }, Some(run.head_sha))
        }
        ("published", _, Some(Release { id, tag_name: tag, published_at })) => {
            (format!("release {id} {tag} {}", published_at.unwrap_or_default()), Source::Release { id, tag }, None)
        }
        (_, None, None) => return Err(Error::InvalidRequest("the event has no `workflow_run` or `release`".into())),
        _ => return Ok(Reading::Ignored(format!("the action {} finishes no build", quoted(&action)))),
    };
    let key = format!("{repository} {key}");
    Ok(Reading::Builds(vec![(key, build::Build::Github(Build { repository, source, commit }))]))
}

fn check_signature(secret: &str, header: &[u8], body: &[u8]) -> Result<(), Error> {
    let claimed = header.strip_prefix(b"sha256=").and_then(|digits| hex::decode(digits).ok()).unwrap_or_default();
    let mac = Hmac::<Sha256>::new_from_slice(secret.as_bytes()).expect("any length will do").chain_update(body);
    mac.verify_slice(&claimed).map_err(|_| Error::BadSignature(format!("{SIGNATURE} does not fit the hook's secret")))
}

/// Unless it is told otherwise, GitHub sends the JSON as a field of a form.
fn json_in(body: &[u8]) -> Cow<'_, [u8]> {
    let field = body.starts_with(b"payload=").then(|| form_urlencoded::parse(body).next()).flatten();
    field.map_or(body.into(), |(_, json)| json.into_owned().into_bytes().into())
}

impl Build {
    pub fn label(&self) -> String {
        match &self.source {
            Source::Run { id, workflow } => format!("{} {workflow} run {id}", self.repository),
            Source::Release { tag, .. } => format!("{} {tag}", self.repository),
        }
    }

    pub fn is_release(&self) -> bool {
        matches!(self.source, Source::Release { .. })
    }

    /// Finds a release's commit. Its `target_commitish` will not do: that is mostly a branch, which moves on.
    pub async fn locate(&mut self, client: &Client<'_>) -> Result<(), Fault> {
        #[derive(Deserialize)]
        struct Found {
            sha: Commit,
        }
        let Source::Release { tag, .. } = &self.source else { return Ok(()) };
        let mut url = self.url(client, &format!("commits/tags/{tag}"))?;
        url.set_query(Some("per_page=1"));
        self.commit = Some(client.get::<Found>(url).await?.0.sha);
        Ok(())
    }

    pub async fn artifacts(&self, client: &Client<'_>) -> Result<Vec<Artifact>, Fault> {
        let (list, owner) = match self.source {
            Source::Run { id, .. } => (format!("actions/runs/{id}/artifacts"), "run"),
            Source::Release { id, .. } => (format!("releases/{id}/assets"), "release"),
        };
        let mut first = self.url(client, &list)?;
        first.query_pairs_mut().append_pair("per_page", limits::PAGE_SIZE);
        let (mut next, mut wanted, mut other, mut pages) = (Some(first), Vec::new(), None, 0);
        while let Some(url) = next {
            let (Page::Assets(files) | Page::Artifacts { artifacts: files }, after) =
                client.get(url).await.map_err(|fault| fault.of(&format!("cannot list the {owner}'s artifacts")))?;
            for file in files {
                if client.hook.artifacts.matches(&file.name) {
                    wanted.push(self.artifact(client, file)?);
                } else {
                    other.get_or_insert(file.name);
                }
            }
            (next, pages) = (after, pages + 1);
            if wanted.len() > limits::ARTIFACTS {
                return Err(Fault::Final(format!("more than {} artifacts match", limits::ARTIFACTS)));
            } else if next.is_some() && pages == limits::PAGES {
                return Err(Fault::Final(format!("the list of artifacts has more than {pages} pages")));
            }
        }
        match other {
            _ if !wanted.is_empty() => Ok(wanted),
            Some(name) => Err(Fault::Final(format!("no artifact matches the hook; the {owner} has {}", brief(&name)))),
            None => Err(Fault::Final(format!("the {owner} has no artifacts"))),
        }
    }

    /// The URL is made from the API's, and not taken from the reply, so that the token goes nowhere else.
    fn artifact(
        &self,
        client: &Client<'_>,
        File { id, name, digest, expired, state }: File,
    ) -> Result<Artifact, Fault> {
        if expired {
            return Err(Fault::Final(format!("the artifact {} has expired", brief(&name))));
        } else if state.is_some_and(|state| state != "uploaded") {
            return Err(Fault::later(format!("the upload of {} has not finished", brief(&name))));
        }
        let (path, accept) = match self.source {
            Source::Run { .. } => (format!("actions/artifacts/{id}/zip"), MEDIA_TYPE),
            Source::Release { .. } => (format!("releases/assets/{id}"), "application/octet-stream"),
        };
        let claimed = digest.filter(|digest| digest.starts_with("sha256:"));
        Ok(Artifact { name, url: self.url(client, &path)?.into(), accept: accept.into(), claimed })
    }

    pub async fn post(&self, client: &Client<'_>, status: &Status) -> Result<(), Fault> {
        let Commit(commit) = self.commit.as_ref().ok_or_else(|| Fault::Final("the commit is not known".into()))?;
        let context = client.hook.context_for(match &self.source {
            Source::Run { workflow, .. } => workflow,
            Source::Release { .. } => "release",
        });
        let body = status.with_link(json!({ "state": status.state, "context": context }));
        client.post(self.url(client, &format!("statuses/{commit}"))?, &[], body.to_string()).await
    }

    fn url(&self, client: &Client<'_>, path: &str) -> Result<Url, Fault> {
        client.api_url(&format!("repos/{}/{path}", self.repository))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The values are those that GitHub's documentation gives for testing an implementation.
    #[test]
    fn the_documented_signature_holds_and_no_part_of_it_does() {
        let header = b"sha256=757107ea0eb2509fc211221cce984b8a37570b6d7586c22c46f4379c8b043e17";
        let holds = |header| check_signature("It's a Secret to Everybody", header, b"Hello, World!").is_ok();
        assert!(holds(header));
        assert!((0..header.len()).all(|length| !holds(&header[..length])));
    }
}
