//! The messages of the classgate API, generated from its `.proto` files.
//!
//! Their `serde` form is the standard JSON mapping with defaults written out. The feature `grpc` adds the clients.

mod decision;
mod explanation;
mod group;
mod limits;
mod method_type;
mod outcome;
mod proof;
mod render;
mod restore;

pub use classgate_report::{ReportOptions, TextOptions};
pub use explanation::PathRoom;
pub use render::{ReportFormat, render, write_json, write_json_lines};
pub use restore::BadMessage;

/// The package `classgate.v1`.
#[allow(missing_docs, clippy::all)]
pub mod v1 {
    include!(concat!(env!("OUT_DIR"), "/classgate.v1.rs"));
    include!(concat!(env!("OUT_DIR"), "/classgate.v1.serde.rs"));
}

/// The encoded `FileDescriptorSet` of [`v1`], with its comments.
pub const FILE_DESCRIPTOR_SET: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));
