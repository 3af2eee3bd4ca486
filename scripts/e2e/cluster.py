"""Replicas of one service on loopback: a database, a blob store and a token in common, and a data folder each."""

import argparse
import http.client
import json
import os
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property, partial
from pathlib import Path
from typing import NamedTuple

from deployment import PATIENCE_SECONDS, Deployment, eventually, own_environment, postgres_database
from doors import Json
from samples import Sample, small
from score import Score, title

POSTGRES_LIBRARY = Path(__file__).parents[1] / "lib" / "postgres.sh"
TENANT = "acme"
LOG_LINES_SHOWN = 25


class Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    def json(self, *statuses: int) -> Json:
        assert self.status in (statuses or (200,)), (self.status, self.body)
        parsed: Json = json.loads(self.body)
        return parsed

    def expect_outage_of(self, part: str) -> None:
        problem = self.json(503)
        assert problem["reason"] == "STORAGE_UNAVAILABLE" and part in problem["detail"], problem
        assert self.headers["Retry-After"], self.headers


class Replica(Deployment):
    token = ""

    def call(self, method: str, path: str, body: bytes | None = None, **headers: str) -> Reply:
        if self.process.poll() is not None:
            # Its port may be someone else's by now.
            raise ConnectionRefusedError("the replica has ended")
        connection = http.client.HTTPConnection(self.address, timeout=PATIENCE_SECONDS)
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        try:
            connection.request(method, path, body, {"authorization": f"Bearer {self.token}"} | named)
            reply = connection.getresponse()
            return Reply(reply.status, reply.headers, reply.read())
        finally:
            connection.close()

    def start(self) -> None:
        # Until the new port is known, a call must not go to the old one.
        self.address = "127.0.0.1:0"
        super().start()

    def upload(self, sample: Sample) -> Reply:
        return self.call("PUT", f"/v1/artifacts/{sample.digest}", sample.content)

    def download(self, sample: Sample) -> Reply:
        return self.call("GET", f"/v1/artifacts/{sample.digest}")

    def submit(self, sample: Sample, query: str = "", **headers: str) -> Reply:
        return self.call("POST", f"/v1/verifications{query}", sample.content, **headers)

    def submit_digest(self, sample: Sample, **headers: str) -> Reply:
        body = json.dumps({"inputs": [sample.digest]}).encode()
        return self.call("POST", "/v1/verifications", body, content_type="application/json", **headers)

    def queue(self, sample: Sample, query: str = "", **headers: str) -> str:
        return str(self.submit(sample, query, prefer="respond-async", **headers).json(202)["id"])

    def state(self, key: str) -> Json:
        return self.call("GET", f"/v1/verifications/{key}").json()

    def result(self, key: str) -> Json:
        """Waits out the work, and an outage. A 404 fails at once."""

        def ended() -> Json | None:
            now = self.call("GET", f"/v1/verifications/{key}").json(200, 503)
            return now if now.get("state") in ("STATE_DONE", "STATE_FAILED", "STATE_CANCELLED") else None

        return eventually(f"the job {key} ends", ended)

    def readiness(self) -> int:
        return self.call("GET", "/readyz").status

    def metrics(self) -> str:
        return self.call("GET", "/metrics").body.decode()

    def has_open(self, path: Path) -> bool:
        for descriptor in Path(f"/proc/{self.process.pid}/fd").iterdir():
            with suppress(OSError):
                if descriptor.readlink() == path:
                    return True
        return False


class Postgres:
    """A cluster that may be stopped, so never the one that CLASSGATE_TEST_POSTGRES_URL names."""

    def __init__(self) -> None:
        self.folder = ""
        self.folder, self.url = self.run('start_postgres; echo "$postgres_folder $CLASSGATE_TEST_POSTGRES_URL"').split()

    def run(self, commands: str) -> str:
        script = f'set -euo pipefail; source "$0"; postgres_folder=$1; {commands}'
        return subprocess.check_output(["bash", "-c", script, POSTGRES_LIBRARY, self.folder], text=True)


