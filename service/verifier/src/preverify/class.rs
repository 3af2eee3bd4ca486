//! Rewrites one class, and checks the result.

use std::sync::atomic::Ordering;

use classgate_classfile::format::{FormatChecker, Target};
use classgate_classfile::write::{PoolBuilder, WriteError};
use classgate_classfile::{ClassFile, Code, FormatError, Member};
use classgate_typing::{ClassInfo, Fault};
use foldhash::HashSet;

use super::budget::Budget;
use super::code::{Graph, Placement};
use super::obstacle::{Obstacle, excused, too_large};
use super::survey::{OwnFrames, Survey};
use super::{FIRST_WITH_WIDE_CODE, Goal, frames, upgrade};
use crate::describe::{Anatomy, format_finding};
use crate::engine::Refusal;
use crate::limits::REWRITTEN_CODE_BYTES;
use crate::methods::{Methods, Typing};
use crate::room::Room;
use crate::scope::{Doubt, ScopeBuffers};
use crate::{ClassOutcome, Finding, Verdict};

/// A class that has passed the final check.
pub(super) struct Rewritten {
    pub bytes: Vec<u8>,
    pub inlined_methods: usize,
}

/// The new class, or `None` if the old one is to stay: it will do, or `outcome` says why not.
pub(super) fn rewrite<'c>(
    methods: &mut Methods<'c, '_>,
    goal: Goal,
    outcome: &ClassOutcome,
) -> Result<Option<Rewritten>, Vec<Finding>> {
    let mut surveys = survey(methods, goal)?;
    if outcome.verdict == Verdict::Rejected {
        return Ok(None);
    }
    let class = methods.class.file;
    surveys.retain(|survey| upgrade::keeps_method(class, goal.version(class.version), &survey.method));
    let mut attempt = |is_thorough| Rewriter { methods, goal, surveys: &surveys, is_thorough }.run();
    let has_own_frames = surveys.iter().any(|survey| survey.own_frames != OwnFrames::Invalid);
    // Declared frames can say a few things that inference does not find.
    let attempted = attempt(true).or_else(|findings| if has_own_frames { attempt(false) } else { Err(findings) });
    // A class that stays as it is stays as a JVM finds it.
    if (attempted.is_err() || outcome.verdict != Verdict::Verified) && surveys.iter().any(|it| it.refusal.is_some()) {
        let limits = methods.options.limits;
        let refused = |survey: &Survey<'c>| Some(refusal(methods, survey.refusal?, &survey.method, &survey.code));
        return Err(Room::fit(surveys.iter().filter_map(refused), &limits));
    }
    match attempted {
        Ok(rewritten) => Ok(rewritten.filter(|_| outcome.verdict == Verdict::Verified)),
        Err(mut findings) => {
            let cause = |finding: &Finding| finding.missing.as_ref().map(|missing| missing.class.clone());
            let mut reported: HashSet<_> = outcome.findings.iter().filter_map(cause).collect();
            findings.retain(|finding| cause(finding).is_none_or(|missing| reported.insert(missing)));
            Err(findings)
        }
    }
}

fn survey<'c>(methods: &mut Methods<'c, '_>, goal: Goal) -> Result<Vec<Survey<'c>>, Vec<Finding>> {
    let (mut surveys, mut room) = (Vec::new(), Room::default());
    for method in methods.class.file.methods() {
        let Some(code) = methods.code_of(&method) else { continue };
        match Survey::of(methods, goal, method, code) {
            Ok(survey) => surveys.push(survey),
            Err(fault) => _ = room.add(refusal(methods, fault, &method, &code), &methods.options.limits),
        }
        // After a limit the class cannot pass any more, and its other methods may be as costly.
        if Verdict::of(room.findings.last()) == Verdict::Undecided || methods.cancel.load(Ordering::Relaxed) {
            return Err(room.findings);
        }
    }
    if room.findings.is_empty() { Ok(surveys) } else { Err(room.findings) }
}

/// The finding on a fault that inference found in the old code.
fn refusal<'c>(methods: &mut Methods<'c, '_>, fault: Fault, method: &Member<'c>, code: &Code<'c>) -> Finding {
    methods.typing = Typing::Inference;
    Finding { explanation: methods.explain(fault, method, code), ..methods.describe(fault.into(), method, code) }
}

struct Rewriter<'r, 'c, 'j> {
    methods: &'r mut Methods<'c, 'j>,
    goal: Goal,
    /// The methods that have code.
    surveys: &'r [Survey<'c>],
    /// Whether a method whose own frames pass is rebuilt all the same, to be rid of dead code or of a doubt.
    is_thorough: bool,
}

