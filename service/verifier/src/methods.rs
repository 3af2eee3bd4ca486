//! Types the methods of one class, choosing the engine as HotSpot does.

use std::sync::atomic::{AtomicBool, Ordering};

use classgate_archive::Platform;
use classgate_classfile::{ClassFile, Code, Member, utf8};
use classgate_typing::{ClassInfo, Dialect, Rulebook, TypingRule};
use foldhash::HashSet;

use crate::describe::{Describer, format_finding, method_text};
use crate::engine::{Engines, Refusal, Visitor};
use crate::loading::Failure;
use crate::scope::Scope;
use crate::{Engine, Finding, Options, Rule};

/// Where a class's frames come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Typing {
    StackMapTable,
    /// CLDC's attribute.
    StackMap,
    Inference,
}

/// A class that has loaded, at least in part, and the means to type its methods.
pub(crate) struct Methods<'c, 'j> {
    pub class: ClassInfo<'c>,
    pub scope: Scope<'c, 'j>,
    /// After [`Methods::judge`], the engine whose answer stands.
    pub typing: Typing,
    pub options: &'c Options,
    pub engines: &'c mut Engines,
    pub cancel: &'c AtomicBool,
    /// The file offsets of the methods that failed the format checks, in order.
    pub malformed: Vec<usize>,
}

/// Whether the options ask for this method.
pub(crate) fn is_selected(options: &Options, class: &ClassFile<'_>, method: &Member<'_>) -> bool {
    let text = |index| utf8::decode(class.pool.utf8(index).unwrap_or_default());
    options
        .method
        .as_ref()
        .is_none_or(|selector| selector.picks(&text(method.name_index), &text(method.descriptor_index)))
}

impl Typing {
    pub fn first_choice(options: &Options, major: u16) -> Self {
        match options.engine {
            Engine::Auto if options.cldc => Self::StackMap,
            Engine::Auto if major >= 50 => Self::StackMapTable,
            _ => Self::Inference,
        }
    }
}

/// What one engine made of all the methods.
#[derive(Default)]
struct Attempt {
    findings: Vec<Finding>,
    /// The classes that did not load and have a finding.
    reported: HashSet<Failure>,
    has_fault: bool,
    is_final: bool,
}

impl<'c> Methods<'c, '_> {
    /// The findings on the selected methods. Those in `known` have been reported already.
    pub fn judge(&mut self, known: impl Iterator<Item = Failure>) -> Vec<Finding> {
        let mut attempt = Attempt::default();
        attempt.reported.extend(known);
        self.attempt(&mut attempt);
        if self.typing == Typing::StackMapTable
            && self.class.file.version.major == 50
            && attempt.has_fault
            && !attempt.is_final
        {
            // The whole class goes to inference. A class that did not load on the way would have ended it all.
            attempt
                .findings
                .retain(|finding| !matches!(finding.rule, Rule::Typing(rule) if rule != TypingRule::MissingClass));
            self.typing = Typing::Inference;
            self.attempt(&mut attempt);
        }
        attempt.findings
    }

    fn attempt(&mut self, attempt: &mut Attempt) {
        let class = self.class.file;
        for method in class.methods() {
            let Some(code) = self.code_of(&method) else { continue };
            let typed = self.type_method(&method, &code, &mut ());
            for doubt in self.scope.doubts() {
                if attempt.reported.insert(doubt.failure) {
                    attempt.findings.push(self.describer().doubt(doubt, &method, &code));
                }
            }
            if let Err(refusal) = typed {
                attempt.findings.push(self.describe(refusal, &method, &code));
                let is_limit = matches!(refusal, Refusal::Fault(fault) if matches!(fault.rule, TypingRule::Steps | TypingRule::Memory));
                attempt.has_fault = true;
                attempt.is_final |= is_limit || matches!(refusal, Refusal::Malformed(_));
                // The class cannot pass any more, and its other methods may be as costly.
                if is_limit {
                    break;
                }
            }
            if self.cancel.load(Ordering::Relaxed) {
                break;
            }
        }
    }

    /// The code of a method that is selected and well formed.
    #[inline(always)]
    pub fn code_of(&self, method: &Member<'c>) -> Option<Code<'c>> {
        let class = self.class.file;
        let is_wanted =
            is_selected(self.options, class, method) && self.malformed.binary_search(&method.position).is_err();
        is_wanted.then(|| class.code(method).ok().flatten()).flatten()
    }

    /// Types one method with the class's engine. Its doubts are in the scope afterwards.
    pub fn type_method(
        &mut self,
        method: &Member<'c>,
        code: &Code<'c>,
        visitor: &mut impl Visitor,
    ) -> Result<(), Refusal> {
        self.scope.begin_method(self.options.limits.method_steps);
        let dialect = match self.typing {
            Typing::StackMapTable | Typing::StackMap => Dialect::Checker,
            Typing::Inference => Dialect::without_frames(self.class.file.version.major),
        };
        let mut rules = Rulebook::new(&mut self.scope, self.class, method, code, dialect)?;
        match self.typing {
            Typing::StackMapTable => self.engines.check_frames(&mut rules, visitor),
            Typing::StackMap => {
                // A device has none of the slips of an old HotSpot.
                rules.class.release = Platform::NEWEST;
                self.engines.check_stack_map(&mut rules, visitor)
            }
            Typing::Inference => Ok(self.engines.infer(&mut rules, visitor)?),
        }
    }

    pub fn describer(&self) -> Describer<'_, 'c> {
        Describer { class: self.class.file, names: self.scope.names(), limits: &self.options.limits }
    }

    #[cold]
    pub fn describe(&self, refusal: Refusal, method: &Member<'c>, code: &Code<'c>) -> Finding {
        let class = self.class.file;
        match refusal {
            Refusal::Fault(fault) => self.describer().fault(fault, method, code),
            Refusal::Malformed(error) => {
                Finding { method: Some(method_text(class, method)), ..format_finding(error, Some(class)) }
            }
        }
    }
}
