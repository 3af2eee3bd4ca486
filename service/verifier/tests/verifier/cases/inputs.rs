//! An example of each rule on inputs, which no Jasmin text can reach.

use classgate_archive::{Input, Limits, OpenOptions, Platform};
use classgate_assembler::assemble;
use classgate_verifier::{InputRule, Options, Rule};

use crate::support::{jar, judge};

/// A jar that breaks `rule`, and the limits under which it does.
fn example(rule: InputRule) -> (Vec<u8>, Limits) {
    let class = assemble(b".class A").unwrap().remove(0).bytes;
    let plain = ("A.class", class.as_slice());
    let mut limits = Limits::default();
    let bytes = match rule {
        InputRule::NoClasses => jar(&[("A.java", b"class A {}")]),
        InputRule::Unreadable => jar(&[plain, ("lib/cut.jar", &jar(&[plain])[..50])]),
        InputRule::Limit => {
            limits.class_bytes = 10;
            jar(&[plain])
        }
        InputRule::Duplicate => jar(&[plain, plain]),
        InputRule::NotChecked => {
            jar(&[("META-INF/MANIFEST.MF", b"Multi-Release: true\n"), plain, ("META-INF/versions/99/A.class", &class)])
        }
        InputRule::Misplaced => jar(&[("b/A.class", &class)]),
        InputRule::Shadowed => {
            jar(&[("javax/swing/JButton.class", &assemble(b".class javax/swing/JButton").unwrap()[0].bytes)])
        }
    };
    (bytes, limits)
}

#[test]
fn every_rule_on_an_input_has_an_example() {
    let platform = Platform::builtin(Platform::NEWEST).unwrap();
    for &rule in InputRule::ALL {
        let (bytes, limits) = example(rule);
        let input = Input::from_bytes("example.jar", bytes, &OpenOptions { limits, ..OpenOptions::default() }).unwrap();
        let outcome = judge(&[input], &platform, &Options::default());
        let findings = outcome.inputs[0].findings.iter().chain(outcome.classes().flat_map(|class| &class.findings));
        let count = if rule == InputRule::Duplicate { 2 } else { 1 };
        assert_eq!(findings.map(|finding| finding.rule).collect::<Vec<_>>(), vec![Rule::Input(rule); count]);
    }
}
