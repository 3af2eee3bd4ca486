//! The HTTP door. Its JSON is the standard mapping of the protobuf messages.

mod artifacts;
mod body;
mod certificates;
mod download;
mod linger;
mod multipart;
mod openapi;
mod parameters;
mod platforms;
mod policies;
mod prefer;
mod problem;
mod schema;
mod submission;
mod verifications;
mod web;

use std::sync::Arc;

use axum::Router;
use axum::extract::State;
use axum::handler::Handler;
use axum::routing::{get, post, put};

use crate::app::App;
use crate::error::Error;

/// `fallback` answers the paths that neither door has.
pub(crate) fn router<T: 'static>(app: &Arc<App>, fallback: impl Handler<T, Arc<App>>) -> Router {
    Router::new()
        .route("/v1/verifications", post(verifications::submit).get(verifications::list))
        .route("/v1/verifications/{id}", get(verifications::get))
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
        .route("/v1/platforms", get(platforms::list))
        .route("/v1/platforms/{name}", put(platforms::put).get(platforms::get))
        .route("/v1/policies", get(policies::list))
        .route("/v1/policies/{name}", put(policies::put).get(policies::get))
        .route("/.well-known/jwks.json", get(certificates::key_set))
        .route("/healthz", get(async || "ok\n"))
        .route("/readyz", get(ready))
        .route("/openapi.json", get(openapi::get))
        .merge(web::routes())
        .method_not_allowed_fallback(async || Error::HttpMethodNotAllowed)
        .fallback(fallback)
        .layer(linger::layer())
        .with_state(Arc::clone(app))
}

async fn ready(State(app): State<Arc<App>>) -> Result<&'static str, Error> {
    app.ready().await.map(|()| "ok\n")
}
