//! Starting, stopping, and saying how things are.

use classgate_server::{Config, Server};
use futures_util::future::join_all;
use tokio::net::TcpStream;

use crate::support::samples::{good, padded_jar, sha256};
use crate::support::{Site, eventually};

/// More than an upload may take in memory, and less than goes to the queue.
const STAGED_BYTES: usize = 300_000;

on_both_databases!(
    servers_may_start_together,
    a_start_clears_what_a_crash_left_but_not_a_neighbours_upload,
    shutdown_finishes_accepted_work,
    shutdown_fails_work_that_outlasts_the_grace,
    a_failing_database_is_reported_and_nothing_is_half_stored,
    an_unusable_data_folder_is_reported,
    every_documented_route_is_served,
);

#[tokio::test]
async fn a_server_that_cannot_start_says_why() {
    let site = Site::sqlite();
    let taken = site.start().await;
    let url = |url: &str| Config { database_url: Some(url.into()), ..site.config() };
    // Our own server stands in for something that is no Postgres.
    let not_postgres = format!("postgres://user:secret@{}/db", taken.address);
    for (config, words) in [
        (Config { listen: taken.address.to_string(), ..site.config() }, "--listen"),
        (Config { data_dir: site.path("start.lock"), ..site.config() }, "--data-dir"),
        (Config { workers: 0, ..site.config() }, "--workers"),
        (url("mysql://user:secret@127.0.0.1/db"), "postgres://"),
        (url(&not_postgres), "cannot use the database"),
    ] {
        assert!(!format!("{config:?}").contains("secret"));
        let message = Server::bind(config).await.err().unwrap().to_string();
        assert!(message.contains(words) && !message.contains("secret"), "{message}");
    }
}

#[test]
fn the_default_address_is_loopback() {
    assert_eq!(Config::default().listen, "127.0.0.1:8080");
}

async fn servers_may_start_together(site: Site) {
    // With Postgres they need not share a folder, and then only the database keeps their migrations apart.
    let apart = |config: &mut Config, number| {
        if config.database_url.is_some() {
            config.data_dir.push(format!("server{number}"));
        }
    };
    let apps = join_all((0..4).map(|number| site.start_with(move |config| apart(config, number)))).await;
    for (number, app) in apps.iter().enumerate() {
        assert_eq!(app.verify("", &good("a/Good").1).await["cached"], number > 0);
    }
}

async fn a_start_clears_what_a_crash_left_but_not_a_neighbours_upload(site: Site) {
    let neighbour = site.start().await;
    neighbour.gate.hold();
    let waiting = tokio::spawn(neighbour.submit("").body(&padded_jar(STAGED_BYTES)).send());
    neighbour.gate.until_started(1).await;
    let in_use = site.files();
    std::fs::create_dir(site.path("staging/server-crashed")).unwrap();
    std::fs::write(site.path("staging/server-crashed/upload"), "half").unwrap();

    let _newcomer = site.start().await;
    assert_eq!((in_use.len(), site.files()), (1, in_use));
    neighbour.gate.release();
    assert_eq!(waiting.await.unwrap().json(200)["verdict"], "VERDICT_VERIFIED");
}

async fn shutdown_finishes_accepted_work(site: Site) {
    let app = site.start_with(|config| (config.workers, config.shutdown_grace) = (1, 600)).await;
    let (gate, address) = (app.gate.clone(), app.address);
    gate.hold();
    let waiting = tokio::spawn(app.submit("").body(&good("a/Running").1).send());
    gate.until_started(1).await;
    let queued = app.submit_async(&good("a/Queued").1).await.json(202);

    tokio::join!(app.stop(), async {
        eventually("the port closes", async || TcpStream::connect(address).await.err()).await;
        gate.release();
    });
    assert_eq!(waiting.await.unwrap().json(200)["verdict"], "VERDICT_VERIFIED");
    assert_eq!(site.start().await.until(&queued, "STATE_DONE").await["verdict"], "VERDICT_VERIFIED");
}

async fn shutdown_fails_work_that_outlasts_the_grace(site: Site) {
    let app = site.start_with(|config| config.shutdown_grace = 0).await;
    let gate = app.gate.clone();
    gate.hold();
    let waiting = tokio::spawn(app.submit("").body(&good("a/Good").1).send());
    gate.until_started(1).await;
    app.stop().await;
    waiting.await.unwrap().assert_problem(503, "SHUTTING_DOWN", "again");
    gate.until_cancelled(1).await;
    assert!(site.files().is_empty());
}

async fn a_failing_database_is_reported_and_nothing_is_half_stored(site: Site) {
    let app = site.start().await;
    let class = good("a/Good").1;
    site.execute("ALTER TABLE chunks RENAME TO hidden").await;
    app.submit("").body(&class).send().await.assert_problem(503, "STORAGE_UNAVAILABLE", "database");
    site.execute("ALTER TABLE hidden RENAME TO chunks").await;
    assert_eq!(app.verify("", &class).await["cached"], false);

    site.execute("ALTER TABLE verifications RENAME TO hidden").await;
    app.get("/readyz").await.assert_problem(503, "STORAGE_UNAVAILABLE", "database");
    assert_eq!(app.get("/healthz").await.status, 200);
}

async fn an_unusable_data_folder_is_reported(site: Site) {
    let app = site.start().await;
    std::fs::rename(site.path("staging"), site.path("hidden")).unwrap();
    app.get("/readyz").await.assert_problem(503, "STORAGE_UNAVAILABLE", "data folder");
    app.submit("").body(&padded_jar(STAGED_BYTES)).send().await.assert_problem(
        503,
        "STORAGE_UNAVAILABLE",
        "data folder",
    );
    assert_eq!(app.verify("", &good("a/Good").1).await["verdict"], "VERDICT_VERIFIED");
    std::fs::rename(site.path("hidden"), site.path("staging")).unwrap();
    assert_eq!(app.get("/readyz").await.status, 200);
}

async fn every_documented_route_is_served(site: Site) {
    let app = site.start().await;
    let class = good("a/Good").1;
    let id = app.verify("", &class).await["id"].as_str().unwrap().to_owned();
    let library = crate::support::samples::firmware([]);
    app.put_platform("watch", &library).await.json(201);
    app.request("PUT", "/v1/policies/watch").send().await.json(201);
    let document = app.get("/openapi.json").await.json(200);
    let paths = document["paths"].as_object().unwrap();
    assert!(paths.len() >= 27);
    // These need work in some state, and have tests of their own.
    let paths = paths
        .iter()
        .filter(|(path, _)| !["{delivery}", "/v1/hooks", "/v1/proofs"].iter().any(|part| path.contains(part)));
    for (path, operations) in paths {
        for (method, operation) in operations.as_object().unwrap().iter().filter(|(method, _)| *method != "delete") {
            let path = path.replace("{id}", &id).replace("{sha256}", &sha256(&class)).replace("{name}", "watch");
            let sent = if path.contains("platforms") { &library } else { &class };
            let path = path.replace("/export", "/export?method=m");
            let body =
                if operation.get("requestBody").is_some() && !path.contains("policies") { &sent[..] } else { &[] };
            let reply = app.request(&method.to_uppercase(), &path).body(body).send().await;
            reply.text(200);
            let content_type = reply.header("content-type").split(';').next().unwrap();
            let documented = operation["responses"]["200"]["content"].get(content_type);
            assert!(documented.is_some() || method == "head", "{method} {path} gives {content_type}");
        }
    }
}
