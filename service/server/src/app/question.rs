//! All that a result depends on, and the key that stands for it.

use std::sync::Arc;

use classgate_api::v1::{self, Verification};
use classgate_archive::{OpenOptions, Platform, PlatformError};
use classgate_verifier::{Engine, MethodSelector, Options, RULES_VERSION};
use prost::Message;

use super::App;
use super::library::NamedPlatform;
use super::policies::NamedPolicy;
use crate::config::Config;
use crate::digest::Digest;
use crate::error::{Error, quoted};
use crate::limits;
use crate::store::ClaimedJob;

/// Goes up when the key's encoding or the stored form of a result changes.
const KEY_VERSION: &[u8] = b"classgate verification 2";

/// What this server adds to every request: its platforms and its limits.
pub(super) struct Rules {
    platforms: Vec<Arc<NamedPlatform>>,
    archive_limits: classgate_archive::Limits,
    verifier_limits: classgate_verifier::Limits,
    /// Of the derived `Debug` of both, which names every field.
    limits: Digest,
}

/// A verification is a function of this. It knows artifacts only by digest, so no file name can reach a result.
#[derive(Clone)]
pub(super) struct Question {
    pub key: Digest,
    pub inputs: Vec<Digest>,
    pub class_path: Vec<Digest>,
    pub platform: Arc<NamedPlatform>,
    pub policy: Option<Arc<NamedPolicy>>,
    pub open_options: OpenOptions,
    pub options: Options,
    /// The options in the one spelling that the key has.
    canonical: v1::Options,
}

impl App {
    /// The question on the platform that its options select now.
    pub(super) async fn question(
        self: &Arc<Self>,
        inputs: Vec<Digest>,
        class_path: Vec<Digest>,
        asked: v1::Options,
    ) -> Result<Question, Error> {
        let policy = self.policy(&asked).await?;
        let target = match (asked.target, policy.as_ref().and_then(|named| named.policy.target.map(u32::from))) {
            (Some(asked), Some(set)) if asked != set => {
                return Err(Error::InvalidRequest(format!(
                    "the policy sets the target {set}, not {asked}; leave out `target`"
                )));
            }
            (asked, set) => asked.or(set),
        };
        let platform = self.platform(target, &asked.platform).await?;
        self.rules.question(&self.tenant.name, inputs, class_path, asked, platform, policy)
    }

    /// A job's question on the platform that it was accepted with, and under this server's rules and limits.
    pub(super) async fn question_of_job(&self, job: &ClaimedJob) -> Result<Question, Error> {
        let ((inputs, class_path), options) =
            (digests_of(&job.question)?, job.question.options.clone().unwrap_or_default());
        let (platform, policy) = (self.platform_as_stored(job.platform.clone())?, self.policy(&options).await?);
        let question = self.rules.question(&self.tenant.name, inputs, class_path, options, platform, policy)?;
        Ok(Question { key: job.claim.id, ..question })
    }

    /// The question that a stored result answers, provided that this server would give it the same answer.
    pub(super) async fn question_of(self: &Arc<Self>, result: &Verification) -> Result<Question, Error> {
        let (inputs, class_path) = digests_of(result)?;
        match self.question(inputs, class_path, result.options.clone().unwrap_or_default()).await {
            Ok(question) if question.key.to_string() == result.id => Ok(question),
            Err(error) if error.retry_after().is_some() => Err(error),
            _ => Err(Error::Outdated),
        }
    }
}

impl Rules {
    pub fn load(config: &Config) -> Result<Self, PlatformError> {
        let load = |&release| NamedPlatform::built_in(release).map(Arc::new);
        Ok(Self {
            platforms: Platform::BUILTIN_RELEASES.iter().map(load).collect::<Result<_, _>>()?,
            archive_limits: config.archive_limits(),
            verifier_limits: config.verifier_limits(),
            limits: Digest::of(format!("{:?}", (config.archive_limits(), config.verifier_limits())).as_bytes()),
        })
    }

