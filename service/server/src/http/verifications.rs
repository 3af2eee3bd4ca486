//! `/v1/verifications` and all below it.

use std::sync::Arc;

use axum::Extension;
use axum::Json;
use axum::body::Body;
use axum::extract::Request;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::sse::{Event, Sse};
use axum::response::{IntoResponse, Response};
use classgate_api::v1::{
    self, CancelVerificationRequest, DownloadCertificateRequest, DownloadExportRequest, DownloadReportRequest,
    GetAttestationRequest, GetMethodTypesRequest, GetMethodTypesResponse, GetVerificationRequest, ListClassesRequest,
    ListClassesResponse, ListFindingsRequest, ListFindingsResponse, ListVerificationsRequest,
    ListVerificationsResponse, WatchVerificationRequest,
};
use classgate_verifier::ExportFormat;
use futures_util::StreamExt;

use super::certificates;
use super::download::Conditions;
use super::parameters::Parameters;
use super::prefer::Prefer;
use super::submission;
use crate::app::{App, Submission, has_ended};
use crate::error::Error;
use crate::limits;

pub(super) async fn submit(Extension(app): Extension<Arc<App>>, request: Request) -> Result<Response, Error> {
    let prefer = Prefer::of(request.headers());
    let submission = submission::read(&app, request).await?;
    let verification = app.verify(Submission { wait: prefer.patience().or(submission.wait), ..submission }).await?;

    let location = [(header::LOCATION, format!("/v1/verifications/{}", verification.id))];
    if verification.state() == v1::State::Done && !prefer.never_waits() {
        let content_type = [(header::CONTENT_TYPE, HeaderValue::from_static("application/json"))];
        return Ok((location, content_type, Body::from(verification.json().map_err(Error::internal)?)).into_response());
    }
    let applied = prefer.respond_async.then_some([("preference-applied", "respond-async")]);
    Ok((StatusCode::ACCEPTED, location, applied, with_polling_hint(verification.into_message())).into_response())
}

pub(super) async fn get(
    Extension(app): Extension<Arc<App>>,
    Parameters(request): Parameters<GetVerificationRequest>,
) -> Result<Response, Error> {
    app.verification(&request.id).await.map(with_polling_hint)
}

pub(super) async fn cancel(
    Extension(app): Extension<Arc<App>>,
    Parameters(request): Parameters<CancelVerificationRequest>,
) -> Result<Json<v1::Verification>, Error> {
    app.cancel(&request.id).await.map(Json)
}

/// Server-sent events: each state as a message and, if the stream breaks off, the problem as an event `error`.
pub(super) async fn events(
    Extension(app): Extension<Arc<App>>,
    Parameters(request): Parameters<WatchVerificationRequest>,
) -> Result<impl IntoResponse, Error> {
    let events = app.watch(&request.id).await?.map(|state| match state {
        Ok(state) => Event::default().json_data(state),
        Err(error) => Event::default().event("error").json_data(error.to_problem()),
    });
    Ok(([("x-accel-buffering", "no")], Sse::new(events)))
}

pub(super) async fn list(
    Extension(app): Extension<Arc<App>>,
    Parameters(request): Parameters<ListVerificationsRequest>,
) -> Result<Json<ListVerificationsResponse>, Error> {
    app.list_verifications(request).await.map(Json)
}

pub(super) async fn classes(
    Extension(app): Extension<Arc<App>>,
    Parameters(request): Parameters<ListClassesRequest>,
) -> Result<Json<ListClassesResponse>, Error> {
    app.list_classes(request).await.map(Json)
}

pub(super) async fn findings(
    Extension(app): Extension<Arc<App>>,
    Parameters(request): Parameters<ListFindingsRequest>,
) -> Result<Json<ListFindingsResponse>, Error> {
    app.list_findings(request).await.map(Json)
}

pub(super) async fn types(
    Extension(app): Extension<Arc<App>>,
    Parameters(request): Parameters<GetMethodTypesRequest>,
) -> Result<Json<GetMethodTypesResponse>, Error> {
    app.method_types(request).await.map(Json)
}

pub(super) async fn certificate(
    Extension(app): Extension<Arc<App>>,
    Parameters(request): Parameters<DownloadCertificateRequest>,
    conditions: Conditions,
) -> Result<Response, Error> {
    certificates::serve(&*app.certificate_of_verification(&request.id).await?, &conditions)
}

pub(super) async fn export(
    Extension(app): Extension<Arc<App>>,
    Parameters(request): Parameters<DownloadExportRequest>,
) -> Result<impl IntoResponse, Error> {
    let file = app.export(request).await?;
    let content_type = if file.format == ExportFormat::Dot { "text/vnd.graphviz" } else { "text/plain" };
    let headers = [
        (header::CONTENT_TYPE, format!("{content_type}; charset=utf-8")),
        (header::CONTENT_DISPOSITION, format!("attachment; filename=\"{}\"", file.name)),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff".to_owned()),
    ];
    Ok((headers, file.content))
}

pub(super) async fn report(
    Extension(app): Extension<Arc<App>>,
    Parameters(request): Parameters<DownloadReportRequest>,
) -> Result<impl IntoResponse, Error> {
    let (format, report) = app.report(request).await?;
    // It holds names from the artifact, so no browser may take it for another type, or run anything in it.
    let headers = [
        (header::CONTENT_TYPE, format.media_type()),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CONTENT_SECURITY_POLICY, "default-src 'none'; style-src 'unsafe-inline'; img-src data:"),
    ];
    Ok((headers, report))
}

pub(super) async fn attestation(
    Extension(app): Extension<Arc<App>>,
    Parameters(request): Parameters<GetAttestationRequest>,
) -> Result<impl IntoResponse, Error> {
    Ok(([(header::CONTENT_TYPE, "application/json")], app.attestation(&request.id).await?))
}

fn with_polling_hint(verification: v1::Verification) -> Response {
    let unfinished = !has_ended(&verification);
    (unfinished.then_some([(header::RETRY_AFTER, limits::RETRY_AFTER.as_secs())]), Json(verification)).into_response()
}
