//! Issuing and checking certificates.

mod bundles;
mod c_library;
mod completeness;
mod device;
mod soundness;
mod vectors;

use std::sync::atomic::{AtomicBool, AtomicUsize};

use classgate_archive::{Input, OpenOptions, Platform};
use classgate_classfile::ClassFile;
use classgate_device::{Bundle, checksum, fingerprint};
use classgate_verifier::{Certification, Control, Coverage, Job, Options, Outcome, certify_with, check};

use crate::preverify::classes_of;
use crate::support::jasmin;

const KLEIN_NIPKOW: &str = include_str!("../../../../examples/KleinNipkow.j");
const SAMPLE: &str = include_str!("../../../device/vectors/Sample.j");

/// All of a job but its inputs.
struct Setting {
    platform: Platform,
    class_path: Vec<Input>,
    options: Options,
    threads: usize,
}

impl Setting {
    fn on(release: u16) -> Self {
        let platform = Platform::builtin(release).unwrap();
        Self { platform, class_path: Vec::new(), options: Options::default(), threads: 1 }
    }

    fn new() -> Self {
        Self::on(Platform::NEWEST)
    }

    fn run<T>(&self, input: &Input, work: impl FnOnce(&Job<'_>, &Control<'_>) -> T) -> T {
        let Self { platform, class_path, options, threads } = self;
        let control = Control { threads: *threads, cancel: &AtomicBool::new(false), progress: &AtomicUsize::new(0) };
        work(&Job { inputs: std::slice::from_ref(input), class_path, platform, options }, &control)
    }

    fn certify(&self, input: &Input, coverage: Coverage) -> Certification {
        self.run(input, |job, control| certify_with(job, &coverage, control)).unwrap()
    }

    fn bundle(&self, input: &Input) -> Vec<u8> {
        let certified = self.certify(input, Coverage::All);
        certified.bundle.unwrap_or_else(|| panic!("{:?}", certified.outcome))
    }

    fn check(&self, input: &Input, bundle: &[u8]) -> Outcome {
        self.run(input, |job, control| check(job, bundle, control)).unwrap()
    }

    /// The last class of a text, with its certificate.
    fn certified(&self, text: &str) -> (Vec<u8>, Vec<u8>) {
        let class = classes_of(&jasmin(text)).pop().unwrap();
        let certificate = certificate_in(&self.bundle(&jasmin(text)), &class).unwrap();
        (class, certificate)
    }
}

fn file(name: &str, bytes: &[u8]) -> Input {
    Input::from_bytes(name, bytes.to_vec(), &OpenOptions::default()).unwrap()
}

/// The ids of the rules that the findings on the classes cite.
fn rules(outcome: &Outcome) -> Vec<&'static str> {
    outcome.classes().flat_map(|class| &class.findings).map(|finding| finding.rule.id()).collect()
}

/// A class's name and fingerprint, if it can be read.
fn identify(class: &[u8]) -> Option<(Vec<u8>, u32)> {
    let mut storage = Vec::new();
    let class = ClassFile::parse_in(class, &mut storage).ok()?;
    Some((class.name().ok()?.to_vec(), fingerprint(&class).ok()?))
}

fn certificate_in(bundle: &[u8], class: &[u8]) -> Option<Vec<u8>> {
    let (name, fingerprint) = identify(class)?;
    Bundle::parse(bundle).unwrap().certificates(&name, fingerprint).next().map(<[u8]>::to_vec)
}

fn number(value: usize) -> Vec<u8> {
    if value < 0x80 { vec![value as u8] } else { [vec![value as u8 | 0x80], number(value >> 7)].concat() }
}

/// What a forger would make: a bundle that pairs any classes with any certificates, with all its hashes right.
fn forge<'a>(pairs: impl IntoIterator<Item = (&'a [u8], &'a [u8])>) -> Vec<u8> {
    let mut bucket = Vec::new();
    for (class, certificate) in pairs {
        let fingerprint = identify(class).map_or(0, |(_, fingerprint)| fingerprint);
        bucket.extend([&fingerprint.to_be_bytes()[..], &number(certificate.len()), certificate].concat());
    }
    let directory = [1, 20, 20 + bucket.len() as u32].map(u32::to_be_bytes);
    let mut bundle = [b"CGCB\0\x01\0\0", directory.as_flattened(), &bucket, &[0, 0]].concat();
    bundle.extend(checksum(&bundle).to_be_bytes());
    bundle
}
