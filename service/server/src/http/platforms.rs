//! `/v1/platforms`.

use std::sync::Arc;

use axum::Extension;
use axum::Json;
use axum::extract::Request;
use axum::http::StatusCode;
use axum::response::IntoResponse;
use classgate_api::v1::{GetPlatformRequest, ListPlatformsRequest, PutPlatformRequest};

use super::download::Freshness;
use super::multipart;
use super::parameters::{self, Parameters};
use super::submission::{self, Upload};
use crate::app::{App, Source};
use crate::error::Error;

pub(super) async fn put(
    Extension(app): Extension<Arc<App>>,
    Parameters(in_url): Parameters<PutPlatformRequest>,
    request: Request,
) -> Result<impl IntoResponse, Error> {
    app.check_platform(&in_url.name, in_url.release)?;
    let (in_body, jars): (PutPlatformRequest, _) = match Upload::of(&app, request) {
        Upload::Raw(body) => (PutPlatformRequest::default(), vec![Source::Uploaded(app.receive(body).await?)]),
        Upload::Multipart(content_type, body) => {
            let mut pairs = Vec::new();
            let jars = multipart::artifacts(&app, &content_type, body, &mut pairs).await?;
            (parameters::message(&pairs, &[])?, jars.into_iter().map(|(_, jar)| jar).collect())
        }
        Upload::Json(body) => {
            let sent: PutPlatformRequest = submission::json(body, r#"{"jars": ["DIGEST"], "release": 8}"#).await?;
            let jars = app.sources(sent.jars.clone()).await?;
            (sent, jars)
        }
    };
    let other_release = in_url.release.zip(in_body.release).is_some_and(|(first, second)| first != second);
    if other_release || !(in_body.name.is_empty() || in_body.name == in_url.name) {
        return Err(Error::InvalidRequest("the URL and the body give different names or releases".into()));
    }
    let stored = app.put_platform(in_url.name, in_url.release.or(in_body.release), jars).await?;
    Ok((if stored.created { StatusCode::CREATED } else { StatusCode::OK }, Json(stored)))
}

pub(super) async fn get(
    Extension(app): Extension<Arc<App>>,
    Parameters(request): Parameters<GetPlatformRequest>,
) -> Result<impl IntoResponse, Error> {
    Ok((Freshness::Revalidate.header(), Json(app.describe_platform(&request.name).await?)))
}

pub(super) async fn list(
    Extension(app): Extension<Arc<App>>,
    Parameters(request): Parameters<ListPlatformsRequest>,
) -> Result<impl IntoResponse, Error> {
    Ok((Freshness::Revalidate.header(), Json(app.list_platforms(request).await?)))
}
