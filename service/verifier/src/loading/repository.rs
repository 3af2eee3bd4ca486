//! The classes of one job, shared by its threads.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use classgate_archive::{ClassPath, EntryId, Input, View};
use classgate_classfile::format::Target;
use foldhash::fast::RandomState;

use super::Defect;
use super::declaration::Declaration;
use crate::{Error, Job};

/// A class of an input or of the class path. The inputs are numbered first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    pub input: u32,
    pub index: u32,
}

/// Which classes a class sees.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Sight {
    /// The first of the inputs that it sees: its own if they are judged separately.
    group: u32,
    view: View,
}

pub(crate) struct Repository<'j> {
    pub job: Job<'j>,
    pub target: Target,
    /// Whether what the options say of linking and restrictions applies: only verdicts and listings heed it.
    pub checks_uses: bool,
    /// Whether that takes resolving references.
    pub follows_references: bool,
    pub(super) hasher: RandomState,
    groups: Vec<ClassPath<'j>>,
    class_path: ClassPath<'j>,
    /// For each input, the number of its first class; then the number of all classes.
    starts: Vec<usize>,
    declarations: Box<[OnceLock<Result<Declaration, Defect>>]>,
    /// For each class of the inputs, whether a thread has taken on judging it.
    claims: Box<[AtomicBool]>,
    failure: OnceLock<Error>,
}

impl<'j> Repository<'j> {
    pub fn new(job: Job<'j>, checks_uses: bool) -> Self {
        let mut starts = vec![0];
        for input in job.inputs.iter().chain(job.class_path) {
            starts.push(starts[starts.len() - 1] + input.class_count());
        }
        let group_size = if job.options.separately { 1 } else { job.inputs.len().max(1) };
        Self {
            job,
            target: Target { release: job.platform.release(), enable_preview: job.options.enable_preview },
            checks_uses,
            follows_references: checks_uses && (job.options.link || job.options.restrictions.are_on_references()),
            hasher: RandomState::default(),
            groups: job.inputs.chunks(group_size).map(ClassPath::new).collect(),
            class_path: ClassPath::new(job.class_path),
            declarations: (0..starts[starts.len() - 1]).map(|_| OnceLock::new()).collect(),
            claims: (0..starts[job.inputs.len()]).map(|_| AtomicBool::new(false)).collect(),
            starts,
            failure: OnceLock::new(),
        }
    }

    /// How many classes the inputs have.
    pub fn judged_count(&self) -> usize {
        self.claims.len()
    }

    /// The position of an entry among all of them.
    pub fn number(&self, entry: Entry) -> usize {
        self.starts[entry.input as usize] + entry.index as usize
    }

    /// The entry at that position.
    pub fn entry(&self, number: usize) -> Entry {
        let input = self.starts.partition_point(|&start| start <= number) - 1;
        Entry { input: input as u32, index: (number - self.starts[input]) as u32 }
    }

    pub fn input(&self, entry: Entry) -> &'j Input {
        let (inputs, input) = (self.job.inputs, entry.input as usize);
        inputs.get(input).unwrap_or_else(|| &self.job.class_path[input - inputs.len()])
    }

    /// Takes on judging the class at this position; `false` if it is not to be judged, or someone else has.
    pub fn claim(&self, number: usize) -> bool {
        self.claims.get(number).is_some_and(|claim| !claim.swap(true, Ordering::Relaxed))
    }

    pub(super) fn declaration(&self, entry: Entry) -> &OnceLock<Result<Declaration, Defect>> {
        &self.declarations[self.number(entry)]
    }

    /// What a class of the inputs sees.
    pub(super) fn sight(&self, entry: Entry) -> Sight {
        let group = if self.job.options.separately { entry.input } else { 0 };
        let view = self.groups[group as usize].view_of(EntryId { input: entry.input - group, index: entry.index });
        Sight { group, view }
    }

    /// The entry that a JVM reads for a name that the platform does not have.
    pub(super) fn find(&self, name: &[u8], sight: Sight) -> Option<Entry> {
        let after = |first: u32| move |found: EntryId| Entry { input: first + found.input, index: found.index };
        let in_inputs = self.groups[sight.group as usize].find(name, sight.view).map(after(sight.group));
        in_inputs.or_else(|| self.class_path.find(name, sight.view.outside()).map(after(self.job.inputs.len() as u32)))
    }

    /// Whether a JVM of the target's release finds another entry for the name of the class in this one.
    pub fn is_hidden(&self, entry: Entry, name: &[u8]) -> bool {
        let sight = self.sight(entry);
        let sight = Sight { view: sight.view.on(self.target.release), ..sight };
        self.find(name, sight).is_some_and(|found| found != entry)
    }

    /// Ends the job without a result. The first error stands.
    pub fn fail(&self, error: Error) {
        drop(self.failure.set(error));
    }

    pub fn has_failed(&self) -> bool {
        self.failure.get().is_some()
    }

    pub fn into_failure(self) -> Option<Error> {
        self.failure.into_inner()
    }
}
