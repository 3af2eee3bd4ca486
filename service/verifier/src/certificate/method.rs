//! Certifies one method.

use classgate_classfile::{Code, Member};
use classgate_device::certificate::Entries;
use classgate_device::{CertificateRule, OLDEST_TYPING_RELEASE, check_method, method_words, rulebook};
use classgate_typing::{Dialect, Fault, TypingRule};

use super::encode::EntryWriter;
use super::graph::Jumps;
use super::plan::{Fidelity, Planned, WellTyping};
use crate::engine::Refusal;
use crate::limits::FIRST_SCRATCH_WORDS;
use crate::methods::{Methods, Typing};
use crate::{Finding, Rule, Severity};

/// A method's entries, with which the checker has passed it.
pub(super) struct Certified {
    pub entries: Vec<u8>,
    pub entry_count: usize,
    pub scratch_words: usize,
}

/// Certifies the methods of one verified class.
pub(super) struct MethodIssuer<'i, 'c, 'j> {
    methods: &'i mut Methods<'c, 'j>,
    writer: EntryWriter<'c>,
    scratch: Vec<u32>,
}

impl<'i, 'c, 'j> MethodIssuer<'i, 'c, 'j> {
    pub fn new(methods: &'i mut Methods<'c, 'j>) -> Self {
        Self { writer: EntryWriter::new(methods.class.file), methods, scratch: Vec::new() }
    }

    pub fn certify(&mut self, method: &Member<'c>, code: &Code<'c>) -> Result<Certified, Box<Finding>> {
        self.methods.scope.begin_method(self.methods.options.limits.method_steps);
        let jumps = Jumps::of(code, &mut self.methods.scope).map_err(|fault| self.describe(fault, method, code))?;
        if let Some(offset) = jumps.subroutine_call {
            let place = self.describe(Fault::new(TypingRule::Subroutine).at(offset), method, code);
            return Err(Box::new(Finding { rule: Rule::Certificate(CertificateRule::Subroutine), ..*place }));
        }
        if jumps.targets.is_empty() && self.was_swept_alike(code) {
            return Ok(Certified { entries: Vec::new(), entry_count: 0, scratch_words: method_words(code) });
        }

        let mark = |(&offset, &until)| Planned { offset, kept_until: Some(until), ..Planned::default() };
        let mut issued = self.check(method, code, &jumps.loops.iter().map(mark).collect::<Vec<_>>());
        // A StackMapTable may be too coarse for the device, which keeps values on the stack usable, as inference does.
        let own = self.methods.typing;
        let sources = [own, Typing::Inference].into_iter().take(1 + usize::from(own != Typing::Inference));
        for (source, fidelity) in sources.flat_map(|source| [(source, Fidelity::Least), (source, Fidelity::Exact)]) {
            if issued.is_ok() || self.methods.cancel.load(std::sync::atomic::Ordering::Relaxed) {
                break;
            }
            let mut typing = WellTyping::new(&jumps, fidelity, self.methods.options.limits.method_memory);
            issued = self.follow(method, code, source, &mut typing);
        }
        issued.map_err(|refusal| self.impossible(refusal, method, code))
    }

    /// Whether the verifier, given code without jumps, has done just what the checker will do.
    fn was_swept_alike(&self, code: &Code<'c>) -> bool {
        let class = self.methods.class.file;
        let has_same_frames = match self.methods.typing {
            Typing::Inference => true,
            Typing::StackMapTable => {
                Dialect::without_frames(class.version.major) == Dialect::Checker
                    && class.find_attribute(code.attributes, b"StackMapTable").is_none()
            }
            Typing::StackMap | Typing::Model => false,
        };
        has_same_frames && self.methods.class.release >= OLDEST_TYPING_RELEASE
    }

    /// Tries the entries that follow the well-typing from `source`.
    fn follow(
        &mut self,
        method: &Member<'c>,
        code: &Code<'c>,
        source: Typing,
        typing: &mut WellTyping<'_>,
    ) -> Result<Certified, Refusal> {
        let own = std::mem::replace(&mut self.methods.typing, source);
        let typed = self.methods.type_method(method, code, typing);
        self.methods.typing = own;
        typed?;
        let planned = self.with_scratch(code, |methods, scratch| {
            typing.plan(&mut rulebook(&mut methods.scope, methods.class, method, code)?, scratch)
        })?;
        self.check(method, code, &planned)
    }

    /// Runs the checker with these entries. It must pass without any class that is missing.
    fn check(&mut self, method: &Member<'c>, code: &Code<'c>, planned: &[Planned]) -> Result<Certified, Refusal> {
        let entries = self.writer.entries(planned, self.methods.scope.names());
        let scratch_words = self.with_scratch(code, |methods, scratch| {
            check_method(&mut methods.scope, methods.class, method, code, Entries::new(&entries), scratch, |_, _| {})
        })?;
        match self.methods.scope.doubts().first() {
            None => Ok(Certified { entries, entry_count: planned.len(), scratch_words }),
            Some(doubt) => Err(Fault::new(TypingRule::MissingClass).at(doubt.offset).into()),
        }
    }

    /// Runs a sweep with a fresh budget, and again with more scratch for as long as that is what it lacks.
    fn with_scratch<T>(
        &mut self,
        code: &Code<'c>,
        mut run: impl FnMut(&mut Methods<'c, 'j>, &mut [u32]) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let limits = self.methods.options.limits;
        let most = usize::try_from(limits.method_memory / 4).unwrap_or(usize::MAX);
        let mut words = most.min(method_words(code) + FIRST_SCRATCH_WORDS);
        loop {
            self.scratch.resize(words.max(self.scratch.len()), 0);
            self.methods.scope.begin_method(limits.method_steps);
            match run(self.methods, &mut self.scratch) {
                Err(Fault { rule: TypingRule::Memory, .. }) if self.scratch.len() < most => {
                    words = most.min(8 * self.scratch.len());
                }
                result => return result,
            }
        }
    }

    fn describe(&self, fault: Fault, method: &Member<'c>, code: &Code<'c>) -> Box<Finding> {
        Box::new(self.methods.describe(fault.into(), method, code))
    }

    /// The finding for a method of which no attempt passed: the limit or the missing class, or what inference refuses.
    #[cold]
    fn impossible(&self, refusal: Refusal, method: &Member<'c>, code: &Code<'c>) -> Box<Finding> {
        let finding = match (refusal, self.methods.scope.doubts().first()) {
            (Refusal::Fault(Fault { rule: TypingRule::MissingClass, .. }), Some(doubt)) => {
                self.methods.describer().doubt(doubt, method, code)
            }
            _ => self.methods.describe(refusal, method, code),
        };
        Box::new(if finding.rule.severity() == Severity::Undecided { finding } else { impossible(finding) })
    }
}

/// Turns a finding that a device would make into the reason why a verified class has no certificate.
pub(super) fn impossible(finding: Finding) -> Finding {
    let found = Some(finding.rule.citation());
    Finding { rule: Rule::Certificate(CertificateRule::Impossible), expected: None, found, ..finding }
}
