//! The HTTP door. Its JSON is the standard mapping of the protobuf messages.

mod artifacts;
mod body;
mod multipart;
mod openapi;
mod parameters;
mod prefer;
mod problem;
mod schema;
mod submission;
mod verifications;

use std::sync::Arc;

use axum::Router;
use axum::extract::{Request, State};
use axum::routing::{get, post, put};

pub(crate) use body::discard_body;

use crate::app::App;
use crate::error::Error;

pub(crate) fn router(app: &Arc<App>) -> Router {
    Router::new()
        .route("/v1/verifications", post(verifications::submit))
        .route("/v1/verifications/{id}", get(verifications::get))
        .route("/v1/verifications/{id}/classes", get(verifications::classes))
        .route("/v1/verifications/{id}/findings", get(verifications::findings))
        .route("/v1/verifications/{id}/types", get(verifications::types))
        .route("/v1/verifications/{id}/certificate", get(verifications::certificate))
        .route("/v1/verifications/{id}/report", get(verifications::report))
        .route("/v1/artifacts/{sha256}", put(artifacts::put).head(artifacts::head))
        .route("/healthz", get(async || "ok\n"))
        .route("/readyz", get(ready))
        .route("/openapi.json", get(openapi::get))
        .route("/", get(async || include_str!("index.txt")))
        .method_not_allowed_fallback(method_not_allowed)
        .with_state(Arc::clone(app))
}

async fn ready(State(app): State<Arc<App>>) -> Result<&'static str, Error> {
    app.ready().await.map(|()| "ok\n")
}

async fn method_not_allowed(request: Request) -> Error {
    discard_body(request);
    Error::HttpMethodNotAllowed
}
