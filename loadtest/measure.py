"""Timing whole processes, and printing the results beside their targets."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Container, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Cost:
    """What a process took, from its start to its exit."""

    seconds: float
    cpu_seconds: float
    megabytes: float


def run_timed(command: Command, statuses: Container[int], output: Path = Path(os.devnull)) -> float:
    """The seconds from a process's start to its exit."""
    with output.open("wb") as sink:
        start = time.perf_counter()
        status = subprocess.run(command, stdout=sink, check=False).returncode
        seconds = time.perf_counter() - start
    if status not in statuses:
        sys.exit(f"status {status} from: {' '.join(map(str, command))[:300]}")
    return seconds


def measure_once(command: Command, statuses: Container[int], output: Path = Path(os.devnull)) -> Cost:
    # Through GNU time, because a child's peak memory starts from its parent's, and this process is large.
    gnu_time = shutil.which("gtime") or shutil.which("time") or sys.exit("install GNU time (Debian's package: time)")
    with tempfile.NamedTemporaryFile("r") as usage:
        seconds = run_timed([gnu_time, "-q", "-f", "%U %S %M", "-o", usage.name, *command], statuses, output)
        user, system, kibibytes = map(float, usage.read().split())
    return Cost(seconds, user + system, kibibytes * 1024 / 1e6)


def measure(commands: Sequence[Command], runs: int, statuses: Container[int] = (0,)) -> list[Cost]:
    """The median time and the highest peak memory of each command.

    A first round warms the file cache and is not counted. The commands take turns, so that a slow spell of the
    machine falls on all of them.
    """
    rounds = [[measure_once(command, statuses) for command in commands] for _ in range(runs + 1)]
    return [
        Cost(
            statistics.median(cost.seconds for cost in costs),
            statistics.median(cost.cpu_seconds for cost in costs),
            max(cost.megabytes for cost in costs),
        )
        for costs in zip(*rounds[1:], strict=True)
    ]


def print_cost(name: str, cost: Cost, remark: str = "") -> None:
    figures = f"{cost.seconds:9.3f} s {cost.cpu_seconds / cost.seconds:5.1f} cores {cost.megabytes:7.0f} MB"
    print(f"  {name:<44}{figures}  {remark}".rstrip(), flush=True)


@dataclass(frozen=True)
class Mark:
    """A figure and its target. A goal is aimed at, but missing it does not fail the benchmark."""

    name: str
    value: float
    unit: str
    side: Literal["at least", "at most"] | None = None
    target: float = 0
    goal: bool = False

    @property
    def missed(self) -> bool:
        return self.side is not None and (
            self.value < self.target if self.side == "at least" else self.value > self.target
        )

    def __str__(self) -> str:
        line = f"  {self.name:<56}{self.value:8.2f} {self.unit:<3}"
        if self.side is None:
            return line.rstrip()
        target = f"{'goal' if self.goal else 'target'}: {self.side} {self.target:g} {self.unit}"
        return f"{line} {target:<24} {'MISSED' if self.missed else 'met'}"
