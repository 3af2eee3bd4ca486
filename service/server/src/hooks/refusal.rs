//! Why a call to another system failed, and whether it may work later.

use std::time::Duration;

use axum::http::{HeaderMap, StatusCode};
use chrono::DateTime;

use super::limits;
use crate::error::Error;

/// Causes go into commit statuses and the log, so they hold no URL, no secret and nothing of a reply's body.
#[derive(Debug)]
pub(super) enum Fault {
    /// It may work later, and not before this pause.
    Later(String, Duration),
    Final(String),
    /// This server cannot go on now. That costs no try.
    Busy(Error),
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        if error.retry_after().is_some() { Self::Busy(error) } else { Self::Final(error.to_string()) }
    }
}

impl Fault {
    pub fn later(cause: impl Into<String>) -> Self {
        Self::Later(cause.into(), Duration::ZERO)
    }

    /// Puts what was being done before the cause.
    pub fn of(self, work: &str) -> Self {
        match self {
            Self::Later(cause, pause) => Self::Later(format!("{work}: {cause}"), pause),
            Self::Final(cause) => Self::Final(format!("{work}: {cause}")),
            busy @ Self::Busy(_) => busy,
        }
    }
}

/// A reply that is neither a success nor a redirect.
pub(super) struct Refusal<'a> {
    pub status: StatusCode,
    pub headers: &'a HeaderMap,
    pub body: &'a [u8],
    /// Whether a redirect to another origin led here.
    pub is_elsewhere: bool,
}

impl Refusal<'_> {
    /// `now` is in seconds since 1970.
    pub fn fault(&self, now: i64) -> Fault {
        let (code, pause) = (self.status.as_u16(), self.pause(now));
        let speaks_of_limit = String::from_utf8_lossy(self.body).to_ascii_lowercase().contains("rate limit");
        let later = |cause, pause: Duration| Fault::Later(cause, pause.saturating_add(limits::PAUSE_MARGIN));
        match code {
            403 | 429 if code == 429 || pause.is_some() || speaks_of_limit => {
                later(format!("a rate limit (HTTP {code})"), pause.unwrap_or(limits::RATE_LIMIT_PAUSE))
            }
            // GitLab answers 409 while another status of the commit is being written.
            408 | 409 | 425 | 500.. => later(format!("HTTP {}", self.status), pause.unwrap_or_default()),
            // A signed link lasts a minute, and the next try gets a new one.
            401 | 403 if self.is_elsewhere => Fault::later(format!("the storage refused the link (HTTP {code})")),
            401 | 403 => Fault::Final(format!("access is refused (HTTP {code}); check the hook's token")),
            404 => Fault::Final("it is absent, expired or hidden (HTTP 404)".into()),
            410 => Fault::Final("it has expired (HTTP 410)".into()),
            _ => Fault::Final(format!("HTTP {}", self.status)),
        }
    }

    /// What `Retry-After` says or, if no requests are left, GitHub's or GitLab's header for when there are new ones.
    fn pause(&self, now: i64) -> Option<Duration> {
        let text = |name: &str| Some(self.headers.get(name)?.to_str().ok()?.trim());
        let until = |time: i64| time.saturating_sub(now).max(0).unsigned_abs();
        let asked = text("retry-after").and_then(|value| {
            value.parse().ok().or_else(|| Some(until(DateTime::parse_from_rfc2822(value).ok()?.timestamp())))
        });
        let reset = ["x-ratelimit", "ratelimit"].into_iter().find_map(|prefix| {
            text(&format!("{prefix}-remaining")).filter(|&left| left == "0")?;
            let time = text(&format!("{prefix}-reset")).and_then(|time| time.parse().ok());
            Some(time.map_or(limits::RATE_LIMIT_PAUSE.as_secs(), until))
        });
        asked.max(reset).map(Duration::from_secs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The seconds until the next try, if there is one.
    fn pause(code: u16, headers: &[(&str, &str)], body: &str) -> Option<u64> {
        let headers = &headers.iter().map(|(name, value)| (name.parse().unwrap(), value.parse().unwrap())).collect();
        let status = StatusCode::from_u16(code).unwrap();
        match (Refusal { status, headers, body: body.as_bytes(), is_elsewhere: false }).fault(1000) {
            Fault::Later(_, pause) => Some(pause.as_secs()),
            _ => None,
        }
    }

    #[test]
    fn a_rate_limit_is_waited_out_and_a_refused_token_is_not() {
        assert_eq!(pause(403, &[("x-ratelimit-remaining", "0"), ("x-ratelimit-reset", "1900")], ""), Some(901));
        assert_eq!(pause(403, &[("x-ratelimit-remaining", "7"), ("x-ratelimit-reset", "1900")], "no"), None);
        assert_eq!(pause(403, &[], "You have exceeded a secondary Rate Limit"), Some(61));
        assert_eq!(pause(403, &[("retry-after", "90")], ""), Some(91));
        assert_eq!(pause(429, &[("ratelimit-remaining", "0"), ("ratelimit-reset", "900")], ""), Some(1));
        assert_eq!(pause(429, &[("retry-after", "soon")], ""), Some(61));
        assert_eq!(pause(503, &[("retry-after", "Thu, 01 Jan 1970 00:20:00 GMT")], ""), Some(201));
        assert_eq!(pause(429, &[("retry-after", "18446744073709551615")], ""), Some(u64::MAX));
        assert_eq!([401, 404, 410, 422].map(|code| pause(code, &[], "")), [None; 4]);
    }
}
