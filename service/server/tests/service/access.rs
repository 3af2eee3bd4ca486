//! Tokens, scopes and tenants, on every route and RPC that the server describes.

use std::collections::BTreeMap;
use std::time::Duration;

use axum::body::Body;
use axum::http;
use classgate_server::{Auth, Config, Quotas, Scope, Server};
use prost::Message;
use serde_json::json;
use tower::ServiceExt;

use crate::support::samples::{firmware, good, padded_jar, sha256};
use crate::support::{Receiver, Site, TestApp, eventually};

on_both_databases!(
    every_door_needs_a_token_with_its_scope,
    no_door_shows_what_another_tenant_has,
    a_token_ends_when_it_is_revoked_or_expires,
    each_tenant_has_its_own_limits,
);

const OPEN: [&str; 7] = [
    "GET /",
    "GET /.well-known/jwks.json",
    "GET /healthz",
    "GET /metrics",
    "GET /openapi.json",
    "GET /readyz",
    "HEAD /.well-known/jwks.json",
];

/// What a walk asks for.
#[derive(Default)]
struct Names {
    id: String,
    digest: String,
    delivery: String,
}

/// The status and the body of each door's reply. gRPC's statuses are above 1000.
type Replies = BTreeMap<String, (u16, Vec<u8>)>;

async fn walk(app: &TestApp, token: &str, Names { id, digest, delivery }: &Names) -> Replies {
    let (mut replies, bearer) = (Replies::new(), format!("Bearer {token}"));
    for (route, operations) in app.get("/openapi.json").await.json(200)["paths"].as_object().unwrap() {
        // A hook has a secret of its own.
        for method in operations.as_object().unwrap().keys().filter(|_| !route.starts_with("/v1/hooks")) {
            let path = route
                .replace("{id}", id)
                .replace("{sha256}", digest)
                .replace("{name}", "own")
                .replace("{delivery}", delivery);
            let request = app.request(&method.to_uppercase(), &path).header("authorization", &bearer);
            let reply =
                if method == "post" { request.json(&json!({ "inputs": [digest] })) } else { request.body(b"?") }
                    .send()
                    .await;
            replies.insert(format!("{} {route}", method.to_uppercase()), (reply.status, reply.body.into()));
        }
    }

    // Every request names its subject in its first field, itself or in a message there.
    let field = |tag: u8, bytes: &[u8]| [&[tag << 3 | 2, bytes.len() as u8], bytes].concat();
    let subjects = [
        id.as_bytes(),
        digest.as_bytes(),
        b"own",
        delivery.as_bytes(),
        &field(1, digest.as_bytes()),
        &field(2, digest.as_bytes()),
    ];
    let files = prost_types::FileDescriptorSet::decode(classgate_api::FILE_DESCRIPTOR_SET).unwrap().file;
    for service in files.iter().flat_map(|file| &file.service) {
        for (method, (index, subject)) in
            service.method.iter().flat_map(|method| subjects.iter().enumerate().map(move |subject| (method, subject)))
        {
            // That would store an empty policy, and so change the next walk.
            let message = if method.name() == "PutPolicy" { Vec::new() } else { field(1, subject) };
            let request = http::Request::post(format!("/classgate.v1.{}/{}", service.name(), method.name()))
                .header("content-type", "application/grpc")
                .header("authorization", &bearer)
                .body(tonic::body::Body::new(Body::from([&[0, 0, 0, 0, message.len() as u8], &message[..]].concat())));
            let (head, body) = app.channel().oneshot(request.unwrap()).await.unwrap().into_parts();
            let code = head.headers.get("grpc-status").map_or(0, |code| code.to_str().unwrap().parse().unwrap());
            let body = axum::body::to_bytes(Body::new(body), usize::MAX).await.unwrap_or_default();
            replies.insert(format!("{} {index}", method.name()), (1000 + code, body.into()));
        }
    }
    replies.retain(|door, _| {
        !OPEN.contains(&door.as_str()) && !door.starts_with("GetKeySet") && !door.contains(" /assets")
    });
    replies
}

