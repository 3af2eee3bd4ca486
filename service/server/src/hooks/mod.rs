//! Inbound CI webhooks: from a finished build to a commit status.
//!
//! `receive` proves an event, has its provider's module read the builds out of it, and stores a delivery for each.
//! `check` then takes a delivery through its stages, one in each round, so that any replica can go on from any of them.

mod build;
mod check;
mod client;
mod file;
mod github;
mod gitlab;
pub(crate) mod limits;
mod patterns;
mod receive;
mod refusal;
mod standard;
mod status;

use std::collections::HashMap;
use std::time::Duration;

use axum::http::HeaderValue;
use classgate_api::v1;
use url::Url;

use self::patterns::Patterns;
use crate::config::Config;
use crate::error::Error;
use crate::outbound::Outbound;
use crate::server::StartError;

/// The `kind` of a hook's deliveries.
pub(crate) const KIND: &str = "hook";

#[derive(Clone, Copy, PartialEq)]
enum Provider {
    Github,
    Gitlab,
    Standard,
}

/// One entry of the hooks file. It holds secrets, and so has no `Debug`.
pub(crate) struct Hook {
    name: String,
    provider: Provider,
    secret: String,
    tenant: String,
    /// Only its origin ever gets the token.
    api: Option<Url>,
    /// The whole value of the provider's header for it.
    token: Option<HeaderValue>,
    repositories: Patterns,
    artifacts: Patterns,
    workflows: Patterns,
    /// What the names of its statuses begin with.
    context: String,
    options: v1::Options,
    release_delay: Duration,
    requires_job: bool,
    callback: Option<Url>,
}

#[derive(Default)]
pub(crate) struct Hooks(HashMap<String, Hook>);

impl Hooks {
    pub fn load(config: &Config, outbound: &Outbound) -> Result<Self, StartError> {
        let Some(path) = &config.hooks else { return Ok(Self::default()) };
        let hooks = file::read(path, outbound).map_err(StartError::Setting)?;
        if hooks.is_empty() {
            tracing::warn!("{} has no [[hook]], so every event will be refused", path.display());
        } else if config.public_url.is_none() {
            tracing::warn!("without --public-url, commit statuses have no link to their reports");
        }
        Ok(Self(hooks))
    }

    pub fn get(&self, name: &str) -> Result<&Hook, Error> {
        self.0.get(name).ok_or(Error::NoSuchHook)
    }
}

impl Hook {
    /// Each workflow and each job has a status of its own, so that a good one never covers a bad one.
    fn context_for(&self, part: &str) -> String {
        let context = if part.is_empty() { self.context.clone() } else { format!("{}/{part}", self.context) };
        status::fitted(&context, limits::CONTEXT_CHARS)
    }
}
