//! Bounds the memory of one class's findings. A few bytes of a class can name a long text, and each finding copies it.

use crate::describe::citing;
use crate::limits::LEAST_FINDING_ROOM;
use crate::{Explanation, Finding, Limits, PathStep, Rule, TypingRule};

/// Findings of one kind on one class. Those that do not fit give way to one on the limit, so no policy can overlook them.
#[derive(Default)]
pub(crate) struct Room {
    pub findings: Vec<Finding>,
    bytes: u64,
}

impl Room {
    /// Takes from `findings` only as many as fit.
    pub fn fit(mut findings: impl Iterator<Item = Finding>, limits: &Limits) -> Vec<Finding> {
        let mut room = Self::default();
        findings.all(|finding| room.add(finding, limits));
        room.findings
    }

    /// Returns false if it was full. The first always fits.
    pub fn add(&mut self, finding: Finding, limits: &Limits) -> bool {
        let fits = self.bytes <= LEAST_FINDING_ROOM.max(limits.method_memory / 4);
        self.bytes += bytes_of(&finding) as u64;
        let limit = || citing(Rule::Typing(TypingRule::Memory), limits).about("the findings on this class");
        self.findings.push(if fits { finding } else { limit() });
        fits
    }
}

fn bytes_of(finding: &Finding) -> usize {
    let Finding { method, instruction, subject, expected, found, missing, explanation, .. } = finding;
    let texts: usize = [method, instruction, subject, expected, found].into_iter().flatten().map(String::len).sum();
    let step_bytes = |PathStep { instruction, .. }: &PathStep| {
        let types = instruction.frame.iter().flat_map(|frame| frame.stack.iter().chain(&frame.locals));
        size_of::<PathStep>() + instruction.text.len() + types.map(|name| name.len()).sum::<usize>()
    };
    let path = match explanation {
        Some(Explanation::Path(path)) => path.steps.iter().map(step_bytes).sum(),
        _ => 0,
    };
    // The question repeats names, and so does the end of the path.
    size_of::<Finding>() + 2 * texts + path + missing.as_ref().map_or(0, |missing| 3 * missing.class.len())
}
