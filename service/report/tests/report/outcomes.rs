use classgate_report::{TextOptions, advice, write_outcome};
use classgate_verifier::{ClassOutcome, Finding, InputOutcome, Outcome};

use crate::{HOSTILE, assert_harmless, class, finding, input, missing, written, wrong_type};

fn report(inputs: Vec<InputOutcome>, options: &TextOptions) -> String {
    let outcome = Outcome::new(inputs);
    written(|out| write_outcome(out, &outcome, options))
}

fn plain_report(classes: Vec<ClassOutcome>) -> String {
    report(vec![input("app.jar", vec![], classes)], &TextOptions::default())
}

#[test]
fn a_good_input_gets_one_line() {
    let options = TextOptions { context: Some("against java-25".into()), ..TextOptions::default() };
    let inputs = vec![input("app.jar", vec![], vec![class("a/A", vec![]), class("a/B", vec![])])];
    assert_eq!(report(inputs, &options), "VERIFIED: 2 classes; against java-25\n");
}

#[test]
fn a_rejection_reads_like_a_compiler_error() {
    let breach = wrong_type("m(F)V", "float");
    let (summary, help) = (breach.rule.summary(), advice(breach.rule));
    let expected = format!(
        "\
error[type.stack]: {summary}
  --> a/B.m(F)V, offset 12 (B.java:7)
   |
12 | putfield a/B/size I
   | ^^^^^^^^ stack slot 1: expected int, found float
   |
   = file: app.jar!/a/B.class
   = help: {help}

REJECTED: 2 classes (1 rejected, 1 verified)
"
    );
    assert_eq!(plain_report(vec![class("a/A", vec![]), class("a/B", vec![breach])]), expected);
}

#[test]
fn a_class_without_a_name_is_placed_by_its_file() {
    let broken = class("", vec![Finding { file_offset: Some(9), ..finding("format.truncated") }]);
    let text = plain_report(vec![ClassOutcome { entry: String::new(), ..broken }]);
    assert!(text.contains("\n --> app.jar, byte 9 of the file\n  = help: "), "{text}");
}

#[test]
fn missing_classes_are_grouped_by_package_with_the_most_needed_first() {
    let classes = ["a/Rare", "z/One", "z/Two", "z/Two"].map(|name| class("app/C", vec![missing(name)]));
    let options = TextOptions { name_flags: true, ..TextOptions::default() };
    let text = report(vec![input("app.jar", vec![], classes.to_vec())], &options);
    let expected = "\
undecided[missing.class]: cannot find 3 classes in 2 packages
  z
    z/Two, needed by app/C and 1 more
      is z/Two a subclass of java/lang/Number?
    z/One, needed by app/C
      is z/One a subclass of java/lang/Number?
  a
    a/Rare, needed by app/C
      is a/Rare a subclass of java/lang/Number?
";
    assert!(text.starts_with(expected) && text.ends_with("UNDECIDED: 4 classes (4 undecided)\n"), "{text}");
    assert!(text.contains("--classpath"));
    assert!(!plain_report(classes.to_vec()).contains("--"));
}

#[test]
fn one_cause_does_not_flood_the_report_or_hide_another() {
    let mut classes: Vec<_> = (0..5000).map(|n| class(&format!("a/C{n}"), vec![wrong_type("m()V", "float")])).collect();
    classes.push(class("a/Other", vec![wrong_type("m()V", "null")]));
    classes.extend((0..5000).map(|n| class("a/D", vec![missing(&format!("p{}/M{n}", n % 100))])));
    let text = plain_report(classes.clone());
    assert!(text.lines().count() < 220, "{text}");
    assert_eq!(text.matches("found float").count(), 3);
    for part in ["found null", "in 4,997 more places", "... and 4,987 more\n", "... and 47 more\n", "... and 80 more\n"]
    {
        assert!(text.contains(part), "{part} in {text}");
    }

    let all = report(vec![input("app.jar", vec![], classes)], &TextOptions { all: true, ..TextOptions::default() });
    assert_eq!((all.matches("found float").count(), all.matches("needed by").count()), (5000, 5000));
}

#[test]
fn a_few_findings_are_all_shown_even_if_alike() {
    let findings = (0..8).map(|n| wrong_type(&format!("m{n}()V"), "float")).collect();
    assert_eq!(plain_report(vec![class("a/B", findings)]).matches("found float").count(), 8);
}

#[test]
fn findings_on_an_input_are_shown_and_its_verdict_is_listed() {
    let not_checked = Finding { subject: Some("META-INF/versions/21/A.class".into()), ..finding("input.not-checked") };
    let inputs = vec![
        input("new.jar", vec![not_checked], vec![class("A", vec![])]),
        input("empty.jar", vec![finding("input.no-classes")], vec![]),
    ];
    let text = report(inputs, &TextOptions::default());
    assert!(text.starts_with("warning[input.not-checked]: "), "{text}");
    assert!(text.contains("\n  new.jar!/META-INF/versions/21/A.class\n"), "{text}");
    assert!(text.contains("undecided[input.no-classes]: the input holds no classes\n --> empty.jar\n"), "{text}");
    assert!(text.ends_with("empty.jar: undecided, 0 classes\nUNDECIDED: 1 class in 2 inputs, 1 warning\n"), "{text}");
}

#[test]
fn no_field_carries_control_characters_through() {
    let hostile = || Some(HOSTILE.to_owned());
    let fill = |finding| Finding { instruction: hostile(), subject: hostile(), expected: hostile(), ..finding };
    let mut findings = vec![fill(wrong_type(HOSTILE, HOSTILE)); 30];
    findings.extend([missing(&format!("{HOSTILE}/{HOSTILE}")), fill(finding("input.misplaced"))]);
    let class = ClassOutcome { source_file: hostile(), ..class(HOSTILE, findings) };
    let input = input(HOSTILE, vec![fill(finding("input.unreadable"))], vec![class]);
    assert_harmless(&report(vec![input.clone(), input], &TextOptions { context: hostile(), ..TextOptions::default() }));
}

#[test]
fn colour_adds_nothing_but_colour() {
    let classes = vec![class("a/B", vec![wrong_type("m()V", "float"), missing("a/M")])];
    let options = TextOptions { colour: true, ..TextOptions::default() };
    let coloured = report(vec![input("app.jar", vec![], classes.clone())], &options);
    let stripped: String = coloured.split("\u{1b}[").skip(1).map(|part| part.split_once('m').unwrap().1).collect();
    assert_eq!(stripped, plain_report(classes));
}
