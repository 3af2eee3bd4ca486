//! What the targets share.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use classgate_archive::{Input, OpenOptions, Platform};
use classgate_verifier::{Control, Job, Limits, Options};

pub static PLATFORM: LazyLock<Platform> =
    LazyLock::new(|| Platform::builtin(Platform::NEWEST).expect("it is built in"));

/// With small limits, so that they are reached, and soon.
pub fn options() -> Options {
    let limits = Limits { method_steps: 200_000, method_memory: 4 << 20, listed_slots: 100_000, ..Limits::default() };
    Options { limits, ..Options::default() }
}

pub fn open(name: &str, bytes: &[u8]) -> Option<Input> {
    let limits = classgate_archive::Limits {
        class_bytes: 1 << 20,
        unpacked_bytes: 8 << 20,
        nested_archive_bytes: 1 << 20,
        ..Default::default()
    };
    Input::from_bytes(name, bytes.to_vec(), &OpenOptions { limits, ..OpenOptions::default() }).ok()
}

pub fn with_job<T>(input: &Input, options: &Options, work: impl FnOnce(&Job<'_>, &Control<'_>) -> T) -> T {
    let job = Job { inputs: std::slice::from_ref(input), class_path: &[], platform: &PLATFORM, options };
    work(&job, &Control { threads: 1, cancel: &AtomicBool::new(false), progress: &AtomicUsize::new(0) })
}

/// The files with this extension in and below a folder of the repository, sorted.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let (mut found, mut open) = (Vec::new(), vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(folder)]);
    while let Some(path) = open.pop() {
        match fs::read_dir(&path) {
            Ok(entries) => open.extend(entries.flatten().map(|entry| entry.path())),
            Err(_) => found.extend(Some(path).filter(|path| path.extension().is_some_and(|own| own == extension))),
        }
    }
    found.sort();
    found
}

pub fn read(path: &PathBuf) -> Vec<u8> {
    fs::read(path).expect("the repository can be read")
}
