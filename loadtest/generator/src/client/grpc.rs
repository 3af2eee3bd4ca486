//! gRPC calls with one request message, straight on HTTP/2.

use std::cell::RefCell;
use std::rc::Rc;

use bytes::{BufMut, Bytes};
use classgate_api::v1::{self, Verification, artifact::Source};
use h2::client::SendRequest;
use http::uri::Authority;
use http::{HeaderMap, HeaderValue, Request, Uri, header};
use prost::Message;

use super::{Call, Endpoint, Miss, quoted};
use crate::limits;

/// `grpc.health.v1.HealthCheckResponse { status: SERVING }`, with its prefix.
pub const SERVING: &[u8] = &[0, 0, 0, 0, 2, 8, 1];
/// A flag for compression, and a length.
const PREFIX_BYTES: usize = 5;
const RESOURCE_EXHAUSTED: &[u8] = b"8";

#[derive(Clone)]
pub struct Stream {
    endpoint: Endpoint,
    /// Shared, so that the first lane to find it broken mends it for all.
    connection: Rc<RefCell<SendRequest<Bytes>>>,
    authority: Authority,
    headers: HeaderMap,
    body: Vec<u8>,
}

impl Stream {
    pub async fn open(endpoint: &Endpoint) -> Result<Self, Miss> {
        let mut headers = HeaderMap::new();
        headers.insert(header::CONTENT_TYPE, HeaderValue::from_static("application/grpc"));
        headers.insert(header::TE, HeaderValue::from_static("trailers"));
        if let Some(token) = &endpoint.token {
            headers.insert(header::AUTHORIZATION, format!("Bearer {token}").parse().map_err(Miss::failed)?);
        }
        Ok(Self {
            endpoint: endpoint.clone(),
            connection: Rc::new(RefCell::new(connect(endpoint).await?)),
            authority: endpoint.address.to_string().parse().map_err(Miss::failed)?,
            headers,
            body: Vec::new(),
        })
    }

    pub async fn call(&mut self, call: Call<'_>) -> Result<&[u8], Miss> {
        let (path, message) = encode(call);
        let uri = Uri::builder().scheme("http").authority(self.authority.clone()).path_and_query(path).build();
        let mut request = Request::post(uri.map_err(Miss::failed)?).body(()).map_err(Miss::failed)?;
        *request.headers_mut() = self.headers.clone();
        let shared = self.connection.borrow().clone();
        let connection = match shared.ready().await {
            Ok(connection) => connection,
            Err(_) => {
                let new = connect(&self.endpoint).await?;
                self.connection.replace(new.clone());
                new
            }
        };
        let trailers = self.exchange(connection, request, message).await?;
        let value = |name| trailers.get(name).map(HeaderValue::as_bytes).unwrap_or_default();
        match value("grpc-status") {
            b"0" => Ok(&self.body),
            RESOURCE_EXHAUSTED => Err(Miss::Refused),
            code => Err(Miss::Failed(format!("gRPC status {}: {}", quoted(code), quoted(value("grpc-message"))))),
        }
    }

    /// Returns the headers that have the status.
    async fn exchange(
        &mut self,
        mut connection: SendRequest<Bytes>,
        request: Request<()>,
        message: Bytes,
    ) -> Result<HeaderMap, Miss> {
        let (reply, mut sending) = connection.send_request(request, false).map_err(Miss::failed)?;
        sending.send_data(message, true).map_err(Miss::failed)?;
        let (head, mut receiving) = reply.await.map_err(Miss::failed)?.into_parts();
        self.body.clear();
        if head.headers.contains_key("grpc-status") {
            return Ok(head.headers);
        }
        while let Some(piece) = receiving.data().await.transpose().map_err(Miss::failed)? {
            receiving.flow_control().release_capacity(piece.len()).map_err(Miss::failed)?;
            self.body.extend_from_slice(&piece);
            if self.body.len() > limits::REPLY_BYTES {
                return Err(Miss::failed("the reply is too large"));
            }
        }
        Ok(receiving.trailers().await.map_err(Miss::failed)?.unwrap_or_default())
    }
}

async fn connect(endpoint: &Endpoint) -> Result<SendRequest<Bytes>, Miss> {
    let mut builder = h2::client::Builder::new();
    builder.initial_window_size(1 << 20).initial_connection_window_size(16 << 20);
    let (sender, connection) = builder.handshake(endpoint.connect().await?).await.map_err(Miss::failed)?;
    tokio::spawn(connection);
    Ok(sender)
}

fn encode(call: Call<'_>) -> (&'static str, Bytes) {
    let verify = |source, wait_seconds| {
        let inputs = vec![v1::Artifact { source: Some(source) }];
        let request = v1::VerifyRequest { inputs, wait_seconds, ..Default::default() };
        ("/classgate.v1.VerificationService/Verify", framed(&request))
    };
    match call {
        Call::Health | Call::Ready => ("/grpc.health.v1.Health/Check", framed(&())),
        Call::Submit { artifact, waits } => {
            verify(Source::Content(Bytes::copy_from_slice(artifact)), (!waits).then_some(0))
        }
        Call::SubmitDigest(digest) => verify(Source::Sha256(digest.to_owned()), None),
        Call::Poll(id) => {
            ("/classgate.v1.VerificationService/GetVerification", framed(&v1::GetVerificationRequest { id: id.into() }))
        }
        Call::Certificate { digest, held } => {
            let query = Some(v1::CertificateQuery { sha256: digest.to_owned(), ..Default::default() });
            let if_none_match = held.unwrap_or_default().to_owned();
            let request = v1::GetCertificateRequest { query, if_none_match, ..Default::default() };
            ("/classgate.v1.CertificateService/GetCertificate", framed(&request))
        }
    }
}

fn framed(message: &impl Message) -> Bytes {
    let length = message.encoded_len();
    let mut out = Vec::with_capacity(PREFIX_BYTES + length);
    out.put_u8(0);
    out.put_u32(length as u32);
    message.encode(&mut out).expect("a vector has room");
    out.into()
}

fn messages<M: Message + Default>(mut body: &[u8]) -> Option<Vec<M>> {
    let mut all = Vec::new();
    while !body.is_empty() {
        let (&[0, length @ ..], rest) = body.split_first_chunk::<PREFIX_BYTES>()? else { return None };
        let (message, rest) = rest.split_at_checked(u32::from_be_bytes(length) as usize)?;
        all.push(M::decode(message).ok()?);
        body = rest;
    }
    Some(all)
}

/// `VerifyResponse` and `GetVerificationResponse` are the same on the wire.
pub fn verification(body: &[u8]) -> Option<Verification> {
    let [reply] = <[v1::VerifyResponse; 1]>::try_from(messages(body)?).ok()?;
    reply.verification
}

pub fn certificate(body: &[u8]) -> Option<Bytes> {
    let pieces: Vec<v1::GetCertificateResponse> = messages(body)?;
    let whole: Bytes = pieces.iter().flat_map(|piece| piece.content.iter().copied()).collect();
    (pieces.first()?.not_modified == whole.is_empty()).then_some(whole)
}
