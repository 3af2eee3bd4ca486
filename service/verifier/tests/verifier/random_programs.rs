//! Holds our verdicts against a real JVM's on programs drawn from `tests/programs.grammar`.
//!
//! `CLASSGATE_TEST_SEED` and `CLASSGATE_TEST_PROGRAMS` (per family) make it a longer search.

use std::collections::HashMap;

use classgate_archive::Platform;
use classgate_verifier::{Options, Verdict};
use proptest::prelude::RngExt;
use proptest::test_runner::TestRng;

use crate::oracle::{ask, test_jdk};
use crate::support::{jasmin, judge, random, setting};

struct Grammar(HashMap<&'static str, Vec<&'static str>>);

impl Grammar {
    fn read() -> Self {
        let mut rules: HashMap<_, Vec<_>> = HashMap::new();
        for line in
            include_str!("../programs.grammar").lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
        {
            let (name, choices) = line.split_once(" = ").unwrap_or_else(|| panic!("no rule: {line}"));
            rules.entry(name).or_default().extend(choices.split('|').map(str::trim));
        }
        Grammar(rules)
    }

    fn expand(&self, choice: &str, random: &mut TestRng) -> String {
        let mut text = String::new();
        for (position, part) in choice.split('%').enumerate() {
            if position % 2 == 0 {
                text += &part.replace(", ", "\n");
            } else {
                let choices = self.0.get(part).unwrap_or_else(|| panic!("no rule is called {part}"));
                text += &self.expand(choices[random.random_range(..choices.len())], random);
            }
        }
        text
    }

    fn programs(&self, count: usize) -> Vec<String> {
        let (families, mut random) = (self.0["family"].iter().flat_map(|&family| [family].repeat(count)), random());
        families.map(|family| self.expand(family, &mut random)).collect()
    }
}

/// `CLASSGATE_TEST_PROGRAMS` texts of each family.
pub fn programs(default_count: u64) -> Vec<String> {
    Grammar::read().programs(setting("CLASSGATE_TEST_PROGRAMS", default_count) as usize)
}

#[test]
#[ignore = "needs a JDK"]
fn a_jvm_agrees_on_random_programs() {
    let (jdk, grammar) = (test_jdk(), Grammar::read());
    let platform = Platform::from_jdk(&jdk).unwrap();
    let (families, texts) = (&grammar.0["family"], programs(1000));
    let count = texts.len() / families.len();
    let answers = ask(&jdk, false, &texts);

    let mut disagreements = Vec::new();
    for (text, answer) in texts.iter().zip(&answers) {
        let outcome = judge(&[jasmin(text)], &platform, &Options::default());
        let class = outcome.classes().last().unwrap();
        // A JVM stops at a missing class; we go on, and may find a fault that holds whatever that class is.
        let agrees = match class.verdict {
            Verdict::Verified => answer.starts_with("VERIFIED"),
            Verdict::Undecided => answer.starts_with("UNDECIDED"),
            Verdict::Rejected => answer.starts_with("REJECTED") || answer.starts_with("UNDECIDED"),
        };
        if !agrees {
            disagreements.push(format!("{text}\n; The JVM: {answer}\n; classgate: {:?}\n", class.findings));
        }
    }
    let shortest = disagreements.iter().min_by_key(|text| text.len());
    assert!(shortest.is_none(), "{} disagreements; the shortest:\n{}", disagreements.len(), shortest.unwrap());
    for (family, answers) in families.iter().zip(answers.chunks(count)) {
        let has = |verdict| answers.iter().any(|answer| answer.starts_with(verdict));
        assert!(has("VERIFIED") && has("REJECTED"), "{family} never gets near a boundary");
    }
}
