//! What a webhook may cost. The artifacts of one build are also bound, together, by `--max-upload-bytes`.

use std::time::Duration;

const MIB: u64 = 1 << 20;

/// The hooks file, and each file with a secret.
pub(super) const FILE_BYTES: u64 = MIB;
/// An event. It is held before its signature is known. GitLab needs about 1 KiB for each job of a pipeline.
pub(crate) const EVENT_BYTES: u64 = 8 * MIB;
/// How far a signed timestamp may be from our clock, as in the libraries for Standard Webhooks.
pub(super) const CLOCK_SKEW: Duration = Duration::from_mins(5);

/// One reply of an API.
pub(super) const REPLY_BYTES: u64 = 16 * MIB;
/// A refusal, which is read only to tell a rate limit.
pub(super) const REFUSAL_BYTES: u64 = 64 * 1024;
/// The most that GitHub puts on a page, and the pages of one list.
pub(super) const PAGE_SIZE: &str = "100";
pub(super) const PAGES: usize = 100;
/// The matching artifacts of one build: as many as a matrix on GitHub has jobs.
pub(super) const ARTIFACTS: usize = 256;
pub(super) const REDIRECTS: usize = 5;
/// One download with its redirects, and the longest silence in it.
pub(super) const DOWNLOAD_TIME: Duration = Duration::from_mins(15);
pub(super) const DOWNLOAD_SILENCE: Duration = Duration::from_mins(1);

/// The tries for `pending`. The check matters more, and goes on without it.
pub(super) const PENDING_TRIES: i64 = 2;
/// The tries for a list or a download, which span 13 minutes. Then the status says what failed.
pub(super) const FETCH_TRIES: i64 = 5;
/// The pause after a rate limit that names none, as GitHub asks.
pub(super) const RATE_LIMIT_PAUSE: Duration = Duration::from_mins(1);
/// The queue rounds times down to seconds, and a pause must not end early.
pub(super) const PAUSE_MARGIN: Duration = Duration::from_secs(1);
/// How long a build may wait for room in the queue and for its result.
pub(super) const RESULT_WAIT: Duration = Duration::from_hours(6);
/// The most for `release-delay`.
pub(super) const RELEASE_DELAY: Duration = Duration::from_hours(2);

/// GitHub refuses a longer description, and both providers a longer name of a status.
pub(super) const DESCRIPTION_CHARS: usize = 140;
pub(super) const CONTEXT_CHARS: usize = 255;
/// A name inside a description, so that the cause still fits.
pub(super) const NAME_CHARS: usize = 40;
