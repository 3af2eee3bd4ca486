use std::collections::HashSet;

use classgate_report::{Group, group_id, groups};
use classgate_verifier::{Explanation, Finding, Outcome, Ruling};

use crate::{class, failing_outcome, finding, input, jar, missing, ruled, uses, wrong_type};

fn sizes(findings: impl IntoIterator<Item = Finding>) -> Vec<usize> {
    groups(&jar(findings)).iter().map(|group| group.findings.len()).collect()
}

#[test]
fn the_cause_is_the_package_the_member_or_the_types() {
    let outcome = jar([
        missing("lib/A"),
        missing("lib/B"),
        missing("lib/sub/A"),
        uses("link.missing-method", "method x/Y.m()V"),
        uses("link.missing-method", "method x/Y.m()V"),
        uses("link.missing-method", "method x/Y.m()V"),
        wrong_type("a()V", "float"),
        Finding { subject: Some("stack slot 9".into()), ..wrong_type("b()V", "float") },
        wrong_type("a()V", "null"),
    ]);
    let groups = groups(&outcome);
    let rows: Vec<_> = groups.iter().map(|group| format!("{} {}", group.findings.len(), group.title())).collect();
    let expected = [
        "3 the class has no such method: method x/Y.m()V",
        "2 a value on the stack has the wrong type for this instruction: expected int, found float",
        "1 a value on the stack has the wrong type for this instruction: expected int, found null",
        "2 classes are missing: package lib",
        "1 classes are missing: package lib/sub",
    ];
    assert_eq!(rows, expected);
}

#[test]
fn details_that_only_say_where_are_no_cause() {
    let kinds: [fn(usize) -> Finding; 6] = [
        |n| wrong_type("m()V", &format!("uninitialized({n})")),
        |n| Finding { expected: Some(n.to_string()), ..wrong_type("m()V", &(n + 1).to_string()) },
        |n| Finding { explanation: Some(Explanation::StaleFrames), ..wrong_type("m()V", &format!("a/T{n}")) },
        |n| Finding { expected: Some(format!("a/C{n}.class")), ..finding("input.misplaced") },
        |n| Finding { subject: Some(format!("constant {n}")), ..finding("format.utf8") },
        |n| uses("policy.native", &format!("method a/B.m{n}()V")),
    ];
    assert_eq!(sizes(kinds.iter().flat_map(|kind| (0..50).map(kind))), [50; 6]);
}

#[test]
fn safe_code_is_not_grouped_with_code_that_fails() {
    let unsafe_code = wrong_type("m()V", "top");
    assert_eq!(
        sizes([Finding { explanation: Some(Explanation::OnlyMerge), ..unsafe_code.clone() }, unsafe_code]),
        [1, 1]
    );
}

#[test]
fn what_fails_comes_first_however_mild_its_rule() {
    let outcome = failing_outcome();
    let rulings: Vec<_> = groups(&outcome).iter().map(|group| group.ruling.cloned().unwrap()).collect();
    let waived = Ruling::Waived("agreed in May".into());
    assert_eq!(rulings, [Ruling::Fails, Ruling::Warns, Ruling::Known, waived, Ruling::Optional, Ruling::Ignored]);
}

#[test]
fn each_ruling_and_each_waiver_has_its_own_group_and_id() {
    let rulings = [Ruling::Fails, Ruling::Known, Ruling::Waived("one".into()), Ruling::Waived("other".into())];
    let outcome = jar(rulings.map(|ruling| ruled(ruling, missing("a/M"))));
    assert_eq!(groups(&outcome).iter().map(Group::id).collect::<HashSet<_>>().len(), 4);
}

#[test]
fn an_id_does_not_depend_on_the_place_or_the_other_findings() {
    let outcome = jar([missing("a/M"), wrong_type("first()V", "float")]);
    assert_eq!(groups(&outcome)[0].id(), group_id(&Finding { offset: None, ..wrong_type("other()V", "float") }));
}

#[test]
fn a_class_counts_once_in_each_input() {
    let one = |label| input(label, vec![], vec![class("a/B", vec![wrong_type("m()V", "float"); 3])]);
    let outcome = Outcome::new(vec![one("a.jar"), one("b.jar")]);
    let groups = groups(&outcome);
    assert_eq!((groups.len(), groups[0].findings.len(), groups[0].class_count()), (1, 6, 2));
}
