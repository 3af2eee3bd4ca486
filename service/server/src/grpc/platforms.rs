//! `classgate.v1.PlatformService`.

use classgate_api::v1::platform_service_server::PlatformService;
use classgate_api::v1::{
    GetPlatformRequest, GetPlatformResponse, ListPlatformsRequest, ListPlatformsResponse, PutPlatformRequest,
    PutPlatformResponse,
};
use tonic::{Request, Response};

use super::{Door, Reply, app};

#[tonic::async_trait]
impl PlatformService for Door {
    async fn put_platform(&self, request: Request<PutPlatformRequest>) -> Reply<PutPlatformResponse> {
        let app = app(&request)?;
        let PutPlatformRequest { name, release, jars } = request.into_inner();
        Ok(Response::new(app.put_platform(name, release, app.sources(jars).await?).await?))
    }

    async fn get_platform(&self, request: Request<GetPlatformRequest>) -> Reply<GetPlatformResponse> {
        let platform = app(&request)?.describe_platform(&request.get_ref().name).await?;
        Ok(Response::new(GetPlatformResponse { platform: Some(platform) }))
    }

    async fn list_platforms(&self, request: Request<ListPlatformsRequest>) -> Reply<ListPlatformsResponse> {
        Ok(Response::new(app(&request)?.list_platforms(request.into_inner()).await?))
    }
}
