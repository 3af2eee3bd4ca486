//! Finds a solver, and runs it as a child process.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{env, thread};

use crate::{Error, limits};

/// How often a waiting thread looks whether its job was cancelled.
const PATIENCE: Duration = Duration::from_millis(50);
/// For a program to say its version.
const GREETING_TIME: Duration = Duration::from_secs(20);

/// An installed `z3` or `cvc5`.
#[derive(Clone, Debug)]
pub struct Solver {
    program: PathBuf,
    version: String,
    is_z3: bool,
}

/// Why there is no solver to ask.
#[derive(Debug, thiserror::Error)]
pub enum SolverError {
    /// None is on the path.
    #[error(
        "proofs need an SMT solver, and neither z3 nor cvc5 is on the PATH; install one with `apt install z3`, \
         `brew install z3` or `pip install z3-solver`, or name it with --solver"
    )]
    Missing,
    /// It cannot be started.
    #[error("cannot run the solver {}: {cause}; install z3 or cvc5, such as with `apt install z3`", program.display())]
    Start {
        /// What was tried.
        program: PathBuf,
        /// What went wrong.
        cause: io::Error,
    },
    /// It is some other program.
    #[error("{} is neither z3 nor cvc5, to judge by its --version", .0.display())]
    Unknown(PathBuf),
}

pub enum Answer {
    Unsat,
    /// With the values that were asked for, if the solver gave them.
    Sat(Vec<i64>),
    /// It gave up, and would again.
    Unknown,
    OutOfTime,
    /// It ran out of memory, or said something else.
    Failed(String),
}

impl Solver {
    /// The given program, or else `z3` or `cvc5` from the `PATH`.
    pub fn find(program: Option<&Path>) -> Result<Self, SolverError> {
        let probe = |program: &Path| {
            let failed = |cause| SolverError::Start { program: program.to_owned(), cause };
            let child = spawn(Command::new(program).arg("--version")).map_err(failed)?;
            let said = converse(child, String::new(), GREETING_TIME, &AtomicBool::new(false))
                .map_err(failed)?
                .unwrap_or_default();
            let version = said.lines().next().unwrap_or_default().trim_start_matches("This is ").to_owned();
            let is_z3 = version.starts_with("Z3 ");
            let solver = Self { program: program.to_owned(), is_z3, version };
            if is_z3 || solver.version.contains("cvc5") {
                Ok(solver)
            } else {
                Err(SolverError::Unknown(solver.program))
            }
        };
        let is_absent = |found: &Result<_, _>| matches!(found, Err(SolverError::Start { cause, .. }) if cause.kind() == io::ErrorKind::NotFound);
        match program {
            Some(program) => probe(program),
            None => ["z3", "cvc5"]
                .iter()
                .map(|it| probe(Path::new(it)))
                .find(|it| !is_absent(it))
                .unwrap_or(Err(SolverError::Missing)),
        }
    }

    /// What it calls itself, such as `Z3 version 4.8.12 - 64 bit`.
    pub fn version(&self) -> &str {
        &self.version
    }

