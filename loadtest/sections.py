"""The parts of the benchmark. Each prints what it measures and yields its marks."""

import statistics
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import upload
import workloads
from jdk import find_jdk, release_of
from measure import Command, Mark, measure, print_cost, run_timed
from peers import PEERS

ANY_VERDICT = (0, 1, 3)
COLD_STARTS_PER_RUN = 10
SMALL_CLASS_BYTES = range(1_000, 4_000)


@dataclass
class Bench:
    """What to measure, and on what."""

    binary: Path
    floor: Path
    corpus: list[Path]
    sample: list[Path]
    peers: list[str]
    runs: int
    cache: Path
    work: Path

    @cached_property
    def made(self) -> workloads.Workloads:
        return workloads.prepare(self.sample, self.cache)

    def verify(self, *arguments: str | Path) -> Command:
        return [self.binary, "verify", "--format", "jsonl", *arguments]


def peers(bench: Bench) -> Iterator[Mark]:
    """The corpus: classgate, the floor, and the other verifiers"""
    jdk = find_jdk()
    inflate = [bench.floor, *bench.corpus]
    inflated = subprocess.check_output(inflate, text=True).strip()
    ours, floor = measure([bench.verify("--jdk", jdk, *bench.corpus), inflate], bench.runs, ANY_VERDICT)
    print_cost(f"classgate, against JDK {release_of(jdk)}", ours)
    print_cost("only inflating the classes (the floor)", floor, inflated)
    for name in bench.peers:
        peer = PEERS[name]
        if reason := peer.why_absent(jdk):
            print(f"  {peer.title:<44}absent: {reason}")
            continue
        cost, answers = peer.run(jdk, bench.corpus, bench.work)
        print_cost(peer.title, cost, answers)
        title, ratio = f"{peer.title} / classgate", cost.seconds / ours.seconds
        yield Mark(title, ratio, "x", "at least", 10) if name == "hotspot" else Mark(title, ratio, "x")
    yield Mark("classgate / the floor", ours.seconds / floor.seconds, "x", "at most", 2, goal=True)
    yield Mark("peak memory on the corpus", ours.megabytes, "MB", "at most", 768)


def engines(bench: Bench) -> Iterator[Mark]:
    """The corpus: type inference for every class, and the model checker"""
    commands = [bench.verify("--engine", engine, *bench.corpus) for engine in ("auto", "infer", "model")]
    auto, inferred, explored = measure(commands, bench.runs, ANY_VERDICT)
    print_cost("--engine auto", auto)
    print_cost("--engine infer", inferred)
    print_cost("--engine model", explored)
    yield Mark("--engine infer / the default engine", inferred.seconds / auto.seconds, "x", "at most", 2)
    yield Mark("--engine model / --engine infer", explored.seconds / inferred.seconds, "x", "at most", 5)


def link(bench: Bench) -> Iterator[Mark]:
    """The corpus: resolving every reference too"""
    commands = [bench.verify(*bench.corpus), bench.verify("--link", *bench.corpus)]
    verified, linked = measure(commands, bench.runs, ANY_VERDICT)
    print_cost("verify", verified)
    print_cost("verify --link", linked)
    yield Mark("--link / verify", linked.seconds / verified.seconds, "x", "at most", 2)
    yield Mark("the same in processor time", linked.cpu_seconds / verified.cpu_seconds, "x")


def certify(bench: Bench) -> Iterator[Mark]:
    """One big jar: issuing its certificate"""
    jar = bench.made.tenfold
    issue: Command = [bench.binary, "certify", jar, "-o", bench.work / "certificate"]
    verified, certified = measure([bench.verify(jar), issue], bench.runs)
    print_cost("verify", verified)
    print_cost("certify", certified)
    yield Mark("certify / verify", certified.seconds / verified.seconds, "x", "at most", 2.5)


def cores(bench: Bench) -> Iterator[Mark]:
    """The same classes in one big jar and in many small ones"""
    commands = [bench.verify(bench.made.tenfold), bench.verify(*bench.made.small_jars)]
    big, small = measure(commands, bench.runs, ANY_VERDICT)
    print_cost("one jar", big)
    print_cost(f"{workloads.SMALL_JARS} jars", small)
    # As fast, give or take the noise between runs.
    yield Mark("one big jar / many small ones", big.seconds / small.seconds, "x", "at most", 1.1)


def scaling(bench: Bench) -> Iterator[Mark]:
    """Ten times the classes, and ten times the bytes"""
    commands = [bench.verify(jar) for jar in (bench.made.once, bench.made.tenfold, bench.made.padded)]
    once, tenfold, padded = measure(commands, bench.runs, ANY_VERDICT)
    print_cost("the sample", once)
    print_cost("ten times the classes", tenfold)
    print_cost("each class ten times its size", padded)
    yield Mark("time for ten times the classes", tenfold.seconds / once.seconds, "x", "at most", 11)
    yield Mark("memory for ten times the classes", tenfold.megabytes / once.megabytes, "x", "at most", 11)
    # Only each thread's buffer for the class in hand should grow.
    yield Mark("memory for ten times the bytes", padded.megabytes / once.megabytes, "x", "at most", 1.5)


def cold(bench: Bench) -> Iterator[Mark]:
    """One small class in a new process, on a built-in platform"""
    file = bench.work / "Small.class"
    command = [str(bench.binary), "verify", str(file)]
    for name, data in workloads.read_classes(bench.sample[0]):
        if len(data) in SMALL_CLASS_BYTES and b"StackMapTable" in data:
            file.write_bytes(data)
            if subprocess.run(command, capture_output=True, check=False).returncode == 0:
                seconds = statistics.median(run_timed(command, (0,)) for _ in range(bench.runs * COLD_STARTS_PER_RUN))
                print(f"  {name}, {len(data)} bytes: {seconds * 1000:.1f} ms")
                yield Mark("one small class from a cold start", seconds * 1000, "ms", "at most", 15)
                return
    sys.exit(f"{bench.sample[0]} has no small class that verifies on its own")


def service(bench: Bench) -> Iterator[Mark]:
    """One jar through the service, not cached"""
    jar, rounds = bench.made.once.read_bytes(), []
    with upload.running_server(bench.binary, bench.work) as port:
        for number in range(bench.runs + 1):
            fresh = upload.with_comment(jar, str(number))
            direct = run_timed(bench.verify(bench.made.once), ANY_VERDICT)
            rounds.append((upload.time_request(port, fresh), direct, upload.time_hash_and_store(fresh, bench.work)))
    served, direct, stored = (statistics.median(seconds) for seconds in zip(*rounds[1:], strict=True))
    for name, seconds in [("POST /v1/verifications", served), ("verify", direct), ("hashing and storing", stored)]:
        print(f"  {name:<44}{seconds:9.3f} s")
    yield Mark(
        "(the service - hashing and storing) / the command line", (served - stored) / direct, "x", "at most", 1.3
    )


SECTIONS: dict[str, Callable[[Bench], Iterator[Mark]]] = {
    section.__name__: section for section in (peers, engines, link, certify, cores, scaling, cold, service)
}
