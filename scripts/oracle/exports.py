#!/usr/bin/env python3
"""Puts exported methods to SPIN, NuSMV and dot, and compares the verdicts with those of --engine model.

    exports.py --methods 200 --seed 1 JAR...

Half of the methods are safe and half unsafe. They come from the model checker's Jasmin cases, from the jars, and from
seeded mutants of the jars' classes, and are picked in turn by what they contain or by the rule that they break.
NuSMV runs if it is on the path. CLASSGATE names the binary (default: target/release/classgate).
"""

import argparse
import json
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

import mutate
from compare import TARGET, classgate_binary

CASES = TARGET.parent / "service/verifier/tests/cases/model"
FEATURES = {
    "subroutine": r"^jsr",
    "switch": r"^\w+switch",
    "handler": r"^(goto .*|athrow|\w?return)\nastore",
    "constructor": r"^invokespecial .*<init>",
    "two-slot value": r"^([ld]load|[ld]store|dup2)",
    "array": r"^aa(load|store)",
}
LARGEST_CLASS = 12_000
MOST_INSTRUCTIONS = 250  # Compiling pan takes nearly all the time.
CLASSES_PER_METHOD = 4
TOOL_SECONDS = 60


class Method(NamedTuple):
    """A method to export. Its kind is what it contains or the rule that it breaks."""

    file: str
    selector: str
    kind: str
    is_safe: bool


