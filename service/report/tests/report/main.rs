//! The wording of findings, outcomes and method types.

mod explanations;
mod method_types;
mod outcomes;
mod sentences;

use classgate_verifier::{Finding, MissingClass, Question, Rule};

/// Moves the cursor, retitles the window, reverses the text and breaks the line.
const HOSTILE: &str = "a\u{1b}[2J\u{9b}\u{7}\u{202e}\nb";

fn rule(id: &str) -> Rule {
    Rule::from_id(id).expect("a rule's id")
}

fn finding(id: &str) -> Finding {
    Finding::new(rule(id))
}

fn wrong_type(method: &str, found: &str) -> Finding {
    Finding {
        method: Some(method.into()),
        offset: Some(12),
        instruction: Some("putfield a/B/size I".into()),
        line: Some(7),
        subject: Some("stack slot 1".into()),
        expected: Some("int".into()),
        found: Some(found.into()),
        ..finding("type.stack")
    }
}

fn missing(class: &str) -> Finding {
    let question = Question::Assignable { from: class.into(), to: "java/lang/Number".into() };
    Finding { missing: Some(MissingClass { class: class.into(), question }), ..finding("missing.class") }
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[track_caller]
fn assert_harmless(text: &str) {
    assert!(text.chars().all(|character| matches!(character, ' '..='~' | '\n')), "{text:?}");
    assert!(!text.contains("\nb"), "{text:?}");
    assert!(text.contains(r"a\u001b[2J\u009b\u0007\u202e\u000ab"), "{text:?}");
}
