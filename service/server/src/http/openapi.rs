//! The OpenAPI document. The routes are described here; schemas and parameters come from the `.proto` files.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use axum::Json;
use classgate_api::{ReportFormat, v1};
use prost::Name;
use prost_types::field_descriptor_proto::Type;
use serde_json::{Map, Value, json};

use super::certificates::KEY_SET_TYPE;
use super::problem;
use super::schema::{Field, SCHEMA};
use super::submission::{CALLBACK, CLASS_PATH, NAME};

const SCHEMAS: &str = "#/components/schemas/";
const DIGEST_PATTERN: &str = "^[0-9a-fA-F]{64}$";

pub(super) async fn get() -> Json<&'static Value> {
    static DOCUMENT: LazyLock<Value> = LazyLock::new(document);
    Json(&DOCUMENT)
}

fn document() -> Value {
    let paths = paths();
    json!({
        "openapi": "3.1.0",
        "info": {
            "title": "classgate",
            "version": env!("CARGO_PKG_VERSION"),
            "description": "Verifies JVM bytecode. A rejected artifact is a successful request.",
        },
        "components": {
            "schemas": schemas(&paths),
            "securitySchemes": { "token": { "type": "http", "scheme": "bearer" } },
        },
        "security": [{ "token": [] }, {}],
        "paths": paths,
    })
}

fn paths() -> Value {
    let text = || json!({ "text/plain": { "schema": { "type": "string" } } });
    let any_object = json!({ "application/json": { "schema": { "type": "object" } } });
    let plain = |id, summary, content| json!({ "get": operation(id, summary, Vec::new(), content) });
    json!({
        "/v1/verifications": {
            "post": submit(),
            "get": twin::<v1::ListVerificationsRequest>("Recent verifications", as_json::<v1::ListVerificationsResponse>()),
        },
        "/v1/verifications/{id}": {
            "get": twin::<v1::GetVerificationRequest>("The result, or the state of the work", as_json::<v1::Verification>()),
            "delete": twin::<v1::CancelVerificationRequest>("Cancel unfinished work", as_json::<v1::Verification>()),
        },
        "/v1/verifications/{id}/events": read::<v1::WatchVerificationRequest>(
            "Each state of the work until it ends, as server-sent events",
            json!({ "text/event-stream": {} }),
        ),
        "/v1/verifications/{id}/classes": read::<v1::ListClassesRequest>(
            "A page of classes",
            as_json::<v1::ListClassesResponse>(),
        ),
        "/v1/verifications/{id}/findings": read::<v1::ListFindingsRequest>(
            "A page of findings",
            as_json::<v1::ListFindingsResponse>(),
        ),
        "/v1/verifications/{id}/export": read::<v1::DownloadExportRequest>(
            "One method for SPIN, NuSMV or Graphviz",
            json!({ "text/plain": text()["text/plain"], "text/vnd.graphviz": text()["text/plain"] }),
        ),
        "/v1/verifications/{id}/types": read::<v1::GetMethodTypesRequest>(
            "Each instruction of a method with the frame before it",
            as_json::<v1::GetMethodTypesResponse>(),
        ),
        "/v1/verifications/{id}/certificate": download(
            "DownloadCertificate",
            "The certificate bundle of a verified artifact",
            parameters::<v1::DownloadCertificateRequest>(),
            binary(),
        ),
        "/v1/verifications/{id}/report": read::<v1::DownloadReportRequest>("The whole result as a report", reports()),
        "/v1/verifications/{id}/attestation": read::<v1::GetAttestationRequest>("A signed statement on the result", any_object.clone()),
        "/v1/artifacts/{sha256}": artifact(),
        "/v1/certificates/{sha256}": download(
            "GetCertificate",
            "The certificate bundle of a stored artifact, issued on the first request",
            parameters::<v1::CertificateQuery>(),
            binary(),
        ),
        "/v1/certificates/{sha256}/preverified": { "get": operation(
            "GetPreverified",
            "The artifact rewritten without subroutines, and its certificate",
            parameters::<v1::CertificateQuery>(),
            as_json::<v1::Preverified>(),
        ) },
        "/v1/proofs": { "post": prove() },
        "/v1/proofs/{id}": read::<v1::GetProofRequest>("A proof of contracts", as_json::<v1::Proof>()),
        "/v1/proofs/{id}/outline": read::<v1::DownloadOutlineRequest>("An assertion before each instruction", text()),
        "/v1/proofs/{id}/smt": read::<v1::DownloadSmtRequest>("The solver's questions, in SMT-LIB", text()),
        "/v1/platforms": read::<v1::ListPlatformsRequest>("A page of platforms", as_json::<v1::ListPlatformsResponse>()),
        "/v1/platforms/{name}": platform(),
        "/v1/policies": read::<v1::ListPoliciesRequest>("A page of policies", as_json::<v1::ListPoliciesResponse>()),
        "/v1/policies/{name}": policy(),
        "/v1/deliveries": read::<v1::ListDeliveriesRequest>("A page of deliveries", as_json::<v1::ListDeliveriesResponse>()),
        "/v1/deliveries/{delivery}": read::<v1::GetDeliveryRequest>("A delivery", as_json::<v1::Delivery>()),
        "/v1/deliveries/{delivery}/resend": {
            "post": twin::<v1::ResendDeliveryRequest>("Start a delivery again", as_json::<v1::Delivery>()),
        },
        "/v1/hooks/{name}": { "post": hook() },
        "/v1/whoami": read::<v1::GetCallerRequest>("The tenant and the scope of the token", as_json::<v1::Caller>()),
        "/.well-known/jwks.json": download(
            "GetKeySet",
            "The public keys that have signed certificates, retired ones included",
            Vec::new(),
            json!({ KEY_SET_TYPE: { "schema": { "type": "object", "required": ["keys"] } } }),
        ),
        "/healthz": plain("Live", "The process is serving", text()),
        "/readyz": plain("Ready", "The database and the blob store work", text()),
        "/metrics": plain("Metrics", "Metrics for Prometheus", text()),
        "/openapi.json": plain("OpenApi", "This document", any_object),
        "/": plain("Index", "The web page", json!({ "text/html": { "schema": { "type": "string" } } })),
    })
}

