//! `/v1/certificates/{sha256}`, its preverified jar, and the keys that sign.

use std::sync::Arc;

use axum::Extension;
use axum::Json;
use axum::extract::State;
use axum::response::{IntoResponse, Response};
use bytes::Bytes;
use classgate_api::v1::CertificateQuery;

use super::download::{BINARY, Conditions, Download, Freshness};
use super::parameters::Parameters;
use crate::app::{App, Certificate, Core};
use crate::digest::Digest;
use crate::error::Error;

pub(super) const KEY_SET_TYPE: &str = "application/jwk-set+json";

pub(super) async fn get(
    Extension(app): Extension<Arc<App>>,
    Parameters(query): Parameters<CertificateQuery>,
    conditions: Conditions,
) -> Result<Response, Error> {
    serve(&*app.certificate(query).await?, &conditions)
}

pub(super) async fn preverified(
    Extension(app): Extension<Arc<App>>,
    Parameters(query): Parameters<CertificateQuery>,
) -> Result<impl IntoResponse, Error> {
    Ok((Freshness::Revalidate.header(), Json(app.preverified(query).await?)))
}

pub(super) async fn key_set(State(core): State<Arc<Core>>, conditions: Conditions) -> Result<Response, Error> {
    let keys = Bytes::from(core.key_set().await?);
    let (digest, size) = (Digest::of(&keys), keys.len() as u64);
    Download { content_type: KEY_SET_TYPE, digest, size, freshness: Freshness::Revalidate }.of_bytes(&conditions, &keys)
}

pub(super) fn serve(certificate: &Certificate, conditions: &Conditions) -> Result<Response, Error> {
    let Certificate { ref bundle, digest, follows_a_name } = *certificate;
    let freshness = if follows_a_name { Freshness::Revalidate } else { Freshness::Briefly };
    Download { content_type: BINARY, digest, size: bundle.len() as u64, freshness }.of_bytes(conditions, bundle)
}
