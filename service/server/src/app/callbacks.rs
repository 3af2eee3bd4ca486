//! Posting a result to the URL that its submission gave, signed as Standard Webhooks says.

use std::time::Duration;

use reqwest::header::{CONTENT_TYPE, RETRY_AFTER};
use reqwest::{Method, StatusCode, Url};

use super::{App, Step};
use crate::digest::Digest;
use crate::error::Error;
use crate::outbound::{self, Secret};
use crate::store::Delivery;
use crate::{clock, random};

impl App {
    /// The URL, if there is one and it can be called.
    pub async fn check_callback(&self, text: &str) -> Result<Option<Url>, Error> {
        if text.is_empty() {
            return Ok(None);
        }
        let url = crate::outbound::web_url("callback", text)?;
        self.outbound.check(&url).await?;
        self.callback_secret()?;
        self.check_delivery_quota().await?;
        Ok(Some(url))
    }

    pub(super) async fn add_callback(&self, id: Digest, url: &Url) -> Result<(), Error> {
        self.add_delivery(format!("msg_{}", random::id()), "callback", url.as_str(), Some(id), Vec::new())
            .await
            .map(drop)
    }

    /// An error is a fault of our own store, and costs the delivery no try.
    pub(super) async fn call_back(&self, delivery: &Delivery) -> Result<Step, Error> {
        match self.post_result(delivery).await {
            Err(error) if error.retry_after().is_none() => Ok(Step::Failed(error.to_string())),
            other => other,
        }
    }

    async fn post_result(&self, delivery: &Delivery) -> Result<Step, Error> {
        let Some(result) = self.ended_soon(delivery.verification.ok_or(Error::NoSuchVerification)?).await? else {
            return Ok(Step::Waiting);
        };
        let body = serde_json::to_vec(&result).map_err(Error::internal)?;
        let timestamp = (clock::now() / 1_000_000).to_string();
        let request = self
            .outbound
            .request(Method::POST, delivery.target.parse().map_err(Error::internal)?)?
            .header(CONTENT_TYPE, "application/json")
            .header("webhook-id", &delivery.id)
            .header("webhook-timestamp", &timestamp)
            .header("webhook-signature", self.callback_secret()?.sign(&delivery.id, &timestamp, &body));
        let reply = match request.body(body).send().await {
            Ok(reply) => reply,
            Err(error) => return Ok(Step::Retry(outbound::cause_of(error), Duration::ZERO)),
        };
        let pause = reply.headers().get(RETRY_AFTER).and_then(|seconds| seconds.to_str().ok()?.parse().ok());
        let cause = format!("the receiver answered {}", reply.status());
        Ok(match reply.status() {
            status if status.is_success() => Step::Delivered,
            StatusCode::GONE => Step::Failed(cause),
            _ => Step::Retry(cause, Duration::from_secs(pause.unwrap_or(0))),
        })
    }

    fn callback_secret(&self) -> Result<Secret, Error> {
        let text = self.tenant.callback_secret.as_ref().or(self.config.callback_secret.as_ref());
        text.and_then(|text| Secret::parse(text)).ok_or_else(|| {
            let remedy = "the operator sets CLASSGATE_CALLBACK_SECRET, or runs `classgate tenant secret`";
            Error::InvalidRequest(format!("there is no secret to sign a callback with; {remedy}"))
        })
    }
}
