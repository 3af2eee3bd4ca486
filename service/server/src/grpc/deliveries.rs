//! `classgate.v1.DeliveryService`.

use classgate_api::v1::delivery_service_server::DeliveryService;
use classgate_api::v1::{
    GetDeliveryRequest, GetDeliveryResponse, ListDeliveriesRequest, ListDeliveriesResponse, ResendDeliveryRequest,
    ResendDeliveryResponse,
};
use tonic::{Request, Response};

use super::{Door, Reply, app};

#[tonic::async_trait]
impl DeliveryService for Door {
    async fn list_deliveries(&self, request: Request<ListDeliveriesRequest>) -> Reply<ListDeliveriesResponse> {
        Ok(Response::new(app(&request)?.list_deliveries(request.into_inner()).await?))
    }

    async fn get_delivery(&self, request: Request<GetDeliveryRequest>) -> Reply<GetDeliveryResponse> {
        let delivery = app(&request)?.describe_delivery(&request.get_ref().delivery).await?;
        Ok(Response::new(GetDeliveryResponse { delivery: Some(delivery) }))
    }

    async fn resend_delivery(&self, request: Request<ResendDeliveryRequest>) -> Reply<ResendDeliveryResponse> {
        let delivery = app(&request)?.resend_delivery(&request.get_ref().delivery).await?;
        Ok(Response::new(ResendDeliveryResponse { delivery: Some(delivery) }))
    }
}
