//! Runs the device's checker on a job's classes, with answers from the job's platform, inputs and class path.

use classgate_classfile::format::Target;
use classgate_classfile::{ClassFile, utf8};
use classgate_device::{
    Bundle, BundleError, Cause, Certificate, CertificateRule, Device, Names, Refusal, Watcher, check_watched,
    fingerprint,
};
use classgate_typing::{Fault, Name, Shape, Type, TypingRule};

use super::{digest_of, of_all_methods};
use crate::describe::{Anatomy, Describer, add_versions, method_text, source_file, type_text};
use crate::judge::{Bytes, Judge, Task};
use crate::loading::{self, Answers, Breach, Defect, Entry, Failure};
use crate::{ClassOutcome, Control, Error, Finding, InputOutcome, Job, Outcome, Question, Rule, Verdict};

/// Checks each class of the inputs against its certificate in `bundle`, as a device would. Nothing is inferred and no
/// `StackMapTable` is read. [`Options::method`](crate::Options) and the engine are ignored.
///
/// A bundle that was issued for another file or platform gives a warning: safety does not rest on either.
pub fn check(job: &Job<'_>, bundle: &[u8], control: &Control<'_>) -> Result<Outcome, Error> {
    let bundle = match Bundle::parse(bundle) {
        Ok(bundle) => bundle,
        Err(BundleError::Damaged) => return Ok(all_malformed(job)),
        Err(error) => return Err(Error::Bundle(error)),
    };
    let job = Job { options: &of_all_methods(job.options), ..*job };
    let (mut outcome, _) = crate::run::run(&job, control, &Checker { job, bundle, onlooker: () })?;
    let platform = String::from_utf8_lossy(bundle.platform);
    for (input, checked) in job.inputs.iter().zip(&mut outcome.inputs) {
        if !bundle.artifacts.contains(&digest_of(input)?) {
            checked.findings.push(Finding::new(Rule::Certificate(CertificateRule::OtherArtifact)));
        }
        if platform != job.platform.name() || bundle.header.release != job.platform.release() {
            let (expected, found) = (Some(job.platform.name().to_owned()), Some(platform.clone().into_owned()));
            let finding = Finding::new(Rule::Certificate(CertificateRule::OtherPlatform));
            checked.findings.push(Finding { expected, found, ..finding });
        }
    }
    Ok(outcome)
}

fn all_malformed(job: &Job<'_>) -> Outcome {
    let refused = |label: &str| InputOutcome {
        label: label.to_owned(),
        verdict: Verdict::Rejected,
        findings: vec![Finding::new(Rule::Certificate(CertificateRule::Malformed))],
        classes: Vec::new(),
    };
    Outcome::new(job.inputs.iter().map(|input| refused(input.label())).collect())
}

/// Learns more from the check of a class than its verdict.
pub(super) trait Onlooker: Sync {
    type Watcher: Watcher;
    type Output: Default + Send;

    fn watcher(&self) -> Self::Watcher;

    /// Sees the device's answers once the check has ended.
    fn see_answers(&self, _entry: Entry, _answers: &Answers<'_, '_>) {}

    /// Whether [`Answers::asked`] is needed for that.
    const NEEDS_QUESTIONS: bool = false;

    /// `watched` is `None` if the class has no certificate.
    fn conclude(
        &self,
        _entry: Entry,
        _outcome: &ClassOutcome,
        _watched: Option<Watched<'_, Self::Watcher>>,
    ) -> Self::Output {
        Self::Output::default()
    }
}

impl Onlooker for () {
    type Watcher = ();
    type Output = ();

    fn watcher(&self) {}
}

/// What a watcher saw of a class, and the means to put it into words.
pub(super) struct Watched<'w, W> {
    pub watcher: W,
    pub class: &'w ClassFile<'w>,
    pub names: Renamer<'w>,
}

/// Gives the checker's names the verifier's numbers.
pub(super) struct Renamer<'r> {
    device: Option<Names<'r>>,
    pub own: &'r mut loading::Names,
}

impl Renamer<'_> {
    fn name(&mut self, name: Name) -> Name {
        self.device.and_then(|device| self.own.intern(device.text(name)).ok()).unwrap_or(Name::OBJECT)
    }

    pub fn rename(&mut self, of: Type) -> Type {
        of.element_class().map_or(of, |name| Type::class(self.name(name)).with_dimensions(of.dimensions()))
    }

    fn shape(&mut self, shape: Shape) -> Shape {
        if let Shape::Type(of) = shape { self.rename(of).into() } else { shape }
    }
}

pub(super) struct Checker<'c, O> {
    pub job: Job<'c>,
    pub bundle: Bundle<'c>,
    pub onlooker: O,
}