fn submit() -> Value {
    let mut parameters = parameters::<v1::Options>();
    parameters.push(json!({
        "name": CLASS_PATH,
        "in": "query",
        "description": "Digests of stored artifacts. They follow the class path of the body.",
        "explode": false,
        "schema": { "type": "array", "items": { "type": "string", "pattern": DIGEST_PATTERN } },
    }));
    for (name, description) in [(NAME, "What lists call it."), (CALLBACK, "A URL to post the result to.")] {
        parameters
            .push(json!({ "name": name, "in": "query", "description": description, "schema": { "type": "string" } }));
    }
    parameters.push(json!({
        "name": "Prefer",
        "in": "header",
        "description": "`respond-async` for a 202 at once, or `wait=SECONDS` for one if the work takes longer.",
        "schema": { "type": "string" },
    }));
    let content = upload::<v1::VerifyRequest>(&["input", CLASS_PATH]);
    let mut submit = operation("Verify", "The verdict on artifacts", parameters, as_json::<v1::Verification>());
    submit["requestBody"] = json!({
        "description": "A class file, an archive or Jasmin text. Any other content type counts as raw bytes too.",
        "required": true,
        "content": content,
    });
    submit["responses"]["202"] = json!({
        "description": "The work goes on",
        "headers": { "Location": { "description": "Where to poll", "schema": { "type": "string" } } },
        "content": as_json::<v1::Verification>(),
    });
    submit
}

fn prove() -> Value {
    let mut content = upload::<v1::ProveRequest>(&[&["input", CLASS_PATH][..], &super::proofs::TEXT_PARTS].concat());
    content.as_object_mut().map(|forms| forms.remove("application/octet-stream"));
    let summary = "Whether methods meet their contracts";
    let mut prove = operation("Prove", summary, parameters::<v1::ProofOptions>(), as_json::<v1::Proof>());
    prove["requestBody"] = json!({ "required": true, "content": content });
    prove
}

fn artifact() -> Value {
    let named = parameters::<v1::GetArtifactRequest>;
    let stored = as_json::<v1::UploadArtifactResponse>;
    let mut put = operation("UploadArtifact", "Store an artifact under its digest", named(), stored());
    put["requestBody"] = json!({ "required": true, "content": binary() });
    put["responses"]["200"]["description"] = "The server had it already".into();
    put["responses"]["201"] = json!({ "description": "It is new", "content": stored() });
    let mut artifact = download("DownloadArtifact", "The bytes of a stored artifact", named(), binary());
    artifact["put"] = put;
    artifact
}

fn platform() -> Value {
    let stored = as_json::<v1::PutPlatformResponse>;
    let parameters = parameters::<v1::PutPlatformRequest>();
    let mut put = operation("PutPlatform", "Store a library under a name", parameters, stored());
    put["requestBody"] = json!({ "required": true, "content": upload::<v1::PutPlatformRequest>(&["jar"]) });
    put["responses"]["200"]["description"] = "The name was in use, and now stands for this library".into();
    put["responses"]["201"] = json!({ "description": "The name is new", "content": stored() });
    let mut platform = read::<v1::GetPlatformRequest>("A platform", as_json::<v1::Platform>());
    platform["put"] = put;
    platform
}