impl<'c> Rewriter<'_, 'c, '_> {
    fn run(&mut self) -> Result<Option<Rewritten>, Vec<Finding>> {
        let class = self.methods.class.file;
        let version = self.goal.version(class.version);
        if version.major == class.version.major && self.surveys.iter().all(|survey| self.is_as_it_should_be(survey)) {
            return Ok(None);
        }
        let (mut draft, mut pool) = upgrade::upgrade(self.methods, version).map_err(|finding| vec![*finding])?;
        let attributes = draft.methods.iter_mut().flat_map(|method| &mut method.attributes);
        let codes = attributes.filter(|attribute| class.pool.utf8(attribute.name_index) == Ok(b"Code"));
        let (mut placements, mut total) = (Vec::new(), 0);
        for (survey, attribute) in self.surveys.iter().zip(codes) {
            let is_kept =
                self.is_as_it_should_be(survey) || !self.is_thorough && survey.own_frames != OwnFrames::Invalid;
            if is_kept && class.version >= FIRST_WITH_WIDE_CODE {
                placements.push(None);
                continue;
            }
            let rebuilt = self.rebuild(survey, &mut pool);
            let (body, placement) =
                rebuilt.map_err(|obstacle| vec![obstacle.describe(self.methods, &survey.method, &survey.code)])?;
            total += body.len() + placement.memory_bytes();
            if total > REWRITTEN_CODE_BYTES {
                return Err(vec![too_large(WriteError::TooMany("instructions and frames"))]);
            }
            if self.methods.cancel.load(Ordering::Relaxed) {
                return Ok(None);
            }
            attribute.body = body;
            placements.push(Some(placement));
        }
        let bytes = draft.to_bytes(&pool).map_err(|error| vec![too_large(error)])?;
        self.check(&bytes, &placements)?;
        let inlined_methods = self.surveys.iter().filter(|survey| !survey.subroutines.resumptions.is_empty()).count();
        Ok(Some(Rewritten { bytes, inlined_methods }))
    }

    fn is_as_it_should_be(&self, survey: &Survey<'_>) -> bool {
        let has_dead_code = || {
            let budget = &mut Budget::new(&self.methods.options.limits);
            Graph::of(&survey.code, &survey.subroutines, budget).is_ok_and(|graph| graph.has_dead_code())
        };
        survey.own_frames == OwnFrames::Valid && !(self.is_thorough && has_dead_code())
    }

    /// The body of a method's new `Code` attribute, and where its instructions came from.
    fn rebuild(&mut self, survey: &Survey<'c>, pool: &mut PoolBuilder) -> Result<(Vec<u8>, Placement), Obstacle> {
        let budget = &mut Budget::new(&self.methods.options.limits);
        let graph = Graph::of(&survey.code, &survey.subroutines, budget)?;
        let (mut code, placement) = graph.lay_out(&self.methods.class.file.pool, pool, budget)?;
        match frames::add(self.methods, self.goal, &survey.method, &mut code, pool, budget) {
            Ok(()) => Ok((code.to_bytes()?, placement)),
            Err(Obstacle::Fault(fault)) => Err(in_old_code(fault, Some(&placement)).into()),
            Err(other) => Err(other),
        }
    }

    /// Checks the new bytes from scratch. Findings point into the old code, which is what the user has.
    fn check(&mut self, bytes: &[u8], placements: &[Option<Placement>]) -> Result<(), Vec<Finding>> {
        let (old, mut storage, mut buffers) = (&mut *self.methods, Vec::new(), ScopeBuffers::default());
        let target = Target { release: old.class.release, enable_preview: old.options.enable_preview };
        let malformed = |error: FormatError| vec![excused(format_finding(error, None))];
        let class = ClassFile::parse_in(bytes, &mut storage).map_err(malformed)?.for_release(target.release);
        let mut errors = Vec::new();
        if let Some(&error) =
            FormatChecker::default().check(&class, target, &mut errors).err().iter().chain(&errors).next()
        {
            return Err(vec![excused(Anatomy::of(&class).finding(error))]);
        }

        let mut new = Methods {
            class: ClassInfo { file: &class, ..old.class },
            scope: old.scope.with_pool(&mut buffers, class.pool),
            typing: old.typing,
            options: old.options,
            engines: old.engines,
            cancel: old.cancel,
            malformed: Vec::new(),
        };
        let (mut doubts, mut first_refusal) = (Vec::new(), None);
        let with_code = class.methods().filter_map(|method| Some((method, class.code(&method).ok()??)));
        'methods: for (number, (method, code)) in with_code.enumerate() {
            if new.cancel.load(Ordering::Relaxed) {
                return Err(Vec::new());
            }
            for typing in self.goal.typings(class.version) {
                new.typing = typing;
                let typed = new.type_method(&method, &code, &mut ());
                doubts.extend(new.scope.doubts().iter().map(|&doubt| (number, doubt)));
                if let Err(refusal) = typed {
                    first_refusal = Some((number, refusal));
                    break 'methods;
                }
            }
        }

        let (methods, mut seen) = (&*self.methods, HashSet::default());
        let doubts = doubts.into_iter().filter(|(_, doubt)| seen.insert(doubt.failure)).map(|(number, doubt)| {
            let (survey, offset) = (&self.surveys[number], old_offset(doubt.offset, placements[number].as_ref()));
            methods.describer().doubt(&Doubt { offset, ..doubt }, &survey.method, &survey.code)
        });
        let refusal = first_refusal.map(|(number, refusal)| {
            let refusal = match refusal {
                Refusal::Fault(fault) => in_old_code(fault, placements[number].as_ref()).into(),
                malformed => malformed,
            };
            excused(methods.describe(refusal, &self.surveys[number].method, &self.surveys[number].code))
        });
        let findings: Vec<_> = Room::fit(doubts, &methods.options.limits).into_iter().chain(refusal).collect();
        if findings.is_empty() { Ok(()) } else { Err(findings) }
    }
}

fn old_offset(offset: u32, placement: Option<&Placement>) -> u32 {
    placement.map_or(offset, |placement| placement.origin(offset))
}

fn in_old_code(fault: Fault, placement: Option<&Placement>) -> Fault {
    let old = |offset: u16| old_offset(offset.into(), placement) as u16;
    Fault { offset: fault.offset.map(old), target: fault.target.map(old), ..fault }
}
