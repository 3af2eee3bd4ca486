//! `/v1/certificates` and its gRPC twin.

use axum::body::Body;
use axum::http;
use bytes::Bytes;
use classgate_api::v1::certificate_service_client::CertificateServiceClient;
use classgate_api::v1::{CertificateQuery, GetCertificateRequest, GetCertificateResponse};
use futures_util::TryStreamExt;
use tonic_types::StatusExt;
use tower::{Service, ServiceExt};

use crate::support::samples::{self, accepted_classes, bad, extending, good, jar, sha256};
use crate::support::{Site, TestApp};

on_both_databases!(
    it_is_issued_once_and_then_needs_no_database,
    conditions_and_ranges_follow_the_standard,
    a_thousand_requests_cause_one_issuance,
    one_class_is_judged_and_covered_alone,
    the_platform_and_the_class_path_are_part_of_the_question,
    a_refusal_gives_the_findings_and_is_kept,
    a_damaged_bundle_is_issued_again,
    grpc_has_the_same_bytes_tags_and_ranges,
    subroutines_lead_to_the_preverified_jar,
);

fn two_classes() -> Vec<u8> {
    jar([good("a/One"), good("a/Two")])
}

async fn it_is_issued_once_and_then_needs_no_database(site: Site) {
    let app = site.start().await;
    let path = format!("/v1/certificates/{}", sha256(&two_classes()));
    let unknown = app.get(&path).await;
    unknown.assert_problem(404, "NO_SUCH_ARTIFACT", "upload it");
    assert_eq!(unknown.header("cache-control"), "no-store");

    app.upload(&two_classes()).await;
    let first = app.get(&path).await;
    assert_eq!(accepted_classes(&two_classes(), &first.body), ["a/One", "a/Two"]);
    assert_eq!(first.header("etag"), format!("\"{}\"", sha256(&first.body)));
    assert_eq!([first.header("cache-control"), first.header("accept-ranges")], ["public, max-age=3600", "bytes"]);
    for same in ["?target=25", "?platform=java-25", "?engine=auto&classpath="] {
        assert_eq!(app.get(&format!("{path}{same}")).await.body, first.body);
    }
    assert_eq!(app.gate.started(), 1);
    let of_verification = app.below(&app.verify("", &two_classes()).await, "/certificate").await;
    assert_eq!((of_verification.header("etag"), app.gate.started()), (first.header("etag"), 2));
    app.stop().await;

    let app = site.start().await;
    assert_eq!(app.get(&path).await.body, first.body);
    site.execute("DROP TABLE certificates").await;
    assert_eq!((app.get(&path).await.body, app.gate.started()), (first.body, 0));
}

async fn conditions_and_ranges_follow_the_standard(site: Site) {
    let app = site.start().await;
    let digest = app.upload(&two_classes()).await;
    let verification = app.verify("", &two_classes()).await;
    let of_verification = format!("/v1/verifications/{}/certificate", verification["id"].as_str().unwrap());
    for path in [format!("/v1/certificates/{digest}"), of_verification, format!("/v1/artifacts/{digest}")] {
        let whole = app.get(&path).await;
        let (etag, size) = (whole.header("etag"), whole.body.len());
        let (weak, listed, at_end) = (format!("W/{etag}"), format!("\"other\", {etag}"), format!("bytes={size}-"));
        let ask = async |method, headers: &[(&str, &str)]| {
            let with = |request: crate::support::Request, &(name, value)| request.header(name, value);
            headers.iter().fold(app.request(method, &path), with).send().await
        };
        let some = ("range", "bytes=2-5");
        for (headers, status, part) in [
            (&[("if-none-match", etag)][..], 304, 0..0),
            (&[("if-none-match", weak.as_str())], 304, 0..0),
            (&[("if-none-match", listed.as_str()), some], 304, 0..0),
            (&[("if-none-match", "*")], 304, 0..0),
            (&[("if-none-match", "\"other\"")], 200, 0..size),
            (&[some], 206, 2..6),
            (&[("range", "bytes=7-")], 206, 7..size),
            (&[("range", "bytes=7-18446744073709551615")], 206, 7..size),
            (&[("range", "bytes=-3")], 206, size - 3..size),
            (&[("range", "bytes=-999999")], 206, 0..size),
            (&[("range", "bytes=5-2")], 200, 0..size),
            (&[("range", "bytes=0-1,4-5")], 200, 0..size),
            (&[("range", "lines=0-1")], 200, 0..size),
            (&[some, ("if-range", etag), ("if-match", etag)], 206, 2..6),
            (&[some, ("if-range", weak.as_str())], 200, 0..size),
            (&[some, ("if-range", "nonsense")], 200, 0..size),
            (&[some, ("if-range", "Sat, 29 Oct 2994 19:43:31 GMT")], 200, 0..size),
            (&[("range", at_end.as_str()), ("if-range", "\"other\"")], 200, 0..size),
        ] {
            let reply = ask("GET", headers).await;
            assert_eq!((reply.status, &reply.body[..]), (status, &whole.body[part.clone()]), "{path} {headers:?}");
            assert_eq!((reply.header("etag"), reply.header("cache-control")), (etag, whole.header("cache-control")));
            let range = (status == 206).then(|| format!("bytes {}-{}/{size}", part.start, part.end - 1));
            assert_eq!(reply.header("content-range"), range.unwrap_or_default());
            assert!(status == 304 || reply.header("content-length") == part.len().to_string());
        }
        let past = ask("GET", &[("range", &at_end)]).await;
        past.assert_problem(416, "RANGE_NOT_SATISFIABLE", &size.to_string());
        assert_eq!(past.header("content-range"), format!("bytes */{size}"));
        ask("GET", &[("if-match", "\"other\"")]).await.assert_problem(412, "CHANGED", "from the start");
        let head = ask("HEAD", &[some]).await;
        assert_eq!((head.status, head.header("etag"), head.body.len()), (200, etag, 0));
        assert_eq!(head.header("content-length"), size.to_string());
    }
}

