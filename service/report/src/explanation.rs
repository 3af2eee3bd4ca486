//! An explanation in words: whether a path fails, what happens on it, and what to do.

use classgate_verifier::{Explanation, FailingPath, Finding, Origin, Rule, TypingRule};

use crate::advice::advice;
use crate::message::message;
use crate::words::Name;

const FRESH_FRAMES: &str =
    "recompute the frames against the classes that you ship (ASM: COMPUTE_FRAMES), or run `classgate preverify`";
const AGREEING_TYPES: &str = "make the paths agree before they meet: initialize the local, or cast the value, on each. \
    If they are calls of a subroutine, `classgate preverify` inlines it";
const AGREEING_FRAMES: &str =
    "make the paths agree before they meet, in the height of the stack and in each type that is used afterwards";
const MODEL_ACCEPTS: &str = "`classgate verify --engine model` accepts the method as it is";

/// Whether a path fails and where, in one line without a full stop. `None` if the finding has no explanation.
pub fn explanation(finding: &Finding) -> Option<String> {
    Some(match finding.explanation.as_ref()? {
        Explanation::Path(path) => {
            let (end, cause) = (path.end().offset, format!("{} [{}]", path.rule.summary(), path.rule.id()));
            if path.confirms(finding) {
                format!("a path from the method's entry fails at offset {end}")
            } else if finding.offset == Some(end) {
                format!("this is a symptom: a path fails here because {cause}")
            } else {
                format!("this is a symptom: the failing path ends elsewhere, at offset {end}, where {cause}")
            }
        }
        Explanation::StaleFrames => "no path fails: the frames are stale".to_owned(),
        Explanation::OnlyMerge => "no path fails: only the merge fails".to_owned(),
        Explanation::Unknown => {
            "the search for a failing path gave up: there are too many states, or the code has another fault".to_owned()
        }
    })
}

/// What to do about a finding. With an explanation that is the cure for the cause, and else its rule's advice.
pub fn remedy(finding: &Finding) -> String {
    match &finding.explanation {
        Some(Explanation::Path(path)) => advice(path.rule).to_owned(),
        Some(Explanation::StaleFrames) => FRESH_FRAMES.to_owned(),
        Some(Explanation::OnlyMerge) => match finding.cited_rule() {
            Some(cited) => merge_advice(cited).to_owned(),
            None => format!("{}; {MODEL_ACCEPTS}", merge_advice(finding.rule)),
        },
        Some(Explanation::Unknown) | None => advice(finding.cited_rule().unwrap_or(finding.rule)).to_owned(),
    }
}

/// The advice on the other rules takes the code, or its frames, to be at fault.
fn merge_advice(rule: Rule) -> &'static str {
    use TypingRule::*;
    match rule {
        Rule::Typing(MergeHeight | FrameHeight) => advice(Rule::Typing(MergeHeight)),
        Rule::Typing(MergeType | RecursiveSubroutine | MultipleReturns | InactiveSubroutine | UnlinkableSubroutine) => {
            advice(rule)
        }
        Rule::Typing(StackType | LocalType | ReturnType | FrameType) => AGREEING_TYPES,
        _ => AGREEING_FRAMES,
    }
}

/// What goes wrong at the last instruction of a path: `this needs an int in local 1, but finds null`.
pub fn failure(path: &FailingPath) -> String {
    use TypingRule::*;
    let [expected, found] = [&path.expected, &path.found].map(|text| text.as_deref().map(value));
    match (path.rule, expected, found) {
        (Rule::Typing(StackType | LocalType), Some(expected), Some(found)) => {
            let place = path.subject.as_deref().map(|subject| format!(" in {}", Name(subject))).unwrap_or_default();
            format!("this needs {expected}{place}, but finds {found}")
        }
        (Rule::Typing(StackUnderflow), Some(expected), None) => {
            format!("this needs {expected}, but the stack is empty")
        }
        (Rule::Typing(StackUnderflow), Some(expected), Some(found)) => {
            let plural = if expected == "1" { "" } else { "s" };
            format!("this takes {expected} slot{plural} from the stack, which has {found}")
        }
        (Rule::Typing(ReturnType), Some(expected), Some(found)) => {
            format!("the method must return {expected}, but this returns {found}")
        }
        (Rule::Typing(SplitValue), _, Some(found)) => format!("this takes half of {found}"),
        (Rule::Typing(FallsOffEnd), ..) => "the code ends after this".to_owned(),
        _ => message(&path.breach()),
    }
}

/// Where the offending value on a path comes from, in one line without a full stop.
pub fn origin(path: &FailingPath) -> Option<String> {
    let made = made_value(path);
    Some(match path.origin.as_ref()? {
        Origin::Unwritten => format!("nothing on this path writes {}", Name(path.subject.as_deref().unwrap_or("it"))),
        Origin::Argument(local) => format!("the caller passes {made} in local {local}"),
        Origin::Instruction(maker) => format!("offset {} ({}) pushes {made}", maker.offset, Name(&maker.text)),
        Origin::Handler(offset) => format!("the handler at offset {offset} catches {made}"),
    })
}

/// The offending value as it was made. Only half of it may be left where the path fails.
pub(crate) fn made_value(path: &FailingPath) -> String {
    match path.found.as_deref() {
        None | Some("top") => "the value at fault".to_owned(),
        Some(found) => value(found.trim_start_matches("the second half of ")),
    }
}

/// A type as a noun phrase. Kinds of value and numbers are phrases already.
fn value(text: &str) -> String {
    let is_phrase = ["a ", "an ", "the "].iter().any(|article| text.starts_with(article));
    if let Some(offset) = text.strip_prefix("uninitialized(").and_then(|rest| rest.strip_suffix(')')) {
        return format!("the uninitialized object from offset {}", Name(offset));
    }
    match text {
        "void" => "nothing".to_owned(),
        "top" => "no usable value".to_owned(),
        "uninitializedThis" => "the uninitialized this".to_owned(),
        _ if is_phrase || text == "null" || text.parse::<u32>().is_ok() => Name(text).to_string(),
        _ if text.starts_with(['a', 'e', 'i', 'o', 'A', 'E', 'I', 'O']) => format!("an {}", Name(text)),
        _ => format!("a {}", Name(text)),
    }
}
