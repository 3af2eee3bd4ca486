//! `classgate.v1.VerificationService`.

use bytes::Bytes;
use classgate_api::v1::verification_service_server::VerificationService;
use classgate_api::v1::{
    CancelVerificationRequest, CancelVerificationResponse, DownloadCertificateRequest, DownloadCertificateResponse,
    DownloadExportRequest, DownloadExportResponse, DownloadReportRequest, DownloadReportResponse,
    GetAttestationRequest, GetAttestationResponse, GetMethodTypesRequest, GetMethodTypesResponse,
    GetVerificationRequest, GetVerificationResponse, ListClassesRequest, ListClassesResponse, ListFindingsRequest,
    ListFindingsResponse, ListVerificationsRequest, ListVerificationsResponse, VerifyRequest, VerifyResponse,
    WatchVerificationRequest, WatchVerificationResponse,
};
use futures_util::stream::{self, StreamExt};
use tonic::{Request, Response};

use super::{Door, Download, Reply, app};
use crate::limits;

#[tonic::async_trait]
impl VerificationService for Door {
    async fn verify(&self, request: Request<VerifyRequest>) -> Reply<VerifyResponse> {
        let app = app(&request)?;
        let submission = app.submission(request.into_inner()).await?;
        Ok(Response::new(VerifyResponse { verification: Some(app.verify(submission).await?.into_message()) }))
    }

    async fn get_verification(&self, request: Request<GetVerificationRequest>) -> Reply<GetVerificationResponse> {
        let verification = app(&request)?.verification(&request.get_ref().id).await?;
        Ok(Response::new(GetVerificationResponse { verification: Some(verification) }))
    }

    async fn cancel_verification(
        &self,
        request: Request<CancelVerificationRequest>,
    ) -> Reply<CancelVerificationResponse> {
        let verification = app(&request)?.cancel(&request.get_ref().id).await?;
        Ok(Response::new(CancelVerificationResponse { verification: Some(verification) }))
    }

    type WatchVerificationStream = Download<WatchVerificationResponse>;

    async fn watch_verification(
        &self,
        request: Request<WatchVerificationRequest>,
    ) -> Reply<Self::WatchVerificationStream> {
        let states = app(&request)?.watch(&request.get_ref().id).await?;
        Ok(Response::new(states.map(|state| Ok(WatchVerificationResponse { verification: Some(state?) })).boxed()))
    }

    async fn list_verifications(&self, request: Request<ListVerificationsRequest>) -> Reply<ListVerificationsResponse> {
        Ok(Response::new(app(&request)?.list_verifications(request.into_inner()).await?))
    }

    async fn get_attestation(&self, request: Request<GetAttestationRequest>) -> Reply<GetAttestationResponse> {
        Ok(Response::new(GetAttestationResponse { envelope: app(&request)?.attestation(&request.get_ref().id).await? }))
    }

    async fn list_classes(&self, request: Request<ListClassesRequest>) -> Reply<ListClassesResponse> {
        Ok(Response::new(app(&request)?.list_classes(request.into_inner()).await?))
    }

    async fn list_findings(&self, request: Request<ListFindingsRequest>) -> Reply<ListFindingsResponse> {
        Ok(Response::new(app(&request)?.list_findings(request.into_inner()).await?))
    }

    async fn get_method_types(&self, request: Request<GetMethodTypesRequest>) -> Reply<GetMethodTypesResponse> {
        Ok(Response::new(app(&request)?.method_types(request.into_inner()).await?))
    }

    type DownloadCertificateStream = Download<DownloadCertificateResponse>;

    async fn download_certificate(
        &self,
        request: Request<DownloadCertificateRequest>,
    ) -> Reply<Self::DownloadCertificateStream> {
        let bundle = app(&request)?.certificate_of_verification(&request.get_ref().id).await?.bundle.clone();
        Ok(download(bundle, |content| DownloadCertificateResponse { content }))
    }

    type DownloadExportStream = Download<DownloadExportResponse>;

    async fn download_export(&self, request: Request<DownloadExportRequest>) -> Reply<Self::DownloadExportStream> {
        let file = app(&request)?.export(request.into_inner()).await?;
        Ok(download(file.content, |content| DownloadExportResponse { content }))
    }

    type DownloadReportStream = Download<DownloadReportResponse>;

    async fn download_report(&self, request: Request<DownloadReportRequest>) -> Reply<Self::DownloadReportStream> {
        let (_, report) = app(&request)?.report(request.into_inner()).await?;
        Ok(download(report, |content| DownloadReportResponse { content }))
    }
}

pub(super) fn download<T: Send + 'static>(whole: Bytes, message: fn(Bytes) -> T) -> Response<Download<T>> {
    let piece = |piece: &[u8]| Ok(message(whole.slice_ref(piece)));
    let pieces: Vec<_> = whole.chunks(limits::DOWNLOAD_PIECE_BYTES).map(piece).collect();
    Response::new(stream::iter(pieces).boxed())
}