/// They go over HTTP/2, so that the test needs few open files. The pool has room for one job and no more.
async fn a_thousand_requests_cause_one_issuance(site: Site) {
    let app = site.start_with(|config| (config.workers, config.queue_depth) = (1, 0)).await;
    app.put_platform("watch", &samples::firmware([])).await.json(201);
    let path = format!("/v1/certificates/{}?platform=watch", app.upload(&two_classes()).await);
    let get = |path: &str| http::Request::get(path).body(tonic::body::Body::empty()).unwrap();
    app.gate.hold();
    let mut waiting = Vec::new();
    for mut channel in (0..20).map(|_| app.channel()) {
        for _ in 0..50 {
            waiting.push(tokio::spawn(channel.ready().await.unwrap().call(get(&path))));
        }
        // A connection's requests arrive in order, so the server has those before this one.
        assert_eq!(channel.oneshot(get("/healthz")).await.unwrap().status(), 200);
    }
    app.gate.until_started(2).await;
    assert!(waiting.len() == 1000 && !waiting.iter().any(|request| request.is_finished()));
    app.gate.release();

    let bundle = app.get(&path).await.body;
    for request in waiting {
        let reply = request.await.unwrap().unwrap();
        assert_eq!(reply.status(), 200);
        assert_eq!(axum::body::to_bytes(Body::new(reply.into_body()), usize::MAX).await.unwrap(), bundle);
    }
    assert_eq!(app.gate.started(), 2, "one job read the platform, and one issued");
}

async fn one_class_is_judged_and_covered_alone(site: Site) {
    let app = site.start().await;
    let mixed = jar([good("a/One"), good("a/Two"), bad("a/Bad")]);
    let path = format!("/v1/certificates/{}", app.upload(&mixed).await);
    for name in ["a/Two", "a.Two", "a%2FTwo.class"] {
        assert_eq!(accepted_classes(&mixed, &app.get(&format!("{path}?class={name}")).await.body), ["a/Two"]);
    }
    assert_eq!(app.gate.started(), 1);
    app.get(&format!("{path}?class=a/Bad")).await.assert_problem(409, "NOT_CERTIFIABLE", "a/Bad");
    app.get(&format!("{path}?class=a/None")).await.assert_problem(404, "NO_SUCH_CLASS", "a/None");
}

async fn the_platform_and_the_class_path_are_part_of_the_question(site: Site) {
    let app = site.start().await;
    let path = format!("/v1/certificates/{}", app.upload(&samples::user_of_library().1).await);
    let fits = app.upload(&samples::library_that_fits()).await;
    let misfit = app.upload(&samples::library_that_does_not_fit()).await;
    let ask = async |query: String| app.get(&format!("{path}?{query}")).await;
    let newest = ask(format!("classpath={fits},{misfit}")).await;
    let older = ask(format!("classpath={fits}&classpath={misfit}&target=17")).await;
    assert!(newest.status == 200 && older.status == 200 && newest.header("etag") != older.header("etag"));
    ask(format!("classpath={misfit},{fits}")).await.assert_problem(409, "NOT_CERTIFIABLE", "rejected");
    ask(String::new()).await.assert_problem(409, "NOT_CERTIFIABLE", "undecided");
    ask(format!("classpath={}", sha256(b""))).await.assert_problem(404, "NO_SUCH_ARTIFACT", &sha256(b""));
    for (query, words) in [("target=9", "one of"), ("classpath=abc", "SHA-256"), ("colour=red", "platform")] {
        ask(query.into()).await.assert_problem(400, "INVALID_REQUEST", words);
    }
    let page = format!("/v1/certificates/{}", app.upload(b"<html></html>").await);
    app.get(&page).await.assert_problem(422, "UNREADABLE_INPUT", "input 1");
}

