//! Gives each request an id, a span, a line in the log and a measurement.

use std::collections::HashSet;
use std::sync::{Arc, LazyLock};
use std::time::Instant;

use axum::extract::{MatchedPath, Request};
use axum::http::{HeaderMap, HeaderName, HeaderValue, Method};
use axum::response::Response;
use prost::Message;
use prost_types::FileDescriptorSet;
use tracing::{Instrument, field};

use crate::app::Core;
use crate::telemetry::{self, Origin};
use crate::{grpc, limits};

const REQUEST_ID: &str = "x-request-id";

/// The path of each of our RPCs.
static RPCS: LazyLock<HashSet<String>> = LazyLock::new(|| {
    let files = FileDescriptorSet::decode(classgate_api::FILE_DESCRIPTOR_SET).unwrap_or_default().file;
    let services = files.iter().flat_map(|file| file.service.iter().map(move |service| (file.package(), service)));
    let paths = services.flat_map(|(package, service)| {
        service.method.iter().map(move |method| format!("/{package}.{}/{}", service.name(), method.name()))
    });
    paths.collect()
});

pub(super) async fn handle<Reply: Future<Output = Response>>(
    core: &Core,
    started: Instant,
    request: Request,
    next: impl FnOnce(Request) -> Reply,
) -> Response {
    let (headers, path) = (request.headers(), request.uri().path());
    let is_grpc = grpc::is_grpc(headers);
    // Only names of our own go into labels and logs. A path or a query may hold anything, even a secret.
    let matched = request.extensions().get::<MatchedPath>().map_or("other", MatchedPath::as_str);
    let route: Arc<str> = if is_grpc && RPCS.contains(path) { path.into() } else { matched.into() };
    let method = method_name(request.method());
    let id = request_id(headers);
    let span = tracing::info_span!("request", request_id = &*id, tenant = field::Empty, otel.kind = "server");
    telemetry::describe_request(&span, method, &route, |name| headers.get(name)?.to_str().ok());

    let mut response = Origin::with_request_id(Arc::clone(&id), next(request)).instrument(span.clone()).await;

    let grpc_status = response.headers().get("grpc-status").map(|code| tonic::Code::from_bytes(code.as_bytes()));
    let status = grpc_status.map_or(response.status(), grpc::http_status).as_u16();
    let elapsed = started.elapsed();
    core.metrics.request(method, &route, status, elapsed);
    telemetry::describe_reply(&span, status);
    let is_probe = matches!(&*route, "/healthz" | "/readyz" | "/metrics") || route.starts_with("/grpc.health");
    if !is_probe || status >= 400 {
        tracing::info!(parent: &span, method, route = &*route, status, micros = elapsed.as_micros() as u64, "request");
    }
    name_reply(&mut response, &id);
    response
}

pub(super) fn name_reply(response: &mut Response, request_id: &str) {
    if let Ok(id) = HeaderValue::try_from(request_id) {
        response.headers_mut().insert(HeaderName::from_static(REQUEST_ID), id);
    }
}

/// The client's own, if it is harmless in a log.
pub(super) fn request_id(headers: &HeaderMap) -> Arc<str> {
    let is_plain = |id: &&str| {
        (1..=limits::REQUEST_ID_BYTES).contains(&id.len())
            && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.:".contains(&byte))
    };
    let sent = headers.get(REQUEST_ID).and_then(|id| id.to_str().ok()).filter(is_plain);
    sent.map_or_else(|| crate::random::id().into(), Arc::from)
}

fn method_name(method: &Method) -> &'static str {
    ["GET", "POST", "PUT", "HEAD", "DELETE"].into_iter().find(|name| method == name).unwrap_or("_OTHER")
}
