//! The one way in which the server connects to a URL that someone else may have chosen.

mod allowed;
mod signature;

use std::error::Error as _;
use std::net::SocketAddr;
use std::{io, iter};

pub use allowed::AllowedHost;
use allowed::{Trust, is_public, trust};
use reqwest::dns::{Addrs, Name, Resolve, Resolving};
use reqwest::redirect::Policy;
use reqwest::{Client, Method, RequestBuilder, Url};
pub(crate) use signature::Secret;

use crate::config::Config;
use crate::error::Error;
use crate::server::StartError;
use crate::{limits, tls};

pub(crate) struct Outbound {
    allowed: Vec<AllowedHost>,
    /// For hosts that are listed by name, and for those that a wildcard admits. None if no host is listed.
    clients: Option<(Client, Client)>,
}

impl Outbound {
    pub fn new(config: &Config) -> Result<Self, StartError> {
        let clients = (!config.allow_host.is_empty()).then(|| Ok((client(false)?, client(true)?))).transpose();
        let clients = clients.map_err(|error: reqwest::Error| StartError::Build(error.to_string()))?;
        Ok(Self { allowed: config.allow_host.clone(), clients })
    }

    /// A request that follows no redirect and uses no proxy, if the operator allows its host.
    pub fn request(&self, method: Method, url: Url) -> Result<RequestBuilder, Error> {
        let (trust, (listed, guarded)) =
            trust(&self.allowed, &url).zip(self.clients.as_ref()).ok_or_else(|| not_allowed(&url))?;
        Ok(if trust == Trust::Listed { listed } else { guarded }.request(method, url))
    }

    /// Tells a submitter at once what a connection would be refused for later. A name that does not resolve now may then.
    pub async fn check(&self, url: &Url) -> Result<(), Error> {
        if trust(&self.allowed, url).ok_or_else(|| not_allowed(url))? == Trust::IfPublic
            && let Some(name) = url.domain()
            && let Ok(Err(error)) = tokio::time::timeout(limits::RESOLVE_WAIT, public_addresses(name.to_owned())).await
            && error.kind() == io::ErrorKind::PermissionDenied
        {
            return Err(not_allowed(url));
        }
        Ok(())
    }
}

/// Why a request failed, without its URL, whose query may be a secret.
pub(crate) fn cause_of(error: reqwest::Error) -> String {
    let error = error.without_url();
    let innermost = iter::successors(error.source(), |&cause| cause.source()).last();
    innermost.map_or_else(|| error.to_string(), |cause| format!("{error}: {cause}"))
}

/// `HOST:PORT`, which is all of a URL that is ever logged.
pub(crate) fn host_of(url: &Url) -> String {
    format!("{}:{}", url.host_str().unwrap_or_default(), url.port_or_known_default().unwrap_or_default())
}

fn not_allowed(url: &Url) -> Error {
    Error::HostNotAllowed(crate::error::quoted(&host_of(url)))
}

fn client(is_guarded: bool) -> reqwest::Result<Client> {
    let build = |is_secure| {
        let builder = tls::http_client_builder(is_secure)
            .no_proxy()
            .redirect(Policy::none())
            .connect_timeout(limits::CONNECT_TIMEOUT)
            .timeout(limits::CALL_TIMEOUT);
        if is_guarded { builder.dns_resolver(PublicOnly) } else { builder }.build()
    };
    build(true).or_else(|_| {
        build(false).inspect(|_| tracing::warn!("the system has no root certificates, so https will fail"))
    })
}

/// The addresses that it checks are the ones that are connected to, so a name cannot change in between.
struct PublicOnly;

impl Resolve for PublicOnly {
    fn resolve(&self, name: Name) -> Resolving {
        Box::pin(async move { Ok(Box::new(public_addresses(name.as_str().to_owned()).await?.into_iter()) as Addrs) })
    }
}

async fn public_addresses(name: String) -> io::Result<Vec<SocketAddr>> {
    let addresses: Vec<_> = tokio::net::lookup_host((name, 0)).await?.collect();
    if addresses.iter().all(|address| is_public(address.ip())) {
        return Ok(addresses);
    }
    Err(io::Error::new(
        io::ErrorKind::PermissionDenied,
        "the name has an address that no wildcard of --allow-host reaches",
    ))
}

/// A URL that a client gave under the name `key`.
pub(crate) fn web_url(key: &str, text: &str) -> Result<Url, Error> {
    let most = limits::URL_BYTES;
    let url = Url::parse(text).ok().filter(|url| ["http", "https"].contains(&url.scheme()) && text.len() <= most);
    url.ok_or_else(|| Error::InvalidRequest(format!("`{key}` must be an http or https URL of at most {most} bytes")))
}
