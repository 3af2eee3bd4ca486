//! `classgate.v1.AccountService`.

use classgate_api::v1::account_service_server::AccountService;
use classgate_api::v1::{GetCallerRequest, GetCallerResponse};
use tonic::{Request, Response};

use super::{Door, Reply, app};

#[tonic::async_trait]
impl AccountService for Door {
    async fn get_caller(&self, request: Request<GetCallerRequest>) -> Reply<GetCallerResponse> {
        Ok(Response::new(GetCallerResponse { caller: Some(app(&request)?.caller()) }))
    }
}
