//! Certificates: issued when first asked for, and then served from the store.

use std::sync::Arc;

use bytes::Bytes;
use classgate_api::v1::{Finding, Verdict};

use super::question::Question;
use super::{App, record, work};
use crate::digest::Digest;
use crate::error::{Error, quoted};

impl App {
    /// The bundle for a verified artifact, or the reason why there is none.
    pub async fn certificate(self: &Arc<Self>, id: &str) -> Result<Bytes, Error> {
        let (id, result) = self.result(id).await?;
        match result.verdict() {
            Verdict::Verified => {}
            Verdict::Rejected => return Err(refusal("the artifact is rejected", result.findings.first())),
            _ => return Err(refusal("the artifact is undecided", result.findings.first())),
        }
        if let Some(bundle) = self.stored_certificate(id).await? {
            return Ok(bundle);
        }
        let question = self.rules.question_of(&result)?;
        let (mut flight, _) = self.certifying.join_or_start(id, (), || Ok(Arc::clone(self).issue(question)))?;
        flight.result().await
    }

    async fn issue(self: Arc<Self>, question: Question) -> Result<Bytes, Error> {
        let id = question.key;
        // The same run may have ended between our look at the store and our start.
        if let Some(bundle) = self.stored_certificate(id).await? {
            return Ok(bundle);
        }
        let files = self.files(question.artifacts(), &[]).await?;
        let issued = self.worker_soon().await?.run(Arc::default(), move |control| {
            let certification = work::run(&question, &files, control, classgate_verifier::certify)?;
            let cause = || record::gravest_first(&certification.outcome).next();
            certification.bundle.ok_or_else(|| refusal("not every class can have one", cause().as_ref()))
        });
        let bundle = Bytes::from(issued.await?);

        let staged = self.store.staging.stage(bundle.clone()).await?;
        let digest = staged.digest;
        self.store.certificates.keep(staged).await?;
        self.store.database.save_certificate(id, digest).await?;
        Ok(bundle)
    }

    async fn stored_certificate(&self, id: Digest) -> Result<Option<Bytes>, Error> {
        match self.store.database.certificate(id).await? {
            Some(digest) => self.store.certificates.read(digest).await,
            None => Ok(None),
        }
    }
}

fn refusal(why: &str, cause: Option<&Finding>) -> Error {
    Error::NotCertifiable(match cause {
        None => why.to_owned(),
        Some(cause) if cause.class_name.is_empty() => format!("{why}: {} ({})", cause.message, cause.rule),
        Some(cause) => format!("{why}: in {}: {} ({})", quoted(&cause.class_name), cause.message, cause.rule),
    })
}
