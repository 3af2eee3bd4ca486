//! Named platforms.

use classgate_api::v1::platform_service_client::PlatformServiceClient;
use classgate_api::v1::{self, artifact};
use serde_json::{Value, json};

use crate::support::samples::{self, extending, firmware, good, jar, sha256, user_of_library};
use crate::support::{Form, Site};

on_both_databases!(
    every_form_of_upload_gives_the_same_platform,
    no_server_uses_what_a_name_stood_for_before,
    the_list_has_the_built_in_ones_and_is_paged,
    what_is_no_platform_is_refused_and_not_kept,
);

async fn every_form_of_upload_gives_the_same_platform(site: Site) {
    let app = site.start().await;
    let (core, more) = (firmware([]), samples::library_that_fits());
    let put = |name: &str| app.request("PUT", &format!("/v1/platforms/{name}"));
    let form = Form::default().file("lib", "core.jar", &core).file("jar", "more.jar", &more).text("release", "8");
    let first = put("a").form(form).send().await.json(201)["platform"].take();
    assert_eq!((&first["release"], &first["jars"]), (&json!(8), &json!([sha256(&core), sha256(&more)])));
    let second = put("b?release=8").json(&json!({ "jars": first["jars"] })).send().await.json(201);
    assert_eq!(second["platform"]["fingerprint"], first["fingerprint"]);
    assert_eq!(app.get("/v1/platforms/a").await.json(200), first);

    let sources = [artifact::Source::Content(core.into()), artifact::Source::Sha256(sha256(&more))];
    let jars = sources.map(|source| v1::Artifact { source: Some(source) }).to_vec();
    let mut client = PlatformServiceClient::new(app.channel());
    client.put_platform(v1::PutPlatformRequest { name: "c".into(), release: Some(8), jars }).await.unwrap();
    let third = client.get_platform(v1::GetPlatformRequest { name: "c".into() }).await.unwrap().into_inner();
    assert_eq!(first["fingerprint"], third.platform.unwrap().fingerprint);
    app.stop().await;

    let app = site.start().await;
    let result = app.verify("?platform=c", &user_of_library().1).await;
    assert_eq!([&result["verdict"], &result["platform"]], ["VERDICT_VERIFIED", "c"]);
    app.below(&result, "/types").await.json(200);
    // The JDK's classes are not there.
    let on_jdk = extending("a/List", "java/util/ArrayList").1;
    assert_eq!(app.verify("?platform=c&target=8", &on_jdk).await["verdict"], "VERDICT_UNDECIDED");
    assert_eq!(app.verify("?platform=java-8", &on_jdk).await["id"], app.verify("?target=8", &on_jdk).await["id"]);
    let clash = app.submit("?platform=c&target=17").body(&on_jdk).send().await;
    clash.assert_problem(400, "INVALID_REQUEST", "release 8");
}

async fn no_server_uses_what_a_name_stood_for_before(site: Site) {
    let (app, other) = (site.start().await, site.start().await);
    let (user, fits) = (user_of_library().1, firmware([good("lib/Base"), extending("lib/Sub", "lib/Base")]));
    let path = format!("/v1/certificates/{}?platform=watch", app.upload(&user).await);
    other.get(&path).await.assert_problem(404, "NO_SUCH_PLATFORM", "watch");
    app.put_platform("watch", &fits).await.json(201);
    let (before, verified) = (other.get(&path).await, other.verify("?platform=watch", &user).await);
    assert_eq!((before.status, before.header("cache-control")), (200, "public, max-age=0, must-revalidate"));

    app.put_platform("watch", &firmware([good("lib/Base"), good("lib/Sub")])).await.json(200);
    for server in [&other, &app] {
        let revalidated = server.request("GET", &path).header("if-none-match", before.header("etag")).send().await;
        revalidated.assert_problem(409, "NOT_CERTIFIABLE", "rejected");
        assert_eq!(server.verify("?platform=watch", &user).await["verdict"], "VERDICT_REJECTED");
    }
    other.below(&verified, "/types").await.assert_problem(409, "OUTDATED", "platform");

    app.put_platform("watch", &fits).await.json(200);
    let jobs = other.gate.started();
    assert_eq!((other.get(&path).await.body, other.gate.started()), (before.body, jobs));
}

async fn the_list_has_the_built_in_ones_and_is_paged(site: Site) {
    let app = site.start().await;
    for name in ["watch_1.0", "Zed", "a-b"] {
        app.put_platform(name, &firmware([])).await.json(201);
    }
    let (mut names, mut token) = (Vec::<Value>::new(), String::new());
    while names.is_empty() || !token.is_empty() {
        let page = app.get(&format!("/v1/platforms?page_size=2&page_token={token}")).await.json(200);
        names.extend(page["platforms"].as_array().unwrap().iter().map(|platform| platform["name"].clone()));
        token = page["nextPageToken"].as_str().unwrap().to_owned();
    }
    assert_eq!(names, ["Zed", "a-b", "java-11", "java-17", "java-21", "java-25", "java-8", "watch_1.0"]);
    app.get("/v1/platforms?page_token=%00").await.assert_problem(400, "INVALID_REQUEST", "page_token");
}

async fn what_is_no_platform_is_refused_and_not_kept(site: Site) {
    let app = site.start().await;
    for (name, words) in [("java-17", "built-in"), ("a%00b", "letters"), ("-a", "first"), ("a?release=99", "1 to 25")] {
        app.put_platform(name, &firmware([])).await.assert_problem(400, "INVALID_REQUEST", words);
    }
    let cut_short = ("lib/Cut".to_owned(), good("lib/Cut").1[..30].to_vec());
    for (library, words) in [
        (jar([good("lib/Base")]), "java/lang/Object"),
        (firmware([cut_short]), "lib/Cut"),
        (b"<html></html>".to_vec(), "jar 1"),
    ] {
        let reply = app.put_platform("a", &library).await;
        reply.assert_problem(422, "UNREADABLE_INPUT", words);
        assert!(!reply.text(422).contains("staging"));
    }
    let by_digest = |jars| app.request("PUT", "/v1/platforms/a").json(&json!({ "jars": jars })).send();
    by_digest(vec![]).await.assert_problem(400, "INVALID_REQUEST", "from 1 to");
    by_digest(vec![sha256(b"")]).await.assert_problem(404, "NO_SUCH_ARTIFACT", "upload it");
    app.get("/v1/platforms/a").await.assert_problem(404, "NO_SUCH_PLATFORM", "/v1/platforms");
    assert_eq!(site.files().len(), 0);
}
