//! Accepting connections, and closing those on which nothing happens.

use std::io;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::task::{Context, Poll};
use std::time::Duration;

use axum::Router;
use hyper::service::service_fn;
use hyper_util::rt::{TokioExecutor, TokioIo, TokioTimer};
use hyper_util::server::conn::auto::Builder;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::{TcpListener, TcpStream};
use tokio::time::{Instant, interval_at, sleep, timeout};
use tokio_rustls::TlsAcceptor;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;
use tower::ServiceExt;

use crate::limits;

#[derive(Clone)]
pub(crate) struct Connections {
    pub router: Router,
    pub tls: Option<TlsAcceptor>,
    pub client_timeout: Duration,
    pub draining: CancellationToken,
}

/// What shows that a connection is in use. Reading does not, or a client could keep it by sending a byte now and then.
#[derive(Default)]
struct Activity {
    handlers: AtomicUsize,
    has_written: AtomicBool,
}

/// Takes the port.
pub(crate) async fn listen(address: &str) -> io::Result<TcpListener> {
    let listener = TcpListener::bind(address).await?;
    // The library leaves room for 128, and all of a replica's clients come at once when it has been replaced.
    socket2::SockRef::from(&listener).listen(limits::WAITING_CONNECTIONS)?;
    Ok(listener)
}

impl Connections {
    /// Returns when draining has begun and the last connection has ended.
    pub async fn serve(self, listener: TcpListener) {
        let open = TaskTracker::new();
        while let Some(accepted) = self.draining.run_until_cancelled(listener.accept()).await {
            match accepted {
                Ok((socket, _)) => drop(open.spawn(self.clone().secure(socket))),
                Err(error) => {
                    tracing::warn!("cannot accept a connection: {error}");
                    sleep(limits::ACCEPT_PAUSE).await;
                }
            }
        }
        drop(listener);
        open.close();
        open.wait().await;
    }

    async fn secure(self, socket: TcpStream) {
        // A reply is written in several pieces, and Nagle's algorithm would hold the last one back for 40 ms.
        drop(socket.set_nodelay(true));
        let Some(tls) = &self.tls else { return self.talk(socket).await };
        if let Some(Ok(Ok(stream))) =
            self.draining.run_until_cancelled(timeout(self.client_timeout, tls.accept(socket))).await
        {
            self.talk(stream).await;
        }
    }

    async fn talk(&self, stream: impl AsyncRead + AsyncWrite + Unpin + Send + 'static) {
        let activity = Arc::new(Activity::default());
        let (router, counted) = (self.router.clone(), Arc::clone(&activity));
        let service = service_fn(move |request| {
            let (handling, reply) = (Handling::begin(&counted), router.clone().oneshot(request));
            async move { reply.await.inspect(|_| drop(handling)) }
        });
        let mut builder = Builder::new(TokioExecutor::new());
        builder.http1().timer(TokioTimer::new()).header_read_timeout(self.client_timeout);
        builder.http2().timer(TokioTimer::new());
        let stream = TokioIo::new(Watched { stream, activity: Arc::clone(&activity) });
        let mut connection = pin!(builder.serve_connection(stream, service));

        let mut looks = interval_at(Instant::now() + self.client_timeout, self.client_timeout);
        let mut is_closing = false;
        loop {
            tokio::select! {
                _ = &mut connection => return,
                () = self.draining.cancelled(), if !is_closing => {
                    is_closing = true;
                    connection.as_mut().graceful_shutdown();
                }
                _ = looks.tick() => {
                    if !activity.has_written.swap(false, Relaxed) && activity.handlers.load(Relaxed) == 0 {
                        connection.as_mut().graceful_shutdown();
                        return drop(timeout(limits::LAST_REPLIES, connection).await);
                    }
                }
            }
        }
    }
}

/// Counts a request until its reply begins.
struct Handling(Arc<Activity>);

impl Handling {
    fn begin(activity: &Arc<Activity>) -> Self {
        activity.handlers.fetch_add(1, Relaxed);
        Self(Arc::clone(activity))
    }
}

impl Drop for Handling {
    fn drop(&mut self) {
        self.0.has_written.store(true, Relaxed);
        self.0.handlers.fetch_sub(1, Relaxed);
    }
}

struct Watched<Stream> {
    stream: Stream,
    activity: Arc<Activity>,
}

impl<Stream> Watched<Stream> {
    fn noted(&self, written: Poll<io::Result<usize>>) -> Poll<io::Result<usize>> {
        self.activity.has_written.fetch_or(written.is_ready(), Relaxed);
        written
    }
}

impl<Stream: AsyncRead + Unpin> AsyncRead for Watched<Stream> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(context, buffer)
    }
}

impl<Stream: AsyncWrite + Unpin> AsyncWrite for Watched<Stream> {
    fn poll_write(mut self: Pin<&mut Self>, context: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        let written = Pin::new(&mut self.stream).poll_write(context, bytes);
        self.noted(written)
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        pieces: &[io::IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let written = Pin::new(&mut self.stream).poll_write_vectored(context, pieces);
        self.noted(written)
    }

    fn is_write_vectored(&self) -> bool {
        self.stream.is_write_vectored()
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}
