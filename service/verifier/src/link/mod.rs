//! Follows each symbolic reference of a class, to find those that a JVM would fail to resolve when the code runs
//! (JVMS 5.4), and those that a policy restricts.

mod access;
mod code;
mod findings;
mod forbidden;
mod inheritance;
mod lookup;
mod references;
mod restricted;

use std::sync::atomic::{AtomicBool, Ordering};

use classgate_classfile::ClassFile;
use classgate_typing::Name;
use foldhash::HashMap;

use crate::loading::{Definition, Entry, Loader, Repository};
use crate::methods::is_selected;
use crate::{Finding, Job, Restrictions};
use code::Memo;
use findings::Findings;
use forbidden::{Ban, Bans};
use lookup::{Lookup, LookupBuffers};

/// One thread's means of following references.
pub(crate) struct Linker<'j> {
    repository: &'j Repository<'j>,
    cancel: &'j AtomicBool,
    bans: Bans<'j>,
    lookup_buffers: LookupBuffers,
    memos: Vec<Memo>,
}

/// The work on one class.
struct Linking<'c, 'j> {
    job: Job<'j>,
    class: &'c ClassFile<'c>,
    lookup: Lookup<'c, 'j>,
    /// Whether what would fail at run time is reported, and not only what is restricted.
    reports_failures: bool,
    /// Whether all its supertypes have loaded. If not, only its own members are known for sure.
    is_whole: bool,
    is_out_of_room: bool,
    bans: &'c Bans<'j>,
    /// The ban, if any, on each class that has been asked about.
    class_bans: HashMap<Name, Option<Ban<'j>>>,
    /// By the index of the constant.
    memos: &'c mut Vec<Memo>,
    /// The rows of `BootstrapMethods`, read when first needed.
    bootstraps: Option<Vec<Vec<u16>>>,
    findings: Findings,
}

impl<'j> Linker<'j> {
    /// `None` if the job has no use for one.
    pub fn new(repository: &'j Repository<'j>, cancel: &'j AtomicBool) -> Option<Self> {
        let options = repository.job.options;
        (repository.checks_uses && (options.link || options.restrictions != Restrictions::default())).then(|| Self {
            repository,
            cancel,
            bans: Bans::new(&options.restrictions.forbidden),
            lookup_buffers: LookupBuffers::default(),
            memos: Vec::new(),
        })
    }

    /// The findings on a well-formed class. Its code need not have verified.
    pub fn check(
        &mut self,
        loader: &mut Loader<'j>,
        entry: Entry,
        class: &ClassFile<'_>,
        definition: &Definition,
    ) -> Vec<Finding> {
        let job = self.repository.job;
        // The references of a copy that no JVM loads cannot fail. Some other loader could still run it, so it stays restricted.
        let is_hidden = definition.is_shadowed || self.repository.is_hidden(entry, loader.names.text(definition.name));
        self.memos.clear();
        self.memos.resize(class.pool.count().into(), Memo::default());
        let mut linking = Linking {
            job,
            class,
            lookup: Lookup {
                loader,
                buffers: &mut self.lookup_buffers,
                this: definition.node,
                steps: 0,
                most_unloadable: job.options.limits.hierarchy_depth,
                was_cut_short: false,
            },
            reports_failures: job.options.link && !is_hidden,
            is_whole: definition.failures.is_empty(),
            is_out_of_room: false,
            bans: &self.bans,
            class_bans: HashMap::default(),
            memos: &mut self.memos,
            bootstraps: None,
            findings: Findings::default(),
        };
        linking.restrict_declarations();
        if linking.reports_failures || job.options.restrictions.are_on_references() {
            linking.check_inheritance(definition);
            for method in class.methods().filter(|method| is_selected(job.options, class, method)) {
                if linking.is_spent() || self.cancel.load(Ordering::Relaxed) {
                    break;
                }
                linking.check_code(&method);
            }
        }
        linking.finish()
    }
}

impl Linking<'_, '_> {
    /// Whether the class has had all the steps that it may.
    #[inline]
    fn is_spent(&self) -> bool {
        self.is_out_of_room || self.lookup.steps > self.job.options.limits.method_steps
    }

    /// The target's Java release.
    fn release(&self) -> u16 {
        self.lookup.loader.release()
    }
}
