//! Starting, serving and stopping.

use std::io;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::http::HeaderMap;
use axum::middleware::from_fn_with_state;
use axum::response::Response;
use tokio::net::TcpListener;
use tokio::time::timeout;

use crate::app::Core;
use crate::config::{Auth, Config, Role};
use crate::connection::{self, Connections};
use crate::error::Error;
use crate::pool::Observer;
use crate::store::Queue;
use crate::{grpc, http, limits, middleware, queue, tls};

/// Why a server could not start. The message includes the cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StartError {
    /// A setting has a value that cannot work.
    #[error("{0}")]
    Setting(String),
    /// The address is taken, or is not this machine's.
    #[error("cannot listen on {address}: {cause}; choose another address with --listen")]
    Listen {
        /// The address as it was configured.
        address: String,
        /// What the system said.
        cause: io::Error,
    },
    /// The data folder cannot be made or written.
    #[error("cannot use the data folder {}: {cause}; choose another with --data-dir", path.display())]
    DataDir {
        /// The folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The database cannot be reached or migrated.
    #[error("cannot use the database: {0}")]
    Database(String),
    /// Something that is built into the binary cannot be read.
    #[error("this build of classgate is damaged: {0}")]
    Build(String),
}

/// A server that has its port and its store, and is ready to [`run`](Self::run).
pub struct Server {
    listener: TcpListener,
    address: SocketAddr,
    connections: Connections,
    health: grpc::Health,
    core: Arc<Core>,
}

impl Server {
    /// Takes the port, opens the store and runs the migrations.
    pub async fn bind(config: Config) -> Result<Self, StartError> {
        Self::bind_observed(config, Arc::new(())).await
    }

    /// Like [`bind`](Self::bind), with someone to be told of each job.
    pub async fn bind_observed(config: Config, observer: Arc<dyn Observer>) -> Result<Self, StartError> {
        config.validate()?;
        let tls = config.tls_certificate.as_ref().zip(config.tls_key.as_ref());
        let tls = tls.map(|(certificate, key)| tls::acceptor(certificate, key)).transpose()?;
        let cannot_listen = |cause| StartError::Listen { address: config.listen.clone(), cause };
        let listener = connection::listen(&config.listen).await.map_err(cannot_listen)?;
        let address = listener.local_addr().map_err(cannot_listen)?;
        let core = Arc::new(Core::open(config, address.ip().is_loopback(), observer).await?);
        check_exposure(&core, address).await?;

        let client_timeout = Duration::from_secs(core.config.client_timeout);
        let (grpc, health) = grpc::router(&core).await?;
        let router = grpc
            .merge(http::router(&core, no_such_route))
            .layer(from_fn_with_state(Arc::clone(&core), middleware::handle))
            .with_state(());
        let connections = Connections { router, tls, client_timeout, draining: core.draining.clone() };
        Ok(Self { listener, address, connections, health, core })
    }

    /// The address that it listens on, with the real port if 0 was asked for.
    pub fn local_addr(&self) -> SocketAddr {
        self.address
    }

    /// Whether a request needs a token now.
    pub async fn needs_token(&self) -> bool {
        !self.core.access.is_open(&self.core.store.database).await.unwrap_or(false)
    }

    /// Serves until `shutdown` is ready. Requests and running jobs then get [`Config::shutdown_grace`] to finish. After
    /// that the requests fail, and the jobs go back to the queue.
    pub async fn run(self, shutdown: impl Future<Output = ()>) -> io::Result<()> {
        let Self { listener, connections, mut health, core, .. } = self;
        let queues = [Queue::Verifications, Queue::Deliveries].into_iter().filter(|_| core.config.role != Role::Api);
        let workers: Vec<_> = queues.map(|queue| tokio::spawn(queue::work(Arc::clone(&core), queue))).collect();
        let mut drained = pin!(async {
            connections.serve(listener).await;
            futures_util::future::join_all(workers).await;
            core.idle().await;
        });
        tokio::select! {
            () = &mut drained => {}
            () = health.follow(&core) => {}
            () = core.keep_measuring() => {}
            () = core.keep_sweeping() => {}
            () = shutdown => {}
        }

        tracing::info!("shutting down");
        health.end().await;
        core.draining.cancel();
        let ended = timeout(Duration::from_secs(core.config.shutdown_grace), &mut drained).await;
        core.stop_work();
        if ended.is_err() {
            tracing::warn!("stopping what has not finished within --shutdown-grace");
            drop(timeout(limits::LAST_REPLIES, &mut drained).await);
        }
        drop(timeout(limits::LAST_REPLIES, core.store.database.close()).await);
        let flushed = tokio::task::spawn_blocking({
            let core = Arc::clone(&core);
            move || core.metrics.flush()
        });
        drop(timeout(limits::LAST_REPLIES, flushed).await);
        Ok(())
    }
}

async fn check_exposure(core: &Core, address: SocketAddr) -> Result<(), StartError> {
    if core.access.is_on_loopback || core.config.role == Role::Worker {
        return Ok(());
    }
    match core.config.auth {
        Auth::Auto if !core.access.has_tokens(&core.store.database).await? => Err(StartError::Setting(format!(
            "{address} is beyond loopback, and there is no token to guard it: make one with `classgate token create`, \
             pass --auth required to make one later, or pass --auth off to let anyone in"
        ))),
        Auth::Off => {
            tracing::warn!("listening on {address} with --auth off: anyone who can reach it can use it");
            Ok(())
        }
        _ => Ok(()),
    }
}

async fn no_such_route(headers: HeaderMap) -> Response {
    middleware::refusal(grpc::is_grpc(&headers), Error::NoSuchRoute)
}
