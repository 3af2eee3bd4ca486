"""Checks of what a fleet sees: platforms, certificates by digest, preverified jars and keys."""

import asyncio
import json
import resource
import subprocess
import zipfile
from pathlib import Path

from deployment import PATIENCE_SECONDS, Deployment
from doors import Door, Json, refusal, sha256

DEVICES = 1000
RANGE_BYTES = 4096
EXAMPLES = Path(__file__).parents[2] / "examples"


def checker_accepts(server: Deployment, artifact: Path, bundle: bytes, *flags: str | Path) -> bool:
    file = server.folder / "downloaded.cert"
    file.write_bytes(bundle)
    command = [server.binary, "check", artifact, "--certificate", file, *flags]
    return subprocess.run(command, capture_output=True, timeout=PATIENCE_SECONDS).returncode == 0


def issuances(server: Deployment) -> int:
    return server.log.read_text().count('"message":"issuance"')


def a_certificate_is_put_together_from_ranges(server: Deployment, door: Door, jar: Path) -> str:
    door.upload(jar)
    whole = door.certificate(sha256(jar), {})
    assert door.certificate(sha256(jar), {}, held=whole.etag).content == b""
    parts = [range(at, at + RANGE_BYTES) for at in range(0, len(whole.content), RANGE_BYTES)]
    pieces = [door.certificate(sha256(jar), {}, part=part).content for part in parts]
    assert len(pieces) > 1 and b"".join(pieces) == whole.content
    assert checker_accepts(server, jar, b"".join(pieces))
    assert not checker_accepts(server, jar, b"".join(reversed(pieces)))
    past = range(len(whole.content), len(whole.content) + 1)
    assert refusal(lambda: door.certificate(sha256(jar), {}, part=past)).reason == "RANGE_NOT_SATISFIABLE"
    return f"{len(whole.content)} bytes in {len(pieces)} ranges"


def a_thousand_connections_cause_one_issuance(server: Deployment, door: Door, jar: Path) -> str:
    request = f"GET /v1/certificates/{sha256(jar)}?target=21 HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n"

    async def fleet() -> list[bytes]:
        host, port = server.address.split(":")
        connections = [await asyncio.open_connection(host, port) for _ in range(DEVICES)]
        for _, writer in connections:
            writer.write(request.encode())
        replies = await asyncio.gather(*(reader.read() for reader, _ in connections))
        for _, writer in connections:
            writer.close()
        return replies

    # The server inherits the limit.
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 2 * DEVICES), hard))
    server.restart()
    door.upload(jar)
    replies = asyncio.run(asyncio.wait_for(fleet(), PATIENCE_SECONDS))
    bundle = door.certificate(sha256(jar), {"target": 21}).content
    assert {(reply[:12], reply.partition(b"\r\n\r\n")[2]) for reply in replies} == {(b"HTTP/1.1 200", bundle)}
    assert issuances(server) == 1, server.log.read_text()
    return ""


def an_old_jar_is_preverified_for_a_named_platform(server: Deployment, door: Door, jar: Path) -> str:
    library, old, new = server.folder / "Firmware.j", EXAMPLES / "Finally.j", server.folder / "preverified.jar"
    library.write_text(
        ".class public java/lang/Object\n.no_super\n.end class\n.class public java/lang/Throwable\n.end class\n"
    )
    door.upload(old)
    query: Json = {"platform": "watch"}
    assert refusal(lambda: door.certificate(sha256(old), query)).reason == "NO_SUCH_PLATFORM"
    platform = door.put_platform("watch", 8, library)
    assert platform["jars"] == [sha256(library)] and platform in door.platforms(), platform
    assert "/preverified?platform=watch" in refusal(lambda: door.certificate(sha256(old), query)).detail

    offer = door.preverified(sha256(old), query)
    new.write_bytes(door.artifact(offer["artifact"]["sha256"]))
    assert sha256(new) == offer["artifact"]["sha256"] and zipfile.ZipFile(new).namelist() == ["Finally.class"]
    bundle = door.certificate(sha256(new), query).content
    assert checker_accepts(server, new, bundle, "--platform", library, "--target", "8")
    return f"{offer['inlinedMethods']} method inlined"


def a_key_is_rotated_without_an_issuance(server: Deployment, door: Door, jar: Path) -> str:
    door.upload(jar)
    served, keys = [door.certificate(sha256(jar), {})], server.folder / "keys.json"
    for key in (server.folder / "old.jwk", server.folder / "new.jwk"):
        subprocess.run([server.binary, "keygen", "-o", key], check=True, capture_output=True)
        server.flags = ["--signing-key", str(key)]
        server.restart()
        served.append(door.certificate(sha256(jar), {}, held=served[-1].etag))
        keys.write_text(door.key_set())
        assert issuances(server) == 0
        assert json.loads(key.read_text())["d"] not in server.log.read_text() + keys.read_text()
    accepted = [checker_accepts(server, jar, one.content, "--keys", keys) for one in served]
    assert accepted == [False, True, True], accepted
    return ""


CHECKS = (
    a_certificate_is_put_together_from_ranges,
    a_thousand_connections_cause_one_issuance,
    an_old_jar_is_preverified_for_a_named_platform,
    a_key_is_rotated_without_an_issuance,
)
