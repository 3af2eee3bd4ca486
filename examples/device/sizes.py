#!/usr/bin/env python3
"""Measures the figures in docs/certificates.md, and checks the whole corpus from Rust and from C.

Fails unless both accept every class that was certified.
"""

import collections
import os
import re
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CLASSES_PER_RUN = 5000


def run(*command: str | Path) -> str:
    return subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True).stdout


def certify(sizes: Path, title: str, out: Path, jars: list[Path], class_path: list[Path]) -> int:
    """Leaves the bundle and the table of classes in `out`, and gives the number of classes that Rust accepts."""
    report = run(sizes, out, *jars, "--", *class_path)
    print(f"== {title}\n{report}", end="", flush=True)
    return int(re.findall(r"accepted: (\d+)", report)[0])


def print_code_size(built: Path) -> None:
    print("== the C library")
    checker = built / "checker.o"
    run("ld", "--relocatable", "--gc-sections", "-u", "classgate_check", built / "classgate.o", "-o", checker)
    for title, path in [("classgate_check alone", checker), ("all functions", built / "classgate.o")]:
        sections = re.findall(r"(?m)^\.(text|rodata|data)\S* +(\d+)", run("size", "-A", path))
        code = sum(int(size) for kind, size in sections if kind == "text")
        print(f"{title}: {code} bytes of code, {sum(int(size) for _, size in sections) - code} of constants")


def check_from_c(program: Path, out: Path, jars: list[Path]) -> collections.Counter[str]:
    verdicts: collections.Counter[str] = collections.Counter()
    for jar in jars:
        with zipfile.ZipFile(jar) as archive:
            entries = [entry for entry in archive.infolist() if entry.filename.endswith(".class")]
            for start in range(0, len(entries), CLASSES_PER_RUN):
                batch = {str(name): entry for name, entry in enumerate(entries[start : start + CLASSES_PER_RUN])}
                for name, entry in batch.items():
                    (out / name).write_bytes(archive.read(entry))
                command = [str(program), "25", "bundle", "classes", *batch]
                said = subprocess.run(command, cwd=out, stdout=subprocess.PIPE, text=True, check=False).stdout
                verdicts.update(line.split(": ", 1)[1].split(" in method")[0] for line in said.splitlines())
    return verdicts


def main() -> None:
    corpus = Path(run(sys.executable, "scripts/oracle/corpus.py").strip())
    built = Path(run("examples/device/build").strip())
    example = ["--package=classgate-verifier", "--example=certificate_sizes"]
    run(os.environ.get("CARGO", "cargo"), "build", "--locked", "--quiet", "--release", *example)
    sizes = built.parent / "release/examples/certificate_sizes"
    print_code_size(built)
    jackson = [corpus / f"jackson-{part}-2.15.2.jar" for part in ("databind", "core", "annotations")]
    jars = sorted(corpus.glob("*.jar"))
    with tempfile.TemporaryDirectory() as folder:
        certify(sizes, "commons-lang3 3.12.0", Path(folder), [corpus / "commons-lang3-3.12.0.jar"], [])
        certify(sizes, "jackson-databind 2.15.2", Path(folder), jackson[:1], jackson[1:])
        accepted = certify(sizes, "the corpus", Path(folder), jars, [])
        verdicts = check_from_c(built / "check", Path(folder), jars)
    print(f"from C: {dict(verdicts)}")
    if verdicts["accepted"] != accepted:
        sys.exit(f"Rust accepts {accepted}")


if __name__ == "__main__":
    main()
