use std::collections::HashSet;

use classgate_report::{FINGERPRINT_KEY, InClass, ReportOptions, source_path, write_sarif};
use classgate_verifier::{ClassOutcome, Finding, Outcome};
use serde_json::{Value, json};

use crate::{
    HOSTILE, class, failing_outcome, finding, input, jar, missing, outcome_of_text, with_path, written, wrong_type,
};

fn run_with(outcome: &Outcome, options: &ReportOptions) -> Value {
    serde_json::from_str::<Value>(&written(|out| write_sarif(out, outcome, options))).unwrap()["runs"][0].take()
}

fn run(outcome: &Outcome) -> Value {
    run_with(outcome, &ReportOptions::default())
}

/// What each result has at a JSON pointer.
fn column(run: &Value, pointer: &str) -> Vec<Value> {
    run["results"]
        .as_array()
        .unwrap()
        .iter()
        .map(|result| result.pointer(pointer).cloned().unwrap_or_default())
        .collect()
}

const URI: &str = "/locations/0/physicalLocation/artifactLocation/uri";
const LINE: &str = "/locations/0/physicalLocation/region/startLine";

#[test]
fn a_result_is_placed_under_the_root_and_points_at_its_rule() {
    let outcome = jar([wrong_type("m()V", "float")]);
    for (root, uri) in [
        ("", "a/B.java"),
        ("./src/main java/", "src/main%20java/a/B.java"),
        ("/app/src", "file:///app/src/a/B.java"),
        ("C:\\app\\src", "file:///C:/app/src/a/B.java"),
    ] {
        let run = run_with(&outcome, &ReportOptions { source_root: Some(root.into()), ..ReportOptions::default() });
        assert_eq!((column(&run, URI), column(&run, LINE)), (vec![json!(uri)], vec![json!(7)]));
        let index = run["results"][0]["ruleIndex"].as_u64().unwrap() as usize;
        assert_eq!(run["tool"]["driver"]["rules"][index]["id"], "type.stack");
    }
}

#[test]
fn there_is_a_location_without_debug_information() {
    let bare = |name, line| ClassOutcome { source_file: None, ..class(name, vec![Finding { line, ..missing("x/Y") }]) };
    let classes = vec![bare("a/Outer$Inner$1", None), bare("a/$Proxy", Some(0)), bare("", None)];
    let run = run(&Outcome::new(vec![input("./lib/app.jar", vec![finding("input.duplicate")], classes)]));
    assert_eq!(column(&run, URI), ["a/Outer.java", "a/$Proxy.java", "lib/app.jar", "lib/app.jar"]);
    assert_eq!(column(&run, LINE), [1; 4]);
}

#[test]
fn a_source_path_never_leaves_its_root() {
    for (name, source_file, expected) in [
        ("a/B", "../../etc/passwd.txt", Some("a/passwd.txt")),
        ("a/B", "C:\\x\\B.kt", Some("a/B.kt")),
        ("a/B", "..", Some("a/B.java")),
        ("a/B", "SourceFile", Some("a/B.java")),
        ("/../a/./..\\.. /B", "B.java", Some("a/B.java")),
        ("C:/B", "javascript:x.java", Some("B.java")),
        ("..", "B.java", None),
        (&"a/".repeat(600), "B.java", None),
    ] {
        let path = source_path(InClass { entry: "", name, source_file: Some(source_file) });
        assert_eq!(path.as_deref(), expected, "{name} in {source_file}");
    }
}

#[test]
fn fingerprints_survive_moved_lines_and_tell_equal_findings_apart() {
    let breach = wrong_type("m()V", "float");
    let prints = |line| {
        let findings = vec![Finding { line: Some(line), offset: Some(line), ..breach.clone() }; 2];
        column(
            &run(&Outcome::new(vec![input("app.jar", vec![], vec![class("a/B", findings)])])),
            "/partialFingerprints",
        )
    };
    let before = prints(7);
    assert_eq!(before, prints(70));
    assert_ne!(before[0]["primaryLocationLineHash"], before[1]["primaryLocationLineHash"]);
    assert!(before.iter().all(|prints| prints[FINGERPRINT_KEY] == breach.fingerprint("a/B")));
}

#[test]
fn a_code_flow_has_the_end_of_the_path() {
    let run = run(&jar([with_path(150, wrong_type("m()V", "float"))]));
    let flow = &run["results"][0]["codeFlows"][0];
    let caption = flow["message"]["text"].as_str().unwrap();
    assert!(caption.contains("without its first 50 steps") && caption.contains("pushes a float"), "{caption}");
    let steps = flow["threadFlows"][0]["locations"].as_array().unwrap();
    let last = &steps[99]["location"];
    assert_eq!((steps.len(), &last["physicalLocation"]["region"]["startLine"]), (100, &json!(150)));
    assert!(last["message"]["text"].as_str().unwrap().contains("but finds a float"));
}

#[test]
fn rulings_become_levels_states_and_suppressions() {
    let decided = run(&failing_outcome());
    assert_eq!(column(&decided, "/level"), ["error", "warning", "note", "note", "note", "note"]);
    assert_eq!(column(&decided, "/baselineState"), ["new", "new", "unchanged", "new", "new", "new"]);
    let suppressions = column(&decided, "/suppressions");
    assert_eq!(suppressions.iter().map(|all| all.as_array().unwrap().len()).collect::<Vec<_>>(), [0, 0, 0, 1, 1, 1]);
    assert_eq!(suppressions[3][0]["justification"], "agreed in May");
    assert_eq!(decided["properties"]["decision"], "fail");

    let plain = run(&jar([missing("a/M")]));
    assert_eq!([column(&plain, "/baselineState"), column(&plain, "/suppressions")], [[Value::Null], [Value::Null]]);
}

#[test]
fn past_the_limit_the_gravest_of_every_cause_stay_and_the_cut_is_stated() {
    let flood = std::iter::repeat_n(wrong_type("m()V", "float"), 25_100);
    let run = run(&jar([finding("input.misplaced")].into_iter().chain(flood).chain([finding("load.cycle")])));
    let rules = column(&run, "/ruleId");
    assert_eq!(rules.len(), 25_000);
    assert_eq!(
        rules.iter().map(|rule| rule.as_str().unwrap()).collect::<HashSet<_>>(),
        ["type.stack", "load.cycle"].into()
    );
    assert_eq!(run["properties"]["omittedResults"], 102);
    let note = run["invocations"][0]["toolExecutionNotifications"][0]["message"]["text"].as_str().unwrap();
    assert!(note.contains("25,000 of 25,102"), "{note}");
}

#[test]
fn hostile_names_stay_text() {
    let log = written(|out| write_sarif(out, &outcome_of_text(HOSTILE), &ReportOptions::default()));
    assert!(log.chars().all(|character| matches!(character, ' '..='~' | '\n')), "{log}");
    for (found, expected) in [
        ("{0}", "found {{0}})"),
        ("[x](y)", r"found \[x\](y))"),
        (r"\[x\](y)", r"found \\\[x\\\](y))"),
        ("int[]", "found int[])"),
        ("\u{202e}", r"found \u202e)"),
    ] {
        let text = column(&run(&jar([wrong_type("m()V", found)])), "/message/text").remove(0);
        assert!(text.as_str().unwrap().contains(expected), "{text}");
    }
}
