//! `/v1/artifacts/{sha256}`.

use std::sync::Arc;

use axum::Extension;
use axum::Json;
use axum::body::Body;
use axum::extract::Request;
use axum::http::{Method, StatusCode};
use axum::response::IntoResponse;
use classgate_api::v1::GetArtifactRequest;

use super::body::RequestBody;
use super::download::{BINARY, Conditions, Download, Freshness};
use super::parameters::Parameters;
use crate::app::App;
use crate::error::Error;

pub(super) async fn put(
    Extension(app): Extension<Arc<App>>,
    Parameters(named): Parameters<GetArtifactRequest>,
    request: Request,
) -> Result<impl IntoResponse, Error> {
    let claimed = named.sha256.parse()?;
    let body = RequestBody::upload(request, app.max_upload_bytes());
    let stored = app.store_artifact(app.receive(body).await?, claimed).await?;
    Ok((if stored.created { StatusCode::CREATED } else { StatusCode::OK }, Json(stored)))
}

pub(super) async fn get(
    Extension(app): Extension<Arc<App>>,
    Parameters(request): Parameters<GetArtifactRequest>,
    method: Method,
    conditions: Conditions,
) -> Result<impl IntoResponse, Error> {
    let digest = request.sha256.parse()?;
    // Only bytes that will be sent are hashed first.
    let file = if method == Method::HEAD { None } else { Some(app.artifact_file(digest).await?) };
    let size = if let Some(file) = &file { file.size() } else { app.artifact(digest).await?.size };
    let download = Download { content_type: BINARY, digest, size, freshness: Freshness::Forever };
    download.reply(&conditions, |part| file.map_or_else(Body::empty, |file| Body::from_stream(file.pieces(part))))
}
