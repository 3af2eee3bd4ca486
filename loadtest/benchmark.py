"""Runs classgate, its peers and the floor side by side, and prints each ratio beside its target.

With no arguments it fetches the reference corpus, builds the release binary and runs every section. Times are wall
times of whole processes on all cores: medians for classgate and the floor, and one run for each peer.
ORACLE_JDK picks the JDK (default: the newest installed). Exits 1 if a target is missed.
"""

import argparse
import os
import platform
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Collection
from pathlib import Path

from corpus import corpus_folder
from measure import Mark
from peers import PEERS
from sections import SECTIONS, Bench

ROOT = Path(__file__).resolve().parents[1]
TARGET = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
# These two need nothing but the platform, so every class of theirs verifies.
SAMPLE = ("scala-library-", "scala-reflect-")


def some_of(known: Collection[str]) -> Callable[[str], list[str]]:
    def names(text: str) -> list[str]:
        chosen = set(text.split(",")) - {"none"}
        if unknown := chosen - set(known):
            raise argparse.ArgumentTypeError(f"{min(unknown)!r} is not one of {', '.join(known)}")
        return [name for name in known if name in chosen]

    return names


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("loadtest/run", None, __doc__, formatter_class=argparse.RawTextHelpFormatter)
    option = parser.add_argument
    option("jars", nargs="*", type=Path, metavar="JAR", help="in place of the corpus; they must verify together")
    option("--sections", type=some_of(SECTIONS), default=[*SECTIONS], help=f"some of {','.join(SECTIONS)}")
    option("--peers", type=some_of(PEERS), default=[*PEERS], help=f"some of {','.join(PEERS)}, or none")
    option("--runs", type=int, default=5, help="the runs behind each median (default: 5)")
    option("--binary", type=Path, help="measure this classgate instead of building one")
    option("--floor", type=Path, help="measure this classgate-floor instead of building one")
    args = parser.parse_args()
    if args.runs < 1:
        parser.error("--runs must be at least 1")
    for file in [*args.jars, args.binary, args.floor]:
        if file and not file.is_file():
            parser.error(f"no such file: {file}")
    return args


def built(package: str) -> Path:
    if subprocess.run(["cargo", "build", "--release", "--locked", "-p", package], cwd=ROOT, check=False).returncode:
        sys.exit(f"could not build {package}")
    return TARGET / "release" / package


def describe_machine() -> str:
    processors = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", processors.read_text()) if processors.exists() else None
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return f"{cores} cores of {model[1] if model else platform.machine()}, {platform.system()}"


def main() -> int:
    args = parse_arguments()
    corpus = [jar.resolve() for jar in args.jars] or sorted(corpus_folder().glob("*.jar"))
    sample = corpus if args.jars else [jar for jar in corpus if jar.name.startswith(SAMPLE)]
    binary = (args.binary or built("classgate")).resolve()
    floor = (args.floor or built("classgate-floor")).resolve()
    cache = TARGET / "benchmark"
    cache.mkdir(parents=True, exist_ok=True)

    print(f"{describe_machine()}; {len(corpus)} jars; medians of {args.runs} runs")
    marks: list[Mark] = []
    with tempfile.TemporaryDirectory(dir=cache) as work:
        bench = Bench(binary, floor, corpus, sample, args.peers, args.runs, cache, Path(work))
        for name in args.sections:
            print(f"\n{SECTIONS[name].__doc__}", flush=True)
            marks += SECTIONS[name](bench)
    print("\nResults", *marks, sep="\n")
    return 1 if any(mark.missed and not mark.goal for mark in marks) else 0


if __name__ == "__main__":
    sys.exit(main())
