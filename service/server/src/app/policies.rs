//! Policies: storing their versions, and finding the one that a request means.

use std::sync::Arc;

use classgate_api::v1::{self, ListPoliciesRequest, ListPoliciesResponse, PutPolicyResponse};
use classgate_archive::Platform;
use classgate_policy::{Library, Policy};

use super::{App, names};
use crate::digest::Digest;
use crate::error::{Error, quoted};

/// What the decision calls a policy that came with its request.
const INLINE: &str = "inline";

/// A policy as a question holds it.
pub(super) struct NamedPolicy {
    pub name: String,
    /// None if it came with its request.
    pub version: Option<u32>,
    pub policy: Policy,
}

impl NamedPolicy {
    /// Its class path. Paths mean nothing here: a client that sends a policy with paths sends those jars too.
    pub fn libraries(&self) -> impl Iterator<Item = Digest> {
        self.policy.class_path.iter().filter_map(|library| match library {
            Library::Stored(digest) => digest.parse().ok(),
            Library::Path(_) => None,
        })
    }
}

impl App {
    pub async fn put_policy(&self, name: String, content: &[u8]) -> Result<PutPolicyResponse, Error> {
        names::check("policy", &name)?;
        let named = NamedPolicy { name, version: None, policy: parse(content)? };
        if let Some(Library::Path(path)) = named.policy.class_path.iter().find(|one| matches!(one, Library::Path(_))) {
            let remedy = "upload the jar to /v1/artifacts, and write \"sha256:DIGEST\"";
            return Err(Error::InvalidPolicy(format!("`classpath` has the path {}; {remedy}", quoted(path))));
        }
        let libraries: Vec<_> = named.libraries().collect();
        for &library in &libraries {
            self.artifact(library).await?;
        }
        let platform = Platform::builtin(named.policy.target.unwrap_or(Platform::NEWEST));
        // A target that is not built in is for a named platform, which only a request gives.
        let warnings = platform.map(|platform| named.policy.likely_typos(&platform)).unwrap_or_default();
        let NamedPolicy { name, policy: Policy { digest, text, .. }, .. } = named;
        let mut policy = v1::Policy { name, version: 0, digest, toml: text };
        let (version, created) = self.store.database.save_policy(&self.tenant.name, &policy, &libraries).await?;
        policy.version = version;
        tracing::info!(name = policy.name, version, created, "policy stored");
        Ok(PutPolicyResponse { policy: Some(policy), created, warnings })
    }

    /// `reference` is `NAME` or `NAME@VERSION`.
    pub async fn describe_policy(&self, reference: &str) -> Result<v1::Policy, Error> {
        let (name, version) = reference.split_once('@').map_or((reference, None), |(name, rest)| (name, Some(rest)));
        names::check("policy", name)?;
        let version = version.map(str::parse).transpose().map_err(|_| {
            Error::InvalidRequest(format!("a policy is named like store or store@2, not {}", quoted(reference)))
        })?;
        self.store
            .database
            .policy(&self.tenant.name, name, version)
            .await?
            .ok_or_else(|| Error::NoSuchPolicy(quoted(reference)))
    }

    pub async fn list_policies(&self, request: ListPoliciesRequest) -> Result<ListPoliciesResponse, Error> {
        names::check_token(&request.page_token)?;
        let size = names::page_size(request.page_size);
        let mut policies = self.store.database.policies(&self.tenant.name, &request.page_token, size + 1).await?;
        let next_page_token = names::end_page(&mut policies, size, |last| last.name.clone());
        Ok(ListPoliciesResponse { policies, next_page_token })
    }

    /// The policy that the options `policy` and `policy_toml` select.
    pub(super) async fn policy(&self, options: &v1::Options) -> Result<Option<Arc<NamedPolicy>>, Error> {
        let (name, version, policy) = match (options.policy.as_str(), options.policy_toml.as_str()) {
            ("", "") => return Ok(None),
            ("", text) => (INLINE.to_owned(), None, parse(text.as_bytes())?),
            (reference, "") => {
                let stored = self.describe_policy(reference).await?;
                (stored.name, Some(stored.version), parse(stored.toml.as_bytes())?)
            }
            _ => return Err(Error::InvalidRequest("give `policy` or `policy_toml`, not both".into())),
        };
        Ok(Some(Arc::new(NamedPolicy { name, version, policy })))
    }
}

fn parse(content: &[u8]) -> Result<Policy, Error> {
    Policy::parse(content).map_err(|error| Error::InvalidPolicy(error.to_string()))
}
