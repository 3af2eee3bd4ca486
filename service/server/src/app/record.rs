//! Turns an outcome into what is stored of it: a summary and the two lists.

use classgate_api::PathRoom;
use classgate_api::v1::{self, ClassResult, Finding, MissingPackage, State, Verification};
use classgate_verifier::{Outcome, Severity};
use prost::Message;

use super::question::Question;
use crate::error::Error;
use crate::limits;
use crate::store::{ChunkWriter, Listed, NewResult};

pub(super) fn of(question: &Question, outcome: &Outcome) -> Result<(Verification, NewResult), Error> {
    let (mut classes, mut findings) = (ChunkWriter::default(), ChunkWriter::default());
    let mut room = Room(limits::RESULT_BYTES);
    let mut paths = PathRoom(limits::RESULT_PATH_BYTES);
    for input in &outcome.inputs {
        Finding::on_input(input).try_for_each(|finding| room.push(&mut findings, &finding))?;
        for class in &input.classes {
            let mut first = Vec::new();
            for finding in Finding::on_class(&input.label, class).map(|finding| paths.fit(finding)) {
                room.push(&mut findings, &finding)?;
                first.extend((first.len() < limits::FINDINGS_PER_CLASS).then_some(finding));
            }
            let first = excerpt_of_findings(first.into_iter(), limits::FINDINGS_PER_CLASS);
            room.push(&mut classes, &ClassResult::with_findings(&input.label, class, first))?;
        }
    }
    let mut chunks = classes.finish()?;
    chunks.extend(findings.finish()?);

    let summary = summary(question, outcome);
    let result = NewResult::new(&summary, &brief(&summary), chunks);
    Ok((summary, result))
}

/// What a list of verifications has of one.
fn brief(summary: &Verification) -> Verification {
    Verification {
        findings: Vec::new(),
        groups: Vec::new(),
        missing_packages: Vec::new(),
        class_path: Vec::new(),
        inputs: summary.inputs.iter().take(limits::LISTED_INPUTS).cloned().collect(),
        options: summary.options.clone().map(|options| v1::Options {
            policy_toml: String::new(),
            class_files: Vec::new(),
            ..options
        }),
        ..summary.clone()
    }
}

fn summary(question: &Question, outcome: &Outcome) -> Verification {
    let counts = v1::Counts::new(&outcome.inputs);
    let packages = MissingPackage::all(outcome).into_iter().map(|mut package| {
        package.classes.truncate(limits::SUMMARY_CLASSES_PER_PACKAGE);
        package
    });
    Verification {
        state: State::Done.into(),
        verdict: Some(v1::Verdict::from(outcome.verdict).into()),
        classes_done: counts.classes,
        counts: Some(counts),
        findings: first_findings(gravest_first(outcome)),
        missing_packages: excerpt(packages, limits::SUMMARY_PACKAGES),
        decision: v1::Decision::of(outcome),
        groups: excerpt(v1::FindingGroup::all(outcome).into_iter(), limits::SUMMARY_GROUPS),
        inputs: outcome.inputs.iter().map(Into::into).collect(),
        ..question.to_message()
    }
}

/// Every finding, by severity and then in the order of the inputs.
pub(super) fn gravest_first(outcome: &Outcome) -> impl Iterator<Item = Finding> {
    let places = outcome.inputs.iter().flat_map(|input| {
        let classes = input.classes.iter().map(move |class| (input, &*class.entry, &*class.class, &class.findings));
        [(input, "", "", &input.findings)].into_iter().chain(classes)
    });
    [Severity::Error, Severity::Undecided, Severity::Warning].into_iter().flat_map(move |severity| {
        places.clone().flat_map(move |(input, entry, class, findings)| {
            let findings = findings.iter().filter(move |finding| finding.rule.severity() == severity);
            findings.map(move |finding| Finding::new(&input.label, entry, class, finding))
        })
    })
}

/// An [`excerpt`] in which only the first paths have their steps.
fn excerpt_of_findings(findings: impl Iterator<Item = Finding>, most: usize) -> Vec<Finding> {
    let mut paths = PathRoom(limits::EXCERPT_PATH_BYTES);
    excerpt(findings.map(|finding| paths.fit(finding)), most)
}

/// As many as a summary has.
pub(super) fn first_findings(findings: impl Iterator<Item = Finding>) -> Vec<Finding> {
    excerpt_of_findings(findings, limits::SUMMARY_FINDINGS)
}

/// The first `most` items, or fewer if they are very large.
fn excerpt<T: Message>(items: impl Iterator<Item = T>, most: usize) -> Vec<T> {
    let mut bytes = 0;
    let fits = |item: &T| {
        let before = bytes;
        bytes += item.encoded_len();
        before == 0 || bytes <= limits::EXCERPT_BYTES
    };
    items.take(most).take_while(fits).collect()
}

/// The bytes that a result may still take. Every finding repeats its class's name, so a small class can ask for many.
struct Room(u64);

impl Room {
    fn push<T: Listed>(&mut self, list: &mut ChunkWriter<T>, item: &T) -> Result<(), Error> {
        let too_large = || Error::too_large("the result", limits::RESULT_BYTES, "verify fewer classes at once");
        self.0 = self.0.checked_sub(item.encoded_len() as u64).ok_or_else(too_large)?;
        list.push(item)
    }
}

#[cfg(test)]
mod tests {
    use classgate_verifier::{ClassOutcome, InputOutcome, LoadRule, Rule, Verdict};

    use super::*;
    use crate::Config;
    use crate::app::question::Rules;

    #[test]
    fn long_names_shorten_the_summary_and_not_the_count() {
        let (class, verdict) = ("a".repeat(60_000), Verdict::Rejected);
        let findings = vec![classgate_verifier::Finding::new(Rule::Load(LoadRule::Cycle)); 30];
        let classes = vec![ClassOutcome { entry: String::new(), class, source_file: None, verdict, findings }];
        let inputs = vec![InputOutcome { label: String::new(), verdict, findings: Vec::new(), classes }];
        let rules = Rules::load(&Config::default()).unwrap();
        let platform = rules.target(None).unwrap();
        let question = rules.question("t", Vec::new(), Vec::new(), v1::Options::default(), platform, None).unwrap();
        let summary = summary(&question, &Outcome { verdict, inputs, decision: None });
        assert_eq!((summary.findings.len(), summary.counts.unwrap().findings), (8, 30));
    }
}
