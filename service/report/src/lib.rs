//! Findings in words: a sentence and advice for each, and reports as text, HTML, JUnit XML and SARIF.
//!
//! Names come from class files, so they are hostile. Whatever this crate writes has passed through [`Printable`].

mod advice;
mod brief;
mod cause;
mod decision;
mod explanation;
mod group;
mod html;
mod junit;
mod level;
mod limits;
mod listing;
mod located;
mod message;
mod options;
mod sarif;
mod summary;
mod text;
mod words;

pub use advice::advice;
pub use decision::decision_reason;
pub use explanation::{explanation, failure, origin, remedy};
pub use group::{Group, group_id, groups};
pub use html::write_html;
pub use junit::write_junit;
pub use located::{InClass, Located};
pub use message::{message, question};
pub use options::ReportOptions;
pub use sarif::{FINGERPRINT_KEY, source_path, write_sarif};
pub use text::{
    TextOptions, write_certificate_entries, write_certificate_summary, write_method_types, write_outcome,
    write_preverify_summary, write_proof,
};
pub use words::Printable;
