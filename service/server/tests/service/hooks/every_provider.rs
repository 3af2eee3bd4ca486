//! What holds for GitHub, GitLab and Standard Webhooks alike.

use classgate_server::{Config, Role};
use serde_json::json;

use super::ci::{Ci, PUBLIC_URL, Provider, TOKEN, delivery, ended, zipped};
use super::mock::{Answer, Mock};
use crate::support::samples::{bad, extending, good, zip};
use crate::support::{Site, TestApp, eventually};

/// Runs each `async fn(Site, Ci)` for each provider, on both databases.
macro_rules! for_each_provider {
    ($($scenario:ident),+ $(,)?) => {
        for_each_provider!(@ github Github $($scenario)+);
        for_each_provider!(@ gitlab Gitlab $($scenario)+);
        for_each_provider!(@ standard Standard $($scenario)+);
    };
    (@ $module:ident $provider:ident $($scenario:ident)+) => {
        mod $module {
            $(
                async fn $scenario(site: super::Site) {
                    super::$scenario(site, super::Ci::new(super::Provider::$provider).await).await;
                }
            )+
            on_both_databases!($($scenario),+);
        }
    };
}

for_each_provider!(
    a_good_jar_turns_green_and_a_bad_one_red,
    a_wrong_signature_starts_nothing,
    a_replay_runs_once_and_a_resend_again,
    what_cannot_be_checked_ends_in_a_status_that_says_so,
    a_redirect_reaches_only_listed_hosts,
    a_5xx_is_tried_again,
    a_status_follows_when_the_tries_run_out,
    a_restart_at_any_stage_loses_nothing,
    the_hooks_policy_decides,
);

async fn a_good_jar_turns_green_and_a_bad_one_red(site: Site, ci: Ci) {
    let app = ci.serve(&site).await;
    let green = ci.check(&app, &ci.build(1, &zipped([good("a/A"), good("a/B")]))).await;
    ci.assert_status(&green, "success", "VERIFIED: 2 classes");
    assert_eq!(ci.states(), ["pending", "success"]);

    let long_name = format!("a/Bad{}", "x".repeat(200));
    let red = ci.check(&app, &ci.build(2, &zipped([good("a/A"), bad(&long_name)]))).await;
    ci.assert_status(&red, "failure", "REJECTED: 1 of 2 classes; a/Badxxx");
    let report = app.get(red["target_url"].as_str().unwrap().strip_prefix(PUBLIC_URL).unwrap()).await;
    assert!(report.header("content-type").starts_with("text/html") && report.text(200).contains("Badxxx"));

    let (name, value) = match ci.provider {
        Provider::Gitlab => ("private-token", TOKEN.to_owned()),
        _ => ("authorization", format!("Bearer {TOKEN}")),
    };
    assert!(ci.api.seen("").iter().all(|seen| seen.header(name) == value));
    assert_eq!(ci.storage.seen("").iter().map(|seen| seen.header(name)).collect::<Vec<_>>(), ["", ""]);
}

async fn a_wrong_signature_starts_nothing(site: Site, ci: Ci) {
    let (app, event) = (ci.serve(&site).await, ci.build(1, &zipped([good("a/A")])));
    ci.signed(&app, "whsec_b3RoZXI=", &event).send().await.assert_problem(401, "BAD_SIGNATURE", "the hook's secret");
    let unsigned = |path| app.request("POST", path).json(&event).send();
    unsigned("/v1/hooks/ci").await.assert_problem(401, "BAD_SIGNATURE", "header");
    unsigned("/v1/hooks/other").await.assert_problem(404, "NO_SUCH_HOOK", "--hooks");
    let huge = app.request("POST", "/v1/hooks/ci").chunked(&vec![b' '; (8 << 20) + 1]);
    huge.send().await.assert_problem(413, "TOO_LARGE", "the event");
    ci.send(&app, &json!("no event")).await.assert_problem(400, "INVALID_REQUEST", "not an event");
    assert_eq!(app.get("/v1/deliveries").await.json(200)["deliveries"], json!([]));
    assert!(ci.api.seen("").is_empty());
}

