//! Certifies some jars, checks the bundle, and prints the sizes. `examples/device/sizes.py` runs it.
//!
//! Usage: `certificate_sizes OUT JAR... [-- CLASS_PATH_JAR...]`. The folder `OUT` gets `bundle` and `classes`.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::{Duration, Instant};

use classgate_archive::{EntryReader, Input, OpenOptions, Platform};
use classgate_classfile::ClassFile;
use classgate_verifier::{Control, Coverage, Job, Options, Verdict, certify_with, check, class_table, verify};

const TIMED_RUNS: usize = 3;

/// The bytes of an input's `StackMapTable` attributes, with their six-byte headers.
fn stack_map_bytes(input: &Input) -> Result<usize, Box<dyn Error>> {
    let (mut reader, mut bytes, mut storage, mut total) = (EntryReader::default(), Vec::new(), Vec::new(), 0);
    for index in 0..input.class_count() {
        input.read(index, &mut reader, &mut bytes)?;
        let class = ClassFile::parse_in(&bytes, &mut storage)?;
        for code in class.methods().filter_map(|method| class.code(&method).ok()?) {
            total += class.find_attribute(code.attributes, b"StackMapTable").map_or(0, |it| 6 + it.body.rest().len());
        }
    }
    Ok(total)
}

/// The result of `run`, and the least time that it took.
fn fastest<T>(run: impl Fn() -> T) -> (T, Duration) {
    let timed = |_| {
        let start = Instant::now();
        (run(), start.elapsed())
    };
    (0..TIMED_RUNS).map(timed).min_by_key(|&(_, time)| time).expect("there is a run")
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let (out, paths) = arguments.split_first().ok_or("usage: certificate_sizes OUT JAR... [-- CLASS_PATH_JAR...]")?;
    let mut groups = paths.split(|path| path == "--");
    let (threads, open) = (std::thread::available_parallelism()?.get(), OpenOptions::default());
    let inputs = Input::open_all(groups.next().unwrap_or_default(), &open, threads)?;
    let class_path = Input::open_class_path(groups.next().unwrap_or_default(), &open, threads)?;
    let (platform, options) = (Platform::builtin(Platform::NEWEST)?, Options::default());
    let job = Job { inputs: &inputs, class_path: &class_path, platform: &platform, options: &options };
    let control = Control { threads, cancel: &AtomicBool::new(false), progress: &AtomicUsize::new(0) };

    let (verified, verify_time) = fastest(|| verify(&job, &control));
    let (certified, certify_time) = fastest(|| certify_with(&job, &Coverage::Verified, &control));
    let (verified, certified) = (verified?, certified?);
    let (bundle, mut summary) = (certified.bundle.ok_or("no class is verified")?, certified.summary);
    let (checked, check_time) = fastest(|| check(&job, &bundle, &control));
    let checked = checked?;
    std::fs::write(Path::new(out).join("bundle"), &bundle)?;
    std::fs::write(Path::new(out).join("classes"), class_table(&job, &bundle, &control)?)?;

    let stack_maps = inputs.iter().map(stack_map_bytes).sum::<Result<usize, _>>()?;
    let share = |part: usize, whole: usize| format!("{:.2}%", 100.0 * part as f64 / whole as f64);
    let [safe, covered, accepted] = [&verified, &certified.outcome, &checked].map(|it| it.count(Verdict::Verified));
    println!("classes: {}; verified: {safe}; certified: {covered}; accepted: {accepted}", verified.classes().count());
    println!("methods with code: {}; entries: {}", summary.methods, summary.entries);
    println!("bundle: {} bytes, {} of StackMapTable's {stack_maps}", bundle.len(), share(bundle.len(), stack_maps));
    let scratch = &mut summary.method_scratch_bytes;
    scratch.sort_unstable();
    let percentiles = [50, 99, 100]
        .map(|percent| scratch.get((scratch.len().saturating_sub(1)) * percent / 100).copied().unwrap_or(0));
    let small = share(scratch.partition_point(|&bytes| bytes < 2048), scratch.len());
    println!("scratch bytes for a method: median, 99th percentile, most: {percentiles:?}; under 2 KB: {small}");
    println!("on {threads} threads: verify {verify_time:.2?}, certify {certify_time:.2?}, check {check_time:.2?}");

    let mut obstacles = BTreeMap::new();
    for (before, after) in verified.classes().zip(certified.outcome.classes()) {
        if let Some(finding) = after.findings.last().filter(|_| before.verdict != after.verdict) {
            *obstacles.entry(finding.rule.id()).or_insert(0) += 1;
        }
    }
    println!("verified and not certified: {obstacles:?}");
    let mut pairs = certified.outcome.classes().zip(checked.classes());
    match pairs.find(|(issued, checked)| issued.verdict == Verdict::Verified && checked.verdict != Verdict::Verified) {
        Some((_, refused)) => Err(format!("the checker refuses a certificate that was issued: {refused:?}").into()),
        None => Ok(()),
    }
}
