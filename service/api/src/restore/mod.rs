//! Messages back into the verifier's outcomes, so that a stored or a remote result is reported like a fresh one.

mod explanation;

use classgate_verifier::{
    ClassOutcome, Decision, Finding, InputOutcome, MissingClass, Outcome, PolicyId, Question, Rule, Ruling, Verdict,
};

use crate::v1;

/// Why a message describes no outcome.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadMessage {
    /// It cites a rule that this version does not have.
    #[error("the result cites the rule {0:?}, which this version of classgate does not know")]
    UnknownRule(String),
    /// This field is absent or out of range.
    #[error("the result's {0} is missing, or has a value that this version of classgate does not know")]
    Field(&'static str),
    /// Its lists disagree.
    #[error("the result's classes and findings do not match its inputs")]
    Unmatched,
}

fn rule(id: String) -> Result<Rule, BadMessage> {
    Rule::from_id(&id).ok_or(BadMessage::UnknownRule(id))
}

fn verdict(number: i32) -> Result<Verdict, BadMessage> {
    match v1::Verdict::try_from(number).unwrap_or_default() {
        v1::Verdict::Verified => Ok(Verdict::Verified),
        v1::Verdict::Undecided => Ok(Verdict::Undecided),
        v1::Verdict::Rejected => Ok(Verdict::Rejected),
        v1::Verdict::Unspecified => Err(BadMessage::Field("verdict")),
    }
}

fn ruling(number: i32, waiver_reason: Option<String>) -> Result<Ruling, BadMessage> {
    match v1::Ruling::try_from(number).unwrap_or_default() {
        v1::Ruling::Fails => Ok(Ruling::Fails),
        v1::Ruling::Warns => Ok(Ruling::Warns),
        v1::Ruling::Known => Ok(Ruling::Known),
        v1::Ruling::Waived => Ok(Ruling::Waived(waiver_reason.unwrap_or_default().into())),
        v1::Ruling::Optional => Ok(Ruling::Optional),
        v1::Ruling::Ignored => Ok(Ruling::Ignored),
        v1::Ruling::Unspecified => Err(BadMessage::Field("ruling")),
    }
}

fn missing(class: String, question: Option<v1::Question>) -> Result<MissingClass, BadMessage> {
    let question = question.unwrap_or_default();
    let (kind, first, second) = (question.kind(), question.first, question.second);
    let question = match kind {
        v1::QuestionKind::Supertype => Question::Supertype { class: first, supertype: second },
        v1::QuestionKind::Assignable => Question::Assignable { from: first, to: second },
        v1::QuestionKind::CommonSuperclass => Question::CommonSuperclass { one: first, other: second },
        v1::QuestionKind::Reference => Question::Reference { class: first, target: second },
        v1::QuestionKind::Unspecified => return Err(BadMessage::Field("question")),
    };
    Ok(MissingClass { class, question })
}

/// A path that a message cut short stays short, and counts the steps that it lacks.
impl TryFrom<v1::Finding> for Finding {
    type Error = BadMessage;

    fn try_from(message: v1::Finding) -> Result<Self, BadMessage> {
        let mut finding = Self {
            rule: rule(message.rule)?,
            method: message.method,
            offset: message.offset,
            instruction: message.instruction,
            line: message.line,
            target: message.target,
            file_offset: message.file_offset,
            subject: message.subject,
            expected: message.expected,
            found: message.found,
            missing: message.missing_class.map(|class| missing(class, message.question)).transpose()?,
            explanation: None,
            ruling: message.ruling.map(|number| ruling(number, message.waiver_reason)).transpose()?,
        };
        finding.explanation = message.explanation.map(|message| explanation::of(&finding, message)).transpose()?;
        Ok(finding)
    }
}

/// It has the findings that the message lists, which the service may have cut short.
impl TryFrom<v1::ClassResult> for ClassOutcome {
    type Error = BadMessage;

    fn try_from(message: v1::ClassResult) -> Result<Self, BadMessage> {
        Ok(Self {
            entry: message.entry,
            class: message.class_name,
            source_file: message.source_file,
            verdict: verdict(message.verdict)?,
            findings: message.findings.into_iter().map(Finding::try_from).collect::<Result<_, _>>()?,
        })
    }
}

impl From<v1::Decision> for Decision {
    fn from(message: v1::Decision) -> Self {
        let policy = message.policy.map(|v1::PolicyId { name, version, digest }| PolicyId { name, version, digest });
        Self { passed: message.passed, policy, has_baseline: message.has_baseline }
    }
}

/// It reads `verdict`, `inputs`, `input_findings`, `classes` and `decision`. The other fields follow from those.
impl TryFrom<v1::Outcome> for Outcome {
    type Error = BadMessage;

    fn try_from(message: v1::Outcome) -> Result<Self, BadMessage> {
        let (mut classes, mut own_findings) = (message.classes.into_iter(), message.input_findings.into_iter());
        // Two inputs may share a label, so only the counts say where one ends.
        let input = |input: v1::InputResult| {
            let counts = input.counts.ok_or(BadMessage::Field("counts"))?;
            let classes = take(&mut classes, counts.classes, |class| class.input == input.input)?;
            let own = classes.iter().fold(counts.findings, |left, class| left.saturating_sub(class.finding_count));
            let findings = take(&mut own_findings, own, |finding| finding.input == input.input)?;
            Ok(InputOutcome {
                label: input.input,
                verdict: verdict(input.verdict.unwrap_or_default())?,
                findings: findings.into_iter().map(Finding::try_from).collect::<Result<_, _>>()?,
                classes: classes.into_iter().map(ClassOutcome::try_from).collect::<Result<_, _>>()?,
            })
        };
        let inputs = message.inputs.into_iter().map(input).collect::<Result<_, BadMessage>>()?;
        if classes.len() + own_findings.len() > 0 {
            return Err(BadMessage::Unmatched);
        }
        Ok(Self { verdict: verdict(message.verdict)?, inputs, decision: message.decision.map(Into::into) })
    }
}

/// The next `count` items, which must all belong.
fn take<T>(items: impl Iterator<Item = T>, count: u32, belongs: impl Fn(&T) -> bool) -> Result<Vec<T>, BadMessage> {
    let taken: Vec<_> = items.take(count as usize).take_while(belongs).collect();
    if taken.len() == count as usize { Ok(taken) } else { Err(BadMessage::Unmatched) }
}
