//! Judges one class as a JVM would: its form, then its supertypes, then its methods.

use std::sync::atomic::AtomicBool;

use classgate_archive::Lookalike;
use classgate_classfile::{ClassFile, FormatError, FormatRule, utf8};
use classgate_typing::ClassInfo;

use crate::Limits;
use crate::describe::{Anatomy, Describer, add_versions, defect_finding, source_file};
use crate::engine::Engines;
use crate::link::Linker;
use crate::loading::{Defect, Definition, Entry, Loader, Repository};
use crate::methods::{Methods, Typing, is_selected};
use crate::room::Room;
use crate::scope::{Scope, ScopeBuffers};
use crate::{ClassOutcome, Finding, InputRule, Rule, Verdict, line_ends};

/// What a job does with each class once it is judged, while its bytes and types are at hand.
pub(crate) trait Sequel: Sync {
    type Output: Send;

    /// Whether the methods are left to it, so that the outcome covers only the class's form and supertypes.
    const TYPES_METHODS_ITSELF: bool = false;

    /// As [`Task::CHECKS_USES`].
    const CHECKS_USES: bool = false;

    /// `methods` is `None` if the class is too broken to have its methods typed, or is a module declaration.
    fn follow(&self, entry: Entry, outcome: &ClassOutcome, methods: Option<&mut Methods<'_, '_>>) -> Self::Output;
}

impl Sequel for () {
    type Output = ();

    const CHECKS_USES: bool = true;

    fn follow(&self, _: Entry, _: &ClassOutcome, _: Option<&mut Methods<'_, '_>>) {}
}

/// What a job does with the bytes of each class. Usually that is to judge it, and then some [`Sequel`].
pub(crate) trait Task: Sync {
    type Output: Send;

    /// Whether the job heeds what its options say of linking and restrictions.
    const CHECKS_USES: bool = false;

    /// `None` if the class is not among those asked for.
    fn perform(&self, judge: &mut Judge<'_>, entry: Entry, bytes: Bytes<'_>) -> Option<(ClassOutcome, Self::Output)>;
}

/// The content of an entry, if it could be read.
pub(crate) type Bytes<'b> = Result<&'b [u8], Defect>;

impl<S: Sequel> Task for S {
    type Output = S::Output;

    const CHECKS_USES: bool = <S as Sequel>::CHECKS_USES;

    #[inline]
    fn perform(&self, judge: &mut Judge<'_>, entry: Entry, bytes: Bytes<'_>) -> Option<Judged<S>> {
        judge.judge(entry, bytes, self)
    }
}

/// One thread's means of judging.
pub(crate) struct Judge<'j> {
    pub loader: Loader<'j>,
    repository: &'j Repository<'j>,
    cancel: &'j AtomicBool,
    pool_storage: Vec<u32>,
    scope_buffers: ScopeBuffers,
    engines: Engines,
    /// `None` if the job asks for neither linking nor restrictions.
    linker: Option<Linker<'j>>,
}

type Judged<S> = (ClassOutcome, <S as Sequel>::Output);

impl<'j> Judge<'j> {
    pub fn new(repository: &'j Repository<'j>, cancel: &'j AtomicBool) -> Self {
        Self {
            loader: Loader::new(repository),
            repository,
            cancel,
            pool_storage: Vec::new(),
            scope_buffers: ScopeBuffers::default(),
            engines: Engines::new(repository.job.options),
            linker: Linker::new(repository, cancel),
        }
    }

    /// Judges the class in `entry`; `None` if the options ask only for methods that it does not have.
    pub fn judge<S: Sequel>(&mut self, entry: Entry, bytes: Result<&[u8], Defect>, sequel: &S) -> Option<Judged<S>> {
        let mut storage = std::mem::take(&mut self.pool_storage);
        let parsed = bytes.and_then(|bytes| self.loader.reader.parse(bytes, &mut storage).map_err(Defect::Format));
        let judged = match parsed {
            Ok(class) => self.judge_parsed(entry, &class, sequel),
            Err(defect) => self.unparsed(entry, bytes.unwrap_or_default(), defect).map(|outcome| {
                let output = sequel.follow(entry, &outcome, None);
                (outcome, output)
            }),
        };
        self.pool_storage = storage;
        judged
    }

    /// A class's outcome before any findings; `None` if the options ask for another class.
    pub fn blank_outcome(&self, entry: Entry, name: Option<&[u8]>) -> Option<ClassOutcome> {
        let (input, index) = (self.repository.input(entry), entry.index as usize);
        let class = utf8::decode(name.or_else(|| input.expected_name(index)).unwrap_or_default()).into_owned();
        let selector = self.repository.job.options.method.as_ref();
        selector.is_none_or(|selector| class.is_empty() || selector.admits_class(&class)).then(|| ClassOutcome {
            entry: input.entry_path(index).into_owned(),
            class,
            source_file: None,
            verdict: Verdict::Undecided,
            findings: Vec::new(),
        })
    }

