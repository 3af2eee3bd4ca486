//! The hooks file, as people write and save it. No server here is sent a build, so none connects anywhere.

use classgate_server::{Config, Server};

use crate::support::{Site, TestApp};

const HOOK: &str = "[[hook]]\nname = 'ci'\nprovider = 'gitlab'\nsecret = 'hush'\ntoken = 'hush'\n\
    api-url = 'http://localhost/api/v4'\nrepositories = 'acme/*'\nartifacts = 'build'\n";

fn config(site: &Site, file: &[u8]) -> Config {
    std::fs::write(site.path("hooks.toml"), file).unwrap();
    Config { hooks: Some(site.path("hooks.toml")), allow_host: vec!["localhost".parse().unwrap()], ..site.config() }
}

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn every_encoding_and_every_source_gives_the_secret() {
    let site = Site::sqlite();
    std::fs::write(site.path("secret.txt"), utf16("hush\r\n")).unwrap();
    let from = |source| HOOK.replace("secret = 'hush'", &format!("secret = {source}")).into_bytes();
    let windows = HOOK.replace('\n', "\r\n");
    let path = std::env::var("PATH").unwrap();
    for (file, secret) in [
        (format!("\u{FEFF}{windows}").into_bytes(), "hush"),
        (utf16(&windows), "hush"),
        (format!("{HOOK}target = '17'").into_bytes(), "hush"),
        (from("{ file = 'secret.txt' }"), "hush"),
        (from("{ env = 'PATH' }"), &path),
    ] {
        let app = TestApp::start(config(&site, &file)).await;
        let send = |secret| app.request("POST", "/v1/hooks/ci").header("x-gitlab-token", secret).body(b"{}").send();
        assert_eq!((send(secret).await.status, send("hus").await.status), (200, 401));
        app.stop().await;
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_mistake_is_told_with_its_line_and_without_the_secret() {
    let site = Site::sqlite();
    for (right, wrong, line, words) in [
        ("artifacts", "artefacts", 8, "unknown field `artefacts`"),
        ("artifacts = 'build'", "", 1, "needs `artifacts`"),
        ("'build'", "[]", 8, "one or more"),
        ("[[hook]]", "[hook]", 1, "[[hook]]"),
        ("'gitlab'", "'jenkins'", 3, "\"standard\""),
        ("'ci'", "'a/b'", 2, "a hook's name"),
        ("secret = 'hush'", "secret = hush", 4, ""),
        ("secret = 'hush'", "secret = ['hush']", 4, "text in quotes"),
        ("secret = 'hush'", "secret = ' '", 4, "is empty"),
        ("secret = 'hush'", "secret = { env = 'hush' }", 4, "is not set"),
        ("secret = 'hush'", "secret = { file = 'hush' }", 4, "cannot read the file"),
        ("token = 'hush'", "token = \"hush\\nhush\"", 5, "line break"),
        ("localhost", "me:hush@localhost", 6, "no user name"),
        ("localhost", "127.0.0.1:8", 6, "--allow-host"),
        ("api-url = 'http://localhost/api/v4'", "", 1, "gitlab.com:443"),
        ("'build'", "'build'\nworkflows = 'Build'", 9, "no use for `workflows`"),
        ("'build'", "'build'\ntarget = 1.8", 9, "a whole number"),
        ("'build'", "'build'\ntenant = 'Shop'", 9, "no capitals"),
        ("'build'", "'build'\npolicy = 'a@b'", 9, "a policy's name"),
        ("'build'\n", &format!("'build'\n{HOOK}"), 10, "an earlier hook"),
    ] {
        let Err(error) = Server::bind(config(&site, HOOK.replace(right, wrong).as_bytes())).await else {
            panic!("{wrong} was accepted")
        };
        let message = error.to_string();
        assert!(
            message.contains(&format!("hooks.toml, line {line}: ")) && message.contains(words),
            "{wrong}: {message}"
        );
        assert!(!message.contains("hush"), "{message}");
    }
}
