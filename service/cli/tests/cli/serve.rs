use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::support::{BAD, Folder, Run};

/// A running server, which is killed when dropped.
pub struct Server {
    process: Child,
    pub address: String,
    curl: String,
}

impl Server {
    pub fn start(command: &mut Command) -> Self {
        let process = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut server = Self { process, address: String::new(), curl: String::new() };
        let mut lines = BufReader::new(server.process.stdout.take().unwrap()).lines().map(Result::unwrap);
        server.address = lines.next().expect("the URL").split_once("http://").unwrap().1.to_owned();
        server.curl = lines.next().expect("the curl line");
        server
    }

    fn post(&self, body: &str) -> String {
        self.send("POST /v1/verifications", body)
    }

    pub fn send(&self, request: &str, body: &str) -> String {
        let (address, length, mut reply) = (&self.address, body.len(), String::new());
        let mut connection = TcpStream::connect(address).unwrap();
        connection.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        let headers = format!("Host: {address}\r\nConnection: close\r\nContent-Length: {length}");
        connection.write_all(format!("{request} HTTP/1.1\r\n{headers}\r\n\r\n{body}").as_bytes()).unwrap();
        connection.read_to_string(&mut reply).unwrap();
        reply
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        drop(self.process.kill());
        drop(self.process.wait());
    }
}

#[test]
fn it_prints_its_real_port_and_a_request_that_works() {
    let folder = Folder::new();
    let server = Server::start(&mut folder.write("examples/Bad.j", BAD).command("serve --listen 127.0.0.1:0"));
    assert_eq!(
        server.curl,
        format!("Try: curl --data-binary @examples/Bad.j http://{}/v1/verifications", server.address)
    );
    let reply = server.post(BAD);
    assert!(reply.starts_with("HTTP/1.1 200") && reply.contains("VERDICT_REJECTED"), "{reply}");
    assert!(folder.path("classgate-data").is_dir());
}

#[test]
#[cfg(unix)]
fn a_signal_ends_it_cleanly() {
    for signal in ["TERM", "INT"] {
        let folder = Folder::new();
        let mut server = Server::start(&mut folder.command("serve --listen 127.0.0.1:0"));
        let kill = format!("kill -{signal} {}", server.process.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert_eq!(server.process.wait().unwrap().code(), Some(0));
    }
}

#[test]
fn a_flag_wins_over_a_variable_and_that_over_the_file() {
    for (flag, variable, winner) in
        [("--data-dir flag", "variable", "flag"), ("", "variable", "variable"), ("", "", "file")]
    {
        let folder = Folder::new();
        folder.write("serve.toml", "listen = '127.0.0.1:0'\ndata-dir = 'file'\n");
        let mut command = folder.command(&format!("serve {flag}"));
        let _server = Server::start(command.env("CLASSGATE_CONFIG", "serve.toml").env("CLASSGATE_DATA_DIR", variable));
        let made: Vec<_> = ["flag", "variable", "file"].into_iter().filter(|name| folder.path(name).exists()).collect();
        assert_eq!(made, [winner]);
    }
}

#[test]
fn the_file_may_be_saved_in_any_usual_way() {
    let text = "# größe\r\nlisten = '127.0.0.1:0'\r\nmax_upload_bytes = 1_00\r\nmax-message-bytes = '1M'\r\n";
    let marked = format!("\u{feff}{text}");
    let utf16 = |unit: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(unit).collect::<Vec<_>>();
    for bytes in [text.into(), marked.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
        let folder = Folder::new();
        let server = Server::start(&mut folder.write("serve.toml", bytes).command("serve --config serve.toml"));
        let reply = server.post(BAD);
        assert!(reply.starts_with("HTTP/1.1 413"), "{reply}");
    }
}

#[test]
fn a_fault_in_the_file_is_named_with_its_line_and_no_secret() {
    let folder = Folder::new();
    for (line, complaint) in [
        (&b"wrokers = 2"[..], "unknown key `wrokers`"),
        (b"[server]\nworkers = 2", "unknown key `server`"),
        (b"config = 'other.toml'", "unknown key `config`"),
        (b"workers = 'many'", "invalid value for `workers`"),
        (b"workers = -1", "invalid value for `workers`"),
        (b"workers = [1]", "a string or a whole number"),
        (b"data_dir = 'other'", "set twice"),
        (b"database-url = postgres://user:hunter2@localhost/db", "not TOML"),
        (b"listen = '\xe9'", "UTF-8"),
    ] {
        folder.write("serve.toml", [b"data-dir = 'data'\r\n\r\n", line].concat());
        let run = folder.run("serve --config serve.toml").fails_with("serve.toml, line 3").complains(complaint);
        assert!(!run.stderr.contains("hunter2") && !folder.path("data").exists());
    }
    folder.run("serve --config absent.toml").fails_with("absent.toml");
}

#[test]
fn a_setting_that_cannot_work_ends_with_status_2() {
    let (folder, taken) = (Folder::new(), TcpListener::bind("127.0.0.1:0").unwrap());
    folder.run(&format!("serve --listen {}", taken.local_addr().unwrap())).fails_with("cannot listen");
    Run::from(folder.command("serve").env("CLASSGATE_WORKERS", "0").output().unwrap()).fails_with("--workers");
}

#[test]
fn every_flag_has_its_variable() {
    let help = Folder::new().run("serve --help").exits(0).stdout;
    let flags: Vec<_> =
        help.lines().filter_map(|line| line.trim_start().strip_prefix("--")?.split(' ').next()).collect();
    assert!(flags.contains(&"listen"), "{help}");
    for flag in flags {
        assert!(help.contains(&format!("[env: CLASSGATE_{}", flag.replace('-', "_").to_uppercase())), "{flag}");
    }
}
