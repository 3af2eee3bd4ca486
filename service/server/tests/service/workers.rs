//! Waiting, overload, timeouts and panics.

use classgate_server::{Role, Scope};
use serde_json::json;
use tokio::io::AsyncReadExt;

use crate::support::samples::{good, sha256};
use crate::support::{Site, eventually};

on_both_databases!(
    respond_async_gives_a_202_and_the_states_in_turn,
    a_long_wait_becomes_a_202,
    a_full_pool_refuses_at_once_and_recovers,
    a_flood_of_uploads_is_refused_unread,
    types_and_certificates_wait_only_so_long,
    a_panic_fails_one_request,
    a_timeout_stops_the_worker_and_is_not_cached,
);

async fn respond_async_gives_a_202_and_the_states_in_turn(site: Site) {
    let app = site.start_with(|config| config.workers = 1).await;
    app.gate.hold();
    let reply = app.submit_async(&good("a/First").1).await;
    let first = reply.json(202);
    assert_eq!(reply.header("location"), format!("/v1/verifications/{}", first["id"].as_str().unwrap()));
    assert_eq!(reply.header("preference-applied"), "respond-async");
    assert_eq!(app.until(&first, "STATE_RUNNING").await.get("verdict"), None);
    app.below(&first, "/classes").await.assert_problem(409, "NOT_FINISHED", "again");

    let second = app.submit_async(&good("a/Second").1).await.json(202);
    let polled = app.below(&second, "").await;
    assert_eq!((&polled.json(200)["state"], polled.header("retry-after")), (&json!("STATE_QUEUED"), "1"));
    app.gate.release();
    assert_eq!(app.until(&second, "STATE_DONE").await["verdict"], "VERDICT_VERIFIED");

    let again = app.submit_async(&good("a/Second").1).await.json(202);
    assert_eq!((&again["verdict"], &again["cached"]), (&json!("VERDICT_VERIFIED"), &json!(true)));
    app.submit("").header("prefer", "respond-async, wait=600").body(&good("a/Third").1).send().await.json(200);
}

async fn a_long_wait_becomes_a_202(site: Site) {
    let app = site.start_with(|config| config.sync_wait = 1).await;
    app.gate.hold();
    let reply = app.submit("").header("prefer", "wait=99999999999").body(&good("a/Good").1).send().await;
    assert!(reply.header("location").starts_with("/v1/verifications/"));
    app.gate.release();
    assert_eq!(app.until(&reply.json(202), "STATE_DONE").await["verdict"], "VERDICT_VERIFIED");
}

async fn a_full_pool_refuses_at_once_and_recovers(site: Site) {
    let app = site.start_with(|config| (config.workers, config.queue_depth, config.role) = (1, 1, Role::Api)).await;
    let known = app.verify("", &good("a/Known").1).await;
    app.gate.hold();
    // Each keeps its place in memory after its client has been told to poll.
    let impatient = async |name| app.submit("").header("prefer", "wait=1").body(&good(name).1).send().await.json(202);
    let (running, waiting) = (impatient("a/Running").await, impatient("a/Waiting").await);

    let refused = good("a/Refused").1;
    for reply in [
        app.submit("").body(&refused).send().await,
        app.below(&known, "/export?method=m").await,
        app.below(&known, "/types").await,
        app.below(&known, "/certificate").await,
    ] {
        reply.assert_problem(429, "OVERLOADED", "busy");
        assert_eq!(reply.header("retry-after"), "1");
    }
    assert_eq!(app.verify("", &good("a/Known").1).await["cached"], true);
    assert_eq!(app.get("/readyz").await.status, 200);

    app.gate.release();
    app.until(&running, "STATE_DONE").await;
    app.until(&waiting, "STATE_DONE").await;
    assert_eq!(app.verify("", &refused).await["cached"], false);
}

