//! Keeps the tables of `docs/rules.md` equal to the rules.

use classgate_report::advice;
use classgate_verifier::{Rule, Severity};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/rules.md");
const MARK: &str =
    "<!-- What follows is generated: CLASSGATE_WRITE_DOCS=1 cargo test -p classgate-verifier manual -->\n";

fn heading(rule: Rule) -> &'static str {
    match rule {
        Rule::Input(_) => "Inputs",
        Rule::Format(_) => "The form of a class file",
        Rule::Load(_) => "Loading",
        Rule::Typing(_) => "Code",
        Rule::Link(_) => "Linkage",
        Rule::Policy(_) => "Policy",
        Rule::Certificate(_) => "Certificates",
        Rule::Preverify(_) => "Preverifying",
    }
}

fn tables() -> String {
    let mut text = String::new();
    let mut current = "";
    for rule in Rule::all() {
        if heading(rule) != current {
            current = heading(rule);
            text += &format!("\n## {current}\n\n| Rule | Effect | What is wrong | What to do |\n|---|---|---|---|\n");
        }
        let effect = match rule.severity() {
            Severity::Warning => "warning",
            Severity::Undecided => "undecided",
            Severity::Error => "rejected",
        };
        let cell = |words: &str| words.replace('|', "\\|").replace('<', "\\<").replace('*', "\\*");
        text += &format!("| `{}` | {effect} | {} | {} |\n", rule.id(), cell(rule.summary()), cell(advice(rule)));
    }
    text
}

#[test]
fn the_manual_lists_every_rule_as_it_is() {
    let page = std::fs::read_to_string(PAGE).unwrap();
    let (introduction, listed) = page.split_once(MARK).expect("docs/rules.md has lost its mark");
    if std::env::var_os("CLASSGATE_WRITE_DOCS").is_some() {
        std::fs::write(PAGE, [introduction, MARK, &tables()].concat()).unwrap();
    } else {
        assert!(listed == tables(), "docs/rules.md is out of date. {MARK}");
    }
}
