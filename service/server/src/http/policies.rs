//! `/v1/policies`.

use std::sync::Arc;

use axum::Extension;
use axum::Json;
use axum::extract::Request;
use axum::http::StatusCode;
use axum::response::IntoResponse;
use classgate_api::v1::{GetPolicyRequest, ListPoliciesRequest};
use classgate_policy::POLICY_BYTES;

use super::body::RequestBody;
use super::download::Freshness;
use super::parameters::Parameters;
use crate::app::App;
use crate::error::Error;

pub(super) async fn put(
    Extension(app): Extension<Arc<App>>,
    Parameters(named): Parameters<GetPolicyRequest>,
    request: Request,
) -> Result<impl IntoResponse, Error> {
    let too_large = |limit| Error::too_large("the policy", limit, "the body must be its TOML file");
    let content = RequestBody::new(request, POLICY_BYTES, too_large).whole().await?;
    let stored = app.put_policy(named.name, &content).await?;
    Ok((if stored.created { StatusCode::CREATED } else { StatusCode::OK }, Json(stored)))
}

pub(super) async fn get(
    Extension(app): Extension<Arc<App>>,
    Parameters(request): Parameters<GetPolicyRequest>,
) -> Result<impl IntoResponse, Error> {
    Ok((Freshness::Revalidate.header(), Json(app.describe_policy(&request.name).await?)))
}

pub(super) async fn list(
    Extension(app): Extension<Arc<App>>,
    Parameters(request): Parameters<ListPoliciesRequest>,
) -> Result<impl IntoResponse, Error> {
    Ok((Freshness::Revalidate.header(), Json(app.list_policies(request).await?)))
}
