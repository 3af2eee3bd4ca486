//! Explains rejections. It runs only on methods that have failed.

use classgate_classfile::{Code, Instruction, Member};
use classgate_typing::{Dialect, Fault, Rulebook, State, TypingRule};

use crate::engine::{Maker, PathVisitor, Records};
use crate::limits::{EXPLANATION_SHARE, PATH_SLOTS_PER_BYTE, PATH_SLOTS_PER_METHOD, PATH_STEPS_PER_BYTE};
use crate::methods::{Methods, Typing};
use crate::snapshot::{Snapshot, Speller};
use crate::{Explanation, FailingPath, Origin, PathStep};

/// Whether a breach of `rule` has to do with the path that led to it. The others are wrong wherever they stand.
fn depends_on_path(rule: TypingRule) -> bool {
    let family = rule.id().split('.').next().unwrap_or_default();
    rule == TypingRule::FallsOffEnd
        || (matches!(family, "type" | "init" | "frame" | "merge" | "subroutine") && rule != TypingRule::CatchType)
}

impl<'c> Methods<'c, '_> {
    /// Explains the fault that the class's engine found in a method.
    #[cold]
    pub fn explain(&mut self, fault: Fault, method: &Member<'c>, code: &Code<'c>) -> Option<Explanation> {
        if !depends_on_path(fault.rule) {
            return None;
        }
        let steps = self.options.limits.method_steps / EXPLANATION_SHARE;
        let frame_slots = 1 + usize::from(code.max_locals) + usize::from(code.max_stack);
        let slots = PATH_SLOTS_PER_BYTE * code.bytes.len() + PATH_SLOTS_PER_METHOD;
        let mut recorder = Recorder {
            kept: PATH_STEPS_PER_BYTE * code.bytes.len(),
            framed: (slots / frame_slots).max(1),
            largest_frame: slots,
            omitted: 0,
            steps: Vec::new(),
        };
        self.scope.begin_method(steps);
        let dialect = self.dialect();
        let found = Rulebook::new(&mut self.scope, self.class, method, code, dialect)
            .and_then(|mut rules| self.engines.find_failing_path(&mut rules, fault.offset, steps, &mut recorder));
        let end = match found {
            Ok(Some(counterexample)) => counterexample,
            Ok(None) => return Some(self.explain_without_path(method, code, steps)),
            Err(_) => return Some(Explanation::Unknown),
        };

        let mut speller = Speller::new(self.class.file, code, self.scope.names());
        speller.longest = crate::limits::PATH_TEXT_BYTES;
        let step =
            |(offset, frame, is_caught)| PathStep { instruction: speller.instruction_at(offset, frame), is_caught };
        let steps = recorder.steps.into_iter().map(step).collect();
        let origin = end.maker.map(|maker| match maker {
            Maker::Nobody => Origin::Unwritten,
            Maker::Caller(local) => Origin::Argument(local),
            Maker::Instruction(offset) => Origin::Instruction(speller.instruction_at(offset, None)),
            Maker::Handler(offset) => Origin::Handler(offset),
        });
        let crate::Finding { rule, subject, expected, found, .. } = self.describer().fault(end.fault, method, code);
        let (omitted, is_shortest) = (recorder.omitted, end.is_shortest);
        Some(Explanation::Path(Box::new(FailingPath {
            steps,
            omitted,
            is_shortest,
            rule,
            subject,
            expected,
            found,
            origin,
        })))
    }

    fn explain_without_path(&mut self, method: &Member<'c>, code: &Code<'c>, steps: u64) -> Explanation {
        if !matches!(self.typing, Typing::StackMapTable | Typing::StackMap) {
            return Explanation::OnlyMerge;
        }
        self.scope.begin_method(steps);
        let rules = Rulebook::new(&mut self.scope, self.class, method, code, Dialect::Checker);
        match rules.and_then(|mut rules| self.engines.infer(&mut rules, &mut ())) {
            Ok(()) => Explanation::StaleFrames,
            Err(fault) if depends_on_path(fault.rule) => Explanation::OnlyMerge,
            Err(_) => Explanation::Unknown,
        }
    }
}

/// Keeps the end of a path, in room that grows with the method's code and not with its frames or loops.
struct Recorder {
    kept: usize,
    framed: usize,
    /// In slots. The limits that a method declares may be far above what it uses.
    largest_frame: usize,
    omitted: u64,
    steps: Vec<(u32, Option<Snapshot>, bool)>,
}

impl PathVisitor for Recorder {
    fn step(&mut self, instruction: &Instruction<'_>, state: State<'_>, is_caught: bool, remaining: usize) {
        if remaining < self.kept {
            let fits = state.locals.len() + state.stack.len() <= self.largest_frame;
            let frame = (remaining < self.framed && fits).then(|| Snapshot::of(state, &Records::default()));
            self.steps.push((instruction.offset, frame, is_caught));
        } else {
            self.omitted += 1;
        }
    }
}
