//! The `Prefer` header of RFC 7240. What is not understood in it is ignored, as the RFC asks.

use std::time::Duration;

use axum::http::HeaderMap;

#[derive(Debug, Default, PartialEq)]
pub(super) struct Prefer {
    pub respond_async: bool,
    pub wait: Option<Duration>,
}

impl Prefer {
    pub fn of(headers: &HeaderMap) -> Self {
        let mut prefer = Self::default();
        let lines = headers.get_all("prefer").iter().filter_map(|line| line.to_str().ok());
        for preference in lines.flat_map(|line| line.split(',')) {
            let preference = preference.split_once(';').map_or(preference, |(first, _)| first);
            let (name, value) = preference.split_once('=').unwrap_or((preference, ""));
            match name.trim().to_ascii_lowercase().as_str() {
                "respond-async" => prefer.respond_async = true,
                "wait" => prefer.wait = value.trim().trim_matches('"').parse().ok().map(Duration::from_secs),
                _ => {}
            }
        }
        prefer
    }

    /// Whether the client wants a 202, whatever the state of the work.
    pub fn never_waits(&self) -> bool {
        self.respond_async && self.wait.is_none()
    }

    /// How long the client will wait for the result, if it says.
    pub fn patience(&self) -> Option<Duration> {
        if self.never_waits() { Some(Duration::ZERO) } else { self.wait }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_lists_over_several_lines() {
        let mut headers = HeaderMap::new();
        headers.append("prefer", "return=minimal; x=1, Respond-Async".parse().unwrap());
        assert!(Prefer::of(&headers).never_waits());
        headers.append("prefer", "wait = \"7\"".parse().unwrap());
        assert_eq!(Prefer::of(&headers), Prefer { respond_async: true, wait: Some(Duration::from_secs(7)) });
        headers.insert("prefer", "wait=soon".parse().unwrap());
        assert_eq!(Prefer::of(&headers), Prefer::default());
    }
}