def write_inputs(jars: list[str], count: int, rng: random.Random, folder: Path) -> None:
    """Writes the cases, and `count` classes of the jars, each with a mutant."""
    for path in sorted(CASES.glob("*.j")):
        opening, *cases = re.split(r"^;;; .*\n", path.read_text(encoding="utf-8"), flags=re.MULTILINE)
        for number, case in enumerate(cases):
            (folder / f"case-{path.stem}-{number}.j").write_text(f".bytecode 49\n{opening}{case}", encoding="utf-8")
    for number, jar in enumerate(jars):
        with zipfile.ZipFile(jar) as archive:
            entries = [it for it in archive.infolist() if re.fullmatch(r"[^-]*\.class", it.filename)]
            entries = [entry for entry in entries if entry.file_size < LARGEST_CLASS]
            weights = [entry.file_size for entry in entries]
            for index, entry in enumerate(rng.choices(entries, weights, k=count // len(jars) + 1) if entries else []):
                original = archive.read(entry)
                (folder / f"class-{number}-{index}.class").write_bytes(original)
                (folder / f"mutant-{number}-{index}.class").write_bytes(mutate.mutate(original, rng)[1])


def run(command: list[str], folder: Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=TOOL_SECONDS, check=False)


class Classgate(NamedTuple):
    """The binary, run on the files of a folder with the jars behind them."""

    jars: list[str]
    folder: Path

    def run(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        return run([str(classgate_binary()), *arguments, "--classpath", os.pathsep.join(self.jars)], self.folder)

    def methods(self, file: str) -> Iterator[Method]:
        """The file's methods that have a verdict of their own. Of a mutant, only the unsafe ones."""
        for row in map(json.loads, self.run("types", file, "--engine=model", "--format=jsonl").stdout.splitlines()):
            listing = "\n".join(instruction["instruction"] for instruction in row["instructions"])
            errors = [finding for finding in row["findings"] if finding["severity"].endswith("ERROR")]
            rules = [error["rule"] for error in errors if error.get("method") and "offset" in error]
            if not 0 < len(row["instructions"]) <= MOST_INSTRUCTIONS or "code.instruction" in rules:
                continue
            selector, is_case = f"{row['class']}.{row['method']}", file.startswith("case")
            if rules:
                yield Method(file, selector, "case" if is_case else rules[0], False)
            elif row["verdict"].endswith("VERIFIED") and not file.startswith("mutant"):
                features = (name for name, pattern in FEATURES.items() if re.search(pattern, listing, re.MULTILINE))
                yield Method(file, selector, "case" if is_case else next(features, "plain"), True)


def pick(methods: list[Method], count: int, rng: random.Random) -> list[Method]:
    """Takes a method of each kind in turn."""
    rng.shuffle(methods)
    kinds = defaultdict(list)
    for method in {(it.selector if it.is_safe and it.kind != "case" else it): it for it in methods}.values():
        kinds[method.kind].append(method)
    return [method for turn in zip_longest(*kinds.values()) for method in turn if method][:count]


def ask_spin(folder: Path) -> bool | str:
    """Whether SPIN finds the model safe, or else what it said."""
    done = run(["sh", "-c", "spin -a m.promela && cc -O0 -o pan pan.c && ./pan"], folder)
    if "assertion violated" in done.stdout and "invalid array index" not in done.stdout:
        return False
    return ("errors: 0" in done.stdout and "too small" not in done.stdout) or done.stdout + done.stderr


def ask_nusmv(folder: Path) -> bool | str:
    done = run(["NuSMV", "m.smv"], folder)
    answer = re.search(r"^-- invariant safe +is (true|false)", done.stdout, re.MULTILINE)
    return answer[1] == "true" if answer else done.stderr


def check(classgate: Classgate, method: Method, tool: str) -> str:
    """How a tool's answer compares with ours, in words that start with "agreed" if all is well."""
    form = {"spin": "promela", "NuSMV": "smv", "dot": "dot"}[tool]
    exported = classgate.run("export", method.file, f"--method={method.selector}", "--to", form, "-o", f"m.{form}")
    if exported.returncode:
        return f"not exported: {exported.stderr}"
    try:
        if tool == "dot":
            drawn = run(["dot", "-Tsvg", "m.dot"], classgate.folder)
            return f"refused: {drawn.stderr}" if drawn.returncode or drawn.stderr else "agreed to draw"
        answer = (ask_spin if tool == "spin" else ask_nusmv)(classgate.folder)
    except subprocess.TimeoutExpired:
        return f"took over {TOOL_SECONDS} s"
    return f"agreed: {'safe' if answer else 'unsafe'}" if answer is method.is_safe else f"answered {answer}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("jars", nargs="+", type=os.path.abspath, metavar="JAR")
    parser.add_argument("--methods", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--tool", action="append", choices=["spin", "NuSMV", "dot"], help="only this one")
    args = parser.parse_args()
    tools = args.tool or ["spin", "dot", *["NuSMV"][: bool(shutil.which("NuSMV"))]]
    if absent := [tool for tool in tools if not shutil.which(tool)]:
        parser.error(f"{absent[0]} is not on the path")
    if not args.tool and "NuSMV" not in tools:
        print("NuSMV: NOT RUN, since it is not on the path")

    rng, half, failures = random.Random(args.seed), args.methods // 2, 0
    with tempfile.TemporaryDirectory() as work:
        classgate = Classgate(args.jars, Path(work))
        write_inputs(args.jars, CLASSES_PER_METHOD * half, rng, classgate.folder)
        found = [method for file in sorted(os.listdir(work)) for method in classgate.methods(file)]
        halves = [pick([it for it in found if it.is_safe == is_safe], half, rng) for is_safe in (True, False)]
        for name, methods in zip(("safe", "unsafe"), halves, strict=True):
            print(f"{len(methods)} {name}: {dict(Counter(method.kind for method in methods))}", flush=True)
            if len(methods) < half:
                sys.exit(f"{half} are wanted: give more jars")
        for tool in tools:
            results: Counter[str] = Counter()
            for method in halves[0] + halves[1]:
                result = check(classgate, method, tool)
                if not result.startswith("agreed"):
                    print(f"{tool} on {method}: {result[:2000]}", flush=True)
                    result, failures = "FAILED", failures + 1
                results[result] += 1
            print(f"{tool}: {dict(results)}", flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
