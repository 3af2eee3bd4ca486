"""Checks of traces, metrics and logs, by a local OTLP receiver and promtool."""

import json
import secrets
from concurrent.futures import ThreadPoolExecutor
from typing import Any
from urllib.parse import quote, urlsplit

import grpc
from opentelemetry.proto.collector.metrics.v1.metrics_service_pb2 import ExportMetricsServiceRequest
from opentelemetry.proto.collector.trace.v1.trace_service_pb2 import ExportTraceServiceRequest

from cluster import TENANT, Cluster, Replica, output_of
from deployment import eventually
from receiver import Post, Receiver
from samples import small

RPCS = {
    "/v1/traces": "opentelemetry.proto.collector.trace.v1.TraceService",
    "/v1/metrics": "opentelemetry.proto.collector.metrics.v1.MetricsService",
}
COLLECTOR_KEY = "a-key-for-the-collector"


def grpc_collector(cluster: Cluster) -> tuple[str, list[Post]]:
    """It files each export under the path that HTTP has for it."""
    posts: list[Post] = []

    def service(path: str) -> Any:
        def export(message: bytes, context: Any) -> bytes:
            posts.append(Post(path, dict(context.invocation_metadata()), message))
            return b""

        return grpc.method_handlers_generic_handler(RPCS[path], {"Export": grpc.unary_unary_rpc_method_handler(export)})

    server = grpc.server(ThreadPoolExecutor(2), [service(path) for path in RPCS])
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    cluster.stack.callback(server.stop, None)
    return f"127.0.0.1:{port}", posts


def service_name(resource: Any) -> str:
    return str(next(pair.value.string_value for pair in resource.attributes if pair.key == "service.name"))


def spans(posts: list[Post]) -> list[tuple[str, Any]]:
    exports = [ExportTraceServiceRequest.FromString(post.body) for post in posts if post.path == "/v1/traces"]
    groups = [group for export in exports for group in export.resource_spans]
    return [(service_name(it.resource), span) for it in groups for scope in it.scope_spans for span in scope.spans]


def metrics(posts: list[Post]) -> dict[tuple[str, str], Any]:
    """The latest of each."""
    exports = [ExportMetricsServiceRequest.FromString(post.body) for post in posts if post.path == "/v1/metrics"]
    groups = [group for export in exports for group in export.resource_metrics]
    return {
        (service_name(it.resource), m.name): m for it in groups for scope in it.scope_metrics for m in scope.metrics
    }


def check_exports(cluster: Cluster, protocol: str, address: str, posts: list[Post]) -> str:
    def start(role: str, interval_millis: str) -> Replica:
        variables = {
            "OTEL_EXPORTER_OTLP_ENDPOINT": f"http://{address}",
            "OTEL_EXPORTER_OTLP_PROTOCOL": protocol,
            "OTEL_EXPORTER_OTLP_HEADERS": f"x-key={COLLECTOR_KEY}",
            "OTEL_SERVICE_NAME": role,
            "OTEL_BSP_SCHEDULE_DELAY": interval_millis,
            "OTEL_METRIC_EXPORT_INTERVAL": interval_millis,
        }
        return cluster.start("--role", role, variables=variables)

    # The one sends as it goes, and the other only when it stops.
    api, worker = start("api", "100"), start("worker", "3600000")
    trace, caller, sample = secrets.token_bytes(16), secrets.token_bytes(8), small()
    sample.check(api.result(api.queue(sample, traceparent=f"00-{trace.hex()}-{caller.hex()}-01")))
    worker.restart()
    eventually("a span comes", lambda: any(span.parent_span_id == caller for _, span in spans(posts)))
    eventually("a metric comes", lambda: ("api", "http.server.request.duration") in metrics(posts))

    children = {span.parent_span_id: (name, span) for name, span in spans(posts) if span.trace_id == trace}
    chain: list[str] = []
    parent = caller
    while parent in children:
        name, span = children[parent]
        chain, parent = [*chain, f"{name}: {span.name}"], span.span_id
    assert chain == ["api: POST /v1/verifications", "worker: job", "worker: verify"], chain
    assert [point.as_int for point in metrics(posts)["worker", "classgate.classes"].sum.data_points] == [1]
    assert all(post.headers["x-key"] == COLLECTOR_KEY and api.token.encode() not in post.body for post in posts)
    return " > ".join(chain)


