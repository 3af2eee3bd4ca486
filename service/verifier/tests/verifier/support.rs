//! What the tests share.

use std::io::Write;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use classgate_archive::{Input, OpenOptions, Platform};
use classgate_verifier::{Control, Job, Options, Outcome, verify};
use proptest::test_runner::{RngAlgorithm, TestRng};

/// An input made of Jasmin text.
pub fn jasmin(text: &str) -> Input {
    Input::from_bytes("test.j", text.into(), &OpenOptions::default()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// Verifies `inputs` on one thread, with no class path.
pub fn judge(inputs: &[Input], platform: &Platform, options: &Options) -> Outcome {
    let control = Control { threads: 1, cancel: &AtomicBool::new(false), progress: &AtomicUsize::new(0) };
    verify(&Job { inputs, class_path: &[], platform, options }, &control).unwrap()
}

/// A jar of stored entries.
pub fn jar(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = rawzip::ZipArchiveWriter::new(Vec::new());
    for &(name, content) in entries {
        let (mut entry, config) = archive.new_file(name).start().unwrap();
        let mut writer = config.wrap(&mut entry);
        writer.write_all(content).unwrap();
        let (_, descriptor) = writer.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap()
}

/// The number in an environment variable that makes a search longer or different.
pub fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap_or_else(|_| panic!("{name} is no number")))
}

/// Random numbers from `CLASSGATE_TEST_SEED`.
pub fn random() -> TestRng {
    TestRng::from_seed(RngAlgorithm::ChaCha, &setting("CLASSGATE_TEST_SEED", 1).to_le_bytes().repeat(4))
}
