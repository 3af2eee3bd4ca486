//! What is derived from a verification on request.

use futures_util::future::join_all;
use serde_json::json;

use crate::support::samples::{self, bad, extending, good, jar, user_of_library};
use crate::support::{Form, Site};

on_both_databases!(
    types_give_the_frame_before_each_instruction,
    types_of_many_classes_need_a_method,
    types_of_a_rejected_method_say_why,
    a_certificate_is_issued_once_and_kept,
    only_what_verifies_in_one_pass_gets_a_certificate,
);

async fn types_give_the_frame_before_each_instruction(site: Site) {
    let app = site.start().await;
    let form = Form::default().file("input", "a", &user_of_library().1);
    let result = app.submit("").form(form.file("classpath", "b", &samples::library_that_fits())).send().await.json(200);
    let types = app.below(&result, "/types?method=app.User.m").await.json(200);
    let method = &types["methods"][0];
    let about = ["class", "method", "verdict"].map(|field| &method[field]);
    assert_eq!(about, ["app/User", "m(Llib/Sub;)Llib/Base;", "VERDICT_VERIFIED"]);
    let reached = "REACH_REACHED";
    let frame = |stack: &[&str]| json!({ "stack": stack, "locals": ["lib/Sub"], "subroutines": [] });
    assert_eq!(
        method["instructions"],
        json!([
            { "offset": 0, "instruction": "aload_0", "line": 6, "frame": frame(&[]), "states": [], "reach": reached },
            { "offset": 1, "instruction": "areturn", "line": 7, "frame": frame(&["lib/Sub"]), "states": [], "reach": reached },
        ])
    );
    assert_eq!(app.below(&result, "/types").await.json(200), types);
    app.below(&result, "/types?method=app/User.other").await.assert_problem(404, "NO_SUCH_METHOD", "other");
    app.below(&result, "/types?method=m(int").await.assert_problem(400, "INVALID_REQUEST", "a/B.m(I)V");
}

async fn types_of_many_classes_need_a_method(site: Site) {
    let app = site.start().await;
    let many = jar((0..17).map(|number| good(&format!("a/C{number}"))));
    app.below(&app.verify("", &many).await, "/types").await.assert_problem(400, "INVALID_REQUEST", "17 classes");
    let types = app.below(&app.verify("?method=a/C9.m", &many).await, "/types").await.json(200);
    assert_eq!((types["methods"].as_array().unwrap().len(), &types["methods"][0]["class"]), (1, &json!("a/C9")));
    let outline = app.below(&app.verify("", &many).await, "/types?class=a/C9&outline").await.json(200);
    assert_eq!((&outline["methods"][0]["class"], &outline["methods"][0]["instructions"]), (&json!("a/C9"), &json!([])));
}

async fn types_of_a_rejected_method_say_why(site: Site) {
    let app = site.start().await;
    let result = app.verify("", &bad("a/Bad").1).await;
    let method = &app.below(&result, "/types?method=m").await.json(200)["methods"][0];
    assert_eq!((&method["verdict"], &method["findings"]), (&result["verdict"], &result["findings"]));
    assert_eq!(method["instructions"][2]["frame"]["stack"], json!(["float"]));
}

async fn a_certificate_is_issued_once_and_kept(site: Site) {
    let app = site.start().await;
    let result = app.verify("", &jar([good("a/One"), good("a/Two")])).await;
    let replies = join_all((0..6).map(|_| app.below(&result, "/certificate"))).await;
    let bundle = &replies[0].body;
    assert!(!bundle.is_empty() && replies.iter().all(|reply| reply.status == 200 && reply.body == bundle));
    assert_eq!((replies[0].header("content-type"), app.gate.started()), ("application/octet-stream", 2));
    app.stop().await;

    let app = site.start().await;
    assert_eq!((&app.below(&result, "/certificate").await.body, app.gate.started()), (bundle, 0));
    std::fs::remove_dir_all(site.path("certificates")).unwrap();
    let app = site.start().await;
    assert_eq!((&app.below(&result, "/certificate").await.body, app.gate.started()), (bundle, 1));
}

async fn only_what_verifies_in_one_pass_gets_a_certificate(site: Site) {
    let app = site.start().await;
    for (artifact, words) in [
        (bad("a/Bad").1, r#"rejected: in "a/Bad""#),
        (extending("a/Lost", "gone/Base").1, "gone/Base"),
        (samples::with_subroutine("a/Old").1, "subroutine"),
    ] {
        let result = app.verify("", &artifact).await;
        app.below(&result, "/certificate").await.assert_problem(409, "NOT_CERTIFIABLE", words);
    }

    // One good method vouches for nothing else.
    let one_method = app.verify("?method=a/Good.m", &jar([good("a/Good"), bad("a/Bad")])).await;
    assert_eq!(one_method["verdict"], "VERDICT_VERIFIED");
    app.below(&one_method, "/certificate").await.assert_problem(409, "NOT_CERTIFIABLE", "a/Bad");
}