async fn a_replay_runs_once_and_a_resend_again(site: Site, ci: Ci) {
    let (app, event) = (ci.serve(&site).await, ci.build(1, &zipped([good("a/A")])));
    let replies = futures_util::future::join_all((0..4).map(|_| ci.send(&app, &event))).await;
    let first = replies.iter().filter(|reply| reply.status == 202).collect::<Vec<_>>();
    assert_eq!(first.len(), 1);
    let receipt = first[0].json(202);
    ci.finish(&app, &receipt).await;
    assert_eq!(ci.send(&app, &event).await.json(200)["deliveries"], receipt["deliveries"]);
    let listed = app.get("/v1/deliveries").await.json(200)["deliveries"].clone();
    assert_eq!(
        (listed.as_array().unwrap().len(), &listed[0]["kind"], &listed[0]["target"]),
        (1, &json!("hook"), &json!("ci"))
    );
    assert_eq!((ci.states().len(), ci.storage.seen("").len()), (2, 1));

    let resend = format!("/v1/deliveries/{}/resend", listed[0]["id"].as_str().unwrap());
    app.request("POST", &resend).send().await.json(200);
    ci.finish(&app, &receipt).await;
    assert_eq!(ci.states(), ["pending", "success", "pending", "success"]);
    assert_eq!(ci.storage.seen("").len(), 2);
}

async fn what_cannot_be_checked_ends_in_a_status_that_says_so(site: Site, ci: Ci) {
    let app = TestApp::start(Config { max_upload_bytes: 5000, ..ci.config(&site, "") }).await;
    let no_classes = zip([("README".to_owned(), b"text".to_vec())]);
    let contents: [(&[u8], _); 3] =
        [(&no_classes, "jars has no classes"), (b"<html>Sign in</html>", "jars:"), (&[0; 5001], "--max-upload-bytes")];
    for (id, (content, words)) in (1..).zip(contents) {
        ci.assert_status(&ci.check(&app, &ci.build(id, content)).await, "error", words);
    }
    let answers = [
        (Answer::status(410), "has expired"),
        (Answer::status(404), "absent, expired"),
        (Answer::status(401), "check the hook's token"),
        (Answer::bytes(&[0; 5001]).hanging(), "--max-upload-bytes"),
        (Answer::redirect("#again"), "more than 5 redirects"),
    ];
    for (id, (answer, words)) in (10..).zip(answers) {
        let event = ci.build(id, &zipped([good("a/A")]));
        ci.api.on(&ci.download_line(id), [answer]);
        ci.assert_status(&ci.check(&app, &event).await, "error", words);
    }
    let undecided = ci.check(&app, &ci.build(20, &zipped([extending("a/A", "lib/Base")]))).await;
    ci.assert_status(&undecided, "error", "UNDECIDED: 1 of 1 class");
}

async fn a_redirect_reaches_only_listed_hosts(site: Site, ci: Ci) {
    let (app, unlisted, content) = (ci.serve(&site).await, Mock::start().await, zipped([good("a/A")]));
    let event = ci.build(1, &content);
    ci.storage.on("GET /1?sig=private", [Answer::redirect(&unlisted.url("/a?private"))]);
    ci.assert_status(&ci.check(&app, &event).await, "error", &format!("{} is not listed", unlisted.address));
    assert!(unlisted.seen("").is_empty());

    let event = ci.build(2, &content);
    ci.storage.on("GET /2?sig=private", [Answer::redirect(&ci.api.url("/back"))]);
    ci.api.on("GET /back", [Answer::bytes(&content)]);
    ci.assert_status(&ci.check(&app, &event).await, "success", "VERIFIED");
    assert!(!format!("{:?}", ci.api.seen("GET /back")[0].headers).contains(TOKEN));
}

