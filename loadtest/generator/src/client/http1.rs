//! HTTP/1.1 on a kept connection: one write and mostly one read for a call, and no allocation.

use std::io::{self, Write};
use std::ops::Range;
use std::task::{Context, Waker};

use tokio::io::{AsyncReadExt, AsyncWriteExt, ReadBuf};
use tokio::net::TcpStream;

use super::{Call, Endpoint, Miss, quoted};
use crate::limits;

pub struct Connection {
    endpoint: Endpoint,
    /// Absent after a failure, until the next call.
    socket: Option<TcpStream>,
    /// What follows the path in every request.
    common: String,
    buffer: Vec<u8>,
}

#[derive(Debug, PartialEq)]
struct Head {
    status: u16,
    body: Range<usize>,
    has_retry_after: bool,
    closes: bool,
}

impl Connection {
    pub async fn open(endpoint: &Endpoint) -> Result<Self, Miss> {
        let token = endpoint.token.as_ref().map(|token| format!("authorization: Bearer {token}\r\n"));
        let common = format!(" HTTP/1.1\r\nhost: {}\r\n{}", endpoint.address, token.unwrap_or_default());
        let socket = Some(endpoint.connect().await?);
        Ok(Self { endpoint: endpoint.clone(), socket, common, buffer: Vec::with_capacity(8 << 10) })
    }

    pub async fn call(&mut self, call: Call<'_>) -> Result<&[u8], Miss> {
        let mut socket = match self.socket.take().filter(is_open) {
            Some(socket) => socket,
            None => self.endpoint.connect().await?,
        };
        let head = self.exchange(&mut socket, call).await.map_err(Miss::failed)?;
        self.socket = (!head.closes).then_some(socket);
        let body = &self.buffer[head.body];
        match (head.status, call) {
            (304, Call::Certificate { held: Some(_), .. }) | (200, _) | (202, Call::Submit { .. }) => Ok(body),
            (429, _) if head.has_retry_after => Err(Miss::Refused),
            (status, _) => Err(Miss::Failed(format!("status {status}: {}", quoted(body)))),
        }
    }

    async fn exchange(&mut self, socket: &mut TcpStream, call: Call<'_>) -> io::Result<Head> {
        self.buffer.clear();
        write_request(&mut self.buffer, &self.common, call)?;
        socket.write_all(&self.buffer).await?;
        self.buffer.clear();
        let mut head = None;
        loop {
            if socket.read_buf(&mut self.buffer).await? == 0 {
                return Err(io::Error::other("the server closed the connection"));
            }
            if head.is_none() {
                head = read_head(&self.buffer)?;
            }
            if let Some(whole) = head.take_if(|head| head.body.end <= self.buffer.len()) {
                return Ok(whole);
            }
            if self.buffer.len() > limits::REPLY_BYTES {
                return Err(io::Error::other("the reply is too large"));
            }
        }
    }
}

/// A server closes a connection that has long been idle.
fn is_open(socket: &TcpStream) -> bool {
    let mut context = Context::from_waker(Waker::noop());
    socket.poll_peek(&mut context, &mut ReadBuf::new(&mut [0])).is_pending()
}

fn write_request(out: &mut Vec<u8>, common: &str, call: Call<'_>) -> io::Result<()> {
    match call {
        Call::Health => write!(out, "GET /healthz{common}\r\n"),
        Call::Ready => write!(out, "GET /readyz{common}\r\n"),
        Call::Poll(id) => write!(out, "GET /v1/verifications/{id}{common}\r\n"),
        Call::Certificate { digest, held: None } => write!(out, "GET /v1/certificates/{digest}{common}\r\n"),
        Call::Certificate { digest, held: Some(tag) } => {
            write!(out, "GET /v1/certificates/{digest}{common}if-none-match: \"{tag}\"\r\n\r\n")
        }
        Call::SubmitDigest(digest) => {
            let (before, after) = (r#"{"inputs":[""#, r#""]}"#);
            let length = before.len() + digest.len() + after.len();
            write!(out, "POST /v1/verifications{common}content-type: application/json\r\n")?;
            write!(out, "content-length: {length}\r\n\r\n{before}{digest}{after}")
        }
        Call::Submit { artifact, waits } => {
            let prefer = if waits { "" } else { "prefer: respond-async\r\n" };
            write!(out, "POST /v1/verifications{common}{prefer}content-length: {}\r\n\r\n", artifact.len())?;
            Write::write_all(out, artifact)
        }
    }
}

/// Nothing until all of it has come.
fn read_head(bytes: &[u8]) -> io::Result<Option<Head>> {
    let mut headers = [httparse::EMPTY_HEADER; limits::HEADERS];
    let mut reply = httparse::Response::new(&mut headers);
    let httparse::Status::Complete(start) = reply.parse(bytes).map_err(io::Error::other)? else { return Ok(None) };
    let header = |name| reply.headers.iter().find(|header| header.name.eq_ignore_ascii_case(name)).map(|it| it.value);
    let status = reply.code.unwrap_or_default();
    // A 304 gives the length of what it does not send.
    let length = match status {
        304 => Some(0),
        _ => header("content-length").and_then(|text| str::from_utf8(text).ok()?.parse::<usize>().ok()),
    };
    let length = length.ok_or_else(|| io::Error::other("the reply has no Content-Length"))?;
    Ok(Some(Head {
        status,
        body: start..start.saturating_add(length),
        has_retry_after: header("retry-after").is_some(),
        closes: header("connection").is_some_and(|value| value.eq_ignore_ascii_case(b"close")),
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_head_is_read_only_when_it_is_whole() {
        let head = b"HTTP/1.1 429 Busy\r\nContent-Length: 7\r\nRetry-After: 1\r\nConnection: close\r\n\r\n";
        assert!((0..head.len()).all(|end| read_head(&head[..end]).unwrap().is_none()));
        let expected = Head { status: 429, body: head.len()..head.len() + 7, has_retry_after: true, closes: true };
        assert_eq!(read_head(head).unwrap(), Some(expected));
    }

    #[tokio::test]
    async fn a_connection_that_the_server_closed_is_not_used_again() {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let socket = TcpStream::connect(listener.local_addr().unwrap()).await.unwrap();
        let accepted = listener.accept().await.unwrap();
        assert!(is_open(&socket));
        drop(accepted);
        socket.readable().await.unwrap();
        assert!(!is_open(&socket));
    }

    #[test]
    fn a_304_has_no_body_whatever_its_length() {
        let head = read_head(b"HTTP/1.1 304 Not Modified\r\ncontent-length: 900\r\n\r\n").unwrap().unwrap();
        assert!(head.body.is_empty());
        assert!(read_head(b"HTTP/1.1 200 OK\r\ntransfer-encoding: chunked\r\n\r\n").is_err());
    }
}
