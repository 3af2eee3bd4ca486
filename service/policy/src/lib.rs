//! Policies and baselines, which turn findings into a decision.
//!
//! A [`Policy`] acts twice: it sets the options of a job, and it gives each finding of the outcome a ruling. A
//! [`Baseline`] then excuses the findings that an earlier report has. Neither changes a verdict.

mod baseline;
mod decide;
mod limits;
mod names;
mod read;
mod table;
mod typos;
mod waiver;

use classgate_verifier::{Options, Restrictions};

pub use baseline::{Baseline, BaselineError};
pub use limits::POLICY_BYTES;
pub use table::PolicyError;

/// What a gate accepts. The default fails every error and everything undecided.
#[derive(Clone, Debug, Default)]
pub struct Policy {
    /// The Java release to judge for.
    pub target: Option<u16>,
    /// What comes first on the class path.
    pub class_path: Vec<Library>,
    /// Its text as UTF-8 with line feeds, so that no editor's habits change its digest.
    pub text: String,
    /// The SHA-256 of that text, in hexadecimal.
    pub digest: String,
    link: bool,
    restrictions: Restrictions,
    passes_undecided: bool,
    optional_packages: Vec<String>,
    levels: decide::Levels,
    waivers: Vec<waiver::Waiver>,
}

/// An element of a policy's class path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Library {
    /// A path, from the folder of the policy's file.
    Path(String),
    /// An artifact in a service, by its SHA-256 in lower-case hexadecimal.
    Stored(String),
}

impl Policy {
    /// Adds what it asks of the verifier to `options`.
    pub fn configure(&self, options: &mut Options) {
        options.link |= self.link;
        options.restrictions = self.restrictions.clone();
    }
}
