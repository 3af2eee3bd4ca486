//! A running server.

use std::net::SocketAddr;
use std::sync::Arc;

use classgate_api::v1::artifact_service_client::ArtifactServiceClient;
use classgate_api::v1::verification_service_client::VerificationServiceClient;
use classgate_server::{Config, Server};
use serde_json::Value;
use tokio::io::AsyncWriteExt;
use tokio::net::TcpStream;
use tokio::sync::oneshot;
use tokio::task::JoinHandle;
use tonic::transport::{Channel, Endpoint};

use super::eventually;
use super::gate::Gate;
use super::http::{Reply, Request};
use super::samples::sha256;

pub struct TestApp {
    pub gate: Arc<Gate>,
    pub address: SocketAddr,
    /// Sent with every HTTP request.
    pub token: Option<String>,
    shutdown: oneshot::Sender<()>,
    running: JoinHandle<std::io::Result<()>>,
}

impl TestApp {
    pub async fn start(config: Config) -> Self {
        let gate = Arc::new(Gate::default());
        let server = Server::bind_observed(config, gate.clone()).await.unwrap();
        let (shutdown, signal) = oneshot::channel();
        let address = server.local_addr();
        Self {
            gate,
            address,
            token: None,
            shutdown,
            running: tokio::spawn(server.run(async { signal.await.unwrap_or(()) })),
        }
    }

    pub async fn stop(self) {
        drop(self.shutdown);
        self.running.await.unwrap().unwrap();
    }

    pub fn request(&self, method: &str, path: &str) -> Request {
        let request = Request::new(method, &format!("http://{}{path}", self.address));
        self.token.iter().fold(request, |request, token| request.header("authorization", &format!("Bearer {token}")))
    }

    pub async fn get(&self, path: &str) -> Reply {
        self.request("GET", path).send().await
    }

    /// `GET` of something below a verification, such as `/classes`.
    pub async fn below(&self, verification: &Value, rest: &str) -> Reply {
        self.get(&format!("/v1/verifications/{}{rest}", verification["id"].as_str().unwrap())).await
    }

    /// `POST /v1/verifications`; the query starts with `?` or is empty.
    pub fn submit(&self, query: &str) -> Request {
        self.request("POST", &format!("/v1/verifications{query}"))
    }

    pub async fn verify(&self, query: &str, artifact: &[u8]) -> Value {
        self.submit(query).body(artifact).send().await.json(200)
    }

    pub async fn submit_async(&self, artifact: &[u8]) -> Reply {
        self.submit("").header("prefer", "respond-async").body(artifact).send().await
    }

    pub async fn cancel(&self, verification: &Value) -> Reply {
        self.request("DELETE", &format!("/v1/verifications/{}", verification["id"].as_str().unwrap())).send().await
    }

    /// Polls a verification until it is in that state.
    pub async fn until(&self, verification: &Value, state: &str) -> Value {
        eventually(state, async || {
            Some(self.below(verification, "").await.json(200)).filter(|now| now["state"] == state)
        })
        .await
    }

    /// Stores an artifact and gives its digest.
    pub async fn upload(&self, artifact: &[u8]) -> String {
        let digest = sha256(artifact);
        self.request("PUT", &format!("/v1/artifacts/{digest}")).body(artifact).send().await.json(201);
        digest
    }

    /// The name may be followed by a query.
    pub async fn put_platform(&self, name: &str, library: &[u8]) -> Reply {
        self.request("PUT", &format!("/v1/platforms/{name}")).body(library).send().await
    }

    pub async fn has(&self, artifact: &[u8]) -> bool {
        self.request("HEAD", &format!("/v1/artifacts/{}", sha256(artifact))).send().await.status == 200
    }

    /// Writes a request by hand, for what no well-behaved client does. Dropping the result hangs up.
    pub async fn send_raw(&self, request_line: &str, headers: &str, body: &[u8]) -> TcpStream {
        let mut socket = TcpStream::connect(self.address).await.unwrap();
        socket
            .write_all(format!("{request_line} HTTP/1.1\r\nhost: localhost\r\n{headers}\r\n\r\n").as_bytes())
            .await
            .unwrap();
        socket.write_all(body).await.unwrap();
        socket
    }

    pub fn channel(&self) -> Channel {
        Endpoint::from_shared(format!("http://{}", self.address)).unwrap().connect_lazy()
    }

    pub fn verifications(&self) -> VerificationServiceClient<Channel> {
        VerificationServiceClient::new(self.channel())
    }

    pub fn artifacts(&self) -> ArtifactServiceClient<Channel> {
        ArtifactServiceClient::new(self.channel())
    }
}
