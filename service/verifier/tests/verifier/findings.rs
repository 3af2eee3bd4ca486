//! What findings say, and that checking goes on past the first.

use classgate_archive::{Input, OpenOptions, Platform};
use classgate_verifier::{Finding, Options, Outcome, Question, Verdict};

use crate::support::{jasmin, judge};

fn outcome_of(text: &str) -> Outcome {
    judge(&[jasmin(text)], &Platform::builtin(Platform::NEWEST).unwrap(), &Options::default())
}

fn findings_of(text: &str) -> Vec<Finding> {
    outcome_of(text).classes().last().unwrap().findings.clone()
}

fn rules_by_method(findings: &[Finding]) -> Vec<(&str, &str)> {
    findings.iter().map(|finding| (finding.method.as_deref().unwrap_or(""), finding.rule.id())).collect()
}

#[test]
fn a_finding_gives_the_place_and_both_types() {
    for version in ["49.0", "61.0"] {
        let text = format!(
            ".bytecode {version}\n.class a/B\n.method static m([[Ljava/lang/String;)I\n\
             .line 7\niconst_1\n.line 8\naload_0\n.line 9\niadd\nireturn\n.end method"
        );
        let [finding] = &findings_of(&text)[..] else { panic!("one finding expected") };
        assert_eq!(finding.rule.id(), "type.stack");
        assert_eq!(finding.method.as_deref(), Some("m([[Ljava/lang/String;)I"));
        assert_eq!((finding.offset, finding.line, finding.instruction.as_deref()), (Some(2), Some(9), Some("iadd")));
        assert_eq!(finding.subject.as_deref(), Some("stack slot 1"));
        assert_eq!(
            (finding.expected.as_deref(), finding.found.as_deref()),
            (Some("int"), Some("java/lang/String[][]"))
        );
    }
}

#[test]
fn every_bad_method_has_a_finding_even_beside_a_malformed_one() {
    let findings = findings_of(
        ".method static a()V\npop\nreturn\n.end method\n\
         .method static b(J)V\n.limit locals 1\nreturn\n.end method\n\
         .method static c()V\nreturn\n.end method\n\
         .method static d()I\nreturn\n.end method",
    );
    let expected = [("b(J)V", "format.max-locals"), ("a()V", "type.stack-underflow"), ("d()I", "type.return")];
    assert_eq!(rules_by_method(&findings), expected);
}

#[test]
fn a_missing_class_comes_with_its_question_and_hides_no_error() {
    let text = ".class Main\n.implements x/Face\n\
        .method static a(Ly/Source;)Ljava/lang/Number;\naload_0\nareturn\n.end method\n\
        .method static b(Ly/Source;)Ljava/lang/Number;\naload_0\nareturn\n.end method\n\
        .method static c(Ly/Other;Ljava/lang/String;I)V\n\
        aload_0\niload_2\nifeq Meet\npop\naload_1\nMeet:\nineg\nreturn\n.end method";
    let findings = findings_of(text);
    let questions: Vec<_> = findings
        .iter()
        .filter_map(|finding| finding.missing.clone())
        .map(|missing| (missing.class, missing.question))
        .collect();
    let expected = [
        ("x/Face".into(), Question::Supertype { class: "Main".into(), supertype: "x/Face".into() }),
        ("y/Source".into(), Question::Assignable { from: "y/Source".into(), to: "java/lang/Number".into() }),
        ("y/Other".into(), Question::CommonSuperclass { one: "y/Other".into(), other: "java/lang/String".into() }),
    ];
    assert_eq!(questions, expected);
    assert_eq!(findings.last().unwrap().rule.id(), "type.stack");

    let outcome = outcome_of(text);
    assert_eq!(outcome.verdict, Verdict::Rejected);
    let packages: Vec<_> =
        outcome.missing_packages().iter().map(|group| (group.package, group.classes.len())).collect();
    assert_eq!(packages, [("x", 1), ("y", 2)]);
}

#[test]
fn the_class_that_is_missing_may_be_a_supertype_of_the_one_asked_about() {
    let text = ".class Known\n.super x/Gone\n.class Main\n\
        .method static m(LKnown;)Ljava/lang/Number;\naload_0\nareturn\n.end method";
    let findings = findings_of(text);
    let missing = findings[0].missing.as_ref().unwrap();
    assert_eq!(missing.class, "x/Gone");
    assert_eq!(missing.question, Question::Assignable { from: "Known".into(), to: "java/lang/Number".into() });
    assert_eq!((Verdict::of(&findings), findings[0].offset), (Verdict::Undecided, Some(1)));
}

#[test]
fn a_class_that_lost_its_carriage_returns_is_told_from_one_that_is_cut_short() {
    let text = ".class A\n.method static m()V\nldc \"a\\r\\nb\"\nldc \"c\\nd\"\nsipush 3338\nreturn\n.end method";
    let class = classgate_assembler::assemble(text.as_bytes()).unwrap().remove(0).bytes;
    let blames_text_mode = |bytes: Vec<u8>| {
        let input = Input::from_bytes("A.class", bytes, &OpenOptions::default()).unwrap();
        let outcome = judge(&[input], &Platform::builtin(Platform::NEWEST).unwrap(), &Options::default());
        assert_eq!(outcome.verdict, Verdict::Rejected);
        outcome
            .classes()
            .flat_map(|class| &class.findings)
            .any(|it| it.subject.iter().any(|it| it.contains("text-mode")))
    };
    let kept = (0..class.len()).filter(|&at| !class[at..].starts_with(b"\r\n"));
    let damaged: Vec<_> = kept.map(|at| class[at]).collect();
    assert_eq!(damaged.len(), class.len() - 2);
    assert!(blames_text_mode(damaged.clone()));
    assert!(!blames_text_mode(damaged[..damaged.len() - 20].to_vec()));
    assert!(!blames_text_mode(class[..class.len() - 1].to_vec()));
}