impl<O: Onlooker> Task for Checker<'_, O> {
    type Output = O::Output;

    fn perform(&self, judge: &mut Judge<'_>, entry: Entry, bytes: Bytes<'_>) -> Option<(ClassOutcome, O::Output)> {
        let mut storage = Vec::new();
        let identified = bytes.and_then(|bytes| {
            let class = judge.loader.reader.parse(bytes, &mut storage).map_err(Defect::Format)?;
            Ok((class, class.name().map_err(Defect::Format)?, fingerprint(&class).map_err(Defect::Format)?))
        });
        let (class, name, fingerprint) = match identified {
            Ok(identified) => identified,
            Err(defect) => {
                let outcome = judge.unparsed(entry, bytes.unwrap_or_default(), defect)?;
                let output = self.onlooker.conclude(entry, &outcome, None);
                return Some((outcome, output));
            }
        };
        let mut outcome = judge.blank_outcome(entry, Some(name))?;
        judge.loader.look_from(entry);

        let (mut last, mut finding) = (None, Some(Finding::new(Rule::Certificate(CertificateRule::Missing))));
        for certificate in self.bundle.certificates(name, fingerprint).take(crate::limits::CERTIFICATES_PER_CLASS) {
            let (mut watcher, answers) = (self.onlooker.watcher(), Answers::new(&mut judge.loader, O::NEEDS_QUESTIONS));
            let checked = self.check_class(&class, name, certificate, &answers, &mut watcher);
            self.onlooker.see_answers(entry, &answers);
            let (failure, device) = (answers.failure.get(), Names::new(&class, certificate));
            let mut names = Renamer { device, own: &mut judge.loader.names };
            finding = checked.err().map(|refusal| self.describe(refusal, &class, &mut names, failure));
            last = Some((watcher, device));
            if finding.is_none() {
                break;
            }
        }
        outcome.source_file = finding.as_ref().and_then(|_| source_file(&class));
        outcome.findings.extend(finding);
        outcome.verdict = Verdict::of(&outcome.findings);
        let own = &mut judge.loader.names;
        let watched = last.map(|(watcher, device)| Watched { watcher, class: &class, names: Renamer { device, own } });
        let output = self.onlooker.conclude(entry, &outcome, watched);
        Some((outcome, output))
    }
}

impl<O: Onlooker> Checker<'_, O> {
    fn check_class(
        &self,
        class: &ClassFile<'_>,
        name: &[u8],
        certificate: &[u8],
        answers: &Answers<'_, '_>,
        watcher: &mut O::Watcher,
    ) -> Result<(), Refusal> {
        let options = self.job.options;
        let target = Target { release: self.job.platform.release(), enable_preview: options.enable_preview };
        let device =
            Device { classes: answers, target, loader: answers.loader_of(name), steps: options.limits.method_steps };
        // Room for an index of every constant, on top of what is asked for and allowed.
        let asked = Certificate::parse(certificate).map_or(0, |certificate| certificate.scratch_words);
        let allowed = u64::from(asked).min(options.limits.method_memory / 4) as usize;
        let mut scratch = vec![0; allowed + usize::from(class.pool.count())];
        check_watched(class.bytes, certificate, &device, &mut scratch, watcher)
    }

    #[cold]
    fn describe(
        &self,
        refusal: Refusal,
        class: &ClassFile<'_>,
        names: &mut Renamer<'_>,
        failure: Option<(Name, Failure)>,
    ) -> Finding {
        let cause = match refusal.cause {
            Cause::Typing(fault) => {
                Cause::Typing(Fault { expected: names.shape(fault.expected), found: names.shape(fault.found), ..fault })
            }
            Cause::Load(rule, supertype) => Cause::Load(rule, supertype.map(|name| names.name(name))),
            other => other,
        };
        let describer = Describer { class, names: names.own, limits: &self.job.options.limits };
        let method = refusal.method.and_then(|position| class.methods().nth(position.into()));
        let code = method.and_then(|method| Some((method, class.code(&method).ok()??)));
        let finding = match (cause, code) {
            (Cause::Format(error), _) => {
                let mut finding = Anatomy::of(class).finding(error);
                add_versions(&mut finding, class.version, self.job.platform.release());
                return finding;
            }
            (Cause::Load(rule, supertype), _) => describer.breach(Breach { rule, supertype, method: None }),
            (Cause::Certificate(rule), _) => Finding::new(Rule::Certificate(rule)),
            (Cause::Scratch(_), _) => describer.rule(Rule::Typing(TypingRule::Memory)),
            (Cause::Typing(fault), Some((method, code))) => describer.fault(fault, &method, &code),
            (Cause::Typing(fault), None) => describer.rule(Rule::Typing(fault.rule)),
        };
        let finding = Finding { method: method.map(|method| method_text(class, &method)), ..finding };
        let Some((wanted, failure)) = failure.filter(|_| finding.rule == Rule::Typing(TypingRule::MissingClass)) else {
            return finding;
        };
        let question = match cause {
            Cause::Typing(Fault { expected: Shape::Type(to), found: Shape::Type(from), .. }) => {
                Question::Assignable { from: type_text(from, names.own), to: type_text(to, names.own) }
            }
            _ => Question::Supertype {
                class: utf8::decode(class.name().unwrap_or_default()).into_owned(),
                supertype: names.own.string(wanted),
            },
        };
        let Finding { method, offset, instruction, line, .. } = finding;
        Finding { method, offset, instruction, line, ..describer.failure(failure, question) }
    }
}
