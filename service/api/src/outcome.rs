//! The verifier's outcomes and findings as messages.

use std::cmp::Reverse;

use classgate_verifier::{ClassOutcome, Finding, InputOutcome, Outcome, Question, Ruling, Severity, Verdict};

use crate::v1;

impl From<Verdict> for v1::Verdict {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Verified => Self::Verified,
            Verdict::Undecided => Self::Undecided,
            Verdict::Rejected => Self::Rejected,
        }
    }
}

impl From<Severity> for v1::Severity {
    fn from(severity: Severity) -> Self {
        match severity {
            Severity::Warning => Self::Warning,
            Severity::Undecided => Self::Undecided,
            Severity::Error => Self::Error,
        }
    }
}

impl From<&Question> for v1::Question {
    fn from(question: &Question) -> Self {
        let (kind, first, second) = match question {
            Question::Supertype { class, supertype } => (v1::QuestionKind::Supertype, class, supertype),
            Question::Assignable { from, to } => (v1::QuestionKind::Assignable, from, to),
            Question::CommonSuperclass { one, other } => (v1::QuestionKind::CommonSuperclass, one, other),
            Question::Reference { class, target } => (v1::QuestionKind::Reference, class, target),
        };
        Self {
            kind: kind.into(),
            first: first.clone(),
            second: second.clone(),
            text: classgate_report::question(question),
        }
    }
}

impl v1::Finding {
    /// A finding with its place. `entry` and `class` are empty for one on the input itself.
    pub fn new(input: &str, entry: &str, class: &str, finding: &Finding) -> Self {
        Self {
            rule: finding.rule.id().to_owned(),
            severity: v1::Severity::from(finding.rule.severity()).into(),
            message: classgate_report::message(finding),
            input: input.to_owned(),
            entry: entry.to_owned(),
            class_name: class.to_owned(),
            method: finding.method.clone(),
            offset: finding.offset,
            line: finding.line,
            instruction: finding.instruction.clone(),
            subject: finding.subject.clone(),
            expected: finding.expected.clone(),
            found: finding.found.clone(),
            target: finding.target,
            file_offset: finding.file_offset,
            missing_class: finding.missing.as_ref().map(|missing| missing.class.clone()),
            question: finding.missing.as_ref().map(|missing| (&missing.question).into()),
            explanation: v1::Explanation::of(finding),
            group: classgate_report::group_id(finding),
            fingerprint: finding.fingerprint(class),
            ruling: finding.ruling.as_ref().map(|ruling| v1::Ruling::from(ruling).into()),
            waiver_reason: waiver_reason(finding.ruling.as_ref()),
        }
    }

    /// The findings on an input itself.
    pub fn on_input(input: &InputOutcome) -> impl Iterator<Item = Self> {
        input.findings.iter().map(|finding| Self::new(&input.label, "", "", finding))
    }

    /// The findings on a class of the input with that label.
    pub fn on_class(input: &str, class: &ClassOutcome) -> impl Iterator<Item = Self> {
        class.findings.iter().map(|finding| Self::new(input, &class.entry, &class.class, finding))
    }
}

impl v1::ClassResult {
    /// A class of the input with that label, with all its findings.
    pub fn new(input: &str, class: &ClassOutcome) -> Self {
        Self::with_findings(input, class, v1::Finding::on_class(input, class).collect())
    }

    /// The same with only some of its findings.
    pub fn with_findings(input: &str, class: &ClassOutcome, findings: Vec<v1::Finding>) -> Self {
        Self {
            input: input.to_owned(),
            entry: class.entry.clone(),
            class_name: class.class.clone(),
            verdict: v1::Verdict::from(class.verdict).into(),
            findings,
            finding_count: count(class.findings.len()),
            source_file: class.source_file.clone(),
            not_loadable: class.is_not_loadable().then_some(true),
        }
    }
}

