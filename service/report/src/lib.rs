//! Findings in words: a sentence and advice for each, and text reports for a person to read.
//!
//! Names come from class files, so they are hostile. Whatever this crate writes has passed through [`Printable`].

mod advice;
mod decision;
mod explanation;
mod group;
mod limits;
mod located;
mod message;
mod options;
mod text;
mod words;

pub use advice::advice;
pub use decision::decision_reason;
pub use explanation::{explanation, failure, origin, remedy};
pub use group::{Group, group_id, groups};
pub use located::{InClass, Located};
pub use message::{message, question};
pub use options::ReportOptions;
pub use text::{
    TextOptions, write_certificate_entries, write_certificate_summary, write_method_types, write_outcome,
    write_preverify_summary,
};
pub use words::Printable;
