//! Types the methods of one class, choosing the engine as HotSpot does.

use std::sync::atomic::{AtomicBool, Ordering};

use classgate_archive::Platform;
use classgate_classfile::{ClassFile, Code, Member, utf8};
use classgate_typing::{ClassInfo, Dialect, Rulebook, TypingRule};
use foldhash::HashSet;

use crate::describe::{Describer, format_finding, method_text};
use crate::engine::{Engines, Refusal, Visitor};
use crate::loading::Failure;
use crate::room::Room;
use crate::scope::Scope;
use crate::{Engine, Finding, Options, Rule};

/// Where a class's frames come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Typing {
    StackMapTable,
    /// CLDC's attribute.
    StackMap,
    Inference,
    Model,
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
    /// The model checker runs after a JVM's own engine, to learn whether that would refuse a safe class.
    pub fn first_choice(options: &Options, major: u16) -> Self {
        match options.engine {
            Engine::Infer => Self::Inference,
            _ if options.cldc => Self::StackMap,
            _ if major >= 50 => Self::StackMapTable,
            _ => Self::Inference,
        }
    }
}

/// What one engine made of all the methods.
#[derive(Default)]
struct Attempt<'c> {
    /// On the classes that did not load. No two are on the same one.
    doubts: Room,
    doubted: HashSet<Failure>,
    refusals: Vec<(Member<'c>, Code<'c>, Refusal)>,
}

impl<'c> Methods<'c, '_> {
    /// The findings on the selected methods. The failures in `known` have been reported already.
    pub fn judge(&mut self, known: impl Iterator<Item = Failure> + Clone) -> Vec<Finding> {
        let mut attempt = Attempt { doubted: known.clone().collect(), ..Attempt::default() };
        self.attempt(&mut attempt);
        if self.falls_back(&attempt) {
            // The whole class goes to inference. A class that did not load on the way would have ended it all.
            attempt.refusals.clear();
            self.typing = Typing::Inference;
            self.attempt(&mut attempt);
        }
        let refusals = self.explained(&attempt);
        if self.options.engine != Engine::Model {
            attempt.doubts.findings.extend(refusals);
            return attempt.doubts.findings;
        }

        let mut model = Attempt { doubted: known.collect(), ..Attempt::default() };
        self.typing = Typing::Model;
        self.attempt(&mut model);
        let unsafe_methods: HashSet<_> = model.refusals.iter().map(|(method, ..)| method.position).collect();
        let last_checked = model
            .refusals
            .last()
            .filter(|(.., refusal)| refusal.is_limit())
            .map_or(usize::MAX, |(method, ..)| method.position);
        let safe_but_refused = attempt.refusals.iter().zip(refusals).filter(|((method, _, refusal), _)| {
            !refusal.is_limit() && method.position <= last_checked && !unsafe_methods.contains(&method.position)
        });
        let unsafe_findings = self.explained(&model);
        model
            .doubts
            .findings
            .into_iter()
            .chain(unsafe_findings)
            .chain(safe_but_refused.map(|(_, finding)| not_loadable(finding)))
            .collect()
    }

    fn falls_back(&self, attempt: &Attempt<'_>) -> bool {
        let is_fault = |(.., refusal): &(_, _, Refusal)| matches!(refusal, Refusal::Fault(fault) if !fault.is_limit());
        self.typing == Typing::StackMapTable
            && self.class.file.version.major == 50
            && !attempt.refusals.is_empty()
            && attempt.refusals.iter().all(is_fault)
    }

    fn attempt(&mut self, attempt: &mut Attempt<'c>) {
        for method in self.class.file.methods() {
            let Some(code) = self.code_of(&method) else { continue };
            let typed = self.type_method(&method, &code, &mut ());
            let mut new = self.scope.doubts().iter().filter(|doubt| attempt.doubted.insert(doubt.failure));
            let fits =
                new.all(|it| attempt.doubts.add(self.describer().doubt(it, &method, &code), &self.options.limits));
            attempt.refusals.extend(typed.err().map(|refusal| (method, code, refusal)));
            // Past a limit the class cannot pass any more, and its other methods may be as costly.
            if !fits || typed.is_err_and(|refusal| refusal.is_limit()) || self.cancel.load(Ordering::Relaxed) {
                break;
            }
        }
    }

    /// A finding for each of an attempt's refusals.
    fn explained(&mut self, attempt: &Attempt<'c>) -> Vec<Finding> {
        let limits = self.options.limits;
        let explain = |(method, code, refusal): &(Member<'c>, Code<'c>, Refusal)| {
            let explanation = match refusal {
                Refusal::Fault(fault) if !self.cancel.load(Ordering::Relaxed) => self.explain(*fault, method, code),
                _ => None,
            };
            Finding { explanation, ..self.describe(*refusal, method, code) }
        };
        Room::fit(attempt.refusals.iter().map(explain), &limits)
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
        let dialect = self.dialect();
        let mut rules = Rulebook::new(&mut self.scope, self.class, method, code, dialect)?;
        match self.typing {
            Typing::StackMapTable => self.engines.check_frames(&mut rules, visitor),
            Typing::StackMap => {
                // A device has none of the slips of an old HotSpot.
                rules.class.release = Platform::NEWEST;
                self.engines.check_stack_map(&mut rules, visitor)
            }
            Typing::Inference => Ok(self.engines.infer(&mut rules, visitor)?),
            Typing::Model => Ok(self.engines.check_model(&mut rules, visitor)?),
        }
    }

    pub fn dialect(&self) -> Dialect {
        match self.typing {
            Typing::StackMapTable | Typing::StackMap => Dialect::Checker,
            Typing::Inference => Dialect::without_frames(self.class.file.version.major),
            Typing::Model => Dialect::Model,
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

/// Turns a JVM's refusal of a safe method into a warning that cites it.
fn not_loadable(refusal: Finding) -> Finding {
    let found = Some(refusal.rule.citation());
    Finding { rule: Rule::Typing(TypingRule::NotLoadable), subject: None, expected: None, found, ..refusal }
}
