//! Jobs that outlive their request and their server.

use classgate_api::v1::{State, WatchVerificationRequest};
use classgate_server::Role;
use futures_util::TryStreamExt;
use serde_json::{Value, json};

use crate::support::Site;
use crate::support::samples::{extending, firmware, good};

on_both_databases!(
    a_worker_finishes_what_an_api_replica_accepted,
    a_job_keeps_the_platform_that_it_was_accepted_with,
    a_job_that_outlasts_the_grace_goes_back_to_the_queue,
    a_cancelled_job_stops_and_can_be_submitted_again,
    a_worker_whose_claim_is_gone_stores_nothing,
    a_job_that_keeps_killing_workers_fails_for_good,
    a_job_can_be_watched,
    small_work_does_not_wait_for_big_work,
    small_work_that_proves_long_moves_to_the_queue,
);

async fn a_worker_finishes_what_an_api_replica_accepted(site: Site) {
    let api = site.start_with(|config| config.role = Role::Api).await;
    let accepted = api.submit_async(&good("a/B").1).await.json(202);
    assert_eq!(api.submit_async(&good("a/B").1).await.json(202)["cached"], true);
    api.stop().await;

    let worker = site.start_with(|config| config.role = Role::Worker).await;
    worker.below(&accepted, "").await.assert_problem(404, "WORKER_ONLY", "--role");
    let api = site.start_with(|config| (config.role, config.inline_bytes) = (Role::Api, 0)).await;
    assert_eq!(api.until(&accepted, "STATE_DONE").await["verdict"], "VERDICT_VERIFIED");
    assert_eq!(api.verify("", &good("a/C").1).await["verdict"], "VERDICT_VERIFIED");
    api.submit("").body(b"no class").send().await.assert_problem(422, "UNREADABLE_INPUT", "input 1");
    assert_eq!((api.gate.started(), worker.gate.started()), (0, 3));
}

async fn a_job_keeps_the_platform_that_it_was_accepted_with(site: Site) {
    let api = site.start_with(|config| config.role = Role::Api).await;
    api.put_platform("watch", &firmware([good("lib/Base")])).await.json(201);
    let submit = api.submit("?platform=watch").header("prefer", "respond-async");
    let accepted = submit.body(&extending("a/B", "lib/Base").1).send().await.json(202);
    api.put_platform("watch", &firmware([])).await.json(200);
    assert_eq!(site.start().await.until(&accepted, "STATE_DONE").await["verdict"], "VERDICT_VERIFIED");
}

async fn a_job_that_outlasts_the_grace_goes_back_to_the_queue(site: Site) {
    let app = site.start_with(|config| config.shutdown_grace = 0).await;
    app.gate.hold();
    let accepted = app.submit_async(&good("a/B").1).await.json(202);
    app.gate.until_started(1).await;
    app.stop().await;
    // So long a timeout shows that the job was given back, and not found dead.
    let next = site.start_with(|config| config.worker_timeout = 3600).await;
    assert_eq!(next.until(&accepted, "STATE_DONE").await["verdict"], "VERDICT_VERIFIED");
}

async fn a_cancelled_job_stops_and_can_be_submitted_again(site: Site) {
    let app = site.start_with(|config| config.workers = 1).await;
    app.gate.hold();
    let running = app.submit_async(&good("a/Running").1).await.json(202);
    app.gate.until_started(1).await;
    let queued = app.submit_async(&good("a/Queued").1).await.json(202);
    for job in [&queued, &running, &running] {
        assert_eq!(app.cancel(job).await.json(200)["state"], "STATE_CANCELLED");
    }
    app.gate.until_cancelled(1).await;
    app.below(&running, "/classes").await.assert_problem(409, "CANCELLED", "again");

    app.gate.release();
    app.until(&app.submit_async(&good("a/Running").1).await.json(202), "STATE_DONE").await;
    app.cancel(&running).await.assert_problem(409, "ALREADY_ENDED", "ended");
    assert_eq!(
        (app.gate.started(), app.below(&queued, "").await.json(200)["state"].take()),
        (2, json!("STATE_CANCELLED"))
    );
}

async fn a_worker_whose_claim_is_gone_stores_nothing(site: Site) {
    let app = site.start().await;
    app.gate.hold();
    let accepted = app.submit_async(&good("a/B").1).await.json(202);
    app.gate.until_started(1).await;
    site.execute("UPDATE verification_jobs SET claim = 'another worker'").await;
    app.gate.release();
    app.stop().await;
    let api = site.start_with(|config| config.role = Role::Api).await;
    assert_eq!(api.below(&accepted, "").await.json(200)["state"], "STATE_RUNNING");
}

async fn a_job_that_keeps_killing_workers_fails_for_good(site: Site) {
    let api = site.start_with(|config| config.role = Role::Api).await;
    let (unlucky, killer) = (good("a/Unlucky").1, good("a/Killer").1);
    let unlucky = api.submit_async(&unlucky).await.json(202);
    let accepted = api.submit("?name=killer").header("prefer", "respond-async").body(&killer).send().await.json(202);
    site.execute("UPDATE verification_jobs SET state = 'running', seen_at = 0, deaths = CASE name WHEN 'killer' THEN 2 ELSE 1 END").await;

    let worker = site.start().await;
    api.until(&unlucky, "STATE_DONE").await;
    assert_eq!(api.until(&accepted, "STATE_FAILED").await["error"]["reason"], "CRASHED");
    worker.submit("").body(&killer).send().await.assert_problem(422, "CRASHED", "3 workers");
    worker.submit_async(&killer).await.assert_problem(422, "CRASHED", "not tried again");
    assert_eq!(worker.gate.started(), 1);
}

async fn a_job_can_be_watched(site: Site) {
    let api = site.start_with(|config| config.role = Role::Api).await;
    let accepted = api.submit_async(&good("a/B").1).await.json(202);
    let id = accepted["id"].as_str().unwrap().to_owned();
    let mut states =
        api.verifications().watch_verification(WatchVerificationRequest { id }).await.unwrap().into_inner();
    assert_eq!(states.try_next().await.unwrap().unwrap().verification.unwrap().state(), State::Queued);

    let (events, _worker) = tokio::join!(api.below(&accepted, "/events"), site.start());
    let rest: Vec<_> = states.try_collect().await.unwrap();
    assert_eq!(rest.last().unwrap().verification.as_ref().unwrap().state(), State::Done);
    let text = events.text(200);
    let last: Value = serde_json::from_str(text.trim_end().rsplit("data: ").next().unwrap()).unwrap();
    assert_eq!((events.header("content-type"), &last["verdict"]), ("text/event-stream", &json!("VERDICT_VERIFIED")));
}

async fn small_work_does_not_wait_for_big_work(site: Site) {
    let app = site.start_with(|config| config.workers = 1).await;
    app.gate.hold_first(1);
    let big = app.submit_async(&good("a/Big").1).await.json(202);
    app.gate.until_started(1).await;
    let small = app.verify("", &good("a/Small").1).await;
    app.below(&small, "/types").await.json(200);
    assert_eq!(app.below(&big, "").await.json(200)["state"], "STATE_RUNNING");
    app.gate.release();
}

async fn small_work_that_proves_long_moves_to_the_queue(site: Site) {
    let app = site.start_with(|config| config.inline_seconds = 1).await;
    app.gate.hold_first(1);
    assert_eq!(app.verify("", &good("a/B").1).await["verdict"], "VERDICT_VERIFIED");
    app.gate.until_cancelled(1).await;
}
