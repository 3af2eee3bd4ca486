//! Blobs that are damaged, cannot be written, or are swept away.

use std::fs;

use classgate_server::{Config, Role};
use serde_json::json;

use crate::support::samples::{firmware, good, jar, padded_jar, sha256};
use crate::support::{Site, eventually};

on_both_databases!(
    a_damaged_blob_is_never_used_and_an_upload_mends_it,
    an_unwritable_store_is_a_503_and_recovers,
    retention_leaves_what_a_job_a_policy_or_a_platform_needs,
    the_size_limit_removes_the_longest_unused_first,
);

fn has_file(site: &Site, content: &[u8]) -> bool {
    site.files().iter().any(|file| file.ends_with(sha256(content)))
}

async fn a_damaged_blob_is_never_used_and_an_upload_mends_it(site: Site) {
    let app = site.start().await;
    let class = good("a/B").1;
    let digest = app.upload(&class).await;
    let file = site.files().remove(0);
    let damage = || fs::write(&file, good("a/C").1).unwrap();
    for request in [
        app.request("GET", &format!("/v1/artifacts/{digest}")),
        app.request("GET", &format!("/v1/certificates/{digest}")),
        app.submit("").json(&json!({ "inputs": [digest] })),
    ] {
        damage();
        request.send().await.assert_problem(404, "NO_SUCH_ARTIFACT", "upload");
        assert!(!app.has(&class).await);
    }
    damage();
    app.upload(&class).await;
    assert_eq!(app.get(&format!("/v1/artifacts/{digest}")).await.body, class);
}

async fn an_unwritable_store_is_a_503_and_recovers(site: Site) {
    let app = site.start().await;
    let (small, large) = (good("a/B").1, padded_jar(2 << 20));
    fs::write(site.path("artifacts"), "in the way").unwrap();
    for reply in [app.submit("").body(&small).send().await, app.submit_async(&large).await, app.get("/readyz").await] {
        reply.assert_problem(503, "STORAGE_UNAVAILABLE", "blob store");
    }
    fs::remove_file(site.path("artifacts")).unwrap();
    assert_eq!((app.get("/readyz").await.status, app.verify("", &large).await["cached"].take()), (200, json!(false)));
    assert_eq!(site.files().len(), 1);
}

/// A grace of one second also makes it sweep every second.
fn sweeping(config: &mut Config) {
    (config.role, config.retention_grace) = (Role::Api, 1);
}

async fn retention_leaves_what_a_job_a_policy_or_a_platform_needs(site: Site) {
    let app = site.start_with(|config| config.role = Role::Api).await;
    let (queued, library, platform, loose) =
        (good("a/Queued").1, jar([good("lib/A")]), firmware([]), good("a/Loose").1);
    let job = app.submit_async(&queued).await.json(202);
    let policy = format!("classpath = '{}'", app.upload(&library).await);
    app.request("PUT", "/v1/policies/p").body(policy.as_bytes()).send().await.json(201);
    app.put_platform("watch", &platform).await.json(201);
    let result = app.verify("", &loose).await;
    app.stop().await;

    let app = site.start_with(|config| (sweeping(config), config.retention = 1).0).await;
    eventually("the sweep", async || (!has_file(&site, &loose)).then_some(())).await;
    assert!([&queued, &library, &platform].iter().all(|needed| has_file(&site, needed)));
    app.below(&result, "").await.assert_problem(404, "NO_SUCH_VERIFICATION", "again");

    app.cancel(&job).await.json(200);
    eventually("the sweep of the job's input", async || (!has_file(&site, &queued)).then_some(())).await;
    assert_eq!(site.files().len(), 2);
}

async fn the_size_limit_removes_the_longest_unused_first(site: Site) {
    let jars = [0, 1, 2].map(|number| padded_jar(10_000 + number));
    let app = site.start().await;
    for jar in &jars {
        app.upload(jar).await;
    }
    assert!(site.start().await.has(&jars[0]).await);

    let _sweeper = site.start_with(|config| (sweeping(config), config.max_store_bytes = 25_000).0).await;
    eventually("the sweep", async || (site.files().len() < 3).then_some(())).await;
    assert_eq!(jars.map(|jar| has_file(&site, &jar)), [true, false, true]);
}
