"""Opens what each release stored: its databases, blobs, tokens, certificates and attestations, and its C header.

`scripts/released/VERSION` is written once, by that release's binary with `--write`, and never changed.
"""

import argparse
import gzip
import hashlib
import json
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from cluster import Replica, Reply, output_of
from deployment import postgres_database
from samples import Sample, small
from score import Score

ROOT = Path(__file__).parents[2]
EXAMPLES, RELEASES = ROOT / "examples", ROOT / "scripts" / "released"
DATABASES = ("sqlite", "postgres")
FIRMWARE = b".class public java/lang/Object\n.method public <init>()V\nreturn\n.end method\n"
HEADER = ROOT / "service" / "device" / "include" / "classgate.h"
CERTIFIED = ("Good.j", "KleinNipkow.j")


@contextmanager
def place(database: str) -> Iterator[tuple[Path, str | None, ExitStack]]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="classgate-e2e-")))
        yield folder, stack.enter_context(postgres_database()) if database == "postgres" else None, stack


def essence(reply: Reply) -> Any:
    assert reply.status == 200, (reply.status, reply.body)
    return (
        reply.json() if reply.headers["Content-Type"] == "application/json" else hashlib.sha256(reply.body).hexdigest()
    )


def assert_holds(now: Any, then: Any, where: str) -> None:
    """A later release may say more."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, f"{where} has lost {key}"
            assert_holds(now[key], value, f"{where}.{key}")
    elif isinstance(then, list):
        for index, (item, old) in enumerate(zip(now, then, strict=True)):
            assert_holds(item, old, f"{where}[{index}]")
    else:
        assert now == then, f"{where} is {now!r}, and was {then!r}"


def fill(server: Replica) -> list[str]:
    """Stores one of everything, and returns where to read it."""
    good, bad, old = (Sample((EXAMPLES / name).read_bytes(), 1, 0) for name in ("Good.j", "Bad.j", "Finally.j"))
    server.call("PUT", "/v1/policies/store", (EXAMPLES / "policy.toml").read_bytes()).json(201)
    server.call("PUT", "/v1/policies/store", b"link = true\n").json(201)
    server.call("PUT", "/v1/platforms/watch?release=8", FIRMWARE).json(201)
    paths = ["whoami", "policies/store", "policies/store@1", "platforms/watch"]
    for sample, query in ((good, "?name=good"), (bad, "?policy=store@1"), (old, "?engine=model")):
        key = server.submit(sample, query).json()["id"]
        paths += [f"verifications/{key}{part}" for part in ("", "/classes", "/findings", "/report?format=json")]
        paths.append(f"artifacts/{sample.digest}")
    texts = {"input": "Countdown.j", "contracts": "Countdown.jml"}
    parts = (
        f'--b\r\nContent-Disposition: form-data; name="{part}"; filename="{name}"\r\n\r\n'
        f"{(EXAMPLES / 'contracts' / name).read_text()}\r\n"
        for part, name in texts.items()
    )
    form = f"{''.join(parts)}--b--\r\n".encode()
    proof = server.call("POST", "/v1/proofs", form, content_type="multipart/form-data; boundary=b").json()["id"]
    server.call("GET", f"/v1/certificates/{old.digest}/preverified").json()
    paths += [f"proofs/{proof}", f"proofs/{proof}/outline", f"certificates/{good.digest}"]
    return [f"/v1/{path}" for path in paths]


def without_owner(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    return member


def write_store(binary: Path, release: Path, database: str) -> None:
    with place(database) as (folder, url, stack):
        store = ["--database-url", url] if url else ["--data-dir", str(folder / "data")]
        create = partial(output_of, binary, "token", "create", "--tenant", "acme", "--scope", "admin", *store)
        token, revoked = create().strip(), create().strip()
        output_of(binary, "token", "revoke", revoked, *store)
        output_of(binary, "tenant", "set", "acme", "--quota-jobs", "7", *store)
        server = Replica(binary, folder, url)
        stack.callback(server.kill)
        server.token = token
        replies = {path: essence(server.call("GET", path)) for path in fill(server)}
        server.flags = ["--role", "api"]
        server.restart()
        job = server.queue(small(is_broken=True))
        server.process.terminate()
        server.process.wait()
        with tarfile.open(release / f"{database}-data.tar.gz", "w:gz") as archive:
            archive.add(server.data_dir, "data", filter=without_owner)
        if url:
            dump = output_of("pg_dump", "--no-owner", "--no-privileges", url)
            # Newer builds of pg_dump fence the text with commands that an older psql does not know.
            lines = [line for line in dump.split("\n") if not line.startswith(("\\restrict", "\\unrestrict"))]
            (release / "postgres.sql.gz").write_bytes(gzip.compress("\n".join(lines).encode()))
        record = {"token": token, "revoked": revoked, "job": job, "replies": replies}
        (release / f"{database}.json").write_text(json.dumps(record, indent=1) + "\n")


def open_store(binary: Path, release: Path, database: str) -> str:
    record = json.loads((release / f"{database}.json").read_text())
    with place(database) as (folder, url, stack):
        with tarfile.open(release / f"{database}-data.tar.gz") as archive:
            archive.extractall(folder, filter="data")
        if url:
            dump = gzip.decompress((release / "postgres.sql.gz").read_bytes()).decode()
            output_of("psql", "--no-psqlrc", "--set", "ON_ERROR_STOP=1", url, given=dump)
        server = Replica(binary, folder, url)
        stack.callback(server.kill)
        server.token = record["revoked"]
        server.call("GET", "/v1/whoami").json(401)
        server.token = record["token"]
        for path, then in record["replies"].items():
            assert_holds(essence(server.call("GET", path)), then, path)
        assert server.result(record["job"]).get("verdict") == "VERDICT_REJECTED"
        fresh = small()
        fresh.check(server.submit(fresh).json())
    return f"{len(record['replies'])} replies, and a queued job"


def c_declarations() -> list[str]:
    """Each constant, struct and function of the header on a line. A struct is whole: a new field is a break."""
    text = re.sub(r"/\*.*?\*/", "", HEADER.read_text(), flags=re.DOTALL)
    kinds = (r"^#define \w+ .+", r"\w+ = \d+", r"^typedef struct \{[^}]*\} \w+;", r"^\w+ \w+\([^;]*;", r"^\} \w+;")
    return [" ".join(found.split()) for found in re.findall("|".join(kinds), text, flags=re.MULTILINE)]


def keeps_c_header(release: Path) -> str:
    then, now = (release / "c-declarations.txt").read_text().splitlines(), c_declarations()
    changed = [declaration for declaration in then if declaration not in now]
    assert then and not changed, f"gone or changed: {changed}"
    return f"{len(then)} declarations"


def write_files(binary: Path, release: Path) -> None:
    for name in (*CERTIFIED, "policy.toml"):
        shutil.copy(EXAMPLES / name, release)
    shutil.copy(EXAMPLES / "Bad.j", release)
    (release / "c-declarations.txt").write_text("".join(f"{line}\n" for line in c_declarations()))
    with tempfile.TemporaryDirectory() as folder:
        key = Path(folder) / "key"
        run = partial(subprocess.run, cwd=release, stdout=subprocess.PIPE, text=True)
        run([binary, "keygen", "-o", key, "--key-set", "keys.json"], check=True)
        for name in CERTIFIED:
            run([binary, "certify", name, "-o", f"{name}.cert", "--sign", key], check=True)
        attest: list[str | Path] = ["--policy", "policy.toml", "--attest", "attestation.json", "--sign", key]
        run([binary, "verify", "Good.j", *attest], check=True)
        (release / "baseline.json").write_text(run([binary, "verify", "Bad.j", "--format", "json"]).stdout)


def open_files(binary: Path, release: Path) -> str:
    def status(arguments: str) -> int:
        return subprocess.run([binary, *arguments.split()], cwd=release, capture_output=True).returncode

    for name in CERTIFIED:
        assert status(f"check {name} --certificate {name}.cert --keys keys.json") == 0
    assert status("check KleinNipkow.j --certificate Good.j.cert") == 1
    assert status("verify-attestation attestation.json Good.j --keys keys.json --policy policy.toml") == 0
    assert status("verify-attestation attestation.json Bad.j --keys keys.json") == 1
    assert status("verify Good.j --policy policy.toml") == 0
    assert (status("verify Bad.j"), status("verify Bad.j --baseline baseline.json")) == (1, 0)
    return ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="classgate")
    parser.add_argument("--write", action="store_true", help="first add what this binary's version stores")
    arguments, score = parser.parse_args(), Score()
    binary = arguments.binary.resolve()
    if arguments.write:
        release = RELEASES / output_of(binary, "--version").split()[1]
        release.mkdir(parents=True)
        write_files(binary, release)
        for database in DATABASES:
            write_store(binary, release, database)
    for release in sorted(RELEASES.iterdir()):
        score.run(f"the files of {release.name}", partial(open_files, binary, release), str)
        score.run(f"the C header of {release.name}", partial(keeps_c_header, release), str)
        for database in DATABASES:
            score.run(f"{database} of {release.name}", partial(open_store, binary, release, database), str)
    return score.close()


if __name__ == "__main__":
    sys.exit(main())