async fn a_5xx_is_tried_again(site: Site, ci: Ci) {
    let (app, event) = (ci.serve(&site).await, ci.build(1, &zipped([good("a/A")])));
    ci.api.once(&ci.download_line(1), Answer::status(502));
    ci.api.on(&ci.status_line(), [201, 503, 201].map(Answer::status));
    ci.check(&app, &event).await;
    assert_eq!(ci.states(), ["pending", "success", "success"]);
    assert_eq!(ci.api.seen(&ci.download_line(1)).len(), 2);
}

async fn a_status_follows_when_the_tries_run_out(site: Site, ci: Ci) {
    let (app, event) = (ci.serve(&site).await, ci.build(1, &zipped([good("a/A")])));
    ci.api.on(&ci.download_line(1), [Answer::status(500)]);
    let receipt = ci.send(&app, &event).await.json(202);
    eventually("a final status", async || {
        site.execute("UPDATE deliveries SET attempts = 4 WHERE attempts BETWEEN 1 AND 3").await;
        (ci.states().len() == 2).then_some(())
    })
    .await;
    ci.assert_status(&ci.finish(&app, &receipt).await, "error", "the artifact jars: HTTP 500");

    ci.api.on(&ci.status_line(), [Answer::status(403)]);
    let receipt = ci.send(&app, &ci.build(2, &zipped([good("a/A")]))).await.json(202);
    let failed = ended(&app, &receipt["deliveries"][0]).await;
    assert_eq!(failed["state"], "DELIVERY_STATE_FAILED");
    assert!(failed["lastError"].as_str().unwrap().starts_with("cannot post the final status"), "{failed}");
}

async fn a_restart_at_any_stage_loses_nothing(site: Site, ci: Ci) {
    let (config, content) = (Config { shutdown_grace: 1, ..ci.config(&site, "") }, zipped([bad("a/Bad")]));
    let event = ci.build(1, &content);
    ci.storage.once("GET /1?sig=private", Answer::bytes(&content[..20]).hanging());

    let app = TestApp::start(Config { role: Role::Api, ..config.clone() }).await;
    let receipt = ci.send(&app, &event).await.json(202);
    app.stop().await;
    assert!(ci.api.seen("").is_empty());

    let app = TestApp::start(config.clone()).await;
    eventually("the download begins", async || ci.storage.seen("").pop()).await;
    app.stop().await;

    // The gate is closed before the download can end, and so before the job can start.
    ci.api.once(&ci.download_line(1), Answer::status(503));
    let app = TestApp::start(config.clone()).await;
    app.gate.hold();
    app.gate.until_started(1).await;
    assert_eq!(delivery(&app, &receipt["deliveries"][0]).await["state"], "DELIVERY_STATE_PENDING");
    app.stop().await;

    let app = TestApp::start(config).await;
    ci.assert_status(&ci.finish(&app, &receipt).await, "failure", "a/Bad");
    assert_eq!((ci.states().len(), ci.storage.seen("").len()), (2, 2));
    ci.send(&app, &event).await.json(200);
}

async fn the_hooks_policy_decides(site: Site, ci: Ci) {
    let app = TestApp::start(ci.config(&site, "policy = 'store'")).await;
    let needy = zipped([extending("a/A", "lib/Base")]);
    ci.assert_status(&ci.check(&app, &ci.build(1, &needy)).await, "error", "no policy");

    app.request("PUT", "/v1/policies/store").body(b"undecided = 'pass'").send().await.json(201);
    let damaged = zip([("shop.jar".to_owned(), b"no jar".to_vec())]);
    ci.assert_status(&ci.check(&app, &ci.build(2, &needy)).await, "success", "no finding fails");
    ci.assert_status(&ci.check(&app, &ci.build(3, &damaged)).await, "error", "has no classes");
}
