//! The gRPC door does what the HTTP one does.

use classgate_api::v1::{self, Artifact, State, UploadArtifactRequest, Verdict, Verification, VerifyRequest, artifact};
use futures_util::{StreamExt, TryStreamExt, stream};
use serde_json::json;
use tonic::{Code, Status};
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::{HealthCheckRequest, health_client::HealthClient};
use tonic_reflection::pb::v1::ServerReflectionRequest;
use tonic_reflection::pb::v1::server_reflection_client::ServerReflectionClient;
use tonic_reflection::pb::v1::server_reflection_request::MessageRequest;
use tonic_reflection::pb::v1::server_reflection_response::MessageResponse;
use tonic_types::StatusExt;

use crate::support::samples::{self, bad, good, jar, padded_jar, sha256, user_of_library};
use crate::support::{Site, TestApp, eventually};

on_both_databases!(
    both_doors_give_the_same_answers,
    large_artifacts_go_inline_or_in_pieces,
    an_upload_needs_its_true_digest_and_keeps_the_limit,
    a_cancelled_upload_leaves_nothing,
    errors_carry_their_reason_and_a_retry_hint,
    health_is_reported_until_shutdown,
);

fn inline(bytes: &[u8]) -> Artifact {
    Artifact { source: Some(artifact::Source::Content(bytes.to_vec().into())) }
}

fn stored(bytes: &[u8]) -> Artifact {
    Artifact { source: Some(artifact::Source::Sha256(sha256(bytes))) }
}

fn request(input: Artifact) -> VerifyRequest {
    VerifyRequest { inputs: vec![input], ..VerifyRequest::default() }
}

async fn verify(app: &TestApp, request: VerifyRequest) -> Result<Verification, Status> {
    Ok(app.verifications().verify(request).await?.into_inner().verification.unwrap())
}

/// The digest comes last, as from a client that hashes while it sends.
async fn upload(app: &TestApp, bytes: &[u8], sha256: String) -> Result<v1::UploadArtifactResponse, Status> {
    let piece = |piece: &[u8]| UploadArtifactRequest { content: piece.to_vec().into(), ..Default::default() };
    let mut pieces: Vec<_> = bytes.chunks(1 << 20).map(piece).collect();
    pieces.push(UploadArtifactRequest { sha256, ..Default::default() });
    Ok(app.artifacts().upload_artifact(stream::iter(pieces)).await?.into_inner())
}

#[track_caller]
fn assert_error(status: &Status, code: Code, reason: &str) {
    let info = status.get_details_error_info().unwrap_or_else(|| panic!("no ErrorInfo in {status}"));
    assert_eq!((status.code(), info.reason.as_str()), (code, reason), "{status}");
}

async fn both_doors_give_the_same_answers(site: Site) {
    let app = site.start().await;
    let mut client = app.verifications();
    let (input, library) = (jar([user_of_library(), good("a/Good")]), samples::library_that_fits());
    let options = Some(v1::Options { target: Some(17), ..Default::default() });
    let full = VerifyRequest { class_path: vec![inline(&library)], options, ..request(inline(&input)) };
    let verified = verify(&app, full).await.unwrap();
    assert_eq!((verified.verdict(), verified.cached), (Verdict::Verified, false));
    let result = app.verify(&format!("?target=17&classpath={}", sha256(&library)), &input).await;
    assert_eq!(result, json!(Verification { cached: true, ..verified.clone() }));

    let id = || verified.id.clone();
    let fetched = client.get_verification(v1::GetVerificationRequest { id: id() }).await.unwrap();
    assert_eq!(fetched.into_inner().verification.as_ref(), Some(&verified));
    let classes = client.list_classes(v1::ListClassesRequest { id: id(), page_size: 1, ..Default::default() }).await;
    assert_eq!(json!(classes.unwrap().into_inner()), app.below(&result, "/classes?page_size=1").await.json(200));
    let types = client
        .get_method_types(v1::GetMethodTypesRequest { id: id(), method: "a/Good.m(I)I".into(), ..Default::default() })
        .await;
    assert_eq!(json!(types.unwrap().into_inner()), app.below(&result, "/types?method=a/Good.m(I)I").await.json(200));

    let pieces = client.download_certificate(v1::DownloadCertificateRequest { id: id() }).await.unwrap().into_inner();
    let certificate = pieces.map_ok(|piece| piece.content.to_vec()).try_concat().await.unwrap();
    assert_eq!(certificate, app.below(&result, "/certificate").await.body);
    let pieces = client
        .download_report(v1::DownloadReportRequest { id: id(), ..Default::default() })
        .await
        .unwrap()
        .into_inner();
    let report = pieces.map_ok(|piece| piece.content.to_vec()).try_concat().await.unwrap();
    assert_eq!(report, app.below(&result, "/report").await.body);

    let rejected = verify(&app, request(inline(&bad("a/Bad").1))).await.unwrap();
    let findings = client.list_findings(v1::ListFindingsRequest { id: rejected.id, ..Default::default() }).await;
    assert_eq!((rejected.findings[0].offset, findings.unwrap().into_inner().findings), (Some(2), rejected.findings));
}

