#!/usr/bin/env python3
"""Runs what is in examples/clients and examples/ci, and the webhooks as the manual shows them, against a real server.

Usage: ci_examples.py CLASSGATE JDK
"""

import hashlib
import json
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from datetime import UTC, datetime
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.request import Request, urlopen
from xml.etree import ElementTree
from zipfile import ZipFile

from ruamel.yaml import YAML
from standardwebhooks import Webhook

from deployment import PATIENCE_SECONDS, Deployment, deploy, eventually

ROOT = Path(__file__).resolve().parents[2]
CI = ROOT / "examples/ci"
SECRET = "whsec_c2VjcmV0IG9mIHRoZSBleGFtcGxlcw=="


def run(command: list[Any], status: int = 0, folder: Path | None = None, **variables: str) -> str:
    done = subprocess.run(
        command, cwd=folder, env=os.environ | variables, capture_output=True, text=True, timeout=PATIENCE_SECONDS
    )
    assert done.returncode == status, f"{command} ended with {done.returncode}: {done.stdout}{done.stderr}"
    return done.stdout + done.stderr


def make_jars(jdk: Path, folder: Path) -> None:
    """good.jar, which needs lib.jar, and bad.jar, which returns its number as a reference."""
    (folder / "Shop.java").write_text("class Shop extends Base { int price() { return 77; } }\nclass Base {}")
    run([jdk / "bin/javac", "--release", "17", "Shop.java"], folder=folder)
    good, base = (folder / "Shop.class").read_bytes(), (folder / "Base.class").read_bytes()
    bad = good.replace(b"\x10\x4d\xac", b"\x10\x4d\xb0")
    for name, entry, content in [("good", "Shop", good), ("bad", "Shop", bad), ("lib", "Base", base)]:
        with ZipFile(folder / f"{name}.jar", "w") as jar:
            jar.writestr(f"{entry}.class", content)


def check_clients(server: Deployment, jdk: Path, folder: Path, token: str) -> None:
    url = f"http://{server.address}"
    policy = Request(
        f"{url}/v1/policies/lax", b"undecided = 'pass'", {"Authorization": f"Bearer {token}"}, method="PUT"
    )
    urlopen(policy).close()
    run(
        [
            jdk / "bin/javac",
            "--release",
            "17",
            "-Xlint:all",
            "-Werror",
            "-d",
            folder,
            ROOT / "examples/clients/Verify.java",
        ]
    )
    clients: list[list[Any]] = [[sys.executable, ROOT / "examples/clients/verify.py"], [jdk / "bin/java", "Verify"]]
    for client in clients:
        for files, variables, status, words in [
            (["good.jar", "lib.jar"], {}, 0, "VERIFIED"),
            (["bad.jar", "lib.jar"], {}, 1, "Shop.price"),
            (["good.jar"], {}, 3, "UNDECIDED"),
            (["good.jar"], {"CLASSGATE_POLICY": "lax"}, 0, "UNDECIDED"),
            (["bad.jar", "lib.jar"], {"CLASSGATE_POLICY": "lax"}, 1, "REJECTED"),
            (["Shop.java"], {}, 2, "UNREADABLE_INPUT"),
            (["absent.jar"], {}, 2, "absent.jar"),
            (["good.jar"], {"CLASSGATE_TOKEN": "cgt_wrong"}, 2, "401"),
        ]:
            output = run([*client, url, *files], status, folder, **{"CLASSGATE_TOKEN": token, **variables})
            assert words in output, output
        print(f"ok  the client {Path(client[1]).name}")


