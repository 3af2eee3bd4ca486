//! What every request passes on its way to either door, outermost first: `shed`, `observe`, `linger`, `stall`, `guard`.

mod guard;
mod linger;
mod observe;
mod shed;
mod stall;

use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::extract::{Request, State};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use crate::app::Core;
use crate::error::Error;

/// They are one layer: each of its own would be cloned and boxed for every request, even one that is refused.
pub(crate) async fn handle(State(core): State<Arc<Core>>, mut request: Request, next: Next) -> Response {
    let (started, mut identified) = (Instant::now(), None);
    if shed::is_surplus(&core, &request) {
        let (parts, body) = request.into_parts();
        let sender = guard::identify(&core, &parts).await;
        request = Request::from_parts(parts, body);
        if let Ok(Some(sender)) = &sender
            && sender.tenant().is_some_and(|tenant| !core.reads_upload_anyway(tenant))
        {
            return shed::refuse(&core, request, started);
        }
        identified = Some(sender);
    }
    let patience = Duration::from_secs(core.config.client_timeout);
    let guarded = |request| guard::handle(&core, identified, request, next);
    observe::handle(&core, started, request, |request| stall::handle(patience, linger::wrap(request), guarded)).await
}

/// An error in the form of the door that the request was for.
pub(crate) fn refusal(is_grpc: bool, error: Error) -> Response {
    if is_grpc { tonic::Status::from(error).into_http() } else { error.into_response() }
}
