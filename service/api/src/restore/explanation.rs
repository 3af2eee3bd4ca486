//! Messages back into explanations and their paths.

use classgate_verifier::{
    Explanation, FailingPath, Finding, FrameTypes, Origin, PathStep, SubroutineRecord, TypedInstruction,
};

use super::{BadMessage, rule};
use crate::v1;

/// Stands for an instruction that a message had no room for.
const NOT_KEPT: &str = "(not kept)";

pub(super) fn of(finding: &Finding, message: v1::Explanation) -> Result<Explanation, BadMessage> {
    match (message.kind(), message.path) {
        (v1::ExplanationKind::Path, Some(message)) => Ok(Explanation::Path(Box::new(path(finding, message)?))),
        (v1::ExplanationKind::StaleFrames, _) => Ok(Explanation::StaleFrames),
        (v1::ExplanationKind::OnlyMerge, _) => Ok(Explanation::OnlyMerge),
        (v1::ExplanationKind::Unknown, _) => Ok(Explanation::Unknown),
        (v1::ExplanationKind::Path | v1::ExplanationKind::Unspecified, _) => Err(BadMessage::Field("explanation")),
    }
}

fn path(finding: &Finding, message: v1::FailingPath) -> Result<FailingPath, BadMessage> {
    let mut steps = message.steps.into_iter().map(step).collect::<Result<Vec<_>, _>>()?;
    let mut omitted = u64::from(message.omitted_steps);
    if steps.is_empty() {
        // A path always has its last step, which is most often the finding's own instruction.
        let own = finding.instruction.clone().filter(|_| finding.offset == Some(message.offset));
        let (text, line) = own.map_or_else(|| (NOT_KEPT.to_owned(), None), |text| (text, finding.line));
        steps.push(PathStep { instruction: instruction(message.offset, text, line), is_caught: false });
        omitted = omitted.saturating_sub(1);
    }
    Ok(FailingPath {
        steps,
        omitted,
        is_shortest: message.shortest,
        rule: rule(message.rule)?,
        subject: message.subject,
        expected: message.expected,
        found: message.found,
        origin: message.origin.map(|message| origin(message).ok_or(BadMessage::Field("origin"))).transpose()?,
    })
}

fn instruction(offset: u32, text: String, line: Option<u32>) -> TypedInstruction {
    TypedInstruction { offset, text, line, frame: None, states: Vec::new() }
}

fn step(message: v1::PathStep) -> Result<PathStep, BadMessage> {
    let frame = message.frame.map(|message| frame(message).ok_or(BadMessage::Field("frame"))).transpose()?;
    let instruction = TypedInstruction { frame, ..instruction(message.offset, message.instruction, message.line) };
    Ok(PathStep { instruction, is_caught: message.caught })
}

fn frame(message: v1::Frame) -> Option<FrameTypes> {
    let record = |v1::Subroutine { entry, touched }| {
        let touched = touched.into_iter().map(|local| local.try_into().ok()).collect::<Option<_>>()?;
        Some(SubroutineRecord { entry, touched })
    };
    Some(FrameTypes {
        stack: message.stack.into_iter().map(Into::into).collect(),
        locals: message.locals.into_iter().map(Into::into).collect(),
        subroutines: message.subroutines.into_iter().map(record).collect::<Option<_>>()?,
    })
}

fn origin(message: v1::Origin) -> Option<Origin> {
    Some(match message.kind() {
        v1::OriginKind::Unwritten => Origin::Unwritten,
        v1::OriginKind::Argument => Origin::Argument(message.local?.try_into().ok()?),
        v1::OriginKind::Handler => Origin::Handler(message.offset?),
        v1::OriginKind::Instruction => {
            Origin::Instruction(instruction(message.offset?, message.instruction?, message.line))
        }
        v1::OriginKind::Unspecified => return None,
    })
}
