//! Events of any other system, and the signed statuses that answer them.

use serde_json::json;

use super::ci::{Ci, Provider, ended, zipped};
use super::events::{COMMIT, SECRET, standard_signature, with};
use super::mock::{Answer, Mock};
use crate::support::samples::{good, sha256};
use crate::support::{Site, TestApp};

on_both_databases!(
    statuses_are_signed_and_go_where_the_event_says,
    a_wrong_event_is_refused_at_once,
    without_a_callback_the_delivery_tells,
);

async fn statuses_are_signed_and_go_where_the_event_says(site: Site) {
    let ci = Ci::new(Provider::Standard).await;
    let (app, mut event) = (ci.serve(&site).await, ci.build(1, &zipped([good("a/A")])));
    event["data"]["callback"] = ci.storage.url("/told").into();
    ci.storage.on("POST /told", [204, 500, 204].map(Answer::status));
    let delivery = ended(&app, &ci.send(&app, &event).await.json(202)["deliveries"][0]).await;

    let told = ci.storage.seen("POST /told");
    for seen in &told {
        let signature =
            standard_signature(SECRET, seen.header("webhook-id"), seen.header("webhook-timestamp"), &seen.body);
        assert_eq!((seen.header("webhook-signature"), seen.header("authorization")), (signature.as_str(), ""));
    }
    let ids: Vec<_> = told.iter().map(|seen| seen.header("webhook-id")).collect();
    assert!(ids[0] != ids[1] && ids[1] == ids[2], "{ids:?}");
    let last = &told[2].json()["data"];
    assert_eq!((&last["verification"], &last["commit"]), (&delivery["verification"], &json!(COMMIT)));
    assert!(ci.statuses().is_empty());
}

async fn a_wrong_event_is_refused_at_once(site: Site) {
    let (ci, unlisted) = (Ci::new(Provider::Standard).await, Mock::start().await);
    let (app, mut event) = (ci.serve(&site).await, ci.build(1, &zipped([good("a/A")])));
    event["data"]["callback"] = ci.api.url("/statuses").into();
    for (pointer, value, reason, words) in [
        ("/data/url", json!(unlisted.url("/a.jar")), "HOST_NOT_ALLOWED", "--allow-host"),
        ("/data/callback", json!(unlisted.url("/told")), "HOST_NOT_ALLOWED", "--allow-host"),
        ("/data/url", json!("shop.jar"), "INVALID_REQUEST", "`url` must be"),
        ("/data/sha256", json!("abc"), "INVALID_REQUEST", "SHA-256"),
        ("/data", json!({ "url": ci.api.url("/files/1") }), "INVALID_REQUEST", "sha256"),
    ] {
        ci.send(&app, &with(event.clone(), pointer, value)).await.assert_problem(400, reason, words);
    }
    ci.assert_ignored(&app, &with(event.clone(), "/data/repository", "other/shop"), "`repositories`").await;
    ci.assert_ignored(&app, &with(event.clone(), "/data/name", "shop-sources.jar"), "`artifacts`").await;

    let (body, long_ago) = (event.to_string(), "1700000000");
    let old = app.request("POST", "/v1/hooks/ci").header("webhook-id", "1").header("webhook-timestamp", long_ago);
    let old = old.header("webhook-signature", &standard_signature(SECRET, "1", long_ago, body.as_bytes()));
    old.body(body.as_bytes()).send().await.assert_problem(401, "BAD_SIGNATURE", "webhook-timestamp");
    assert!(ci.api.seen("").is_empty() && unlisted.seen("").is_empty());
}

async fn without_a_callback_the_delivery_tells(site: Site) {
    let (ci, content) = (Ci::new(Provider::Standard).await, zipped([good("a/A")]));
    let config = ci.config(&site, "");
    std::fs::write(site.path("hooks.toml"), format!("[[hook]]\nname='ci'\nprovider='standard'\nsecret='{SECRET}'"))
        .unwrap();
    let app = TestApp::start(config).await;
    ci.store(1, &content);
    let check = async |digest| {
        let receipt = ci.send(&app, &json!({ "url": ci.api.url("/files/1"), "sha256": digest })).await.json(202);
        ended(&app, &receipt["deliveries"][0]).await
    };
    let delivered = check(sha256(&content)).await;
    let result = app.below(&json!({ "id": delivered["verification"] }), "").await.json(200);
    assert_eq!(
        (&delivered["state"], &result["verdict"]),
        (&json!("DELIVERY_STATE_DELIVERED"), &json!("VERDICT_VERIFIED"))
    );

    let failed = check(sha256(b"other")).await;
    assert_eq!((&failed["state"], &failed["verification"]), (&json!("DELIVERY_STATE_FAILED"), &json!("")));
    assert!(failed["lastError"].as_str().unwrap().contains("SHA-256"), "{failed}");
}
