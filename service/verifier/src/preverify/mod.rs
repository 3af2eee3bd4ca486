//! Rewrites an input so that one linear sweep can check it: no subroutines, no dead code, and fresh frames.
//!
//! A class goes through four steps, and is replaced only if it passes the last:
//!
//! 1. [`survey`]: each method must be safe as it stands, by its own frames, by inference, or with subroutines by the
//!    model checker.
//! 2. [`code`]: a method that needs it is laid out anew, and [`frames`] infers the frames of the result.
//! 3. [`upgrade`]: what the new class version no longer tolerates is put right.
//! 4. [`class`] reads the new bytes back and checks them as a JVM would. Nothing that went before is trusted.

mod budget;
mod class;
mod code;
mod flags;
mod frames;
mod merges;
mod obstacle;
mod survey;
mod upgrade;

use std::io::Write;
use std::sync::OnceLock;

use classgate_archive::{Repack, RepackError};
use classgate_classfile::Version;

use crate::describe::source_file;
use crate::judge::Sequel;
use crate::loading::Entry;
use crate::methods::{Methods, Typing};
use crate::run::{run, summarize};
use crate::{ClassOutcome, Control, Engine, Error, Finding, Job, Options, Outcome, Rule, Verdict};
pub use obstacle::PreverifyRule;

/// Before this version, some JVMs read the header of `Code` in another layout.
const FIRST_WITH_WIDE_CODE: Version = Version { major: 45, minor: 3 };
/// The first class version with a `StackMapTable`.
const FIRST_WITH_FRAMES: u16 = 50;
/// Java 8's. Every maintained JVM loads it, and from 53 on a JVM refuses more when code writes a final field.
const DEFAULT_CLASS_VERSION: u16 = 52;

/// Which frames [`preverify`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Frames {
    /// A `StackMapTable`, in classes of at least this major version: by default 52, or the target's if that is lower.
    StackMapTable(Option<u16>),
    /// CLDC's `StackMap`. Classes keep their version, so from 50 on they get a `StackMapTable` too.
    Cldc,
}

/// What [`preverify`] did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Preverification {
    /// The verdict on each class as it is in the new jar. An undecided class is there unchanged.
    pub outcome: Outcome,
    /// `None` if no jar was written, because a class is rejected.
    pub summary: Option<PreverifySummary>,
}

/// What differs in the new jar.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PreverifySummary {
    /// The classes that were replaced.
    pub rewritten_classes: usize,
    /// Their methods that had subroutines.
    pub inlined_methods: usize,
}

