//! The examples that the manual points to. A faulty twin's first line names the rule that refutes it.

use std::path::Path;
use std::process::Command;
use std::{fs, slice};

use classgate_logic::{Rule, Solver, Task};
use classgate_verifier::Verdict;

use crate::support::{Classes, method, name_of, output_of, report, sources_in, task};

#[test]
#[ignore = "needs z3, cvc5, and a JDK at CLASSGATE_TEST_JDK"]
fn every_example_is_proved_by_either_solver_and_again_from_its_outline() {
    let sources = sources_in("../../examples/contracts/right");
    let classes = Classes::compile(&sources);
    let proof = classes.prove(&sources);
    assert_eq!(proof.verdict, Verdict::Verified, "{}", report(&proof));
    assert!(proof.findings.is_empty());
    let invariant = "`invariant items != null && 0 <= size && size <= items.length` on entry, at IntStack.java:6:9";
    for method in &proof.methods {
        let has_invariant = method.class == "IntStack" && ["isFull", "push", "pop"].contains(&name_of(method));
        assert_eq!(method.assumed, Vec::from_iter(has_invariant.then_some(invariant)));
    }
    for source in &sources {
        assert!(
            proof.methods.iter().any(|method| method.source_file.as_ref() == Some(&source.name)),
            "{}",
            source.name
        );
    }

    let script = classes.0.path().join("conditions.smt2");
    fs::write(&script, proof.smt()).unwrap();
    let answers = output_of(Command::new("z3").arg("-T:600").arg(&script));
    assert!(answers.lines().count() > sources.len() && answers.lines().all(|answer| answer == "unsat"), "{answers}");

    let (outline, cvc5) =
        (crate::support::source("outline.txt", &proof.outline()), Solver::find(Some(Path::new("cvc5"))).unwrap());
    for task in [Task { outline: Some(&outline), ..task(&sources) }, Task { solver: &cvc5, ..task(&sources) }] {
        let again = classes.run(&task).unwrap();
        assert_eq!(again.count(Verdict::Verified), proof.methods.len(), "{}", report(&again));
    }
}

#[test]
#[ignore = "needs z3, and a JDK at CLASSGATE_TEST_JDK"]
fn every_example_has_a_faulty_twin_that_is_refuted() {
    let (right, sources) =
        (sources_in("../../examples/contracts/right"), sources_in("../../examples/contracts/faulty"));
    assert!(right.len() >= 25 && right.iter().map(|it| &it.name).eq(sources.iter().map(|it| &it.name)));
    let classes = Classes::compile(&sources);
    for source in &sources {
        let proof = classes.prove(slice::from_ref(source));
        let rejected: Vec<_> = proof.methods.iter().filter(|method| method.verdict == Verdict::Rejected).collect();
        assert_eq!(rejected.len(), 1, "{}", report(&proof));
        let finding = &rejected[0].findings[0];
        assert!(source.text.starts_with(&format!("// {}:", finding.rule.id())), "{}", report(&proof));
        assert!(finding.counterexample.is_some() && finding.line.is_some(), "{}", report(&proof));
        if source.name == "Abs.java" {
            let input = &method(&proof, "abs").findings[0].counterexample.as_ref().unwrap().inputs[0];
            assert_eq!((input.name.as_str(), input.value.parse()), ("p", Ok(i32::MIN)));
            assert_eq!(finding.clause.as_deref(), Some(r"ensures \result >= 0"));
        }
    }
}

#[test]
fn the_manual_lists_every_rule() {
    let manual = include_str!("../../../../docs/contracts.md");
    Rule::ALL.iter().for_each(|rule| assert!(manual.contains(&format!("`{}`", rule.id())), "{}", rule.id()));
}
