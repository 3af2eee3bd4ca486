//! Taking an event in. Nothing here waits for another system: GitHub gives us ten seconds, and never tries again.

use std::sync::Arc;

use axum::http::HeaderMap;
use classgate_api::v1::HookReceipt;
use serde::de::DeserializeOwned;
use subtle::ConstantTimeEq;

use super::build::Build;
use super::check::Check;
use super::{Hook, KIND, Provider, github, gitlab, standard};
use crate::app::Core;
use crate::digest::Digest;
use crate::error::{Error, quoted, shortened};

/// What an event that has proved its sender asks of us.
pub(super) enum Reading {
    /// Each with a key that is the same whenever the provider tells of that build.
    Builds(Vec<(String, Build)>),
    /// Nothing, for this reason.
    Ignored(String),
}

impl Reading {
    /// `what` is the kind of thing that is named, and `key` the key of the hooks file that left it out.
    pub fn unlisted(what: &str, name: &str, key: &str) -> Self {
        Self::Ignored(format!("the {what} {} does not match the hook's `{key}`", quoted(name)))
    }
}

impl Core {
    pub async fn receive_event(
        self: &Arc<Self>,
        hook: &Hook,
        headers: &HeaderMap,
        body: &[u8],
    ) -> Result<HookReceipt, Error> {
        tracing::Span::current().record("tenant", hook.tenant.as_str());
        let reading = match hook.provider {
            Provider::Github => github::read(hook, headers, body)?,
            Provider::Gitlab => gitlab::read(hook, headers, body)?,
            Provider::Standard => standard::read(hook, headers, body, &self.outbound).await?,
        };
        let builds = match reading {
            Reading::Builds(builds) => builds,
            Reading::Ignored(reason) => {
                tracing::info!(hook = hook.name, reason, "event ignored");
                return Ok(HookReceipt { detail: format!("ignored: {reason}"), ..HookReceipt::default() });
            }
        };
        let app = self.app_of(&hook.tenant).await?;
        app.check_delivery_quota().await?;
        let mut receipt = HookReceipt::default();
        for (key, build) in builds {
            let digest = Digest::of_parts(&[hook.tenant.as_bytes(), hook.name.as_bytes(), key.as_bytes()]);
            let id = format!("{KIND}_{}", hex::encode(&digest.0[..16]));
            receipt.accepted |=
                app.add_delivery(id.clone(), KIND, &hook.name, None, Check::new(build).stored()).await?;
            receipt.deliveries.push(id);
        }
        let known = "known already; to check the build again, POST /v1/deliveries/{delivery}/resend";
        receipt.detail = if receipt.accepted { "accepted" } else { known }.to_owned();
        Ok(receipt)
    }
}

/// A header that the proof of the sender needs.
pub(super) fn proof<'a>(headers: &'a HeaderMap, name: &str) -> Result<&'a [u8], Error> {
    let value = headers.get(name).ok_or_else(|| Error::BadSignature(format!("it has no {name} header")))?;
    Ok(value.as_bytes())
}

/// In constant time. It compares digests, so that not even a secret's length shows.
pub(super) fn is_same_secret(one: &[u8], other: &[u8]) -> bool {
    Digest::of(one).0.ct_eq(&Digest::of(other).0).into()
}

pub(super) fn parse<T: DeserializeOwned>(body: &[u8]) -> Result<T, Error> {
    serde_json::from_slice(body.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(body)).map_err(|error| {
        let cause = shortened(&error.to_string(), crate::limits::QUOTED_BYTES);
        Error::InvalidRequest(format!("the body is not an event as this hook's provider sends it: {cause}"))
    })
}
