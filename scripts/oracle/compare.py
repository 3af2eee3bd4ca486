#!/usr/bin/env python3
"""Compares classgate's verdicts with HotSpot's, on jars as they are or on seeded mutants of their classes.

    compare.py JAR...                          the jars, verified together
    compare.py --mutants 5000 --seed 1 JAR...  each mutant on its own, in front of the jars

CLASSGATE names the binary (default: target/release/classgate) and ORACLE_JDK the JDK (default: the newest one
installed). HotSpot's answers and the mutants are kept under target/oracle, so a second run is quick.
Exits 0 only with no false accept, no false reject, and no class left out or left undecided without cause.
"""

import argparse
import hashlib
import json
import os
import random
import subprocess
import sys
import zipfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import mutate
from jdk import ORACLE, ORACLE_OPTIONS, find_jdk

TARGET = Path(__file__).resolve().parents[2] / "target"

# (HotSpot, classgate). HotSpot stops at a missing class, so a definite error found past it is no mismatch.
MISMATCH = {
    ("REJECTED", "VERIFIED"): "false accept",
    ("VERIFIED", "REJECTED"): "false reject",
    ("VERIFIED", "UNDECIDED"): "needlessly undecided",
    ("REJECTED", "UNDECIDED"): "error missed",
    ("UNDECIDED", "VERIFIED"): "missing class unnoticed",
}
# Type inference may meet a missing class in one visiting order and not in another.
TOLERATED_SHARE = {"needlessly undecided": 0.001, "error missed": 0.001, "missing class unnoticed": 0.001}
SHOWN_PER_FAULT = 15
LARGEST_MUTATED_CLASS = 40_000
MUTANTS_PER_COMMAND = 20_000  # Their names must fit on a command line.

Rows = dict[tuple[str, str], dict[str, Any]]


class Answer(NamedTuple):
    """HotSpot's word on one class, under the input and entry by which classgate knows it."""

    input: str
    entry: str
    verdict: str
    reason: str


def write_mutants(jars: list[str], count: int, seed: int, folder: Path) -> None:
    classes = {}
    for jar in reversed(jars):
        with zipfile.ZipFile(jar) as archive:
            for entry in archive.infolist():
                # A dash marks module-info, package-info and META-INF/versions.
                name = entry.filename
                if name.endswith(".class") and "-" not in name and entry.file_size < LARGEST_MUTATED_CLASS:
                    classes[name.removesuffix(".class")] = archive.read(entry)
    if not classes:
        sys.exit("the jars hold no class to mutate")
    rng, names = random.Random(seed), sorted(classes)
    with (folder / "list.tsv").open("w", encoding="utf-8") as listing:
        for number, name in enumerate(rng.choices(names, [len(classes[n]) for n in names], k=count)):
            kind, data = mutate.mutate(classes[name], rng)
            file = f"{number}-{kind}.class"
            (folder / file).write_bytes(data)
            print(file, file, name, sep="\t", file=listing)


def label(jdk: Path, jars: list[str], mutants: int, seed: int) -> Path:
    """The folder that holds the mutants and HotSpot's answers, made now unless an earlier run left it."""
    tools = [path.read_bytes() for path in (ORACLE, Path(mutate.__file__), jdk / "release")]
    job = repr((tools, mutants, seed, [(jar, os.path.getmtime(jar)) for jar in jars]))
    folder = TARGET / "oracle" / hashlib.sha256(job.encode()).hexdigest()[:12]
    if not (folder / "hotspot.tsv").exists():
        folder.mkdir(parents=True, exist_ok=True)
        if mutants:
            write_mutants(jars, mutants, seed, folder)
        groups = ["--groups", "list.tsv"] if mutants else []
        with (folder / "partial.tsv").open("wb") as answers:
            command = [str(jdk / "bin/java"), *ORACLE_OPTIONS, str(ORACLE), *groups, *jars]
            subprocess.run(command, cwd=folder, check=True, stdout=answers)
        (folder / "partial.tsv").rename(folder / "hotspot.tsv")
    return folder


def read_answers(folder: Path, mutants: bool) -> Iterator[Answer]:
    for line in (folder / "hotspot.tsv").read_text(encoding="utf-8").split("\n")[:-1]:
        source, entry, verdict, reason = line.split("\t")
        if verdict != "SKIPPED":
            yield Answer(source, "" if mutants else entry, verdict, reason)


def classgate_binary() -> Path:
    binary = Path(os.environ.get("CLASSGATE") or TARGET / "release/classgate").resolve()
    if not binary.exists():
        sys.exit(f"{binary} is not built: run cargo build --release, or set CLASSGATE")
    return binary


def ask_classgate(jdk: Path, arguments: list[str], folder: Path) -> Rows:
    command = [str(classgate_binary()), "verify", "--format", "jsonl", "--jdk", str(jdk), *arguments]
    done = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, check=False)
    if done.returncode not in (0, 1, 3):
        sys.exit(f"classgate ended with status {done.returncode}")
    return {(row["input"], row["entry"]): row for row in map(json.loads, done.stdout.splitlines())}


def report(expected: list[Answer], actual: Rows, folder: Path) -> bool:
    counts: Counter[str] = Counter()
    for answer in expected:
        row = actual.get((answer.input, answer.entry))
        fault = MISMATCH.get((answer.verdict, row["verdict"].removeprefix("VERDICT_"))) if row else "left out"
        if fault:
            counts[fault] += 1
            if counts[fault] <= SHOWN_PER_FAULT:
                print(f"{fault}: {folder / answer.input} {answer.entry}")
                print(f"  HotSpot:   {answer.verdict} {answer.reason[:300]}")
                print(f"  classgate: {json.dumps(row['findings'][:1])[:300] if row else ''}")
    verdicts = dict(Counter(answer.verdict for answer in expected))
    print(f"{len(expected)} classes {verdicts}, mismatches: {dict(counts) or 0}")
    return bool(expected) and all(n <= TOLERATED_SHARE.get(fault, 0) * len(expected) for fault, n in counts.items())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("jars", nargs="+", type=os.path.abspath, metavar="JAR")
    parser.add_argument("--mutants", type=int, default=0, help="judge this many mutants instead of the jars")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--label-only", action="store_true", help="print the folder with HotSpot's answers and stop")
    args = parser.parse_args()
    if absent := [jar for jar in args.jars if not os.path.isfile(jar)]:
        parser.error(f"no such jar: {absent[0]}")

    jdk = find_jdk()
    folder = label(jdk, args.jars, args.mutants, args.seed)
    if args.label_only:
        print(folder)
        return 0

    expected = list(read_answers(folder, bool(args.mutants)))
    actual: Rows = {}
    if args.mutants:
        for start in range(0, len(expected), MUTANTS_PER_COMMAND):
            files = [answer.input for answer in expected[start : start + MUTANTS_PER_COMMAND]]
            actual |= ask_classgate(jdk, ["--separately", "--classpath", os.pathsep.join(args.jars), *files], folder)
    else:
        actual = ask_classgate(jdk, args.jars, folder)
    return 0 if report(expected, actual, folder) else 1


if __name__ == "__main__":
    sys.exit(main())
