//! Compiles and proves.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::{env, fs};

use classgate_archive::{Input, Limits, OpenOptions, Platform};
use classgate_logic::{Error, MethodProof, Proof, Solver, SolverLimits, Source, Task};
use classgate_verifier::{Control, Job, Options};
use tempfile::TempDir;

static SOLVER: LazyLock<Solver> = LazyLock::new(|| Solver::find(None).unwrap());

pub fn jdk_tool(name: &str) -> Command {
    let home = env::var_os("CLASSGATE_TEST_JDK").expect("CLASSGATE_TEST_JDK names a JDK");
    Command::new(Path::new(&home).join("bin").join(name))
}

#[track_caller]
pub fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

pub fn source(name: &str, text: &str) -> Source {
    Source::decode(name, text.as_bytes(), !name.ends_with(".java"))
}

/// The files of a folder, given from this crate's own.
pub fn sources_in(folder: &str) -> Vec<Source> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let read = |path: &PathBuf| source(path.file_name().unwrap().to_str().unwrap(), &fs::read_to_string(path).unwrap());
    paths.iter().map(read).collect()
}

pub fn task(sources: &[Source]) -> Task<'_> {
    Task {
        sources,
        outline: None,
        solver: &SOLVER,
        limits: SolverLimits::default(),
        wants_outline: true,
        wants_smt: true,
    }
}

/// A folder of classes.
pub struct Classes(pub TempDir);

impl Classes {
    pub fn compile(sources: &[Source]) -> Self {
        Self::compile_with("-g", sources)
    }

    pub fn compile_with(debug: &str, sources: &[Source]) -> Self {
        let (folder, classes) = (TempDir::new().unwrap(), TempDir::new().unwrap());
        sources.iter().for_each(|source| fs::write(folder.path().join(&source.name), &source.text).unwrap());
        let mut javac = jdk_tool("javac");
        javac.args([debug, "-encoding", "UTF-8", "-J-XX:TieredStopAtLevel=1", "-d"]).arg(classes.path());
        output_of(javac.args(sources.iter().map(|source| &source.name)).current_dir(&folder));
        Self(classes)
    }

    pub fn assemble(text: &str) -> Self {
        let classes = TempDir::new().unwrap();
        for class in classgate_assembler::assemble(text.as_bytes()).unwrap() {
            fs::write(classes.path().join(String::from_utf8(class.name).unwrap() + ".class"), class.bytes).unwrap();
        }
        Self(classes)
    }

    pub fn prove(&self, sources: &[Source]) -> Proof {
        self.run(&task(sources)).unwrap()
    }

    pub fn run(&self, task: &Task<'_>) -> Result<Proof, Error> {
        let platform = Platform::builtin(Platform::NEWEST).unwrap();
        let inputs =
            [Input::open(self.0.path(), &OpenOptions { release: Platform::NEWEST, limits: Limits::default() })
                .unwrap()];
        let job = Job { inputs: &inputs, class_path: &[], platform: &platform, options: &Options::default() };
        classgate_logic::prove(
            &job,
            &Control { threads: 1, cancel: &AtomicBool::new(false), progress: &AtomicUsize::new(0) },
            task,
        )
    }
}

pub fn name_of(method: &MethodProof) -> &str {
    method.method.split('(').next().unwrap()
}

#[track_caller]
pub fn method<'p>(proof: &'p Proof, name: &str) -> &'p MethodProof {
    proof.methods.iter().find(|method| name_of(method) == name).unwrap_or_else(|| panic!("no {name} in {proof:#?}"))
}

/// Each method that is not proved, with the rule of its first finding, sorted.
pub fn failures(proof: &Proof) -> Vec<(&str, &'static str)> {
    let mut failures: Vec<_> =
        proof.methods.iter().filter_map(|it| Some((name_of(it), it.findings.first()?.rule.id()))).collect();
    failures.sort_unstable();
    failures
}

pub fn report(proof: &Proof) -> String {
    let mut text = Vec::new();
    classgate_report::write_proof(&mut text, proof, "in a test").unwrap();
    String::from_utf8(text).unwrap()
}
