//! `classgate.v1.ProofService`.

use classgate_api::v1::proof_service_server::ProofService;
use classgate_api::v1::{
    DownloadOutlineRequest, DownloadOutlineResponse, DownloadSmtRequest, DownloadSmtResponse, GetProofRequest,
    GetProofResponse, ProveRequest, ProveResponse,
};
use tonic::{Request, Response};

use super::verifications::download;
use super::{Door, Download, Reply, app};
use crate::store::ProofFile;

#[tonic::async_trait]
impl ProofService for Door {
    async fn prove(&self, request: Request<ProveRequest>) -> Reply<ProveResponse> {
        let proof = app(&request)?.prove(request.into_inner(), Vec::new(), Vec::new()).await?;
        Ok(Response::new(ProveResponse { proof: Some(proof) }))
    }

    async fn get_proof(&self, request: Request<GetProofRequest>) -> Reply<GetProofResponse> {
        Ok(Response::new(GetProofResponse { proof: Some(app(&request)?.proof(&request.get_ref().id).await?) }))
    }

    type DownloadOutlineStream = Download<DownloadOutlineResponse>;

    async fn download_outline(&self, request: Request<DownloadOutlineRequest>) -> Reply<Self::DownloadOutlineStream> {
        let outline = app(&request)?.proof_file(&request.get_ref().id, ProofFile::Outline).await?;
        Ok(download(outline, |content| DownloadOutlineResponse { content }))
    }

    type DownloadSmtStream = Download<DownloadSmtResponse>;

    async fn download_smt(&self, request: Request<DownloadSmtRequest>) -> Reply<Self::DownloadSmtStream> {
        let script = app(&request)?.proof_file(&request.get_ref().id, ProofFile::Smt).await?;
        Ok(download(script, |content| DownloadSmtResponse { content }))
    }
}
