//! Every method of every case, exported and explored, has the verdict of the model checker.

use std::sync::atomic::{AtomicBool, AtomicUsize};

use classgate_archive::Platform;
use classgate_verifier::{Control, Engine, ExportError, ExportFormat, Job, Options, Verdict, method_types};

use super::header::all_cases;
use crate::export::{exported, smv};
use crate::support::{jasmin, judge};

/// Each method of the last class, as a selector names it.
fn selectors(job: &Job<'_>) -> Vec<String> {
    let control = Control { threads: 1, cancel: &AtomicBool::new(false), progress: &AtomicUsize::new(0) };
    let methods = method_types(job, &control).unwrap_or_default();
    let of_last = methods.iter().filter(|method| method.class == methods[methods.len() - 1].class);
    of_last.map(|method| format!("{}.{}", method.class, method.method)).collect()
}

#[test]
fn the_exported_model_has_the_verdict_of_the_model_checker() {
    let (mut complaints, mut counts) = (Vec::new(), [0; 2]);
    let platforms = [8, Platform::NEWEST].map(|release| Platform::builtin(release).unwrap());
    for (case, platform) in all_cases().iter().flat_map(|case| platforms.iter().map(move |platform| (case, platform))) {
        for (version, _) in case.runs(platform.release()) {
            let inputs = [jasmin(&case.text(version))];
            let job = Job { inputs: &inputs, class_path: &[], platform, options: &case.options };
            for selector in selectors(&job).iter().filter_map(|selector| selector.parse().ok()) {
                let options =
                    Options { engine: Engine::Model, cldc: false, method: Some(selector), ..case.options.clone() };
                let is_safe = match exported(&inputs, platform, &options, ExportFormat::Smv) {
                    Ok(text) => smv::invariant_holds(&text),
                    Err(ExportError::Undecodable { .. }) => Some(false),
                    Err(_) => None,
                };
                let Some(is_safe) = is_safe else { continue };
                let verdict = judge(&inputs, platform, &options).verdict;
                counts[usize::from(is_safe)] += 1;
                if verdict != Verdict::Undecided && is_safe != (verdict == Verdict::Verified) {
                    complaints.push(format!("{} [version {version}]: {verdict:?}, unlike its export", case.name));
                }
            }
        }
    }
    super::assert_none(&complaints);
    assert!(counts.iter().all(|&count| count >= 1_000), "{counts:?}");
}
