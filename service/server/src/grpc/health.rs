//! Keeps `grpc.health.v1` saying what `/readyz` says.

use classgate_api::v1::{
    account_service_server, artifact_service_server, certificate_service_server, delivery_service_server,
    platform_service_server, policy_service_server, proof_service_server, verification_service_server,
};
use tonic_health::ServingStatus;
use tonic_health::server::HealthReporter;

use crate::app::Core;
use crate::limits;

/// The empty name stands for the whole server.
const SERVICES: [&str; 9] = [
    "",
    account_service_server::SERVICE_NAME,
    delivery_service_server::SERVICE_NAME,
    verification_service_server::SERVICE_NAME,
    artifact_service_server::SERVICE_NAME,
    certificate_service_server::SERVICE_NAME,
    platform_service_server::SERVICE_NAME,
    policy_service_server::SERVICE_NAME,
    proof_service_server::SERVICE_NAME,
];

pub(crate) struct Health(HealthReporter);

impl Health {
    /// Every service starts as serving: the store has just been opened.
    pub(super) async fn new(reporter: HealthReporter) -> Self {
        let health = Self(reporter);
        health.set(ServingStatus::Serving).await;
        health
    }

    /// Never returns.
    pub async fn follow(&self, core: &Core) {
        let mut reported = ServingStatus::Serving;
        loop {
            tokio::time::sleep(limits::HEALTH_INTERVAL).await;
            let status = if core.ready().await.is_ok() { ServingStatus::Serving } else { ServingStatus::NotServing };
            if status != reported {
                self.set(status).await;
                reported = status;
            }
        }
    }

    /// Tells the watchers and ends their streams, which would otherwise hold up the shutdown.
    pub async fn end(&mut self) {
        self.set(ServingStatus::NotServing).await;
        for service in SERVICES {
            self.0.clear_service_status(service).await;
        }
    }

    async fn set(&self, status: ServingStatus) {
        for service in SERVICES {
            self.0.set_service_status(service, status).await;
        }
    }
}
