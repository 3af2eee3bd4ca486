//! Making an attestation, and the command `verify-attestation`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use classgate_archive::{Input, OpenOptions, Platform};
use classgate_report::Printable;
use classgate_signing::{Attestation, AttestationError, Predicate, Resource};
use classgate_verifier::{Engine, Outcome, RULES_VERSION, Verdict};

use crate::error::Error;
use crate::gate::{self, Gate};
use crate::setup::Setup;
use crate::{files, keys, limits, print};

#[derive(Args)]
#[command(
    after_help = "Exit status: 0 if it is genuine, is about these files and says pass; 1 if not; 2 for wrong usage."
)]
pub struct VerifyAttestationArgs {
    /// What `verify --attest` or the service wrote
    attestation: PathBuf,
    /// The files or folders that it must be about
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The issuer's JSON Web Key Set, from `classgate keygen` or /.well-known/jwks.json
    #[arg(long, value_name = "SET")]
    keys: PathBuf,
    /// Require that this policy decided, with no baseline
    #[arg(long, value_name = "FILE")]
    policy: Option<PathBuf>,
}

pub fn make(setup: &Setup, gate: &Gate, outcome: &Outcome) -> Result<Attestation, Error> {
    let all = |inputs: &[Input]| inputs.iter().map(resource).collect::<Result<Vec<_>, _>>();
    let named = |path: &PathBuf, digest: &String| Resource::new(path.to_string_lossy(), digest);
    let options = &setup.options;
    let engine = match options.engine {
        Engine::Auto if options.cldc => "cldc",
        Engine::Auto => "auto",
        Engine::Infer => "infer",
        Engine::Model => "model",
    };
    let predicate = Predicate {
        verifier_version: env!("CARGO_PKG_VERSION").to_owned(),
        rules_version: RULES_VERSION,
        platform: Resource::new(setup.platform.name(), hex::encode(setup.platform.fingerprint()?)),
        class_path: all(&setup.class_path)?,
        policy: gate.policy.as_ref().map(|(path, policy)| named(path, &policy.digest)),
        baseline: gate.baseline.as_ref().map(|(path, baseline)| named(path, &baseline.digest)),
        engine: engine.to_owned(),
        link: options.link,
        separately: options.separately,
        enable_preview: options.enable_preview,
        verdict: outcome.verdict.name().to_owned(),
        passed: gate::standing(outcome) == Verdict::Verified,
    };
    Ok(Attestation { subject: all(&setup.inputs)?, predicate })
}

pub fn verify(args: &VerifyAttestationArgs) -> Result<Verdict, Error> {
    let envelope = classgate_assembler::decode_text_lossy(&files::read(&args.attestation, limits::ATTESTATION_BYTES)?);
    let policy = args.policy.as_deref().map(gate::read_policy).transpose()?;
    let options = OpenOptions { release: Platform::NEWEST, limits: classgate_archive::Limits::default() };
    let inputs = Input::open_all(&args.inputs, &options, 1)?.iter().map(resource).collect::<Result<Vec<_>, _>>()?;
    let refuse = |cause: &dyn ToString| {
        print::to_stderr("rejected", &format!("{}: {}", args.attestation.display(), cause.to_string()));
        Ok(Verdict::Rejected)
    };

    let (Attestation { subject, predicate }, signer) =
        match Attestation::verify(&envelope, &keys::read_key_set(&args.keys)?) {
            Ok(opened) => opened,
            Err(error @ AttestationError::NotAnEnvelope(_)) => return Err(Error::content(&args.attestation)(error)),
            Err(error) => return refuse(&error),
        };
    if let Some(other) = inputs.iter().find(|input| subject.iter().all(|named| named.digest != input.digest)) {
        return refuse(&format!("it is not about {}, whose SHA-256 is {}", other.name, other.digest.sha256));
    }
    let decided_by = predicate.policy.as_ref().map(|policy| &policy.digest.sha256);
    if policy.as_ref().is_some_and(|policy| decided_by != Some(&policy.digest)) {
        return refuse(&"it was not decided by this policy");
    }
    if policy.is_some() && predicate.baseline.is_some() {
        return refuse(&"a baseline may have excused findings that this policy fails");
    }
    print::to_stdout(|out| describe(&subject, &predicate).try_for_each(|line| writeln!(out, "{}", Printable(&line))))?;
    let decision = if predicate.passed { "PASS" } else { "FAIL" };
    print::to_stdout(|out| writeln!(out, "{decision}: {}; signed by {signer}", Printable(&predicate.verdict)))?;
    Ok(if predicate.passed { Verdict::Verified } else { Verdict::Rejected })
}

fn describe(subject: &[Resource], predicate: &Predicate) -> impl Iterator<Item = String> {
    let rows = [
        ("input", subject),
        ("platform", std::slice::from_ref(&predicate.platform)),
        ("class path", &predicate.class_path[..]),
        ("policy", predicate.policy.as_slice()),
        ("baseline", predicate.baseline.as_slice()),
    ];
    let row = |(label, resources): (&str, &[Resource])| {
        resources.iter().map(|one| format!("{label:<11}{}  {}", one.digest.sha256, one.name)).collect::<Vec<_>>()
    };
    let Predicate { verifier_version, rules_version, engine, link, .. } = predicate;
    let linked = if *link { "with" } else { "without" };
    let verifier =
        format!("verifier   classgate {verifier_version}, rules {rules_version}, engine {engine}, {linked} --link");
    rows.map(row).concat().into_iter().chain([verifier])
}

fn resource(input: &Input) -> Result<Resource, Error> {
    let digest = input.digest().map_err(Error::content(input.label().as_ref()))?;
    Ok(Resource::new(input.label(), hex::encode(digest)))
}
