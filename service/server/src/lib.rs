//! The classgate service: HTTP and gRPC on one port, in front of one set of use cases.
//!
//! `http` and `grpc` only translate. `app` holds the use cases, which run the verifier in the `pool`, share identical
//! work through `flights`, and keep what they make in the `store`.

mod app;
mod clock;
mod config;
mod digest;
mod error;
mod flights;
mod grpc;
mod http;
mod limits;
mod memory;
mod pool;
mod server;
mod store;
mod tls;

pub use config::Config;
pub use pool::Observer;
pub use server::{Server, StartError};
pub use tls::client_for;
