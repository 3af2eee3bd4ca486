//! A host that answers as it is told, and remembers what it was asked.

use std::collections::{HashMap, VecDeque};
use std::net::SocketAddr;
use std::sync::{Arc, Mutex};

use axum::Router;
use axum::body::Body;
use axum::extract::State;
use axum::http::{HeaderMap, Method, Uri};
use axum::response::Response;
use bytes::Bytes;
use futures_util::{StreamExt, stream};
use serde_json::Value;
use tokio::net::TcpListener;

#[derive(Clone, Default)]
pub struct Answer {
    status: u16,
    headers: Vec<(&'static str, String)>,
    body: Bytes,
    /// The body then has no length, and neither goes on nor ends.
    hangs: bool,
}

#[derive(Clone)]
pub struct Seen {
    /// Such as `GET /a?b=c`.
    pub line: String,
    pub headers: HeaderMap,
    pub body: Bytes,
}

#[derive(Default)]
struct Script {
    answers: HashMap<String, VecDeque<Answer>>,
    seen: Vec<Seen>,
}

pub struct Mock {
    pub address: SocketAddr,
    script: Arc<Mutex<Script>>,
}

impl Answer {
    pub fn status(status: u16) -> Self {
        Self { status, ..Self::default() }
    }

    pub fn bytes(body: &[u8]) -> Self {
        Self { body: body.to_vec().into(), ..Self::status(200) }
    }

    pub fn json(status: u16, value: &Value) -> Self {
        Self { status, ..Self::bytes(value.to_string().as_bytes()) }.header("content-type", "application/json")
    }

    pub fn redirect(to: &str) -> Self {
        Self::status(302).header("location", to)
    }

    pub fn header(mut self, name: &'static str, value: &str) -> Self {
        self.headers.push((name, value.to_owned()));
        self
    }

    pub fn hanging(self) -> Self {
        Self { hangs: true, ..self }
    }
}

impl Seen {
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap()
    }
}

impl Mock {
    pub async fn start() -> Self {
        let (listener, script) = (TcpListener::bind("127.0.0.1:0").await.unwrap(), Arc::default());
        let address = listener.local_addr().unwrap();
        tokio::spawn(
            axum::serve(listener, Router::new().fallback(answer).with_state(Arc::clone(&script))).into_future(),
        );
        Self { address, script }
    }

    pub fn url(&self, path: &str) -> String {
        format!("http://{}{path}", self.address)
    }

    /// The answers come in turn, and the last for good. A request that has none gets a 404.
    pub fn on(&self, line: &str, answers: impl IntoIterator<Item = Answer>) {
        self.script.lock().unwrap().answers.insert(line.to_owned(), answers.into_iter().collect());
    }

    /// Puts one answer before those that there are.
    pub fn once(&self, line: &str, answer: Answer) {
        self.script.lock().unwrap().answers.get_mut(line).unwrap().push_front(answer);
    }

    /// The requests whose lines start with this.
    pub fn seen(&self, start: &str) -> Vec<Seen> {
        self.script.lock().unwrap().seen.iter().filter(|seen| seen.line.starts_with(start)).cloned().collect()
    }
}

async fn answer(
    State(script): State<Arc<Mutex<Script>>>,
    method: Method,
    uri: Uri,
    headers: HeaderMap,
    body: Bytes,
) -> Response {
    let (mut script, line) = (script.lock().unwrap(), format!("{method} {uri}"));
    let answer = match script.answers.get_mut(&line) {
        Some(answers) if answers.len() > 1 => answers.pop_front().unwrap(),
        Some(answers) => answers[0].clone(),
        None => Answer::status(404),
    };
    script.seen.push(Seen { line, headers, body });
    let head = Response::builder().status(answer.status);
    let head = answer.headers.iter().fold(head, |head, (name, value)| head.header(*name, value));
    let endless = stream::iter([std::io::Result::Ok(answer.body.clone())]).chain(stream::pending());
    head.body(if answer.hangs { Body::from_stream(endless) } else { answer.body.into() }).unwrap()
}
