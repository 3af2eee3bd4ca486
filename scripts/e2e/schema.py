"""Puts the service to schemathesis: no 5xx, and no reply that its OpenAPI document does not describe."""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from cluster import Replica, output_of
from deployment import own_environment
from released import fill
from score import Score

CHECKS = (
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
)


def fuzz(server: Replica, arguments: argparse.Namespace, parameters: dict[str, str], *flags: str) -> str:
    config = server.folder / "schemathesis.toml"
    config.write_text("[parameters]\n" + "".join(f'"path.{k}" = {json.dumps(v)}\n' for k, v in parameters.items()))
    command = [sys.executable, "-m", "schemathesis.cli", "--config-file", str(config), "run", *flags]
    command += [f"http://{server.address}/openapi.json", "--header", f"Authorization: Bearer {server.token}"]
    command += ["--checks", ",".join(CHECKS), "--seed", str(arguments.seed), "--max-examples", str(arguments.examples)]
    command += ["--phases", ",".join(arguments.phases), "--suppress-health-check", "all", "--max-redirects", "0"]
    done = subprocess.run(command, cwd=server.folder, capture_output=True, text=True, env=own_environment({}))
    assert done.returncode == 0, done.stdout + done.stderr
    return str(re.findall(r"\d+ generated.*", done.stdout)[-1])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="classgate")
    parser.add_argument("--examples", type=int, default=5, help="for each operation (default: 5)")
    parser.add_argument("--phases", nargs="+", default=["fuzzing"], help="also: coverage, stateful")
    parser.add_argument("--seed", type=int, default=1)
    arguments, score = parser.parse_args(), Score()
    binary = arguments.binary.resolve()
    with tempfile.TemporaryDirectory(prefix="classgate-e2e-") as folder:
        token = output_of(binary, "token", "create", "--scope", "admin", "--data-dir", f"{folder}/data").strip()
        output_of(binary, "keygen", "-o", f"{folder}/key")
        # It allows no host, so whatever URL is made up as a callback is refused.
        server = Replica(binary, Path(folder), None, ["--signing-key", f"{folder}/key"])
        try:
            server.token = token
            stored = [path.split("/")[2:] for path in fill(server)]
            named = {kind: [path[1] for path in stored if path[0] == kind and len(path) == 2] for kind, *_ in stored}
            run = partial(fuzz, server, arguments)
            score.run("every operation", partial(run, {}), str)
            # Made-up ids only ever get a 404.
            for kind, parameter, values in (
                ("verifications", "id", named["verifications"]),
                ("proofs", "id", named["proofs"]),
                ("certificates", "sha256", named["artifacts"][::2]),
            ):
                for value in values:
                    check = partial(run, {parameter: value}, "--include-path-regex", f"^/v1/{kind}/")
                    score.run(f"below /v1/{kind}/{value[:8]}", check, str)
        finally:
            server.kill()
    return score.close()


if __name__ == "__main__":
    sys.exit(main())