    /// `platform` and `policy` take the place of the options that select them.
    pub fn question(
        &self,
        tenant: &str,
        inputs: Vec<Digest>,
        class_path: Vec<Digest>,
        asked: v1::Options,
        platform: Arc<NamedPlatform>,
        policy: Option<Arc<NamedPolicy>>,
    ) -> Result<Question, Error> {
        let v1::Options {
            engine,
            target: _,
            platform: _,
            method,
            separately,
            enable_preview,
            link,
            policy: _,
            policy_toml: _,
            class_files,
        } = asked;
        let (engine, named_engine) = match v1::Engine::try_from(engine) {
            Ok(v1::Engine::Unspecified | v1::Engine::Auto) => (Engine::Auto, v1::Engine::Auto),
            Ok(v1::Engine::Infer) => (Engine::Infer, v1::Engine::Infer),
            Ok(v1::Engine::Model) => (Engine::Model, v1::Engine::Model),
            Err(_) => return Err(Error::InvalidRequest(format!("this server has no engine number {engine}"))),
        };
        let method = selector(&method)?;
        let mut options = Options {
            engine,
            separately,
            method,
            enable_preview,
            link,
            limits: self.verifier_limits,
            ..Options::default()
        };
        policy.iter().for_each(|named| named.policy.configure(&mut options));
        // The policy's libraries come first, so that a submitter cannot put others in their place.
        let libraries: Vec<_> = policy.iter().flat_map(|named| named.libraries()).collect();
        let own = class_path.into_iter().filter(|digest| !libraries.contains(digest));
        let class_path: Vec<_> = libraries.iter().copied().chain(own).collect();
        let class_files = class_files.iter().map(|digest| digest.parse()).collect::<Result<Vec<Digest>, _>>()?;
        let (policy_name, policy_toml) = match policy.as_deref() {
            Some(NamedPolicy { name, version: Some(version), .. }) => (format!("{name}@{version}"), String::new()),
            inline => (String::new(), inline.map(|named| named.policy.text.clone()).unwrap_or_default()),
        };
        let canonical = v1::Options {
            engine: named_engine.into(),
            target: Some(platform.release.into()),
            platform: if platform.is_built_in() { String::new() } else { platform.name.clone() },
            method: options.method.as_ref().map(ToString::to_string).unwrap_or_default(),
            separately,
            enable_preview,
            link: options.link,
            policy: policy_name,
            policy_toml,
            class_files: inputs.iter().filter(|input| class_files.contains(input)).map(Digest::to_string).collect(),
        };

        let key = Digest::of_parts(&[
            KEY_VERSION,
            &RULES_VERSION.to_be_bytes(),
            // No tenant may learn from the cache what another has sent.
            tenant.as_bytes(),
            &Digest::joined(&inputs),
            &Digest::joined(&class_path),
            &platform.fingerprint.0,
            policy.as_ref().map_or("", |named| &named.policy.digest).as_bytes(),
            // The message has every field, so one that is added later cannot be left out.
            &canonical.encode_to_vec(),
            &self.limits.0,
        ]);
        Ok(Question {
            key,
            inputs,
            class_path,
            open_options: self.open_options(platform.release),
            platform,
            policy,
            options,
            canonical,
        })
    }

    pub fn open_options(&self, release: u16) -> OpenOptions {
        OpenOptions { release, limits: self.archive_limits }
    }

    pub fn built_in(&self) -> impl Iterator<Item = &Arc<NamedPlatform>> {
        self.platforms.iter()
    }

    /// The built-in platform of a release, by default the newest.
    pub fn target(&self, target: Option<u32>) -> Result<Arc<NamedPlatform>, Error> {
        let target = target.unwrap_or(Platform::NEWEST.into());
        self.built_in().find(|platform| u32::from(platform.release) == target).cloned().ok_or_else(|| {
            Error::InvalidRequest(format!("`target` must be one of {:?}, not {target}", Platform::BUILTIN_RELEASES))
        })
    }
}

impl Question {
    /// The inputs, then the class path, then the platform's jars.
    pub fn artifacts(&self) -> impl Iterator<Item = Digest> + use<> {
        [&self.inputs[..], &self.class_path[..], &self.platform.jars[..]].concat().into_iter()
    }

    pub fn is_class_file(&self, input: Digest) -> bool {
        self.canonical.class_files.contains(&input.to_string())
    }

    /// A verification with the question and no answer.
    pub fn to_message(&self) -> Verification {
        let input = |digest: &Digest| v1::InputResult { input: digest.to_string(), ..Default::default() };
        Verification {
            id: self.key.to_string(),
            inputs: self.inputs.iter().map(input).collect(),
            class_path: self.class_path.iter().map(Digest::to_string).collect(),
            options: Some(self.canonical.clone()),
            platform: self.platform.name.clone(),
            platform_fingerprint: self.platform.fingerprint.to_string(),
            rules_version: RULES_VERSION,
            verifier_version: env!("CARGO_PKG_VERSION").to_owned(),
            ..Verification::default()
        }
    }
}

/// The inputs and the class path.
fn digests_of(message: &Verification) -> Result<(Vec<Digest>, Vec<Digest>), Error> {
    let inputs = message.inputs.iter().map(|input| input.input.parse()).collect::<Result<_, _>>()?;
    Ok((inputs, message.class_path.iter().map(|digest| digest.parse()).collect::<Result<_, _>>()?))
}

/// The method that the text names; none if it is empty.
pub(super) fn selector(text: &str) -> Result<Option<MethodSelector>, Error> {
    if text.is_empty() {
        return Ok(None);
    }
    text.parse().ok().filter(|_| text.len() <= limits::METHOD_NAME_BYTES).map(Some).ok_or_else(|| {
        let advice = "the class and the descriptor are optional";
        Error::InvalidRequest(format!("`method` must be like a/B.m(I)V, where {advice}, not {}", quoted(text)))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_platforms_content_is_in_the_key() {
        let rules = Rules::load(&Config::default()).unwrap();
        let key = |platform| {
            rules
                .question("t", vec![Digest([1; 32])], Vec::new(), v1::Options::default(), Arc::new(platform), None)
                .unwrap()
                .key
        };
        let [before, mut changed] = [17, 17].map(|release| NamedPlatform::built_in(release).unwrap());
        changed.fingerprint.0[0] ^= 1;
        assert_ne!(key(changed), key(before));
    }
}
