//! The two protocols behind one call. They stand on the bare parsers, as the generator may share cores with the server.

mod grpc;
mod http1;

use std::fmt;
use std::net::SocketAddr;

use bytes::Bytes;
use classgate_api::v1::Verification;

use crate::limits;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Protocol {
    Http,
    Grpc,
}

#[derive(Clone)]
pub struct Endpoint {
    pub address: SocketAddr,
    pub token: Option<String>,
    pub protocol: Protocol,
}

#[derive(Clone, Copy)]
pub enum Call<'a> {
    Health,
    Ready,
    Submit {
        artifact: &'a [u8],
        waits: bool,
    },
    SubmitDigest(&'a str),
    Poll(&'a str),
    /// `held` is the tag of a certificate that the client has.
    Certificate {
        digest: &'a str,
        held: Option<&'a str>,
    },
}

/// Why an operation was of no use.
#[derive(Debug, PartialEq)]
pub enum Miss {
    /// The server said that it is busy, and when to come again.
    Refused,
    /// An error, or no answer.
    Failed(String),
    /// A successful reply that says something untrue.
    Wrong(String),
}

impl Miss {
    fn failed(cause: impl fmt::Display) -> Self {
        Self::Failed(cause.to_string())
    }

    pub fn wrong(what: &str, body: &[u8]) -> Self {
        Self::Wrong(format!("{what}: {}", quoted(body)))
    }
}

impl fmt::Display for Miss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused => f.write_str("the server is busy"),
            Self::Failed(cause) => write!(f, "a request failed: {cause}"),
            Self::Wrong(cause) => write!(f, "a reply was wrong: {cause}"),
        }
    }
}

fn quoted(body: &[u8]) -> impl fmt::Display {
    body[..body.len().min(limits::QUOTED_BYTES)].escape_ascii()
}

/// One call at a time: an HTTP connection, or a share in a gRPC connection.
pub enum Lane {
    Http(http1::Connection),
    Grpc(grpc::Stream),
}

impl Endpoint {
    pub async fn lanes(&self, count: usize) -> Result<Vec<Lane>, Miss> {
        let mut lanes = Vec::with_capacity(count);
        for number in 0..count {
            lanes.push(match (self.protocol, lanes.last()) {
                (Protocol::Http, _) => Lane::Http(http1::Connection::open(self).await?),
                (_, Some(Lane::Grpc(last))) if number % limits::STREAMS_PER_CONNECTION != 0 => Lane::Grpc(last.clone()),
                (Protocol::Grpc, _) => Lane::Grpc(grpc::Stream::open(self).await?),
            });
        }
        Ok(lanes)
    }

    async fn connect(&self) -> Result<tokio::net::TcpStream, Miss> {
        let connected = tokio::net::TcpStream::connect(self.address).await;
        let socket = connected.map_err(|cause| Miss::Failed(format!("cannot connect to {}: {cause}", self.address)))?;
        socket.set_nodelay(true).map_err(Miss::failed)?;
        Ok(socket)
    }
}

impl Lane {
    /// The body of a successful reply, as it was on the wire.
    pub async fn call(&mut self, call: Call<'_>) -> Result<&[u8], Miss> {
        match self {
            Self::Http(connection) => connection.call(call).await,
            Self::Grpc(stream) => stream.call(call).await,
        }
    }
}

impl Protocol {
    pub fn name(self) -> &'static str {
        match self {
            Self::Http => "HTTP",
            Self::Grpc => "gRPC",
        }
    }

    /// The body that says that a server is healthy.
    pub fn healthy(self) -> &'static [u8] {
        match self {
            Self::Http => b"ok\n",
            Self::Grpc => grpc::SERVING,
        }
    }

    pub fn verification(self, body: &[u8]) -> Result<Verification, Miss> {
        let decoded = match self {
            Self::Http => serde_json::from_slice(body).ok(),
            Self::Grpc => grpc::verification(body),
        };
        decoded.ok_or_else(|| Miss::wrong("not a verification", body))
    }

    /// The bundle, which is empty if the client has it already.
    pub fn certificate(self, body: &[u8]) -> Result<Bytes, Miss> {
        match self {
            Self::Http => Ok(Bytes::copy_from_slice(body)),
            Self::Grpc => grpc::certificate(body).ok_or_else(|| Miss::wrong("not a certificate", body)),
        }
    }
}
