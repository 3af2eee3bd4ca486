//! A finding as a SARIF result.

use std::collections::HashMap;

use classgate_verifier::{Decision, Finding, Outcome, Rule, Ruling};
use serde_json::{Value, json};

use super::location::{physical, uri};
use super::message;
use crate::ReportOptions;
use crate::explanation::{explanation, remedy};
use crate::group::group_id;
use crate::level::{Level, ruling_note};
use crate::limits::{SARIF_FLOW_BYTES, SARIF_FLOW_STEPS};
use crate::listing::{Extent, Listing, Step};
use crate::located::Located;
use crate::words::{Counted, Name, sentence};

/// The key of `partialFingerprints` under which a result has its [`Finding::fingerprint`].
pub const FINGERPRINT_KEY: &str = "classgateFinding/v1";
/// The hexadecimal digits in the hashes that GitHub itself makes.
const LINE_HASH_DIGITS: usize = 16;

/// Makes the results of one run, in order.
pub(super) struct Results<'a> {
    decision: Option<&'a Decision>,
    options: &'a ReportOptions,
    rule_indexes: HashMap<Rule, usize>,
    /// How often each fingerprint has been seen.
    occurrences: HashMap<String, usize>,
    flow_room: usize,
    /// The results whose code flows found no room.
    pub omitted_flows: usize,
}

impl<'a> Results<'a> {
    pub fn new(outcome: &'a Outcome, options: &'a ReportOptions) -> Self {
        Self {
            decision: outcome.decision.as_ref(),
            options,
            rule_indexes: Rule::all().zip(0..).collect(),
            occurrences: HashMap::new(),
            flow_room: SARIF_FLOW_BYTES,
            omitted_flows: 0,
        }
    }

    pub fn of(&mut self, located: Located<'_>) -> Value {
        let (finding, uri) = (located.finding, uri(located, self.options));
        let fingerprint = located.fingerprint();
        // GitHub takes results with one hash for one alert, so equal findings are numbered.
        let occurrence = self.occurrences.entry(fingerprint.clone()).or_default();
        *occurrence += 1;
        let line_hash = format!("{}:{occurrence}", &fingerprint[..LINE_HASH_DIGITS]);

        let mut result = json!({
            "ruleId": finding.rule.id(),
            "ruleIndex": self.rule_indexes[&finding.rule],
            "level": level(finding),
            "message": message(&text(located)),
            "locations": [location(located, &uri)],
            "partialFingerprints": { "primaryLocationLineHash": line_hash, FINGERPRINT_KEY: fingerprint },
            "properties": { "file": located.file(), "group": group_id(finding) },
        });
        if let Some(flow) = self.flow(finding, &uri) {
            result["codeFlows"] = json!([flow]);
        }
        // SARIF wants each of these on every result of a run, or on none.
        if let Some(decision) = self.decision {
            result["suppressions"] = suppression(finding).into_iter().collect();
            if decision.has_baseline {
                result["baselineState"] =
                    if finding.ruling == Some(Ruling::Known) { "unchanged" } else { "new" }.into();
            }
        }
        result
    }

    /// The finding's path, while there is room for it.
    fn flow(&mut self, finding: &Finding, uri: &str) -> Option<Value> {
        if self.flow_room == 0 {
            self.omitted_flows += usize::from(finding.failing_path().is_some());
            return None;
        }
        let listing = Listing::of(finding, Extent::Last(SARIF_FLOW_STEPS))?;
        let mut caption = sentence(&listing.caption);
        let omitted = Counted(listing.omitted, "step");
        caption.extend((omitted.0 > 0).then(|| format!(" It is given without its first {omitted}.")));
        caption.extend(listing.notes.iter().map(|note| format!(" {}", sentence(note))));
        let steps: Vec<_> = listing.steps.iter().map(|step| flow_step(step, uri)).collect();
        let flow = json!({ "message": message(&caption), "threadFlows": [{ "locations": steps }] });
        self.flow_room = self.flow_room.saturating_sub(flow.to_string().len());
        Some(flow)
    }
}

/// With a decision, the errors are what fails it.
fn level(finding: &Finding) -> &'static str {
    match Level::of(finding) {
        Level::Error => "error",
        Level::Undecided if finding.ruling.is_some() => "error",
        Level::Undecided | Level::Warning => "warning",
        Level::Excused => "note",
    }
}

/// What is wrong comes first, since a list of alerts shows only the first sentence.
fn text(located: Located<'_>) -> String {
    let finding = located.finding;
    let mut lines = vec![crate::message(finding), format!("found in {}", located.place())];
    if !finding.failing_path().is_some_and(|path| path.confirms(finding)) {
        // The rule's help may then be for a symptom.
        lines.extend(explanation(finding).into_iter().flat_map(|words| [words, remedy(finding)]));
    }
    lines.extend(ruling_note(finding));
    lines.iter().map(|line| sentence(line)).collect::<Vec<_>>().join(" ")
}

fn location(located: Located<'_>, uri: &str) -> Value {
    let mut location = json!({ "physicalLocation": physical(uri, located.finding.line) });
    if let Some(class) = located.named_class().map(Name) {
        let (name, kind) = match &located.finding.method {
            Some(method) => (format!("{class}.{}", Name(method)), "function"),
            None => (class.to_string(), "type"),
        };
        location["logicalLocations"] = json!([{ "fullyQualifiedName": name, "kind": kind }]);
    }
    location
}

fn flow_step(step: &Step<'_>, uri: &str) -> Value {
    let [_, instruction, stack, locals] = &step.row;
    let mut text = format!("{}: {instruction}", step.instruction.offset);
    text.extend(step.labels.iter().chain(&step.failure).chain(&step.transfer).map(|label| format!("; {label}")));
    text.extend((!stack.is_empty()).then(|| format!("; stack before {stack}")));
    text.extend((!locals.is_empty()).then(|| format!("; locals {locals}")));
    let is_essential = step.failure.is_some() || !step.labels.is_empty();
    json!({
        "location": { "physicalLocation": physical(uri, step.instruction.line), "message": message(&text) },
        "importance": if is_essential { "essential" } else { "important" },
    })
}

fn suppression(finding: &Finding) -> Option<Value> {
    let justification = match finding.ruling.as_ref()? {
        Ruling::Waived(reason) => Name(reason).to_string(),
        Ruling::Optional | Ruling::Ignored => ruling_note(finding)?,
        Ruling::Fails | Ruling::Warns | Ruling::Known => return None,
    };
    Some(json!({ "kind": "external", "status": "accepted", "justification": justification }))
}
