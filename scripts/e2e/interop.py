#!/usr/bin/env python3
"""Puts the real server before other people's software: S3, OTLP, Prometheus, TLS clients and checkers of signatures."""

import argparse
import sys
from itertools import product
from pathlib import Path

import s3
import telemetry
import trust
from cluster import Cluster, output_of, run_checks


def every_scenario_of_the_load_generator_gets_right_replies(cluster: Cluster) -> str:
    replica = cluster.start()
    run = [cluster.arguments.generator, "--address", replica.address, "--token", replica.token, "run"]
    for scenario, protocol in product(("store", "ci", "fleet", "new-classes", "health"), ("http", "grpc")):
        row = output_of(*run, scenario, "--protocol", protocol, "--rate", "100", "--seconds", "0.1", "--lanes", "4")
        assert row.split()[-3:] == ["0", "0", "0"], row
    return ""


CHECKS = (*s3.CHECKS, *telemetry.CHECKS, *trust.CHECKS, every_scenario_of_the_load_generator_gets_right_replies)

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--promtool", type=Path, default="promtool")
    parser.add_argument("--generator", type=Path, required=True, help="classgate-load")
    sys.exit(run_checks(parser, CHECKS))
