//! Times as the database has them: microseconds since 1970, which both kinds of database compare alike.

use std::time::Duration;

use chrono::{DateTime, SecondsFormat, Utc};

pub(crate) type Micros = i64;

pub(crate) fn now() -> Micros {
    Utc::now().timestamp_micros()
}

/// In RFC 3339, to the second.
pub(crate) fn text(time: Micros) -> String {
    DateTime::from_timestamp_micros(time).unwrap_or_default().to_rfc3339_opts(SecondsFormat::Secs, true)
}

pub(crate) fn after(time: Duration) -> Micros {
    now().saturating_add(micros(time))
}

pub(crate) fn before(time: Duration) -> Micros {
    now().saturating_sub(micros(time))
}

pub(crate) fn since(time: Micros) -> Duration {
    Duration::from_micros((now() - time).max(0).unsigned_abs())
}

fn micros(time: Duration) -> Micros {
    time.as_micros().try_into().unwrap_or(Micros::MAX)
}
