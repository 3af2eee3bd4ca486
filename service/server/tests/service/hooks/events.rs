//! Events with the fields that the providers' documentation gives them, and the signatures that go with them.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use hmac::{Hmac, KeyInit, Mac};
use serde_json::{Value, json};
use sha2::Sha256;

pub const COMMIT: &str = "3f786850e387550fdab836ed7e6dc881de23001b";
pub const SECRET: &str = "whsec_dGhlIGhvb2sncyBzZWNyZXQ=";

fn hmac(key: &[u8], text: &[u8]) -> Vec<u8> {
    Hmac::<Sha256>::new_from_slice(key).unwrap().chain_update(text).finalize().into_bytes().to_vec()
}

pub fn github_signature(secret: &str, body: &str) -> String {
    format!("sha256={}", hex::encode(hmac(secret.as_bytes(), body.as_bytes())))
}

pub fn standard_signature(secret: &str, id: &str, timestamp: &str, body: &[u8]) -> String {
    let key = STANDARD.decode(secret.trim_start_matches("whsec_")).unwrap();
    format!("v1,{}", STANDARD.encode(hmac(&key, &[format!("{id}.{timestamp}.").as_bytes(), body].concat())))
}

fn repository() -> Value {
    json!({ "id": 7, "name": "shop", "full_name": "Acme/shop", "private": true, "owner": { "login": "Acme" } })
}

pub fn workflow_run(id: u64) -> Value {
    json!({
        "action": "completed",
        "workflow": { "id": 3, "name": "Build", "path": ".github/workflows/build.yml", "state": "active" },
        "workflow_run": {
            "id": id, "name": "Build of a branch", "workflow_id": 3, "run_number": 12, "run_attempt": 1, "event": "push",
            "status": "completed", "conclusion": "success", "head_branch": "main", "head_sha": COMMIT,
            "artifacts_url": format!("https://github.invalid/repos/Acme/shop/actions/runs/{id}/artifacts"),
            "pull_requests": [], "repository": repository(), "head_repository": repository(),
        },
        "repository": repository(),
    })
}

pub fn artifact(id: u64, name: &str, digest: Option<String>) -> Value {
    json!({
        "id": id, "name": name, "size_in_bytes": 556, "expired": false, "expires_at": "2030-01-01T00:00:00Z",
        "archive_download_url": format!("https://github.invalid/repos/Acme/shop/actions/artifacts/{id}/zip"),
        "digest": digest.map(|digest| format!("sha256:{digest}")),
    })
}

pub fn release(tag: &str) -> Value {
    json!({
        "action": "published",
        "release": {
            "id": 90, "tag_name": tag, "target_commitish": "main", "name": null, "draft": false, "prerelease": false,
            "published_at": "2026-01-01T00:00:00Z", "assets": [],
        },
        "repository": repository(),
    })
}

fn project() -> Value {
    json!({ "id": 7, "name": "Shop", "path_with_namespace": "acme/shop", "web_url": "https://gitlab.invalid/acme/shop" })
}

pub fn job(id: u64) -> Value {
    json!({
        "object_kind": "build", "ref": "main", "tag": false, "sha": COMMIT, "pipeline_id": 31, "retries_count": 0,
        "build_id": id, "build_name": "jars", "build_stage": "build", "build_status": "success",
        "project_id": 7, "project_name": "Acme / Shop", "project": project(),
        "commit": { "id": 31, "sha": COMMIT, "status": "running" },
        "repository": { "name": "Shop", "homepage": "https://gitlab.invalid/acme/shop" },
    })
}

/// A pipeline that has succeeded, with the ids, names and statuses of its jobs.
pub fn pipeline(jobs: &[(u64, &str, &str)]) -> Value {
    let file = json!({ "filename": "artifacts.zip", "size": 556 });
    let build = |&(id, name, status)| json!({ "id": id, "stage": "build", "name": name, "status": status, "artifacts_file": file });
    json!({
        "object_kind": "pipeline",
        "object_attributes": { "id": 31, "iid": 3, "ref": "main", "sha": COMMIT, "source": "push", "status": "success" },
        "merge_request": null,
        "project": project(),
        "builds": jobs.iter().map(build).collect::<Vec<_>>(),
    })
}

/// The same with another value at this JSON pointer.
pub fn with(mut event: Value, pointer: &str, value: impl Into<Value>) -> Value {
    *event.pointer_mut(pointer).unwrap() = value.into();
    event
}
