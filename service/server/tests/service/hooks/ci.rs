//! A CI system with its storage, and a server that has a hook for it.

use classgate_server::Config;
use serde_json::{Value, json};

use super::events::{self, COMMIT, SECRET};
use super::mock::{Answer, Mock};
use crate::support::samples::{Class, jar, sha256, zip};
use crate::support::{Reply, Request, Site, TestApp, eventually};

pub const TOKEN: &str = "the-api-token";
pub const PUBLIC_URL: &str = "https://classgate.invalid";
pub const REPOSITORY: &str = "/api/repos/Acme/shop";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Provider {
    Github,
    Gitlab,
    Standard,
}

pub struct Ci {
    pub provider: Provider,
    pub api: Mock,
    /// Where downloads are redirected to.
    pub storage: Mock,
}

/// What a CI system makes of a jar that a build uploads.
pub fn zipped(classes: impl IntoIterator<Item = Class>) -> Vec<u8> {
    zip([("build/libs/shop.jar".to_owned(), jar(classes))])
}

impl Ci {
    pub async fn new(provider: Provider) -> Self {
        let ci = Self { provider, api: Mock::start().await, storage: Mock::start().await };
        ci.api.on(&ci.status_line(), [Answer::json(201, &json!({ "id": 1 }))]);
        ci
    }

    /// `more` is further lines for the hook.
    pub fn config(&self, site: &Site, more: &str) -> Config {
        let mut text = format!(
            "[[hook]]\nname = 'ci'\nprovider = '{:?}'\nsecret = '{SECRET}'\ntoken = '{TOKEN}'\napi-url = '{}'\n\
             repositories = 'acme/*'\nartifacts = ['jars*', '*.jar', '!*-sources.jar']\n{more}\n",
            self.provider,
            self.api.url("/api/")
        );
        if self.provider == Provider::Standard {
            text += &format!("callback = '{}'", self.api.url("/statuses"));
        }
        std::fs::write(site.path("hooks.toml"), text).unwrap();
        Config {
            hooks: Some(site.path("hooks.toml")),
            allow_host: [&self.api, &self.storage].map(|mock| mock.address.to_string().parse().unwrap()).into(),
            public_url: Some(PUBLIC_URL.parse().unwrap()),
            worker_timeout: 3,
            ..site.config()
        }
    }

    pub async fn serve(&self, site: &Site) -> TestApp {
        TestApp::start(self.config(site, "")).await
    }

    pub fn status_line(&self) -> String {
        match self.provider {
            Provider::Github => format!("POST {REPOSITORY}/statuses/{COMMIT}"),
            Provider::Gitlab => format!("POST /api/projects/7/statuses/{COMMIT}"),
            Provider::Standard => "POST /statuses".to_owned(),
        }
    }

    pub fn download_line(&self, id: u64) -> String {
        match self.provider {
            Provider::Github => format!("GET {REPOSITORY}/actions/artifacts/{id}/zip"),
            Provider::Gitlab => format!("GET /api/projects/7/jobs/{id}/artifacts"),
            Provider::Standard => format!("GET /files/{id}"),
        }
    }

    pub fn list_line(run: u64) -> String {
        format!("GET {REPOSITORY}/actions/runs/{run}/artifacts?per_page=100")
    }

    /// Puts an artifact into the storage, behind a redirect.
    pub fn store(&self, id: u64, content: &[u8]) {
        self.api.on(&self.download_line(id), [Answer::redirect(&self.storage.url(&format!("/{id}?sig=private")))]);
        self.storage.on(&format!("GET /{id}?sig=private"), [Answer::bytes(content)]);
    }

