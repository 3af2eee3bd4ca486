//! Signed certificates, the published keys, and rotation.

use std::path::PathBuf;

use classgate_server::{Config, Server};
use classgate_signing::{KeySet, SigningKey, signers};

use crate::support::samples::{accepted_classes, good};
use crate::support::{Site, TestApp};

on_both_databases!(a_new_key_changes_what_is_served_without_an_issuance, a_wrong_key_stops_the_start_and_is_not_shown);

fn new_key(site: &Site, name: &str) -> (SigningKey, PathBuf) {
    let key = SigningKey::generate().unwrap();
    std::fs::write(site.path(name), key.to_jwk()).unwrap();
    (key, site.path(name))
}

async fn published(app: &TestApp) -> KeySet {
    let text = app.get("/.well-known/jwks.json").await.text(200);
    assert!(!text.contains("\"d\""), "{text}");
    KeySet::from_json(&text).unwrap()
}

async fn start_error(config: Config) -> String {
    Server::bind(config).await.err().expect("it must not start").to_string()
}

async fn a_new_key_changes_what_is_served_without_an_issuance(site: Site) {
    let ((old, old_file), (new, new_file)) = (new_key(&site, "old.jwk"), new_key(&site, "new.jwk"));
    let (unsigned, class) = (site.start().await, good("a/Good").1);
    let path = format!("/v1/certificates/{}", unsigned.upload(&class).await);
    let mut served = vec![unsigned.get(&path).await];
    assert_eq!((signers(&served[0].body).unwrap().len(), published(&unsigned).await), (0, KeySet::default()));

    for (files, ids) in [
        (vec![old_file.clone()], vec![old.id()]),
        (vec![old_file.clone(), new_file.clone()], vec![old.id(), new.id()]),
        (vec![new_file], vec![new.id()]),
    ] {
        let app = site.start_with(|config| config.signing_key = files).await;
        let held = served.last().unwrap().header("etag");
        let reply = app.request("GET", &path).header("if-none-match", held).send().await;
        assert_eq!((reply.status, signers(&reply.body).unwrap(), app.gate.started()), (200, ids, 0));
        assert_eq!(accepted_classes(&class, &reply.body), ["a/Good"]);
        served.push(reply);
    }
    let keys = published(&unsigned).await;
    assert_eq!((keys.verify(&served[1].body), keys.verify(&served[3].body)), (Ok(old.id()), Ok(new.id())));

    site.start_with(|config| config.revoke_key = vec![old.id().to_string()]).await;
    assert_eq!(published(&unsigned).await.ids().collect::<Vec<_>>(), [new.id()]);
    assert!(start_error(Config { signing_key: vec![old_file], ..site.config() }).await.contains("revoked"));
}

async fn a_wrong_key_stops_the_start_and_is_not_shown(site: Site) {
    let jwk = SigningKey::generate().unwrap().to_jwk();
    let secret = serde_json::from_str::<serde_json::Value>(&jwk).unwrap()["d"].as_str().unwrap().to_owned();
    std::fs::write(site.path("cut.jwk"), &jwk[..jwk.len() - 5]).unwrap();
    let signing_with = |file| Config { signing_key: vec![file], ..site.config() };
    for (config, words) in [
        (signing_with(site.path("absent.jwk")), "absent.jwk"),
        (signing_with(site.path("cut.jwk")), "not JSON"),
        (signing_with(jwk.into()), "not the key"),
        (Config { revoke_key: vec![secret.clone()], ..site.config() }, "no known key"),
    ] {
        let shown = format!("{config:?} {}", start_error(config.clone()).await);
        assert!(shown.contains(words) && !shown.contains(&secret), "{shown}");
    }
}
