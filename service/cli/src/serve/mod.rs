//! The command `serve`.

pub mod admin;
mod settings;

use std::io::{self, Write};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::path::Path;

use classgate_server::{Config, Role, Server, Telemetry};

pub use settings::ServeArgs;

use crate::error::Error;
use crate::print;

const SAMPLE: &str = "examples/Bad.j";

/// Serves until the process is told to stop.
pub fn serve(args: ServeArgs) -> Result<(), Error> {
    let config = args.into_config()?;
    let runtime = tokio::runtime::Builder::new_multi_thread().enable_all().build().map_err(Error::Serve)?;
    let telemetry = runtime.block_on(async { Telemetry::start(&config) })?;
    let served = runtime.block_on(run(config));
    telemetry.finish();
    // The server has had its grace period, so do not wait for what is left.
    runtime.shutdown_background();
    served
}

async fn run(config: Config) -> Result<(), Error> {
    let (scheme, role) = (if config.tls_key.is_some() { "https" } else { "http" }, config.role);
    let server = Server::bind(config).await?;
    let token = if server.needs_token().await { "-H \"Authorization: Bearer $CLASSGATE_TOKEN\" " } else { "" };
    // Before the address is out: whoever has read it may send a signal at once.
    let stop = stop_signal().map_err(Error::Serve)?;
    let address = reachable(server.local_addr());
    let sample = if Path::new(SAMPLE).is_file() { SAMPLE } else { "app.jar" };
    print::to_stdout(|out| {
        if role == Role::Worker {
            return writeln!(out, "classgate works off the queue; its probes and metrics are at {scheme}://{address}");
        }
        writeln!(out, "classgate serves HTTP and gRPC at {scheme}://{address}")?;
        writeln!(out, "Try: curl {token}--data-binary @{sample} {scheme}://{address}/v1/verifications")
    })?;
    server.run(stop).await.map_err(Error::Serve)
}

/// An address to connect to, for one that may mean "all interfaces".
fn reachable(address: SocketAddr) -> SocketAddr {
    match address.ip() {
        IpAddr::V4(Ipv4Addr::UNSPECIFIED) => (Ipv4Addr::LOCALHOST, address.port()).into(),
        IpAddr::V6(Ipv6Addr::UNSPECIFIED) => (Ipv6Addr::LOCALHOST, address.port()).into(),
        _ => address,
    }
}

#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move { interrupt.recv().await.unwrap_or_default() })
}