async fn a_refusal_gives_the_findings_and_is_kept(site: Site) {
    let lost = jar([samples::with_subroutine("a/Old"), extending("a/Lost", "gone/Base")]);
    for (artifact, verdict, class) in
        [(bad("a/Bad").1, "VERDICT_REJECTED", "a/Bad"), (lost, "VERDICT_UNDECIDED", "a/Lost")]
    {
        let app = site.start().await;
        let path = format!("/v1/certificates/{}", app.upload(&artifact).await);
        let refusal = app.get(&path).await.json(409);
        assert_eq!([&refusal["verdict"], &refusal["findings"][0]["class"]], [verdict, class]);
        assert_eq!(refusal.get("preverifiedUrl"), None);
        app.get(&format!("{path}/preverified")).await.assert_problem(409, "NOT_CERTIFIABLE", class);
        app.stop().await;
        let app = site.start().await;
        assert_eq!((app.get(&path).await.json(409), app.gate.started()), (refusal, 0));
    }
}

async fn a_damaged_bundle_is_issued_again(site: Site) {
    let app = site.start().await;
    let path = format!("/v1/certificates/{}", app.upload(&two_classes()).await);
    let bundle = app.get(&path).await.body;
    let file = site.path(&format!("certificates/default/{}/{}", &sha256(&bundle)[..2], sha256(&bundle)));
    std::fs::write(&file, &bundle[1..]).unwrap();
    let app = site.start().await;
    assert_eq!((&app.get(&path).await.body, app.gate.started()), (&bundle, 1));
    assert_eq!(std::fs::read(file).unwrap(), bundle);
}

async fn download(app: &TestApp, request: GetCertificateRequest) -> tonic::Result<Vec<GetCertificateResponse>> {
    CertificateServiceClient::new(app.channel()).get_certificate(request).await?.into_inner().try_collect().await
}

fn request_for(sha256: String) -> GetCertificateRequest {
    GetCertificateRequest { query: Some(CertificateQuery { sha256, ..Default::default() }), ..Default::default() }
}

async fn grpc_has_the_same_bytes_tags_and_ranges(site: Site) {
    let app = site.start().await;
    let digest = app.upload(&two_classes()).await;
    let (bundle, all) = (app.get(&format!("/v1/certificates/{digest}")).await.body, request_for(digest));
    let (size, etag) = (bundle.len() as u64, sha256(&bundle));
    let whole = GetCertificateResponse { content: bundle.clone(), size, etag: etag.clone(), ..Default::default() };
    let part = GetCertificateRequest { offset: 2, length: Some(4), ..all.clone() };
    let piece = |offset, content| GetCertificateResponse { offset, content, ..whole.clone() };
    for (request, expected) in [
        (all.clone(), whole.clone()),
        (GetCertificateRequest { if_range: etag.clone(), ..part.clone() }, piece(2, bundle.slice(2..6))),
        (GetCertificateRequest { length: Some(u64::MAX), ..part.clone() }, piece(2, bundle.slice(2..))),
        (GetCertificateRequest { length: Some(0), ..part.clone() }, piece(2, Bytes::new())),
        (GetCertificateRequest { if_range: "other".into(), ..part.clone() }, whole.clone()),
        (
            GetCertificateRequest { if_none_match: etag, ..all.clone() },
            GetCertificateResponse { not_modified: true, ..piece(0, Bytes::new()) },
        ),
    ] {
        assert_eq!(download(&app, request).await.unwrap(), [expected]);
    }
    let past = download(&app, GetCertificateRequest { offset: size, ..all }).await.unwrap_err();
    assert_eq!((past.code(), app.gate.started()), (tonic::Code::OutOfRange, 1));

    let refused = download(&app, request_for(app.upload(&samples::with_subroutine("a/Old").1).await)).await;
    let metadata = refused.unwrap_err().get_details_error_info().unwrap().metadata;
    assert_eq!([&metadata["rule"], &metadata["remedy"]], ["certificate.subroutine", "GetPreverified"]);
}

async fn subroutines_lead_to_the_preverified_jar(site: Site) {
    let app = site.start().await;
    let old = app.upload(&jar([samples::with_subroutine("a/Old"), good("a/Good")])).await;
    let firmware = samples::firmware([]);
    app.put_platform("phone?release=5", &firmware).await.json(201);
    for query in ["platform=phone", "target=8&class=a.Old", "target=25"] {
        let refusal = app.get(&format!("/v1/certificates/{old}?{query}")).await;
        refusal.assert_problem(409, "NOT_CERTIFIABLE", "has subroutines");
        let link = refusal.json(409)["preverifiedUrl"].as_str().unwrap().to_owned();
        let offer = app.get(&link).await.json(200);
        let jobs = app.gate.started();
        let follow = async |field| app.get(offer[field].as_str().unwrap()).await;
        let (new, certificate) = (follow("jarUrl").await, follow("certificateUrl").await);
        assert_eq!((&offer["artifact"]["sha256"], &offer["inlinedMethods"]), (&sha256(&new.body).into(), &1.into()));
        let covered = accepted_classes(&new.body, &certificate.body);
        assert_eq!(covered, if query.contains("class") { &["a/Old"][..] } else { &["a/Old", "a/Good"] });
        assert_eq!((&app.get(&link).await.json(200), app.gate.started()), (&offer, jobs));
    }
}
