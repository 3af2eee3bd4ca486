//! A hook's calls to other systems. Each hop is checked against `--allow-host`, and only the API's origin gets the token.

use axum::http::header::{ACCEPT, AUTHORIZATION, CONTENT_TYPE, LINK, LOCATION};
use axum::http::{HeaderMap, Method};
use bytes::Bytes;
use futures_util::stream;
use reqwest::{RequestBuilder, Response};
use serde::de::DeserializeOwned;
use tokio::time::timeout;
use url::Url;

use super::build::Artifact;
use super::refusal::{Fault, Refusal};
use super::{Hook, Provider, github, gitlab, limits};
use crate::app::App;
use crate::clock;
use crate::digest::Digest;
use crate::error::Error;
use crate::outbound::{cause_of, host_of};
use crate::store::Staged;

pub(super) struct Client<'a> {
    pub app: &'a App,
    pub hook: &'a Hook,
}

impl Client<'_> {
    /// Each segment of `path` is escaped, and none can lead out of the API.
    pub fn api_url(&self, path: &str) -> Result<Url, Fault> {
        let unusable = || Fault::Final("the hook has no `api-url`".into());
        let mut url = self.hook.api.clone().ok_or_else(unusable)?;
        url.path_segments_mut().map_err(|()| unusable())?.pop_if_empty().extend(path.split('/'));
        Ok(url)
    }

    /// A reply of the API, and the URL of its next page.
    pub async fn get<T: DeserializeOwned>(&self, url: Url) -> Result<(T, Option<Url>), Fault> {
        let mut reply = self.send(Method::GET, url, |request| request.header(ACCEPT, self.media_type())).await?;
        let next = next_page(reply.headers()).map(|link| reply.url().join(link).ok().filter(|url| self.is_api(url)));
        // To stop here would leave artifacts out.
        let next =
            next.map(|url| url.ok_or_else(|| Fault::Final("the next page is not at the hook's `api-url`".into())));
        let body = whole(&mut reply, limits::REPLY_BYTES).await?;
        let value = serde_json::from_slice(&body).map_err(|_| Fault::later("the reply is not the documented JSON"))?;
        Ok((value, next.transpose()?))
    }

    pub async fn post(&self, url: Url, headers: &[(&str, &str)], json: String) -> Result<(), Fault> {
        let complete = |request: RequestBuilder| {
            let request = headers.iter().fold(request, |request, &(name, value)| request.header(name, value));
            request.header(ACCEPT, self.media_type()).header(CONTENT_TYPE, "application/json").body(json.clone())
        };
        self.send(Method::POST, url, complete).await.map(drop)
    }

    /// Its bytes, if they are at most `room` and have the digest that is claimed.
    pub async fn download(&self, artifact: &Artifact, room: u64) -> Result<Staged, Fault> {
        let too_slow = |_| Fault::later(format!("it took more than {} s", limits::DOWNLOAD_TIME.as_secs()));
        let staged = timeout(limits::DOWNLOAD_TIME, self.stage(artifact, room)).await.map_err(too_slow)??;
        match artifact.claimed.as_deref().map(str::parse::<Digest>).transpose()? {
            Some(claimed) if claimed != staged.digest => {
                Err(Fault::Final("its bytes do not have the SHA-256 digest that was given".into()))
            }
            _ => Ok(staged),
        }
    }

    async fn stage(&self, artifact: &Artifact, room: u64) -> Result<Staged, Fault> {
        let complete =
            |request: RequestBuilder| request.header(ACCEPT, &artifact.accept).timeout(limits::DOWNLOAD_TIME);
        let reply = self.send(Method::GET, artifact.url.parse().map_err(Error::internal)?, complete).await?;
        let too_large = || Error::TooLarge("the artifacts are larger than the server's --max-upload-bytes".into());
        if reply.content_length().is_some_and(|length| length > room) {
            return Err(too_large().into());
        }
        let pieces = stream::try_unfold((reply, room), |(mut reply, room)| async move {
            let Some(piece) = next_piece(&mut reply).await.map_err(|_| Error::Stalled)? else { return Ok(None) };
            let room = room.checked_sub(piece.len() as u64).ok_or_else(too_large)?;
            Ok(Some((piece, (reply, room))))
        });
        self.app.receive(pieces).await.map_err(|error| match error {
            Error::Stalled => Fault::later("the download broke off"),
            other => other.into(),
        })
    }

    /// The successful reply at the end of the redirects.
    async fn send(
        &self,
        method: Method,
        mut url: Url,
        complete: impl Fn(RequestBuilder) -> RequestBuilder,
    ) -> Result<Response, Fault> {
        // Once another origin has chosen the way, the token stays behind, even if the way leads back.
        let mut is_elsewhere = false;
        for _ in 0..=limits::REDIRECTS {
            let unlisted = |_| Fault::Final(format!("{} is not listed with --allow-host", host_of(&url)));
            let mut request = complete(self.app.outbound.request(method.clone(), url.clone()).map_err(unlisted)?);
            if let Some(token) = self.hook.token.as_ref().filter(|_| !is_elsewhere && self.is_api(&url)) {
                let name =
                    if self.hook.provider == Provider::Gitlab { gitlab::TOKEN_HEADER } else { AUTHORIZATION.as_str() };
                request = request.header(name, token);
            }
            let sent = timeout(limits::DOWNLOAD_SILENCE, request.send()).await.map_err(|_| Fault::later(SILENCE))?;
            let mut reply = sent.map_err(|error| Fault::later(cause_of(error)))?;
            let status = reply.status();
            if status.is_success() {
                return Ok(reply);
            }
            let Some(next) = redirect(&method, &url, &reply)? else {
                let body = whole(&mut reply, limits::REFUSAL_BYTES).await.unwrap_or_default();
                let refusal = Refusal { status, headers: reply.headers(), body: &body, is_elsewhere };
                return Err(refusal.fault(clock::now() / 1_000_000));
            };
            is_elsewhere |= next.origin() != url.origin();
            url = next;
        }
        Err(Fault::Final(format!("more than {} redirects", limits::REDIRECTS)))
    }

    fn is_api(&self, url: &Url) -> bool {
        self.hook.api.as_ref().is_some_and(|api| api.origin() == url.origin())
    }

    fn media_type(&self) -> &'static str {
        if self.hook.provider == Provider::Github { github::MEDIA_TYPE } else { "application/json" }
    }
}

