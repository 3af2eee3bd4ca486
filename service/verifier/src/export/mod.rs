//! Writes one method for outside tools: its transition system for SPIN and NuSMV, and its control flow for Graphviz.
//!
//! [`probe`] reads each instruction's guard and effect off the rulebook, [`build`] joins them into a [`model`], and
//! [`promela`] and [`smv`] print that. Nothing here explores a state: that is left to the tool.

mod build;
mod dot;
mod model;
mod page;
mod probe;
mod promela;
mod reduce;
mod smv;
#[cfg(test)]
mod tests;

use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering};

use classgate_classfile::{Code, Member};
use classgate_typing::{Dialect, Fault, Rulebook, TypingRule};

use crate::describe::method_text;
use crate::engine::MemoryLimit;
use crate::judge::Sequel;
use crate::limits::SUGGESTED_METHODS;
use crate::loading::Entry;
use crate::methods::{Methods, is_selected};
use crate::{ClassOutcome, Control, Error, Finding, Job, Severity, Verdict};
use page::Page;
pub(crate) use page::shortened;

/// A language that a method can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ExportFormat {
    /// The transition system, for SPIN.
    Promela,
    /// The transition system, for NuSMV.
    Smv,
    /// The control-flow graph, for Graphviz.
    Dot,
}

impl ExportFormat {
    /// Every format.
    pub const ALL: [Self; 3] = [Self::Promela, Self::Smv, Self::Dot];

    /// What a user calls it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Promela => "promela",
            Self::Smv => "smv",
            Self::Dot => "dot",
        }
    }

    /// The usual extension of its files.
    pub const fn extension(self) -> &'static str {
        if matches!(self, Self::Promela) { "pml" } else { self.name() }
    }
}

impl FromStr for ExportFormat {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        Self::ALL.into_iter().find(|format| format.name() == name).ok_or("the formats are promela, smv and dot")
    }
}

/// A method, written out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Export {
    /// The name of its class.
    pub class: String,
    /// Its name and descriptor.
    pub method: String,
    /// The file's content, in ASCII.
    pub text: String,
}

/// Why nothing was exported. That a method is unsafe is no reason.
#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    /// The job failed, or has no such method.
    #[error(transparent)]
    Job(#[from] Error),
    /// The options select no method.
    #[error("name the method to export, such as a/B.m(I)V")]
    NoSelector,
    /// The selector picks more than one method.
    #[error("{count} methods match; name one with its class and descriptor: {}", listed(.candidates, *.count))]
    Ambiguous {
        /// How many it picks.
        count: usize,
        /// The first of them.
        candidates: Vec<String>,
    },
    /// The method is abstract or native.
    #[error("{0} is abstract or native, so it has no code to export")]
    NoCode(String),
    /// The method or its class is too broken to have instructions.
    #[error("{subject} cannot be decoded ({reason}); verify it to see the fault")]
    Undecodable {
        /// The method, or else its class or file.
        subject: String,
        /// The rule that it breaks.
        reason: String,
    },
    /// The export is past a limit on the work for one method.
    #[error("{method} is too large to export: it may take {limit}")]
    TooLarge {
        /// The method.
        method: String,
        /// The limit's value and name.
        limit: String,
    },
}

fn listed(candidates: &[String], count: usize) -> String {
    candidates.join(", ") + if candidates.len() < count { ", ..." } else { "" }
}

/// Writes the one method that the job's options select. The options' engine plays no part.
pub fn export(job: &Job<'_>, format: ExportFormat, control: &Control<'_>) -> Result<Export, ExportError> {
    let selector = job.options.method.as_ref().ok_or(ExportError::NoSelector)?;
    let (outcome, matches) = crate::run::run(job, control, &Exporter { format, matched: AtomicUsize::new(0) })?;
    let mut matches: Vec<_> = matches.into_iter().flatten().collect();
    if matches.len() > 1 {
        // Only its entry tells a class of a multi-release jar from another version of it.
        let has_twins = matches.iter().skip(1).any(|other| other.name == matches[0].name);
        let name = |found: &Match| match found.entry.as_str() {
            entry if has_twins && !entry.is_empty() => format!("{} in {}", found.name, entry.escape_debug()),
            _ => found.name.clone(),
        };
        let candidates = matches.iter().take(SUGGESTED_METHODS).map(name).collect();
        return Err(ExportError::Ambiguous { count: matches.len(), candidates });
    }
    if let Some(written) = matches.pop().and_then(|only| only.written) {
        return written;
    }
    let Some(broken) = outcome.classes().find(|class| class.verdict != Verdict::Verified) else {
        return Err(crate::selection::no_such_method(job, selector).into());
    };
    let names = [&broken.class, &broken.entry].into_iter().find(|name| !name.is_empty());
    Err(undecodable(names.map_or("the class".to_owned(), |name| name.escape_debug().to_string()), &broken.findings))
}

