//! The command that proves contracts.

use std::collections::HashSet;
use std::fs;
use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{ArgGroup, Args, ValueEnum};
use classgate_api::{v1, write_json, write_json_lines};
use classgate_logic::{self as logic, Proof, Solver, SolverLimits, Source, Task, limits};
use classgate_verifier::{MethodSelector, Options, Severity, Verdict};

use crate::args::SetupArgs;
use crate::error::Error;
use crate::setup::Setup;
use crate::{files, print};

#[derive(Args)]
#[command(group = ArgGroup::new("specifications").required(true).multiple(true))]
pub struct ProveArgs {
    /// Class files, archives, folders or Jasmin text. Compile with javac -g, so that invariants can name locals
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Read JML comments from the Java sources in this folder, or from this one source. May be repeated
    #[arg(long, value_name = "DIR", group = "specifications")]
    source: Vec<PathBuf>,
    /// Read contracts for code with no source from this file. May be repeated
    #[arg(long, value_name = "FILE", group = "specifications")]
    contracts: Vec<PathBuf>,
    /// Only this method, such as 'a/B.m(I)V'. The class and the descriptor are optional
    #[arg(long)]
    method: Option<MethodSelector>,
    /// How to print the result
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Write the proof outline to this file: an assertion before each instruction
    #[arg(long, value_name = "FILE")]
    outline: Option<PathBuf>,
    /// Take the assertions from this outline, and check only that each implies the next
    #[arg(long, value_name = "FILE", conflicts_with = "outline")]
    check_outline: Option<PathBuf>,
    /// Write the questions that the solver answered to this file, in SMT-LIB
    #[arg(long, value_name = "FILE")]
    smt: Option<PathBuf>,
    /// z3 or cvc5, or a path to either [default: the first of them on the PATH]
    #[arg(long, value_name = "PROGRAM", env = "CLASSGATE_SOLVER")]
    solver: Option<PathBuf>,
    /// The solver's time for each method
    #[arg(long, value_name = "SECONDS", value_parser = 1..=86_400, default_value_t = SolverLimits::default().method_time.as_secs() as i64)]
    timeout: i64,
    /// The solver's memory
    #[arg(long, value_name = "MIB", value_parser = 1..=1_000_000, default_value_t = SolverLimits::default().memory_mib as i64)]
    solver_memory: i64,
    #[command(flatten)]
    setup: SetupArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// For a person
    Text,
    /// One document
    Json,
    /// A line for each method with a contract
    Jsonl,
}

pub fn prove(args: ProveArgs) -> Result<Verdict, Error> {
    let read = || args.inputs.iter().chain(&args.source).chain(&args.contracts).chain(&args.check_outline);
    args.outline.iter().try_for_each(|path| files::keep_inputs("the outline", "--outline", path, read()))?;
    args.smt.iter().try_for_each(|path| files::keep_inputs("the SMT-LIB", "--smt", path, read()))?;
    let sources = sources(&args)?;
    let outline = args.check_outline.as_deref().map(|path| source(path, limits::OUTLINE_BYTES, false)).transpose()?;
    let setup = Setup::open(&args.inputs, &args.setup, Options { method: args.method.clone(), ..Options::default() })?;
    let solver = Solver::find(args.solver.as_deref()).map_err(logic::Error::from)?;
    let method_time = Duration::from_secs(args.timeout.unsigned_abs());
    let task = Task {
        sources: &sources,
        outline: outline.as_ref(),
        solver: &solver,
        limits: SolverLimits { method_time, memory_mib: args.solver_memory.unsigned_abs() },
        wants_outline: args.outline.is_some(),
        wants_smt: args.smt.is_some(),
    };
    let proof = ManuallyDrop::into_inner(setup.run(|job, control| Ok(logic::prove(job, control, &task)))?)?;

    args.outline.iter().try_for_each(|path| files::write_atomically(path, proof.outline().as_bytes()))?;
    args.smt.iter().try_for_each(|path| files::write_atomically(path, proof.smt().as_bytes()))?;
    let manner = if outline.is_some() { "from the outline, by" } else { "by" };
    print::to_stdout(|out| match args.format {
        Format::Text => classgate_report::write_proof(out, &proof, &format!("{manner} {}", solver.version())),
        Format::Json => write_json(out, &v1::Proof::new(&proof, solver.version())),
        Format::Jsonl => write_lines(out, &proof, &args.inputs[0]),
    })?;
    Ok(proof.verdict)
}

