//! `classgate.v1.VerificationService`.

use bytes::Bytes;
use classgate_api::v1::verification_service_server::VerificationService;
use classgate_api::v1::{
    DownloadCertificateRequest, DownloadCertificateResponse, DownloadExportRequest, DownloadExportResponse,
    DownloadReportRequest, DownloadReportResponse, GetAttestationRequest, GetAttestationResponse,
    GetMethodTypesRequest, GetMethodTypesResponse, GetVerificationRequest, GetVerificationResponse, ListClassesRequest,
    ListClassesResponse, ListFindingsRequest, ListFindingsResponse, ListVerificationsRequest,
    ListVerificationsResponse, VerifyRequest, VerifyResponse,
};
use futures_util::stream::{self, StreamExt};
use tonic::{Request, Response};

use super::{Door, Download, Reply};
use crate::limits;

#[tonic::async_trait]
impl VerificationService for Door {
    async fn verify(&self, request: Request<VerifyRequest>) -> Reply<VerifyResponse> {
        let submission = self.0.submission(request.into_inner()).await?;
        Ok(Response::new(VerifyResponse { verification: Some(self.0.verify(submission).await?) }))
    }

    async fn get_verification(&self, request: Request<GetVerificationRequest>) -> Reply<GetVerificationResponse> {
        let verification = self.0.verification(&request.get_ref().id).await?;
        Ok(Response::new(GetVerificationResponse { verification: Some(verification) }))
    }

    async fn list_verifications(&self, request: Request<ListVerificationsRequest>) -> Reply<ListVerificationsResponse> {
        Ok(Response::new(self.0.list_verifications(request.into_inner()).await?))
    }

    async fn get_attestation(&self, request: Request<GetAttestationRequest>) -> Reply<GetAttestationResponse> {
        Ok(Response::new(GetAttestationResponse { envelope: self.0.attestation(&request.get_ref().id).await? }))
    }

    async fn list_classes(&self, request: Request<ListClassesRequest>) -> Reply<ListClassesResponse> {
        Ok(Response::new(self.0.list_classes(request.into_inner()).await?))
    }

    async fn list_findings(&self, request: Request<ListFindingsRequest>) -> Reply<ListFindingsResponse> {
        Ok(Response::new(self.0.list_findings(request.into_inner()).await?))
    }

    async fn get_method_types(&self, request: Request<GetMethodTypesRequest>) -> Reply<GetMethodTypesResponse> {
        Ok(Response::new(self.0.method_types(request.into_inner()).await?))
    }

    type DownloadCertificateStream = Download<DownloadCertificateResponse>;

    async fn download_certificate(
        &self,
        request: Request<DownloadCertificateRequest>,
    ) -> Reply<Self::DownloadCertificateStream> {
        let bundle = self.0.certificate_of_verification(&request.get_ref().id).await?.bundle.clone();
        Ok(download(bundle, |content| DownloadCertificateResponse { content }))
    }

    type DownloadExportStream = Download<DownloadExportResponse>;

    async fn download_export(&self, request: Request<DownloadExportRequest>) -> Reply<Self::DownloadExportStream> {
        let file = self.0.export(request.into_inner()).await?;
        Ok(download(file.content, |content| DownloadExportResponse { content }))
    }

    type DownloadReportStream = Download<DownloadReportResponse>;

    async fn download_report(&self, request: Request<DownloadReportRequest>) -> Reply<Self::DownloadReportStream> {
        let (_, report) = self.0.report(request.into_inner()).await?;
        Ok(download(report, |content| DownloadReportResponse { content }))
    }
}

fn download<T: Send + 'static>(whole: Bytes, message: fn(Bytes) -> T) -> Response<Download<T>> {
    let piece = |piece: &[u8]| Ok(message(whole.slice_ref(piece)));
    let pieces: Vec<_> = whole.chunks(limits::DOWNLOAD_PIECE_BYTES).map(piece).collect();
    Response::new(stream::iter(pieces).boxed())
}