impl v1::Counts {
    /// The counts over these inputs.
    pub fn new(inputs: &[InputOutcome]) -> Self {
        let classes = || inputs.iter().flat_map(|input| &input.classes);
        let with = |verdict| count(classes().filter(|class| class.verdict == verdict).count());
        let findings = inputs.iter().map(|input| &input.findings).chain(classes().map(|class| &class.findings));
        Self {
            classes: count(classes().count()),
            verified: with(Verdict::Verified),
            rejected: with(Verdict::Rejected),
            undecided: with(Verdict::Undecided),
            findings: count(findings.map(Vec::len).sum()),
            not_loadable: count(classes().filter(|class| class.is_not_loadable()).count()),
        }
    }
}

impl From<&InputOutcome> for v1::InputResult {
    fn from(input: &InputOutcome) -> Self {
        Self {
            input: input.label.clone(),
            verdict: Some(v1::Verdict::from(input.verdict).into()),
            counts: Some(v1::Counts::new(std::slice::from_ref(input))),
        }
    }
}

impl v1::MissingPackage {
    /// Every package with missing classes, those that cause the most findings first.
    pub fn all(outcome: &Outcome) -> Vec<Self> {
        let message = |missing: classgate_verifier::MissingPackage<'_>| Self {
            name: missing.package.to_owned(),
            classes: missing.classes.iter().map(|(missing, _)| missing.class.clone()).collect(),
            class_count: count(missing.classes.len()),
            finding_count: count(missing.classes.iter().map(|(_, needed)| needed).sum()),
        };
        let mut packages: Vec<_> = outcome.missing_packages().into_iter().map(message).collect();
        packages.sort_by_key(|package| Reverse(package.finding_count));
        packages
    }
}

impl From<&Outcome> for v1::Outcome {
    fn from(outcome: &Outcome) -> Self {
        let inputs = || outcome.inputs.iter();
        Self {
            verdict: v1::Verdict::from(outcome.verdict).into(),
            counts: Some(v1::Counts::new(&outcome.inputs)),
            decision: v1::Decision::of(outcome),
            inputs: inputs().map(Into::into).collect(),
            input_findings: inputs().flat_map(v1::Finding::on_input).collect(),
            groups: v1::FindingGroup::all(outcome),
            missing_packages: v1::MissingPackage::all(outcome),
            classes: inputs()
                .flat_map(|input| input.classes.iter().map(|class| v1::ClassResult::new(&input.label, class)))
                .collect(),
        }
    }
}

pub(crate) fn waiver_reason(ruling: Option<&Ruling>) -> Option<String> {
    match ruling {
        Some(Ruling::Waived(reason)) => Some(reason.to_string()),
        _ => None,
    }
}

/// Counts are 32 bits wide because the JSON mapping writes wider numbers as strings.
pub(crate) fn count(number: usize) -> u32 {
    number.try_into().unwrap_or(u32::MAX)
}

#[cfg(test)]
mod tests {
    use classgate_verifier::{LoadRule, Rule};
    use serde_json::json;

    use super::*;

    fn class(findings: Vec<Finding>) -> serde_json::Value {
        let verdict = Verdict::of(&findings);
        let class = ClassOutcome { entry: String::new(), class: "a/B".into(), source_file: None, verdict, findings };
        json!(v1::ClassResult::new("B.class", &class))
    }

    #[test]
    fn empty_fields_of_a_class_are_written_out() {
        let expected = json!({
            "input": "B.class",
            "entry": "",
            "class": "a/B",
            "verdict": "VERDICT_VERIFIED",
            "findings": [],
            "findingCount": 0,
        });
        assert_eq!(class(Vec::new()), expected);
    }

    #[test]
    fn an_offset_of_zero_is_told_from_no_offset() {
        let nowhere = Finding::new(Rule::Load(LoadRule::Cycle));
        let class = class(vec![Finding { offset: Some(0), ..nowhere.clone() }, nowhere]);
        assert_eq!((class["findings"][0].get("offset"), class["findings"][1].get("offset")), (Some(&json!(0)), None));
    }
}
