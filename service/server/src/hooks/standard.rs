//! Any other system: events and statuses signed as Standard Webhooks says, both with the hook's secret.

use axum::http::HeaderMap;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use url::Url;

use super::build::{self, Artifact};
use super::client::Client;
use super::receive::{Reading, is_same_secret, parse, proof};
use super::refusal::Fault;
use super::status::Status;
use super::{Hook, limits};
use crate::clock;
use crate::digest::Digest;
use crate::error::Error;
use crate::outbound::web_url;
use crate::outbound::{Outbound, Secret};

const ID: &str = "webhook-id";
const TIMESTAMP: &str = "webhook-timestamp";
const SIGNATURE: &str = "webhook-signature";

#[derive(Serialize, Deserialize)]
pub(super) struct Build {
    pub artifact: Artifact,
    /// The event's id, and what else the statuses repeat so that their receiver can place them.
    event: String,
    repository: String,
    commit: String,
    callback: Option<String>,
}

#[derive(Deserialize)]
struct Event {
    url: String,
    sha256: String,
    name: Option<String>,
    repository: Option<String>,
    commit: Option<String>,
    callback: Option<String>,
}

pub(super) async fn read(hook: &Hook, headers: &HeaderMap, body: &[u8], outbound: &Outbound) -> Result<Reading, Error> {
    let id = check_signature(&secret(hook)?, headers, body, clock::now() / 1_000_000)?;
    // The standard suggests an envelope with `type` and `data`, and does not demand it.
    let whole: Value = parse(body)?;
    let event: Event = parse(whole.get("data").unwrap_or(&whole).to_string().as_bytes())?;
    let (url, digest) = (web_url("url", &event.url)?, event.sha256.parse::<Digest>()?);
    let callback = event.callback.as_deref().map(|text| web_url("callback", text)).transpose()?;
    let file_name = || url.path().rsplit('/').next().unwrap_or_default().to_owned();
    let (name, repository) = (event.name.unwrap_or_else(file_name), event.repository.unwrap_or_default());
    if !hook.repositories.matches(&repository) {
        return Ok(Reading::unlisted("repository", &repository, "repositories"));
    } else if !hook.artifacts.matches(&name) {
        return Ok(Reading::unlisted("artifact", &name, "artifacts"));
    }
    for url in callback.iter().chain([&url]) {
        outbound.check(url).await?;
    }
    let build = Build {
        artifact: Artifact { name, url: url.into(), accept: "*/*".into(), claimed: Some(digest.to_string()) },
        event: id.clone(),
        repository,
        commit: event.commit.unwrap_or_default(),
        callback: callback.map(String::from),
    };
    Ok(Reading::Builds(vec![(id, build::Build::Standard(build))]))
}

fn secret(hook: &Hook) -> Result<Secret, Error> {
    Secret::parse(&hook.secret).ok_or_else(|| Error::internal("a hook's secret no longer parses"))
}

/// Gives the event's id. A sender that is changing its secret sends several signatures, and one will do.
fn check_signature(secret: &Secret, headers: &HeaderMap, body: &[u8], now: i64) -> Result<String, Error> {
    let text = |name| proof(headers, name).map(String::from_utf8_lossy);
    let (id, timestamp) = (text(ID)?, text(TIMESTAMP)?);
    proof(headers, SIGNATURE)?;
    let expected = secret.sign(&id, &timestamp, body);
    let mut sent = headers.get_all(SIGNATURE).iter().flat_map(|list| list.as_bytes().split(|&byte| byte == b' '));
    if id.is_empty() || !sent.any(|signature| is_same_secret(signature, expected.as_bytes())) {
        return Err(Error::BadSignature(format!("no {SIGNATURE} fits the hook's secret")));
    }
    let skew = limits::CLOCK_SKEW.as_secs();
    if !timestamp.parse().is_ok_and(|time| now.abs_diff(time) <= skew) {
        let cause = format!("{TIMESTAMP} must be the seconds since 1970, within {skew} s of the server's clock");
        return Err(Error::BadSignature(cause));
    }
    Ok(id.into_owned())
}

impl Build {
    pub fn label(&self) -> String {
        format!("{} {}", self.repository, self.artifact.name).trim().to_owned()
    }

    pub async fn post(&self, client: &Client<'_>, delivery: &str, status: &Status) -> Result<bool, Fault> {
        let asked = self.callback.as_deref().map(Url::parse).transpose().map_err(Error::internal)?;
        let Some(url) = asked.or_else(|| client.hook.callback.clone()) else { return Ok(false) };
        let data = status.with_link(json!({
            "state": status.state,
            "context": client.hook.context_for(""),
            "verification": status.verification,
            "event": self.event,
            "name": self.artifact.name,
            "sha256": self.artifact.claimed,
            "repository": self.repository,
            "commit": self.commit,
        }));
        // A receiver drops an id that it has seen, so each state has its own, and each retry the same.
        let (id, now) = (format!("{delivery}_{}", data["state"].as_str().unwrap_or_default()), clock::now());
        let body = json!({ "type": "classgate.status", "timestamp": clock::text(now), "data": data }).to_string();
        let timestamp = (now / 1_000_000).to_string();
        let signature = secret(client.hook)?.sign(&id, &timestamp, body.as_bytes());
        client.post(url, &[(ID, &id), (TIMESTAMP, &timestamp), (SIGNATURE, &signature)], body).await.map(|()| true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_signature_holds_for_five_minutes_either_way() {
        let secret = Secret::parse("whsec_c2VjcmV0").unwrap();
        let signatures = format!("v1a,AAAA v1,AAAA {}", secret.sign("msg_1", "1000", b"{}"));
        let headers = [(ID, "msg_1"), (TIMESTAMP, "1000"), (SIGNATURE, &signatures)];
        let headers = headers.iter().map(|(name, value)| (name.parse().unwrap(), value.parse().unwrap())).collect();
        let holds = |body: &[u8], now| check_signature(&secret, &headers, body, now).is_ok();
        assert_eq!([699, 700, 1300, 1301].map(|now| holds(b"{}", now)), [false, true, true, false]);
        assert!(!holds(b"{} ", 1000));
    }
}
