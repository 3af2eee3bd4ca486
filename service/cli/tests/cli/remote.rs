//! `verify --server`, with the tokens that `token` makes.

use std::io::{Read, Write};
use std::net::TcpListener;

use crate::gate::{NO_GC, caller};
use crate::serve::Server;
use crate::support::{BAD, BASE, DERIVED, Folder, GOOD, class, zip};

fn start(folder: &Folder) -> Server {
    Server::start(&mut folder.command("serve --listen 127.0.0.1:0 --data-dir data"))
}

#[test]
fn it_prints_what_a_local_run_prints_with_the_same_status() {
    let folder = Folder::new();
    folder.write_jar("app.jar", &[GOOD, BAD, DERIVED]).write("Good.j", GOOD).write("junk.class", "no class");
    folder.write("classes/app/Derived.class", class(DERIVED)).write("lib/lib/Base.class", class(BASE));
    folder
        .write("empty.jar", zip(Vec::<(&str, _)>::new()))
        .write("Caller.j", caller(&["java/lang/System/gc()V", "a/B/gone()V"]));
    folder.write("p.toml", format!("link = true\nclasspath = 'lib'\n{NO_GC}"));
    folder.write("base", folder.run("verify app.jar --format json").stdout);
    let server = start(&folder);
    for (arguments, status) in [
        ("Good.j --target 17", 0),
        ("app.jar", 1),
        ("app.jar --engine model --format sarif", 1),
        ("app.jar empty.jar --format junit", 1),
        ("app.jar --baseline base --format html", 0),
        ("junk.class Good.j --separately --format jsonl", 1),
        ("classes", 3),
        ("classes --classpath lib --format json", 0),
        ("Caller.j classes --policy p.toml", 1),
        ("app.jar --method nothing", 2),
        ("absent.jar", 2),
    ] {
        let local = folder.run(&format!("verify {arguments}")).exits(status);
        let remote = folder.run(&format!("verify {arguments} --server http://{}", server.address)).exits(status);
        assert_eq!(remote.stdout, local.stdout, "{arguments}");
    }
}

#[test]
fn it_warns_of_a_misspelt_forbidden_name() {
    let folder = Folder::new();
    let server = start(folder.write("Good.j", GOOD).write("p.toml", NO_GC.replace("gc", "gcc")));
    let run = folder.run(&format!("verify Good.j --policy p.toml --server http://{}", server.address)).exits(0);
    assert!(run.stderr.contains("the policy forbids java/lang/System.gcc"), "{}", run.stderr);
}

#[test]
fn it_uploads_again_what_the_server_finds_damaged() {
    let folder = Folder::new();
    let server = start(folder.write("Good.j", GOOD));
    let verify = |target| folder.run(&format!("verify Good.j --target {target} --server http://{}", server.address));
    let only_child = |folder: std::path::PathBuf| folder.read_dir().unwrap().next().unwrap().unwrap().path();
    verify(17).exits(0);
    std::fs::write(only_child(only_child(folder.path("data/artifacts/default"))), BAD).unwrap();
    verify(21).exits(0);
}

#[test]
fn a_token_from_the_command_line_opens_the_server_until_it_is_revoked() {
    let folder = Folder::new();
    folder.write("Good.j", GOOD).write("c.toml", "data-dir = 'data'\nallow-host = ['a.test', '*.b.test:443']");
    let token = folder.run("token create --tenant ci --name nightly --expires-in 90d --config c.toml").exits(0).stdout;
    let token = token.trim();
    folder.run("tenant set ci --quota-bytes 1M --data-dir data").exits(0);
    let server = start(&folder);
    let verify = |rest: &str| folder.run(&format!("verify Good.j --server http://{} {rest}", server.address));
    verify("").fails_with("CLASSGATE_TOKEN");
    verify(&format!("--token {token} --attest proof")).exits(0);
    folder.write("classes/Good.class", class(GOOD));
    let attest_folder = format!("verify classes --server http://{} --token {token} --attest other", server.address);
    folder.run(&attest_folder).fails_with("classes is a folder");
    let device = folder.run("token create --tenant ci --scope certificates --data-dir data").exits(0).stdout;
    verify(&format!("--token {}", device.trim())).fails_with("scope");
    assert!(std::fs::read_to_string(folder.path("proof")).unwrap().contains("in-toto"));
    folder.run("tenant list --data-dir data").prints("1048576").prints(&GOOD.len().to_string());

    let listed = folder.run("token list --data-dir data").prints("nightly").stdout;
    assert!(!listed.contains(token));
    folder
        .run(&format!(
            "token revoke {} --data-dir data",
            &listed.lines().find(|line| line.contains("nightly")).unwrap()[..12]
        ))
        .exits(0);
    verify(&format!("--token {token}")).fails_with("CLASSGATE_TOKEN");
    folder.run("token revoke 0123 --data-dir data").fails_with("no such token");
    folder.run("token create --tenant ../x --data-dir data").fails_with("a tenant's name");
}

#[test]
fn it_tries_again_and_uploads_nothing_that_the_server_has() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    let mock = std::thread::spawn(move || {
        ["", "503 Busy", "200 OK", "418 Teapot"].map(|status| {
            let (mut socket, mut request) = (listener.accept().unwrap().0, [0; 4096]);
            let size = socket.read(&mut request).unwrap();
            if !status.is_empty() {
                write!(socket, "HTTP/1.1 {status}\r\nconnection: close\r\ncontent-length: 0\r\n\r\n").unwrap();
                drop(socket.read_to_end(&mut Vec::new()));
            }
            String::from_utf8_lossy(&request[..size]).split(' ').next().unwrap().to_owned()
        })
    });
    let folder = Folder::new();
    folder.write("Good.j", GOOD).run(&format!("verify Good.j --server http://{address}")).exits(2).complains("418");
    assert_eq!(mock.join().unwrap(), ["HEAD", "HEAD", "HEAD", "POST"]);
}
