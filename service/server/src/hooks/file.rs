//! Reading the hooks file. A complaint gives its line and never quotes it, as any line may hold a secret.

use std::collections::HashMap;
use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::str::FromStr;
use std::time::Duration;

use axum::http::{HeaderValue, Method};
use classgate_api::v1;
use classgate_archive::Platform;
use serde::Deserialize;
use toml::{Spanned, Value};
use url::Url;

use super::{Hook, Patterns, Provider, github, gitlab, limits};
use crate::access::DEFAULT_TENANT;
use crate::app::{check_name, check_tenant_name};
use crate::error::Error;
use crate::outbound::{Outbound, Secret};

const DEFAULT_CONTEXT: &str = "classgate";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    #[serde(default)]
    hook: Vec<Spanned<Entry>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", expecting = "a table under [[hook]]")]
struct Entry {
    name: Spanned<String>,
    provider: Spanned<String>,
    secret: Spanned<Value>,
    token: Option<Spanned<Value>>,
    tenant: Option<Spanned<String>>,
    api_url: Option<Spanned<String>>,
    repositories: Option<Spanned<Value>>,
    artifacts: Option<Spanned<Value>>,
    workflows: Option<Spanned<Value>>,
    context: Option<Spanned<String>>,
    policy: Option<Spanned<String>>,
    target: Option<Spanned<Value>>,
    platform: Option<String>,
    #[serde(default)]
    separately: bool,
    release_delay: Option<Spanned<Value>>,
    require_job: Option<Spanned<bool>>,
    callback: Option<Spanned<String>>,
}

/// What is wrong, and at which bytes of the text.
struct Complaint(Range<usize>, String);

fn complaint<T>(about: &Spanned<T>, what: impl ToString) -> Complaint {
    Complaint(about.span(), what.to_string())
}

pub(super) fn read(path: &Path, outbound: &Outbound) -> Result<HashMap<String, Hook>, String> {
    let text = text_of(path).map_err(|cause| format!("cannot read --hooks {}: {cause}", path.display()))?;
    parse(&text, path.parent().unwrap_or(path), outbound).map_err(|Complaint(place, what)| {
        let line = text[..text.floor_char_boundary(place.start)].split('\n').count();
        format!("{}, line {line}: {what}", path.display())
    })
}

fn text_of(path: &Path) -> Result<String, String> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes));
    if read.map_err(|error| error.to_string())? as u64 > limits::FILE_BYTES {
        return Err(format!("it is larger than {} bytes", limits::FILE_BYTES));
    }
    classgate_assembler::decode_text(&bytes).map_err(|error| error.to_string())
}

fn parse(text: &str, folder: &Path, outbound: &Outbound) -> Result<HashMap<String, Hook>, Complaint> {
    let document: Document = toml::from_str(text).map_err(|error| {
        let what = error.message().replace("map, expected a sequence", "write [[hook]], with two brackets");
        Complaint(error.span().unwrap_or_default(), what)
    })?;
    let mut hooks = HashMap::new();
    for entry in &document.hook {
        let name = &entry.get_ref().name;
        if hooks.insert(name.get_ref().clone(), hook(entry, folder, outbound)?).is_some() {
            return Err(complaint(name, "an earlier hook has this name"));
        }
    }
    Ok(hooks)
}

