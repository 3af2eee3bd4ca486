//! The gRPC door: classgate's services, health and reflection.

mod accounts;
mod artifacts;
mod certificates;
mod deliveries;
mod health;
mod platforms;
mod policies;
mod proofs;
mod status;
mod verifications;

use std::sync::Arc;

use axum::Router;
use axum::http::{HeaderMap, header};
use classgate_api::v1::account_service_server::AccountServiceServer;
use classgate_api::v1::artifact_service_server::ArtifactServiceServer;
use classgate_api::v1::certificate_service_server::CertificateServiceServer;
use classgate_api::v1::delivery_service_server::DeliveryServiceServer;
use classgate_api::v1::platform_service_server::PlatformServiceServer;
use classgate_api::v1::policy_service_server::PolicyServiceServer;
use classgate_api::v1::proof_service_server::ProofServiceServer;
use classgate_api::v1::verification_service_server::VerificationServiceServer;
use futures_util::stream::BoxStream;
use tonic::Status;
use tonic::service::Routes;

pub(crate) use health::Health;
pub(crate) use status::http_status;

use crate::app::{App, Core};
use crate::error::Error;
use crate::server::StartError;

type Reply<T> = Result<tonic::Response<T>, Status>;
type Download<T> = BoxStream<'static, Result<T, Status>>;

/// Implements every service of the API.
#[derive(Clone)]
struct Door(Arc<Core>);

pub(crate) async fn router(core: &Arc<Core>) -> Result<(Router, Health), StartError> {
    let (door, max_message_bytes) = (Door(Arc::clone(core)), core.config.max_message_bytes);
    let (reporter, health_service) = tonic_health::server::health_reporter();
    let reflection = || {
        tonic_reflection::server::Builder::configure()
            .register_encoded_file_descriptor_set(classgate_api::FILE_DESCRIPTOR_SET)
            .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
    };
    let damaged = |error: tonic_reflection::server::Error| StartError::Build(error.to_string());
    let routes = Routes::from(Router::new())
        .add_service(VerificationServiceServer::new(door.clone()).max_decoding_message_size(max_message_bytes))
        .add_service(CertificateServiceServer::new(door.clone()))
        .add_service(PlatformServiceServer::new(door.clone()).max_decoding_message_size(max_message_bytes))
        .add_service(ProofServiceServer::new(door.clone()).max_decoding_message_size(max_message_bytes))
        .add_service(PolicyServiceServer::new(door.clone()))
        .add_service(AccountServiceServer::new(door.clone()))
        .add_service(DeliveryServiceServer::new(door.clone()))
        .add_service(ArtifactServiceServer::new(door).max_decoding_message_size(max_message_bytes))
        .add_service(health_service)
        .add_service(reflection().build_v1().map_err(damaged)?)
        .add_service(reflection().build_v1alpha().map_err(damaged)?);
    Ok((routes.into_axum_router(), Health::new(reporter).await))
}

pub(crate) fn is_grpc(headers: &HeaderMap) -> bool {
    headers.get(header::CONTENT_TYPE).is_some_and(|kind| kind.as_bytes().starts_with(b"application/grpc"))
}

/// The service as the caller's tenant sees it, which the guard has put in the request.
fn app<T>(request: &tonic::Request<T>) -> Result<Arc<App>, Error> {
    request.extensions().get().cloned().ok_or(Error::Unauthenticated)
}
