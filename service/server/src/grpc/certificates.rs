//! `classgate.v1.CertificateService`.

use classgate_api::v1::certificate_service_server::CertificateService;
use classgate_api::v1::{
    GetCertificateRequest, GetCertificateResponse, GetKeySetRequest, GetKeySetResponse, GetPreverifiedRequest,
    GetPreverifiedResponse,
};
use futures_util::{StreamExt, stream};
use tonic::{Request, Response};

use super::{Door, Download, Reply, app};
use crate::error::Error;
use crate::limits;

#[tonic::async_trait]
impl CertificateService for Door {
    type GetCertificateStream = Download<GetCertificateResponse>;

    async fn get_certificate(&self, request: Request<GetCertificateRequest>) -> Reply<Self::GetCertificateStream> {
        let app = app(&request)?;
        let GetCertificateRequest { query, if_none_match, offset, length, if_range } = request.into_inner();
        let certificate = app.certificate(query.unwrap_or_default()).await?;
        let size = certificate.bundle.len() as u64;
        let about = GetCertificateResponse { size, etag: certificate.digest.to_string(), ..Default::default() };
        let is_current = |etag: &str| etag.trim_matches('"') == about.etag;
        if is_current(&if_none_match) {
            let unchanged = GetCertificateResponse { not_modified: true, ..about };
            return Ok(Response::new(stream::iter([Ok(unchanged)]).boxed()));
        }

        let (start, length) = if if_range.is_empty() || is_current(&if_range) { (offset, length) } else { (0, None) };
        if start >= size {
            return Err(Error::RangeNotSatisfiable { size }.into());
        }
        let end = start + length.unwrap_or(size).min(size - start);
        // Even for no bytes there is a message, with the size and the tag.
        let pieces = (start..end.max(start + 1)).step_by(limits::DOWNLOAD_PIECE_BYTES).map(move |offset| {
            let piece = offset as usize..(end as usize).min(offset as usize + limits::DOWNLOAD_PIECE_BYTES);
            Ok(GetCertificateResponse { content: certificate.bundle.slice(piece), offset, ..about.clone() })
        });
        Ok(Response::new(stream::iter(pieces).boxed()))
    }

    async fn get_preverified(&self, request: Request<GetPreverifiedRequest>) -> Reply<GetPreverifiedResponse> {
        let preverified = app(&request)?.preverified(request.into_inner().query.unwrap_or_default()).await?;
        Ok(Response::new(GetPreverifiedResponse { preverified: Some(preverified) }))
    }

    async fn get_key_set(&self, _: Request<GetKeySetRequest>) -> Reply<GetKeySetResponse> {
        Ok(Response::new(GetKeySetResponse { jwks: self.0.key_set().await? }))
    }
}
