"""The real binary as a server, with a data folder and a database of its own."""

import os
import re
import secrets
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

# Only turns a hang into a failure.
PATIENCE_SECONDS = 300


def eventually(what: str, probe: Callable[[], T | None]) -> T:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := probe()):
        assert time.monotonic() < deadline, f"never happened: {what}"
        time.sleep(0.02)
    return found


def own_environment(variables: Mapping[str, str]) -> dict[str, str]:
    """Without whatever would send a server to the developer's database, bucket, collector or proxy."""
    foreign = re.compile(r"(CLASSGATE|AWS|OTEL)_.*|.*_proxy", re.IGNORECASE)
    return {name: value for name, value in os.environ.items() if not foreign.fullmatch(name)} | dict(variables)


class Deployment:
    def __init__(
        self,
        binary: Path,
        folder: Path,
        database_url: str | None,
        flags: Sequence[str] = (),
        variables: Mapping[str, str] | None = None,
    ) -> None:
        self.binary, self.folder, self.data_dir = binary, folder, folder / "data"
        self.log = folder / "server.log"
        self.command = [str(binary), "serve", "--listen", "127.0.0.1:0", "--data-dir", str(self.data_dir)]
        self.command += ["--database-url", database_url] if database_url else []
        self.flags, self.environment = list(flags), own_environment(variables or {})
        self.start()

    def start(self) -> None:
        with self.log.open("wb") as log:
            command = self.command + self.flags
            self.process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=self.environment
            )

        def announced() -> re.Match[str] | None:
            assert self.process.poll() is None, f"the server ended: {self.log.read_text()}"
            return re.search(r"at https?://(127\.0\.0\.1:\d+)\D", self.log.read_text())

        self.address = eventually("the server prints its URL", announced)[1]

    def restart(self, by: signal.Signals = signal.SIGTERM) -> None:
        self.process.send_signal(by)
        status = self.process.wait(PATIENCE_SECONDS)
        assert status == (-by if by == signal.SIGKILL else 0), f"status {status}: {self.log.read_text()}"
        self.start()

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()


@contextmanager
def postgres_database(superuser_url: str | None = None) -> Iterator[str]:
    url = superuser_url or os.environ.get("CLASSGATE_TEST_POSTGRES_URL")
    assert url, "set CLASSGATE_TEST_POSTGRES_URL, or run scripts/test"
    name = f"classgate_test_{secrets.token_hex(8)}"
    subprocess.run(["psql", "--no-psqlrc", "--quiet", "--command", f"CREATE DATABASE {name}", url], check=True)
    try:
        yield f"{url}{'&' if '?' in url else '?'}dbname={name}"
    finally:
        drop = f"DROP DATABASE {name} WITH (FORCE)"
        subprocess.run(["psql", "--no-psqlrc", "--quiet", "--command", drop, url], check=True)


@contextmanager
def deploy(binary: Path, database: str) -> Iterator[Deployment]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="classgate-e2e-")))
        url = stack.enter_context(postgres_database()) if database == "postgres" else None
        deployment = Deployment(binary, folder, url)
        stack.callback(deployment.kill)
        yield deployment
