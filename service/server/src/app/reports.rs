//! Reports and attestations. Both are made on request from what is stored of a result.

use bytes::Bytes;
use classgate_api::v1::{self, ClassResult, DownloadReportRequest, Finding, Verification};
use classgate_api::{ReportFormat, ReportOptions};
use classgate_signing::{Attestation, Predicate, Resource};
use classgate_verifier::Outcome;
use std::sync::Arc;

use super::App;
use crate::digest::Digest;
use crate::error::Error;
use crate::limits;
use crate::store::{Chunk, Listed, Tags};

impl App {
    pub async fn report(&self, request: DownloadReportRequest) -> Result<(ReportFormat, Bytes), Error> {
        let format = match v1::ReportFormat::try_from(request.format) {
            Ok(v1::ReportFormat::Unspecified | v1::ReportFormat::Text) => ReportFormat::Text,
            Ok(v1::ReportFormat::Json) => ReportFormat::Json,
            Ok(v1::ReportFormat::Jsonl) => ReportFormat::Jsonl,
            Ok(v1::ReportFormat::Sarif) => ReportFormat::Sarif,
            Ok(v1::ReportFormat::Junit) => ReportFormat::Junit,
            Ok(v1::ReportFormat::Html) => ReportFormat::Html,
            Err(_) => {
                return Err(Error::InvalidRequest(format!("this server has no format number {}", request.format)));
            }
        };
        let (id, summary) = self.result(&request.id).await?;
        let source_root = Some(request.source_root).filter(|root| !root.is_empty());
        let mut options = ReportOptions { source_root, ..ReportOptions::default() };
        options.text.context = Some(format!("against {}", summary.platform));

        let worker = self
            .worker_soon(
                summary.counts.is_none_or(|counts| counts.classes.max(counts.findings) <= limits::QUICK_REPORT_ITEMS),
            )
            .await?;
        let (classes, findings) = (self.whole_list::<ClassResult>(id).await?, self.whole_list::<Finding>(id).await?);
        let rendered = worker.run(Arc::default(), move |_| {
            let mut report = Vec::new();
            let name = summary.name.clone();
            let mut outcome = outcome(summary, items(&classes)?, items(&findings)?)?;
            // A program knows an input by its digest, and a person by its name.
            if let [only] = &mut outcome.inputs[..]
                && !name.is_empty()
                && !matches!(format, ReportFormat::Json | ReportFormat::Jsonl)
            {
                only.label = name;
            }
            classgate_api::render(&mut report, &outcome, format, &options).map_err(Error::internal)?;
            Ok(report)
        });
        Ok((format, rendered.await?.into()))
    }

    /// A DSSE envelope. It is signed on each request, so it always has the server's current keys.
    pub async fn attestation(&self, id: &str) -> Result<String, Error> {
        let (_, result) = self.result(id).await?;
        let options = result.options.clone().unwrap_or_default();
        if !options.method.is_empty() {
            return Err(Error::InvalidRequest("an attestation is on whole artifacts; verify without `method`".into()));
        }
        let by_digest = |digest: &String| Resource::new(digest, digest);
        let policy = result.decision.as_ref().and_then(|decision| decision.policy.as_ref());
        let predicate = Predicate {
            verifier_version: result.verifier_version.clone(),
            rules_version: result.rules_version,
            platform: Resource::new(&result.platform, &result.platform_fingerprint),
            class_path: result.class_path.iter().map(by_digest).collect(),
            policy: policy.map(|v1::PolicyId { name, version, digest }| {
                Resource::new(version.map_or(name.clone(), |version| format!("{name}@{version}")), digest)
            }),
            baseline: None,
            engine: options.engine().as_str_name().trim_start_matches("ENGINE_").to_ascii_lowercase(),
            link: options.link,
            separately: options.separately,
            enable_preview: options.enable_preview,
            verdict: result.verdict().as_str_name().trim_start_matches("VERDICT_").to_owned(),
            passed: result.passed(),
        };
        let subject = result.inputs.iter().map(|input| by_digest(&input.input)).collect();
        Ok(Attestation { subject, predicate }.sign(self.signer.attesting_keys(&self.store.database).await?))
    }

    async fn whole_list<T: Listed>(&self, id: Digest) -> Result<Vec<Chunk>, Error> {
        let mut all: Vec<Chunk> = Vec::new();
        loop {
            let more = self.store.database.chunks::<T>(id, all.last().map_or(0, Chunk::end_index), Tags::of(0)).await?;
            if more.is_empty() {
                return Ok(all);
            }
            all.extend(more);
        }
    }
}

fn items<T: Listed>(chunks: &[Chunk]) -> Result<Vec<T>, Error> {
    let mut items = Vec::new();
    for chunk in chunks {
        items.extend(chunk.items()?.into_iter().map(|(_, item)| item));
    }
    Ok(items)
}

/// Gives each class all its findings again. The list has those on an input first, then those on its classes.
fn outcome(summary: Verification, mut classes: Vec<ClassResult>, findings: Vec<Finding>) -> Result<Outcome, Error> {
    let counts = summary.counts.unwrap_or_default();
    if (classes.len(), findings.len()) != (counts.classes as usize, counts.findings as usize) {
        // It was removed while it was being read.
        return Err(Error::NoSuchVerification);
    }
    let (mut findings, mut input_findings, mut rest) = (findings.into_iter(), Vec::new(), &mut classes[..]);
    for counts in summary.inputs.iter().map(|input| input.counts.unwrap_or_default()) {
        let own = rest.split_off_mut(..counts.classes as usize).ok_or_else(|| Error::internal("wrong counts"))?;
        let on_classes: u32 = own.iter().map(|class| class.finding_count).sum();
        input_findings.extend(findings.by_ref().take(counts.findings.saturating_sub(on_classes) as usize));
        for class in own {
            class.findings = findings.by_ref().take(class.finding_count as usize).collect();
        }
    }
    let Verification { verdict, counts, inputs, decision, .. } = summary;
    let verdict = verdict.unwrap_or_default();
    let message = v1::Outcome { verdict, counts, inputs, input_findings, classes, decision, ..Default::default() };
    message.try_into().map_err(Error::internal)
}
