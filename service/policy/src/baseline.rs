//! The findings of an earlier report, which no longer fail.

use std::collections::HashMap;

use classgate_verifier::{Decision, Outcome, Ruling};
use serde::Deserialize;
use sha2::{Digest, Sha256};

use crate::Policy;
use crate::decide::{for_each_finding, is_excusable};

/// How often an earlier report has each fingerprint.
#[derive(Clone, Debug)]
pub struct Baseline {
    counts: HashMap<String, usize>,
    /// The SHA-256 of its file, in hexadecimal.
    pub digest: String,
}

/// The file is not a report.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}; a baseline is what `classgate verify` prints with --format json, jsonl or sarif")]
pub struct BaselineError(String);

/// A JSON report, a line of a JSONL report or a SARIF log.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Document {
    classes: Option<Vec<Class>>,
    #[serde(default)]
    input_findings: Vec<Stored>,
    entry: Option<String>,
    findings: Option<Vec<Stored>>,
    runs: Option<Vec<Run>>,
}

#[derive(Deserialize)]
struct Class {
    findings: Vec<Stored>,
}

#[derive(Deserialize)]
struct Stored {
    fingerprint: String,
}

#[derive(Deserialize)]
struct Run {
    results: Vec<SarifResult>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct SarifResult {
    partial_fingerprints: SarifFingerprints,
}

#[derive(Deserialize)]
struct SarifFingerprints {
    #[serde(rename = "classgateFinding/v1")]
    ours: String,
}

impl Document {
    fn fingerprints(self) -> Option<Vec<String>> {
        let findings = match self {
            Self { classes: Some(classes), mut input_findings, .. } => {
                input_findings.extend(classes.into_iter().flat_map(|class| class.findings));
                input_findings
            }
            // Without `entry` it may be the service's summary, which has only the first findings.
            Self { entry: Some(_), findings, .. } => findings?,
            Self { runs, .. } => {
                let results = runs?.into_iter().flat_map(|run| run.results);
                return Some(results.map(|result| result.partial_fingerprints.ours).collect());
            }
        };
        Some(findings.into_iter().map(|finding| finding.fingerprint).collect())
    }
}

impl Baseline {
    /// Reads a JSON, JSONL or SARIF report in UTF-8 or UTF-16.
    pub fn parse(bytes: &[u8]) -> Result<Self, BaselineError> {
        let text = classgate_assembler::decode_text_lossy(bytes);
        if text.trim().is_empty() {
            return Err(BaselineError("it is empty".into()));
        }
        let mut counts = HashMap::new();
        for document in serde_json::Deserializer::from_str(&text).into_iter::<Document>() {
            let document = document.map_err(|error| BaselineError(error.to_string()))?;
            let fingerprints =
                document.fingerprints().ok_or_else(|| BaselineError("it is not a whole report".into()))?;
            fingerprints.into_iter().for_each(|fingerprint| *counts.entry(fingerprint).or_insert(0) += 1);
        }
        Ok(Self { counts, digest: hex::encode(Sha256::digest(bytes)) })
    }

    /// Decides again with its findings excused. It excuses each as many times as it has it, so a further copy fails.
    pub fn excuse(&self, outcome: &mut Outcome) {
        if outcome.decision.is_none() {
            Policy::default().decide_as(None, outcome);
        }
        let mut left = self.counts.clone();
        for_each_finding(outcome, |class, finding| {
            if finding.ruling == Some(Ruling::Fails)
                && is_excusable(finding)
                && let Some(count @ 1..) = left.get_mut(&finding.fingerprint(class))
            {
                *count -= 1;
                finding.ruling = Some(Ruling::Known);
            }
        });
        let policy = outcome.decision.take().and_then(|decision| decision.policy);
        outcome.decision = Some(Decision { passed: outcome.failures().is_empty(), policy, has_baseline: true });
    }
}
