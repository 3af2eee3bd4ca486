//! Which request caused some work. It is stored with the work, so that logs and traces follow it to another replica.

use std::collections::HashMap;
use std::sync::Arc;

use opentelemetry::propagation::TextMapPropagator;
use opentelemetry_sdk::propagation::TraceContextPropagator;
use serde::{Deserialize, Serialize};
use tracing::Span;
use tracing_opentelemetry::OpenTelemetrySpanExt;

tokio::task_local! {
    static REQUEST_ID: Arc<str>;
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Origin {
    pub request_id: String,
    pub traceparent: String,
    pub tracestate: String,
}

impl Origin {
    /// Runs a request's handler.
    pub fn with_request_id<F: Future>(id: Arc<str>, handler: F) -> impl Future<Output = F::Output> {
        REQUEST_ID.scope(id, handler)
    }

    pub fn current() -> Self {
        let mut headers = HashMap::new();
        TraceContextPropagator::new().inject_context(&Span::current().context(), &mut headers);
        let [traceparent, tracestate] =
            ["traceparent", "tracestate"].map(|name| headers.remove(name).unwrap_or_default());
        Self { request_id: REQUEST_ID.try_with(|id| id.to_string()).unwrap_or_default(), traceparent, tracestate }
    }

    pub fn to_stored(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

    pub fn from_stored(text: &str) -> Self {
        serde_json::from_str(text).unwrap_or_default()
    }

    /// Makes a span that has not been entered a child of the one that it came from. Returns whether traces are kept.
    pub fn adopt(&self, span: &Span) -> bool {
        let mut headers = HashMap::new();
        if !self.traceparent.is_empty() {
            headers.extend([
                ("traceparent".to_owned(), self.traceparent.clone()),
                ("tracestate".to_owned(), self.tracestate.clone()),
            ]);
        }
        span.set_parent(TraceContextPropagator::new().extract_with_context(&opentelemetry::Context::new(), &headers))
            .is_ok()
    }
}
