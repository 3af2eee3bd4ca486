//! An open-loop load generator for the service. It checks every reply. `loadtest/service` runs it against a new server.

mod client;
mod limits;
mod pace;
mod samples;
mod scenario;
mod tally;
mod targets;

use std::net::SocketAddr;
use std::process::ExitCode;
use std::rc::Rc;
use std::time::Duration;

use clap::{Parser, Subcommand, ValueEnum};

use crate::client::{Endpoint, Miss, Protocol};
use crate::pace::Plan;
use crate::scenario::{Scenario, Users};
use crate::tally::Tally;

/// Puts a classgate server under load, and checks every reply. What it submits stays in the server's store.
#[derive(Parser)]
#[command(
    after_help = "Exit status: 0 all is well, 1 a failure, a wrong reply or a missed target, 2 it could not run."
)]
struct Arguments {
    /// Where the server listens, without TLS
    #[arg(long, global = true, value_name = "IP:PORT", default_value = "127.0.0.1:8080")]
    address: SocketAddr,
    /// A token with the scope `verify`
    #[arg(long, global = true, env = "CLASSGATE_TOKEN", hide_env_values = true)]
    token: Option<String>,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run one scenario
    Run {
        scenario: Scenario,
        #[arg(long, default_value = "http")]
        protocol: Protocol,
        /// Operations a second [default: as many as the lanes can do, which is a closed loop]
        #[arg(long, value_parser = |text: &str| positive(text, limits::HIGHEST_RATE))]
        rate: Option<f64>,
        #[arg(long, default_value = "10", value_parser = |text: &str| positive(text, limits::LONGEST_RUN_SECONDS))]
        seconds: f64,
        /// The most operations in flight. One that finds no free lane waits, and that counts as latency
        #[arg(long, default_value = "64", value_parser = clap::value_parser!(u16).range(1..))]
        lanes: u16,
    },
    /// Measure each of the service's targets, in about four minutes
    Targets {
        /// The server's process on this machine, whose memory is watched
        #[arg(long, value_name = "PID")]
        server_pid: u32,
        /// Multiplies the length of every run
        #[arg(long, default_value = "1", value_parser = |text: &str| positive(text, 100.0))]
        scale: f64,
    },
}

fn positive(text: &str, most: f64) -> Result<f64, String> {
    let number = text.parse().ok().filter(|&number| number > 0.0 && number <= most);
    number.ok_or_else(|| format!("it must be a number above 0 and at most {most}"))
}

fn run_name(protocol: Protocol, scenario: Scenario) -> String {
    format!("{} {}", protocol.name(), scenario.to_possible_value().unwrap_or_default().get_name())
}

/// Returns whether all is well.
async fn run(Arguments { address, token, command }: Arguments) -> Result<bool, Miss> {
    let token = token.map(|token| token.trim().to_owned()).filter(|token| !token.is_empty());
    let endpoint = Endpoint { address, token, protocol: Protocol::Http };
    match command {
        Command::Run { scenario, protocol, rate, seconds, lanes } => {
            let plan = Plan { scenario, rate, length: Duration::from_secs_f64(seconds), lanes: lanes.into() };
            let tally = pace::run(&Rc::new(Users::new(Endpoint { protocol, ..endpoint })), plan).await?;
            Tally::print_heading();
            tally.print(&run_name(protocol, scenario), rate);
            Ok(tally.is_clean())
        }
        Command::Targets { server_pid, scale } => targets::Session::new(&endpoint, server_pid, scale).measure().await,
    }
}

// One thread, so that it takes at most one core from a server on the same machine.
#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    match tokio::task::LocalSet::new().run_until(run(Arguments::parse())).await {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(miss) => {
            eprintln!("error: {miss}");
            ExitCode::from(2)
        }
    }
}
