//! JUnit XML, for the test pages of CI servers: a case for each group of findings, and one for each class that passes.

use std::collections::HashMap;
use std::io::{self, Write};

use askama::Template;
use classgate_verifier::{ClassOutcome, Outcome, Verdict};

use crate::ReportOptions;
use crate::group::{Group, by_rule, finding_count, groups};
use crate::level::{Level, ruling_note};
use crate::limits::{JUNIT_CLASSES, JUNIT_GROUPS_PER_RULE, JUNIT_TEXT_BYTES};
use crate::located::file_name;
use crate::summary::{VERSION, decision_word, grounds, tally, verdict_word};
use crate::text::{TextOptions, group_text};
use crate::words::{Counted, Name};

/// The class name of a case that is about no class and no rule.
const OWN_CLASS: &str = "classgate";

#[derive(Template)]
#[template(path = "junit.xml")]
struct Suite {
    properties: Vec<(&'static str, String)>,
    cases: Vec<Case>,
}

#[derive(Default)]
struct Case {
    class: String,
    name: String,
    /// The element that says why it does not pass.
    element: Option<&'static str>,
    rule: &'static str,
    message: String,
    text: String,
}

impl Case {
    /// Maven's schema gives `skipped` no type.
    fn has_type(&self) -> bool {
        !self.rule.is_empty() && self.element != Some("skipped")
    }
}

impl Suite {
    fn count(&self, element: &str) -> usize {
        self.cases.iter().filter(|case| case.element == Some(element)).count()
    }
}

/// Writes one test suite. It has a failure or an error exactly if the decision fails or, without one, the verdict does.
///
/// # Errors
/// Those of `out`.
pub fn write_junit(out: &mut dyn Write, outcome: &Outcome, options: &ReportOptions) -> io::Result<()> {
    let (options, groups) = (&options.text, groups(outcome));
    let mut cases = finding_cases(&groups, options)?;
    cases.extend(passing_cases(outcome, options));

    let verdict = format!("{}: {}", verdict_word(outcome.verdict), tally(outcome.classes()));
    let decision = outcome.decision.as_ref();
    let grounds = decision.map(|decision| format!("{}: {}", decision_word(decision), grounds(outcome, decision)));
    let passed = decision.map_or(outcome.verdict == Verdict::Verified, |decision| decision.passed);
    // Jenkins takes a report without a case for a broken one.
    if cases.is_empty() || (!passed && !groups.iter().any(|group| group.level().fails())) {
        let (class, name, message) = (OWN_CLASS.into(), "result".into(), grounds.clone().unwrap_or(verdict.clone()));
        cases.push(Case { class, name, element: (!passed).then_some("error"), message, ..Case::default() });
    }
    number_namesakes(&mut cases);

    let mut properties = vec![("version", VERSION.to_owned()), ("verdict", verdict)];
    properties.extend(grounds.map(|grounds| ("decision", grounds)));
    properties.extend(options.context.as_deref().map(|context| ("context", Name(context).to_string())));
    Suite { properties, cases }.write_into(out)?;
    writeln!(out)
}

/// The cases of the findings, the gravest first.
fn finding_cases(groups: &[Group<'_>], options: &TextOptions) -> io::Result<Vec<Case>> {
    let (mut cases, mut room) = (Vec::new(), options.most(JUNIT_TEXT_BYTES));
    for ((level, rule), groups) in by_rule(groups).into_iter().rev() {
        let element = match level {
            Level::Error => Some("failure"),
            Level::Undecided => Some("error"),
            Level::Warning => None,
            Level::Excused => Some("skipped"),
        };
        let (own, others) = groups.split_at(groups.len().min(options.most(JUNIT_GROUPS_PER_RULE)));
        for groups in own.chunks(1).chain((!others.is_empty()).then_some(others)) {
            let (class, title, message) = match groups {
                [group] => (class_of(group), group.title(), message(group)),
                _ => {
                    let findings = Counted(finding_count(groups.iter().copied()), "finding");
                    let message = format!("{findings} with {}", Counted(groups.len(), "more cause"));
                    (rule.id().to_owned(), format!("{}: other causes", rule.summary()), message)
                }
            };
            let text = if room > 0 { group_text(groups, options)? } else { message.clone() };
            room = room.saturating_sub(text.len());
            let name = format!("{}[{}]: {title}", level.word(), rule.id());
            cases.push(Case { class, name, element, rule: rule.id(), message, text });
        }
    }
    Ok(cases)
}

/// The class that all of a group's findings are on, or else its rule.
fn class_of(group: &Group<'_>) -> String {
    let class = group.findings[0].named_class();
    let shared = class.filter(|_| group.findings.iter().all(|located| located.named_class() == class));
    shared.map_or_else(|| group.rule.id().to_owned(), dotted)
}

/// Jenkins files a case under the package that it reads from the dots.
fn dotted(class: &str) -> String {
    Name(&class.replace('/', ".")).to_string()
}

fn message(group: &Group<'_>) -> String {
    let place = group.findings[0].place();
    let mut message = match group.findings.len() {
        1 => format!("{}, in {place}", group.title()),
        _ => format!("{}; {}, first in {place}", group.title(), group.size()),
    };
    message.extend(ruling_note(group.first()).map(|note| format!("; {note}")));
    message
}

fn passing_cases(outcome: &Outcome, options: &TextOptions) -> Vec<Case> {
    let classes = outcome.inputs.iter().flat_map(|input| input.classes.iter().map(|class| (&*input.label, class)));
    let mut passing = classes.filter(|(_, class)| !class.findings.iter().any(|finding| Level::of(finding).fails()));
    let case = |(input, class): (&str, &ClassOutcome)| Case {
        class: if class.class.is_empty() { OWN_CLASS.to_owned() } else { dotted(&class.class) },
        name: file_name(input, &class.entry),
        ..Case::default()
    };
    let mut cases: Vec<_> = passing.by_ref().take(options.most(JUNIT_CLASSES)).map(case).collect();
    let others = Counted(passing.count(), "more class");
    if others.0 > 0 {
        let (class, name) = (OWN_CLASS.to_owned(), "other classes".to_owned());
        cases.push(Case { class, name, text: format!("{others} passed"), ..Case::default() });
    }
    cases
}

/// GitLab keeps only the first of the cases with one class and name.
fn number_namesakes(cases: &mut [Case]) {
    let mut counts = HashMap::new();
    for case in cases {
        // A hostile name may be the one that a number would make.
        loop {
            let count = counts.entry((case.class.clone(), case.name.clone())).or_insert(0_usize);
            *count += 1;
            if *count == 1 {
                break;
            }
            case.name += &format!(" ({count})");
        }
    }
}
