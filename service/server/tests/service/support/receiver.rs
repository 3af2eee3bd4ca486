//! A receiver of callbacks, on loopback.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use axum::Router;
use axum::http::{HeaderMap, StatusCode};
use bytes::Bytes;
use tokio::net::TcpListener;

use super::eventually;

#[derive(Clone)]
pub struct Receiver {
    pub host: String,
    calls: Arc<Mutex<Vec<(HeaderMap, Bytes)>>>,
}

impl Receiver {
    /// It answers with these statuses, and then with 200.
    pub async fn start(statuses: &[u16]) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let receiver = Self { host: listener.local_addr().unwrap().to_string(), calls: Arc::default() };
        let (calls, statuses) = (receiver.calls.clone(), Arc::new(Mutex::new(VecDeque::from(statuses.to_vec()))));
        let router = Router::new().fallback(async move |headers: HeaderMap, body: Bytes| {
            calls.lock().unwrap().push((headers, body));
            let status = StatusCode::from_u16(statuses.lock().unwrap().pop_front().unwrap_or(200)).unwrap();
            (status, [("location", "/elsewhere")])
        });
        tokio::spawn(axum::serve(listener, router).into_future());
        receiver
    }

    /// Waits for the call with this index.
    pub async fn call(&self, index: usize) -> (HeaderMap, Bytes) {
        eventually("a callback", async || self.calls.lock().unwrap().get(index).cloned()).await
    }

    pub fn count(&self) -> usize {
        self.calls.lock().unwrap().len()
    }
}
