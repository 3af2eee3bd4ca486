//! The web page, whose files are part of the binary.

use std::sync::LazyLock;

use axum::http::{HeaderName, header};
use axum::response::{IntoResponse, Response};
use axum::{Router, routing};
use bytes::Bytes;

use super::download::{Conditions, Download, Freshness};
use crate::digest::Digest;
use crate::error::Error;

/// The page shows names from strangers' class files. Should one ever be taken for markup, it can load nothing and run
/// nothing; and with trusted types required and none allowed, a browser refuses to parse a string as markup at all.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
                      base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
                      require-trusted-types-for 'script'; trusted-types 'none'";

const HEADERS: [(HeaderName, &str); 2] =
    [(header::CONTENT_SECURITY_POLICY, POLICY), (header::REFERRER_POLICY, "same-origin")];

const INDEX: &str = "index.html";

struct Asset {
    name: &'static str,
    content: &'static [u8],
    digest: Digest,
}

macro_rules! assets {
    ($($name:literal)*) => { vec![$(Asset::new($name, include_bytes!(concat!("../../web/", $name)))),*] };
}

static ASSETS: LazyLock<Vec<Asset>> = LazyLock::new(|| {
    assets! {
        "index.html" "icon.svg" "api.js" "dom.js" "limits.js" "main.js" "names.js" "routes.js" "words.js"
        "graph/columns.js" "graph/drawing.js" "graph/layers.js" "graph/layout.js" "graph/viewer.js"
        "pages/class.js" "pages/method.js" "pages/progress.js" "pages/recent.js" "pages/result.js" "pages/sign-in.js"
        "pages/submit.js"
        "parts/badges.js" "parts/classes.js" "parts/code.js" "parts/downloads.js" "parts/examples.js"
        "parts/findings.js" "parts/frames.js" "parts/listing.js" "parts/lists.js" "parts/options.js" "parts/picker.js"
        "parts/problem.js"
        "styles/base.css" "styles/controls.css" "styles/findings.css" "styles/form.css" "styles/graph.css"
        "styles/listing.css" "styles/pages.css"
    }
});

/// The page at `/`, and its files below `/web`. They hold no data, so they need no token.
pub(super) fn routes<S: Clone + Send + Sync + 'static>() -> Router<S> {
    ASSETS.iter().fold(Router::new(), |router, asset| {
        let path = if asset.name == INDEX { "/".to_owned() } else { format!("/web/{}", asset.name) };
        router.route(&path, routing::get(async move |conditions: Conditions| asset.reply(&conditions)))
    })
}

impl Asset {
    fn new(name: &'static str, content: &'static [u8]) -> Self {
        Self { name, content, digest: Digest::of(content) }
    }

    fn content_type(&self) -> Option<&'static str> {
        match self.name.rsplit_once('.')?.1 {
            "html" => Some("text/html; charset=utf-8"),
            "css" => Some("text/css; charset=utf-8"),
            "js" => Some("text/javascript; charset=utf-8"),
            "svg" => Some("image/svg+xml"),
            _ => None,
        }
    }

    fn reply(&self, conditions: &Conditions) -> Result<Response, Error> {
        let download = Download {
            content_type: self.content_type().unwrap_or(super::download::BINARY),
            digest: self.digest,
            size: self.content.len() as u64,
            freshness: Freshness::Revalidate,
        };
        Ok((HEADERS, download.of_bytes(conditions, &Bytes::from_static(self.content))?).into_response())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;
    use std::fs;
    use std::path::{Path, PathBuf};

    use super::*;

    fn files_below(path: PathBuf) -> Vec<PathBuf> {
        let Ok(entries) = fs::read_dir(&path) else { return vec![path] };
        entries.flat_map(|entry| files_below(entry.unwrap().path())).collect()
    }

    #[test]
    fn every_file_for_the_browser_is_served_with_its_type() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("web");
        let is_for_tools = |path: &PathBuf| path.extension().is_none_or(|ending| ending == "json" || ending == "ts");
        let files: BTreeSet<_> = files_below(folder.clone()).into_iter().filter(|path| !is_for_tools(path)).collect();
        assert_eq!(ASSETS.iter().map(|asset| folder.join(asset.name)).collect::<BTreeSet<_>>(), files);
        assert!(ASSETS.iter().all(|asset| asset.content_type().is_some()));
    }
}
