//! `classgate.v1.PolicyService`.

use classgate_api::v1::policy_service_server::PolicyService;
use classgate_api::v1::{
    GetPolicyRequest, GetPolicyResponse, ListPoliciesRequest, ListPoliciesResponse, PutPolicyRequest, PutPolicyResponse,
};
use tonic::{Request, Response};

use super::{Door, Reply, app};

#[tonic::async_trait]
impl PolicyService for Door {
    async fn put_policy(&self, request: Request<PutPolicyRequest>) -> Reply<PutPolicyResponse> {
        let app = app(&request)?;
        let PutPolicyRequest { name, content } = request.into_inner();
        Ok(Response::new(app.put_policy(name, &content).await?))
    }

    async fn get_policy(&self, request: Request<GetPolicyRequest>) -> Reply<GetPolicyResponse> {
        Ok(Response::new(GetPolicyResponse {
            policy: Some(app(&request)?.describe_policy(&request.get_ref().name).await?),
        }))
    }

    async fn list_policies(&self, request: Request<ListPoliciesRequest>) -> Reply<ListPoliciesResponse> {
        Ok(Response::new(app(&request)?.list_policies(request.into_inner()).await?))
    }
}
