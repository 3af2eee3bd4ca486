//! Certificates: issued when first asked for, and then served from memory or the store.
//!
//! The store has them unsigned. They are signed on their way into memory, so a new key needs no new issuance.

use std::sync::Arc;

use bytes::Bytes;
use classgate_api::v1::{self, CertificateQuery, Verdict};
use classgate_verifier::{Coverage, certify_with};
use prost::Message;

use super::library::NamedPlatform;
use super::question::Question;
use super::states::parse_id;
use super::verify::check_count;
use super::{App, refusal, work};
use crate::config::Config;
use crate::digest::Digest;
use crate::error::Error;
use crate::flights::Flights;
use crate::limits;
use crate::memory::Memory;
use crate::store::{ARTIFACTS, CERTIFICATES};

/// Goes up when the same question would get other bytes.
const KEY_VERSION: &[u8] = b"classgate certificate 1";

/// A bundle as it is served.
pub(crate) struct Certificate {
    pub bundle: Bytes,
    /// Of the bundle with its signatures.
    pub digest: Digest,
    /// It was asked for by a name that an operator may give to another library at any time.
    pub follows_a_name: bool,
}

type Answer = Result<Arc<Certificate>, Error>;

pub(super) struct Certificates {
    answers: Memory<Wanted, Answer>,
    pub issuing: Flights<(Bytes, Digest)>,
}

/// A request as it came, so that answering it again needs no question and no SHA-256.
#[derive(PartialEq, Eq, Hash)]
enum Wanted {
    Query { tenant: String, query: CertificateQuery, platform: Digest },
    Verification(String, Digest),
}

impl Certificates {
    /// An answer is forgotten now and then, so that the store learns that its artifact is still in use.
    pub fn new(config: &Config) -> Self {
        Self {
            answers: Memory::expiring(limits::SERVED_CERTIFICATES_BYTES, config.unnoted_use()),
            issuing: Flights::new(),
        }
    }

    /// Keeps an answer, unless asking again may give another.
    fn remember(&self, wanted: Wanted, answer: Answer) -> Answer {
        let bytes = match &answer {
            Ok(certificate) => certificate.bundle.len(),
            Err(error @ (Error::NotCertifiable(_) | Error::NoSuchClass(_) | Error::UnreadableInput(_))) => {
                error.to_problem().encoded_len()
            }
            Err(_) => return answer,
        };
        let asked = if let Wanted::Query { query, .. } = &wanted { query.encoded_len() } else { 0 };
        self.answers.keep(wanted, answer.clone(), (asked + bytes) as u64);
        answer
    }
}

impl App {
    /// The bundle for a stored artifact, or the reason why there is none.
    pub async fn certificate(self: &Arc<Self>, query: CertificateQuery) -> Answer {
        let platform = self.platform(query.target, &query.platform).await?;
        self.certificate_on(platform, query).await
    }

    pub(super) async fn certificate_on(
        self: &Arc<Self>,
        platform: Arc<NamedPlatform>,
        query: CertificateQuery,
    ) -> Answer {
        let wanted =
            Wanted::Query { tenant: self.tenant.name.clone(), query: query.clone(), platform: platform.fingerprint };
        if let Some(answer) = self.certificates.answers.get(&wanted) {
            return answer;
        }
        let follows_a_name = !platform.is_built_in();
        let (question, class) = (self.question_for(platform, &query)?, class_name(&query.class_name)?);
        let served =
            self.stored_or_issued(question.key, class, question.artifacts().collect(), async { Ok(question) }).await;
        let answer = served.map(|(bundle, digest)| Arc::new(Certificate { bundle, digest, follows_a_name }));
        self.certificates.remember(wanted, answer)
    }

    /// The bundle for all the inputs of a verification, or the reason why there is none.
    pub async fn certificate_of_verification(self: &Arc<Self>, id: &str) -> Answer {
        let wanted = Wanted::Verification(self.tenant.name.clone(), parse_id(id)?);
        if let Some(answer) = self.certificates.answers.get(&wanted) {
            return answer;
        }
        let (id, result) = self.result(id).await?;
        let served = if result.verdict() == Verdict::Verified {
            let app = Arc::clone(self);
            self.stored_or_issued(id, String::new(), Vec::new(), async move { app.question_of(&result).await }).await
        } else {
            Err(Error::NotCertifiable(refusal::of_findings(result.verdict(), result.findings).into()))
        };
        let answer = served.map(|(bundle, digest)| Arc::new(Certificate { bundle, digest, follows_a_name: false }));
        self.certificates.remember(wanted, answer)
    }

