//! A JVM is the judge: what is proved holds when it runs, and a counterexample breaks the contract there.
//!
//! `CLASSGATE_TEST_PROOF_SEED` and `CLASSGATE_TEST_PROOF_METHODS` choose other programs, and more.

use std::time::Duration;
use std::{env, fs};

use classgate_logic::{MethodProof, Rule, SolverLimits, Task};
use classgate_verifier::Verdict;

use crate::generator::{Random, Sample, sample};
use crate::support::{Classes, jdk_tool, name_of, output_of, source, task};

fn setting(name: &str, default: usize) -> usize {
    env::var(name).map_or(default, |value| value.parse().unwrap())
}

#[test]
#[ignore = "needs z3, and a JDK at CLASSGATE_TEST_JDK"]
fn a_jvm_agrees_with_proofs_and_counterexamples() {
    let mut random = Random(setting("CLASSGATE_TEST_PROOF_SEED", 1) as u64);
    let samples: Vec<_> = (0..setting("CLASSGATE_TEST_PROOF_METHODS", 120)).map(|it| sample(&mut random, it)).collect();
    let members: String =
        samples.iter().enumerate().map(|(number, it)| it.method(number) + &it.check(number)).collect();
    let text = format!("class Cell {{ int f; int g; }}\nclass Generated {{\nstatic int total;\n{members}}}");
    let sources = [source("Generated.java", &text), source("Runner.java", include_str!("Runner.java"))];
    let classes = Classes::compile(&sources);
    let limits = SolverLimits { method_time: Duration::from_secs(5), ..SolverLimits::default() };
    let proof = classes.run(&Task { limits, ..task(&sources[..1]) }).unwrap();
    assert_eq!(proof.methods.len(), samples.len());

    let mut trials: Vec<(&MethodProof, &Sample, usize, String)> = Vec::new();
    for (number, (method, sample)) in proof.methods.iter().zip(&samples).enumerate() {
        assert_eq!(name_of(method), format!("m{number}"));
        match method.findings.first().and_then(|finding| finding.counterexample.as_ref()) {
            None if method.verdict == Verdict::Verified && method.assumed.is_empty() => {
                trials.push((method, sample, number, String::new()))
            }
            Some(counterexample) if !sample.has_loop_or_call => {
                let values = counterexample.inputs.iter().map(|input| format!(";{}={}", input.name, input.value));
                trials.push((method, sample, number, values.collect()));
            }
            _ => {}
        }
    }
    let list = classes.0.path().join("trials.txt");
    fs::write(&list, trials.iter().map(|(.., number, values)| format!("{number}{values}\n")).collect::<String>())
        .unwrap();
    let said = output_of(jdk_tool("java").arg("-cp").arg(classes.0.path()).arg("Runner").arg(&list));
    assert_eq!(said.lines().count(), trials.len());

    let (mut held, mut runs, mut reproduced) = (0, 0, 0);
    for ((method, sample, number, values), line) in trials.iter().zip(said.lines()) {
        let (admitted, breach) = line.split_once(' ').unwrap();
        let context = format!("{line} for {values}\n{}\n{:#?}", sample.method(*number), method.findings);
        if method.verdict == Verdict::Verified {
            assert_eq!(breach, "null", "a false proof: {context}");
            (held, runs) = (held + usize::from(admitted != "0"), runs + admitted.parse::<usize>().unwrap());
        } else if admitted != "huge" {
            // An assignment that the frame forbids may store the value that was there, which no run can see.
            let may_be_unseen = method.findings[0].rule == Rule::Assignable;
            assert!(admitted == "1" && (breach != "null" || may_be_unseen), "a false counterexample: {context}");
            reproduced += usize::from(breach != "null");
        }
    }
    let undecided = proof.count(Verdict::Undecided);
    println!(
        "{} methods: {held} proofs held in {runs} runs, {reproduced} counterexamples reproduced, {undecided} undecided",
        samples.len()
    );
    assert!(held >= samples.len() / 8 && reproduced >= samples.len() / 8);
}
