//! The forms of a submission, and what its answer holds.

use serde_json::json;

use crate::support::samples::{self, bad, extending, good, jar, sha256, user_of_library};
use crate::support::{Form, Site};

on_both_databases!(
    raw_bytes_of_any_kind_and_content_type,
    a_rejection_says_where_and_why,
    missing_classes_are_grouped_by_package,
    the_class_path_keeps_the_order_of_its_parts,
    a_class_path_entry_is_searched_as_by_a_jvm,
    every_form_asks_the_same_question,
    options_change_the_verdict,
    an_archive_without_classes_is_undecided,
    hostile_names_survive_the_store,
);

async fn raw_bytes_of_any_kind_and_content_type(site: Site) {
    let app = site.start().await;
    let text = samples::jasmin("a/Text", "java/lang/Object", "m()V", "return");
    for (content_type, artifact, classes) in [
        ("application/x-www-form-urlencoded", good("a/Loose").1, 1),
        ("application/java-archive", jar([good("a/One"), good("a/Two")]), 2),
        ("text/plain", text.into_bytes(), 1),
    ] {
        let reply = app.submit("").header("content-type", content_type).body(&artifact).send().await;
        let result = reply.json(200);
        assert_eq!((&result["verdict"], &result["cached"]), (&json!("VERDICT_VERIFIED"), &json!(false)), "{result}");
        assert_eq!((&result["counts"]["verified"], &result["counts"]["rejected"]), (&json!(classes), &json!(0)));
        assert_eq!(result["findings"], json!([]));
        assert_eq!(result["inputs"][0]["input"], sha256(&artifact));
        assert_eq!(app.get(reply.header("location")).await.json(200), result);
        assert!(app.has(&artifact).await);
    }
}

async fn a_rejection_says_where_and_why(site: Site) {
    let app = site.start().await;
    // The one error must not be crowded out of the summary by lesser findings that come before it.
    let undecided = (0..30).map(|number| extending(&format!("a/Lost{number}"), "gone/Base"));
    let result = app.verify("", &jar(undecided.chain([good("a/Good"), bad("z/Bad")]))).await;
    assert_eq!(result["verdict"], "VERDICT_REJECTED");
    assert_eq!(
        result["counts"],
        json!({ "classes": 32, "verified": 1, "rejected": 1, "undecided": 30, "findings": 31, "notLoadable": 0 })
    );
    assert_eq!(result["findings"].as_array().unwrap().len(), 20);

    let finding = &result["findings"][0];
    let place = ["entry", "class", "method", "offset", "line", "instruction"].map(|field| &finding[field]);
    assert_eq!(json!(place), json!(["z/Bad.class", "z/Bad", "m(I)I", 2, 7, "ireturn"]));
    assert_eq!((&finding["expected"], &finding["found"]), (&json!("int"), &json!("float")));

    let report = app.below(&result, "/report").await;
    assert_eq!(report.header("content-type"), "text/plain; charset=utf-8");
    assert!(report.text(200).contains(finding["rule"].as_str().unwrap()), "{}", report.text(200));
}

async fn missing_classes_are_grouped_by_package(site: Site) {
    let app = site.start().await;
    let classes = [extending("a/A", "few/X"), extending("a/B", "many/X"), extending("a/C", "many/Y")];
    let result = app.verify("", &jar(classes)).await;
    assert_eq!(result["verdict"], "VERDICT_UNDECIDED");
    assert_eq!(result["findings"][0]["missingClass"], "few/X");
    assert_eq!(
        result["missingPackages"],
        json!([
            { "name": "many", "classes": ["many/X", "many/Y"], "classCount": 2, "findingCount": 2 },
            { "name": "few", "classes": ["few/X"], "classCount": 1, "findingCount": 1 },
        ])
    );
}

async fn the_class_path_keeps_the_order_of_its_parts(site: Site) {
    let app = site.start().await;
    let (fits, does_not) = (samples::library_that_fits(), samples::library_that_does_not_fit());
    for (first, second, verdict) in [(&fits, &does_not, "VERDICT_VERIFIED"), (&does_not, &fits, "VERDICT_REJECTED")] {
        let form = Form::default().file("class_path[]", "z.jar", first).file("anything", "app", &user_of_library().1);
        let result = app.submit("").form(form.file("lib2", "a.jar", second)).send().await.json(200);
        assert_eq!((&result["verdict"], &result["cached"]), (&json!(verdict), &json!(false)));
        assert_eq!(result["classPath"], json!([sha256(first), sha256(second)]));
        assert_eq!(result["counts"]["classes"], 1);
    }
}

