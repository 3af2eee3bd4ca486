//! Learns whether a method is safe as it stands, and whether its own frames will do.

use std::collections::BTreeMap;

use classgate_classfile::{Code, Instruction, Member, Opcode};
use classgate_typing::{Dialect, Fault, Kind, Rulebook, State, TypingRule};

use super::{FIRST_WITH_FRAMES, Goal};
use crate::engine::{Records, Visitor};
use crate::methods::{Methods, Typing};

/// How a method's own frames fare in a check that it must pass afterwards. Worse is greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum OwnFrames {
    Valid,
    /// They pass, if some classes that did not load are what the code takes them for.
    Doubtful,
    /// They are missing, stale or malformed.
    Invalid,
}

/// The subroutines that inference found in reachable code.
#[derive(Default)]
pub(super) struct Subroutines {
    /// By the offset at which a subroutine starts, the offsets of the instructions after its `jsr`s.
    pub resumptions: BTreeMap<u32, Vec<u32>>,
    /// By the offset of a `ret`, the start of the subroutine that it returns from.
    pub returns: BTreeMap<u32, u32>,
}

impl Visitor for Subroutines {
    fn visit(&mut self, instruction: &Instruction<'_>, state: Option<State<'_>>, _: &Records) -> Result<(), Fault> {
        let Some(state) = state else { return Ok(()) };
        if instruction.opcode.is_jsr()
            && let Some(entry) = instruction.branch_target()
        {
            self.resumptions.entry(entry).or_default().push(instruction.next_offset());
        } else if instruction.opcode == Opcode::Ret
            && let Kind::ReturnAddress(entry) = state.local(instruction.local().into()).kind()
        {
            self.returns.insert(instruction.offset, entry.into());
        }
        Ok(())
    }
}

/// A method in whose code no fault was found.
pub(super) struct Survey<'c> {
    pub method: Member<'c>,
    pub code: Code<'c>,
    pub own_frames: OwnFrames,
    pub subroutines: Subroutines,
    /// Why a JVM refuses it, if it is safe only when each call of a subroutine is seen on its own.
    pub refusal: Option<Fault>,
}

impl<'c> Survey<'c> {
    /// A class that does not load is no fault here: the final check tells whether the result needs it.
    pub fn of(methods: &mut Methods<'c, '_>, goal: Goal, method: Member<'c>, code: Code<'c>) -> Result<Self, Fault> {
        let version = methods.class.file.version;
        let mut survey =
            Self { method, code, own_frames: OwnFrames::Invalid, subroutines: Subroutines::default(), refusal: None };
        // In an older class no check has looked at a StackMapTable, or held the other tables to the later rules.
        if goal.is_cldc || version.major >= FIRST_WITH_FRAMES {
            let check = |typing| {
                methods.typing = typing;
                match methods.type_method(&method, &code, &mut ()) {
                    Ok(()) if methods.scope.doubts().is_empty() => OwnFrames::Valid,
                    Ok(()) => OwnFrames::Doubtful,
                    Err(_) => OwnFrames::Invalid,
                }
            };
            let results: Vec<_> = goal.typings(version).map(check).collect();
            survey.own_frames = results.iter().copied().max().unwrap_or(OwnFrames::Invalid);
            if results.iter().any(|&result| result != OwnFrames::Invalid) {
                return Ok(survey);
            }
        }
        survey.infer(methods).map(|()| survey)
    }

    fn infer(&mut self, methods: &mut Methods<'c, '_>) -> Result<(), Fault> {
        // Tools raise a class's version and leave its subroutines in. Only the older verifier can judge those.
        let is_subroutine =
            |instruction: Instruction<'_>| instruction.opcode.is_jsr() || instruction.opcode == Opcode::Ret;
        let has_subroutines = self.code.instructions().flatten().any(is_subroutine);
        let dialect = if has_subroutines {
            Dialect::Inference
        } else {
            Dialect::without_frames(methods.class.file.version.major)
        };
        methods.scope.begin_method(methods.options.limits.method_steps);
        let mut rules = Rulebook::new(&mut methods.scope, methods.class, &self.method, &self.code, dialect)?;
        match methods.engines.infer(&mut rules, &mut self.subroutines) {
            // That is asked only of well-typed code, and only while it has subroutines.
            Err(fault) if fault.rule == TypingRule::UnlinkableSubroutine => Ok(()),
            Err(fault) if has_subroutines && !fault.is_limit() && self.is_safe_once_inlined(methods) => {
                self.refusal = Some(fault);
                Ok(())
            }
            inferred => inferred,
        }
    }

    /// Inlining gives each call its own types. It keeps the meaning if each `ret` ends the latest call of its subroutine.
    fn is_safe_once_inlined(&mut self, methods: &mut Methods<'c, '_>) -> bool {
        methods.typing = Typing::Model;
        self.subroutines = Subroutines::default();
        methods.type_method(&self.method, &self.code, &mut ()).is_ok()
            && Rulebook::new(&mut methods.scope, methods.class, &self.method, &self.code, Dialect::Inference)
                .and_then(|mut rules| methods.engines.trace_subroutines(&mut rules, &mut self.subroutines))
                .is_ok()
    }
}
