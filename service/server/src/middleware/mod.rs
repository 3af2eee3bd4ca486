//! What every request passes on its way to either door, outermost first: `observe`, `linger`, `stall`, `guard`.

pub(crate) mod guard;
pub(crate) mod linger;
pub(crate) mod observe;
pub(crate) mod stall;

use axum::response::{IntoResponse, Response};

use crate::error::Error;

/// An error in the form of the door that the request was for.
pub(crate) fn refusal(is_grpc: bool, error: Error) -> Response {
    if is_grpc { tonic::Status::from(error).into_http() } else { error.into_response() }
}
