//! Uploads: stored whole and under their true digest, or not at all.

use tokio::io::AsyncReadExt;

use crate::support::samples::{good, padded_jar, sha256};
use crate::support::{Form, Site, eventually};

on_both_databases!(
    upload_once_and_refer_by_digest,
    a_claimed_digest_is_never_trusted,
    an_upload_that_breaks_off_leaves_nothing,
    the_upload_limit_holds_in_every_form,
);

async fn upload_once_and_refer_by_digest(site: Site) {
    let app = site.start().await;
    let jar = padded_jar(3_000_000);
    let path = format!("/v1/artifacts/{}", sha256(&jar).to_uppercase());
    assert_eq!(app.request("HEAD", &path).send().await.status, 404);
    assert_eq!(app.request("PUT", &path).body(&jar).send().await.json(201)["artifact"]["sha256"], sha256(&jar));
    assert_eq!(app.request("PUT", &path).body(&jar).send().await.json(200)["created"], false);

    let head = app.request("HEAD", &path).send().await;
    assert_eq!((head.status, head.header("content-length")), (200, jar.len().to_string().as_str()));
    let request = serde_json::json!({ "inputs": [sha256(&jar)] });
    assert_eq!(app.submit("").json(&request).send().await.json(200)["verdict"], "VERDICT_VERIFIED");
    assert_eq!(site.files().len(), 1);
}

async fn a_claimed_digest_is_never_trusted(site: Site) {
    let app = site.start().await;
    let (honest, other) = (good("a/Honest").1, good("a/Other").1);
    let lie = async || app.request("PUT", &format!("/v1/artifacts/{}", sha256(&honest))).body(&other).send().await;
    lie().await.assert_problem(400, "DIGEST_MISMATCH", &sha256(&other));
    assert!(site.files().is_empty());

    app.upload(&honest).await;
    lie().await.assert_problem(400, "DIGEST_MISMATCH", "nothing was stored");
    assert_eq!(site.files().iter().map(|file| std::fs::read(file).unwrap()).collect::<Vec<_>>(), [honest]);
}

async fn an_upload_that_breaks_off_leaves_nothing(site: Site) {
    let app = site.start().await;
    let jar = padded_jar(3_000_000);
    for line in [format!("PUT /v1/artifacts/{}", sha256(&jar)), "POST /v1/verifications".to_owned()] {
        let socket = app.send_raw(&line, &format!("content-length: {}", jar.len()), &jar[..2_000_000]).await;
        eventually("the upload reaches the disk", async || (site.files().len() == 1).then_some(())).await;
        assert!(!app.has(&jar).await);
        drop(socket);
        eventually("the upload is removed", async || site.files().is_empty().then_some(())).await;
    }
    assert_eq!(app.gate.started(), 0);
}

async fn the_upload_limit_holds_in_every_form(site: Site) {
    let (fits, large) = (padded_jar(100_000), padded_jar(8_000_000));
    let app = site.start_with(|config| config.max_upload_bytes = fits.len() as u64).await;
    let path = format!("/v1/artifacts/{}", sha256(&large));
    for request in [
        app.submit("").body(&large),
        app.submit("").chunked(&padded_jar(100_001)),
        app.submit("").form(Form::default().file("input", "a", &fits).file("classpath", "b", &fits)),
        app.request("PUT", &path).body(&large),
    ] {
        request.send().await.assert_problem(413, "TOO_LARGE", "--max-upload-bytes");
    }

    // A client that asks first is not invited to send; one that sends everything first still gets its answer.
    let length = format!("content-length: {}", large.len());
    let asking = app.send_raw("POST /v1/verifications", &format!("{length}\r\nexpect: 100-continue"), &[]).await;
    for (mut socket, expected) in [
        (asking, b"HTTP/1.1 413"),
        (app.send_raw("POST /v1/verifications", &length, &large).await, b"HTTP/1.1 413"),
        (app.send_raw("POST /v1/verification", &length, &large).await, b"HTTP/1.1 404"),
        (app.send_raw("PUT /v1/verifications", &length, &large).await, b"HTTP/1.1 405"),
    ] {
        let mut status = [0; 12];
        socket.read_exact(&mut status).await.unwrap();
        assert_eq!(&status, expected);
    }
    assert!(site.files().is_empty());
    assert_eq!(app.verify("", &fits).await["verdict"], "VERDICT_VERIFIED");
}