fn policy() -> Value {
    let stored = as_json::<v1::PutPolicyResponse>;
    let mut put =
        operation("PutPolicy", "Store the next version of a policy", parameters::<v1::GetPolicyRequest>(), stored());
    put["requestBody"] = json!({ "required": true, "content": { "text/plain": { "schema": { "type": "string" } } } });
    put["responses"]["200"]["description"] = "The newest version has this text already".into();
    put["responses"]["201"] = json!({ "description": "It is a new version", "content": stored() });
    let mut policy = read::<v1::GetPolicyRequest>("A policy with its text", as_json::<v1::Policy>());
    policy["put"] = put;
    policy
}

fn hook() -> Value {
    let name = json!({ "name": "name", "in": "path", "required": true, "schema": { "type": "string" } });
    let receipt = as_json::<v1::HookReceipt>;
    let mut post =
        operation("ReceiveEvent", "Take an event from a CI system, signed as it signs", vec![name], receipt());
    post["security"] = json!([]);
    post["requestBody"] =
        json!({ "required": true, "content": { "application/json": { "schema": { "type": "object" } } } });
    post["responses"]["200"]["description"] = "The event is known already, or asks for nothing".into();
    post["responses"]["202"] = json!({ "description": "It is stored, and a status will follow", "content": receipt() });
    post
}

fn reports() -> Value {
    use ReportFormat::{Html, Json, Jsonl, Junit, Sarif, Text};
    let content =
        |format: ReportFormat| (format.media_type().split(';').next().unwrap_or_default().to_owned(), json!({}));
    Value::Object([Text, Json, Jsonl, Sarif, Junit, Html].into_iter().map(content).collect())
}

/// The three forms of a body with artifacts. The first kind of part is required.
fn upload<Request: Name>(parts: &[&str]) -> Value {
    let files = json!({ "type": "array", "items": { "type": "string", "format": "binary" } });
    let properties: Map<_, _> = parts.iter().map(|&part| (part.to_owned(), files.clone())).collect();
    let mut content = binary();
    content["application/json"] = json!({ "schema": reference(Request::NAME) });
    content["multipart/form-data"] =
        json!({ "schema": { "type": "object", "properties": properties, "required": [parts[0]] } });
    content
}

/// A GET and a HEAD with an entity tag, conditions and ranges.
fn download(id: &str, summary: &str, mut parameters: Vec<Value>, content: Value) -> Value {
    let text = |description| json!({ "description": description, "schema": { "type": "string" } });
    for (name, description) in [
        ("If-None-Match", "The tags that the client has, for a 304 if one is still right."),
        ("If-Match", "The tag that the client expects, for a 412 if it is no longer right."),
        ("Range", "One range of bytes, for a 206, or a 416 if it starts past the end."),
        ("If-Range", "The tag that the range is meant for. If it is no longer right, the whole is sent."),
    ] {
        let mut header = text(description);
        (header["name"], header["in"]) = (name.into(), "header".into());
        parameters.push(header);
    }
    let mut headers = json!({
        "ETag": text("The SHA-256 digest of the whole, in quotes"),
        "Cache-Control": text("How long a cache may use it without asking again"),
    });
    let unchanged = json!({ "description": "The client has it already", "headers": headers });
    let head = json!({
        "operationId": format!("{id}Head"),
        "summary": format!("{summary}: only the headers"),
        "parameters": parameters,
        "responses": {
            "200": { "description": "It is there, and Content-Length is its size", "headers": headers },
            "304": unchanged,
            "default": { "description": "An error" },
        },
    });
    let mut get = operation(id, summary, parameters, content.clone());
    get["responses"]["200"]["headers"] = headers.clone();
    get["responses"]["304"] = unchanged;
    headers["Content-Range"] = text("Where the part stands in the whole");
    // A part keeps the media type of the whole, but not its schema.
    let parts: Value = content.as_object().into_iter().flatten().map(|(kind, _)| (kind.clone(), json!({}))).collect();
    get["responses"]["206"] = json!({ "description": "The range", "headers": headers, "content": parts });
    json!({ "get": get, "head": head })
}

/// A GET that is the twin of the RPC with this request.
fn read<Request: Name>(summary: &str, content: Value) -> Value {
    json!({ "get": twin::<Request>(summary, content) })
}

fn twin<Request: Name>(summary: &str, content: Value) -> Value {
    operation(Request::NAME.trim_end_matches("Request"), summary, parameters::<Request>(), content)
}