    pub(crate) fn ask(
        &self,
        script: &str,
        time: Duration,
        memory_mib: u64,
        cancel: &AtomicBool,
    ) -> Result<Answer, Error> {
        let mut command = Command::new(&self.program);
        // The solver's own limit on time ends it even if this process dies first.
        let seconds = time.as_secs() + 2;
        if self.is_z3 {
            command.args(["-in", "-smt2", &format!("-T:{seconds}"), &format!("-memory:{memory_mib}")]);
        } else {
            command.args(["--lang=smt2", "--full-saturate-quant", &format!("--tlimit={}", seconds * 1000)]);
        }
        command.env_clear().envs(
            ["PATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "SYSTEMROOT"]
                .iter()
                .filter_map(|it| Some((it, env::var_os(it)?))),
        );
        let failed = |cause| SolverError::Start { program: self.program.clone(), cause };
        let child = spawn(&mut command).map_err(failed)?;
        limit_memory(&child, memory_mib);
        let said = converse(child, script.to_owned(), time, cancel).map_err(failed)?;
        if cancel.load(Ordering::Relaxed) {
            return Err(classgate_verifier::Error::Cancelled.into());
        }
        // An error comes before the verdict, and so can never pass for one.
        Ok(
            match said
                .as_deref()
                .map(|said| said.split_once('\n').unwrap_or((said, "")))
                .map(|(first, rest)| (first.trim(), rest))
            {
                None | Some(("timeout", _)) => Answer::OutOfTime,
                Some(("unsat", _)) => Answer::Unsat,
                Some(("sat", rest)) => Answer::Sat(values(rest).unwrap_or_default()),
                Some(("unknown", _)) => Answer::Unknown,
                Some((other, _)) if other.is_empty() || other.contains("memory") || other.contains("bad_alloc") => {
                    Answer::Failed(format!(
                        "the solver ended without an answer; it may have needed more than {memory_mib} MiB (solver-memory)"
                    ))
                }
                Some((other, _)) => {
                    Answer::Failed(format!("the solver said: {}", other.chars().take(200).collect::<String>()))
                }
            },
        )
    }
}

fn spawn(command: &mut Command) -> io::Result<Child> {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()
}

/// The child has had no input yet. z3 also keeps to the limit by itself, on any system.
fn limit_memory(child: &Child, mebibytes: u64) {
    #[cfg(target_os = "linux")]
    {
        use rustix::process::{Pid, Resource, Rlimit, prlimit};
        let bytes = Some(mebibytes.saturating_mul(1 << 20));
        // It fails only if the child has gone, or already has a lower limit.
        let _ = prlimit(Some(Pid::from_child(child)), Resource::Data, Rlimit { current: bytes, maximum: bytes });
    }
    #[cfg(not(target_os = "linux"))]
    let _ = (child, mebibytes);
}

/// All that the child says to this input, or `None` if it is not done in time. It is gone afterwards.
fn converse(mut child: Child, input: String, time: Duration, cancel: &AtomicBool) -> io::Result<Option<String>> {
    let (started, (sender, receiver)) = (Instant::now(), mpsc::channel());
    let (stdin, stdout) = (child.stdin.take(), child.stdout.take());
    let write = move || stdin.map(|mut stdin| stdin.write_all(input.as_bytes()));
    let read = move || {
        let mut bytes = Vec::new();
        drop(stdout.map(|stdout| stdout.take(limits::ANSWER_BYTES).read_to_end(&mut bytes)));
        sender.send(String::from_utf8_lossy(&bytes).into_owned())
    };
    let said = thread::Builder::new().spawn(write).and_then(|_| thread::Builder::new().spawn(read)).map(|_| {
        let is_waiting = || started.elapsed() < time && !cancel.load(Ordering::Relaxed);
        std::iter::from_fn(|| is_waiting().then(|| receiver.recv_timeout(PATIENCE).ok())).flatten().next()
    });
    drop(child.kill());
    child.wait()?;
    said
}

/// Reads the reply to `get-value`, a list of pairs of a term and its value.
fn values(reply: &str) -> Option<Vec<i64>> {
    let spaced = reply.replace('(', " ( ").replace(')', " ) ");
    let (mut depth, mut pair, mut values) = (0usize, Vec::new(), Vec::new());
    for token in spaced.split_whitespace() {
        depth = if token == ")" { depth.checked_sub(1)? } else { depth + usize::from(token == "(") };
        if token == ")" && depth == 1 {
            values.push(match std::mem::take(&mut pair)[..] {
                [.., "(", "-", digits, ")"] => format!("-{digits}").parse().ok()?,
                [.., "(", "_", digits, "32", ")"] => digits.strip_prefix("bv")?.parse::<u32>().ok()? as i32 as i64,
                [.., "(", "_", digits, _, ")"] => digits.strip_prefix("bv")?.parse::<u64>().ok()? as i64,
                [.., word] => value(word)?,
                [] => return None,
            });
        } else {
            pair.push(token);
        }
    }
    Some(values)
}

fn value(word: &str) -> Option<i64> {
    let signed = |digits: &str, radix: u32| {
        let value = u64::from_str_radix(digits, radix).ok()?;
        Some(if digits.len() as u32 * radix.ilog2() == 32 { value as i32 as i64 } else { value as i64 })
    };
    match word.split_at_checked(2) {
        Some(("#x", digits)) => signed(digits, 16),
        Some(("#b", digits)) => signed(digits, 2),
        _ => word.parse().ok().or(word.parse::<bool>().ok().map(i64::from)),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn values_are_read_as_either_solver_writes_them() {
        let reply = format!(
            "((a #x80000000)\n ((f a (- 1)) (- 7)) (c true) (d #b{}) (e (_ bv4294967295 32)) (g 12))",
            "1".repeat(64)
        );
        assert_eq!(super::values(&reply), Some(vec![i32::MIN.into(), -7, 1, -1, -1, 12]));
        assert_eq!(super::values("((a (lambda x)))"), None);
    }
}
