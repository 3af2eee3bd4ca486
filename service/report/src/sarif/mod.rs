//! SARIF 2.1.0, within what GitHub's code scanning requires and accepts.

mod location;
mod result;

use std::cmp::Reverse;
use std::io::{self, Write};

use classgate_verifier::{Outcome, Rule, Severity};
use serde_json::{Value, json};

pub use location::source_path;
pub use result::FINGERPRINT_KEY;
use result::Results;

use crate::ReportOptions;
use crate::advice::{advice, flag_hint};
use crate::group::{Group, finding_count, groups};
use crate::limits::SARIF_RESULTS;
use crate::located::Located;
use crate::summary::{VERSION, decision_word, grounds, tally, verdict_word};
use crate::words::{Counted, Name, Number, Printable, capitalized, sentence};

const SCHEMA: &str = "https://json.schemastore.org/sarif-2.1.0.json";

/// Writes a log of one run, with each result on a line of its own.
///
/// # Errors
/// Those of `out`.
pub fn write_sarif(out: &mut dyn Write, outcome: &Outcome, options: &ReportOptions) -> io::Result<()> {
    let groups = groups(outcome);
    let kept = gravest(&groups);
    let rules: Vec<_> = Rule::all().map(descriptor).collect();
    let tool = json!({ "driver": { "name": "classgate", "semanticVersion": VERSION, "rules": rules } });

    // Results are written one by one, since a tree of them all takes many times their text.
    write!(out, "{{\"$schema\":\"{SCHEMA}\",\"version\":\"2.1.0\",\"runs\":[{{\n\"tool\":{tool},\n\"results\":[")?;
    let mut results = Results::new(outcome, options);
    for (index, &located) in kept.iter().enumerate() {
        let separator = if index == 0 { "" } else { "," };
        write!(out, "{separator}\n{}", Printable(&results.of(located).to_string()))?;
    }

    let all = finding_count(&groups);
    let notes = [
        (all > kept.len()).then(|| {
            let (kept, all) = (Number(kept.len()), Number(all));
            format!("Only the gravest {kept} of {all} findings are given. A report in JSON has them all.")
        }),
        (results.omitted_flows > 0).then(|| {
            format!(
                "The code flows of {} are left out to keep this file small.",
                Counted(results.omitted_flows, "result")
            )
        }),
    ];
    let notes: Vec<_> =
        notes.iter().flatten().map(|note| json!({ "level": "warning", "message": message(note) })).collect();
    let invocations = json!([{ "executionSuccessful": true, "toolExecutionNotifications": notes }]);
    let properties = properties(outcome, options, all - kept.len()).to_string();
    writeln!(out, "\n],\n\"invocations\":{invocations},\n\"properties\":{}\n}}]}}", Printable(&properties))
}

/// The findings that fit, in the order of their groups. Groups of one level take turns, so that none hides another.
fn gravest<'a>(groups: &[Group<'a>]) -> Vec<Located<'a>> {
    let turns = groups.iter().enumerate().flat_map(|(index, group)| {
        let level = Reverse(group.level());
        (0..group.findings.len().min(SARIF_RESULTS)).map(move |turn| (level, turn, index))
    });
    let mut turns: Vec<_> = turns.collect();
    turns.sort_unstable();
    turns.truncate(SARIF_RESULTS);
    turns.sort_unstable_by_key(|&(level, turn, index)| (level, index, turn));
    turns.into_iter().map(|(_, turn, index)| groups[index].findings[turn]).collect()
}

fn descriptor(rule: Rule) -> Value {
    let (level, effect) = match rule.severity() {
        Severity::Error if rule.is_on_use() => ("error", "A JVM throws a linkage error when the code runs."),
        Severity::Error => ("error", "The class is rejected."),
        Severity::Undecided => ("warning", "There is no verdict until that is settled."),
        Severity::Warning => ("warning", "The verdict stands, though a policy may fail it."),
    };
    let hint = flag_hint(rule).map(|hint| format!(" On the command line: {hint}.")).unwrap_or_default();
    let words = rule.id().split(['.', '-']);
    json!({
        "id": rule.id(),
        "name": words.clone().map(capitalized).collect::<String>(),
        "shortDescription": message(&capitalized(rule.summary())),
        "fullDescription": message(&format!("{} {effect}", sentence(rule.summary()))),
        "help": message(&format!("{}{hint}", sentence(advice(rule)))),
        "defaultConfiguration": { "level": level },
        "properties": {
            "tags": words.take(1).collect::<Vec<_>>(),
            "precision": "very-high",
            "problem.severity": level,
        },
    })
}

fn properties(outcome: &Outcome, options: &ReportOptions, omitted: usize) -> Value {
    let mut properties = json!({
        "verdict": verdict_word(outcome.verdict),
        "classes": tally(outcome.classes()),
        "omittedResults": omitted,
    });
    if let Some(context) = &options.text.context {
        properties["context"] = Name(context).to_string().into();
    }
    if let Some(decision) = &outcome.decision {
        properties["decision"] = decision_word(decision).into();
        properties["decisionReason"] = grounds(outcome, decision).into();
    }
    properties
}

/// A message that stays text. To SARIF `{0}` is a placeholder and `[x](y)` a link.
fn message(text: &str) -> Value {
    let mut text = text.replace('{', "{{").replace('}', "}}");
    // Array types are full of brackets, and not every viewer takes the backslashes off. So only what could be a link
    // gets them.
    if text.contains("](") {
        text = text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]");
    }
    json!({ "text": text })
}
