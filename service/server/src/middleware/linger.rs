//! Middleware that lets a client finish sending a request that we have already refused.
//!
//! Closing a socket with unread data resets it, and most clients then show "broken pipe" in place of our reply.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use axum::body::{Body, BodyDataStream, HttpBody};
use axum::extract::Request;
use axum::http::header;
use futures_util::{FutureExt, Stream, StreamExt};

use crate::limits;

pub(super) fn wrap(request: Request) -> Request {
    // gRPC ends one stream and keeps its connection.
    if request.body().is_end_stream() || crate::grpc::is_grpc(request.headers()) {
        return request;
    }
    let held_back = request.headers().contains_key(header::EXPECT);
    request.map(|body| Body::from_stream(Lingering { rest: Some(body.into_data_stream()), held_back }))
}

struct Lingering {
    /// Absent once it has ended.
    rest: Option<BodyDataStream>,
    /// The client sends nothing until we first read (`Expect: 100-continue`).
    held_back: bool,
}

impl Stream for Lingering {
    type Item = <BodyDataStream as Stream>::Item;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.held_back = false;
        let Some(rest) = &mut self.rest else { return Poll::Ready(None) };
        let next = ready!(rest.poll_next_unpin(context));
        if !matches!(next, Some(Ok(_))) {
            self.rest = None;
        }
        Poll::Ready(next)
    }
}

impl Drop for Lingering {
    fn drop(&mut self) {
        if let Some(mut rest) = self.rest.take()
            && !self.held_back
            && let Ok(runtime) = tokio::runtime::Handle::try_current()
            && !has_all_come(&mut rest)
        {
            let discard = async move { while let Some(Ok(_)) = rest.next().await {} };
            runtime.spawn(async move { tokio::time::timeout(limits::LINGER, discard).await });
        }
    }
}

/// A small body comes with its head, and needs no task to wait for it.
fn has_all_come(rest: &mut BodyDataStream) -> bool {
    rest.next().now_or_never().is_some() && rest.is_end_stream()
}
