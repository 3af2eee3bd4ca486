#!/usr/bin/env python3
"""Holds deploy/ against a real server: its queries against /metrics, and its settings against what the server takes."""

import argparse
import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

import yaml

from cluster import Cluster, output_of, run_checks
from telemetry import every_metric

DEPLOY = Path(__file__).parents[2] / "deploy"
# What Prometheus adds when it scrapes.
SCRAPE_LABELS = {"job", "instance", "namespace"}
KEYWORDS = {"and", "offset", "or", "unless"}


def documents(path: str) -> list[Any]:
    return [found for file in sorted(DEPLOY.glob(path)) for found in yaml.safe_load_all(file.read_text())]


def alerts() -> list[Any]:
    return [rule for group in documents("prometheus/alerts.yaml")[0]["groups"] for rule in group["rules"]]


def queries() -> list[str]:
    panels = json.loads((DEPLOY / "grafana/dashboard.json").read_text())["panels"]
    found = [target["expr"].replace("$__rate_interval", "5m") for panel in panels for target in panel["targets"]]
    for rule in documents("prometheus/adapter.yaml")[0]["rules"]["external"]:
        found.append(rule["metricsQuery"].replace("<<.Series>>{<<.LabelMatchers>>}", rule["seriesQuery"]))
    return found + [rule["expr"] for rule in alerts()]


def unknown_names(query: str, labels_of: dict[str, set[str]]) -> set[str]:
    """The metrics in a query that are not exported, and the labels that none of its metrics has."""
    query = re.sub(r'"[^"]*"|\[\w+\]', "", query)
    lists = r"\{[^}]*\}|(?<=by )\([^)]*\)"
    labels = set(re.findall(r"\w+", " ".join(re.findall(lists, query))))
    words = re.findall(r"\b[a-z_]\w*\b(?!\s*\()", re.sub(rf"(by )?({lists})", "", query))
    metrics = set(words) - KEYWORDS
    assert metrics, query
    return (metrics - labels_of.keys()) | labels.difference(SCRAPE_LABELS, *(labels_of.get(m, ()) for m in metrics))


def the_queries_use_only_metrics_and_labels_that_exist(cluster: Cluster) -> str:
    labels_of: dict[str, set[str]] = defaultdict(set, up=set())
    for name, labels in re.findall(r"^(\w+)(.*)", every_metric(cluster), re.MULTILINE):
        labels_of[name] |= set(re.findall(r'(\w+)="', labels))
    assert {query: names for query in queries() if (names := unknown_names(query, labels_of))} == {}
    mistaken = 'sum by (colour) (rate(classgate_jobs_total{size="1"}[5m])) / classgate_cats'
    assert unknown_names(mistaken, labels_of) == {"colour", "size", "classgate_cats"}
    return f"{len(queries())} queries"


def promtool_can_parse_every_query(cluster: Cluster) -> str:
    rules = [{"record": f"query{number}", "expr": query} for number, query in enumerate(queries())]
    file = cluster.folder / "queries.yaml"
    file.write_text(yaml.safe_dump({"groups": [{"name": "all", "rules": rules}]}))
    output_of(cluster.arguments.promtool, "check", "rules", file)
    return ""


def every_alert_fires_in_a_test(cluster: Cluster) -> str:
    tests = documents("prometheus/alerts.test.yaml")[0]["tests"]
    fired = {case["alertname"] for test in tests for case in test.get("alert_rule_test", []) if case["exp_alerts"]}
    assert fired == {rule["alert"] for rule in alerts()}
    return f"{len(fired)} alerts"


def every_variable_is_a_setting(cluster: Cluster) -> str:
    files = [DEPLOY / "Dockerfile", *DEPLOY.rglob("*.yaml"), DEPLOY.parent / "docs/operations.md"]
    used = {name for file in files for name in re.findall(r"CLASSGATE_[A-Z_]+", file.read_text())}
    known = set(
        re.findall(r"CLASSGATE_[A-Z_]+", "".join(cluster.classgate(it, "--help") for it in ("serve", "verify")))
    )
    assert used <= known, used - known
    return f"{len(used)} variables"


def without_places(settings: dict[str, str]) -> dict[str, str]:
    """The test has a database and a blob store of its own."""
    return {name: value for name, value in settings.items() if not re.fullmatch(r"AWS_.*|.*_URL", name)}


def the_kubernetes_settings_start_replicas_that_pass_their_probes(cluster: Cluster) -> str:
    objects, key = documents("kubernetes/*.yaml"), cluster.folder / "issuer.jwk"
    cluster.classgate("keygen", "-o", key)
    [settings] = [without_places(it["data"]) for it in objects if it["kind"] == "ConfigMap"]
    pods = [it["spec"]["template"]["spec"] for it in objects if it["kind"] == "Deployment"]
    for pod in pods:
        [container] = pod["containers"]
        own = {row["name"]: row["value"] for row in container["env"]}
        replica = cluster.start(variables=settings | own | {"CLASSGATE_SIGNING_KEY": str(key)})
        for probe in ("startupProbe", "livenessProbe", "readinessProbe"):
            path = container[probe]["httpGet"]["path"]
            assert replica.call("GET", path, host="a-pod:8080", authorization="").status == 200
        assert pod["terminationGracePeriodSeconds"] > int(settings["CLASSGATE_SHUTDOWN_GRACE"])
        assert container["image"] == cluster.classgate("--version").strip().replace(" ", ":")
    scaled_by = {row["external"]["metric"]["name"] for it in objects for row in external_metrics(it)}
    assert scaled_by == {rule["name"]["as"] for rule in documents("prometheus/adapter.yaml")[0]["rules"]["external"]}
    return f"{len(pods)} deployments"


def external_metrics(kubernetes_object: Any) -> list[Any]:
    return [row for row in kubernetes_object.get("spec", {}).get("metrics", []) if row["type"] == "External"]


def the_compose_health_check_follows_readiness(cluster: Cluster) -> str:
    services = documents("compose.yaml")[0]["services"]
    commands = []
    for service in (services["api"], services["worker"]):
        port = cluster.start(variables=without_places(service["environment"])).address.split(":")[1]
        _, *command, script = service["healthcheck"]["test"]
        assert "/127.0.0.1/8080 " in script
        commands.append([*command, script.replace("8080", port)])
    assert [subprocess.run(command).returncode for command in commands] == [0, 0]
    (cluster.blobs / "artifacts").rename(cluster.folder / "moved")
    (cluster.blobs / "artifacts").touch()
    assert [subprocess.run(command).returncode for command in commands] == [1, 1]
    return ""


CHECKS = (
    the_queries_use_only_metrics_and_labels_that_exist,
    promtool_can_parse_every_query,
    every_alert_fires_in_a_test,
    every_variable_is_a_setting,
    the_kubernetes_settings_start_replicas_that_pass_their_probes,
    the_compose_health_check_follows_readiness,
)

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--promtool", type=Path, default="promtool")
    sys.exit(run_checks(parser, CHECKS))