    /// A build with this one artifact. Gives its event.
    pub fn build(&self, id: u64, content: &[u8]) -> Value {
        self.store(id, content);
        match self.provider {
            Provider::Github => {
                let artifacts = [events::artifact(id, "jars", Some(sha256(content)))];
                self.api.on(
                    &Self::list_line(id),
                    [Answer::json(200, &json!({ "total_count": 1, "artifacts": artifacts }))],
                );
                events::workflow_run(id)
            }
            Provider::Gitlab => events::job(id),
            Provider::Standard => json!({
                "type": "build.finished",
                "data": {
                    "url": self.api.url(&format!("/files/{id}")), "sha256": sha256(content), "name": "jars",
                    "repository": "acme/shop", "commit": COMMIT,
                },
            }),
        }
    }

    pub fn signed(&self, app: &TestApp, secret: &str, event: &Value) -> Request {
        let (request, body) = (app.request("POST", "/v1/hooks/ci"), format!("{event:#}"));
        let id = &sha256(body.as_bytes())[..32];
        let request = match self.provider {
            Provider::Github => request
                .header("x-github-event", if event["release"].is_null() { "workflow_run" } else { "release" })
                .header("x-github-delivery", id)
                .header("x-hub-signature-256", &events::github_signature(secret, &body)),
            Provider::Gitlab => request
                .header("x-gitlab-event", if event["object_kind"] == "build" { "Job Hook" } else { "Pipeline Hook" })
                .header("x-gitlab-token", secret),
            Provider::Standard => {
                let now = chrono::Utc::now().timestamp().to_string();
                let signature = events::standard_signature(secret, id, &now, body.as_bytes());
                request
                    .header("webhook-id", id)
                    .header("webhook-timestamp", &now)
                    .header("webhook-signature", &signature)
            }
        };
        request.header("content-type", "application/json").body(body.as_bytes())
    }

    pub async fn send(&self, app: &TestApp, event: &Value) -> Reply {
        self.signed(app, SECRET, event).send().await
    }

    /// Sends an event, and gives the last status once its deliveries have ended.
    pub async fn check(&self, app: &TestApp, event: &Value) -> Value {
        self.finish(app, &self.send(app, event).await.json(202)).await
    }

    pub async fn finish(&self, app: &TestApp, receipt: &Value) -> Value {
        for id in receipt["deliveries"].as_array().unwrap() {
            let delivery = ended(app, id).await;
            assert_eq!(delivery["state"], "DELIVERY_STATE_DELIVERED", "{delivery}");
        }
        self.statuses().pop().unwrap()
    }

    pub async fn assert_ignored(&self, app: &TestApp, event: &Value, words: &str) {
        let receipt = self.send(app, event).await.json(200);
        assert_eq!((&receipt["accepted"], &receipt["deliveries"]), (&json!(false), &json!([])));
        assert!(receipt["detail"].as_str().unwrap().contains(words), "no {words:?} in {receipt}");
    }

    /// All that were posted, refused ones too.
    pub fn statuses(&self) -> Vec<Value> {
        let bodies = self.api.seen(&self.status_line()).into_iter().map(|seen| seen.json());
        bodies.map(|body| if self.provider == Provider::Standard { body["data"].clone() } else { body }).collect()
    }

    pub fn states(&self) -> Vec<String> {
        self.statuses().iter().map(|status| status["state"].as_str().unwrap().to_owned()).collect()
    }

    /// `state` is GitHub's word.
    #[track_caller]
    pub fn assert_status(&self, status: &Value, state: &str, words: &str) {
        let is_failed = self.provider == Provider::Gitlab && matches!(state, "failure" | "error");
        let description = status["description"].as_str().unwrap();
        assert_eq!(status["state"], if is_failed { "failed" } else { state }, "{status}");
        assert!(description.contains(words) && description.chars().count() <= 140, "no {words:?} in {status}");
        assert!(!description.contains("private") && !description.contains(TOKEN), "{status}");
    }
}

pub async fn delivery(app: &TestApp, id: &Value) -> Value {
    app.get(&format!("/v1/deliveries/{}", id.as_str().unwrap())).await.json(200)
}

pub async fn ended(app: &TestApp, id: &Value) -> Value {
    let probe = async || Some(delivery(app, id).await).filter(|now| now["state"] != "DELIVERY_STATE_PENDING");
    eventually("the delivery ends", probe).await
}
