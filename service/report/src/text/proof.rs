//! A proof's result, for a person to read.

use std::io::{self, Write};

use classgate_logic::{Binding, Finding, MethodProof, Proof};
use classgate_verifier::Verdict;

use crate::level::Level;
use crate::words::{Counted, Printable};

/// Writes each finding, a line for each method that is proved, and a summary that ends with `context`.
pub fn write_proof(out: &mut impl Write, proof: &Proof, context: &str) -> io::Result<()> {
    let mut lines = Vec::new();
    for method in proof.methods.iter().filter(|method| method.verdict == Verdict::Verified) {
        lines.push(format!("proved {}.{}", method.class, method.method));
        lines.extend(method.assumed.iter().map(|assumed| format!("  assuming {assumed}")));
    }
    let on_methods = proof.methods.iter().flat_map(|method| method.findings.iter().map(move |it| (it, Some(method))));
    for (finding, method) in proof.findings.iter().map(|finding| (finding, None)).chain(on_methods) {
        lines.extend((!lines.is_empty()).then(String::new));
        describe(finding, method, &mut lines);
    }
    lines.extend((!lines.is_empty()).then(String::new));
    lines.push(summary(proof, context));
    lines.iter().try_for_each(|line| writeln!(out, "{}", Printable(line)))
}

fn describe(finding: &Finding, method: Option<&MethodProof>, lines: &mut Vec<String>) {
    let label = Level::from(finding.rule.severity()).word();
    lines.push(format!("{label}[{}]: {}", finding.rule.id(), finding.message));
    if let Some(method) = method {
        let offset = finding.offset.map(|offset| format!(", offset {offset}")).unwrap_or_default();
        let line = finding.line.map(|line| match &method.source_file {
            Some(file) => format!(" ({file}:{line})"),
            None => format!(" (line {line})"),
        });
        lines.push(format!(" --> {}.{}{offset}{}", method.class, method.method, line.unwrap_or_default()));
    }
    lines.extend(
        finding.instruction.iter().map(|text| format!("  = instruction: {}", text.lines().next().unwrap_or_default())),
    );
    lines.extend(finding.place.iter().map(|place| match &finding.clause {
        Some(clause) => format!("  = clause: {clause} ({place})"),
        None => format!("  = contract: {place}"),
    }));
    let list = |label: &str, bindings: &[Binding]| {
        let each: Vec<_> = bindings.iter().map(|Binding { name, value }| format!("{name} = {value}")).collect();
        (!each.is_empty()).then(|| format!("  = {label}: {}", each.join(", ")))
    };
    if let Some(counterexample) = &finding.counterexample {
        lines.extend(list("on entry", &counterexample.inputs).into_iter().chain(list("then", &counterexample.state)));
    }
    lines.extend(finding.notes.iter().map(|note| format!("  = note: {note}")));
}

fn summary(proof: &Proof, context: &str) -> String {
    let verdicts = [(Verdict::Verified, "proved"), (Verdict::Rejected, "rejected"), (Verdict::Undecided, "undecided")];
    let counts =
        verdicts.iter().filter(|(it, _)| proof.count(*it) > 0).map(|(it, word)| format!("{} {word}", proof.count(*it)));
    let counts = Some(counts.collect::<Vec<_>>().join(", ")).filter(|it| !it.is_empty()).map(|it| format!(" ({it})"));
    format!(
        "{}: {}{}; {context}",
        proof.verdict.name(),
        Counted(proof.methods.len(), "method"),
        counts.unwrap_or_default()
    )
}
