//! The binary, run as its users run it.

mod certificates;
#[cfg(feature = "server")]
mod contract;
mod export;
mod formats;
mod gate;
mod model;
mod preverify;
mod prove;
#[cfg(feature = "server")]
mod remote;
#[cfg(feature = "server")]
mod serve;
mod support;
mod types;
mod usage;
mod verify;
