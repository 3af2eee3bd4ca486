//! The verifier's explanations as messages.

use classgate_verifier::{Explanation, FailingPath, Finding, FrameTypes, Origin, PathStep};
use prost::Message;

use crate::limits::{PATH_BYTES, SLOT_OVERHEAD, STEP_OVERHEAD};
use crate::outcome::count;
use crate::v1;

impl v1::Explanation {
    pub(crate) fn of(finding: &Finding) -> Option<Self> {
        let (kind, path) = match finding.explanation.as_ref()? {
            Explanation::Path(path) => (v1::ExplanationKind::Path, Some((&**path).into())),
            Explanation::StaleFrames => (v1::ExplanationKind::StaleFrames, None),
            Explanation::OnlyMerge => (v1::ExplanationKind::OnlyMerge, None),
            Explanation::Unknown => (v1::ExplanationKind::Unknown, None),
        };
        let (message, remedy) = (classgate_report::explanation(finding)?, classgate_report::remedy(finding));
        Some(Self { kind: kind.into(), message, remedy, path })
    }
}

impl From<&FailingPath> for v1::FailingPath {
    fn from(path: &FailingPath) -> Self {
        let steps = last_steps(&path.steps);
        Self {
            omitted_steps: count(path.omitted as usize + path.steps.len() - steps.len()),
            steps,
            shortest: path.is_shortest,
            offset: path.end().offset,
            rule: path.rule.id().to_owned(),
            message: classgate_report::failure(path),
            subject: path.subject.clone(),
            expected: path.expected.clone(),
            found: path.found.clone(),
            origin: path.origin.as_ref().zip(classgate_report::origin(path)).map(|(of, message)| origin(of, message)),
        }
    }
}

/// As much of a path's end as fits in [`PATH_BYTES`].
fn last_steps(steps: &[PathStep]) -> Vec<v1::PathStep> {
    let (mut step_room, mut frame_room) = (Some(PATH_BYTES / 2), Some(PATH_BYTES / 2));
    let step = |PathStep { instruction, is_caught }: &PathStep| {
        step_room = Some(step_room?.checked_sub(instruction.text.len() + STEP_OVERHEAD)?);
        let frame = instruction.frame.as_ref();
        frame_room = frame_room.and_then(|room| room.checked_sub(frame_bytes(frame?)));
        Some(v1::PathStep {
            offset: instruction.offset,
            instruction: instruction.text.clone(),
            line: instruction.line,
            frame: frame_room.and(frame).map(Into::into),
            caught: *is_caught,
        })
    };
    let mut kept: Vec<_> = steps.iter().rev().map_while(step).collect();
    kept.reverse();
    kept
}

fn frame_bytes(frame: &FrameTypes) -> usize {
    frame.stack.iter().chain(&frame.locals).map(|name| name.len() + SLOT_OVERHEAD).sum()
}

fn origin(origin: &Origin, message: String) -> v1::Origin {
    let of_kind = |kind: v1::OriginKind| v1::Origin { kind: kind.into(), message, ..v1::Origin::default() };
    match origin {
        Origin::Unwritten => of_kind(v1::OriginKind::Unwritten),
        Origin::Argument(local) => v1::Origin { local: Some((*local).into()), ..of_kind(v1::OriginKind::Argument) },
        Origin::Handler(offset) => v1::Origin { offset: Some(*offset), ..of_kind(v1::OriginKind::Handler) },
        Origin::Instruction(maker) => v1::Origin {
            offset: Some(maker.offset),
            instruction: Some(maker.text.clone()),
            line: maker.line,
            ..of_kind(v1::OriginKind::Instruction)
        },
    }
}

/// The bytes that the failing paths of some findings may still take together.
#[derive(Clone, Copy, Debug)]
pub struct PathRoom(pub usize);

impl PathRoom {
    /// Leaves out the steps of a finding's path if there is no room for them. The rest of its explanation stays.
    pub fn fit(&mut self, mut finding: v1::Finding) -> v1::Finding {
        if let Some(path) = finding.explanation.as_mut().and_then(|explanation| explanation.path.as_mut()) {
            match self.0.checked_sub(path.steps.iter().map(Message::encoded_len).sum()) {
                Some(left) => self.0 = left,
                None => {
                    let dropped = count(std::mem::take(&mut path.steps).len());
                    path.omitted_steps = path.omitted_steps.saturating_add(dropped);
                }
            }
        }
        finding
    }
}
