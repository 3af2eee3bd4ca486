//! Contracts and outlines on the examples' classes, as far as the solver. It needs a JDK, and `z3` or `cvc5`.
//!
//! The bytes are Java source or, after a `%`, a contracts file; then perhaps a zero and an outline.

use std::io::sink;
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;
use std::time::Duration;
use std::{env, fs};

use classgate_archive::{Input, OpenOptions, Repack};
use classgate_logic::{Proof, Solver, SolverLimits, Source, Task, prove};
use classgate_report::write_proof;

use crate::support::{files, open, options, read, with_job};

const EXAMPLES: &str = "examples/contracts/right";

static SOLVER: LazyLock<Solver> = LazyLock::new(|| Solver::find(None).expect("there is a solver"));

static CLASSES: LazyLock<Input> = LazyLock::new(|| {
    let javac = env::var_os("CLASSGATE_TEST_JDK").map_or("javac".into(), |home| PathBuf::from(home).join("bin/javac"));
    let folder = tempfile::tempdir().expect("there is a folder for temporary files");
    let status = Command::new(javac).args(["-g", "-d"]).arg(folder.path()).args(files(EXAMPLES, "java")).status();
    assert!(status.expect("there is a javac").success());
    for class in
        files("examples/contracts", "j").iter().flat_map(|path| classgate_assembler::assemble(&read(path))).flatten()
    {
        let name = format!("{}.class", String::from_utf8_lossy(&class.name));
        fs::write(folder.path().join(name), class.bytes).expect("it can be written");
    }
    let mut jar = Vec::new();
    let classes = Input::open(folder.path(), &OpenOptions::default()).expect("it can be read");
    Repack::new(&classes).write(&mut jar).expect("it is in memory");
    open("examples.jar", &jar).expect("it is a jar")
});

pub fn run(data: &[u8]) -> bool {
    proof(data).inspect(|proof| drop(write_proof(&mut sink(), proof, ""))).is_some_and(|it| !it.methods.is_empty())
}

fn proof(data: &[u8]) -> Option<Proof> {
    let mut parts = data.splitn(2, |&byte| byte == 0);
    let source = match parts.next()? {
        [b'%', text @ ..] => Source::decode("fuzz.jml", text, true),
        text => Source::decode("Fuzz.java", text, false),
    };
    let outline = parts.next().map(|text| Source::decode("fuzz.outline", text, true));
    let task = Task {
        sources: &[source],
        outline: outline.as_ref(),
        solver: &SOLVER,
        limits: SolverLimits { method_time: Duration::from_millis(50), memory_mib: 256 },
        wants_outline: true,
        wants_smt: false,
    };
    with_job(&CLASSES, &options(), |job, control| prove(job, control, &task)).ok()
}

pub fn seeds() -> Vec<Vec<u8>> {
    let mut seeds: Vec<_> = files("examples/contracts", "java").iter().map(read).collect();
    seeds.extend(files("examples/contracts", "jml").iter().map(|path| [vec![b'%'], read(path)].concat()));
    let with_outline = |seed: &Vec<u8>| {
        let outline = proof(seed)?.outline();
        Some([seed, &[0][..], outline.as_bytes()].concat()).filter(|_| !outline.is_empty())
    };
    seeds.extend(seeds.iter().step_by(4).filter_map(with_outline).collect::<Vec<_>>());
    seeds
}
