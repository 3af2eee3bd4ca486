//! A submission as `multipart/form-data`. A part's name says what it is; file names play no part in the result.

use std::future::poll_fn;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::task::Poll;

use bytes::Bytes;
use classgate_api::v1::TextFile;
use futures_util::{Stream, StreamExt, TryStreamExt, stream};
use multer::{Field, Multipart};

use super::body::RequestBody;
use super::parameters::folded;
use crate::app::{App, Source, Submission};
use crate::error::{Error, quoted, shortened};
use crate::limits;

const INPUT_NAMES: [&str; 9] = ["input", "inputs", "artifact", "artifacts", "file", "files", "jar", "jars", "class"];
const CLASS_PATH_NAMES: [&str; 10] =
    ["classpath", "cp", "lib", "libs", "library", "libraries", "dep", "deps", "dependency", "dependencies"];

/// What a part's name says of its artifact.
pub(super) enum Place {
    Input,
    ClassPath,
}

/// Sorts the [`artifacts`] into their places.
pub(super) async fn read(
    app: &App,
    content_type: &str,
    body: RequestBody,
    options: &mut Vec<(String, String)>,
) -> Result<Submission, Error> {
    let mut submission = Submission::default();
    for (place, source) in artifacts(app, content_type, body, options).await? {
        match place {
            Place::Input => submission.inputs.push(source),
            Place::ClassPath => submission.class_path.push(source),
        }
    }
    Ok(submission)
}

/// Stages the artifacts in the order of their parts, and adds the text parts, which are options, to `options`.
pub(super) async fn artifacts(
    app: &App,
    content_type: &str,
    body: RequestBody,
    options: &mut Vec<(String, String)>,
) -> Result<Vec<(Place, Source)>, Error> {
    with_texts(app, content_type, body, options, &[], &mut |_, _| {}).await
}

/// As [`artifacts`], but the parts with one of `text_names` are files of text, and go to `take`.
pub(super) async fn with_texts(
    app: &App,
    content_type: &str,
    body: RequestBody,
    options: &mut Vec<(String, String)>,
    text_names: &[&str],
    take: &mut (dyn FnMut(&str, TextFile) + Send),
) -> Result<Vec<(Place, Source)>, Error> {
    let (mut parts, mut room) = (Parts::new(content_type, body)?, limits::PROOF_TEXT_BYTES);
    let mut artifacts = Vec::new();
    while let Some(mut part) = parts.next().await? {
        let name = part.name().unwrap_or_default().to_owned();
        let word = folded(&name);
        let word = word.trim_end_matches(|letter: char| letter.is_ascii_digit());
        if let Some(kind) = text_names.iter().find(|it| it.trim_end_matches('s') == word.trim_end_matches('s')) {
            let (name, mut bytes) = (part.file_name().unwrap_or(kind).to_owned(), Vec::new());
            while let Some(more) = part.chunk().await.map_err(malformed)? {
                room = room.checked_sub(more.len() as u64).ok_or_else(Error::proof_texts_too_large)?;
                bytes.extend_from_slice(&more);
            }
            take(kind, TextFile { name, text: classgate_assembler::decode_text_lossy(&bytes) });
        } else if CLASS_PATH_NAMES.contains(&word) {
            artifacts.push((Place::ClassPath, source(app, part).await?));
        } else if INPUT_NAMES.contains(&word) || part.file_name().is_some() {
            artifacts.push((Place::Input, source(app, part).await?));
        } else {
            let text = short_text(&beginning(&mut part).await?).map(str::to_owned).ok_or_else(|| {
                Error::InvalidRequest(format!("the part {} is no option; name an artifact `input`", quoted(&name)))
            })?;
            options.push((name, text));
        }
    }
    Ok(artifacts)
}

/// A part holds an artifact, or the digest of a stored one.
async fn source(app: &App, mut part: Field<'static>) -> Result<Source, Error> {
    let first = beginning(&mut part).await?;
    if part.file_name().is_none()
        && let Some(Ok(digest)) = short_text(&first).map(str::parse)
    {
        return Ok(Source::Stored(digest));
    }
    let content = stream::iter([Ok(first.into())]).chain(part.map_err(malformed));
    app.receive(content).await.map(Source::Uploaded)
}

/// All of a part, or enough to show that it is no short text.
async fn beginning(part: &mut Field<'static>) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    while bytes.len() <= limits::TEXT_PART_BYTES
        && let Some(more) = part.chunk().await.map_err(malformed)?
    {
        bytes.extend_from_slice(&more);
    }
    Ok(bytes)
}

fn short_text(bytes: &[u8]) -> Option<&str> {
    str::from_utf8(bytes).ok().filter(|text| text.len() <= limits::TEXT_PART_BYTES).map(str::trim)
}

/// The parts of a body, bounded in number and in the size of their headers, which `multer` keeps in memory.
struct Parts {
    multipart: Multipart<'static>,
    count: usize,
    read_for_headers: Arc<AtomicUsize>,
}

impl Parts {
    fn new(content_type: &str, body: RequestBody) -> Result<Self, Error> {
        // RFC 9110 allows space around a semicolon, and empty parameters; the library does not.
        let pieces: Vec<_> = content_type.split(';').map(str::trim).filter(|piece| !piece.is_empty()).collect();
        let boundary = multer::parse_boundary(pieces.join(";")).map_err(malformed)?;
        let read_for_headers = Arc::new(AtomicUsize::new(0));
        let read = Arc::clone(&read_for_headers);
        let body = body.inspect_ok(move |bytes| {
            read.fetch_add(bytes.len(), Ordering::Relaxed);
        });
        Ok(Self { multipart: Multipart::new(one_at_a_time(body), boundary), count: 0, read_for_headers })
    }

    async fn next(&mut self) -> Result<Option<Field<'static>>, Error> {
        self.read_for_headers.store(0, Ordering::Relaxed);
        let part = poll_fn(|context| match self.multipart.poll_next_field(context) {
            Poll::Pending if self.read_for_headers.load(Ordering::Relaxed) > limits::PART_HEADER_BYTES => {
                Poll::Ready(Err(Error::InvalidRequest("the multipart body has no part where one should start".into())))
            }
            other => other.map_err(malformed),
        })
        .await?;
        self.count += usize::from(part.is_some());
        if self.count > limits::ARTIFACTS_PER_REQUEST {
            return Err(Error::too_many_artifacts());
        }
        Ok(part)
    }
}

/// `multer` buffers whatever is ready, which from a fast client could be the whole upload.
fn one_at_a_time(body: impl Stream<Item = Result<Bytes, Error>>) -> impl Stream<Item = Result<Bytes, Error>> {
    body.flat_map(|item| {
        let pause = stream::once(tokio::task::yield_now()).filter_map(async |()| None);
        stream::iter([item]).chain(pause)
    })
}

fn malformed(error: multer::Error) -> Error {
    if let multer::Error::StreamReadFailed(cause) = &error
        && let Some(ours) = cause.downcast_ref::<Error>()
    {
        return ours.clone();
    }
    Error::InvalidRequest(format!("malformed multipart body: {}", shortened(&error.to_string(), limits::QUOTED_BYTES)))
}
