//! A request's body as a stream with a limit, which lets the client finish sending when we have already refused.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use axum::body::{Body, BodyDataStream, HttpBody};
use axum::extract::Request;
use axum::http::header;
use bytes::Bytes;
use futures_util::{Stream, StreamExt};

use crate::error::Error;
use crate::limits;

pub(super) struct RequestBody {
    /// Absent once it has ended.
    stream: Option<BodyDataStream>,
    /// The client sends nothing until we first read (`Expect: 100-continue`).
    held_back: bool,
    declared: u64,
    received: u64,
    limit: u64,
    too_large: Error,
}

impl RequestBody {
    /// The stream fails with `too_large` as soon as the body is known to pass `limit`.
    pub fn new(request: Request, limit: u64, too_large: Error) -> Self {
        let held_back = request.headers().contains_key(header::EXPECT);
        let body: Body = request.into_body();
        let declared = body.size_hint().lower();
        Self { stream: Some(body.into_data_stream()), held_back, declared, received: 0, limit, too_large }
    }

    pub fn upload(request: Request, limit: u64) -> Self {
        Self::new(request, limit, Error::upload_too_large(limit))
    }
}

/// For a request that is refused whatever its body holds.
pub(crate) fn discard_body(request: Request) {
    drop(RequestBody::upload(request, 0));
}

impl Stream for RequestBody {
    type Item = Result<Bytes, Error>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let this = &mut *self;
        if this.declared.max(this.received) > this.limit {
            return Poll::Ready(Some(Err(this.too_large.clone())));
        }
        let Some(stream) = &mut this.stream else { return Poll::Ready(None) };
        this.held_back = false;
        Poll::Ready(match ready!(stream.poll_next_unpin(context)) {
            Some(Ok(bytes)) => {
                this.received += bytes.len() as u64;
                Some(if this.received > this.limit { Err(this.too_large.clone()) } else { Ok(bytes) })
            }
            end => {
                this.stream = None;
                // HTTP/2 shows a cancelled stream as one that has ended.
                (end.is_some() || this.received < this.declared).then(|| {
                    Err(Error::InvalidRequest(format!("the request's body broke off after {} bytes", this.received)))
                })
            }
        })
    }
}

impl Drop for RequestBody {
    /// Closing a socket with unread data resets it, and most clients then show "broken pipe" in place of our reply.
    fn drop(&mut self) {
        if let Some(mut rest) = self.stream.take()
            && !self.held_back
            && let Ok(runtime) = tokio::runtime::Handle::try_current()
        {
            let discard = async move { while let Some(Ok(_)) = rest.next().await {} };
            runtime.spawn(async move { tokio::time::timeout(limits::LINGER, discard).await });
        }
    }
}
