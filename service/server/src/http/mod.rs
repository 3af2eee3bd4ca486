//! The HTTP door. Its JSON is the standard mapping of the protobuf messages.

mod artifacts;
mod body;
mod certificates;
mod deliveries;
mod download;
mod hooks;
mod multipart;
mod openapi;
mod parameters;
mod platforms;
mod policies;
mod prefer;
mod problem;
mod proofs;
mod schema;
mod submission;
mod verifications;
mod web;

use std::sync::Arc;

use axum::extract::State;
use axum::handler::Handler;
use axum::http::header;
use axum::response::IntoResponse;
use axum::routing::{get, post, put};
use axum::{Extension, Json, Router};

pub(crate) use self::submission::awaited_upload;
use crate::app::{App, Core};
use crate::error::Error;

pub(crate) const VERIFICATIONS: &str = "/v1/verifications";

/// `fallback` answers the paths that neither door has.
pub(crate) fn router<T: 'static>(core: &Arc<Core>, fallback: impl Handler<T, Arc<Core>>) -> Router {
    Router::new()
        .route(VERIFICATIONS, post(verifications::submit).get(verifications::list))
        .route("/v1/verifications/{id}", get(verifications::get).delete(verifications::cancel))
        .route("/v1/verifications/{id}/events", get(verifications::events))
        .route("/v1/verifications/{id}/classes", get(verifications::classes))
        .route("/v1/verifications/{id}/findings", get(verifications::findings))
        .route("/v1/verifications/{id}/export", get(verifications::export))
        .route("/v1/verifications/{id}/types", get(verifications::types))
        .route("/v1/verifications/{id}/certificate", get(verifications::certificate))
        .route("/v1/verifications/{id}/report", get(verifications::report))
        .route("/v1/verifications/{id}/attestation", get(verifications::attestation))
        .route("/v1/artifacts/{sha256}", put(artifacts::put).get(artifacts::get))
        .route("/v1/certificates/{sha256}", get(certificates::get))
        .route("/v1/certificates/{sha256}/preverified", get(certificates::preverified))
        .route("/v1/proofs", post(proofs::submit))
        .route("/v1/proofs/{id}", get(proofs::get))
        .route("/v1/proofs/{id}/outline", get(proofs::outline))
        .route("/v1/proofs/{id}/smt", get(proofs::smt))
        .route("/v1/platforms", get(platforms::list))
        .route("/v1/platforms/{name}", put(platforms::put).get(platforms::get))
        .route("/v1/policies", get(policies::list))
        .route("/v1/policies/{name}", put(policies::put).get(policies::get))
        .route("/v1/deliveries", get(deliveries::list))
        .route("/v1/deliveries/{delivery}", get(deliveries::get))
        .route("/v1/deliveries/{delivery}/resend", post(deliveries::resend))
        .route("/v1/hooks/{name}", post(hooks::receive))
        .route("/v1/whoami", get(async |Extension(app): Extension<Arc<App>>| Json(app.caller())))
        .route("/.well-known/jwks.json", get(certificates::key_set))
        .route("/healthz", get(async || "ok\n"))
        .route("/readyz", get(ready))
        .route("/metrics", get(metrics))
        .route("/openapi.json", get(openapi::get))
        .merge(web::routes())
        .method_not_allowed_fallback(async || Error::HttpMethodNotAllowed)
        .fallback(fallback)
        .with_state(Arc::clone(core))
}

async fn ready(State(core): State<Arc<Core>>) -> Result<&'static str, Error> {
    core.ready().await.map(|()| "ok\n")
}

/// It answers without the database too, with the backlog as it was last seen.
async fn metrics(State(core): State<Arc<Core>>) -> Result<impl IntoResponse, Error> {
    drop(core.measure_backlog().await);
    Ok(([(header::CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], core.metrics.text()?))
}