    #[cold]
    pub fn unparsed(&self, entry: Entry, bytes: &[u8], defect: Defect) -> Option<ClassOutcome> {
        let mut storage = vec![0; ClassFile::pool_storage_len(bytes)];
        let mut outcome = self.blank_outcome(entry, ClassFile::peek_name(bytes, &mut storage).ok())?;
        let mut finding = defect_finding(defect);
        match ClassFile::peek_version(bytes) {
            Ok(version) => add_versions(&mut finding, version, self.repository.target.release),
            Err(_) if matches!(finding.rule, Rule::Format(FormatRule::Magic | FormatRule::Truncated)) => {
                finding.found = Some(Lookalike::of(bytes).to_string());
            }
            Err(_) => {}
        }
        finding.subject = line_ends::advice(bytes, outcome.entry.is_empty()).or(finding.subject);
        outcome.findings.push(finding);
        outcome.verdict = Verdict::of(&outcome.findings);
        Some(outcome)
    }

    fn judge_parsed<S: Sequel>(&mut self, entry: Entry, class: &ClassFile<'_>, sequel: &S) -> Option<Judged<S>> {
        let (options, release) = (self.repository.job.options, self.repository.target.release);
        let mut outcome = self.blank_outcome(entry, class.name().ok())?;
        if options.method.is_some() && !class.methods().any(|method| is_selected(options, class, &method)) {
            return None;
        }
        let findings = &mut outcome.findings;
        let mut format_errors = Vec::new();
        let declared = self.loader.reader.declare(entry, class, &mut format_errors);
        match declared {
            Err(Defect::Format(error)) => format_errors.push(error),
            Err(defect) => findings.push(defect_finding(defect)),
            Ok(_) => {}
        }
        let malformed = if format_errors.is_empty() {
            Vec::new()
        } else {
            report_form(class, &format_errors, release, &options.limits, findings)
        };

        let mut methods = None;
        if let Some(declaration) = declared.ok().filter(|_| !class.is_module()) {
            self.loader.look_from(entry);
            match self.loader.define(entry, declaration) {
                Ok(mut definition) => {
                    let describer = Describer { class, names: &self.loader.names, limits: &options.limits };
                    let place_name = self.repository.input(entry).expected_name(entry.index as usize);
                    report_loading(describer, place_name, &mut definition, findings);
                    let linker = self.linker.as_mut().filter(|_| format_errors.is_empty());
                    let on_uses = linker.map(|linker| linker.check(&mut self.loader, entry, class, &definition));
                    let methods = methods.insert(Methods {
                        class: ClassInfo {
                            file: class,
                            name: definition.name,
                            superclass: definition.superclass,
                            release,
                        },
                        scope: Scope::new(&mut self.loader, &mut self.scope_buffers, class.pool, &definition),
                        typing: Typing::first_choice(options, class.version.major),
                        options,
                        engines: &mut self.engines,
                        cancel: self.cancel,
                        malformed,
                    });
                    if !S::TYPES_METHODS_ITSELF {
                        findings.append(&mut methods.judge(definition.failures.iter().map(|&(_, failure)| failure)));
                    }
                    findings.extend(on_uses.into_iter().flatten());
                }
                Err(rule) => findings.push(Finding::new(rule)),
            }
        }
        outcome.verdict = Verdict::of(&outcome.findings);
        if !outcome.findings.is_empty() {
            outcome.source_file = source_file(class);
        }
        let output = sequel.follow(entry, &outcome, methods.as_mut());
        Some((outcome, output))
    }
}

/// Adds the findings on a class's form, and gives the file offsets of the methods that have one.
#[cold]
fn report_form(
    class: &ClassFile<'_>,
    errors: &[FormatError],
    release: u16,
    limits: &Limits,
    findings: &mut Vec<Finding>,
) -> Vec<usize> {
    let anatomy = Anatomy::of(class);
    let describe = |&error: &FormatError| {
        let mut finding = anatomy.finding(error);
        add_versions(&mut finding, class.version, release);
        finding
    };
    findings.extend(Room::fit(errors.iter().map(describe), limits));
    errors.iter().filter_map(|error| anatomy.member_at(error.at)).map(|(member, _)| member.position).collect()
}

/// Adds the findings on where a class lies and on its supertypes.
fn report_loading(
    describer: Describer<'_, '_>,
    place_name: Option<&[u8]>,
    definition: &mut Definition,
    findings: &mut Vec<Finding>,
) {
    let this = definition.name;
    if let Some(expected) = place_name.filter(|&expected| expected != describer.names.text(this)) {
        let (expected, found) = (Some(utf8::decode(expected).into_owned()), Some(describer.names.string(this)));
        findings.push(Finding { expected, found, ..Finding::new(Rule::Input(InputRule::Misplaced)) });
    }
    if definition.is_shadowed {
        findings.push(Finding::new(Rule::Input(InputRule::Shadowed)));
    }
    findings.extend(definition.breaches.drain(..).map(|breach| describer.breach(breach)));
    let mut reported = foldhash::HashSet::default();
    let failures = definition.failures.iter().filter(|&&(_, failure)| reported.insert(failure));
    findings.extend(failures.map(|&(supertype, failure)| describer.supertype(this, supertype, failure)));
}
