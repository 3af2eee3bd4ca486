//! The flags of `verify` that turn a verdict into a decision.

use std::path::{Path, PathBuf};

use clap::Args;
use classgate_policy::{Baseline, Library, POLICY_BYTES, Policy};
use classgate_verifier::{Options, Outcome, Ruling, Verdict};

use crate::args::SurroundingsArgs;
use crate::error::Error;
use crate::{files, limits};

#[derive(Args)]
#[command(next_help_heading = "Gate")]
pub struct GateArgs {
    /// Decide by this TOML policy. The exit status is then 0 for pass and 1 for fail
    #[arg(long, value_name = "FILE")]
    pub policy: Option<PathBuf>,
    /// Fail only on findings that this earlier report, in json, jsonl or sarif, does not have
    #[arg(long, value_name = "FILE")]
    pub baseline: Option<PathBuf>,
    /// Write a signed attestation of the result to this file
    #[arg(long, value_name = "FILE", conflicts_with = "method")]
    pub attest: Option<PathBuf>,
    /// Sign it with this private key, from `classgate keygen`. May be repeated
    #[arg(long, value_name = "KEY", requires = "attest")]
    pub sign: Vec<PathBuf>,
}

/// The policy and the baseline, each with its path as typed.
pub struct Gate {
    pub policy: Option<(PathBuf, Policy)>,
    pub baseline: Option<(PathBuf, Baseline)>,
}

impl Gate {
    pub fn read(args: &GateArgs) -> Result<Self, Error> {
        let policy = args.policy.as_ref().map(|path| Ok::<_, Error>((path.clone(), read_policy(path)?)));
        let baseline = args.baseline.as_ref().map(|path| {
            let parsed = Baseline::parse(&files::read(path, limits::BASELINE_BYTES)?);
            parsed.map(|baseline| (path.clone(), baseline)).map_err(Error::content(path))
        });
        Ok(Self { policy: policy.transpose()?, baseline: baseline.transpose()? })
    }

    /// Adds the policy's settings to those of the flags. Only a server can look up libraries by digest.
    pub fn configure(&self, flags: &mut SurroundingsArgs, options: &mut Options, is_remote: bool) -> Result<(), Error> {
        let Some((path, policy)) = &self.policy else { return Ok(()) };
        policy.configure(options);
        if let Some((set, asked)) = policy.target.zip(flags.target).filter(|(set, asked)| set != asked) {
            return Err(Error::Usage(format!("{} sets the target {set}, not {asked}; drop --target", path.display())));
        }
        flags.target = flags.target.or(policy.target);
        for library in &policy.class_path {
            match library {
                Library::Path(jar) => flags.libraries.push(files::folder_of(path).join(jar.replace('\\', "/"))),
                Library::Stored(_) if is_remote => {}
                Library::Stored(digest) => {
                    let remedy = "give its path, or use --server";
                    return Err(Error::content(path)(format!("`classpath` names {digest} by digest; {remedy}")));
                }
            }
        }
        Ok(())
    }

    pub fn decide(&self, outcome: &mut Outcome) {
        self.policy.iter().for_each(|(path, policy)| policy.decide(&path.to_string_lossy(), None, outcome));
        self.baseline.iter().for_each(|(_, baseline)| baseline.excuse(outcome));
    }
}

pub fn read_policy(path: &Path) -> Result<Policy, Error> {
    Policy::parse(&files::read(path, POLICY_BYTES)?).map_err(Error::content(path))
}

/// The verdict whose exit status stands for the outcome: a policy's pass or fail, or else the verdict on what is new.
pub fn standing(outcome: &Outcome) -> Verdict {
    match &outcome.decision {
        None => outcome.verdict,
        Some(decision) if decision.passed => Verdict::Verified,
        Some(decision) if decision.policy.is_some() => Verdict::Rejected,
        Some(_) => Verdict::of(outcome.findings().filter(|finding| finding.ruling == Some(Ruling::Fails))),
    }
}
