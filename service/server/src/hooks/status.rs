//! What a commit status says. Only a result that has judged every artifact, and passes, is green.

use classgate_api::v1::{self, Verdict, Verification};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::limits;

/// Written as GitHub's words.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum State {
    Pending,
    Success,
    /// The code is rejected, or fails its policy.
    Failure,
    /// There is no verdict on some of it.
    Error,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Status {
    pub state: State,
    pub description: String,
    pub verification: Option<String>,
    pub link: Option<String>,
}

impl Status {
    fn new(state: State, description: &str) -> Self {
        Self { state, description: fitted(description, limits::DESCRIPTION_CHARS), verification: None, link: None }
    }

    pub fn pending() -> Self {
        Self::new(State::Pending, "Verifying the bytecode")
    }

    pub fn unchecked(cause: &str) -> Self {
        Self::new(State::Error, &format!("Not checked: {cause}"))
    }

    /// `names` are those of the inputs, in their order.
    pub fn of(result: &Verification, names: &[&str], link: Option<String>) -> Self {
        if result.state() != v1::State::Done {
            let cause = result.error.as_ref().map_or("the verification was cancelled", |problem| &problem.detail);
            return Self::unchecked(&with_name(cause, names));
        }
        // A policy may let undecided input pass, but one in which no class could be found has not been checked at all.
        let is_empty = |input: &v1::InputResult| input.counts.as_ref().is_none_or(|counts| counts.classes == 0);
        let empty = result.inputs.iter().zip(names).find(|(input, _)| is_empty(input));
        let status = match (empty, result.verdict()) {
            (Some((_, name)), Verdict::Verified | Verdict::Undecided) => {
                Self::unchecked(&format!("the artifact {} has no classes that can be read", brief(name)))
            }
            (None, _) if result.passed() => Self::new(State::Success, &summary(result)),
            (_, Verdict::Undecided) if result.decision.is_none() => Self::new(State::Error, &summary(result)),
            _ => Self::new(State::Failure, &summary(result)),
        };
        Self { verification: Some(result.id.clone()), link, ..status }
    }

    /// Adds what all providers spell alike.
    pub fn with_link(&self, mut body: Value) -> Value {
        body["description"] = self.description.as_str().into();
        if let Some(link) = &self.link {
            body["target_url"] = link.as_str().into();
        }
        body
    }
}

fn summary(result: &Verification) -> String {
    let counts = result.counts.unwrap_or_default();
    let classes = format!("{} {}", counts.classes, if counts.classes == 1 { "class" } else { "classes" });
    let verdict = match result.verdict() {
        Verdict::Verified => format!("VERIFIED: {classes}"),
        Verdict::Rejected => format!("REJECTED: {} of {classes}", counts.rejected),
        _ => format!("UNDECIDED: {} of {classes}", counts.undecided),
    };
    match (&result.decision, result.findings.first().filter(|_| !result.passed())) {
        (Some(decision), _) => format!("{verdict}; {}", decision.reason),
        (_, Some(first)) if first.class_name.is_empty() => format!("{verdict}; {}", first.message),
        (_, Some(first)) => format!("{verdict}; {}: {}", first.class_name, first.message),
        _ => format!("{verdict} against {}", result.platform),
    }
}

/// The verifier knows an input only by its number.
fn with_name(cause: &str, names: &[&str]) -> String {
    let named = || {
        let (number, rest) = cause.strip_prefix("input ")?.split_once(':')?;
        Some(format!("{}:{rest}", brief(names.get(number.parse::<usize>().ok()?.checked_sub(1)?)?)))
    };
    named().unwrap_or_else(|| cause.to_owned())
}

/// A name that leaves room for the rest of a description.
pub(super) fn brief(name: &str) -> String {
    fitted(name, limits::NAME_CHARS)
}

/// One line of at most `most` characters. GitHub refuses those that take four bytes.
pub(super) fn fitted(text: &str, most: usize) -> String {
    let plain = text.chars().map(|letter| if letter.is_control() || letter.len_utf8() == 4 { '?' } else { letter });
    if text.chars().nth(most).is_none() { plain.collect() } else { plain.take(most - 3).chain(['.'; 3]).collect() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_description_has_at_most_140_plain_characters() {
        assert_eq!(fitted(&"é".repeat(140), 140), "é".repeat(140));
        assert_eq!(fitted(&"é".repeat(141), 140), "é".repeat(137) + "...");
        assert_eq!(Status::unchecked("a\n\u{1F680}").description, "Not checked: a??");
    }
}
