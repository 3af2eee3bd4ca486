//! `/v1/hooks`. An event proves itself by its signature, so the guard has asked for no token.

use std::sync::Arc;

use axum::Json;
use axum::extract::rejection::PathRejection;
use axum::extract::{Path, Request, State};
use axum::http::StatusCode;
use classgate_api::v1::HookReceipt;

use super::body::RequestBody;
use crate::app::Core;
use crate::error::Error;
use crate::hooks::limits::EVENT_BYTES;

pub(super) async fn receive(
    State(core): State<Arc<Core>>,
    name: Result<Path<String>, PathRejection>,
    request: Request,
) -> Result<(StatusCode, Json<HookReceipt>), Error> {
    let hook = core.hooks.get(&name.map_err(|_| Error::NoSuchHook)?)?;
    let headers = request.headers().clone();
    let too_large =
        |limit| Error::too_large("the event", limit, "an event names its artifacts, and does not hold them");
    let body = RequestBody::new(request, EVENT_BYTES, too_large).whole().await?;
    let receipt = core.receive_event(hook, &headers, &body).await?;
    Ok((if receipt.accepted { StatusCode::ACCEPTED } else { StatusCode::OK }, Json(receipt)))
}
