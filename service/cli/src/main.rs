//! The `classgate` binary. It turns flags into a job for the verifier or the server, and the result into output and an
//! exit status.

mod args;
mod attestation;
mod certificates;
mod error;
mod export;
mod files;
mod gate;
mod help;
mod keys;
mod limits;
mod preverify;
mod print;
mod progress;
mod prove;
#[cfg(feature = "server")]
mod remote;
#[cfg(feature = "server")]
mod serve;
mod setup;
mod sources;
mod types;
mod verify;

use std::process::ExitCode;

use clap::FromArgMatches;
use classgate_verifier::Verdict;

use crate::args::{Cli, Command};

/// Wrong usage or unreadable input. clap ends with the same status, and a panic with 101.
const NO_VERDICT: u8 = 2;

fn main() -> ExitCode {
    print::report_panics();
    let cli = Cli::from_arg_matches(&help::command().get_matches()).unwrap_or_else(|error| error.exit());
    let status = match cli.command {
        Command::Verify(args) => verify::verify(args).map(status_of),
        Command::VerifyAttestation(args) => attestation::verify(&args).map(status_of),
        Command::Types(args) => types::types(args).map(status_of),
        Command::Certify(args) => certificates::certify(args).map(status_of),
        Command::Check(args) => certificates::check(args).map(status_of),
        Command::Keygen(args) => keys::keygen(&args).map(|()| 0),
        Command::Export(args) => export::export(args).map(|()| 0),
        Command::Prove(args) => prove::prove(args).map(status_of),
        Command::Preverify(args) => preverify::preverify(args).map(status_of),
        #[cfg(feature = "server")]
        Command::Serve(args) => serve::serve(*args).map(|()| 0),
        #[cfg(feature = "server")]
        Command::Token(args) => args.run(serve::admin::token).map(|()| 0),
        #[cfg(feature = "server")]
        Command::Tenant(args) => args.run(serve::admin::tenant).map(|()| 0),
        Command::Completions { shell } => help::completions(shell).map(|()| 0),
    };
    ExitCode::from(status.unwrap_or_else(|error| {
        print::to_stderr("error", &error);
        NO_VERDICT
    }))
}

fn status_of(verdict: Verdict) -> u8 {
    match verdict {
        Verdict::Verified => 0,
        Verdict::Rejected => 1,
        Verdict::Undecided => 3,
    }
}
