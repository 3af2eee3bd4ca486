//! Requests to a server, sent again while that may help. Every request of ours is safe to repeat.

use std::cell::Cell;
use std::error::Error as _;
use std::fmt::Display;
use std::time::{Duration, Instant};
use std::{iter, thread};

use classgate_api::v1::Problem;
use reqwest::blocking::RequestBuilder;
use reqwest::header::{AUTHORIZATION, HeaderMap, HeaderValue, RETRY_AFTER};
use reqwest::{Method, StatusCode, Url};
use serde::de::DeserializeOwned;

use crate::error::Error;
use crate::{limits, print};

pub struct Client {
    http: reqwest::blocking::Client,
    base: Url,
    /// Whether the last failure was for want of something on the server.
    pub was_not_found: Cell<bool>,
}

/// The URL with a final slash, so that routes join on below a path prefix.
pub fn base_url(text: &str) -> Result<Url, String> {
    let url = Url::parse(&format!("{}/", text.trim().trim_end_matches('/'))).ok();
    let is_plain =
        |url: &Url| matches!(url.scheme(), "http" | "https") && url.username().is_empty() && url.query().is_none();
    url.filter(is_plain).ok_or_else(|| "write it like https://HOST or http://127.0.0.1:8080".to_owned())
}

impl Client {
    pub fn new(base: Url, token: Option<&str>) -> Result<Self, Error> {
        let mut headers = HeaderMap::new();
        if let Some(token) = token.map(str::trim).filter(|token| !token.is_empty()) {
            let mut value = HeaderValue::try_from(format!("Bearer {token}"))
                .map_err(|_| Error::Usage("the token has characters that no token has".into()))?;
            value.set_sensitive(true);
            headers.insert(AUTHORIZATION, value);
        }
        let http =
            reqwest::blocking::ClientBuilder::from(classgate_server::http_client_builder(base.scheme() == "https"))
                .default_headers(headers);
        let http = http.connect_timeout(limits::CONNECT_TIMEOUT).timeout(limits::REQUEST_TIMEOUT).build();
        Ok(Self {
            http: http.map_err(|cause| Error::Usage(with_causes(&cause)))?,
            base,
            was_not_found: Cell::new(false),
        })
    }

    /// The body of a successful reply. `complete` adds to the request, afresh for each try.
    pub fn send(
        &self,
        method: Method,
        route: &str,
        complete: impl Fn(RequestBuilder) -> Result<RequestBuilder, Error>,
    ) -> Result<Vec<u8>, Error> {
        match self.exchange(method, route, complete)? {
            (status, body) if status.is_success() => Ok(body),
            (status, body) => Err(self.refusal(status, &body)),
        }
    }

    pub fn has(&self, route: &str) -> Result<bool, Error> {
        match self.exchange(Method::HEAD, route, Ok)? {
            (StatusCode::NOT_FOUND, _) => Ok(false),
            (status, _) if status.is_success() => Ok(true),
            // The reply to HEAD has no body to say why.
            _ => self.send(Method::GET, route, Ok).map(|_| true),
        }
    }

    pub fn parse<T: DeserializeOwned>(&self, body: &[u8]) -> Result<T, Error> {
        serde_json::from_slice(body).map_err(|cause| self.fault(format!("its reply is not classgate's: {cause}")))
    }

    pub fn fault(&self, cause: impl Display) -> Error {
        Error::Usage(format!("the server at {}: {cause}", self.base))
    }

    fn exchange(
        &self,
        method: Method,
        route: &str,
        complete: impl Fn(RequestBuilder) -> Result<RequestBuilder, Error>,
    ) -> Result<(StatusCode, Vec<u8>), Error> {
        let url = self.base.join(route).map_err(|cause| self.fault(cause))?;
        let (started, mut pause) = (Instant::now(), limits::FIRST_RETRY);
        loop {
            let reply = complete(self.http.request(method.clone(), url.clone()))?.send().and_then(|reply| {
                let hint = reply.headers().get(RETRY_AFTER).and_then(|value| value.to_str().ok()?.parse().ok());
                Ok((reply.status(), hint.map(Duration::from_secs), reply.bytes()?))
            });
            // A server that says when to come back is worth more patience than one that cannot be reached.
            let (error, wait, patience) = match reply {
                Ok((status, hint, body)) if matches!(status.as_u16(), 408 | 429 | 502..=504) => {
                    let patience = hint.map_or(limits::PATIENCE, |_| limits::PATIENCE_WITH_BUSY_SERVER);
                    (self.refusal(status, &body), hint.unwrap_or_default().max(pause), patience)
                }
                Ok((status, _, body)) => return Ok((status, body.into())),
                Err(cause) => (self.fault(with_causes(&cause.without_url())), pause, limits::PATIENCE),
            };
            if started.elapsed().saturating_add(wait) > patience {
                return Err(error);
            }
            print::to_stderr("note", &format!("{error}; trying again"));
            thread::sleep(wait);
            pause = limits::LONGEST_RETRY.min(pause * 2);
        }
    }

    fn refusal(&self, status: StatusCode, body: &[u8]) -> Error {
        self.was_not_found.set(status == StatusCode::NOT_FOUND);
        match serde_json::from_slice::<Problem>(body) {
            _ if status == StatusCode::UNAUTHORIZED => self.fault("it needs a valid token in CLASSGATE_TOKEN"),
            Ok(problem) => self.fault(problem.detail),
            Err(_) => self.fault(format!("it answered {status}")),
        }
    }
}

fn with_causes(error: &reqwest::Error) -> String {
    let innermost = iter::successors(error.source(), |&cause| cause.source()).last();
    innermost.map_or_else(|| error.to_string(), |cause| format!("{error}: {cause}"))
}