fn let_through(replies: &Replies) -> Vec<&str> {
    let doors = replies.iter().filter(|(_, (status, _))| ![401, 403, 1007, 1016].contains(status));
    let mut doors: Vec<_> =
        doors.map(|(door, _)| door.trim_end_matches(|last: char| last.is_ascii_digit()).trim_end()).collect();
    doors.dedup();
    doors
}

async fn every_door_needs_a_token_with_its_scope(site: Site) {
    let mut tokens = Vec::new();
    for scope in [Scope::Certificates, Scope::Read, Scope::Verify, Scope::Admin] {
        tokens.push(site.token("alice", scope).await);
    }
    let app = site.start().await;
    let names = Names { id: sha256(b"id"), digest: sha256(b""), delivery: "msg_0".into() };
    for token in ["", "cgt_unknown", &tokens[3][..tokens[3].len() - 1]] {
        let replies = walk(&app, token, &names).await;
        assert!(
            replies.len() > 100 && replies.values().all(|(status, _)| [401, 1016].contains(status)),
            "{:?}",
            let_through(&replies)
        );
    }

    let device = walk(&app, &tokens[0], &names).await;
    let expected = [
        "GET /v1/certificates/{sha256}",
        "GET /v1/whoami",
        "GetCaller",
        "GetCertificate",
        "HEAD /v1/certificates/{sha256}",
    ];
    assert_eq!(let_through(&device), expected);
    let starts_with_any = |door: &str, verbs: &[&str]| verbs.iter().any(|verb| door.starts_with(verb));
    let admin = walk(&app, &tokens[3], &names).await;
    assert!(admin.values().all(|(status, _)| ![401, 403, 1007, 1016].contains(status)));
    let mut expected = let_through(&admin);
    expected.retain(|door| !starts_with_any(door, &["Put", "PUT /v1/platforms", "PUT /v1/policies"]));
    assert_eq!(let_through(&walk(&app, &tokens[2], &names).await), expected);
    expected.retain(|door| starts_with_any(door, &["GET", "HEAD", "Get", "List", "Download", "Watch"]));
    assert_eq!(let_through(&walk(&app, &tokens[1], &names).await), expected);
}

async fn no_door_shows_what_another_tenant_has(site: Site) {
    let (alice, bob) = (site.token("alice", Scope::Admin).await, site.token("bob", Scope::Admin).await);
    let receiver = Receiver::start(&[]).await;
    site.admin().await.new_callback_secret("alice").await.unwrap();
    let mut app = site.start_with(|config| config.allow_host = vec![receiver.host.parse().unwrap()]).await;
    let class = good("a/Secret").1;
    let before = walk(&app, &bob, &Names { id: sha256(b"id"), digest: sha256(&class), delivery: "msg_0".into() }).await;

    app.token = Some(alice.clone());
    let result = app.verify(&format!("?callback=http://{}", receiver.host), &class).await;
    app.put_platform("own", &firmware([])).await.json(201);
    app.request("PUT", "/v1/policies/own").send().await.json(201);
    let delivery = receiver.call(0).await.0["webhook-id"].to_str().unwrap().to_owned();
    let names = Names { id: result["id"].as_str().unwrap().into(), digest: sha256(&class), delivery };
    let certificate = app.get(&format!("/v1/certificates/{}", names.digest)).await;
    app.token = None;
    let own = walk(&app, &alice, &names).await;
    assert!(own.iter().filter(|(door, reply)| before[*door] != **reply).count() >= 40);
    assert!(certificate.header("cache-control").starts_with("private"));

    for (door, reply) in walk(&app, &bob, &names).await {
        assert_eq!(reply, before[&door], "{door}");
    }
    app.token = Some(bob);
    for query in [format!("?classpath={}", names.digest), "?platform=own".into(), "?policy=own".into()] {
        assert_eq!(app.submit(&query).body(&good("a/Other").1).send().await.status, 404, "{query}");
    }
    app.upload(&class).await;
    let again = app.verify("", &class).await;
    assert!(again["cached"] == false && again["id"] != result["id"]);
}