async fn a_flood_of_uploads_is_refused_unread(site: Site) {
    let (flooding, quiet) = (site.token("flooding", Scope::Verify).await, site.token("quiet", Scope::Verify).await);
    let reader = site.token("flooding", Scope::Read).await;
    let mut app = site.start_with(|config| (config.workers, config.queue_depth) = (1, 0)).await;
    let known = good("a/Known").1;
    for token in [&quiet, &flooding] {
        app.token = Some(token.clone());
        app.verify("", &known).await;
    }
    // The status line says whether the server wants the body.
    let offer = async |token: &str, bytes: usize, more: &str| {
        let headers = format!("authorization: Bearer {token}\r\ncontent-length: {bytes}\r\nexpect: 100-continue{more}");
        let mut line = [0; 12];
        app.send_raw("POST /v1/verifications", &headers, &[]).await.read_exact(&mut line).await.unwrap();
        String::from_utf8_lossy(&line[9..]).into_owned()
    };
    let flood = async || {
        for count in 0..2000 {
            if offer(&flooding, 500, "").await == "429" {
                return Some(count);
            }
        }
        None
    };
    assert_eq!(flood().await, None, "there is room");

    app.gate.hold();
    let running = good("a/Running").1;
    tokio::join!(app.verify("", &running), async {
        app.gate.until_started(3).await;
        assert!(flood().await.unwrap() >= 100);
        let counted = r#"http_response_status_code="429",http_route="/v1/verifications"} 1"#;
        assert!(
            app.get("/metrics").await.text(200).lines().any(|line| line.contains("_count") && line.ends_with(counted))
        );
        // Each is refused, read or not, and the client cannot tell which.
        for _ in 0..200 {
            let refused = app.submit("").header("x-request-id", "mine").body(&good("a/New").1).send().await;
            refused.assert_problem(429, "OVERLOADED", "busy");
            assert_eq!((refused.header("x-request-id"), refused.header("retry-after")), ("mine", "1"));
        }
        for _ in 0..20 {
            assert_eq!([offer(&reader, 500, "").await, offer("wrong", 500, "").await], ["403", "401"]);
            assert_eq!(offer(&quiet, 500, "").await, "100");
            assert_eq!(offer(&flooding, 2 << 20, "").await, "100");
            assert_eq!(offer(&flooding, 500, "\r\nprefer: respond-async").await, "100");
            let by_digest = app.submit("").json(&json!({ "inputs": [sha256(&known)] })).send().await;
            assert_eq!(by_digest.json(200)["cached"], true);
        }
        app.gate.release();
    });
    assert_eq!(app.verify("", &good("a/Later").1).await["cached"], false);
}

async fn types_and_certificates_wait_only_so_long(site: Site) {
    let app = site.start_with(|config| (config.workers, config.sync_wait) = (1, 1)).await;
    let known = app.until(&app.submit_async(&good("a/Known").1).await.json(202), "STATE_DONE").await;
    app.gate.hold();
    app.submit("").body(&good("a/Running").1).send().await.json(202);
    let (types, certificate) = tokio::join!(app.below(&known, "/types"), app.below(&known, "/certificate"));
    types.assert_problem(429, "OVERLOADED", "busy");
    certificate.assert_problem(429, "OVERLOADED", "busy");
}

async fn a_panic_fails_one_request(site: Site) {
    let app = site.start_with(|config| (config.workers, config.queue_depth) = (1, 0)).await;
    let class = good("a/Good").1;
    app.gate.panic_in_next_job();
    app.submit("").body(&class).send().await.assert_problem(500, "INTERNAL", "log");

    app.gate.panic_in_next_job();
    let failed = app.until(&app.submit_async(&class).await.json(202), "STATE_FAILED").await;
    assert_eq!((failed.get("verdict"), &failed["error"]["reason"]), (None, &json!("INTERNAL")));

    let result = app.verify("", &class).await;
    assert_eq!((&result["verdict"], &result["cached"]), (&json!("VERDICT_VERIFIED"), &json!(false)));
    assert_eq!(app.below(&failed, "").await.json(200), result);
}

async fn a_timeout_stops_the_worker_and_is_not_cached(site: Site) {
    let app = site.start_with(|config| (config.workers, config.job_timeout) = (1, 1)).await;
    let class = good("a/Good").1;
    app.gate.hold();
    app.submit("").body(&class).send().await.assert_problem(504, "TIMED_OUT", "--job-timeout");
    app.gate.until_cancelled(1).await;

    app.gate.release();
    // On a crowded machine even this may take a second.
    let verified = async || Some(app.submit("").body(&class).send().await).filter(|reply| reply.status != 504);
    let result = eventually("the only worker verifies", verified).await.json(200);
    assert_eq!((&result["verdict"], &result["cached"]), (&json!("VERDICT_VERIFIED"), &json!(false)));
}
