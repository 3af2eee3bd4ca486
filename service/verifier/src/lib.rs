//! The verification engines and their findings.
//!
//! [`verify`] answers as the platform's HotSpot does when it loads and links each class of a [`Job`], and
//! [`method_types`] shows the frames behind that answer. Both block, and neither runs any of the code.

mod certificate;
mod decision;
mod describe;
mod engine;
mod explain;
mod explanation;
mod export;
mod finding;
mod fingerprint;
mod flow;
mod job;
mod judge;
mod limits;
mod line_ends;
mod link;
mod listing;
mod loading;
mod method_type;
mod methods;
mod options;
mod outcome;
mod preverify;
mod restrictions;
mod room;
mod rule;
mod run;
mod scope;
mod selection;
mod selector;
mod snapshot;

pub use certificate::{
    CertificateSummary, Certification, Coverage, certificate_entries, certify, certify_with, check, class_table,
};
pub use classgate_classfile::FormatRule;
pub use classgate_device::{BundleError, CertificateRule};
pub use classgate_typing::{LoadRule, TypingRule};
pub use decision::{Decision, PolicyId, Ruling};
pub use explanation::{Explanation, FailingPath, Origin, PathStep};
pub use export::{Export, ExportError, ExportFormat, export};
pub use finding::{Finding, MissingClass, Question};
pub use job::{Control, Error, Job};
pub use limits::Limits;
pub use listing::{method_outlines, method_types};
pub use method_type::{Block, Edge, EdgeKind, FrameTypes, MethodType, Reach, SubroutineRecord, TypedInstruction};
pub use options::{Engine, Options};
pub use outcome::{ClassOutcome, InputOutcome, MissingPackage, Outcome, Verdict};
pub use preverify::{Frames, Preverification, PreverifyError, PreverifyRule, PreverifySummary, preverify};
pub use restrictions::{Api, Forbidden, Restrictions};
pub use rule::{InputRule, LinkRule, PolicyRule, Rule, Severity};
pub use run::verify;
pub use selector::{BadSelector, MethodSelector};

/// Part of every cache key. It goes up whenever a change could give any input another result.
pub const RULES_VERSION: u32 = 1;
