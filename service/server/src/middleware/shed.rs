//! Turns away a flood of uploads before anything else is done for them: its cost comes out of the work that was let in.

use std::sync::{Arc, LazyLock};
use std::time::Instant;

use axum::extract::Request;
use axum::http::Method;
use axum::response::Response;

use super::{linger, observe};
use crate::app::Core;
use crate::error::Error;
use crate::{grpc, http};

/// Whether it is an upload for which there is no room now.
pub(super) fn is_surplus(core: &Core, request: &Request) -> bool {
    request.method() == Method::POST
        && request.uri().path() == http::VERIFICATIONS
        && http::awaited_upload(request.headers()).is_some_and(|bytes| core.lacks_room_for(bytes))
}

/// The refusal is counted, but has no span and no line in the log, which would double its cost and flood the log too.
pub(super) fn refuse(core: &Core, request: Request, started: Instant) -> Response {
    static ROUTE: LazyLock<Arc<str>> = LazyLock::new(|| http::VERIFICATIONS.into());
    let mut response = super::refusal(grpc::is_grpc(request.headers()), Error::Overloaded);
    observe::name_reply(&mut response, &observe::request_id(request.headers()));
    core.metrics.request("POST", &ROUTE, Error::Overloaded.kind().http.as_u16(), started.elapsed());
    drop(linger::wrap(request));
    response
}
