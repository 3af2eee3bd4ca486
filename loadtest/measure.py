"""Timing whole processes, and printing the results beside their targets."""

import os
import statistics
import subprocess
import sys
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


def measure_once(command: Command, statuses: Container[int], output: Path) -> Cost:
    with output.open("wb") as sink:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=sink)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in statuses:
        sys.exit(f"status {process.returncode} from: {' '.join(map(str, command))[:300]}")
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * bytes_per_unit / 1e6)


def measure(commands: Sequence[Command], runs: int, statuses: Container[int] = (0,)) -> list[Cost]:
    """The median time and the highest peak memory of each command.

    A first round warms the file cache and is not counted. The commands take turns, so that a slow spell of the
    machine falls on all of them.
    """
    rounds = [[measure_once(command, statuses, Path(os.devnull)) for command in commands] for _ in range(runs + 1)]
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
