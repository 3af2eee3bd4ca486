//! Jobs and pipelines, which tell of each other.

use serde_json::{Value, json};

use super::ci::{Ci, Provider, zipped};
use super::events::{job, pipeline, with};
use super::mock::Answer;
use crate::support::samples::{bad, good};
use crate::support::{Site, TestApp};

on_both_databases!(
    each_job_is_checked_once_whichever_event_tells_of_it,
    a_pipeline_without_the_job_fails_once,
    only_a_finished_job_of_ours_is_work,
);

async fn each_job_is_checked_once_whichever_event_tells_of_it(site: Site) {
    let ci = Ci::new(Provider::Gitlab).await;
    let app = TestApp::start(ci.config(&site, "context = 'jars-check'")).await;
    ci.check(&app, &ci.build(1, &zipped([good("a/A")]))).await;
    ci.store(2, &zipped([bad("a/Bad")]));
    // An event has all the jobs, also where the API would need two pages for them.
    let mut jobs: Vec<_> = (100..250).map(|id| (id, "test", "success")).collect();
    jobs.extend([(1, "jars", "success"), (2, "jars: [17]", "success"), (3, "jars: [8]", "failed")]);
    ci.check(&app, &pipeline(&jobs)).await;

    // The echo of our own statuses, whose names match the hook's patterns.
    jobs.extend([(4, "jars-check/jars", "success"), (5, "jars-check", "success")]);
    let echo = ci.send(&app, &with(pipeline(&jobs), "/object_attributes/status", "failed")).await.json(200);
    assert_eq!(echo["deliveries"].as_array().unwrap().len(), 2);
    ci.send(&app, &with(job(2), "/build_name", "jars: [17]")).await.json(200);

    let line = |status: &Value| json!([status["name"], status["state"], status["pipeline_id"]]);
    assert_eq!(
        ci.statuses().iter().map(line).collect::<Value>(),
        json!([
            ["jars-check/jars", "pending", 31],
            ["jars-check/jars", "success", 31],
            ["jars-check/jars: [17]", "pending", 31],
            ["jars-check/jars: [17]", "failed", 31],
        ])
    );
}

async fn a_pipeline_without_the_job_fails_once(site: Site) {
    let ci = Ci::new(Provider::Gitlab).await;
    let (app, event) = (ci.serve(&site).await, pipeline(&[(1, "docs", "success")]));
    let status = ci.check(&app, &event).await;
    ci.assert_status(&status, "error", "no artifact");
    assert_eq!(status["name"], "classgate");
    ci.send(&app, &event).await.json(200);
    ci.assert_ignored(&app, &with(event.clone(), "/object_attributes/status", "failed"), "no job").await;
    ci.assert_ignored(&app, &with(event.clone(), "/object_attributes/source", "parent_pipeline"), "no job").await;
    app.stop().await;

    ci.assert_ignored(&TestApp::start(ci.config(&site, "require-job = false")).await, &event, "no job").await;
    assert_eq!(ci.states(), ["pending", "failed"]);
}

async fn only_a_finished_job_of_ours_is_work(site: Site) {
    let ci = Ci::new(Provider::Gitlab).await;
    let (app, event) = (ci.serve(&site).await, ci.build(1, &zipped([good("a/A")])));
    let whole = || pipeline(&[(1, "jars", "success")]);
    for (other, words) in [
        (with(job(1), "/build_status", "running"), "running"),
        (with(job(1), "/build_name", "lint"), "`artifacts`"),
        (with(job(1), "/project/path_with_namespace", "other/shop"), "`repositories`"),
        (with(whole(), "/project/path_with_namespace", "other/shop"), "`repositories`"),
        (with(whole(), "/object_attributes/status", "running"), "running"),
        (json!({ "object_kind": "push" }), "push"),
    ] {
        ci.assert_ignored(&app, &other, words).await;
    }
    assert!(ci.api.seen("").is_empty());

    let twice = json!({ "message": "Cannot transition status via :enqueue from :pending" });
    ci.api.once(&ci.status_line(), Answer::json(400, &twice));
    ci.assert_status(&ci.check(&app, &with(event, "/project", Value::Null)).await, "success", "VERIFIED");
}
