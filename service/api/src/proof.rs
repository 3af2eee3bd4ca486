//! The messages for a proof of contracts.

use classgate_logic::{Binding, Finding, MethodProof, Proof};

use crate::v1;

impl v1::Proof {
    /// With no id, and without the outlines and the SMT-LIB, which are files of their own.
    pub fn new(proof: &Proof, solver: &str) -> Self {
        Self {
            verdict: v1::Verdict::from(proof.verdict).into(),
            methods: proof.methods.iter().map(Into::into).collect(),
            findings: proof.findings.iter().map(Into::into).collect(),
            solver: solver.to_owned(),
            provisional: proof.is_provisional,
            ..Self::default()
        }
    }
}

impl From<&MethodProof> for v1::MethodProof {
    fn from(method: &MethodProof) -> Self {
        Self {
            input: method.input.clone(),
            entry: method.entry.clone(),
            class_name: method.class.clone(),
            method: method.method.clone(),
            verdict: v1::Verdict::from(method.verdict).into(),
            findings: method.findings.iter().map(Into::into).collect(),
            assumed: method.assumed.clone(),
            conditions: method.conditions.try_into().unwrap_or(u32::MAX),
        }
    }
}

impl From<&Finding> for v1::ProofFinding {
    fn from(finding: &Finding) -> Self {
        let Finding { rule, message, clause, place, offset, instruction, line, counterexample, notes } =
            finding.clone();
        let values = |list: Vec<Binding>| {
            list.into_iter().map(|Binding { name, value }| v1::NamedValue { name, value }).collect()
        };
        Self {
            rule: rule.id().to_owned(),
            severity: v1::Severity::from(rule.severity()).into(),
            message,
            clause,
            place: place.map(|place| v1::SourcePlace { file: place.file, line: place.line, column: place.column }),
            offset,
            instruction,
            line,
            counterexample: counterexample
                .map(|it| v1::Counterexample { inputs: values(it.inputs), state: values(it.state) }),
            notes,
        }
    }
}
