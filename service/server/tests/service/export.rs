//! The download of a method for outside tools.

use classgate_api::v1::{DownloadExportRequest, ExportFormat};
use futures_util::TryStreamExt;
use tonic::Code;

use crate::support::Site;
use crate::support::samples::{bad, good, jar};

on_both_databases!(both_doors_give_each_format, an_export_needs_one_method_with_code);

async fn both_doors_give_each_format(site: Site) {
    let app = site.start().await;
    let result = app.verify("", &jar([good("a/Good"), bad("a/Bad")])).await;
    let id = result["id"].as_str().unwrap();
    for (name, to, extension, content_type, keyword) in [
        ("promela", ExportFormat::Promela, "pml", "text/plain", "proctype"),
        ("smv", ExportFormat::Smv, "smv", "text/plain", "MODULE main"),
        ("dot", ExportFormat::Dot, "dot", "text/vnd.graphviz", "digraph"),
    ] {
        let reply = app.below(&result, &format!("/export?method=a/Bad.m&to={name}")).await;
        let text = reply.text(200);
        assert!(text.contains(keyword) && text.contains("fconst_0"), "{text}");
        assert_eq!(reply.header("content-type"), format!("{content_type}; charset=utf-8"));
        assert_eq!(reply.header("content-disposition"), format!("attachment; filename=\"Bad-m.{extension}\""));
        assert_eq!(reply.header("x-content-type-options"), "nosniff");

        let request = DownloadExportRequest { id: id.into(), method: "a.Bad.m".into(), to: to.into() };
        let pieces = app.verifications().download_export(request).await.unwrap().into_inner();
        assert_eq!(pieces.map_ok(|piece| piece.content.to_vec()).try_concat().await.unwrap(), reply.body);
    }
    let unknown = DownloadExportRequest { id: id.into(), method: "a.Bad.m".into(), to: 99 };
    assert_eq!(app.verifications().download_export(unknown).await.unwrap_err().code(), Code::InvalidArgument);
}

async fn an_export_needs_one_method_with_code(site: Site) {
    let app = site.start().await;
    let two = jar([good("a/One"), good("a/Two")]);
    let result = app.verify("", &two).await;
    for (query, status, reason, words) in [
        ("", 400, "INVALID_REQUEST", "name the method"),
        ("?method=m", 400, "INVALID_REQUEST", "a/Two.m(I)I"),
        ("?method=a/One.m&to=pdf", 400, "INVALID_REQUEST", "promela, smv, dot"),
        ("?method=a/One.other", 404, "NO_SUCH_METHOD", "other"),
    ] {
        app.below(&result, &format!("/export{query}")).await.assert_problem(status, reason, words);
    }
    let by_default = app.below(&app.verify("?method=a/Two.m", &two).await, "/export").await;
    assert_eq!(by_default.text(200), app.below(&result, "/export?method=a/Two.m&to=promela").await.text(200));

    let bodiless = app.verify("", b".class abstract A\n.method abstract m()V\n.end method\n").await;
    app.below(&bodiless, "/export?method=m").await.assert_problem(422, "NOT_EXPORTABLE", "no code");
}
