//! Logs, traces and metrics. The standard `OTEL_*` variables say whether and where they are sent.

mod json;
mod log;
mod metrics;
mod origin;

use std::env;
use std::io::{self, IsTerminal};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

pub(crate) use metrics::Metrics;
use opentelemetry::trace::{Status, TraceContextExt, TracerProvider};
use opentelemetry_sdk::Resource;
use opentelemetry_sdk::trace::SdkTracerProvider;
pub(crate) use origin::Origin;
use tracing::{Level, Span};
use tracing_opentelemetry::OpenTelemetrySpanExt;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::util::SubscriberInitExt;
use tracing_subscriber::{Layer, fmt};

use self::json::JsonLines;
use self::log::BatchedLog;
use crate::config::{Config, LogFormat};
use crate::server::StartError;
use crate::tls;

/// Without an exporter, a request need not pay for describing its span.
static IS_TRACING: AtomicBool = AtomicBool::new(false);

/// The process's log and traces.
pub struct Telemetry {
    traces: Option<SdkTracerProvider>,
    log: BatchedLog<io::Stderr>,
}

impl Telemetry {
    /// Starts logging to standard error, and tracing if that is asked for. It needs to run inside a tokio runtime.
    pub fn start(config: &Config) -> Result<Self, StartError> {
        tls::install_provider();
        let exporter = is_exported("TRACES").then(|| opentelemetry_otlp::SpanExporter::builder().build());
        let provider = exporter.transpose().map_err(unusable)?.map(|exporter| {
            SdkTracerProvider::builder().with_resource(resource()).with_batch_exporter(exporter).build()
        });
        let ours = |level| Targets::new().with_target("classgate", level);
        let traces = provider.as_ref().map(|provider| {
            let layer = tracing_opentelemetry::layer().with_tracer(provider.tracer("classgate"));
            layer.with_location(false).with_threads(false).with_filter(ours(Level::INFO))
        });
        let batched = BatchedLog::start(io::stderr()).map_err(unusable)?;
        let log = fmt::layer().with_writer(batched.clone()).with_target(false).log_internal_errors(false);
        let log = match config.log_format {
            LogFormat::Text => log.boxed(),
            LogFormat::Auto if io::stderr().is_terminal() => log.boxed(),
            _ => log.fmt_fields(JsonLines).event_format(JsonLines).boxed(),
        };
        // Below warnings, libraries tell of URLs and headers, which may hold secrets.
        let log = log.with_filter(ours(config.log_level).with_default(config.log_level.min(Level::WARN)));
        tracing_subscriber::registry().with(log).with(traces).try_init().map_err(unusable)?;
        IS_TRACING.store(provider.is_some(), Relaxed);
        Ok(Self { traces: provider, log: batched })
    }

    /// Sends the spans and the lines that are left. This blocks.
    pub fn finish(self) {
        self.traces.into_iter().for_each(|provider| drop(provider.shutdown_with_timeout(crate::limits::LAST_REPLIES)));
        self.log.flush();
    }
}

/// Names a request's span, and makes it a part of the trace that its headers name.
pub(crate) fn describe_request<'a>(
    span: &Span,
    method: &'static str,
    route: &str,
    header: impl Fn(&str) -> Option<&'a str>,
) {
    if !IS_TRACING.load(Relaxed) {
        return;
    }
    let [traceparent, tracestate] =
        ["traceparent", "tracestate"].map(|name| header(name).unwrap_or_default().to_owned());
    if (Origin { traceparent, tracestate, ..Origin::default() }).adopt(span) {
        span.context().span().update_name(format!("{method} {route}"));
        span.set_attribute("http.request.method", method);
        span.set_attribute("http.route", route.to_owned());
    }
}

pub(crate) fn describe_reply(span: &Span, status: u16) {
    if !IS_TRACING.load(Relaxed) {
        return;
    }
    span.set_attribute("http.response.status_code", i64::from(status));
    if status >= 500 {
        span.set_status(Status::error(""));
    }
}

/// Unlike the specification's default, nothing is sent anywhere until a variable asks for it.
fn is_exported(signal: &str) -> bool {
    let variable = |name: String| env::var(format!("OTEL_{name}")).ok().filter(|value| !value.is_empty());
    let has_endpoint =
        variable("EXPORTER_OTLP_ENDPOINT".into()).or(variable(format!("EXPORTER_OTLP_{signal}_ENDPOINT"))).is_some();
    let is_disabled = variable("SDK_DISABLED".into()).is_some_and(|value| value.eq_ignore_ascii_case("true"));
    !is_disabled && variable(format!("{signal}_EXPORTER")).map_or(has_endpoint, |exporters| exporters.contains("otlp"))
}

fn resource() -> Resource {
    let is_named = env::var_os("OTEL_SERVICE_NAME").is_some()
        || env::var("OTEL_RESOURCE_ATTRIBUTES").is_ok_and(|all| all.contains("service.name="));
    let builder =
        Resource::builder().with_attribute(opentelemetry::KeyValue::new("service.version", env!("CARGO_PKG_VERSION")));
    if is_named { builder } else { builder.with_service_name("classgate") }.build()
}

fn unusable(cause: impl std::fmt::Display) -> StartError {
    StartError::Setting(format!("cannot start telemetry: {cause}; check the OTEL_* variables"))
}
