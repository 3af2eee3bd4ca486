//! Results that are posted to a URL.

use axum::http::HeaderMap;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use classgate_server::Config;
use hmac::{Hmac, KeyInit, Mac};
use serde_json::{Value, json};

use crate::support::samples::{bad, good};
use crate::support::{Receiver, Site, TestApp, eventually};

on_both_databases!(
    a_callback_is_signed_retried_after_a_restart_and_keeps_its_id,
    a_delivery_that_was_given_up_can_be_sent_again,
    a_failed_or_cancelled_job_is_reported_too,
);

const SECRET: &str = "whsec_c2VjcmV0IG9mIHRoZSB0ZXN0cw==";

fn calling(receiver: &Receiver) -> impl Fn(&mut Config) {
    |config| (config.allow_host, config.callback_secret) = (vec![receiver.host.parse().unwrap()], Some(SECRET.into()))
}

fn query(receiver: &Receiver) -> String {
    format!("?callback=http://{}/done/private-part", receiver.host)
}

fn is_signed(secret: &str, headers: &HeaderMap, body: &[u8]) -> bool {
    let mut mac = Hmac::<sha2::Sha256>::new_from_slice(&STANDARD.decode(&secret["whsec_".len()..]).unwrap()).unwrap();
    mac.update(&[headers["webhook-id"].as_bytes(), headers["webhook-timestamp"].as_bytes(), body].join(&b'.'));
    headers["webhook-signature"] == format!("v1,{}", STANDARD.encode(mac.finalize().into_bytes()))
}

async fn delivery(app: &TestApp, state: &str, attempts: u32) -> Value {
    let newest = async || Some(app.get("/v1/deliveries").await.json(200)["deliveries"][0].take());
    eventually(state, async || newest().await.filter(|one| one["state"] == state && one["attempts"] == attempts)).await
}

async fn a_callback_is_signed_retried_after_a_restart_and_keeps_its_id(site: Site) {
    let receiver = Receiver::start(&[307]).await;
    let app = site.start_with(calling(&receiver)).await;
    let accepted =
        app.submit(&query(&receiver)).header("prefer", "respond-async").body(&bad("a/B").1).send().await.json(202);
    let pending = delivery(&app, "DELIVERY_STATE_PENDING", 1).await;
    assert!(pending["lastError"].as_str().unwrap().contains("307") && !pending.to_string().contains("private-part"));
    app.stop().await;

    let app = site.start_with(calling(&receiver)).await;
    let (headers, body) = receiver.call(1).await;
    let result: Value = serde_json::from_slice(&body).unwrap();
    assert_eq!((&result["id"], &result["verdict"]), (&accepted["id"], &json!("VERDICT_REJECTED")));
    assert!(is_signed(SECRET, &headers, &body));
    assert_eq!(headers["webhook-id"], receiver.call(0).await.0["webhook-id"]);
    assert_eq!(delivery(&app, "DELIVERY_STATE_DELIVERED", 2).await["id"], headers["webhook-id"].to_str().unwrap());
    assert_eq!(receiver.count(), 2);
}

async fn a_delivery_that_was_given_up_can_be_sent_again(site: Site) {
    let own_secret = site.admin().await.new_callback_secret("default").await.unwrap();
    let receiver = Receiver::start(&[410]).await;
    let app = site.start_with(calling(&receiver)).await;
    app.verify("", &good("a/B").1).await;
    assert_eq!(app.verify(&query(&receiver), &good("a/B").1).await["cached"], true);
    let failed = delivery(&app, "DELIVERY_STATE_FAILED", 1).await;

    app.request("POST", &format!("/v1/deliveries/{}/resend", failed["id"].as_str().unwrap())).send().await.json(200);
    assert_eq!(delivery(&app, "DELIVERY_STATE_DELIVERED", 1).await["id"], failed["id"]);
    let (headers, body) = receiver.call(1).await;
    assert!(is_signed(&own_secret, &headers, &body));
}

async fn a_failed_or_cancelled_job_is_reported_too(site: Site) {
    let receiver = Receiver::start(&[]).await;
    let app = site.start_with(calling(&receiver)).await;
    let submit = |body| app.submit(&query(&receiver)).header("prefer", "respond-async").body(body).send();
    let state = async |index| serde_json::from_slice::<Value>(&receiver.call(index).await.1).unwrap()["state"].take();
    submit(b"no class").await.json(202);
    assert_eq!(state(0).await, "STATE_FAILED");

    app.gate.hold();
    let class = good("a/B").1;
    app.cancel(&submit(&class).await.json(202)).await.json(200);
    assert_eq!(state(1).await, "STATE_CANCELLED");
}

#[tokio::test]
async fn a_callback_that_cannot_be_made_is_refused_at_submission() {
    let (site, receiver, class) = (Site::sqlite(), Receiver::start(&[]).await, good("a/B").1);
    let refused = async |app: &TestApp, query: &str| app.submit(query).body(&class).send().await;
    refused(&site.start().await, &query(&receiver)).await.assert_problem(400, "HOST_NOT_ALLOWED", "--allow-host");

    let app = site.start_with(|config| config.allow_host = vec!["*".parse().unwrap()]).await;
    refused(&app, &query(&receiver)).await.assert_problem(400, "HOST_NOT_ALLOWED", &receiver.host);
    refused(&app, "?callback=file:///tmp/x").await.assert_problem(400, "INVALID_REQUEST", "http or https");

    let app = site.start_with(|config| config.allow_host = vec![receiver.host.parse().unwrap()]).await;
    refused(&app, &query(&receiver)).await.assert_problem(400, "INVALID_REQUEST", "CLASSGATE_CALLBACK_SECRET");
    assert_eq!((receiver.count(), app.has(&class).await), (0, false));
}