const SILENCE: &str = "the host fell silent";

/// Where the reply sends us on to. A status follows only within its origin, as after the renaming of a repository.
fn redirect(method: &Method, from: &Url, reply: &Response) -> Result<Option<Url>, Fault> {
    let is_redirect = matches!((reply.status().as_u16(), method == Method::GET), (307 | 308, _) | (301..=303, true));
    let location = reply.headers().get(LOCATION).filter(|_| is_redirect);
    let Some(to) = location.and_then(|location| from.join(location.to_str().ok()?).ok()) else { return Ok(None) };
    if from.scheme() == "https" && to.scheme() != "https" {
        Err(Fault::Final("a redirect leads from https to http".into()))
    } else if method != Method::GET && to.origin() != from.origin() {
        Err(Fault::Final("a redirect leads to another host".into()))
    } else {
        Ok(Some(to))
    }
}

async fn next_piece(reply: &mut Response) -> Result<Option<Bytes>, Fault> {
    let piece = timeout(limits::DOWNLOAD_SILENCE, reply.chunk()).await.map_err(|_| Fault::later(SILENCE))?;
    piece.map_err(|error| Fault::later(cause_of(error)))
}

async fn whole(reply: &mut Response, limit: u64) -> Result<Vec<u8>, Fault> {
    let mut body = Vec::new();
    while let Some(piece) = next_piece(reply).await? {
        body.extend_from_slice(&piece);
        if body.len() as u64 > limit {
            return Err(Fault::Final(format!("the reply is larger than {limit} bytes")));
        }
    }
    Ok(body)
}

/// The target of `rel="next"` in `Link`. A target may hold commas, so the brackets are what divides the list.
fn next_page(headers: &HeaderMap) -> Option<&str> {
    let is_next = |parameter: &str| {
        parameter.split_once('=').is_some_and(|(name, relations)| {
            let mut relations = relations.split([' ', '"', ',']);
            name.trim().eq_ignore_ascii_case("rel") && relations.any(|relation| relation.eq_ignore_ascii_case("next"))
        })
    };
    let links = headers.get_all(LINK).iter().filter_map(|list| list.to_str().ok()).flat_map(|list| list.split('<'));
    links.filter_map(|link| link.split_once('>')).find(|(_, rest)| rest.split(';').any(is_next)).map(|(url, _)| url)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_next_page_is_found_in_every_spelling() {
        for (header, expected) in [
            (r#"</a?page=1>; rel="prev", </a?x=1,2;3>; rel="next", </a?page=9>; rel="last""#, Some("/a?x=1,2;3")),
            ("</b>;REL=next,</c>;rel=last", Some("/b")),
            (r#"</b>; type="x"; rel="last next""#, Some("/b")),
            (r#"</a?rel=next>; rel="first"; title="next""#, None),
        ] {
            assert_eq!(next_page(&HeaderMap::from_iter([(LINK, header.parse().unwrap())])), expected, "{header}");
        }
    }

    #[test]
    fn a_redirect_never_leaves_tls_and_a_status_never_its_origin() {
        let follows = |method: Method, code: u16, to: &str| {
            let reply = axum::http::Response::builder().status(code).header(LOCATION, to).body("").unwrap();
            matches!(redirect(&method, &"https://api.test/a".parse().unwrap(), &reply.into()), Ok(Some(_)))
        };
        assert!(follows(Method::GET, 302, "https://files.test/a") && follows(Method::POST, 307, "/b"));
        assert!(!follows(Method::GET, 302, "http://files.test/a"));
        assert!(!follows(Method::POST, 307, "https://files.test/a") && !follows(Method::POST, 302, "/b"));
    }
}
