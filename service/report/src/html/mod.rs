//! One HTML file with no script, which loads nothing and can be mailed to an artifact's author.

mod card;

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};

use askama::Template;
use classgate_verifier::{InputOutcome, Outcome, Rule, Verdict};

use self::card::Card;
use crate::decision::decision_reason;
use crate::group::{Group, finding_count, groups};
use crate::level::Level;
use crate::limits::{HTML_GROUPS_PER_RULE, HTML_INPUTS, HTML_OPEN_GROUPS};
use crate::summary::{VERSION, decision_word, policy_name, refusals, tally, verdict_word};
use crate::words::{Counted, Name, Number, capitalized, sentence};
use crate::{ReportOptions, TextOptions};

/// Every text in it has been made printable. The template escapes the markup.
#[derive(Template)]
#[template(path = "report.html")]
struct Report {
    subject: String,
    /// The decision, if there is one, and then the verdict.
    answers: Vec<Answer>,
    figures: Vec<Figure>,
    sections: Vec<Section>,
    input_count: Number,
    inputs: Vec<InputRow>,
    other_inputs: Option<String>,
    facts: Vec<(&'static str, String)>,
}

struct Answer {
    question: &'static str,
    word: &'static str,
    reason: String,
}

struct Figure {
    number: Number,
    label: &'static str,
    /// The class that colours it.
    tone: &'static str,
}

/// The groups of one level.
struct Section {
    level: &'static str,
    title: &'static str,
    size: String,
    is_folded: bool,
    cards: Vec<Card>,
    /// What is left out, for each rule.
    others: Vec<String>,
}

struct InputRow {
    label: String,
    verdict: &'static str,
    tally: String,
}

/// Writes the page.
///
/// # Errors
/// Those of `out`.
pub fn write_html(out: &mut dyn Write, outcome: &Outcome, options: &ReportOptions) -> io::Result<()> {
    let (options, groups) = (&options.text, groups(outcome));
    let levels = [Level::Error, Level::Undecided, Level::Warning, Level::Excused];
    let mut sections: Vec<_> = levels.into_iter().filter_map(|level| section(level, &groups, options)).collect();
    let unfolded = sections.iter_mut().filter(|section| !section.is_folded).flat_map(|section| &mut section.cards);
    unfolded.take(HTML_OPEN_GROUPS).for_each(|card| card.is_open = true);

    let mut inputs: Vec<_> = outcome.inputs.iter().collect();
    inputs.sort_by_key(|input| Reverse(input.verdict));
    let others = Counted(inputs.len().saturating_sub(options.most(HTML_INPUTS)), "more input");
    let row = |input: &InputOutcome| InputRow {
        label: Name(&input.label).to_string(),
        verdict: verdict_word(input.verdict),
        tally: tally(input.classes.iter()),
    };
    let report = Report {
        subject: match &outcome.inputs[..] {
            [input] => Name(&input.label).to_string(),
            [first, others @ ..] => format!("{} and {}", Name(&first.label), Counted(others.len(), "more input")),
            [] => "No input".to_owned(),
        },
        input_count: Number(inputs.len()),
        answers: answers(outcome),
        figures: figures(outcome),
        sections,
        inputs: inputs.into_iter().take(options.most(HTML_INPUTS)).map(row).collect(),
        other_inputs: (others.0 > 0).then(|| format!("And {others}.")),
        facts: facts(outcome, options),
    };
    report.write_into(out)?;
    writeln!(out)
}

fn answers(outcome: &Outcome) -> Vec<Answer> {
    let decision = outcome.decision.as_ref().map(|decision| Answer {
        question: "Decision",
        word: decision_word(decision),
        reason: sentence(&decision_reason(outcome)),
    });
    let all = Counted(outcome.classes().count(), "class");
    let some = Number(outcome.count(outcome.verdict));
    let reason = match outcome.verdict {
        Verdict::Verified => refusals(outcome).unwrap_or_else(|| "every class passed verification".to_owned()),
        _ if some.0 == 0 => "there is a finding on an input as a whole".to_owned(),
        Verdict::Undecided => format!("{some} of {all} could not be judged"),
        Verdict::Rejected => format!("{some} of {all} would fail on a JVM"),
    };
    let verdict = Answer { question: "Verdict", word: verdict_word(outcome.verdict), reason: sentence(&reason) };
    decision.into_iter().chain([verdict]).collect()
}

fn figures(outcome: &Outcome) -> Vec<Figure> {
    let of_verdict = |verdict| {
        let (number, label) = (Number(outcome.count(verdict)), verdict_word(verdict));
        Figure { number, label, tone: if number.0 > 0 { label } else { "none" } }
    };
    let count = outcome.classes().count();
    let all = Figure { number: Number(count), label: if count == 1 { "class" } else { "classes" }, tone: "all" };
    [all].into_iter().chain([Verdict::Verified, Verdict::Rejected, Verdict::Undecided].map(of_verdict)).collect()
}

fn section(level: Level, groups: &[Group<'_>], options: &TextOptions) -> Option<Section> {
    let groups: Vec<_> = groups.iter().filter(|group| group.level() == level).collect();
    let (mut cards, mut counts, mut others) = (Vec::new(), HashMap::new(), BTreeMap::<Rule, Vec<_>>::new());
    for &group in &groups {
        let count = counts.entry(group.rule).or_insert(0);
        *count += 1;
        if *count <= options.most(HTML_GROUPS_PER_RULE) {
            cards.push(Card::new(group, options));
        } else {
            others.entry(group.rule).or_default().push(group);
        }
    }
    let left_out = |(rule, groups): (Rule, Vec<_>)| {
        let (causes, findings) = (Counted(groups.len(), "more cause"), Counted(finding_count(groups), "finding"));
        format!("And {causes} of {}, with {findings}. A report in JSON has them all.", rule.id())
    };
    let title = match level {
        Level::Error => "Errors",
        Level::Undecided => "Undecided",
        Level::Warning => "Warnings",
        Level::Excused => "Excused",
    };
    let (causes, findings) = (Counted(groups.len(), "cause"), Counted(finding_count(groups), "finding"));
    (causes.0 > 0).then(|| Section {
        level: level.word(),
        title,
        size: format!("{findings}, {causes}"),
        is_folded: level == Level::Excused,
        cards,
        others: others.into_iter().map(left_out).collect(),
    })
}

fn facts(outcome: &Outcome, options: &TextOptions) -> Vec<(&'static str, String)> {
    let decision = outcome.decision.as_ref();
    let policy = decision.and_then(|decision| decision.policy.as_ref());
    let facts = [
        ("Checked", options.context.as_deref().map(|context| capitalized(&Name(context).to_string()))),
        ("Policy", decision.and_then(policy_name)),
        ("Policy's SHA-256", policy.map(|policy| Name(&policy.digest).to_string())),
        ("Baseline", decision.filter(|decision| decision.has_baseline).map(|_| "Only new findings fail".to_owned())),
        ("Verifier", Some(format!("classgate {VERSION}"))),
    ];
    facts.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
}
