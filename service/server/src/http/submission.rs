//! Reads the three forms of `POST /v1/verifications`: raw bytes, multipart and JSON.

use std::sync::Arc;

use axum::extract::Request;
use axum::http::{HeaderMap, header};
use classgate_api::v1::Options;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::body::{RequestBody, declared_length};
use super::multipart;
use super::parameters::{self, folded, query_pairs};
use super::prefer::Prefer;
use crate::app::{App, Source, Submission};
use crate::error::{Error, shortened};
use crate::limits;

/// The query parameter with stored digests for the class path.
pub(super) const CLASS_PATH: &str = "classpath";
/// The parameter with what lists call the submission.
pub(super) const NAME: &str = "name";
/// The parameter with the URL to post the result to.
pub(super) const CALLBACK: &str = "callback";

const JSON: &str = "application/json";

/// A body with artifacts, by its content type.
pub(super) enum Upload {
    Json(RequestBody),
    Multipart(String, RequestBody),
    Raw(RequestBody),
}

impl Upload {
    pub fn of(app: &App, request: Request) -> Self {
        let headers = request.headers();
        if has_type(headers, JSON) {
            const REMEDY: &str = "send artifacts as raw bytes or multipart, or name them by digest";
            let too_large = |limit| Error::too_large("the JSON body", limit, REMEDY);
            Self::Json(RequestBody::new(request, limits::JSON_BYTES, too_large))
        } else if has_type(headers, "multipart/form-data") {
            let content_type = String::from_utf8_lossy(headers[header::CONTENT_TYPE].as_bytes()).into_owned();
            Self::Multipart(content_type, RequestBody::upload(request, app.max_upload_bytes()))
        } else {
            Self::Raw(RequestBody::upload(request, app.max_upload_bytes()))
        }
    }
}

/// The size of a submission that carries artifacts, says how large they are together, and waits for its result.
pub(crate) fn awaited_upload(headers: &HeaderMap) -> Option<u64> {
    let waits = || Prefer::of(headers).patience().is_none_or(|wait| !wait.is_zero());
    declared_length(headers).filter(|_| !has_type(headers, JSON) && waits())
}

fn has_type(headers: &HeaderMap, media_type: &str) -> bool {
    let named = headers.get(header::CONTENT_TYPE).and_then(|value| value.as_bytes().split(|&byte| byte == b';').next());
    named.is_some_and(|named| named.trim_ascii().eq_ignore_ascii_case(media_type.as_bytes()))
}

pub(super) async fn read(app: &Arc<App>, request: Request) -> Result<Submission, Error> {
    let query = query_pairs(request.uri())?;
    // A wrong query is refused before the upload is read.
    let (class_path, mut pairs): (Vec<_>, Vec<_>) = query.into_iter().partition(|(name, _)| folded(name) == CLASS_PATH);
    let class_path = class_path.iter().flat_map(|(_, digests)| parameters::digests(digests));
    let class_path = class_path.map(|digest| digest.parse().map(Source::Stored)).collect::<Result<Vec<_>, _>>()?;
    let (name, callback) = (take(&mut pairs, NAME), take(&mut pairs, CALLBACK));
    if !pairs.is_empty() {
        Box::pin(app.check_options(options(&pairs)?)).await?;
    }

    let example = r#"{"inputs": ["DIGEST"], "classPath": ["DIGEST"]}"#;
    let mut submission = match Upload::of(app, request) {
        Upload::Json(body) => app.submission(json(body, example).await?).await?,
        Upload::Multipart(content_type, body) => {
            Box::pin(multipart::read(app, &content_type, body, &mut pairs)).await?
        }
        Upload::Raw(body) => {
            Submission { inputs: vec![Source::Uploaded(Box::pin(app.receive(body)).await?)], ..Submission::default() }
        }
    };
    submission.class_path.extend(class_path);
    submission.name = take(&mut pairs, NAME).or(name).unwrap_or(submission.name);
    submission.callback = take(&mut pairs, CALLBACK).or(callback).unwrap_or(submission.callback);
    if !pairs.is_empty() {
        if submission.options != Options::default() {
            return Err(Error::InvalidRequest("give the options in the query or in the JSON, not in both".into()));
        }
        submission.options = options(&pairs)?;
    }
    Ok(submission)
}

fn take(pairs: &mut Vec<(String, String)>, wanted: &str) -> Option<String> {
    pairs.extract_if(.., |(name, _)| name == wanted).last().map(|(_, value)| value)
}

fn options(pairs: &[(String, String)]) -> Result<Options, Error> {
    parameters::message(pairs, &[CLASS_PATH, NAME, CALLBACK])
}

/// A message whose lists are lists of artifacts.
pub(super) async fn json<T: DeserializeOwned>(body: RequestBody, example: &str) -> Result<T, Error> {
    let wrong = |error: serde_json::Error| {
        Error::InvalidRequest(format!(
            "the JSON is not a request such as {example}: {}",
            shortened(&error.to_string(), limits::QUOTED_BYTES)
        ))
    };
    let text = body.whole().await?;
    let mut request: Value = serde_json::from_slice(&text).map_err(wrong)?;
    // Beyond the standard mapping, a bare string in a list of artifacts is a digest.
    let lists = request.as_object_mut().into_iter().flat_map(|fields| fields.values_mut());
    for artifact in lists.filter_map(Value::as_array_mut).flatten().filter(|artifact| artifact.is_string()) {
        *artifact = json!({ "sha256": artifact.take() });
    }
    serde_json::from_value(request).map_err(wrong)
}
