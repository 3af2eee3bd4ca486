//! Rewriting jars.

mod frames;
mod inlining;
mod jars;
mod jvm;
mod programs;
mod upgrading;

use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use classgate_archive::{EntryReader, Input, OpenOptions, Platform};
use classgate_assembler::{disassemble, instruction_text};
use classgate_classfile::{ClassFile, Code};
use classgate_verifier::{
    Control, Finding, Frames, Job, Options, Outcome, Preverification, PreverifyError, PreverifySummary, Verdict,
    preverify,
};

use crate::support::{jasmin, judge};

pub const DEFAULT: Frames = Frames::StackMapTable(None);

/// A result with its jar.
pub struct Done {
    pub outcome: Outcome,
    pub summary: Option<PreverifySummary>,
    pub jar: Vec<u8>,
}

fn newest() -> &'static Platform {
    static NEWEST: LazyLock<Platform> = LazyLock::new(|| Platform::builtin(Platform::NEWEST).unwrap());
    &NEWEST
}

fn open(jar: &[u8]) -> Input {
    Input::from_bytes("test.jar", jar.to_vec(), &OpenOptions::default()).unwrap()
}

fn attempt(job: &Job<'_>, frames: Frames, threads: usize) -> Result<Done, PreverifyError> {
    let control = Control { threads, cancel: &AtomicBool::new(false), progress: &AtomicUsize::new(0) };
    let mut jar = Vec::new();
    let Preverification { outcome, summary } = preverify(job, frames, &mut jar, &control)?;
    Ok(Done { outcome, summary, jar })
}

/// Preverifies, and checks what holds of every result: a verified class verifies in the jar and is not rewritten again.
pub fn rewrite_with(input: Input, frames: Frames, platform: &Platform, options: &Options) -> Done {
    let job = Job { inputs: &[input], class_path: &[], platform, options };
    let done = attempt(&job, frames, 1).unwrap();
    assert_eq!(done.outcome.verdict == Verdict::Rejected, done.jar.is_empty());
    assert_eq!(done.summary.is_none(), done.jar.is_empty());
    if done.outcome.verdict == Verdict::Verified {
        let inputs = &[open(&done.jar)];
        let verified = judge(inputs, platform, &Options { cldc: frames == Frames::Cldc, ..options.clone() });
        assert_eq!(verified.verdict, Verdict::Verified, "{verified:#?}");
        assert!(attempt(&Job { inputs, ..job }, frames, 1).unwrap().jar == done.jar, "a second run changes the jar");
    }
    done
}

fn rewrite(input: Input, frames: Frames) -> Done {
    rewrite_with(input, frames, newest(), &Options::default())
}

/// The result for a text all of whose classes must come out verified.
#[track_caller]
fn rewritten(text: &str) -> Done {
    let done = rewrite(jasmin(text), DEFAULT);
    assert_eq!(done.outcome.verdict, Verdict::Verified, "{:#?}", done.outcome);
    done
}

pub fn classes_of(input: &Input) -> Vec<Vec<u8>> {
    let read = |index| {
        let mut bytes = Vec::new();
        input.read(index, &mut EntryReader::default(), &mut bytes).map(|()| bytes).unwrap()
    };
    (0..input.class_count()).map(read).collect()
}

impl Done {
    pub fn classes(&self) -> Vec<Vec<u8>> {
        classes_of(&open(&self.jar))
    }

    pub fn findings(&self) -> Vec<&Finding> {
        self.outcome.inputs[0].findings.iter().chain(self.outcome.classes().flat_map(|class| &class.findings)).collect()
    }

    fn rules(&self) -> Vec<&'static str> {
        self.findings().iter().map(|finding| finding.rule.id()).collect()
    }

    /// Looks at the jar's last class.
    fn class<T>(&self, look: impl FnOnce(&ClassFile<'_>) -> T) -> T {
        look(&ClassFile::parse_in(self.classes().last().unwrap(), &mut Vec::new()).unwrap())
    }

    /// Looks at that class's last method.
    fn code<T>(&self, look: impl FnOnce(&ClassFile<'_>, Code<'_>) -> T) -> T {
        self.class(|class| look(class, class.code(&class.methods().last().unwrap()).unwrap().unwrap()))
    }

    fn instructions(&self) -> Vec<String> {
        self.code(|class, code| code.instructions().map(|it| instruction_text(class, &it.unwrap())).collect())
    }

    /// The lines of the last class's listing that start with `directive`, without it.
    fn listed(&self, directive: &str) -> Vec<String> {
        let listing = self.class(disassemble);
        listing.lines().filter_map(|line| Some(line.trim().strip_prefix(directive)?.trim().to_owned())).collect()
    }
}
