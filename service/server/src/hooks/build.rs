//! A finished build, whoever has built it. These types are stored, and read by the replicas of the next release too.

use serde::{Deserialize, Serialize};

use super::client::Client;
use super::refusal::Fault;
use super::status::Status;
use super::{Provider, github, gitlab, standard};
use crate::error::quoted;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Build {
    Github(github::Build),
    Gitlab(gitlab::Build),
    Standard(standard::Build),
}

/// Something to download.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Artifact {
    pub name: String,
    pub url: String,
    /// The media type to ask for.
    pub accept: String,
    /// The SHA-256 digest, if the provider gives it.
    pub claimed: Option<String>,
}

/// The id of a commit. It goes into the path of a request, so nothing else gets past parsing.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Commit(pub String);

impl TryFrom<String> for Commit {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let is_id = matches!(text.len(), 40 | 64) && text.bytes().all(|byte| byte.is_ascii_hexdigit());
        if is_id { Ok(Self(text)) } else { Err(format!("{} is not the id of a commit", quoted(&text))) }
    }
}

impl Build {
    pub fn provider(&self) -> Provider {
        match self {
            Self::Github(_) => Provider::Github,
            Self::Gitlab(_) => Provider::Gitlab,
            Self::Standard(_) => Provider::Standard,
        }
    }

    /// What lists call its verification.
    pub fn label(&self) -> String {
        match self {
            Self::Github(build) => build.label(),
            Self::Gitlab(build) => build.label(),
            Self::Standard(build) => build.label(),
        }
    }

    /// At least one, and all that the hook asks for.
    pub async fn artifacts(&self, client: &Client<'_>) -> Result<Vec<Artifact>, Fault> {
        match self {
            Self::Github(build) => build.artifacts(client).await,
            Self::Gitlab(build) => build.artifacts(client),
            Self::Standard(build) => Ok(vec![build.artifact.clone()]),
        }
    }

    /// Returns false if there is nobody to tell.
    pub async fn post(&self, client: &Client<'_>, delivery: &str, status: &Status) -> Result<bool, Fault> {
        match self {
            Self::Github(build) => build.post(client, status).await.map(|()| true),
            Self::Gitlab(build) => build.post(client, status).await.map(|()| true),
            Self::Standard(build) => build.post(client, delivery, status).await,
        }
    }
}