class HeldJob:
    """A job that runs until it is released, however fast the machine is: its artifact is a pipe, as on a hung disk."""

    def __init__(self, cluster: "Cluster", replica: Replica, sample: Sample) -> None:
        self.sample, self.path = sample, cluster.blob(sample)
        replica.upload(sample).json(201)
        self.path.unlink()
        os.mkfifo(self.path)
        self.pipe = cluster.stack.enter_context(self.path.open("r+b", buffering=0))
        self.id = str(replica.submit_digest(sample, prefer="respond-async").json(202)["id"])

    def worker_among(self, *replicas: Replica) -> Replica:
        """Waits until one of them runs it."""
        return eventually("a worker takes the job", lambda: next((r for r in replicas if r.has_open(self.path)), None))

    def release(self) -> None:
        whole = self.path.with_name("whole")
        whole.write_bytes(self.sample.content)
        whole.replace(self.path)
        self.pipe.write(self.sample.content)
        self.pipe.close()


class Cluster:
    """What one check has. It ends with the check."""

    def __init__(self, arguments: argparse.Namespace, postgres: Callable[[], Postgres], stack: ExitStack) -> None:
        self.arguments, self.postgres, self.stack = arguments, postgres, stack
        self.binary: Path = arguments.binary.resolve()
        self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="classgate-e2e-"))).resolve()
        self.blobs = self.folder / "blobs"
        self.replicas: list[Replica] = []
        self.on_sqlite = False

    @cached_property
    def database_url(self) -> str | None:
        return None if self.on_sqlite else self.stack.enter_context(postgres_database(self.postgres().url))

    @cached_property
    def token(self) -> str:
        return self.administer("token", "create", "--tenant", TENANT, "--scope", "admin")

    def classgate(self, *arguments: str | Path) -> str:
        return output_of(self.binary, *arguments)

    def administer(self, *arguments: str) -> str:
        place = ["--database-url", self.database_url] if self.database_url else ["--data-dir", f"{self.folder}/data"]
        return self.classgate(*arguments, *place).strip()

    def start(self, *flags: str, variables: Mapping[str, str] | None = None) -> Replica:
        """Replicas on SQLite share their data folder, as they must."""
        token, folder = self.token, self.folder / f"replica-{len(self.replicas) + 1}"
        folder.mkdir()
        if self.on_sqlite:
            (folder / "data").symlink_to(self.folder / "data")
        settings = {"CLASSGATE_BLOB_URL": self.blobs.as_uri(), "CLASSGATE_WORKERS": "2", **(variables or {})}
        replica = Replica(self.binary, folder, self.database_url, flags, settings)
        self.stack.callback(replica.kill)
        replica.token = token
        self.replicas.append(replica)
        return replica

    def blob(self, sample: Sample) -> Path:
        return self.blobs / "artifacts" / TENANT / sample.digest[:2] / sample.digest

    def hold(self, replica: Replica, is_broken: bool = False) -> HeldJob:
        return HeldJob(self, replica, small(is_broken))

    def logs(self) -> str:
        def end(replica: Replica) -> str:
            lines = [line for line in replica.log.read_text().splitlines() if '"message":"request"' not in line]
            return "\n".join([f"-- {replica.folder.name}", *lines[-LOG_LINES_SHOWN:], ""])

        return "".join(map(end, self.replicas))


Check = Callable[[Cluster], str]


def output_of(*command: str | Path, given: str = "") -> str:
    done = subprocess.run(
        command, input=given, capture_output=True, text=True, timeout=PATIENCE_SECONDS, env=own_environment({})
    )
    assert done.returncode == 0, f"{command[0]} ended with {done.returncode}:\n{done.stdout}{done.stderr}"
    return done.stdout


@contextmanager
def postgres_on_demand() -> Iterator[Callable[[], Postgres]]:
    started: list[Postgres] = []

    def postgres() -> Postgres:
        if not started:
            started.append(Postgres())
        return started[0]

    try:
        yield postgres
    finally:
        for cluster in started:
            cluster.run("remove_postgres")


def run_checks(parser: argparse.ArgumentParser, checks: Sequence[Check]) -> int:
    parser.add_argument("binary", type=Path, help="classgate")
    parser.add_argument("--only", default="", metavar="WORDS", help="run the checks whose titles have these words")
    arguments, score = parser.parse_args(), Score()
    with postgres_on_demand() as postgres:
        for check in (check for check in checks if arguments.only in title(check)):
            with ExitStack() as stack:
                cluster = Cluster(arguments, postgres, stack)
                score.run(title(check), partial(check, cluster), cluster.logs)
    return score.close()
