//! Each gets a 4xx that says what is wrong, and leaves nothing behind.

use serde_json::json;

use crate::support::samples::{good, jar, jasmin, sha256};
use crate::support::{Form, Site};

on_both_databases!(
    wrong_options,
    wrong_bodies,
    unreadable_artifacts,
    things_that_are_not_there,
    more_than_can_be_listed
);

async fn wrong_options(site: Site) {
    let app = site.start().await;
    for (query, words) in [
        ("?engin=infer", r#"unknown parameter "engin"; this route has: engine, target"#),
        ("?engine=quick", "`engine` must be one of auto, infer"),
        ("?engine=auto&engine=infer", "`engine` is given twice"),
        ("?target=new", "`target` must be a whole number"),
        ("?target=0", "8, 11, 17, 21, 25"),
        ("?target=9", "8, 11, 17, 21, 25"),
        ("?target=65553", "8, 11, 17, 21, 25"),
        ("?separately=maybe", "true or false"),
        ("?method=(", "`method`"),
        ("?classpath=lib.jar", r#""lib.jar" is not a SHA-256 digest"#),
    ] {
        app.submit(query).body(&good("a/Good").1).send().await.assert_problem(400, "INVALID_REQUEST", words);
    }
    assert!(site.files().is_empty());
}

async fn wrong_bodies(site: Site) {
    let app = site.start().await;
    let (class, digest) = (good("a/Good").1, sha256(b"any"));
    let input = || Form::default().file("input", "Good.class", &class);
    let typed = |content_type| app.submit("").header("content-type", content_type);
    for (request, words) in [
        (typed("application/json").body(&class), "the JSON is not a request"),
        (app.submit("").json(&json!({ "jar": digest })), "unknown field `jar`"),
        (app.submit("").json(&json!({})), "no input"),
        (app.submit("").json(&json!({ "inputs": [{}] })), "`content` or `sha256`"),
        (app.submit("").json(&json!({ "inputs": ["abc"] })), "64 hexadecimal digits"),
        (app.submit("").json(&json!({ "inputs": vec![&digest; 4097] })), "at most 4096"),
        (app.submit("?separately").json(&json!({ "inputs": [digest], "options": { "target": 8 } })), "not in both"),
        (typed("multipart/form-data").body(&class), "boundary"),
        (app.submit("").unfinished_form(input()), "malformed multipart"),
        (app.submit("").form(Form::default().file("classpath", "lib.jar", &class)), "no input"),
        (app.submit("").form(input().text("engin", "infer")), "unknown parameter"),
        (app.submit("").form(input().text("notes", &"long ".repeat(2000))), "name an artifact `input`"),
        (typed("multipart/form-data; boundary=absent").body(&vec![b'x'; 4_000_000]), "no part"),
    ] {
        request.send().await.assert_problem(400, "INVALID_REQUEST", words);
    }
    typed("application/json").body(&vec![b' '; 5_000_000]).send().await.assert_problem(413, "TOO_LARGE", "digest");
    assert!(site.files().is_empty());
}

async fn unreadable_artifacts(site: Site) {
    let app = site.start().await;
    let whole = jar([good("a/Good")]);
    let misspelled = jasmin("a/Text", "java/lang/Object", "m()V", "retrun");
    for (artifact, words) in [
        (&b""[..], "empty"),
        (b"<!DOCTYPE html><title>404</title>", "HTML"),
        (&whole[..whole.len() - 30], "truncated"),
        (misspelled.as_bytes(), "line 6"),
    ] {
        app.submit("").body(artifact).send().await.assert_problem(422, "UNREADABLE_INPUT", words);
    }
    let form =
        Form::default().file("input", "a", &whole).file("classpath", "b", &whole).file("classpath", "c", b"\0\0");
    app.submit("").form(form).send().await.assert_problem(422, "UNREADABLE_INPUT", "class path entry 2");
    assert!(site.files().is_empty());

    let failed = app.until(&app.submit_async(b"\0\0").await.json(202), "STATE_FAILED").await;
    assert_eq!(failed["error"]["reason"], "UNREADABLE_INPUT");
    app.below(&failed, "/report").await.assert_problem(422, "UNREADABLE_INPUT", "input 1");
}

async fn things_that_are_not_there(site: Site) {
    let app = site.start().await;
    let digest = sha256(b"never uploaded");
    let request = app.submit(&format!("?classpath={digest}")).header("prefer", "respond-async");
    request.body(&good("a/Good").1).send().await.assert_problem(404, "NO_SUCH_ARTIFACT", &digest);
    for rest in ["", "/classes", "/findings", "/types", "/certificate", "/report"] {
        for id in [digest.as_str(), "%00"] {
            app.get(&format!("/v1/verifications/{id}{rest}")).await.assert_problem(404, "NO_SUCH_VERIFICATION", "id");
        }
    }
    app.get("/v1/verifications/%ff").await.assert_problem(400, "INVALID_REQUEST", "UTF-8");
    app.request("PUT", "/v1/artifacts/..%2Fx").send().await.assert_problem(400, "INVALID_REQUEST", "SHA-256");
    app.get("/v2/verify").await.assert_problem(404, "NO_SUCH_ROUTE", "/openapi.json");

    let wrong_method = app.request("PUT", "/v1/verifications").send().await;
    wrong_method.assert_problem(405, "HTTP_METHOD_NOT_ALLOWED", "Allow");
    assert_eq!(wrong_method.header("allow"), "POST,GET,HEAD");
    assert!(site.files().is_empty());
}

async fn more_than_can_be_listed(site: Site) {
    let app = site.start_with(|config| (config.max_directory_bytes, config.max_entries) = (10_000, 2)).await;
    let small = app.upload(&jar([good("a/Good")])).await;
    let repeated = |times| json!({ "inputs": [&small], "classPath": vec![&small; times] });
    app.submit("").json(&repeated(100)).send().await.json(200);
    app.submit("").json(&repeated(1000)).send().await.assert_problem(413, "TOO_LARGE", "40000 bytes");

    let large = app.upload(&jar(["a/One", "a/Two", "a/Three"].map(good))).await;
    let reply = app.submit("").json(&json!({ "inputs": [&small], "classPath": [&small, &large] })).send().await;
    reply.assert_problem(422, "UNREADABLE_INPUT", "class path entry 2");
    assert!(!reply.text(422).contains("artifacts/"));
}

#[tokio::test]
async fn a_content_type_may_be_spelled_in_any_legal_way() {
    let site = Site::sqlite();
    let app = site.start().await;
    let class = good("a/Good").1;
    let form = [b"--X\r\ncontent-disposition: form-data; name=input; filename=a\r\n\r\n", &class[..], b"\r\n--X--\r\n"]
        .concat();
    let named = json!({ "inputs": [app.upload(&class).await] }).to_string().into_bytes();
    for (content_type, body) in [
        ("multipart/form-data ; boundary=X", &form),
        ("Multipart/Form-Data;\tBoundary=\"X\" ;; charset=utf-8;", &form),
        ("Application/JSON ; charset=utf-8", &named),
        ("application/json-seq", &class),
    ] {
        let reply = app.submit("").header("content-type", content_type).body(body).send().await;
        assert_eq!(reply.json(200)["verdict"], "VERDICT_VERIFIED", "{content_type}");
    }
}
