//! Replies that caches can keep and clients can resume: entity tags, conditions and ranges (RFC 9110).

use std::convert::Infallible;
use std::mem;
use std::ops::Range;

use axum::body::Body;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode, header};
use axum::response::{IntoResponse, Response};
use bytes::Bytes;
use headers::{AcceptRanges, ContentLength, ContentRange, ETag, HeaderMapExt, IfMatch, IfNoneMatch, IfRange};
use http_range::{HttpRange, HttpRangeParseError};

use crate::digest::Digest;
use crate::error::Error;
use crate::limits;

pub(super) const BINARY: &str = "application/octet-stream";

/// How long a cache may use a reply without asking again.
#[derive(Clone, Copy)]
pub(super) enum Freshness {
    /// Its URL is its digest.
    Forever,
    /// It changes with the server's keys and rules, and the old one stays good.
    Briefly,
    /// It can be replaced at any time.
    Revalidate,
}

/// What there is to download.
pub(super) struct Download {
    pub content_type: &'static str,
    pub digest: Digest,
    pub size: u64,
    pub freshness: Freshness,
}

/// The headers of a request for a download.
pub(super) struct Conditions {
    headers: HeaderMap,
    is_get: bool,
}

impl<S: Send + Sync> FromRequestParts<S> for Conditions {
    type Rejection = Infallible;

    async fn from_request_parts(request: &mut Parts, _: &S) -> Result<Self, Infallible> {
        Ok(Self { headers: mem::take(&mut request.headers), is_get: request.method == Method::GET })
    }
}

impl Freshness {
    pub fn header(self) -> [(header::HeaderName, HeaderValue); 1] {
        let directives = match self {
            Self::Forever => "public, max-age=31536000, immutable",
            Self::Briefly => limits::CERTIFICATE_CACHE_CONTROL,
            Self::Revalidate => "public, max-age=0, must-revalidate",
        };
        [(header::CACHE_CONTROL, HeaderValue::from_static(directives))]
    }
}

impl Download {
    pub fn of_bytes(self, conditions: &Conditions, whole: &Bytes) -> Result<Response, Error> {
        self.reply(conditions, |part| whole.slice(part.start as usize..part.end as usize).into())
    }

    /// A 200, a 206 or a 304. `body` gives the bytes of a part.
    pub fn reply(self, conditions: &Conditions, body: impl FnOnce(Range<u64>) -> Body) -> Result<Response, Error> {
        let etag: ETag = format!("\"{}\"", self.digest).parse().map_err(Error::internal)?;
        if conditions.headers.typed_get::<IfMatch>().is_some_and(|wanted| !wanted.precondition_passes(&etag)) {
            return Err(Error::Changed);
        }
        let mut reply =
            if conditions.headers.typed_get::<IfNoneMatch>().is_some_and(|held| !held.precondition_passes(&etag)) {
                let mut reply = StatusCode::NOT_MODIFIED.into_response();
                // Otherwise the router would say 0, which a cache could take for the size of what it holds.
                reply.headers_mut().typed_insert(ContentLength(self.size));
                reply
            } else {
                self.content(conditions.part(&etag, self.size)?, body)?
            };
        reply.headers_mut().extend(self.freshness.header());
        reply.headers_mut().typed_insert(etag);
        Ok(reply)
    }

    fn content(&self, part: Option<Range<u64>>, body: impl FnOnce(Range<u64>) -> Body) -> Result<Response, Error> {
        let sent = part.clone().unwrap_or(0..self.size);
        let mut reply = Response::new(body(sent.clone()));
        if let Some(part) = part {
            *reply.status_mut() = StatusCode::PARTIAL_CONTENT;
            reply.headers_mut().typed_insert(ContentRange::bytes(part, self.size).map_err(Error::internal)?);
        }
        let headers = reply.headers_mut();
        headers.typed_insert(ContentLength(sent.end - sent.start));
        headers.typed_insert(AcceptRanges::bytes());
        headers.insert(header::CONTENT_TYPE, HeaderValue::from_static(self.content_type));
        headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
        Ok(reply)
    }
}

impl Conditions {
    /// The one range that is asked for. As the standard allows, several ranges or a malformed one get the whole.
    fn part(&self, etag: &ETag, size: u64) -> Result<Option<Range<u64>>, Error> {
        let Some(range) = self.headers.get(header::RANGE).filter(|_| self.is_get) else { return Ok(None) };
        match self.headers.typed_try_get::<IfRange>() {
            Ok(held) if held.as_ref().is_none_or(|held| !held.is_modified(Some(etag), None)) => {}
            _ => return Ok(None),
        }
        match HttpRange::parse_bytes(range.as_bytes(), size).as_deref() {
            Ok(&[HttpRange { start, length: length @ 1.. }]) => Ok(Some(start..start + length)),
            Err(HttpRangeParseError::NoOverlap) => Err(Error::RangeNotSatisfiable { size }),
            _ => Ok(None),
        }
    }
}
