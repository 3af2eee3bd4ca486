//! `/v1/proofs`.

use std::sync::Arc;

use axum::extract::Request;
use axum::http::header;
use axum::response::IntoResponse;
use axum::{Extension, Json};
use classgate_api::v1::{DownloadOutlineRequest, DownloadSmtRequest, GetProofRequest, Proof, ProveRequest, TextFile};

use super::multipart::{self, Place};
use super::parameters::{self, Parameters, query_pairs};
use super::submission::{self, Upload};
use crate::app::App;
use crate::error::Error;
use crate::store::ProofFile;

/// The parts of a form that are text files.
pub(super) const TEXT_PARTS: [&str; 3] = ["source", "contracts", "outline"];

pub(super) async fn submit(Extension(app): Extension<Arc<App>>, request: Request) -> Result<Json<Proof>, Error> {
    let (mut pairs, mut inputs, mut class_path) = (query_pairs(request.uri())?, Vec::new(), Vec::new());
    let example = r#"{"inputs": ["DIGEST"], "sources": [{"name": "A.java", "text": "..."}]}"#;
    let mut sent = ProveRequest::default();
    match Upload::of(&app, request) {
        Upload::Json(body) => sent = submission::json(body, example).await?,
        Upload::Multipart(content_type, body) => {
            let mut take = |part: &str, file: TextFile| match part {
                "source" => sent.sources.push(file),
                "contracts" => sent.contracts.push(file),
                _ => sent.outline = Some(file),
            };
            for (place, source) in
                multipart::with_texts(&app, &content_type, body, &mut pairs, &TEXT_PARTS, &mut take).await?
            {
                if matches!(place, Place::Input) { &mut inputs } else { &mut class_path }.push(source);
            }
        }
        Upload::Raw(_) => {
            let forms = format!(
                "multipart/form-data with the parts `input` and `source` or `contracts`, or JSON such as {example}"
            );
            return Err(Error::InvalidRequest(format!("a proof needs classes and contracts; send {forms}")));
        }
    }
    if !pairs.is_empty() && sent.options.replace(parameters::message(&pairs, &[])?).is_some() {
        return Err(Error::InvalidRequest("give the options in the query or in the JSON, not in both".into()));
    }
    app.prove(sent, inputs, class_path).await.map(Json)
}

pub(super) async fn get(
    Extension(app): Extension<Arc<App>>,
    Parameters(request): Parameters<GetProofRequest>,
) -> Result<Json<Proof>, Error> {
    app.proof(&request.id).await.map(Json)
}

pub(super) async fn outline(
    Extension(app): Extension<Arc<App>>,
    Parameters(request): Parameters<DownloadOutlineRequest>,
) -> Result<impl IntoResponse, Error> {
    Ok((as_text("attachment; filename=\"outline.txt\""), app.proof_file(&request.id, ProofFile::Outline).await?))
}

pub(super) async fn smt(
    Extension(app): Extension<Arc<App>>,
    Parameters(request): Parameters<DownloadSmtRequest>,
) -> Result<impl IntoResponse, Error> {
    Ok((as_text("attachment; filename=\"conditions.smt2\""), app.proof_file(&request.id, ProofFile::Smt).await?))
}

fn as_text(disposition: &'static str) -> [(header::HeaderName, &'static str); 3] {
    [
        (header::CONTENT_TYPE, "text/plain; charset=utf-8"),
        (header::CONTENT_DISPOSITION, disposition),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ]
}
