//! Classes and jars that no server has seen, and what must be said of each.

use std::cell::Cell;
use std::io::Write;

use classgate_api::v1::{State, Verdict, Verification};
use classgate_archive::{Input, OpenOptions, Platform};
use classgate_verifier::{Control, Job, Options};
use sha2::{Digest, Sha256};

use crate::client::Miss;

const TEXT: &str = include_str!("Class.j");
const PLACEHOLDER: &[u8] = &[b'0'; 32];
/// Where the broken variant fails.
const BROKEN_METHOD: &str = "one()I";
const BROKEN_OFFSET: u32 = 1;

pub fn sha256(bytes: &[u8]) -> String {
    hex::encode(Sha256::digest(bytes))
}

pub struct Sample {
    pub bytes: Vec<u8>,
    pub digest: String,
    classes: u32,
    /// The name of the one class that must be rejected.
    broken: Option<String>,
}

struct Template {
    bytes: Vec<u8>,
    name_at: usize,
}

pub struct Samples {
    good: Template,
    broken: Template,
    /// It starts anywhere, so that no two runs send the same class.
    next: Cell<u128>,
}

impl Template {
    fn of(text: &str) -> Self {
        let bytes = classgate_assembler::assemble(text.as_bytes()).expect("Class.j is Jasmin").remove(0).bytes;
        Self { name_at: memchr::memmem::find(&bytes, PLACEHOLDER).expect("Class.j has the placeholder"), bytes }
    }
}

impl Samples {
    pub fn new() -> Self {
        let start = u128::from(getrandom::u64().expect("the system has random numbers")) << 64;
        let broken = Template::of(&TEXT.replace("iconst_1", "fconst_1"));
        Self { good: Template::of(TEXT), broken, next: Cell::new(start) }
    }

    fn named_class(&self, is_broken: bool) -> (String, Vec<u8>) {
        let template = if is_broken { &self.broken } else { &self.good };
        let number = format!("{:032x}", self.next.replace(self.next.get() + 1));
        let mut bytes = template.bytes.clone();
        bytes[template.name_at..][..number.len()].copy_from_slice(number.as_bytes());
        (format!("load/C{number}"), bytes)
    }

    pub fn class(&self, is_broken: bool) -> Sample {
        let (name, bytes) = self.named_class(is_broken);
        Sample { digest: sha256(&bytes), bytes, classes: 1, broken: is_broken.then_some(name) }
    }

    pub fn jar(&self, classes: u32, is_broken: bool) -> Sample {
        let mut archive = rawzip::ZipArchiveWriter::new(Vec::new());
        let mut broken = None;
        for number in 0..classes {
            let is_broken = is_broken && number == classes / 2;
            let (name, bytes) = self.named_class(is_broken);
            let path = format!("{name}.class");
            let (mut entry, config) = archive.new_file(path.as_str()).start().expect("a vector has room");
            let mut writer = config.wrap(&mut entry);
            writer.write_all(&bytes).expect("a vector has room");
            let (_, descriptor) = writer.finish().expect("a vector has room");
            entry.finish(descriptor).expect("a vector has room");
            broken = broken.or(is_broken.then_some(name));
        }
        let bytes = archive.finish().expect("a vector has room");
        Sample { digest: sha256(&bytes), bytes, classes, broken }
    }
}

impl Sample {
    /// The result must be of these very bytes, with the verdict and the finding that they were built to get.
    pub fn check(&self, result: &Verification) -> Result<(), Miss> {
        let rejected = u32::from(self.broken.is_some());
        let verdict = if rejected > 0 { Verdict::Rejected } else { Verdict::Verified };
        let counts = result.counts.as_ref().map(|counts| (counts.classes, counts.verified, counts.rejected));
        let found = result.findings.iter().map(|found| (&found.class_name, found.method.as_deref(), found.offset));
        let expected = self.broken.iter().map(|class| (class, Some(BROKEN_METHOD), Some(BROKEN_OFFSET)));
        let complaint = if result.state() != State::Done || result.verdict() != verdict {
            "the verdict"
        } else if !result.inputs.iter().map(|input| &input.input).eq([&self.digest]) {
            "the input"
        } else if counts != Some((self.classes, self.classes - rejected, rejected)) {
            "the counts"
        } else if !found.eq(expected) {
            "the findings"
        } else {
            return Ok(());
        };
        Err(Miss::wrong(&format!("{complaint} of {}", self.digest), &serde_json::to_vec(result).unwrap_or_default()))
    }

    /// Runs the device's checker.
    pub fn is_certified_by(&self, bundle: &[u8]) -> bool {
        let options = OpenOptions { release: Platform::NEWEST, limits: Default::default() };
        let inputs = [Input::from_bytes("sample", self.bytes.clone(), &options).expect("a sample can be read")];
        let platform = Platform::builtin(Platform::NEWEST).expect("it is built in");
        let job = Job { inputs: &inputs, class_path: &[], platform: &platform, options: &Options::default() };
        let control = Control { threads: 1, cancel: &Default::default(), progress: &Default::default() };
        classgate_verifier::check(&job, bundle, &control).is_ok_and(|outcome| {
            let classes = outcome.inputs.iter().flat_map(|input| &input.classes);
            classes.filter(|class| class.verdict == classgate_verifier::Verdict::Verified).count() as u32
                == self.classes
        })
    }
}

#[cfg(test)]
mod tests {
    use classgate_api::v1::{Counts, Finding, InputResult};

    use super::*;

    #[test]
    fn only_the_right_result_passes() {
        let samples = Samples::new();
        let sample = samples.jar(3, true);
        let finding = Finding {
            class_name: sample.broken.clone().unwrap(),
            method: Some(BROKEN_METHOD.into()),
            offset: Some(BROKEN_OFFSET),
            ..Default::default()
        };
        let right = Verification {
            state: State::Done.into(),
            verdict: Some(Verdict::Rejected.into()),
            counts: Some(Counts { classes: 3, verified: 2, rejected: 1, ..Default::default() }),
            inputs: vec![InputResult { input: sample.digest.clone(), ..Default::default() }],
            findings: vec![finding],
            ..Default::default()
        };
        assert_eq!(sample.check(&right), Ok(()));
        assert!(samples.jar(3, true).check(&right).is_err(), "it is the result of another jar");
        let changes: [fn(&mut Verification); 5] = [
            |result| result.verdict = Some(Verdict::Verified.into()),
            |result| result.state = State::Failed.into(),
            |result| result.counts = None,
            |result| result.findings.clear(),
            |result| result.findings[0].offset = Some(0),
        ];
        for change in changes {
            let mut wrong = right.clone();
            change(&mut wrong);
            assert!(matches!(sample.check(&wrong), Err(Miss::Wrong(_))));
        }
        assert!(!sample.is_certified_by(b"not a bundle"));
    }
}
