//! A small HTTP client.

use axum::body::Body;
use axum::http::{self, HeaderMap};
use bytes::Bytes;
use hyper_util::client::legacy::Client;
use hyper_util::rt::TokioExecutor;
use serde_json::Value;

const BOUNDARY: &str = "between-the-parts";

pub struct Request {
    head: http::request::Builder,
    body: Body,
}

pub struct Reply {
    pub status: u16,
    pub body: Bytes,
    headers: HeaderMap,
}

/// A multipart body.
#[derive(Default)]
pub struct Form(Vec<u8>);

impl Request {
    pub fn new(method: &str, url: &str) -> Self {
        Self { head: http::Request::builder().method(method).uri(url), body: Body::empty() }
    }

    pub fn header(self, name: &str, value: &str) -> Self {
        Self { head: self.head.header(name, value), ..self }
    }

    pub fn body(self, bytes: &[u8]) -> Self {
        Self { body: bytes.to_vec().into(), ..self }
    }

    /// Sends the bytes without saying how many there are.
    pub fn chunked(self, bytes: &[u8]) -> Self {
        let pieces: Vec<_> = bytes.chunks(1000).map(|piece| std::io::Result::Ok(piece.to_vec())).collect();
        Self { body: Body::from_stream(futures_util::stream::iter(pieces)), ..self }
    }

    pub fn json(self, value: &Value) -> Self {
        self.header("content-type", "application/json; charset=utf-8").body(value.to_string().as_bytes())
    }

    pub fn form(self, form: Form) -> Self {
        self.unfinished_form(Form([form.0, format!("--{BOUNDARY}--\r\n").into_bytes()].concat()))
    }

    pub fn unfinished_form(self, form: Form) -> Self {
        self.header("content-type", &format!("multipart/form-data; boundary={BOUNDARY}")).body(&form.0)
    }

    pub async fn send(self) -> Reply {
        let client = Client::builder(TokioExecutor::new()).build_http();
        let (head, body) = client.request(self.head.body(self.body).unwrap()).await.unwrap().into_parts();
        let body = axum::body::to_bytes(Body::new(body), usize::MAX).await.unwrap();
        Reply { status: head.status.as_u16(), headers: head.headers, body }
    }
}

impl Reply {
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    #[track_caller]
    pub fn text(&self, status: u16) -> String {
        let text = String::from_utf8_lossy(&self.body).into_owned();
        assert_eq!(self.status, status, "{text}");
        text
    }

    #[track_caller]
    pub fn json(&self, status: u16) -> Value {
        serde_json::from_str(&self.text(status)).unwrap()
    }

    /// Asserts that this is that RFC 9457 problem, and that its detail has those words.
    #[track_caller]
    pub fn assert_problem(&self, status: u16, reason: &str, words: &str) {
        let problem = self.json(status);
        assert_eq!(self.header("content-type"), "application/problem+json");
        assert_eq!((&problem["status"], &problem["reason"]), (&status.into(), &reason.into()), "{problem}");
        assert!(problem["detail"].as_str().unwrap().contains(words), "no {words:?} in {problem}");
    }
}

impl Form {
    pub fn file(self, name: &str, file_name: &str, content: &[u8]) -> Self {
        self.part(&format!(r#"name="{name}"; filename="{file_name}""#), content)
    }

    pub fn text(self, name: &str, text: &str) -> Self {
        self.part(&format!(r#"name="{name}""#), text.as_bytes())
    }

    fn part(self, naming: &str, content: &[u8]) -> Self {
        let head = format!("--{BOUNDARY}\r\nContent-Disposition: form-data; {naming}\r\n\r\n");
        Self([&self.0, head.as_bytes(), content, b"\r\n"].concat())
    }
}