fn operation(id: &str, summary: &str, parameters: Vec<Value>, content: Value) -> Value {
    let error = json!({
        "description": "An error. If sending the request again can help, Retry-After says when.",
        "content": { problem::CONTENT_TYPE: { "schema": reference(v1::Problem::NAME) } },
    });
    json!({
        "operationId": id,
        "summary": summary,
        "parameters": parameters,
        "responses": { "200": { "description": summary, "content": content }, "default": error },
    })
}

fn parameters<Request: Name>() -> Vec<Value> {
    let parameter = |field: &Field| {
        let is_digest = matches!(field.name.as_str(), "id" | "sha256");
        let in_path = is_digest || matches!(field.name.as_str(), "name" | "delivery");
        let digest = json!({ "type": "string", "pattern": DIGEST_PATTERN });
        let schema = if is_digest {
            digest
        } else if field.repeated {
            json!({ "type": "array", "items": digest })
        } else if field.kind == Type::Enum {
            let choices: Vec<_> = SCHEMA.enums[&field.type_name].choices().map(|(short, _)| short).collect();
            json!({ "type": "string", "enum": choices })
        } else {
            value_schema(field)
        };
        let place = if in_path { "path" } else { "query" };
        json!({ "name": field.name, "in": place, "required": in_path, "description": field.comment, "schema": schema })
    };
    SCHEMA.parameters_of::<Request>().map(parameter).collect()
}

fn as_json<T: Name>() -> Value {
    json!({ "application/json": { "schema": reference(T::NAME) } })
}

fn binary() -> Value {
    json!({ "application/octet-stream": { "schema": { "type": "string", "format": "binary" } } })
}

fn reference(name: &str) -> Value {
    json!({ "$ref": format!("{SCHEMAS}{name}") })
}

/// The schemas that the paths lead to.
fn schemas(paths: &Value) -> Map<String, Value> {
    let paths = paths.to_string();
    let (mut used, mut sent) = (BTreeSet::new(), BTreeSet::new());
    for name in SCHEMA.messages.keys().filter(|name| paths.contains(&format!("{SCHEMAS}{name}\""))) {
        reach(name, &mut used);
    }
    reach(v1::VerifyRequest::NAME, &mut sent);
    reach(v1::PutPlatformRequest::NAME, &mut sent);
    reach(v1::ProveRequest::NAME, &mut sent);
    used.into_iter().map(|name| (name.to_owned(), named_schema(name, sent.contains(name)))).collect()
}

fn reach<'a>(name: &'a str, seen: &mut BTreeSet<&'a str>) {
    if seen.insert(name)
        && let Some(message) = SCHEMA.messages.get(name)
    {
        message
            .fields
            .iter()
            .filter(|field| !field.type_name.is_empty())
            .for_each(|field| reach(&field.type_name, seen));
    }
}

/// Replies spell out their defaults, but a client may leave any field out.
fn named_schema(name: &str, sent_by_clients: bool) -> Value {
    let Some(message) = SCHEMA.messages.get(name) else {
        let choice = &SCHEMA.enums[name];
        return json!({ "type": "string", "description": choice.comment, "enum": choice.values });
    };
    let property = |field: &Field| {
        let one = value_schema(field);
        let mut schema = if field.repeated { json!({ "type": "array", "items": one }) } else { one };
        schema["description"] = field.comment.as_str().into();
        (field.json_name.clone(), schema)
    };
    let properties: Map<_, _> = message.fields.iter().map(property).collect();
    let required = message.fields.iter().filter(|field| !field.optional && !sent_by_clients);
    let required: Vec<_> = required.map(|field| &field.json_name).collect();
    json!({ "type": "object", "description": message.comment, "properties": properties, "required": required })
}

fn value_schema(field: &Field) -> Value {
    match field.kind {
        Type::Message | Type::Group | Type::Enum => reference(&field.type_name),
        Type::String => json!({ "type": "string" }),
        Type::Bytes => json!({ "type": "string", "contentEncoding": "base64" }),
        Type::Bool => json!({ "type": "boolean" }),
        Type::Double | Type::Float => json!({ "type": "number" }),
        Type::Uint32 | Type::Fixed32 => json!({ "type": "integer", "minimum": 0, "maximum": u32::MAX }),
        Type::Int32 | Type::Sint32 | Type::Sfixed32 => json!({ "type": "integer", "format": "int32" }),
        Type::Uint64 | Type::Fixed64 | Type::Int64 | Type::Sint64 | Type::Sfixed64 => {
            json!({ "type": "string", "format": "int64" })
        }
    }
}
