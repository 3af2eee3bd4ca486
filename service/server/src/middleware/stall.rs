//! Ends a request whose body stops, or comes a few bytes at a time.

use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::task::{Context, Poll, ready};
use std::time::Duration;

use axum::body::{Body, HttpBody};
use axum::extract::Request;
use axum::response::Response;
use bytes::Bytes;
use http_body::{Frame, SizeHint};
use tokio::time::{Instant, Sleep, sleep};

use crate::error::Error;
use crate::{grpc, limits};

pub(super) async fn handle<Reply: Future<Output = Response>>(
    patience: Duration,
    request: Request,
    next: impl FnOnce(Request) -> Reply,
) -> Response {
    // Reflection keeps its request open between questions.
    if request.body().is_end_stream() || request.uri().path().starts_with("/grpc.") {
        return next(request).await;
    }
    let (is_grpc, stalled) = (grpc::is_grpc(request.headers()), Arc::new(AtomicBool::new(false)));
    let paced =
        |body| Body::new(Paced { body, patience, left: patience, waiting: None, stalled: Arc::clone(&stalled) });
    let response = next(request.map(paced)).await;
    if stalled.load(Relaxed) { super::refusal(is_grpc, Error::Stalled) } else { response }
}

/// Waiting for the client uses up patience, and its bytes earn some back. Time that the server takes costs nothing.
struct Paced {
    body: Body,
    patience: Duration,
    left: Duration,
    waiting: Option<Pin<Box<Sleep>>>,
    stalled: Arc<AtomicBool>,
}

impl HttpBody for Paced {
    type Data = Bytes;
    type Error = axum::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, axum::Error>>> {
        let Poll::Ready(frame) = Pin::new(&mut self.body).poll_frame(context) else {
            let left = self.left;
            ready!(self.waiting.get_or_insert_with(|| Box::pin(sleep(left))).as_mut().poll(context));
            self.stalled.store(true, Relaxed);
            return Poll::Ready(Some(Err(axum::Error::new(io::Error::from(io::ErrorKind::TimedOut)))));
        };
        if let Some(waiting) = self.waiting.take() {
            self.left = waiting.deadline().saturating_duration_since(Instant::now());
        }
        let bytes = frame.iter().flatten().filter_map(Frame::data_ref).map(Bytes::len).sum::<usize>();
        self.left =
            self.patience.min(self.left + Duration::from_secs_f64(bytes as f64 / limits::SLOWEST_BYTES_PER_SECOND));
        Poll::Ready(frame)
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}