def check_pipelines(server: Deployment, folder: Path, token: str) -> None:
    """The shell lines of both pipelines, after a build that has left its jars where Maven does."""
    workflow, pipeline = (YAML(typ="safe").load(CI / name) for name in ("github-actions.yml", "gitlab-ci.yml"))
    steps = [step["run"] for step in workflow["jobs"]["build"]["steps"] if "classgate" in step.get("run", "")]
    with server.binary.open("rb") as binary:
        digest = hashlib.file_digest(binary, "sha256").hexdigest()
    variables = {"CLASSGATE_DOWNLOAD": server.binary.as_uri(), "CLASSGATE_SHA256": digest, "CLASSGATE_TOKEN": token}
    for jar, status, url in [("good", 0, ""), ("bad", 1, ""), ("bad", 1, f"http://{server.address}")]:
        with tempfile.TemporaryDirectory() as scratch:
            build = Path(scratch)
            (build / "target/dependency").mkdir(parents=True)
            (build / "target/shop.jar").symlink_to(folder / f"{jar}.jar")
            (build / "target/dependency/lib.jar").symlink_to(folder / "lib.jar")
            for lines in (steps, pipeline["verify"]["script"]):
                command = ["bash", "-e", "-c", "\n".join(lines)]
                run(command, status, build, RUNNER_TEMP=scratch, CLASSGATE_SERVER=url, **variables)
            assert len(json.loads((build / "classgate.sarif").read_text())["runs"][0]["results"]) == status
            assert len(ElementTree.parse(build / "classgate.xml").findall(".//failure")) == status
    ElementTree.parse(CI / "maven/pom.xml")
    print("ok  the commands of the GitHub workflow and of the GitLab pipeline")


def check_webhooks(server: Deployment, folder: Path, token: str) -> None:
    """The library of Standard Webhooks signs the event and checks all that comes back, across a kill of the server."""
    heard: list[Any] = []
    asked, killed = threading.Event(), threading.Event()

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self) -> None:
            if killed.is_set():
                return super().do_GET()
            asked.set()
            killed.wait(PATIENCE_SECONDS)

        def do_POST(self) -> None:
            body = self.rfile.read(int(self.headers["Content-Length"]))
            heard.append(Webhook(SECRET).verify(body, dict(self.headers)))
            self.send_response(204)
            self.end_headers()

        def log_message(self, *_: Any) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=str(folder))) as ci:
        threading.Thread(target=ci.serve_forever, daemon=True).start()
        host = f"127.0.0.1:{ci.server_port}"
        # Every host in the example becomes the mock, so that nothing can leave this machine.
        hooks = re.sub(r"https://[\w.]+", f"http://{host}", (CI / "hooks.toml").read_text())
        hooks = hooks.replace('provider = "github"', f'provider = "github"\napi-url = "http://{host}"')
        (folder / "hooks.toml").write_text(hooks)
        server.environment.update(dict.fromkeys(re.findall(r'env = "(\w+)"', hooks), SECRET))
        server.flags += ["--hooks", str(folder / "hooks.toml"), "--allow-host", host, "--callback-secret", SECRET]
        server.restart()

        jar = (folder / "bad.jar").read_bytes()
        event = json.dumps({"url": f"http://{host}/bad.jar", "sha256": hashlib.sha256(jar).hexdigest()})
        now = int(time.time())
        signature = Webhook(SECRET).sign("build-1", datetime.fromtimestamp(now, UTC), event)
        headers = {"webhook-id": "build-1", "webhook-timestamp": str(now), "webhook-signature": signature}
        urlopen(Request(f"http://{server.address}/v1/hooks/builds", event.encode(), headers)).close()
        assert asked.wait(PATIENCE_SECONDS)
        server.kill()
        killed.set()
        server.start()
        eventually("the final status", lambda: heard[1:])
        assert [status["data"]["state"] for status in heard] == ["pending", "failure"], heard

        submit = f"http://{server.address}/v1/verifications?callback=http://{host}/result"
        urlopen(Request(submit, jar, {"Authorization": f"Bearer {token}"})).close()
        assert eventually("the callback", lambda: heard[2:])[0]["id"] == heard[1]["data"]["verification"]
        assert SECRET not in server.log.read_text()
        ci.shutdown()
    print("ok  a signed event, its statuses and a callback")


def main(binary: Path, jdk: Path, folder: Path) -> None:
    make_jars(jdk, folder)
    with deploy(binary, "sqlite") as server:
        created = run([binary, "token", "create", "--scope", "admin", "--data-dir", server.data_dir])
        token = re.findall(r"cgt_\S+", created)[0]
        # With no wait, every result has to be polled for.
        server.flags = ["--sync-wait", "0", "--worker-timeout", "3"]
        server.restart()
        check_clients(server, jdk, folder, token)
        check_pipelines(server, folder, token)
        check_webhooks(server, folder, token)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]), Path(scratch))
