//! `/v1/deliveries`.

use std::sync::Arc;

use axum::{Extension, Json};
use classgate_api::v1::{
    Delivery, GetDeliveryRequest, ListDeliveriesRequest, ListDeliveriesResponse, ResendDeliveryRequest,
};

use super::parameters::Parameters;
use crate::app::App;
use crate::error::Error;

pub(super) async fn list(
    Extension(app): Extension<Arc<App>>,
    Parameters(request): Parameters<ListDeliveriesRequest>,
) -> Result<Json<ListDeliveriesResponse>, Error> {
    app.list_deliveries(request).await.map(Json)
}

pub(super) async fn get(
    Extension(app): Extension<Arc<App>>,
    Parameters(request): Parameters<GetDeliveryRequest>,
) -> Result<Json<Delivery>, Error> {
    app.describe_delivery(&request.delivery).await.map(Json)
}

pub(super) async fn resend(
    Extension(app): Extension<Arc<App>>,
    Parameters(request): Parameters<ResendDeliveryRequest>,
) -> Result<Json<Delivery>, Error> {
    app.resend_delivery(&request.delivery).await.map(Json)
}