async fn large_artifacts_go_inline_or_in_pieces(site: Site) {
    let app = site.start().await;
    let (first, second) = (padded_jar(9_000_000), padded_jar(9_000_001));
    assert_eq!(verify(&app, request(inline(&first))).await.unwrap().verdict(), Verdict::Verified);

    let asking = || v1::GetArtifactRequest { sha256: sha256(&second) };
    assert_error(&app.artifacts().get_artifact(asking()).await.unwrap_err(), Code::NotFound, "NO_SUCH_ARTIFACT");
    assert!(upload(&app, &second, sha256(&second)).await.unwrap().created);
    let artifact = app.artifacts().get_artifact(asking()).await.unwrap().into_inner().artifact.unwrap();
    assert_eq!(artifact.size, second.len() as u64);
    assert_eq!(verify(&app, request(stored(&second))).await.unwrap().verdict(), Verdict::Verified);
}

async fn an_upload_needs_its_true_digest_and_keeps_the_limit(site: Site) {
    let app = site.start_with(|config| config.max_upload_bytes = 1000).await;
    let (small, large) = (padded_jar(400), padded_jar(1000));
    assert_error(&upload(&app, &small, sha256(&large)).await.unwrap_err(), Code::InvalidArgument, "DIGEST_MISMATCH");
    assert_error(&upload(&app, &small, String::new()).await.unwrap_err(), Code::InvalidArgument, "INVALID_REQUEST");
    assert_error(&upload(&app, &large, sha256(&large)).await.unwrap_err(), Code::OutOfRange, "TOO_LARGE");
    let together = VerifyRequest { class_path: vec![inline(&small)], ..request(inline(&small)) };
    assert_error(&verify(&app, together).await.unwrap_err(), Code::OutOfRange, "TOO_LARGE");
    assert!(site.files().is_empty());
}

async fn a_cancelled_upload_leaves_nothing(site: Site) {
    let app = site.start().await;
    let jar = padded_jar(3_000_000);
    let first = UploadArtifactRequest { sha256: sha256(&jar), content: jar[..2_000_000].to_vec().into() };
    let mut client = app.artifacts();
    tokio::select! {
        ended = client.upload_artifact(stream::iter([first]).chain(stream::pending())) => panic!("{ended:?}"),
        () = eventually("the upload reaches the disk", async || (site.files().len() == 1).then_some(())) => {}
    }
    eventually("the upload is removed", async || site.files().is_empty().then_some(())).await;
}

async fn errors_carry_their_reason_and_a_retry_hint(site: Site) {
    let app = site.start_with(|config| (config.workers, config.queue_depth) = (1, 0)).await;
    let class = || request(inline(&good("a/Good").1));
    let options = Some(v1::Options { engine: 99, ..Default::default() });
    for (request, code, reason) in [
        (VerifyRequest::default(), Code::InvalidArgument, "INVALID_REQUEST"),
        (VerifyRequest { options, ..class() }, Code::InvalidArgument, "INVALID_REQUEST"),
        (request(inline(b"\0\0")), Code::InvalidArgument, "UNREADABLE_INPUT"),
        (request(stored(b"absent")), Code::NotFound, "NO_SUCH_ARTIFACT"),
    ] {
        let status = verify(&app, request).await.unwrap_err();
        assert_error(&status, code, reason);
        assert!(status.get_details_retry_info().is_none());
    }

    app.gate.hold();
    let accepted = verify(&app, VerifyRequest { wait_seconds: Some(1), ..class() }).await.unwrap();
    assert!(matches!(accepted.state(), State::Queued | State::Running) && accepted.verdict.is_none());
    let refused = verify(&app, request(inline(&good("a/Other").1))).await.unwrap_err();
    assert_error(&refused, Code::ResourceExhausted, "OVERLOADED");
    assert_eq!(refused.get_details_retry_info().unwrap().retry_delay.unwrap().as_secs(), 1);

    let unknown = app.request("POST", "/no.such.Service/Call").header("content-type", "application/grpc").send().await;
    assert_eq!(unknown.header("grpc-status"), (Code::Unimplemented as i32).to_string());
}

async fn health_is_reported_until_shutdown(site: Site) {
    let app = site.start_with(|config| config.shutdown_grace = 600).await;
    let mut client = HealthClient::new(app.channel());
    let about = |service: &str| HealthCheckRequest { service: service.into() };
    for service in ["", "classgate.v1.VerificationService", "classgate.v1.ArtifactService", "classgate.v1.ProofService"]
    {
        assert_eq!(client.check(about(service)).await.unwrap().into_inner().status(), ServingStatus::Serving);
    }
    let mut watch = client.watch(about("")).await.unwrap().into_inner();
    assert_eq!(watch.message().await.unwrap().unwrap().status(), ServingStatus::Serving);
    app.stop().await;
    assert_eq!(watch.message().await.unwrap().unwrap().status(), ServingStatus::NotServing);
}

/// Python's client, in the end-to-end test, uses `v1alpha`.
#[tokio::test]
async fn reflection_v1_lists_the_services() {
    let site = Site::sqlite();
    let app = site.start().await;
    let message_request = Some(MessageRequest::ListServices(String::new()));
    let request = stream::iter([ServerReflectionRequest { host: String::new(), message_request }]);
    let replies = ServerReflectionClient::new(app.channel()).server_reflection_info(request).await.unwrap();
    let reply = replies.into_inner().message().await.unwrap().unwrap().message_response;
    let Some(MessageResponse::ListServicesResponse(list)) = reply else { panic!("{reply:?}") };
    for name in ["classgate.v1.VerificationService", "classgate.v1.ArtifactService", "grpc.health.v1.Health"] {
        assert!(list.service.iter().any(|service| service.name == name), "{list:?}");
    }
}