/// Findings on no method get a line without a class if they bear on the verdict, and otherwise go to standard error.
fn write_lines(out: &mut impl Write, proof: &Proof, input: &Path) -> io::Result<()> {
    let (warnings, grave): (Vec<_>, Vec<_>) =
        proof.findings.iter().partition(|it| it.rule.severity() == Severity::Warning);
    for warning in warnings {
        let place = warning.place.as_ref().map(|place| format!("{place}: ")).unwrap_or_default();
        print::to_stderr("warning", &format!("{place}{}", warning.message));
    }
    let is_rejected = grave.iter().any(|finding| finding.rule.severity() == Severity::Error);
    let own_line = (!grave.is_empty()).then(|| v1::MethodProof {
        input: input.display().to_string(),
        verdict: if is_rejected { v1::Verdict::Rejected } else { v1::Verdict::Undecided }.into(),
        findings: grave.into_iter().map(Into::into).collect(),
        ..Default::default()
    });
    write_json_lines(out, own_line.into_iter().chain(proof.methods.iter().map(Into::into)))
}

fn source(path: &Path, limit: u64, is_contracts_file: bool) -> Result<Source, Error> {
    Ok(Source::decode(path.display().to_string(), &files::read(path, limit)?, is_contracts_file))
}

fn sources(args: &ProveArgs) -> Result<Vec<Source>, Error> {
    let (mut paths, mut seen) = (Vec::new(), HashSet::new());
    for (path, is_contracts_file) in
        args.contracts.iter().map(|it| (it, true)).chain(args.source.iter().map(|it| (it, false)))
    {
        let mut found = Vec::new();
        find_sources(path, true, &mut seen, &mut found)?;
        paths.extend(found.into_iter().map(|path| (path, is_contracts_file)));
    }
    if paths.is_empty() {
        return Err(Error::Usage("there is no .java or .jml file in the folder of sources".into()));
    }
    let (mut sources, mut total) = (Vec::new(), 0);
    for (path, is_contracts_file) in paths {
        let source = source(&path, limits::SOURCE_BYTES, is_contracts_file)?;
        if is_contracts_file || source.may_have_contracts() {
            total += source.text.len() as u64;
            sources.push(source);
        }
        if total > limits::ALL_SOURCE_BYTES {
            let limit = limits::ALL_SOURCE_BYTES;
            return Err(Error::Usage(format!("the sources with contracts are past the limit of {limit} bytes")));
        }
    }
    Ok(sources)
}

/// In the order of their names, and each once, however many links lead to it.
fn find_sources(
    path: &Path,
    is_named: bool,
    seen: &mut HashSet<PathBuf>,
    found: &mut Vec<PathBuf>,
) -> Result<(), Error> {
    let is_source = path.is_file() && path.extension().is_some_and(|it| it == "java" || it == "jml");
    // What is named may be a pipe, which has no canonical path.
    if !(is_named || is_source || path.is_dir()) || path.canonicalize().is_ok_and(|real| !seen.insert(real)) {
        return Ok(());
    }
    if !path.is_dir() {
        found.push(path.to_owned());
        return Ok(());
    }
    let entries = fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut entries: Vec<_> = entries.map_err(Error::file("list", path))?;
    entries.sort();
    entries.iter().try_for_each(|entry| find_sources(entry, false, seen, found))
}
