//! Why an artifact gets no certificate, and where to go from there.

use classgate_api::v1::{self, Finding, Problem};
use classgate_verifier::{CertificateRule, Outcome, Rule, Verdict};

use super::question::Question;
use super::record::{first_findings, gravest_first};
use crate::digest::Digest;
use crate::error::quoted;

/// For an artifact with this verdict. The findings come gravest first.
pub(super) fn of_findings(verdict: v1::Verdict, findings: Vec<Finding>) -> Box<Problem> {
    let why = if verdict == v1::Verdict::Rejected { "the artifact is rejected" } else { "the artifact is undecided" };
    let detail = with_cause(why, findings.first());
    Box::new(Problem { detail, verdict: Some(verdict.into()), findings, ..Problem::default() })
}

/// For a certification that gave no bundle. If only subroutines are in the way, it leads to the preverified jar.
pub(super) fn of_outcome(outcome: &Outcome, question: &Question, class: &str) -> Box<Problem> {
    let is_subroutine = |finding: &Finding| finding.rule == Rule::Certificate(CertificateRule::Subroutine).id();
    let mut obstacles = gravest_first(outcome).filter(|finding| finding.severity() != v1::Severity::Warning);
    if outcome.verdict == Verdict::Rejected || obstacles.any(|finding| !is_subroutine(&finding)) {
        let others = gravest_first(outcome).filter(|finding| !is_subroutine(finding));
        return of_findings(outcome.verdict.into(), first_findings(others));
    }
    let mut refusal = of_findings(outcome.verdict.into(), first_findings(gravest_first(outcome)));
    let why = with_cause("the artifact has subroutines", refusal.findings.first());
    if let [input] = question.inputs[..] {
        let link = url(input, "/preverified", question, class);
        refusal.detail = format!("{why}; get a jar without them, and its certificate, at {link}");
        refusal.preverified_url = Some(link);
    } else {
        refusal.detail = format!("{why}; get each input without them at /v1/certificates/DIGEST/preverified");
    }
    refusal
}

/// The path of an artifact's certificate, or of what is `below` it, in the surroundings of a question.
pub(super) fn url(artifact: Digest, below: &str, question: &Question, class: &str) -> String {
    let (platform, mut query) = (&question.platform, form_urlencoded::Serializer::new(String::new()));
    if platform.is_built_in() {
        query.append_pair("target", &platform.release.to_string());
    } else {
        query.append_pair("platform", &platform.name);
    }
    query.extend_pairs(question.class_path.iter().map(|digest| ("classpath", digest.to_string())));
    query.extend_pairs((!class.is_empty()).then_some(("class", class)));
    query.extend_pairs(question.options.enable_preview.then_some(("enable_preview", "true")));
    format!("/v1/certificates/{artifact}{below}?{}", query.finish())
}

fn with_cause(why: &str, cause: Option<&Finding>) -> String {
    match cause {
        None => why.to_owned(),
        Some(cause) if cause.class_name.is_empty() => format!("{why}: {} ({})", cause.message, cause.rule),
        Some(cause) => format!("{why}: in {}: {} ({})", quoted(&cause.class_name), cause.message, cause.rule),
    }
}
