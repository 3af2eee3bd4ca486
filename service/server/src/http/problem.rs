//! Errors as RFC 9457 problems.

use axum::Json;
use axum::http::header;
use axum::response::{IntoResponse, Response};

use crate::error::Error;

pub(super) const CONTENT_TYPE: &str = "application/problem+json";

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let retry_after = self.retry_after().map(|delay| [(header::RETRY_AFTER, delay.as_secs())]);
        (self.kind().http, [(header::CONTENT_TYPE, CONTENT_TYPE)], retry_after, Json(self.to_problem())).into_response()
    }
}