/// Why [`preverify`] has no result.
#[derive(Debug, thiserror::Error)]
pub enum PreverifyError {
    /// As for any job.
    #[error(transparent)]
    Job(#[from] Error),
    /// The job has this many inputs.
    #[error("one jar is made from one input, not from {0}; put the others on the class path")]
    Inputs(usize),
    /// The class version asked for has no `StackMapTable`, or the target does not load it.
    #[error("{}", class_version_help(*asked, *release))]
    ClassVersion {
        /// The major version.
        asked: u16,
        /// The target's Java release.
        release: u16,
    },
    /// The jar could not be written, or only in part.
    #[error("cannot write the jar: {0}")]
    Write(#[from] RepackError),
}

fn class_version_help(asked: u16, release: u16) -> String {
    match Version::major_of_release(release) {
        ..FIRST_WITH_FRAMES => format!("Java {release} has no StackMapTable; ask for CLDC frames, or a later target"),
        newest => format!(
            "the class version must be from {FIRST_WITH_FRAMES} (Java 6) to {newest} (Java {release}), not {asked}"
        ),
    }
}

/// Writes the job's one input to `out` as a jar that needs no type inference, unless a class of it is rejected.
///
/// The options' engine, method and `cldc` do not apply. The jar's bytes are a function of the job and of `frames`.
pub fn preverify(
    job: &Job<'_>,
    frames: Frames,
    out: &mut impl Write,
    control: &Control<'_>,
) -> Result<Preverification, PreverifyError> {
    let [input] = job.inputs else { return Err(PreverifyError::Inputs(job.inputs.len())) };
    let goal = Goal::new(frames, job.platform.release())?;
    let options = &Options { engine: Engine::Infer, method: None, cldc: false, ..job.options.clone() };
    let preverifier = Preverifier { goal, jar: Repack::new(input), failure: OnceLock::new() };
    let (mut outcome, reports) = run(&Job { options, ..*job }, control, &preverifier)?;
    if let Some(failure) = preverifier.failure.into_inner() {
        return Err(failure.into());
    }

    let (mut classes, mut summary) = (outcome.inputs.remove(0).classes, PreverifySummary::default());
    for (class, report) in classes.iter_mut().zip(reports) {
        class.findings.extend(report.findings);
        class.source_file = class.source_file.take().or(report.source_file);
        class.verdict = Verdict::of(&class.findings);
        summary.rewritten_classes += report.summary.rewritten_classes;
        summary.inlined_methods += report.summary.inlined_methods;
    }
    let mut judged = summarize(input, classes);
    let summary = (judged.verdict != Verdict::Rejected).then_some(summary);
    if summary.is_some() {
        let voided = |path| Finding::new(Rule::Preverify(PreverifyRule::Signature)).about(path);
        judged.findings.extend(preverifier.jar.write(out)?.into_iter().map(voided));
    }
    Ok(Preverification { outcome: Outcome::new(vec![judged]), summary })
}

/// What classes are to become.
#[derive(Clone, Copy)]
struct Goal {
    lowest_major: u16,
    is_cldc: bool,
}

impl Goal {
    fn new(frames: Frames, release: u16) -> Result<Self, PreverifyError> {
        let Frames::StackMapTable(asked) = frames else { return Ok(Self { lowest_major: 0, is_cldc: true }) };
        let newest = Version::major_of_release(release);
        let asked = asked.unwrap_or(DEFAULT_CLASS_VERSION.min(newest));
        if !(FIRST_WITH_FRAMES..=newest).contains(&asked) {
            return Err(PreverifyError::ClassVersion { asked, release });
        }
        Ok(Self { lowest_major: asked, is_cldc: false })
    }

    /// The version of a class once it is rewritten.
    fn version(self, old: Version) -> Version {
        old.max(Version { major: self.lowest_major, minor: 0 }).max(FIRST_WITH_WIDE_CODE)
    }

    /// The checks that a class of this version must pass afterwards.
    fn typings(self, old: Version) -> impl Iterator<Item = Typing> {
        let table = (self.version(old).major >= FIRST_WITH_FRAMES).then_some(Typing::StackMapTable);
        table.into_iter().chain(self.is_cldc.then_some(Typing::StackMap))
    }
}

struct Preverifier<'a> {
    goal: Goal,
    jar: Repack<'a>,
    failure: OnceLock<RepackError>,
}

/// What there is to say of one class, beyond its form and its supertypes.
#[derive(Default)]
struct Report {
    findings: Vec<Finding>,
    source_file: Option<String>,
    summary: PreverifySummary,
}

impl Sequel for Preverifier<'_> {
    type Output = Report;

    const TYPES_METHODS_ITSELF: bool = true;

    fn follow(&self, entry: Entry, outcome: &ClassOutcome, methods: Option<&mut Methods<'_, '_>>) -> Report {
        let Some(methods) = methods else { return Report::default() };
        match class::rewrite(methods, self.goal, outcome) {
            Ok(None) => Report::default(),
            Ok(Some(rewritten)) => {
                if let Err(failure) = self.jar.replace(entry.index as usize, &rewritten.bytes) {
                    drop(self.failure.set(failure));
                }
                let summary = PreverifySummary { rewritten_classes: 1, inlined_methods: rewritten.inlined_methods };
                Report { summary, ..Report::default() }
            }
            Err(findings) => Report { findings, source_file: source_file(methods.class.file), ..Report::default() },
        }
    }
}
