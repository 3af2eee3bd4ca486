//! Runs libFuzzer on the target that `CLASSGATE_FUZZ_TARGET` names, and first puts its seeds in `CLASSGATE_FUZZ_CORPUS`.
#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;
use std::{env, fs};

use classgate_fuzz::{TARGETS, Target};

static TARGET: LazyLock<&Target> = LazyLock::new(|| {
    let name = env::var("CLASSGATE_FUZZ_TARGET").expect("CLASSGATE_FUZZ_TARGET is set");
    TARGETS.iter().find(|target| target.name == name).expect("CLASSGATE_FUZZ_TARGET names a target")
});

fn write_seeds() {
    let Some(corpus) = env::var_os("CLASSGATE_FUZZ_CORPUS").map(PathBuf::from) else { return };
    for (number, seed) in (TARGET.seeds)().iter().enumerate() {
        fs::write(corpus.join(format!("seed-{number}")), seed).expect("the corpus can be written");
    }
}

libfuzzer_sys::fuzz_target!(init: write_seeds(), |data: &[u8]| {
    (TARGET.run)(data);
});
