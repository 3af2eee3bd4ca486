//! The command `verify`, here or on a server.

use classgate_verifier::{self as verifier, Options, Outcome, Verdict};

use crate::args::VerifyArgs;
use crate::error::Error;
use crate::gate::{self, Gate};
use crate::print::{self, Printer};
use crate::setup::Setup;
use crate::{attestation, files, keys, types};

pub fn verify(mut args: VerifyArgs) -> Result<Verdict, Error> {
    let gate = Gate::read(&args.gate)?;
    if let Some(output) = &args.gate.attest {
        let read = args.inputs.iter().chain(&args.gate.sign).chain(&args.gate.policy).chain(&args.gate.baseline);
        files::keep_inputs("the attestation", "--attest", output, read)?;
    }
    let mut options = Options { separately: args.separately, link: args.link, ..types::options(&args.typing) };
    #[cfg(feature = "server")]
    if args.remote.server.is_some() {
        gate.configure(&mut args.setup.surroundings, &mut options, true)?;
        let setup = Setup::open(&args.inputs, &args.setup, options)?;
        if args.remote.server_platform.is_none() {
            warn_of_typos(&gate, &setup);
        }
        let mut answer = crate::remote::verify(&args, &setup, &gate)?;
        gate.decide(&mut answer.outcome);
        return finish(&args, setup.context_on(&answer.platform), &answer.outcome, answer.attestation);
    }

    let keys = args.gate.sign.iter().map(|path| keys::read_key(path)).collect::<Result<Vec<_>, _>>()?;
    if args.gate.attest.is_some() && keys.is_empty() {
        return Err(Error::Usage("--attest needs --sign KEY; `classgate keygen` makes a key".into()));
    }
    gate.configure(&mut args.setup.surroundings, &mut options, false)?;
    let setup = Setup::open(&args.inputs, &args.setup, options)?;
    warn_of_typos(&gate, &setup);
    let mut outcome = setup.run(verifier::verify)?;
    gate.decide(&mut outcome);
    let attestation = (!keys.is_empty()).then(|| attestation::make(&setup, &gate, &outcome)).transpose()?;
    finish(&args, setup.context(), &outcome, attestation.map(|attestation| attestation.sign(&keys)))
}

fn warn_of_typos(gate: &Gate, setup: &Setup) {
    for typo in gate.policy.iter().flat_map(|(_, policy)| policy.likely_typos(&setup.platform)) {
        print::to_stderr("warning", &typo);
    }
}

fn finish(
    args: &VerifyArgs,
    context: String,
    outcome: &Outcome,
    attestation: Option<String>,
) -> Result<Verdict, Error> {
    if let Some((path, envelope)) = args.gate.attest.as_ref().zip(attestation) {
        files::write_atomically(path, envelope.as_bytes())?;
    }
    print::to_stdout(|out| Printer::new(&args.report, context).outcome(out, outcome))?;
    Ok(gate::standing(outcome))
}
