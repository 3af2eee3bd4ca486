//! Errors as RFC 9457 problems.

use std::sync::LazyLock;

use axum::body::{Body, Bytes};
use axum::http::{HeaderValue, header};
use axum::response::{IntoResponse, Response};

use crate::error::Error;

pub(super) const CONTENT_TYPE: &str = "application/problem+json";

/// It is sent thousands of times a second, just when there is no time to spare.
static OVERLOADED: LazyLock<Bytes> = LazyLock::new(|| json(&Error::Overloaded));

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let retry_after = self.retry_after().map(|delay| [(header::RETRY_AFTER, delay.as_secs())]);
        let challenge = matches!(self, Self::Unauthenticated).then_some([(header::WWW_AUTHENTICATE, "Bearer")]);
        let size = if let Self::RangeNotSatisfiable { size } = self { Some(size) } else { None };
        let range = size.map(|size| [(header::CONTENT_RANGE, format!("bytes */{size}"))]);
        // Unless told otherwise, a cache may keep a 404 after the upload that ends it.
        let headers = [(header::CONTENT_TYPE, CONTENT_TYPE), (header::CACHE_CONTROL, "no-store")];
        let headers = headers.map(|(name, value)| (name, HeaderValue::from_static(value)));
        let body = Body::from(if matches!(self, Self::Overloaded) { OVERLOADED.clone() } else { json(&self) });
        (self.kind().http, headers, retry_after, challenge, range, body).into_response()
    }
}

fn json(error: &Error) -> Bytes {
    serde_json::to_vec(&error.to_problem()).unwrap_or_default().into()
}
