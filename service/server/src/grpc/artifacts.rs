//! `classgate.v1.ArtifactService`.

use classgate_api::v1::artifact_service_server::ArtifactService;
use classgate_api::v1::{
    DownloadArtifactRequest, DownloadArtifactResponse, GetArtifactRequest, GetArtifactResponse, UploadArtifactRequest,
    UploadArtifactResponse,
};
use futures_util::StreamExt;
use tonic::{Code, Request, Response, Status, Streaming};

use super::{Door, Download, Reply, app};
use crate::digest::Digest;
use crate::error::Error;

#[tonic::async_trait]
impl ArtifactService for Door {
    async fn upload_artifact(
        &self,
        request: Request<Streaming<UploadArtifactRequest>>,
    ) -> Result<Response<UploadArtifactResponse>, Status> {
        let app = app(&request)?;
        let mut claimed: Option<Digest> = None;
        let content = request.into_inner().map(|piece| {
            let piece = piece.map_err(|status| broken_stream(&status))?;
            if !piece.sha256.is_empty() {
                let digest = piece.sha256.parse()?;
                if *claimed.get_or_insert(digest) != digest {
                    return Err(Error::InvalidRequest("the messages of one upload claim different digests".into()));
                }
            }
            Ok(piece.content)
        });
        let staged = app.receive(content).await?;
        // A cancelled stream looks as if it had ended, so only a digest can show that this is all of it.
        let claimed = claimed.ok_or_else(|| {
            Error::InvalidRequest("set `sha256` in one of the messages of the upload; nothing was stored".into())
        })?;
        Ok(Response::new(app.store_artifact(staged, claimed).await?))
    }

    async fn get_artifact(
        &self,
        request: Request<GetArtifactRequest>,
    ) -> Result<Response<GetArtifactResponse>, Status> {
        let artifact = app(&request)?.artifact(request.get_ref().sha256.parse()?).await?;
        Ok(Response::new(GetArtifactResponse { artifact: Some(artifact) }))
    }

    type DownloadArtifactStream = Download<DownloadArtifactResponse>;

    async fn download_artifact(
        &self,
        request: Request<DownloadArtifactRequest>,
    ) -> Reply<Self::DownloadArtifactStream> {
        let digest = request.get_ref().sha256.parse()?;
        let file = app(&request)?.artifact_file(digest).await?;
        let pieces = file.pieces(0..file.size());
        Ok(Response::new(pieces.map(|piece| Ok(DownloadArtifactResponse { content: piece? })).boxed()))
    }
}

fn broken_stream(status: &Status) -> Error {
    let remedy = if status.code() == Code::OutOfRange { "; send smaller pieces" } else { "" };
    Error::InvalidRequest(format!("the upload broke off: {}{remedy}", status.message()))
}
