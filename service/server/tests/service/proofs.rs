//! Proofs of contracts, through both doors.

use classgate_api::v1::proof_service_client::ProofServiceClient;
use classgate_api::v1::{self, Artifact, ProveRequest, TextFile, artifact};
use classgate_server::Scope;
use futures_util::TryStreamExt;
use serde_json::{Value, json};
use tonic::Code;

use crate::support::{Form, Reply, Site, TestApp};

on_both_databases!(
    a_proof_is_made_once_for_both_doors,
    a_proof_belongs_to_its_tenant,
    bad_requests_for_a_proof_say_why,
    what_a_limit_decided_is_not_kept,
);

const CODE: &[u8] = include_bytes!("../../../../examples/contracts/Countdown.j");
const CONTRACT: &str = include_str!("../../../../examples/contracts/Countdown.jml");

fn form(contract: &str) -> Form {
    Form::default().file("input", "Countdown.j", CODE).file("contracts", "Countdown.jml", contract.as_bytes())
}

async fn prove(app: &TestApp, form: Form) -> Reply {
    app.request("POST", "/v1/proofs").form(form).send().await
}

fn path(proof: &Value, rest: &str) -> String {
    format!("/v1/proofs/{}{rest}", proof["id"].as_str().unwrap())
}

fn request(contract: &str) -> ProveRequest {
    let input = Artifact { source: Some(artifact::Source::Content(CODE.into())) };
    let contracts = vec![TextFile { name: "Countdown.jml".into(), text: contract.into() }];
    ProveRequest { inputs: vec![input], contracts, ..Default::default() }
}

async fn a_proof_is_made_once_for_both_doors(site: Site) {
    let app = site.start().await;
    let proof = prove(&app, form(CONTRACT)).await.json(200);
    assert_eq!((&proof["verdict"], &proof["cached"]), (&json!("VERDICT_VERIFIED"), &json!(false)), "{proof}");
    assert_eq!(proof["methods"][0]["method"], "twice(I)I");
    assert_eq!(app.get(&path(&proof, "")).await.json(200), proof);

    let (mut client, id) = (ProofServiceClient::new(app.channel()), proof["id"].as_str().unwrap().to_owned());
    let again = client.prove(request(CONTRACT)).await.unwrap().into_inner().proof.unwrap();
    assert_eq!((&again.id, again.cached, app.gate.started()), (&id, true, 1));
    let stored = client.get_proof(v1::GetProofRequest { id: id.clone() }).await.unwrap().into_inner().proof;
    assert_eq!(serde_json::to_value(stored).unwrap(), proof);

    let [outline, smt] =
        [app.get(&path(&proof, "/outline")).await.text(200), app.get(&path(&proof, "/smt")).await.text(200)];
    assert!(outline.contains("    6: iadd\n") && smt.contains("(check-sat)"));
    let pieces = client.download_outline(v1::DownloadOutlineRequest { id: id.clone() }).await.unwrap().into_inner();
    assert_eq!(pieces.map_ok(|piece| piece.content.to_vec()).try_concat().await.unwrap(), outline.as_bytes());
    let pieces = client.download_smt(v1::DownloadSmtRequest { id }).await.unwrap().into_inner();
    assert_eq!(pieces.map_ok(|piece| piece.content.to_vec()).try_concat().await.unwrap(), smt.as_bytes());

    let recheck =
        async |outline: &str| prove(&app, form(CONTRACT).file("outline", "o.txt", outline.as_bytes())).await.json(200);
    assert_eq!(recheck(&outline).await["verdict"], "VERDICT_VERIFIED");
    let forged = recheck(&outline.replacen("s(0) = 2;", "s(0) = 3;", 1)).await;
    assert_eq!(forged["methods"][0]["findings"][0]["rule"], "proof.outline");

    let wrong = json!({ "name": "A.jml", "text": CONTRACT.replace("== 2 * n;", "> 2 * n;") });
    let by_digest = json!({ "inputs": [proof["methods"][0]["input"]], "contracts": [wrong] });
    let refuted = app.request("POST", "/v1/proofs?method=twice").json(&by_digest).send().await.json(200);
    assert_eq!(refuted["verdict"], "VERDICT_REJECTED");
    assert_eq!(refuted["methods"][0]["findings"][0]["counterexample"]["inputs"][0]["name"], "n");

    app.stop().await;
    assert_eq!(prove(&site.start().await, form(CONTRACT)).await.json(200)["cached"], true);
}

async fn a_proof_belongs_to_its_tenant(site: Site) {
    let mut app = site.start().await;
    app.token = Some(site.token("one", Scope::Verify).await);
    let proof = prove(&app, form(CONTRACT)).await.json(200);
    app.token = Some(site.token("other", Scope::Verify).await);
    for rest in ["", "/outline", "/smt"] {
        app.get(&path(&proof, rest)).await.assert_problem(404, "NO_SUCH_PROOF", "no proof");
    }
    assert_eq!(prove(&app, form(CONTRACT)).await.json(200)["cached"], false);
}

async fn bad_requests_for_a_proof_say_why(site: Site) {
    let app = site.start().await;
    let misspelt = CONTRACT.replace("requires n", "requires m");
    prove(&app, form(&misspelt)).await.assert_problem(
        400,
        "INVALID_CONTRACT",
        "Countdown.jml:2:18: there is no variable",
    );
    assert_eq!(
        ProofServiceClient::new(app.channel()).prove(request(&misspelt)).await.unwrap_err().code(),
        Code::InvalidArgument
    );
    prove(&app, Form::default().file("input", "A.j", CODE)).await.assert_problem(
        400,
        "INVALID_REQUEST",
        "no contracts",
    );
    prove(&app, form(CONTRACT).text("method", "other")).await.assert_problem(
        404,
        "NO_SUCH_METHOD",
        "Countdown.twice(I)I",
    );
    prove(&app, form(&" ".repeat(17 << 20))).await.assert_problem(413, "TOO_LARGE", "contracts");
    app.request("POST", "/v1/proofs").body(CODE).send().await.assert_problem(400, "INVALID_REQUEST", "multipart");

    let without = site.start_with(|config| config.solver = Some(site.path("absent"))).await;
    prove(&without, form(CONTRACT)).await.assert_problem(501, "NO_SOLVER", "z3");
    assert_eq!(without.verify("", CODE).await["verdict"], "VERDICT_VERIFIED");
}

async fn what_a_limit_decided_is_not_kept(site: Site) {
    let starved = site.start_with(|config| config.solver_memory = 1).await;
    let open = prove(&starved, form(CONTRACT)).await.json(200);
    assert_eq!(
        [&open["verdict"], &open["provisional"], &open["id"]],
        [&json!("VERDICT_UNDECIDED"), &json!(true), &json!("")]
    );

    let hurried = site.start_with(|config| config.job_timeout = 1).await;
    hurried.gate.hold();
    prove(&hurried, form(CONTRACT)).await.assert_problem(504, "TIMED_OUT", "--job-timeout");

    let proof = prove(&site.start().await, form(CONTRACT)).await.json(200);
    assert_eq!([&proof["verdict"], &proof["cached"]], [&json!("VERDICT_VERIFIED"), &json!(false)]);
}
