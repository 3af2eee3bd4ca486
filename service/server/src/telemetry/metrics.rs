//! Every metric of a server. No label holds a tenant or anything that a client chose, so `/metrics` needs no token.

use std::sync::Arc;
use std::time::Duration;

use classgate_api::v1::Verdict;
use opentelemetry::KeyValue;
use opentelemetry::metrics::{Counter, Gauge, Histogram, MeterProvider};
use opentelemetry_sdk::metrics::SdkMeterProvider;
use prometheus::{Registry, TextEncoder};

use super::{is_exported, resource, unusable};
use crate::clock::{self, Micros};
use crate::error::Error;
use crate::server::StartError;

/// From a cached answer to the longest job.
const SECONDS: [f64; 16] =
    [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 10.0, 30.0, 120.0, 600.0];

pub(crate) struct Metrics {
    provider: SdkMeterProvider,
    registry: Registry,
    requests: Histogram<f64>,
    verifications: Histogram<f64>,
    classes: Counter<u64>,
    cache_hits: Counter<u64>,
    job_waits: Histogram<f64>,
    jobs: Counter<u64>,
    deliveries: Counter<u64>,
    queue_depth: Gauge<u64>,
    queue_age: Gauge<f64>,
    pending_deliveries: Gauge<u64>,
    stored: Gauge<u64>,
}

impl Metrics {
    pub fn new() -> Result<Self, StartError> {
        let registry = Registry::new();
        let scraped = opentelemetry_prometheus::exporter().with_registry(registry.clone()).scope_info_enabled(false);
        let mut builder =
            SdkMeterProvider::builder().with_resource(resource()).with_reader(scraped.build().map_err(unusable)?);
        if is_exported("METRICS") {
            crate::tls::install_provider();
            builder = builder
                .with_periodic_exporter(opentelemetry_otlp::MetricExporter::builder().build().map_err(unusable)?);
        }
        let provider = builder.build();
        let meter = provider.meter("classgate");
        let seconds = |name, about| {
            meter.f64_histogram(name).with_description(about).with_unit("s").with_boundaries(SECONDS.into()).build()
        };
        let counter = |name, about| meter.u64_counter(name).with_description(about).build();
        let gauge = |name, about| meter.u64_gauge(name).with_description(about);
        Ok(Self {
            requests: seconds("http.server.request.duration", "The time until a reply begins, for HTTP and gRPC"),
            verifications: seconds("classgate.verification.duration", "The time that the verifier took, by verdict"),
            classes: counter("classgate.classes", "Classes that were judged"),
            cache_hits: counter("classgate.cache.hits", "Submissions that needed no new work"),
            job_waits: seconds("classgate.job.wait", "The time from a job's submission to its start"),
            jobs: counter("classgate.jobs", "Tries of jobs, by outcome"),
            deliveries: counter("classgate.deliveries", "Tries of callbacks and webhook events, by kind and outcome"),
            queue_depth: gauge("classgate.queue.depth", "Unfinished jobs of all replicas, by state").build(),
            queue_age: meter
                .f64_gauge("classgate.queue.age")
                .with_description("How long the oldest queued job has waited")
                .with_unit("s")
                .build(),
            pending_deliveries: gauge("classgate.deliveries.pending", "Unfinished deliveries of all replicas").build(),
            stored: gauge("classgate.store.size", "The blobs of all tenants").with_unit("By").build(),
            provider,
            registry,
        })
    }

    pub fn request(&self, method: &'static str, route: &Arc<str>, status: u16, took: Duration) {
        let labels = [
            KeyValue::new("http.request.method", method),
            KeyValue::new("http.response.status_code", i64::from(status)),
            KeyValue::new("http.route", Arc::clone(route)),
        ];
        self.requests.record(took.as_secs_f64(), &labels);
    }

    pub fn verified(&self, verdict: Verdict, classes: u32, took: Duration) {
        let verdict = verdict.as_str_name().trim_start_matches("VERDICT_");
        self.verifications.record(took.as_secs_f64(), &[KeyValue::new("verdict", verdict)]);
        self.classes.add(classes.into(), &[]);
    }

    pub fn answered_from_cache(&self) {
        self.cache_hits.add(1, &[]);
    }

    pub fn job_started(&self, waited: Duration) {
        self.job_waits.record(waited.as_secs_f64(), &[]);
    }

    pub fn job_ended(&self, outcome: &'static str) {
        self.jobs.add(1, &[KeyValue::new("outcome", outcome)]);
    }

    pub fn delivery_tried(&self, kind: &str, outcome: &'static str) {
        self.deliveries.add(1, &[KeyValue::new("kind", kind.to_owned()), KeyValue::new("outcome", outcome)]);
    }

    /// Each row has a state, how many are in it, and when the oldest came.
    pub fn backlog(&self, rows: &[(String, i64, Micros)]) {
        let row = |state| rows.iter().find(|(name, ..)| name == state);
        let count = |state| row(state).map_or(0, |(_, count, _)| count.unsigned_abs());
        for state in ["queued", "running"] {
            self.queue_depth.record(count(state), &[KeyValue::new("state", state)]);
        }
        self.queue_age.record(row("queued").map_or(0.0, |&(.., oldest)| clock::since(oldest).as_secs_f64()), &[]);
        self.pending_deliveries.record(count("pending"), &[]);
    }

    pub fn stored(&self, bytes: u64) {
        self.stored.record(bytes, &[]);
    }

    /// In Prometheus's text format.
    pub fn text(&self) -> Result<String, Error> {
        TextEncoder::new().encode_to_string(&self.registry.gather()).map_err(Error::internal)
    }

    /// Sends the last measurements. This blocks.
    pub fn flush(&self) {
        drop(self.provider.shutdown());
    }
}