fn hook(table: &Spanned<Entry>, folder: &Path, outbound: &Outbound) -> Result<Hook, Complaint> {
    let entry = table.get_ref();
    let (provider, public_api) = match entry.provider.get_ref().trim().to_ascii_lowercase().as_str() {
        "github" => (Provider::Github, Some(github::API)),
        "gitlab" => (Provider::Gitlab, Some(gitlab::API)),
        "standard" => (Provider::Standard, None),
        _ => return Err(complaint(&entry.provider, r#"`provider` must be "github", "gitlab" or "standard""#)),
    };
    check_keys(table, provider)?;
    let secret = secret_of("secret", &entry.secret, folder)?;
    if provider == Provider::Standard && Secret::parse(&secret).is_none() {
        return Err(complaint(&entry.secret, "`secret` must be whsec_ and base64"));
    }
    let public_api = public_api.map(|url| Spanned::new(table.span(), url.to_owned()));
    let api = entry.api_url.as_ref().or(public_api.as_ref());
    let release_delay = number("release-delay", entry.release_delay.as_ref(), limits::RELEASE_DELAY.as_secs())?;
    let context = entry.context.as_ref().map(|text| match text.get_ref().trim() {
        "" => Err(complaint(text, "`context` is empty")),
        context => Ok(context.to_owned()),
    });
    let tenant = entry.tenant.as_ref().map(|name| checked(name, check_tenant_name));
    let policy = entry.policy.as_ref().map(|reference| checked(reference, check_policy));
    Ok(Hook {
        name: checked(&entry.name, |name| check_name("hook", name))?,
        provider,
        secret,
        tenant: tenant.transpose()?.unwrap_or_else(|| DEFAULT_TENANT.to_owned()),
        api: api.map(|text| allowed_url("api-url", text, outbound)).transpose()?,
        token: entry.token.as_ref().map(|value| token(value, provider, folder)).transpose()?,
        repositories: patterns("repositories", entry.repositories.as_ref())?,
        artifacts: patterns("artifacts", entry.artifacts.as_ref())?,
        workflows: patterns("workflows", entry.workflows.as_ref())?,
        context: context.transpose()?.unwrap_or_else(|| DEFAULT_CONTEXT.to_owned()),
        options: v1::Options {
            policy: policy.transpose()?.unwrap_or_default(),
            target: number("target", entry.target.as_ref(), Platform::NEWEST.into())?,
            platform: entry.platform.clone().unwrap_or_default(),
            separately: entry.separately,
            ..v1::Options::default()
        },
        release_delay: Duration::from_secs(release_delay.unwrap_or(0)),
        requires_job: entry.require_job.as_ref().is_none_or(|flag| *flag.get_ref()),
        callback: entry.callback.as_ref().map(|text| allowed_url("callback", text, outbound)).transpose()?,
    })
}

/// A key that would have no effect is as wrong as one that is missing.
fn check_keys(table: &Spanned<Entry>, provider: Provider) -> Result<(), Complaint> {
    let entry = table.get_ref();
    let word = entry.provider.get_ref();
    for (key, place, owner) in [
        ("workflows", entry.workflows.as_ref().map(Spanned::span), Provider::Github),
        ("release-delay", entry.release_delay.as_ref().map(Spanned::span), Provider::Github),
        ("require-job", entry.require_job.as_ref().map(Spanned::span), Provider::Gitlab),
        ("callback", entry.callback.as_ref().map(Spanned::span), Provider::Standard),
    ] {
        if let Some(place) = place.filter(|_| provider != owner) {
            return Err(Complaint(place, format!("a {word} hook has no use for `{key}`")));
        }
    }
    if provider == Provider::Standard {
        let stray = entry.token.as_ref().filter(|_| entry.api_url.is_none());
        return stray.map_or(Ok(()), |token| Err(complaint(token, "`token` needs `api-url`, to say who may get it")));
    }
    let needed = [("token", &entry.token), ("repositories", &entry.repositories), ("artifacts", &entry.artifacts)];
    let missing = needed.iter().find(|(_, value)| value.is_none());
    missing.map_or(Ok(()), |(key, _)| Err(complaint(table, format!("a {word} hook needs `{key}`"))))
}

fn checked(text: &Spanned<String>, check: impl FnOnce(&str) -> Result<(), Error>) -> Result<String, Complaint> {
    check(text.get_ref()).map(|()| text.get_ref().clone()).map_err(|error| complaint(text, error))
}

/// With or without quotes, as in a policy.
fn number<T: FromStr + Display + Ord>(
    key: &str,
    value: Option<&Spanned<Value>>,
    most: T,
) -> Result<Option<T>, Complaint> {
    let Some(value) = value else { return Ok(None) };
    let digits = value.get_ref().as_integer().map(|number| number.to_string());
    let number = digits.as_deref().or(value.get_ref().as_str()).and_then(|digits| digits.trim().parse().ok());
    let wrong = || complaint(value, format!("`{key}` must be a whole number, at most {most}"));
    number.filter(|number| *number <= most).map(Some).ok_or_else(wrong)
}

fn check_policy(reference: &str) -> Result<(), Error> {
    let with_version = reference.rsplit_once('@').filter(|(_, version)| version.parse::<u32>().is_ok());
    check_name("policy", with_version.map_or(reference, |(name, _)| name))
}

/// Neither a variable's name nor a path is quoted: it may be the secret itself, in the wrong place.
fn secret_of(key: &str, value: &Spanned<Value>, folder: &Path) -> Result<String, Complaint> {
    let source = |name| value.get_ref().as_table().filter(|table| table.len() == 1)?.get(name)?.as_str();
    let text = match (value.get_ref().as_str(), source("env"), source("file")) {
        (Some(text), ..) => Ok(text.to_owned()),
        (_, Some(variable), _) => std::env::var(variable).map_err(|_| format!("the variable for `{key}` is not set")),
        (.., Some(file)) => {
            text_of(&folder.join(file)).map_err(|cause| format!("cannot read the file for `{key}`: {cause}"))
        }
        _ => Err(format!(r#"`{key}` must be text in quotes, {{ env = "VARIABLE" }} or {{ file = "PATH" }}"#)),
    };
    match text.map_err(|what| complaint(value, what))?.trim() {
        "" => Err(complaint(value, format!("`{key}` is empty"))),
        secret => Ok(secret.to_owned()),
    }
}

fn token(value: &Spanned<Value>, provider: Provider, folder: &Path) -> Result<HeaderValue, Complaint> {
    let scheme = if provider == Provider::Gitlab { "" } else { "Bearer " };
    let mut header = HeaderValue::try_from(format!("{scheme}{}", secret_of("token", value, folder)?))
        .map_err(|_| complaint(value, "`token` has a line break or a control character"))?;
    header.set_sensitive(true);
    Ok(header)
}

fn allowed_url(key: &str, text: &Spanned<String>, outbound: &Outbound) -> Result<Url, Complaint> {
    let is_plain = |url: &Url| matches!(url.scheme(), "http" | "https") && !url.authority().contains('@');
    let url = Url::parse(text.get_ref()).ok().filter(is_plain);
    let url = url.ok_or_else(|| complaint(text, format!("`{key}` must be an http or https URL with no user name")))?;
    // This sends nothing.
    outbound.request(Method::GET, url.clone()).map(|_| url).map_err(|error| complaint(text, error))
}

fn patterns(key: &str, value: Option<&Spanned<Value>>) -> Result<Patterns, Complaint> {
    let Some(value) = value else { return Ok(Patterns::default()) };
    let items = value.get_ref().as_array().map_or(std::slice::from_ref(value.get_ref()), Vec::as_slice);
    let texts: Option<Vec<_>> =
        items.iter().map(|item| item.as_str().map(str::trim).filter(|text| !text.is_empty())).collect();
    let wrong = || complaint(value, format!("`{key}` must be a pattern in quotes, or a list of one or more"));
    texts.filter(|texts| !texts.is_empty()).map(Patterns::new).ok_or_else(wrong)
}
