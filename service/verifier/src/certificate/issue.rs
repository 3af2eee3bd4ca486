//! Verifies a job's classes, and certifies them while their types are at hand.

use classgate_classfile::{ClassFile, utf8};
use classgate_device::{CertificateRule, Names, fingerprint, pool_index_words};
use classgate_typing::Hierarchy;

use super::encode::{Part, bundle, put_number, put_sized};
use super::method::{MethodIssuer, impossible};
use super::{digest_of, of_all_methods};
use crate::judge::{Bytes, Judge, Sequel, Task};
use crate::loading::Entry;
use crate::methods::Methods;
use crate::{ClassOutcome, Control, Error, Finding, Job, LoadRule, Outcome, Rule, Verdict};

/// The classes that a bundle is to cover.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Coverage {
    /// All of the inputs' classes. If one cannot be certified, there is no bundle.
    #[default]
    All,
    /// Those that can be certified, if there is any. The outcome says why the others are left out.
    Verified,
    /// Only the class of this name, such as `a/B`, in all its versions. The others are not judged.
    Class(String),
}

/// What [`certify`] comes to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certification {
    /// As from [`verify`](crate::verify), except that a verified class that cannot be certified is undecided.
    pub outcome: Outcome,
    /// The unsigned bundle.
    pub bundle: Option<Vec<u8>>,
    /// What is in the bundle.
    pub summary: CertificateSummary,
}

/// Figures on some certificates.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CertificateSummary {
    /// The classes that have one.
    pub classes: usize,
    /// Their methods that have code.
    pub methods: usize,
    /// The entries of those methods.
    pub entries: usize,
    /// The scratch that a device needs for the most demanding class, in bytes.
    pub scratch_bytes: usize,
    /// The scratch that each method needs, in bytes, its class's index of constants included.
    pub method_scratch_bytes: Vec<u32>,
}

/// Issues one bundle for all classes of the inputs, if they are all verified. [`Options::method`](crate::Options) is
/// ignored. The bytes depend on the job alone, and not on its labels.
pub fn certify(job: &Job<'_>, control: &Control<'_>) -> Result<Certification, Error> {
    certify_with(job, &Coverage::All, control)
}

/// [`certify`], for some of the classes.
pub fn certify_with(job: &Job<'_>, coverage: &Coverage, control: &Control<'_>) -> Result<Certification, Error> {
    let job = Job { options: &of_all_methods(job.options), ..*job };
    let (outcome, issued) = crate::run::run(&job, control, &Issuer { coverage })?;
    if let (Coverage::Class(name), []) = (coverage, issued.as_slice()) {
        return Err(Error::NoSuchClass(name.clone()));
    }
    let (mut summary, mut parts) = (CertificateSummary::default(), Vec::new());
    if outcome.verdict == Verdict::Verified || *coverage == Coverage::Verified {
        for issued in issued.into_iter().flatten() {
            summary.entries += issued.entries;
            summary.scratch_bytes = summary.scratch_bytes.max(issued.scratch_bytes);
            summary.method_scratch_bytes.extend(issued.method_scratch_bytes);
            parts.push(issued.part);
        }
    }
    if parts.is_empty() {
        return Ok(Certification { outcome, bundle: None, summary });
    }
    (summary.classes, summary.methods) = (parts.len(), summary.method_scratch_bytes.len());
    let artifacts = job.inputs.iter().map(digest_of).collect::<Result<Vec<_>, _>>()?;
    let bundle = bundle(parts, job.platform.release(), job.platform.name(), &artifacts).ok_or(Error::BundleTooLarge)?;
    Ok(Certification { outcome, bundle: Some(bundle), summary })
}

struct Issuer<'i> {
    coverage: &'i Coverage,
}

struct Issued {
    part: Part,
    entries: usize,
    scratch_bytes: usize,
    method_scratch_bytes: Vec<u32>,
}

