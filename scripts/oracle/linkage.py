#!/usr/bin/env python3
"""Compares the findings of `classgate verify --link` with what a JVM fails to resolve, in both directions.

    linkage.py JAR...                                every finding, and every reference of every class
    linkage.py --findings 50 --classes 2000 JAR...   seeded samples of each

CLASSGATE and ORACLE_JDK are as for compare.py. It needs Debian's libasm-java. None of the jars' code runs.
Exits 0 only if each finding is confirmed and no failure is missed.
"""

import argparse
import os
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple, TypeVar

from compare import SHOWN_PER_FAULT, ask_classgate
from jdk import ORACLE, ORACLE_OPTIONS, find_jdk

T = TypeVar("T")

ASM = "/usr/share/java/asm.jar"
# The probes would not verify, and are each run once.
JVM_OPTIONS = ["-XX:+UnlockDiagnosticVMOptions", "-XX:-BytecodeVerificationRemote", "-XX:-StackTraceInThrowable"]
JVM_OPTIONS += ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Djava.awt.headless=true"]

ERRORS = {
    "NoClassDefFoundError": {"missing-class"},
    "NoSuchFieldError": {"missing-field"},
    "NoSuchMethodError": {"missing-method"},
    "IncompatibleClassChangeError": {"static", "class-kind", "broken-class", "conflicting-defaults"},
    "IllegalAccessError": {"class-access", "unexported", "member-access", "final-write", "broken-class"},
    "InstantiationError": {"abstract-new"},
    "AbstractMethodError": {"abstract-method", "abstract-call", "conflicting-defaults"},
}


class Finding(NamedTuple):
    """One of classgate's. The method is empty if it is on the class itself."""

    user: str
    method: str
    rule: str
    subject: str


class Failure(NamedTuple):
    """One of the JVM's, as Resolve.java prints it."""

    user: str
    method: str
    used: str
    error: str
    message: str


def agree(finding: Finding, failure: Failure) -> bool:
    """Whether they are on the same reference, and the error is that of the rule."""
    kind, name = finding.subject.split(" ", 1)
    if finding.rule.removeprefix("link.") not in ERRORS.get(failure.error, ()):
        return False
    if failure.used == "itself":
        return kind == "class"
    if failure.used.startswith("abstract "):
        return name.endswith("." + failure.used.removeprefix("abstract "))
    if kind == "class":
        return re.search(rf"[ L]{re.escape(name)}($|[.;])", failure.used) is not None
    return failure.used.removeprefix("handle ") == finding.subject


def ask_jvm(jdk: Path, jars: list[str], calls: dict[str, list[str]]) -> tuple[list[Failure], dict[str, int]]:
    """The failures in the classes that `calls` names, and the number of probes in each."""
    with tempfile.TemporaryDirectory() as work:
        listing = "".join("\t".join([name, *methods]) + "\n" for name, methods in calls.items())
        Path(work, "classes.tsv").write_text(listing, encoding="utf-8")
        sources = [ORACLE, ORACLE.with_name("Resolve.java")]
        subprocess.run([jdk / "bin/javac", "-cp", ASM, "-d", work, *sources], check=True)
        java = [str(jdk / "bin/java"), *ORACLE_OPTIONS, *JVM_OPTIONS, "-cp", os.pathsep.join([ASM, work])]
        printed = subprocess.check_output([*java, "Resolve", "classes.tsv", *jars], cwd=work, encoding="utf-8")
    rows = [line.split("\t") for line in printed.split("\n")]
    return [Failure(*row) for row in rows if len(row) == 5], {row[0]: int(row[1]) for row in rows if len(row) == 2}


def sample(items: list[T], count: int | None, rng: random.Random) -> list[T]:
    return items if count is None or count >= len(items) else rng.sample(items, count)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("jars", nargs="+", type=os.path.abspath, metavar="JAR")
    parser.add_argument("--findings", type=int, help="put this many findings to the JVM, instead of all")
    parser.add_argument("--classes", type=int, help="look for missed failures in this many classes, instead of all")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    if absent := [file for file in [*args.jars, ASM] if not os.path.isfile(file)]:
        parser.error(f"no such jar: {absent[0]}")

    jdk, rng = find_jdk(), random.Random(args.seed)
    rows = ask_classgate(jdk, ["--link", *args.jars], Path.cwd()).values()
    # A JVM never finds a class that is not where its name says.
    placed = [row for row in rows if f"/{row['entry']}".endswith(f"/{row['class']}.class")]
    placed = [row for row in placed if all(found["rule"] != "input.misplaced" for found in row["findings"])]
    findings = [
        Finding(row["class"], found.get("method", ""), found["rule"], found["subject"])
        for row in placed
        for found in row["findings"]
        if found["rule"].startswith("link.")
    ]
    put = sample(findings, args.findings, rng)
    classes = sample(sorted({row["class"] for row in placed}), args.classes, rng)
    calls: dict[str, list[str]] = {name: [] for name in classes}
    for finding in put:
        methods = calls.setdefault(finding.user, [])
        if not finding.method and finding.subject.startswith("method "):
            methods.append(finding.subject.removeprefix("method "))
    failures, probes = ask_jvm(jdk, args.jars, calls)

    ours, theirs = defaultdict(list), defaultdict(list)
    for finding in findings:
        ours[finding.user, finding.method].append(finding)
    for failure in failures:
        theirs[failure.user, failure.method].append(failure)
    unconfirmed = [it for it in put if not any(agree(it, failure) for failure in theirs[it.user, it.method])]
    # A stand-in can confirm a finding, but has failures of its own, since it has none of the class's supertypes.
    unloadable = {failure.user for failure in failures if failure.used == "itself"}
    failures = [failure for failure in failures if failure.used == "itself" or failure.user not in unloadable]
    probes = {name: count for name, count in probes.items() if name not in unloadable}
    rejected = {row["class"] for row in placed if any(found["rule"].startswith("load.") for found in row["findings"])}
    missed = [
        it
        for it in failures
        if not any(agree(finding, it) for finding in ours[it.user, it.method])
        and not (it.used == "itself" and it.user in rejected)
    ]

    for title, faults in (("unconfirmed", unconfirmed), ("missed", missed)):
        for fault in faults[:SHOWN_PER_FAULT]:
            print(f"{title}:", *fault)
    print(f"{len(put)} of {len(findings)} findings {dict(Counter(finding.rule for finding in put))}")
    print(f"  made by a stand-in: {sum(bool(it.method) and it.user in unloadable for it in put)}")
    print(f"  unconfirmed: {len(unconfirmed)}")
    print(f"{sum(probes.values())} references in {len(probes)} classes that load, and {len(unloadable)} that do not")
    print(f"  failures: {len(failures)}, missed: {len(missed)}")
    return 0 if probes and not unconfirmed and not missed else 1


if __name__ == "__main__":
    sys.exit(main())
