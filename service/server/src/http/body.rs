//! A request's body as a stream with a limit.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use axum::body::BodyDataStream;
use axum::extract::Request;
use axum::http::{HeaderMap, header};
use bytes::Bytes;
use futures_util::{Stream, StreamExt, TryStreamExt};

use crate::error::Error;

pub(super) struct RequestBody {
    stream: BodyDataStream,
    declared: u64,
    received: u64,
    limit: u64,
    too_large: fn(u64) -> Error,
}

pub(super) fn declared_length(headers: &HeaderMap) -> Option<u64> {
    headers.get(header::CONTENT_LENGTH)?.to_str().ok()?.parse().ok()
}

impl RequestBody {
    /// The stream fails with `too_large` as soon as the body is known to pass `limit`.
    pub fn new(request: Request, limit: u64, too_large: fn(u64) -> Error) -> Self {
        let declared = declared_length(request.headers()).unwrap_or(0);
        Self { stream: request.into_body().into_data_stream(), declared, received: 0, limit, too_large }
    }

    pub fn upload(request: Request, limit: u64) -> Self {
        Self::new(request, limit, Error::upload_too_large)
    }

    pub async fn whole(self) -> Result<Vec<u8>, Error> {
        self.map_ok(Vec::from).try_concat().await
    }
}

impl Stream for RequestBody {
    type Item = Result<Bytes, Error>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        if self.declared > self.limit {
            return Poll::Ready(Some(Err((self.too_large)(self.limit))));
        }
        Poll::Ready(match ready!(self.stream.poll_next_unpin(context)) {
            Some(Ok(bytes)) => {
                self.received += bytes.len() as u64;
                Some(if self.received > self.limit { Err((self.too_large)(self.limit)) } else { Ok(bytes) })
            }
            // HTTP/2 shows a cancelled stream as one that has ended.
            None if self.received >= self.declared => None,
            _ => {
                let received = self.received;
                Some(Err(Error::InvalidRequest(format!("the request's body broke off after {received} bytes"))))
            }
        })
    }
}
