//! Issues certificates, and checks them with the device's checker (Klein and Nipkow).
//!
//! A method's entries are found by trial: none but the marks on its loops, if that is enough, and else the least
//! differences that bring the checker's own frames up to the method's well-typing. Entries are issued only once the
//! checker has passed the method with them.

mod check;
mod class_table;
mod encode;
mod entries;
mod graph;
mod issue;
mod method;
mod plan;

pub use check::check;
pub use class_table::class_table;
pub use entries::certificate_entries;
pub use issue::{CertificateSummary, Certification, Coverage, certify, certify_with};

use classgate_archive::{Input, ReadError};

use crate::{Engine, Error, Options};

/// The options of a job on whole classes: a device checks every method or none.
fn of_all_methods(options: &Options) -> Options {
    // A certificate has one frame for each instruction, which the model checker's verdict does not promise.
    let engine = if options.engine == Engine::Model { Engine::Auto } else { options.engine };
    Options { method: None, engine, ..options.clone() }
}

fn digest_of(input: &Input) -> Result<[u8; 32], Error> {
    input.digest().map_err(|error| Error::Read {
        input: input.label().to_owned(),
        source: match error {
            ReadError::Io(source) => source,
            other => std::io::Error::other(other),
        },
    })
}
