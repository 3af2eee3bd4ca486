"""One jar through a server of our own on loopback, and the plain cost of hashing and storing it."""

import hashlib
import http.client
import json
import os
import re
import struct
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

TIMEOUT_SECONDS = 300


@contextmanager
def running_server(binary: Path, data: Path) -> Iterator[int]:
    """Starts a server with its default settings and an empty store, and yields its port."""
    settings = {name: value for name, value in os.environ.items() if not name.startswith("CLASSGATE_")}
    command = [str(binary), "serve", "--listen", "127.0.0.1:0", "--data-dir", str(data / "store")]
    log = data / "server.log"
    with log.open("wb") as sink, subprocess.Popen(command, stdout=sink, stderr=sink, env=settings) as server:
        try:
            deadline = time.monotonic() + TIMEOUT_SECONDS
            while not (url := re.search(r"http://127\.0\.0\.1:(\d+)\s", log.read_text())):
                if server.poll() is not None or time.monotonic() > deadline:
                    sys.exit(f"the server did not start:\n{log.read_text()}")
                time.sleep(0.05)
            yield int(url[1])
        finally:
            server.terminate()


def with_comment(jar: bytes, comment: str) -> bytes:
    """The same classes under another digest, so that no cache answers. The jar must have no comment yet."""
    return jar[:-2] + struct.pack("<H", len(comment)) + comment.encode()


def time_request(port: int, jar: bytes) -> float:
    """The seconds from connecting to holding the verdict."""
    start = time.perf_counter()
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=TIMEOUT_SECONDS)) as connection:
        connection.request("POST", "/v1/verifications", jar, {"Content-Type": "application/java-archive"})
        reply = connection.getresponse()
        result: dict[str, Any] = json.load(reply)
    seconds = time.perf_counter() - start
    if reply.status != 200 or result["cached"]:
        sys.exit(f"wanted a fresh verdict from the server, got status {reply.status}: {str(result)[:300]}")
    return seconds


def time_hash_and_store(jar: bytes, folder: Path) -> float:
    start = time.perf_counter()
    with (folder / hashlib.sha256(jar).hexdigest()).open("wb") as blob:
        blob.write(jar)
        blob.flush()
        os.fsync(blob.fileno())
    return time.perf_counter() - start
