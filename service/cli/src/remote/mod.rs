//! `verify --server`: the server does the work, and the result is printed here as if it were our own.

mod client;
mod upload;

use std::sync::atomic::Ordering;
use std::thread;

use clap::Args;
use classgate_api::v1::{self, State, Verification, VerifyRequest};
use classgate_verifier::{Engine, Outcome};
use reqwest::{Method, Url};

use self::client::Client;
use self::upload::Artifact;
use crate::args::VerifyArgs;
use crate::error::Error;
use crate::gate::Gate;
use crate::setup::Setup;
use crate::{limits, progress};

#[derive(Args)]
#[command(next_help_heading = "Server")]
pub struct RemoteArgs {
    /// Let this server do the work, under its own limits. Only what it lacks is uploaded
    #[arg(long, value_name = "URL", value_parser = client::base_url, conflicts_with_all = ["jdk", "platform", "cldc", "sign"])]
    pub server: Option<Url>,
    /// The server's token. Prefer the variable: other users of a machine can see its command lines
    #[arg(long, env = "CLASSGATE_TOKEN", hide_env_values = true)]
    token: Option<String>,
    /// Decide by a policy that the server stores: NAME or NAME@VERSION
    #[arg(long, value_name = "NAME", requires = "server", conflicts_with = "policy")]
    server_policy: Option<String>,
    /// Judge against a platform that the server stores
    #[arg(long, value_name = "NAME", requires = "server")]
    pub server_platform: Option<String>,
}

pub struct Answer {
    pub outcome: Outcome,
    pub platform: String,
    pub attestation: Option<String>,
}

pub fn verify(args: &VerifyArgs, setup: &Setup, gate: &Gate) -> Result<Answer, Error> {
    if args.gate.attest.is_some() && gate.baseline.is_some() {
        return Err(Error::Usage("the server's attestation knows no baseline; drop --baseline or --attest".into()));
    }
    if let Some(folder) = args.inputs.iter().find(|input| input.is_dir() && args.gate.attest.is_some()) {
        let cause = "is a folder, and the server would attest only the jar that it is sent as";
        return Err(Error::Usage(format!("{} {cause}; give a jar, or drop --attest", folder.display())));
    }
    let server = args.remote.server.clone().expect("only called with --server");
    let client = Client::new(server, args.remote.token.as_deref())?;
    let prepare = |inputs: &[_]| inputs.iter().map(Artifact::of).collect::<Result<Vec<_>, _>>();
    let (inputs, class_path) = (prepare(&setup.inputs)?, prepare(&setup.class_path)?);
    let upload_missing = || {
        inputs
            .iter()
            .chain(&class_path)
            .try_fold(false, |any, artifact| Ok::<_, Error>(artifact.upload(&client)? || any))
    };
    upload_missing()?;

    let request = VerifyRequest {
        inputs: inputs.iter().map(Artifact::message).collect(),
        class_path: class_path.iter().map(Artifact::message).collect(),
        options: Some(options(args, setup, gate, &inputs)),
        wait_seconds: Some(limits::FIRST_WAIT_SECONDS),
        name: inputs[0].file_name(),
        callback: String::new(),
    };
    let classes = setup.inputs.iter().map(|input| input.class_count()).sum();
    let done = match wait_for(&client, &request, classes) {
        // A server finds that a stored artifact is damaged only when it uses it, and then lacks it.
        Err(_) if client.was_not_found.get() && upload_missing()? => wait_for(&client, &request, classes)?,
        done => done?,
    };
    let below = |rest: &str| client.send(Method::GET, &format!("v1/verifications/{}/{rest}", done.id), Ok);
    let report: v1::Outcome = client.parse(&below("report?format=json")?)?;
    let mut outcome = Outcome::try_from(report).map_err(|cause| client.fault(cause))?;
    if outcome.inputs.len() != setup.inputs.len() {
        return Err(client.fault("its result is on other inputs"));
    }
    outcome.inputs.iter_mut().zip(&setup.inputs).for_each(|(judged, input)| judged.label = input.label().to_owned());
    let attestation = args.gate.attest.is_some().then(|| below("attestation")).transpose()?;
    let attestation = attestation.map(|envelope| String::from_utf8_lossy(&envelope).into_owned());
    Ok(Answer { outcome, platform: done.platform, attestation })
}

fn options(args: &VerifyArgs, setup: &Setup, gate: &Gate, inputs: &[Artifact]) -> v1::Options {
    let options = &setup.options;
    let engine = match options.engine {
        Engine::Auto => v1::Engine::Auto,
        Engine::Infer => v1::Engine::Infer,
        Engine::Model => v1::Engine::Model,
    };
    v1::Options {
        engine: engine.into(),
        target: args.setup.surroundings.target.map(u32::from),
        platform: args.remote.server_platform.clone().unwrap_or_default(),
        method: options.method.as_ref().map(ToString::to_string).unwrap_or_default(),
        separately: options.separately,
        enable_preview: options.enable_preview,
        link: options.link,
        policy: args.remote.server_policy.clone().unwrap_or_default(),
        // An empty file is a policy too, and an empty field is none.
        policy_toml: gate
            .policy
            .iter()
            .map(|(_, policy)| if policy.text.is_empty() { "\n" } else { &policy.text })
            .collect(),
        class_files: inputs
            .iter()
            .filter(|input| input.is_named_as_class())
            .map(|input| input.digest.clone())
            .collect(),
    }
}

fn wait_for(client: &Client, request: &VerifyRequest, classes: usize) -> Result<Verification, Error> {
    progress::with_bar(classes, |done| {
        let submitted = client.send(Method::POST, "v1/verifications", |builder| Ok(builder.json(request)))?;
        let mut now: Verification = client.parse(&submitted)?;
        while matches!(now.state(), State::Queued | State::Running) {
            done.store(now.classes_done as usize, Ordering::Relaxed);
            thread::sleep(limits::POLL_INTERVAL);
            now = client.parse(&client.send(Method::GET, &format!("v1/verifications/{}", now.id), Ok)?)?;
        }
        client.was_not_found.set(now.error.as_ref().is_some_and(|problem| problem.status == 404));
        match now.state() {
            State::Done => Ok(now),
            _ => {
                Err(client.fault(now.error.map_or("the work ended without a result".into(), |problem| problem.detail)))
            }
        }
    })
}