/// The error for what the worst of `findings` keeps from being read.
fn undecodable<'f>(subject: String, findings: impl IntoIterator<Item = &'f Finding>) -> ExportError {
    let worst = findings.into_iter().min_by_key(|finding| finding.rule.severity() != Severity::Error);
    ExportError::Undecodable { subject, reason: worst.map(reason).unwrap_or_default() }
}

/// A finding in a few words.
fn reason(finding: &Finding) -> String {
    let place = finding.offset.map(|offset| format!(" at offset {offset}")).unwrap_or_default();
    format!("{}{place}: {}", finding.rule.id(), finding.rule.summary())
}

struct Exporter {
    format: ExportFormat,
    matched: AtomicUsize,
}

/// A method that the selector picks.
struct Match {
    name: String,
    entry: String,
    /// Only the first that is found is written, since a second makes the request an error.
    written: Option<Result<Export, ExportError>>,
}

impl Sequel for Exporter {
    type Output = Vec<Match>;
    const TYPES_METHODS_ITSELF: bool = true;

    fn follow(&self, _: Entry, outcome: &ClassOutcome, methods: Option<&mut Methods<'_, '_>>) -> Vec<Match> {
        let Some(methods) = methods else { return Vec::new() };
        let (class, options) = (methods.class.file, methods.options);
        let matched = |member| {
            let name = format!("{}.{}", outcome.class, method_text(class, &member)).escape_debug().to_string();
            let is_first = self.matched.fetch_add(1, Ordering::Relaxed) == 0;
            let written = is_first.then(|| export_method(self.format, outcome, methods, &member, name.clone()));
            Match { name, entry: outcome.entry.clone(), written }
        };
        class.methods().filter(|member| is_selected(options, class, member)).map(matched).collect()
    }
}

fn export_method<'c>(
    format: ExportFormat,
    outcome: &ClassOutcome,
    methods: &mut Methods<'c, '_>,
    member: &Member<'c>,
    name: String,
) -> Result<Export, ExportError> {
    let method = method_text(methods.class.file, member);
    let Some(code) = methods.code_of(member) else {
        let mut own = outcome.findings.iter().filter(|finding| finding.method.as_ref() == Some(&method)).peekable();
        return Err(if own.peek().is_some() { undecodable(name, own) } else { ExportError::NoCode(name) });
    };
    let title = format!("{}.{method}", outcome.class);
    match write(format, &title, &outcome.findings, methods, member, &code) {
        Ok(text) => Ok(Export { class: outcome.class.clone(), method, text }),
        Err(fault) => {
            let finding = methods.describer().fault(fault, member, &code);
            Err(match finding.expected {
                Some(limit) if fault.is_limit() => ExportError::TooLarge { method: name, limit },
                _ => undecodable(name, [&finding]),
            })
        }
    }
}

/// The text for a method of a class on whose form and supertypes there are `findings`.
fn write<'c>(
    format: ExportFormat,
    title: &str,
    findings: &[Finding],
    methods: &mut Methods<'c, '_>,
    member: &Member<'c>,
    code: &Code<'c>,
) -> Result<String, Fault> {
    let limits = methods.options.limits;
    let memory = MemoryLimit(limits.method_memory);
    methods.scope.begin_method(limits.method_steps);
    let rules = &mut Rulebook::new(&mut methods.scope, methods.class, member, code, Dialect::Model)?;
    let mut page = Page::new(memory);
    let written = match format {
        ExportFormat::Promela => promela::write(&mut page, title, &build::build(rules, findings, memory)?),
        ExportFormat::Smv => smv::write(&mut page, title, &build::build(rules, findings, memory)?),
        ExportFormat::Dot => dot::write(&mut page, title, &dot::graph(rules, memory)?),
    };
    written.map(|()| page.into_text()).map_err(|_| Fault::new(TypingRule::Memory))
}