    pub(super) fn question_for(
        &self,
        platform: Arc<NamedPlatform>,
        query: &CertificateQuery,
    ) -> Result<Question, Error> {
        check_count(1, query.class_path.len())?;
        let class_path = query.class_path.iter().map(|digest| digest.parse()).collect::<Result<_, _>>()?;
        let options = v1::Options { engine: query.engine, enable_preview: query.enable_preview, ..Default::default() };
        self.rules.question(&self.tenant.name, vec![query.sha256.parse()?], class_path, options, platform, None)
    }

    /// The signed bundle and its digest. Those who ask at once share everything, down to the look at the store, and
    /// only the first takes a place in the pool. `question` has the key `key`, and is awaited only for an issuance.
    async fn stored_or_issued(
        self: &Arc<Self>,
        key: Digest,
        class: String,
        in_use: Vec<Digest>,
        question: impl Future<Output = Result<Question, Error>> + Send + 'static,
    ) -> Result<(Bytes, Digest), Error> {
        let format = classgate_device::bundle::VERSION.to_be_bytes();
        let id = Digest::of_parts(&[KEY_VERSION, &format, &key.0, class.as_bytes()]);
        let app = Arc::clone(self);
        let work = async move {
            for digest in in_use {
                app.store.note_use(app.blob(ARTIFACTS, digest)).await?;
            }
            let unsigned = match app.stored_bundle(id).await? {
                Some(bundle) => bundle,
                None => app.issue(id, question.await?, class).await?,
            };
            let sign = move || {
                let bundle = app.signer.sign(unsigned)?;
                let digest = Digest::of(&bundle);
                Ok((bundle, digest))
            };
            tokio::task::spawn_blocking(sign).await.map_err(Error::internal)?
        };
        self.certificates.issuing.join_or_start(id, || Ok(work))?.0.result().await
    }

    async fn stored_bundle(&self, id: Digest) -> Result<Option<Bytes>, Error> {
        match self.store.database.issuance(id).await? {
            Some(Ok(digest)) => self.store.read(self.blob(CERTIFICATES, digest)).await,
            Some(Err(refusal)) => Err(Error::NotCertifiable(refusal.into())),
            None => Ok(None),
        }
    }

    /// Stores the bundle or the refusal.
    async fn issue(&self, id: Digest, question: Question, class: String) -> Result<Bytes, Error> {
        let files = self.files(question.artifacts(), &[]).await?;
        let certified = self.worker_for(&files[..question.inputs.len()]).await?.run(Arc::default(), move |control| {
            let coverage = if class.is_empty() { Coverage::All } else { Coverage::Class(class.clone()) };
            let made = work::run(&question, &files, control, |job, control| certify_with(job, &coverage, control))?;
            Ok(made.bundle.map(Bytes::from).ok_or_else(|| refusal::of_outcome(&made.outcome, &question, &class)))
        });
        let certified = certified.await?;
        let issuance = match &certified {
            Ok(bundle) => {
                let staged = self.store.staging.stage(bundle.clone()).await?;
                let digest = staged.digest;
                self.store.keep(&self.tenant.name, CERTIFICATES, &staged, 0).await?;
                Ok(digest)
            }
            Err(refusal) => Err(refusal.clone()),
        };
        self.store.database.save_issuance(id, &issuance).await?;
        tracing::info!(%id, refused = issuance.is_err(), "issuance");
        certified.map_err(|refusal| Error::NotCertifiable(refusal.into()))
    }
}

/// `a/B` for that, `a.B` and `a/B.class`.
pub(super) fn class_name(typed: &str) -> Result<String, Error> {
    if typed.len() > limits::METHOD_NAME_BYTES {
        return Err(Error::InvalidRequest("`class` is longer than any class's name".into()));
    }
    Ok(typed.strip_suffix(".class").filter(|name| !name.is_empty()).unwrap_or(typed).replace('.', "/"))
}
