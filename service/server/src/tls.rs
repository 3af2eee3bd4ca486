//! TLS by rustls, for the connections that we make.

use reqwest::{ClientBuilder, Url};

/// Libraries that build their own TLS settings need to be told which cryptography to use.
#[expect(deprecated, reason = "the provider with post-quantum key exchange takes many minutes to compile")]
pub(crate) fn install_provider() {
    drop(rustls::crypto::ring::default_provider().install_default());
}

/// An HTTP client that can reach `url`. For plain HTTP it needs no certificate store, which a small image may lack.
#[doc(hidden)]
pub fn client_for(url: &Url) -> ClientBuilder {
    install_provider();
    let builder = ClientBuilder::new().user_agent(concat!("classgate/", env!("CARGO_PKG_VERSION")));
    if url.scheme() == "https" { builder } else { builder.tls_certs_only([]) }
}
