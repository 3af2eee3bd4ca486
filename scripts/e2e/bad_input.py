"""Gives the command and the service wrong files, and inputs built to exhaust them, under their default limits."""

import argparse
import base64
import gzip
import json
import re
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import bombs
from bombs import Bomb, zip_of
from cluster import Replica, output_of
from deployment import PATIENCE_SECONDS
from samples import Sample, small
from score import Score

EXAMPLES = Path(__file__).parents[2] / "examples"
COUNTDOWN = EXAMPLES / "contracts" / "Countdown.j"
MEMORY_BYTES = 1 << 30


def wrong_files(good: bytes) -> Iterator[Bomb]:
    jar = zip_of({"Good.class": good})
    dex = b"dex\n035\0" + bytes(200)
    yield Bomb("empty.jar", b"", "is empty")
    yield Bomb("empty.class", b"", "is empty")
    yield Bomb("cut.jar", jar[:-30], "truncated")
    for extension in ("jar", "class"):
        yield Bomb(f"page.{extension}", b"\r\n<!DOCTYPE html>\n<title>404</title>", "HTML")
        yield Bomb(
            f"pointer.{extension}", b"version https://git-lfs.github.com/spec/v1\noid sha256:0\n", "git lfs pull"
        )
        yield Bomb(f"source.{extension}", b"/* A. */\nfinal class A {}\n", "javac")
    yield Bomb("classes.dex", dex, "dex")
    yield Bomb("app.apk", zip_of({"AndroidManifest.xml": b"", "classes.dex": dex}), "APK")
    yield Bomb("A.java", b"package a;\n\npublic class A {}\n", "javac")
    yield Bomb("sources.jar", zip_of({"a/A.java": b"class A {}"}), "no classes")
    yield Bomb("app.jar.gz", gzip.compress(jar), "gunzip")
    yield Bomb("base64.jar", base64.encodebytes(jar), "base64 -d")
    yield Bomb("Recoded.class", good.decode("latin-1").encode(), "text-mode")
    yield Bomb("Replaced.class", good.decode(errors="replace").encode(), "text-mode")
    yield Bomb("Windows.class", good.replace(b"\n", b"\r\n"), "text-mode")
    yield Bomb("windows.jar", jar.replace(b"\n", b"\r\n"), "text-mode")
    for name, content in (("PowerShell.class", good), ("powershell.jar", jar)):
        yield Bomb(name, b"\xff\xfe" + content.decode("cp437").encode("utf-16-le"), "text-mode")
    yield Bomb("filtered.jar", jar.decode(errors="replace").encode(), "text-mode")
    yield Bomb("Future.class", good[:7] + b"\x46" + good[8:], "Java 26")


class Doors:
    """The command, and one service that gets every input."""

    def __init__(self, binary: Path, folder: Path) -> None:
        self.binary, self.folder = binary, folder
        self.server = Replica(binary, folder, None, ["--auth", "off"])

    def command(self, *arguments: str | Path) -> tuple[int, str]:
        limited = ["prlimit", f"--data={MEMORY_BYTES}", self.binary, *arguments, "--threads", "2"]
        done = subprocess.run(limited, cwd=self.folder, capture_output=True, text=True, timeout=PATIENCE_SECONDS)
        assert 0 <= done.returncode <= 3, f"status {done.returncode}: {done.stderr}"
        return done.returncode, done.stdout + done.stderr

    def served(self, bomb: Bomb, is_contract: bool, query: str) -> str:
        if is_contract:
            part = b'--b\r\nContent-Disposition: form-data; name="%s"; filename="x"\r\n\r\n%s\r\n'
            form = part % (b"input", COUNTDOWN.read_bytes()) + part % (b"contracts", bomb.content) + b"--b--\r\n"
            reply = self.server.call("POST", "/v1/proofs", form, content_type="multipart/form-data; boundary=b")
        else:
            reply = self.server.submit(Sample(bomb.content, 0, 0), query)
        assert reply.status < 500, reply
        return json.dumps(self.server.result(reply.json(202)["id"])) if reply.status == 202 else reply.body.decode()

    def is_named(self, file: Bomb) -> str:
        (self.folder / file.name).write_bytes(file.content)
        status, printed = self.command("verify", file.name)
        for answer in (printed, self.served(file, False, "")):
            assert status != 0 and file.answer in answer, answer
        return ""

    def is_answered(self, bomb: Bomb, is_contract: bool = False, engine: str = "auto") -> str:
        (self.folder / "bomb").write_bytes(bomb.content)
        arguments = ["prove", str(COUNTDOWN), "--contracts"] if is_contract else ["verify", "--engine", engine]
        started = time.monotonic()
        with ThreadPoolExecutor(2) as pool:
            run = pool.submit(self.command, *arguments, "bomb")
            served = pool.submit(self.served, bomb, is_contract, f"?engine={engine}")
            while not served.done():
                other = small()
                other.check(self.server.submit(other).json())
                time.sleep(0.1)
        (_, printed), seconds = run.result(), time.monotonic() - started
        for answer in (printed, served.result()):
            assert re.search(bomb.answer, answer), answer[:2000]
        peak = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{self.server.process.pid}/status").read_text())
        assert int(peak[0]) << 10 < MEMORY_BYTES, peak
        return f"{seconds:.1f} s; the server's peak is {int(peak[0]) >> 10} MiB"

    def is_forgiving(self) -> str:
        (self.folder / "a.j").write_text(".class public a/b/C\n.method static m(I)V\nreturn\n.end method\n")
        output_of(self.binary, "preverify", self.folder / "a.j", "-o", self.folder / "a.jar")
        jar = Sample(zip_of({"a\\b\\C.class": zipfile.ZipFile(self.folder / "a.jar").read("a/b/C.class")}), 1, 0)
        (self.folder / "a.jar").write_bytes(jar.content)
        for name in ("a.b.C.m", "a.b.C.m(I)V"):
            status, printed = self.command("verify", "a.jar", "--method", name)
            assert status == 0 and "warning" not in printed, printed
        self.server.call("PUT", f"/v1/artifacts/{jar.digest.upper()}", jar.content).json(201)
        request = json.dumps({"inputs": [jar.digest.upper()], "options": {"method": "a.b.C.m"}}).encode()
        jar.check(self.server.call("POST", "/v1/verifications", request, content_type="application/json").json())
        return ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="classgate")
    parser.add_argument("--engines", nargs="+", default=["auto"], help="for the costly classes (default: auto)")
    arguments, score = parser.parse_args(), Score()
    with tempfile.TemporaryDirectory(prefix="classgate-e2e-") as folder:
        doors = Doors(arguments.binary.resolve(), Path(folder))
        try:
            output_of(doors.binary, "preverify", EXAMPLES / "Good.j", "-o", f"{folder}/good.jar")
            good = zipfile.ZipFile(f"{folder}/good.jar").read("Good.class")
            for file in wrong_files(good):
                score.run(file.name, partial(doors.is_named, file), str)
            score.run("backslashes, dots and capitals", doors.is_forgiving, str)
            for bomb in bombs.archives():
                score.run(bomb.name, partial(doors.is_answered, bomb), str)
            for bomb in bombs.classes():
                for engine in arguments.engines:
                    score.run(f"{bomb.name}, {engine}", partial(doors.is_answered, bomb, engine=engine), str)
            for bomb in bombs.contracts():
                score.run(bomb.name, partial(doors.is_answered, bomb, is_contract=True), str)
        finally:
            doors.server.kill()
    return score.close()


if __name__ == "__main__":
    sys.exit(main())
