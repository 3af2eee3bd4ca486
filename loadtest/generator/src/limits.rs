//! Every limit of the generator, with its reason.

use std::time::Duration;

/// The longest run, so that a slip of the finger stops by itself.
pub const LONGEST_RUN_SECONDS: f64 = 3600.0;
/// The highest rate that can be asked for. One thread sends far less.
pub const HIGHEST_RATE: f64 = 10_000_000.0;
/// How long a run goes on past its end, to send what is late and to hear the replies.
pub const OVERTIME: Duration = Duration::from_secs(10);
/// How long connecting and storing the fixtures may take.
pub const PREPARATION: Duration = Duration::from_secs(120);
/// The pause after a failure, so that a server that is down is not asked in a tight loop.
pub const FAILURE_PAUSE: Duration = Duration::from_millis(10);
/// The pause between two looks at a queued job.
pub const POLL_PAUSE: Duration = Duration::from_millis(25);
/// One reply. The largest that a scenario asks for has some tens of KiB.
pub const REPLY_BYTES: usize = 16 << 20;
/// The headers of one reply.
pub const HEADERS: usize = 32;
/// Calls at once on one gRPC connection. hyper's servers allow 200.
pub const STREAMS_PER_CONNECTION: usize = 64;
/// What is shown of a reply in a complaint.
pub const QUOTED_BYTES: usize = 300;