async fn a_token_ends_when_it_is_revoked_or_expires(site: Site) {
    let (mut app, admin) = (site.start().await, site.admin().await);
    assert_eq!(app.get("/v1/whoami").await.json(200)["authenticated"], false);
    let (id, token) = admin.create_token("alice", Scope::Read, "ci", None).await.unwrap();
    assert!(!format!("{:?}", admin.tokens().await.unwrap()).contains(&token));
    app.token = Some(token);
    assert_eq!(
        app.get("/v1/whoami").await.json(200),
        json!({ "tenant": "alice", "scope": "read", "authenticated": true })
    );

    admin.revoke_token(&id).await.unwrap();
    let expired = admin.create_token("alice", Scope::Read, "", Some(Duration::ZERO)).await.unwrap().1;
    // With no valid token left, the server does not fall open again.
    for token in [app.token.clone(), Some(expired), None] {
        app.token = token;
        let reply = app.get("/v1/whoami").await;
        reply.assert_problem(401, "UNAUTHENTICATED", "Bearer");
        assert_eq!(reply.header("www-authenticate"), "Bearer");
    }
}

async fn each_tenant_has_its_own_limits(site: Site) {
    let admin = site.admin().await;
    admin.set_quotas("slow", Quotas { rate_limit: Some(1), ..Quotas::default() }).await.unwrap();
    admin.set_quotas("small", Quotas { bytes: Some(50_000), jobs: Some(1), ..Quotas::default() }).await.unwrap();
    let mut app = site.start().await;
    app.token = Some(site.token("slow", Scope::Read).await);
    let refused =
        eventually("a refusal", async || Some(app.get("/v1/whoami").await).filter(|reply| reply.status != 200)).await;
    refused.assert_problem(429, "RATE_LIMITED", "1 requests");
    assert_eq!(refused.header("retry-after"), "1");

    app.token = Some(site.token("small", Scope::Verify).await);
    let (first, second) = (padded_jar(30_000), padded_jar(30_001));
    app.verify("", &first).await;
    app.submit("").body(&second).send().await.assert_problem(403, "QUOTA_EXCEEDED", "50000 bytes");
    assert!(!app.has(&second).await && app.verify("", &first).await["cached"] == true);
    app.gate.hold();
    app.submit_async(&good("a/First").1).await.json(202);
    app.submit_async(&good("a/Second").1).await.assert_problem(429, "TOO_MANY_JOBS", "quota");
    app.gate.release();
}

#[tokio::test]
async fn an_open_server_refuses_other_origins_and_foreign_names() {
    let site = Site::sqlite();
    let mut app = site.start().await;
    let (own, by_name) = (format!("http://{}", app.address), format!("localhost:{}", app.address.port()));
    for (header, value, status) in [
        ("origin", own.as_str(), 200),
        ("host", &by_name, 200),
        ("host", "[::1]", 200),
        ("origin", "https://other.test", 403),
        ("origin", "http://127.0.0.1:1", 403),
        ("origin", "null", 403),
        ("host", "rebound.test", 403),
        ("host", "127.0.0.1.rebound.test", 403),
    ] {
        for path in ["/v1/verifications", "/", "/metrics"] {
            assert_eq!(app.request("GET", path).header(header, value).send().await.status, status, "{path} {value}");
        }
    }
    // Behind a proxy it has another name, and its tokens guard it.
    app.token = Some(site.token("alice", Scope::Read).await);
    app.get("/v1/whoami").await.json(200);
    app.request("GET", "/v1/whoami").header("host", "gate.test").send().await.json(200);
}

#[tokio::test]
async fn a_server_beyond_loopback_needs_a_token_or_a_word() {
    let site = Site::sqlite();
    // These servers never run, and so accept no connection.
    let config = |auth| Config { listen: "0.0.0.0:0".into(), auth, ..site.config() };
    assert!(Server::bind(config(Auth::Auto)).await.err().unwrap().to_string().contains("classgate token create"));
    assert!(Server::bind(config(Auth::Required)).await.unwrap().needs_token().await);
    assert!(!Server::bind(config(Auth::Off)).await.unwrap().needs_token().await);
    site.token("alice", Scope::Read).await;
    assert!(Server::bind(config(Auth::Auto)).await.unwrap().needs_token().await);
}
