#!/usr/bin/env python3
"""Takes a real jar through the real server, with curl and with grpcio, on SQLite and on Postgres."""

import argparse
import signal
import socket
import sys
import zipfile
from functools import partial
from itertools import product
from pathlib import Path

import issuance
from deployment import Deployment, deploy, eventually
from doors import Curl, Door, Grpcio, Json, refusal, sha256
from score import Score, title

CLASS = "org/apache/commons/lang3/math/NumberUtils"
METHOD = "max(III)I"
# That method's code: if (b > a) a = b; if (c > a) a = c; return a;
CODE = bytes.fromhex("1b 1a a40005 1b 3b 1c 1a a40005 1c 3b 1a ac")
ILOAD_2_OFFSET, FLOAD_2 = 7, 0x24


def finished(door: Door, verification: Json) -> Json:
    def ended() -> Json | None:
        now = door.verification(verification["id"])
        return now if now["state"] in ("STATE_DONE", "STATE_FAILED") else None

    return eventually("the verification ends", ended)


def a_jar_gets_its_verdict_and_classes(server: Deployment, door: Door, jar: Path) -> str:
    assert door.is_healthy()
    result = door.verify(jar)
    assert (result["verdict"], result["cached"]) == ("VERDICT_VERIFIED", False), result
    pages = [door.read(result["id"], "classes")]
    while token := pages[-1]["nextPageToken"]:
        pages.append(door.read(result["id"], "classes", page_token=token))
    with zipfile.ZipFile(jar) as archive:
        expected = sorted(name for name in archive.namelist() if name.endswith(".class"))
    assert sorted(row["entry"] for page in pages for row in page["classes"]) == expected
    return f"{len(expected)} classes on {len(pages)} pages"


def it_gets_its_method_types(server: Deployment, door: Door, jar: Path) -> str:
    [method] = door.read(door.verify(jar)["id"], "types", method=f"{CLASS}.{METHOD}")["methods"]
    assert [row["offset"] for row in method["instructions"]] == [0, 1, 2, 5, 6, 7, 8, 9, 12, 13, 14, 15], method
    assert [len(row["frame"]["stack"]) for row in method["instructions"]] == [0, 1, 2, 0, 1, 0, 1, 2, 0, 1, 0, 1]
    assert all(row["frame"]["locals"] == ["int"] * 3 for row in method["instructions"]), method
    return f"{len(method['instructions'])} frames"


def its_certificate_passes_the_checker(server: Deployment, door: Door, jar: Path) -> str:
    bundle = door.download(door.verify(jar)["id"], "certificate")
    assert issuance.checker_accepts(server, jar, bundle)
    assert not issuance.checker_accepts(server, jar, bundle[: len(bundle) // 2])
    return f"{len(bundle)} bytes"


def it_is_cached_after_a_restart(server: Deployment, door: Door, jar: Path) -> str:
    before = door.verify(jar)
    server.restart()
    assert door.verify(jar) == {**before, "cached": True}
    return ""


def another_class_path_is_another_question(server: Deployment, door: Door, jar: Path) -> str:
    library = server.folder / "Library.j"
    library.write_text(".class public Library\n.super java/lang/Object\n")
    alone, with_library = door.verify(jar), door.verify(jar, [library])
    assert (with_library["verdict"], with_library["cached"]) == ("VERDICT_VERIFIED", False), with_library
    assert with_library["id"] != alone["id"]
    return ""


def one_changed_opcode_is_rejected_at_its_offset(server: Deployment, door: Door, jar: Path) -> str:
    with zipfile.ZipFile(jar) as archive:
        content = bytearray(archive.read(f"{CLASS}.class"))
    # The overloads for shorts and bytes have the same code, and come later.
    content[content.index(CODE) + ILOAD_2_OFFSET] = FLOAD_2
    broken = server.folder / "Broken.class"
    broken.write_bytes(content)
    result = door.verify(broken, [jar])
    [finding] = door.read(result["id"], "findings")["findings"]
    assert (result["verdict"], result["findings"]) == ("VERDICT_REJECTED", [finding]), result
    assert (finding["class"], finding["method"], finding["offset"]) == (CLASS, METHOD, ILOAD_2_OFFSET), finding
    assert finding["rule"] in door.download(result["id"], "report").decode()
    assert finding["message"] in refusal(lambda: door.download(result["id"], "certificate")).detail
    return f"offset {finding['offset']}: {finding['message']}"


def a_large_upload_is_verified_by_digest(server: Deployment, door: Door, jar: Path) -> str:
    large = server.folder / "large.jar"
    large.write_bytes(jar.read_bytes())
    with zipfile.ZipFile(large, "a") as archive:
        archive.writestr("padding", bytes(6 << 20))
    assert refusal(lambda: door.start_by_digest(sha256(large))).reason == "NO_SUCH_ARTIFACT"
    door.upload(large)
    assert finished(door, door.start_by_digest(sha256(large)))["verdict"] == "VERDICT_VERIFIED"
    assert door.verify(large)["cached"]
    return ""


def a_crash_during_an_upload_leaves_nothing(server: Deployment, door: Door, jar: Path) -> str:
    def files() -> set[Path]:
        folders = (server.data_dir / "staging", server.data_dir / "artifacts")
        return {file for folder in folders for file in folder.rglob("*") if file.is_file() and file.suffix != ".lock"}

    result, before = door.verify(jar), files()
    with socket.create_connection(("127.0.0.1", int(server.address.split(":")[1]))) as upload:
        upload.sendall(b"POST /v1/verifications HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9000000\r\n\r\n")
        upload.sendall(bytes(2_000_000))
        eventually("the upload reaches the disk", lambda: files() - before)
        server.restart(signal.SIGKILL)
    assert files() == before
    assert door.verify(jar) == {**result, "cached": True}
    return ""


# They share a server, and the first needs it new.
CHECKS = (
    a_jar_gets_its_verdict_and_classes,
    it_gets_its_method_types,
    its_certificate_passes_the_checker,
    it_is_cached_after_a_restart,
    another_class_path_is_another_question,
    one_changed_opcode_is_rejected_at_its_offset,
    a_large_upload_is_verified_by_digest,
    a_crash_during_an_upload_leaves_nothing,
    *issuance.CHECKS,
)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="classgate")
    parser.add_argument("--jar", type=Path, default="/usr/share/java/commons-lang3.jar", help="a Commons Lang 3 jar")
    arguments = parser.parse_args()

    clients: tuple[type[Door], ...] = (Curl, Grpcio)
    score = Score()
    for database, client in product(("sqlite", "postgres"), clients):
        with deploy(arguments.binary.resolve(), database) as server:
            door = client(server)
            for check in CHECKS:
                name = f"{database}, {client.__name__.lower()}: {title(check)}"
                score.run(name, partial(check, server, door, arguments.jar), server.log.read_text)
    return score.close()


if __name__ == "__main__":
    sys.exit(main())
