//! `/v1/artifacts/{sha256}`.

use std::sync::Arc;

use axum::Json;
use axum::extract::{Request, State};
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use classgate_api::v1::GetArtifactRequest;

use super::body::RequestBody;
use super::parameters::Parameters;
use crate::app::App;
use crate::error::Error;

pub(super) async fn put(
    State(app): State<Arc<App>>,
    Parameters(named): Parameters<GetArtifactRequest>,
    request: Request,
) -> Result<impl IntoResponse, Error> {
    let claimed = named.sha256.parse()?;
    let body = RequestBody::upload(request, app.max_upload_bytes());
    let stored = app.store_artifact(app.receive(body).await?, claimed).await?;
    Ok((if stored.created { StatusCode::CREATED } else { StatusCode::OK }, Json(stored)))
}

pub(super) async fn head(
    State(app): State<Arc<App>>,
    Parameters(request): Parameters<GetArtifactRequest>,
) -> Result<impl IntoResponse, Error> {
    Ok([(header::CONTENT_LENGTH, app.artifact(request.sha256.parse()?).await?.size)])
}
