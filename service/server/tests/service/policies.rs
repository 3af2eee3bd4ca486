//! Stored policies, decisions, reports, attestations and the list of submissions.

use classgate_signing::{Attestation, KeySet};
use serde_json::json;

use crate::support::samples::{bad, extending, good, jar, sha256};
use crate::support::{Reply, Site, TestApp};

on_both_databases!(
    a_policy_has_versions_and_a_decision_names_the_one_it_used,
    storing_a_policy_warns_of_a_misspelt_name,
    a_policys_class_path_comes_first,
    a_wrong_policy_is_refused_with_its_line,
    every_report_has_every_finding,
    an_attestation_binds_the_question_and_outlives_a_restart,
    the_list_has_the_last_submitted_first,
);

async fn put(app: &TestApp, name: &str, toml: &str) -> Reply {
    app.request("PUT", &format!("/v1/policies/{name}")).body(toml.as_bytes()).send().await
}

async fn a_policy_has_versions_and_a_decision_names_the_one_it_used(site: Site) {
    let app = site.start().await;
    let needy = extending("a/Needy", "lib/Base").1;
    assert_eq!(put(&app, "store", "target = 17\n").await.json(201)["policy"]["version"], 1);
    assert_eq!(put(&app, "store", "\u{FEFF}target = 17\r\n").await.json(200)["policy"]["version"], 1);
    let strict = app.verify("?policy=store", &needy).await;
    assert_eq!((&strict["decision"]["passed"], &strict["platform"]), (&json!(false), &json!("java-17")));

    put(&app, "store", "undecided = 'pass'").await.json(201);
    let lenient = app.verify("?policy=store", &needy).await;
    assert_eq!((&lenient["decision"]["passed"], &lenient["verdict"]), (&json!(true), &json!("VERDICT_UNDECIDED")));
    assert_eq!((&lenient["decision"]["policy"]["version"], &lenient["cached"]), (&json!(2), &json!(false)));
    assert_eq!(app.verify("?policy=store@1", &needy).await["id"], strict["id"]);
    app.below(&strict, "/types").await.json(200);

    assert_eq!(app.get("/v1/policies/store@1").await.json(200)["toml"], "target = 17\n");
    put(&app, "other", "").await.json(201);
    let page = app.get("/v1/policies?page_size=1&page_token=other").await.json(200);
    assert_eq!((&page["policies"][0]["version"], &page["nextPageToken"]), (&json!(2), &json!("")));
    app.get("/v1/policies/store@3").await.assert_problem(404, "NO_SUCH_POLICY", "store@3");
}

async fn storing_a_policy_warns_of_a_misspelt_name(site: Site) {
    let app = site.start().await;
    let forbidding = |name| format!("target = 17\n[[forbid]]\nmember = 'java.lang.System.{name}'\nreason = 'no'");
    let warning = "the policy forbids java/lang/System.exitt, which java-17 does not have";
    assert_eq!(put(&app, "store", &forbidding("exitt")).await.json(201)["warnings"], json!([warning]));
    assert_eq!(put(&app, "store", &forbidding("exit")).await.json(201)["warnings"], json!([]));
}

async fn a_policys_class_path_comes_first(site: Site) {
    let app = site.start().await;
    let (library, own) = (app.upload(&jar([good("lib/Base")])).await, app.upload(&jar([good("lib/Own")])).await);
    put(&app, "host", &format!("classpath = ['sha256:{library}']")).await.json(201);
    let result = app.verify(&format!("?policy=host&classpath={own},{library}"), &extending("a/B", "lib/Base").1).await;
    assert_eq!((&result["classPath"], &result["decision"]["passed"]), (&json!([library, own]), &json!(true)));
}

async fn a_wrong_policy_is_refused_with_its_line(site: Site) {
    let app = site.start().await;
    put(&app, "p", "\nlnik = true").await.assert_problem(400, "INVALID_POLICY", "line 2");
    put(&app, "p", "classpath = 'a.jar'").await.assert_problem(400, "INVALID_POLICY", "upload the jar");
    put(&app, "p", &format!("classpath = '{}'", sha256(b""))).await.assert_problem(404, "NO_SUCH_ARTIFACT", "upload");
    put(&app, "p", "target = 17").await.json(201);
    let reply = app.submit("?policy=p&target=21").body(&good("a/B").1).send().await;
    reply.assert_problem(400, "INVALID_REQUEST", "sets the target 17");
}

async fn every_report_has_every_finding(site: Site) {
    let app = site.start().await;
    let (empty, broken) = (app.upload(&jar([])).await, app.upload(&jar([good("a/A"), bad("a/B"), bad("a/C")])).await);
    let result = app.submit("").json(&json!({ "inputs": [broken, empty] })).send().await.json(200);
    let report = app.below(&result, "/report?format=json").await.json(200);
    assert_eq!((&report["counts"], &report["inputs"]), (&result["counts"], &result["inputs"]));
    assert_eq!(report["inputFindings"][0]["input"], empty);
    assert_eq!(report["classes"][2]["findings"][0]["class"], "a/C");
    for (format, content_type) in [("text", "text/plain"), ("sarif", "sarif"), ("junit", "xml"), ("html", "text/html")]
    {
        let reply = app.below(&result, &format!("/report?format={format}")).await;
        assert!(reply.header("content-type").contains(content_type) && reply.text(200).contains("input.no-classes"));
    }

    let group = &result["groups"][0];
    let members = app.below(&result, &format!("/findings?group={}", group["id"].as_str().unwrap())).await.json(200);
    assert_eq!((members["findings"].as_array().unwrap().len(), &group["findingCount"]), (2, &json!(2)));
}

async fn an_attestation_binds_the_question_and_outlives_a_restart(site: Site) {
    let app = site.start().await;
    let class = good("a/Good").1;
    let policy = put(&app, "store", "link = true").await.json(201);
    let result = app.verify("?policy=store", &class).await;
    let envelope = app.below(&result, "/attestation").await.text(200);
    app.stop().await;

    let app = site.start().await;
    assert_eq!(app.below(&result, "/attestation").await.text(200), envelope);
    let keys = KeySet::from_json(&app.get("/.well-known/jwks.json").await.text(200)).unwrap();
    let (Attestation { subject, predicate }, _) = Attestation::verify(&envelope, &keys).unwrap();
    assert_eq!(subject[0].digest.sha256, sha256(&class));
    let named = predicate.policy.unwrap();
    assert_eq!((&*named.name, &json!(named.digest.sha256)), ("store@1", &policy["policy"]["digest"]));
    assert!(predicate.passed && predicate.link && predicate.verdict == "VERIFIED");

    let part = app.verify("?method=m", &class).await;
    app.below(&part, "/attestation").await.assert_problem(400, "INVALID_REQUEST", "whole artifacts");
}

async fn the_list_has_the_last_submitted_first(site: Site) {
    let app = site.start().await;
    for (name, class) in [("one.jar", "a/One"), ("two.jar", "a/Two"), ("a%00b", "a/Three"), ("again.jar", "a/One")] {
        app.verify(&format!("?name={name}"), &good(class).1).await;
    }
    let (mut names, mut token) = (Vec::new(), String::new());
    for _ in 0..2 {
        let page = app.get(&format!("/v1/verifications?page_size=2&page_token={token}")).await.json(200);
        names.extend(page["verifications"].as_array().unwrap().iter().map(|one| one["name"].clone()));
        token = page["nextPageToken"].as_str().unwrap().to_owned();
    }
    assert_eq!((json!(names), token), (json!(["again.jar", "a b", "two.jar"]), String::new()));
}
