//! The classgate service: HTTP and gRPC on one port, in front of one set of use cases.
//!
//! `middleware` finds a request's tenant, and `http` and `grpc` only translate. `app` holds the use cases, which run the
//! verifier in a `pool`, share identical work through `flights`, and keep what they make in the `store`. Work that must
//! outlive its request goes through the `queue`.

mod access;
mod admin;
mod app;
mod clock;
mod config;
mod connection;
mod digest;
mod error;
mod flights;
mod grpc;
mod hooks;
mod http;
mod limits;
mod memory;
mod middleware;
mod outbound;
mod pool;
mod queue;
mod random;
mod server;
mod store;
mod telemetry;
mod tls;

pub use access::{Quotas, Scope};
pub use admin::{Admin, TokenRecord};
pub use config::{Auth, Config, LogFormat, Role};
pub use outbound::AllowedHost;
pub use pool::Observer;
pub use server::{Server, StartError};
pub use telemetry::Telemetry;
pub use tls::http_client_builder;
