use classgate_report::{ReportOptions, TextOptions, write_html};
use classgate_verifier::Outcome;

use crate::{
    HOSTILE, assert_harmless, assert_has, failing_outcome, jar, outcome_of_text, uses, with_path, written, wrong_type,
};

fn html(outcome: &Outcome, all: bool) -> String {
    let options = ReportOptions { text: TextOptions { all, ..TextOptions::default() }, ..ReportOptions::default() };
    written(|out| write_html(out, outcome, &options))
}

#[test]
fn the_decision_stands_beside_the_verdict_and_excused_findings_are_folded() {
    let page = html(&failing_outcome(), false);
    assert_has(
        &page,
        [
            "<title>Fail: app.jar",
            r#"<div class="answer fail">"#,
            r#"<div class="answer rejected">"#,
            r#"<details class="section error" open>"#,
            r#"<details class="section excused">"#,
            "The policy waives it: agreed in May",
            "store, version 3",
        ],
    );
}

#[test]
fn a_path_shows_where_the_value_is_made_and_where_it_fails() {
    let outcome = jar([with_path(40, wrong_type("m()V", "float"))]);
    let page = html(&outcome, false);
    assert_has(
        &page,
        [
            r#"<tr class="matters"><td class="offset">0</td>"#,
            "This pushes a float",
            ">31 steps<",
            r#"<tr class="fails"><td class="offset">39</td>"#,
            "This needs an int in stack slot 1, but finds a float",
        ],
    );
    assert_eq!(html(&outcome, true).matches(r#"<td class="offset">"#).count(), 40);
}

#[test]
fn one_cause_is_one_card_and_many_hide_no_other_rule() {
    let page = html(&jar(vec![wrong_type("m()V", "float"); 10_000]), false);
    assert_eq!(page.matches(r#"class="card""#).count(), 1);
    assert!(page.contains("10,000 findings in 10,000 classes") && page.len() < 20_000, "{page}");

    let many = (0..1_000).map(|n| uses("link.missing-method", &format!("method x/Y.m{n}()V")));
    let page = html(&jar(many.chain([wrong_type("m()V", "float")])), false);
    assert_has(&page, ["And 900 more causes of link.missing-method, with 900 findings", "found float"]);
}

#[test]
fn it_runs_nothing_and_loads_nothing() {
    let page = html(&failing_outcome(), false);
    assert!(["<script", "src=", "href=", "url(", "@import", "://"].iter().all(|part| !page.contains(part)), "{page}");
}

#[test]
fn hostile_names_stay_text() {
    for all in [false, true] {
        let page = html(&outcome_of_text(HOSTILE), all);
        assert_harmless(page.split_once("<style>").unwrap().0);
        assert_harmless(page.split_once("</style>").unwrap().1);
        let page = html(&outcome_of_text("</title>'\"><evil x=`1`>"), all);
        assert!(!page.contains("<evil") && !page.split_once("<title>").unwrap().1.contains("'\""), "{page}");
        assert_eq!(page.matches("</title>").count(), 1);
    }
}