def a_trace_reaches_the_worker_by_otlp_over_http(cluster: Cluster) -> str:
    receiver = Receiver(cluster.stack)
    return check_exports(cluster, "http/protobuf", receiver.address, receiver.posts)


def a_trace_reaches_the_worker_by_otlp_over_grpc(cluster: Cluster) -> str:
    return check_exports(cluster, "grpc", *grpc_collector(cluster))


def every_metric(cluster: Cluster) -> str:
    """What /metrics gives after some of each kind of work."""
    receiver, sample = Receiver(cluster.stack), small()
    replica = cluster.start("--retention-grace", "1", "--allow-host", receiver.address)
    cluster.administer("tenant", "secret", TENANT)
    sample.check(replica.result(replica.queue(sample, f"?callback=http://{receiver.address}/")))
    assert replica.submit(sample).json()["cached"]
    replica.call("GET", "/v1/verifications/unknown").json(404)
    late = ("classgate_deliveries_total", "classgate_jobs_total", "classgate_store_size_bytes")
    eventually("the last metrics appear", lambda: all(name in replica.metrics() for name in late))
    return replica.metrics()


def the_metrics_pass_promtool(cluster: Cluster) -> str:
    text = every_metric(cluster)
    output_of(cluster.arguments.promtool, "check", "metrics", given=text)
    assert TENANT not in text
    return f"{text.count('# TYPE')} metrics"


def the_log_is_json_with_request_ids_and_no_secret(cluster: Cluster) -> str:
    receiver, key_file = Receiver(cluster.stack), cluster.folder / "issuer.jwk"
    cluster.classgate("keygen", "-o", key_file)
    callback_secret = cluster.administer("tenant", "secret", TENANT)
    flags = ("--allow-host", receiver.address, "--signing-key", str(key_file))
    api, worker = cluster.start("--role", "api", *flags), cluster.start("--role", "worker", *flags)
    in_url, wrong_token = secrets.token_hex(8), f"cgt_{secrets.token_hex(20)}"
    callback = quote(f"http://{receiver.address}/{in_url}?key={in_url}", safe="")
    api.result(api.queue(small(), f"?callback={callback}", x_request_id="from-the-client"))
    eventually("the callback comes", lambda: receiver.posts)
    refused = api.call("GET", f"/v1/verifications/{in_url}?token={api.token}", authorization=f"Bearer {wrong_token}")
    assert refused.status == 401

    password = urlsplit(cluster.postgres().url).password or ""
    hidden = [api.token, wrong_token, in_url, password, callback_secret[6:], json.loads(key_file.read_text())["d"]]
    requests = []
    for replica in (api, worker):
        replica.process.terminate()
        replica.process.wait()
        log = replica.log.read_text()
        assert not [secret for secret in hidden if secret in log]
        # The other lines are standard output's.
        lines = [json.loads(line) for line in log.splitlines() if not line.startswith(("classgate ", "Try: "))]
        assert all({"timestamp", "level", "message"} <= line.keys() for line in lines), log
        requests.append({(line["message"], line.get("span", {}).get("request_id")) for line in lines})
    assert {("request", "from-the-client"), ("request", refused.headers["x-request-id"])} <= requests[0], requests
    assert ("the job is done", "from-the-client") in requests[1], requests
    return ""


CHECKS = (
    a_trace_reaches_the_worker_by_otlp_over_http,
    a_trace_reaches_the_worker_by_otlp_over_grpc,
    the_metrics_pass_promtool,
    the_log_is_json_with_request_ids_and_no_secret,
)
