//! Lets a request through to its tenant's [`App`], or refuses it. A handler has no other way to get one.

use std::net::IpAddr;
use std::sync::Arc;

use axum::extract::Request;
use axum::http::request::Parts;
use axum::http::uri::Authority;
use axum::http::{HeaderValue, Method, header};
use axum::middleware::Next;
use axum::response::Response;

use crate::access::{Caller, Scope, Tenant};
use crate::app::{App, Core};
use crate::config::Role;
use crate::error::Error;
use crate::grpc;

/// Who sent a request. Nobody, on a route that needs no token.
type Identified = Result<Option<Sender>, Error>;

pub(super) struct Sender {
    caller: Caller,
    needed: Scope,
}

impl Sender {
    /// The tenant that it acts for, if its scope allows the request.
    pub fn tenant(&self) -> Option<&Tenant> {
        (self.caller.scope >= self.needed).then_some(&self.caller.tenant)
    }
}

/// `identified` spares it asking twice.
pub(super) async fn handle(core: &Arc<Core>, identified: Option<Identified>, request: Request, next: Next) -> Response {
    let (mut parts, body) = request.into_parts();
    let identified = match identified {
        Some(identified) => identified,
        None => identify(core, &parts).await,
    };
    let app = match identified.and_then(|sender| sender.map(|sender| admit(core, sender)).transpose()) {
        Ok(app) => app,
        Err(error) => return super::refusal(grpc::is_grpc(&parts.headers), error),
    };
    let has_token = app.as_ref().is_some_and(|app| app.has_token);
    app.into_iter().for_each(|app| drop(parts.extensions.insert(app)));
    let mut response = next.run(Request::from_parts(parts, body)).await;
    // A shared cache would hand a public reply to anyone.
    if has_token && let Some(caching) = response.headers_mut().get_mut(header::CACHE_CONTROL) {
        let private = caching.to_str().unwrap_or_default().replace("public", "private");
        *caching = HeaderValue::try_from(private).unwrap_or(HeaderValue::from_static("no-store"));
        response.headers_mut().append(header::VARY, HeaderValue::from_static("authorization"));
    }
    response
}

pub(super) async fn identify(core: &Core, request: &Parts) -> Identified {
    let path = request.uri.path();
    let is_hook = path.starts_with("/v1/hooks/");
    let needed = scope_needed(&request.method, path);
    if core.config.role == Role::Worker && (needed.is_some() || is_hook) {
        return Err(Error::WorkerOnly);
    }
    // A hook proves itself by its signature. Elsewhere, with no token to lack, any web page could use the server.
    if !is_hook && !is_from_here(core, request) && core.access.is_open(&core.store.database).await? {
        return Err(Error::ForeignOrigin);
    }
    let Some(needed) = needed else { return Ok(None) };
    Ok(Some(Sender { caller: core.access.caller(&core.store.database, bearer(request)).await?, needed }))
}

fn admit(core: &Arc<Core>, sender: Sender) -> Result<Arc<App>, Error> {
    tracing::Span::current().record("tenant", sender.caller.tenant.name.as_str());
    if sender.tenant().is_none() {
        return Err(Error::Forbidden { has: sender.caller.scope, needs: sender.needed });
    }
    core.access.spend(&sender.caller)?;
    Ok(App::new(core, sender.caller))
}

/// It goes by rules and not by a list, so that a new route is guarded from the start.
fn scope_needed(method: &Method, path: &str) -> Option<Scope> {
    if let Some(rpc) = path.strip_prefix("/classgate.") {
        let name = rpc.rsplit('/').next().unwrap_or_default();
        return match rpc {
            "v1.CertificateService/GetKeySet" => None,
            "v1.CertificateService/GetCertificate" | "v1.AccountService/GetCaller" => Some(Scope::Certificates),
            _ if ["Get", "List", "Download", "Watch"].iter().any(|verb| name.starts_with(verb)) => Some(Scope::Read),
            _ if name.starts_with("Put") => Some(Scope::Admin),
            _ => Some(Scope::Verify),
        };
    }
    let mut segments = path.strip_prefix("/v1/")?.split('/');
    let reads = method == Method::GET || method == Method::HEAD;
    match (segments.next()?, segments.nth(1)) {
        ("hooks", _) => None,
        ("certificates" | "whoami", None) if reads => Some(Scope::Certificates),
        _ if reads => Some(Scope::Read),
        ("platforms" | "policies", _) => Some(Scope::Admin),
        _ => Some(Scope::Verify),
    }
}

fn bearer(request: &Parts) -> Option<&str> {
    let (scheme, token) = request.headers.get(header::AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}

/// False if another site's page sent it, or if it reached loopback under a name that someone else controls.
fn is_from_here(core: &Core, request: &Parts) -> bool {
    let text = |name| request.headers.get(name).map(|value| value.to_str().unwrap_or("?"));
    let host = request.uri.authority().map(Authority::as_str).or_else(|| text(header::HOST));
    let public = core.config.public_url.as_ref();
    let is_public_host = |host: &str| public.is_some_and(|url| url.authority().eq_ignore_ascii_case(host));
    let is_own_host = !core.access.is_on_loopback || host.is_none_or(|host| is_loopback(host) || is_public_host(host));
    let is_own_origin = text(header::ORIGIN).is_none_or(|origin| {
        origin
            .split_once("://")
            .is_some_and(|(_, site)| host.is_some_and(|host| host.eq_ignore_ascii_case(site)) || is_public_host(site))
    });
    is_own_host && is_own_origin
}

fn is_loopback(authority: &str) -> bool {
    let Ok(authority) = authority.parse::<Authority>() else { return false };
    let host = authority.host().trim_matches(['[', ']']);
    host.eq_ignore_ascii_case("localhost") || host.parse().is_ok_and(|address: IpAddr| address.is_loopback())
}
