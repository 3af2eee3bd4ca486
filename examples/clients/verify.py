#!/usr/bin/env python3
"""Has a classgate service verify a jar, with nothing but Python's standard library.

    verify.py SERVER JAR [LIBRARY...]

CLASSGATE_TOKEN is the token and CLASSGATE_POLICY a stored policy, if there are any. It prints the report, and exits as
`classgate verify` does: 0 passed, 1 failed, 2 no answer, 3 undecided.
"""

import hashlib
import json
import os
import sys
import time
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.request import Request, urlopen

TRIES = 5
REPLY_SECONDS = 120
RESULT_SECONDS = 3600


class Client:
    def __init__(self, server: str, token: str | None) -> None:
        self.server, self.token = server.rstrip("/"), token

    def call(self, method: str, path: str, body: bytes | None = None, kind: str = "application/octet-stream") -> bytes:
        """Every request is safe to repeat, and the server says with Retry-After when that can help."""
        request = Request(self.server + path, body, {"Content-Type": kind}, method=method)
        if self.token:
            request.add_unredirected_header("Authorization", f"Bearer {self.token}")
        tries = 1
        while True:
            try:
                with urlopen(request, timeout=REPLY_SECONDS) as reply:
                    return bytes(reply.read())
            except HTTPError as refusal:
                pause = refusal.headers.get("Retry-After", "")
                if tries == TRIES or not pause.isdigit():
                    raise
                time.sleep(int(pause) * tries)
                tries += 1

    def upload(self, file: str) -> dict[str, str]:
        """Sends the file unless the server has it, and gives what stands for it in a request."""
        content = Path(file).read_bytes()
        digest = hashlib.sha256(content).hexdigest()
        try:
            self.call("HEAD", f"/v1/artifacts/{digest}")
        except HTTPError as refusal:
            if refusal.code != 404:
                raise
            self.call("PUT", f"/v1/artifacts/{digest}", content)
        return {"sha256": digest}

    def verify(self, jar: str, libraries: list[str], policy: str) -> Any:
        question = {
            "name": Path(jar).name,
            "inputs": [self.upload(jar)],
            "classPath": [self.upload(library) for library in libraries],
            "options": {"policy": policy},
        }
        result = json.loads(self.call("POST", "/v1/verifications", json.dumps(question).encode(), "application/json"))
        deadline = time.monotonic() + RESULT_SECONDS
        while result["state"] in ("STATE_QUEUED", "STATE_RUNNING"):
            if time.monotonic() > deadline:
                raise TimeoutError(f"no result after {RESULT_SECONDS} s")
            time.sleep(1)
            result = json.loads(self.call("GET", f"/v1/verifications/{result['id']}"))
        return result


def main(server: str, jar: str, *libraries: str) -> int:
    client = Client(server, os.environ.get("CLASSGATE_TOKEN"))
    result = client.verify(jar, list(libraries), os.environ.get("CLASSGATE_POLICY", ""))
    # If the work has failed, so does this request, with the cause.
    sys.stdout.buffer.write(client.call("GET", f"/v1/verifications/{result['id']}/report?format=text"))
    if "decision" in result:
        return 0 if result["decision"]["passed"] else 1
    return {"VERDICT_VERIFIED": 0, "VERDICT_REJECTED": 1}.get(result["verdict"], 3)


if __name__ == "__main__":
    try:
        if len(sys.argv) < 3:
            raise ValueError("give SERVER JAR [LIBRARY...]")
        sys.exit(main(*sys.argv[1:]))
    except (OSError, ValueError) as error:
        problem = error.read().decode(errors="replace") if isinstance(error, HTTPError) else ""
        print(f"error: {error} {problem}", file=sys.stderr)
        sys.exit(2)
