//! Pages, releases, rate limits and the events that ask for nothing.

use classgate_server::{Auth, Config};
use serde_json::{Value, json};

use super::ci::{Ci, PUBLIC_URL, Provider, REPOSITORY, delivery, ended, zipped};
use super::events::{COMMIT, SECRET, artifact, github_signature, release, with, workflow_run};
use super::mock::Answer;
use crate::support::samples::{bad, good, jar, sha256};
use crate::support::{Reply, Site, TestApp, eventually};

on_both_databases!(
    every_matching_artifact_on_every_page_counts,
    a_list_that_cannot_be_trusted_is_never_green,
    a_release_is_checked_at_the_commit_of_its_tag,
    a_rate_limit_is_waited_out,
    only_a_finished_build_of_ours_is_work,
    a_hook_works_for_its_tenant_and_needs_no_token,
);

fn page(artifacts: &[Value]) -> Answer {
    Answer::json(200, &json!({ "total_count": artifacts.len(), "artifacts": artifacts }))
}

fn before(next: &str, answer: Answer) -> Answer {
    answer.header("link", &format!(r#"<{next}>; rel="next", <{next}>; rel="last""#))
}

async fn send_as(app: &TestApp, kind: &str, body: &str) -> Reply {
    let request = app.request("POST", "/v1/hooks/ci").header("x-github-event", kind).header("x-github-delivery", "new");
    request.header("x-hub-signature-256", &github_signature(SECRET, body)).body(body.as_bytes()).send().await
}

async fn every_matching_artifact_on_every_page_counts(site: Site) {
    let ci = Ci::new(Provider::Github).await;
    let app = ci.serve(&site).await;
    ci.store(1, &zipped([good("a/A")]));
    ci.store(2, &zipped([bad("b/Bad")]));
    let logs: Vec<_> = (100..200).map(|id| artifact(id, &format!("log-{id}"), None)).collect();
    ci.api.on(&Ci::list_line(5), [before(&ci.api.url("/p?page=2"), page(&[artifact(1, "jars-a", None)]))]);
    ci.api.on("GET /p?page=2", [before(&ci.api.url("/p?page=3"), page(&logs))]);
    ci.api.on("GET /p?page=3", [page(&[artifact(2, "jars-b", None)])]);
    let status = ci.check(&app, &workflow_run(5)).await;
    ci.assert_status(&status, "failure", "1 of 2 classes; b/Bad");
    assert_eq!((&status["context"], ci.storage.seen("").len()), (&json!("classgate/Build"), 2));
    assert!(ci.api.seen("").iter().all(|seen| seen.header("user-agent").starts_with("classgate/")));
    let listed = app.get("/v1/verifications").await.json(200);
    assert_eq!(listed["verifications"][0]["name"], "Acme/shop Build run 5");
}

async fn a_list_that_cannot_be_trusted_is_never_green(site: Site) {
    let ci = Ci::new(Provider::Github).await;
    let app = ci.serve(&site).await;
    ci.store(1, &zipped([good("a/A")]));
    ci.store(2, &zipped([]));
    let fine = || artifact(1, "jars", None);
    let lists = [
        (page(&[]), "the run has no artifacts"),
        (page(&[artifact(1, "coverage", None)]), "no artifact matches the hook; the run has coverage"),
        (page(&[fine(), with(artifact(3, "jars-old", None), "/expired", true)]), "jars-old has expired"),
        (page(&[fine(), artifact(2, "jars-empty", None)]), "jars-empty has no classes"),
        (page(&[artifact(1, "jars", Some(sha256(b"other")))]), "SHA-256"),
        (before(&ci.storage.url("/next"), page(&[fine()])), "next page is not at"),
        (before("?per_page=100", page(&[])), "more than 100 pages"),
        (page(&vec![fine(); 257]), "more than 256 artifacts"),
        (Answer::status(404), "cannot list the run's artifacts"),
    ];
    for (run, (list, words)) in (1..).zip(lists) {
        ci.api.on(&Ci::list_line(run), [list]);
        ci.assert_status(&ci.check(&app, &workflow_run(run)).await, "error", words);
    }
    assert!(ci.storage.seen("GET /next").is_empty());
}

async fn a_release_is_checked_at_the_commit_of_its_tag(site: Site) {
    let ci = Ci::new(Provider::Github).await;
    let (app, content) = (TestApp::start(ci.config(&site, "release-delay = 1")).await, jar([good("a/A")]));
    let asset = |id, name| json!({ "id": id, "name": name, "state": "uploaded", "digest": format!("sha256:{}", sha256(&content)) });
    let assets = json!([asset(1, "shop.jar"), asset(2, "shop-sources.jar"), asset(3, "shop.jar.asc")]);
    let (commit, download) = (json!({ "sha": COMMIT }), format!("GET {REPOSITORY}/releases/assets/1"));
    ci.api.on(&format!("GET {REPOSITORY}/commits/tags/shop/v1%231?per_page=1"), [Answer::json(200, &commit)]);
    ci.api.on(&format!("GET {REPOSITORY}/releases/90/assets?per_page=100"), [Answer::json(200, &assets)]);
    ci.api.on(&download, [Answer::bytes(&content)]);
    let status = ci.check(&app, &release("shop/v1#1")).await;
    ci.assert_status(&status, "success", "VERIFIED: 1 class");
    assert_eq!(status["context"], "classgate/release");
    assert_eq!(ci.api.seen(&download)[0].header("accept"), "application/octet-stream");

    let receipt = ci.send(&app, &release("deleted")).await.json(202);
    let failed = ended(&app, &receipt["deliveries"][0]).await;
    assert!(failed["lastError"].as_str().unwrap().starts_with("cannot find the commit"), "{failed}");
    assert_eq!(ci.states(), ["pending", "success"]);
}

async fn a_rate_limit_is_waited_out(site: Site) {
    let ci = Ci::new(Provider::Github).await;
    let (app, event) = (ci.serve(&site).await, ci.build(1, &zipped([good("a/A")])));
    let reset = chrono::Utc::now().timestamp() + 1800;
    let limited = Answer::json(403, &json!({ "message": "API rate limit exceeded" }));
    let limited = limited.header("x-ratelimit-remaining", "0").header("x-ratelimit-reset", &reset.to_string());
    ci.api.once(&Ci::list_line(1), limited);
    let id = ci.send(&app, &event).await.json(202)["deliveries"][0].clone();
    let waiting =
        eventually("a try fails", async || Some(delivery(&app, &id).await).filter(|now| now["attempts"] == 1)).await;
    assert!(chrono::DateTime::parse_from_rfc3339(waiting["dueAt"].as_str().unwrap()).unwrap().timestamp() >= reset);
    assert_eq!(ci.states(), ["pending"]);

    let event = ci.build(2, &zipped([good("a/A")]));
    ci.api.once(&Ci::list_line(2), Answer::status(429).header("retry-after", "1"));
    ci.assert_status(&ci.check(&app, &event).await, "success", "VERIFIED");
}

async fn only_a_finished_build_of_ours_is_work(site: Site) {
    let ci = Ci::new(Provider::Github).await;
    let (app, run) =
        (TestApp::start(ci.config(&site, "workflows = 'Build'")).await, ci.build(1, &zipped([good("a/A")])));
    for (pointer, value, words) in [
        ("/action", "requested", "finishes no build"),
        ("/workflow_run/conclusion", "cancelled", "did not succeed"),
        ("/workflow/name", "Docs", "`workflows`"),
        ("/repository/full_name", "other/shop", "`repositories`"),
    ] {
        ci.assert_ignored(&app, &with(run.clone(), pointer, value), words).await;
    }
    ci.assert_ignored(&app, &with(release("v1"), "/action", "created"), "finishes no build").await;
    assert!(send_as(&app, "ping", r#"{"zen":"Hi.","hook_id":1}"#).await.text(200).contains("ping"));
    assert!(send_as(&app, "push", "{}").await.text(200).contains("push"));
    let strange = with(run.clone(), "/workflow_run/head_sha", "../hooks");
    ci.send(&app, &strange).await.assert_problem(400, "INVALID_REQUEST", "not the id of a commit");
    assert!(ci.api.seen("").is_empty());

    let form = form_urlencoded::Serializer::new(String::new()).append_pair("payload", &run.to_string()).finish();
    ci.finish(&app, &send_as(&app, "workflow_run", &form).await.json(202)).await;
    // The same run, under another X-GitHub-Delivery, and then its second attempt.
    assert_eq!(ci.send(&app, &run).await.json(200)["accepted"], false);
    ci.check(&app, &with(run, "/workflow_run/run_attempt", 2)).await;
    assert_eq!(ci.states(), ["pending", "success", "pending", "success"]);
}

async fn a_hook_works_for_its_tenant_and_needs_no_token(site: Site) {
    let ci = Ci::new(Provider::Github).await;
    let app = TestApp::start(Config { auth: Auth::Required, ..ci.config(&site, "tenant = 'shop'") }).await;
    ci.send(&app, &ci.build(1, &zipped([good("a/A")]))).await.json(202);
    let status = eventually("a final status", async || ci.statuses().into_iter().nth(1)).await;
    let id = status["target_url"].as_str().unwrap().strip_prefix(&format!("{PUBLIC_URL}/#/v/")).unwrap();
    app.stop().await;

    let app = site.start().await;
    app.get(&format!("/v1/verifications/{id}")).await.assert_problem(404, "NO_SUCH_VERIFICATION", "");
    assert_eq!(app.get("/v1/deliveries").await.json(200)["deliveries"], json!([]));
}
