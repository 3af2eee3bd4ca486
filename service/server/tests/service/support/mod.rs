//! A server to test, a client for it, and things to send.

mod app;
mod gate;
mod http;
mod receiver;
pub mod samples;
mod site;

use std::time::Duration;

pub use app::TestApp;
pub use http::{Form, Reply, Request};
pub use receiver::Receiver;
pub use site::Site;

/// Polls until `probe` gives something. The deadline only turns a hang into a failure.
pub async fn eventually<T>(what: &str, mut probe: impl AsyncFnMut() -> Option<T>) -> T {
    let polling = async {
        loop {
            match probe().await {
                Some(found) => return found,
                None => tokio::time::sleep(Duration::from_millis(5)).await,
            }
        }
    };
    tokio::time::timeout(Duration::from_secs(120), polling).await.unwrap_or_else(|_| panic!("never happened: {what}"))
}
