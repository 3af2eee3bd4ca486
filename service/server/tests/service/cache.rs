//! What is answered from the cache, and what must not be.

use std::collections::HashSet;

use futures_util::future::join_all;
use serde_json::json;

use crate::support::Site;
use crate::support::samples::{self, bad, good, jar, user_of_library};

on_both_databases!(
    a_result_outlives_the_server,
    each_part_of_the_question_is_in_the_key,
    defaults_may_be_spelled_out,
    limits_are_in_the_key,
    requests_in_flight_share_one_run,
    the_run_goes_on_when_its_client_leaves,
    two_servers_may_store_the_same_result,
    a_cached_answer_restores_a_lost_artifact,
);

async fn a_result_outlives_the_server(site: Site) {
    let artifact = jar([good("a/Good"), bad("a/Bad")]);
    let app = site.start().await;
    let mut first = app.verify("", &artifact).await;
    let classes = app.below(&first, "/classes").await.json(200);
    app.stop().await;

    let app = site.start().await;
    first["cached"] = true.into();
    assert_eq!(app.verify("", &artifact).await, first);
    assert_eq!(app.below(&first, "/classes").await.json(200), classes);
    assert_eq!(app.gate.started(), 0);
}

async fn each_part_of_the_question_is_in_the_key(site: Site) {
    let app = site.start().await;
    let user = app.upload(&user_of_library().1).await;
    let (fits, other) = (app.upload(&samples::library_that_fits()).await, app.upload(&good("a/Other").1).await);
    let mut ids = HashSet::new();
    for (query, inputs, class_path) in [
        ("", vec![&user], vec![]),
        ("", vec![&user], vec![&fits]),
        ("", vec![&user], vec![&other]),
        ("", vec![&user], vec![&fits, &other]),
        ("", vec![&user], vec![&other, &fits]),
        ("", vec![&user, &fits], vec![&other]),
        ("", vec![&user, &fits], vec![]),
        ("", vec![&fits, &user], vec![]),
        ("?engine=infer", vec![&user], vec![]),
        ("?target=21", vec![&user], vec![]),
        ("?separately", vec![&user], vec![]),
        ("?enablePreview=1", vec![&user], vec![]),
        ("?method=app/User.m(Llib/Sub;)Llib/Base;", vec![&user], vec![]),
    ] {
        let request = json!({ "inputs": inputs, "classPath": class_path });
        let result = app.submit(query).json(&request).send().await.json(200);
        assert_eq!(result["cached"], false, "{query} {request}");
        assert!(ids.insert(result["id"].to_string()), "{query} {request}");
    }
}

async fn defaults_may_be_spelled_out(site: Site) {
    let app = site.start().await;
    let plain = app.verify("", &good("a/Good").1).await;
    let query = format!("?engine=auto&separately=false&classpath=&target={}", plain["options"]["target"]);
    let spelled = app.verify(&query, &good("a/Good").1).await;
    assert_eq!((&spelled["id"], &spelled["cached"]), (&plain["id"], &json!(true)));
}

async fn limits_are_in_the_key(site: Site) {
    let artifact = jar([good("a/Good")]);
    let strict = site.start_with(|config| config.max_class_bytes = 10).await;
    let undecided = strict.verify("", &artifact).await;
    assert_eq!(undecided["verdict"], "VERDICT_UNDECIDED");

    let usual = site.start().await;
    let verified = usual.verify("", &artifact).await;
    assert_eq!((&verified["verdict"], &verified["cached"]), (&json!("VERDICT_VERIFIED"), &json!(false)));
    // The old result can be read, but nothing new is derived from it under other limits.
    assert_eq!(strict.below(&verified, "").await.json(200), verified);
    strict.below(&verified, "/types").await.assert_problem(409, "OUTDATED", "again");
}

async fn requests_in_flight_share_one_run(site: Site) {
    // Were any of them to start a run of its own, it would be refused.
    let app = site.start_with(|config| (config.workers, config.queue_depth) = (1, 0)).await;
    let class = good("a/Good").1;
    app.gate.hold();
    let (results, ()) = tokio::join!(join_all((0..8).map(|_| app.verify("", &class))), async {
        app.gate.until_started(1).await;
        app.submit("").body(&good("a/Other").1).send().await.assert_problem(429, "OVERLOADED", "busy");
        app.gate.release();
    });
    assert!(results.iter().all(|result| result["verdict"] == "VERDICT_VERIFIED"));
    assert_eq!(results.iter().filter(|result| result["cached"] == false).count(), 1);
    assert_eq!((app.gate.started(), site.files().len()), (1, 1));
}

async fn the_run_goes_on_when_its_client_leaves(site: Site) {
    let app = site.start().await;
    let class = good("a/Good").1;
    app.gate.hold();
    let first = app.send_raw("POST /v1/verifications", &format!("content-length: {}", class.len()), &class).await;
    app.gate.until_started(1).await;
    drop(first);
    let second = app.submit_async(&class).await.json(202);
    app.until(&second, "STATE_RUNNING").await;
    app.gate.release();
    assert_eq!(app.until(&second, "STATE_DONE").await["verdict"], "VERDICT_VERIFIED");
    assert_eq!(app.gate.started(), 1);
    assert!(app.has(&class).await);
}

async fn two_servers_may_store_the_same_result(site: Site) {
    let (one, two) = (site.start().await, site.start().await);
    let class = bad("a/Bad").1;
    one.gate.hold();
    let (late, early) = tokio::join!(one.verify("", &class), async {
        one.gate.until_started(1).await;
        let early = two.verify("", &class).await;
        one.gate.release();
        early
    });
    assert_eq!(late, early);
    assert_eq!(one.below(&late, "/classes").await.json(200)["classes"].as_array().unwrap().len(), 1);
}

async fn a_cached_answer_restores_a_lost_artifact(site: Site) {
    let app = site.start().await;
    let class = good("a/Good").1;
    let result = app.verify("", &class).await;
    std::fs::remove_dir_all(site.path("artifacts")).unwrap();
    app.below(&result, "/types").await.assert_problem(404, "NO_SUCH_ARTIFACT", "upload");
    assert_eq!(app.verify("", &class).await["cached"], true);
    app.below(&result, "/types").await.json(200);
}
