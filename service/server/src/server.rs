//! Starting, serving and stopping.

use std::io;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::http::HeaderMap;
use axum::response::{IntoResponse, Response};
use axum::serve::ListenerExt;
use tokio::net::TcpListener;
use tokio::sync::oneshot;
use tokio::time::timeout;

use crate::app::App;
use crate::config::Config;
use crate::error::Error;
use crate::pool::Observer;
use crate::{grpc, http, limits};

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
    router: Router,
    health: grpc::Health,
    app: Arc<App>,
    shutdown_grace: Duration,
}

impl Server {
    /// Takes the port, opens the store and runs the migrations.
    pub async fn bind(config: Config) -> Result<Self, StartError> {
        Self::bind_observed(config, Arc::new(())).await
    }

    /// Like [`bind`](Self::bind), with someone to be told of each job.
    pub async fn bind_observed(config: Config, observer: Arc<dyn Observer>) -> Result<Self, StartError> {
        config.validate()?;
        let cannot_listen = |cause| StartError::Listen { address: config.listen.clone(), cause };
        let listener = TcpListener::bind(&config.listen).await.map_err(cannot_listen)?;
        let address = listener.local_addr().map_err(cannot_listen)?;
        if !address.ip().is_loopback() {
            tracing::warn!("listening beyond loopback, on {address}: anyone who can reach it can use it");
        }
        let app = Arc::new(App::open(&config, observer).await?);
        let (grpc, health) = grpc::router(&app, config.max_message_bytes).await?;
        let router = grpc.merge(http::router(&app, no_such_route));
        Ok(Self { listener, address, router, health, app, shutdown_grace: Duration::from_secs(config.shutdown_grace) })
    }

    /// The address that it listens on, with the real port if 0 was asked for.
    pub fn local_addr(&self) -> SocketAddr {
        self.address
    }

    /// Serves until `shutdown` is ready. Requests and accepted work then get [`Config::shutdown_grace`] to finish, and
    /// what is left after that fails.
    pub async fn run(self, shutdown: impl Future<Output = ()>) -> io::Result<()> {
        let Self { listener, router, mut health, app, shutdown_grace, .. } = self;
        // A reply is written in several pieces, and Nagle's algorithm would hold the last one back for 40 ms.
        let listener = listener.tap_io(|connection| drop(connection.set_nodelay(true)));
        let (stop_accepting, stopped) = oneshot::channel::<()>();
        let serving = axum::serve(listener, router).with_graceful_shutdown(async { drop(stopped.await) });
        let mut drained = pin!(async {
            serving.await?;
            app.idle().await;
            Ok(())
        });
        tokio::select! {
            ended = &mut drained => return ended,
            () = health.follow(&app) => {}
            () = shutdown => {}
        }

        tracing::info!("shutting down");
        health.end().await;
        drop(stop_accepting);
        let mut ended = timeout(shutdown_grace, &mut drained).await;
        app.stop_work();
        if ended.is_err() {
            tracing::warn!("giving up on what has not finished within --shutdown-grace");
            ended = timeout(limits::LAST_REPLIES, &mut drained).await;
        }
        drop(timeout(limits::LAST_REPLIES, app.close()).await);
        ended.unwrap_or(Ok(()))
    }
}

async fn no_such_route(headers: HeaderMap) -> Response {
    if grpc::is_grpc(&headers) { grpc::no_such_rpc() } else { Error::NoSuchRoute.into_response() }
}
