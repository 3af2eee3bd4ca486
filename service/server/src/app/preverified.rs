//! The preverified jar: an artifact rewritten without subroutines, stored, and offered with its certificate.

use std::io::{BufWriter, Write};
use std::sync::Arc;

use classgate_api::v1::{CertificateQuery, Preverified, StoredArtifact, Verdict};
use classgate_archive::{ReadError, RepackError};
use classgate_verifier::{Frames, PreverifyError, preverify};

use super::certificates::class_name;
use super::question::Question;
use super::record::{first_findings, gravest_first};
use super::{App, refusal, work};
use crate::digest::Digest;
use crate::error::Error;
use crate::store::ARTIFACTS;

/// Goes up when the same question would get another jar.
const KEY_VERSION: &[u8] = b"classgate preverified 1";
/// Earlier releases cannot load a class that has the version for a `StackMapTable`.
const FIRST_RELEASE_WITH_FRAMES: u16 = 6;

impl App {
    /// The new jar is offered only once its certificate has been issued.
    pub async fn preverified(self: &Arc<Self>, query: CertificateQuery) -> Result<Preverified, Error> {
        // Preverifying always infers, and its jar has the frames that the default engine reads.
        let query = CertificateQuery { engine: 0, ..query };
        let platform = self.platform(query.target, &query.platform).await?;
        let (question, class) = (self.question_for(Arc::clone(&platform), &query)?, class_name(&query.class_name)?);
        let id = Digest::of_parts(&[KEY_VERSION, &question.key.0]);
        let start = || Ok(Arc::clone(self).stored_or_preverified(id, question.clone()));
        let (mut flight, _) = self.preverifying.join_or_start(id, start)?;
        let made = flight.result().await?;

        let refused = || Error::NotCertifiable(refusal::of_findings(made.verdict(), made.findings.clone()).into());
        let jar: Digest = made.artifact.as_ref().ok_or_else(refused)?.sha256.parse()?;
        match self.certificate_on(platform, CertificateQuery { sha256: jar.to_string(), ..query }).await {
            // A class kept its subroutines, and our findings say why.
            Err(Error::NotCertifiable(refusal)) if refusal.preverified_url.is_some() => return Err(refused()),
            certificate => certificate?,
        };
        let certificate_url = refusal::url(jar, "", &question, &class);
        Ok(Preverified { jar_url: format!("/v1/artifacts/{jar}"), certificate_url, ..made })
    }

    async fn stored_or_preverified(self: Arc<Self>, id: Digest, question: Question) -> Result<Preverified, Error> {
        if let Some(made) = self.store.database.preverified(id).await? {
            let Some(jar) = &made.artifact else { return Ok(made) };
            if self.store.file(self.blob(ARTIFACTS, jar.sha256.parse()?)).await?.is_some() {
                return Ok(made);
            }
        }
        let files = self.files(question.artifacts(), &[]).await?;
        let app = Arc::clone(&self);
        let rewritten = self.worker_for(&files[..question.inputs.len()]).await?.run(Arc::default(), move |control| {
            let is_old = question.platform.release < FIRST_RELEASE_WITH_FRAMES;
            let frames = if is_old { Frames::Cldc } else { Frames::StackMapTable(None) };
            let mut sink = app.store.staging.sink().map_err(Error::disk)?;
            let mut out = BufWriter::new(&mut sink);
            let made = work::run(&question, &files, control, |job, control| {
                match preverify(job, frames, &mut out, control) {
                    Err(PreverifyError::Job(error)) => Err(error),
                    other => Ok(other),
                }
            })?;
            let made = made.map_err(unwritten)?;
            out.flush().map_err(Error::disk)?;
            drop(out);

            let (jar, summary) = (made.summary.map(|_| sink.finish()), made.summary.unwrap_or_default());
            let made = Preverified {
                artifact: jar.as_ref().map(|jar| StoredArtifact { sha256: jar.digest.to_string(), size: jar.size }),
                rewritten_classes: summary.rewritten_classes.try_into().unwrap_or(u32::MAX),
                inlined_methods: summary.inlined_methods.try_into().unwrap_or(u32::MAX),
                verdict: Verdict::from(made.outcome.verdict).into(),
                findings: first_findings(gravest_first(&made.outcome)),
                ..Preverified::default()
            };
            Ok((made, jar))
        });
        let (made, jar) = rewritten.await?;
        self.keep_all(jar.as_slice()).await?;
        self.store.database.save_preverified(id, &made).await?;
        tracing::info!(%id, verdict = made.verdict().as_str_name(), classes = made.rewritten_classes, "preverified");
        Ok(made)
    }
}

fn unwritten(error: PreverifyError) -> Error {
    match error {
        PreverifyError::Write(RepackError::Read(ReadError::Io(cause))) => Error::disk(cause),
        PreverifyError::Write(_) => Error::UnreadableInput(error.to_string()),
        _ => Error::internal(error),
    }
}
