//! The model checker, and the explanations of rejections.

use classgate_api::v1::{self, Artifact, VerifyRequest, artifact};
use serde_json::{Value, json};

use crate::support::Site;
use crate::support::samples::{bad, jasmin};

on_both_databases!(
    the_model_checker_is_another_question_behind_both_doors,
    explanations_are_stored_with_their_findings,
    paths_do_not_crowd_findings_out_of_a_reply,
);

const UNEVEN: &[u8] = include_bytes!("../../../../examples/Uneven.j");

async fn the_model_checker_is_another_question_behind_both_doors(site: Site) {
    let app = site.start().await;
    let refused = app.verify("", UNEVEN).await;
    assert_eq!(refused["findings"][0]["explanation"]["message"], "no path fails: only the merge fails");
    let safe = app.verify("?engine=model", UNEVEN).await;
    let answer = json!([refused["verdict"], safe["verdict"], safe["cached"], safe["counts"]["notLoadable"]]);
    assert_eq!(answer, json!(["VERDICT_REJECTED", "VERDICT_VERIFIED", false, 1]));
    assert_eq!(app.below(&safe, "/classes").await.json(200)["classes"][0]["notLoadable"], true);
    assert!(app.below(&safe, "/report").await.text(200).ends_with("a JVM will still refuse 1 safe class\n"));
    let method = &app.below(&safe, "/types").await.json(200)["methods"][0];
    assert_eq!(method["unevenOffsets"], json!([5]));
    assert_eq!(method["instructions"][3]["states"][1]["stack"], json!(["int"]));
    app.below(&safe, "/certificate").await.assert_problem(409, "NOT_CERTIFIABLE", "Uneven");

    let request = VerifyRequest {
        inputs: vec![Artifact { source: Some(artifact::Source::Content(UNEVEN.into())) }],
        options: Some(v1::Options { engine: v1::Engine::Model.into(), ..Default::default() }),
        ..Default::default()
    };
    let again = app.verifications().verify(request).await.unwrap().into_inner().verification.unwrap();
    assert_eq!((json!(again.id), again.cached), (safe["id"].clone(), true));
}

async fn explanations_are_stored_with_their_findings(site: Site) {
    let app = site.start().await;
    let result = app.verify("", &bad("a/Bad").1).await;
    let path = &result["findings"][0]["explanation"]["path"];
    assert_eq!((&path["origin"]["offset"], &path["steps"][2]["frame"]["stack"]), (&json!(1), &json!(["float"])));
    app.stop().await;

    let app = site.start().await;
    assert_eq!(app.below(&result, "/findings").await.json(200)["findings"], result["findings"]);
    assert_eq!(app.below(&result, "/classes").await.json(200)["classes"][0]["findings"], result["findings"]);
    assert!(app.below(&result, "/report").await.text(200).contains("-------- this pushes a float"));
}

async fn paths_do_not_crowd_findings_out_of_a_reply(site: Site) {
    let app = site.start().await;
    let code = "nop\n".repeat(3000) + "fconst_0\nireturn";
    let text: String = (0..12).map(|n| jasmin(&format!("a/C{n}"), "java/lang/Object", "m(I)I", &code)).collect();
    let result = app.verify("", text.as_bytes()).await;
    let steps = |reply: &Value| -> Vec<usize> {
        let count = |finding: &Value| {
            let path = &finding["explanation"]["path"];
            let kept = path["steps"].as_array().unwrap().len();
            assert_eq!((json!(3002 - kept), &path["origin"]["offset"]), (path["omittedSteps"].clone(), &json!(3000)));
            kept
        };
        reply["findings"].as_array().unwrap().iter().map(count).collect()
    };
    let in_summary = steps(&result);
    assert_eq!((in_summary.len(), in_summary[0], in_summary[11]), (12, 3002, 0));
    assert_eq!(steps(&app.below(&result, "/findings").await.json(200)), [3002; 12]);
}