impl Task for Issuer<'_> {
    type Output = Option<Issued>;

    fn perform(&self, judge: &mut Judge<'_>, entry: Entry, bytes: Bytes<'_>) -> Option<(ClassOutcome, Self::Output)> {
        if let Coverage::Class(wanted) = self.coverage {
            let named = bytes
                .ok()
                .and_then(|bytes| Some(utf8::decode(ClassFile::peek_name(bytes, &mut []).ok()?).into_owned()));
            if named.or_else(|| judge.blank_outcome(entry, None).map(|unnamed| unnamed.class))? != *wanted {
                return None;
            }
        }
        let (mut outcome, issued) = judge.judge(entry, bytes, &ClassIssuer { bytes: bytes.unwrap_or_default() })?;
        let issued = issued.map_err(|findings| outcome.findings.extend(findings)).ok();
        outcome.verdict = Verdict::of(&outcome.findings);
        Some((outcome, issued))
    }
}

struct ClassIssuer<'b> {
    bytes: &'b [u8],
}

impl Sequel for ClassIssuer<'_> {
    /// Without a certificate, what there is to add to the outcome.
    type Output = Result<Issued, Vec<Finding>>;

    fn follow(&self, _: Entry, outcome: &ClassOutcome, methods: Option<&mut Methods<'_, '_>>) -> Self::Output {
        match methods {
            _ if outcome.verdict != Verdict::Verified => Err(Vec::new()),
            Some(methods) => issue(methods),
            // A module declaration.
            None => {
                let mut storage = Vec::new();
                let class = ClassFile::parse_in(self.bytes, &mut storage).expect("it is verified");
                finish(&class, &[], 0, Vec::new())
            }
        }
    }
}

fn issue(methods: &mut Methods<'_, '_>) -> Result<Issued, Vec<Finding>> {
    // A second class of one name may extend the first. A device cannot have both.
    let (class, name, cancel) = (methods.class.file, methods.class.name, methods.cancel);
    methods.scope.begin_method(u64::MAX);
    let is_own_interface = class.interfaces().any(|index| class.pool.class_name(index) == class.name());
    if is_own_interface || methods.scope.is_subclass(name, name) == Ok(true) {
        return Err(vec![impossible(Finding::new(Rule::Load(LoadRule::Cycle)))]);
    }

    let (mut body, mut entries, mut method_words, mut findings) = (Vec::new(), 0, Vec::new(), Vec::new());
    let (mut issuer, mut next_position) = (MethodIssuer::new(methods), 0);
    for (position, method) in class.methods().enumerate() {
        let Ok(Some(code)) = class.code(&method) else { continue };
        match issuer.certify(&method, &code) {
            Ok(certified) => {
                method_words.push(certified.scratch_words);
                entries += certified.entry_count;
                if certified.entry_count > 0 {
                    put_number(&mut body, position - next_position);
                    put_sized(&mut body, &certified.entries);
                    next_position = position + 1;
                }
            }
            Err(finding) => {
                // After a limit, the other methods may be as costly.
                let is_limit = matches!(finding.rule, Rule::Typing(_));
                findings.push(*finding);
                if is_limit {
                    break;
                }
            }
        }
        if cancel.load(std::sync::atomic::Ordering::Relaxed) {
            return Err(findings);
        }
    }
    if findings.is_empty() { finish(class, &body, entries, method_words) } else { Err(findings) }
}

/// Puts the need for scratch before the methods' entries.
fn finish(
    class: &ClassFile<'_>,
    body: &[u8],
    entries: usize,
    method_words: Vec<usize>,
) -> Result<Issued, Vec<Finding>> {
    let index_words = pool_index_words(class.bytes);
    let scratch_words = index_words + method_words.iter().copied().max().unwrap_or(0);
    let mut certificate = Vec::with_capacity(body.len() + 2);
    put_number(&mut certificate, scratch_words);
    certificate.extend_from_slice(body);
    if Names::new(class, &certificate).is_none() {
        return Err(vec![Finding::new(Rule::Certificate(CertificateRule::TooLarge))]);
    }
    let (name, fingerprint) = (class.name().expect("it is verified"), fingerprint(class).expect("it is verified"));
    Ok(Issued {
        part: Part { class: name.to_vec(), fingerprint, certificate },
        entries,
        scratch_bytes: 4 * scratch_words,
        method_scratch_bytes: method_words.into_iter().map(|words| 4 * (index_words + words) as u32).collect(),
    })
}
