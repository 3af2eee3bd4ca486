//! Errors as RFC 9457 problems.

use axum::Json;
use axum::http::header;
use axum::response::{IntoResponse, Response};

use crate::error::Error;

pub(super) const CONTENT_TYPE: &str = "application/problem+json";

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let retry_after = self.retry_after().map(|delay| [(header::RETRY_AFTER, delay.as_secs())]);
        let challenge = matches!(self, Self::Unauthenticated).then_some([(header::WWW_AUTHENTICATE, "Bearer")]);
        let size = if let Self::RangeNotSatisfiable { size } = self { Some(size) } else { None };
        let range = size.map(|size| [(header::CONTENT_RANGE, format!("bytes */{size}"))]);
        // Unless told otherwise, a cache may keep a 404 after the upload that ends it.
        let headers = [(header::CONTENT_TYPE, CONTENT_TYPE), (header::CACHE_CONTROL, "no-store")];
        (self.kind().http, headers, retry_after, challenge, range, Json(self.to_problem())).into_response()
    }
}