async fn a_class_path_entry_is_searched_as_by_a_jvm(site: Site) {
    let app = site.start().await;
    // As an input this zip would have its root in build/; on a class path a JVM finds nothing in it.
    let displaced = jar([("build/lib/Base".to_owned(), good("lib/Base").1)]);
    let form = Form::default().file("input", "a", &extending("a/Sub", "lib/Base").1).file("classpath", "b", &displaced);
    assert_eq!(app.submit("").form(form).send().await.json(200)["verdict"], "VERDICT_UNDECIDED");
}

async fn every_form_asks_the_same_question(site: Site) {
    let app = site.start().await;
    let (class, library) = (user_of_library().1, samples::library_that_fits());
    let form = Form::default().file("input", "one.class", &class).file("classpath", "one.jar", &library);
    let mut first = app.submit("?engine=infer").form(form).send().await.json(200);
    assert_eq!((&first["verdict"], &first["cached"]), (&json!("VERDICT_VERIFIED"), &json!(false)));
    first["cached"] = true.into();

    let (input, stored) = (sha256(&class), sha256(&library).to_uppercase());
    let renamed = Form::default().file("file", "other.j", &class).text("cp", &stored).text("engine", "INFER");
    let options = json!({ "engine": "ENGINE_INFER" });
    for request in [
        app.submit("").form(renamed),
        app.submit(&format!("?classpath=sha256:{stored}&engine=infer")).chunked(&class),
        app.submit("?engine=infer").json(&json!({ "inputs": [input], "classPath": [stored] })),
        app.submit("").json(&json!({ "inputs": [{ "sha256": input }], "class_path": [stored], "options": options })),
    ] {
        assert_eq!(request.send().await.json(200), first);
    }
    assert_eq!(app.gate.started(), 1);
}

async fn options_change_the_verdict(site: Site) {
    let app = site.start().await;
    let mixed = jar([good("a/Good"), bad("a/Bad")]);
    assert_eq!(app.verify("?method=a/Good.m(I)I", &mixed).await["verdict"], "VERDICT_VERIFIED");
    assert_eq!(app.verify("?method=a/Bad.m(I)I", &mixed).await["verdict"], "VERDICT_REJECTED");
    app.submit("?method=a/Good.absent()V").body(&mixed).send().await.assert_problem(404, "NO_SUCH_METHOD", "absent");

    let with_version = |minor: u16, major: u16| {
        let mut class = good("a/Versioned").1;
        class[4..8].copy_from_slice(&[minor.to_be_bytes(), major.to_be_bytes()].concat());
        class
    };
    assert_eq!(app.verify("?target=17", &with_version(0, 61)).await["verdict"], "VERDICT_VERIFIED");
    let too_new = app.verify("?target=11", &with_version(0, 61)).await;
    assert_eq!((&too_new["verdict"], &too_new["platform"]), (&json!("VERDICT_REJECTED"), &json!("java-11")));
    assert_eq!(app.verify("?target=17", &with_version(0xffff, 61)).await["verdict"], "VERDICT_REJECTED");
    assert_eq!(app.verify("?target=17&enable-preview", &with_version(0xffff, 61)).await["verdict"], "VERDICT_VERIFIED");

    let inputs =
        json!({ "inputs": [app.upload(&user_of_library().1).await, app.upload(&samples::library_that_fits()).await] });
    assert_eq!(app.submit("").json(&inputs).send().await.json(200)["verdict"], "VERDICT_VERIFIED");
    let apart = app.submit("?separately=true").json(&inputs).send().await.json(200);
    let verdicts = [&apart["inputs"][0]["verdict"], &apart["inputs"][1]["verdict"]];
    assert_eq!(verdicts, ["VERDICT_UNDECIDED", "VERDICT_VERIFIED"]);
}

async fn an_archive_without_classes_is_undecided(site: Site) {
    let app = site.start().await;
    let result = app.verify("", &jar([])).await;
    assert_eq!(result["verdict"], "VERDICT_UNDECIDED");
    assert_eq!(app.below(&result, "/findings").await.json(200)["findings"], result["findings"]);
    assert_eq!(result["findings"].as_array().unwrap().len(), 1);
    assert_eq!(app.below(&result, "/classes").await.json(200), json!({ "classes": [], "nextPageToken": "" }));
}

async fn hostile_names_survive_the_store(site: Site) {
    let app = site.start().await;
    // In a class file a NUL is these two bytes.
    let mut class = bad("a/__'--").1;
    let at = class.windows(4).position(|window| window == b"a/__").unwrap() + 2;
    class[at..at + 2].copy_from_slice(&[0xc0, 0x80]);
    let result = app.verify("", &class).await;
    assert_eq!(result["findings"][0]["class"], "a/\0'--");

    let page = app.below(&result, "/classes?prefix=a/%00'").await.json(200);
    assert_eq!(page["classes"][0]["class"], "a/\0'--");
    assert!(!app.below(&result, "/report").await.text(200).contains('\0'));
    assert_eq!(app.verify("?method=a/%00'--.m(I)I", &class).await["options"]["method"], "a/\0'--.m(I)I");
}
