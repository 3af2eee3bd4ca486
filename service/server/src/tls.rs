//! TLS by rustls, for the connections that we accept and those that we make.

use std::path::Path;
use std::sync::Arc;

use reqwest::ClientBuilder;
use rustls::ServerConfig;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::TlsAcceptor;

use crate::server::StartError;

#[expect(deprecated, reason = "the provider with post-quantum key exchange takes many minutes to compile")]
fn provider() -> rustls::crypto::CryptoProvider {
    rustls::crypto::ring::default_provider()
}

/// Libraries that build their own TLS settings need to be told which cryptography to use.
pub(crate) fn install_provider() {
    drop(provider().install_default());
}

/// An HTTP client. One for plain HTTP alone needs no certificate store, which a small image may lack.
#[doc(hidden)]
pub fn http_client_builder(is_secure: bool) -> ClientBuilder {
    install_provider();
    let builder = ClientBuilder::new().user_agent(concat!("classgate/", env!("CARGO_PKG_VERSION")));
    if is_secure { builder } else { builder.tls_certs_only([]) }
}

pub(crate) fn acceptor(certificate: &Path, key: &Path) -> Result<TlsAcceptor, StartError> {
    let chain = CertificateDer::pem_file_iter(certificate).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let chain = chain.ok().filter(|chain| !chain.is_empty());
    // No cause is given, as it may quote the file, and the one file may hold the key too.
    let unusable = |flag| StartError::Setting(format!("{flag} must name a readable PEM file with what the flag says"));
    let chain = chain.ok_or_else(|| unusable("--tls-certificate"))?;
    let key = PrivateKeyDer::from_pem_file(key).map_err(|_| unusable("--tls-key"))?;
    let mut config = ServerConfig::builder_with_provider(provider().into())
        .with_safe_default_protocol_versions()
        .and_then(|builder| builder.with_no_client_auth().with_single_cert(chain, key))
        .map_err(|error| StartError::Setting(format!("cannot use --tls-key with --tls-certificate: {error}")))?;
    config.alpn_protocols = vec![b"h2".to_vec(), b"http/1.1".to_vec()];
    Ok(Arc::new(config).into())
}
