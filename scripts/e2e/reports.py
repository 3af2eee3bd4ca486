#!/usr/bin/env python3
"""Puts classgate's SARIF, JUnit XML and HTML reports to readers that share no code with it.

    reports.py CLASSGATE SARIF_SCHEMA

SARIF goes to the official schema and to what GitHub documents, JUnit XML to junitparser, and HTML to Python's parser.
"""

import gzip
import json
import re
import struct
import subprocess
import sys
import tempfile
import zipfile
from collections import Counter
from collections.abc import Iterable
from html.parser import HTMLParser
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import jsonschema
from junitparser import Error, Failure, JUnitXml

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
ROOT = "src/main/java"
HOSTILE = "<evil a='1' b=\"2\">&amp ]]> {0} [x](y) \x00\x1b\x85\u202e\ufffe\uffff \\"
UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\ufffe\uffff]")
URI = re.compile(r"(file:///)?([\w.~$/-]|%[0-9A-F]{2})+", re.ASCII)
# From GitHub's "SARIF support for code scanning".
MOST_RESULTS, MOST_FLOW_STEPS, MOST_GZIPPED_BYTES, LONGEST_DESCRIPTION = 25_000, 1_000, 10_000_000, 1_024
VALIDATED_RESULTS = 200  # Of one log; the validator is slow, and a flood's results are alike.
HARMLESS_ATTRIBUTES = {
    "aria-label",
    "charset",
    "class",
    "colspan",
    "content",
    "http-equiv",
    "id",
    "lang",
    "name",
    "open",
}
ACONST_NULL, NOP, IRETURN = b"\x01", b"\x00", b"\xac"


def class_file(name: str, source: str, parent: str = "java/lang/Object", method: str = "m", steps: int = 0) -> bytes:
    """A class with these names, whatever they are, whose one method returns null as an int."""

    def text(value: str) -> bytes:
        encoded = value.encode().replace(b"\0", b"\xc0\x80")
        return struct.pack(">BH", 1, len(encoded)) + encoded

    texts = [name, parent, method, "()I", "Code", "SourceFile", source]
    pool = b"".join(map(text, texts)) + struct.pack(">BHBH", 7, 1, 7, 2)
    code = ACONST_NULL + NOP * steps + IRETURN
    body = struct.pack(">HHI", 1, 0, len(code)) + code + bytes(4)
    methods = struct.pack(">6HI", 1, 0x9, 3, 4, 1, 5, len(body)) + body
    head = struct.pack(">IHHH", 0xCAFEBABE, 0, 52, 10) + pool + struct.pack(">5H", 0x21, 8, 9, 0, 0)
    return head + methods + struct.pack(">HHIH", 1, 6, 2, 7)


def write_jar(path: Path, entries: Iterable[tuple[str, bytes]]) -> str:
    with zipfile.ZipFile(path, "w") as jar:
        for name, content in entries:
            jar.writestr(name.replace("\0", "") + ".class", content)
    return path.name


def check_message(message: dict[str, str]) -> None:
    text = message["text"]
    assert text and not UNPRINTABLE.search(text), text
    assert not re.search("[{}]", re.sub(r"\{\{|\}\}", "", text)), f"a placeholder in {text}"
    assert "](" not in re.sub(r"\\.", "", text), f"a link in {text}"


def check_location(location: dict[str, Any]) -> None:
    uri, region = location["physicalLocation"]["artifactLocation"]["uri"], location["physicalLocation"]["region"]
    assert URI.fullmatch(uri) and ".." not in re.split(r"[/\\]", unquote(uri)), uri
    assert uri.startswith(ROOT + "/") or uri.endswith((".j", ".jar")), uri
    assert all(region[part] >= 1 for part in ("startLine", "startColumn", "endLine", "endColumn")), region


def check_sarif(report: str, status: int, findings: int, schema: dict[str, Any]) -> str:
    log, size = json.loads(report), len(gzip.compress(report.encode(), compresslevel=6))
    (run,) = log["runs"]
    rules, results = run["tool"]["driver"]["rules"], run["results"]
    jsonschema.validate({**log, "runs": [{**run, "results": results[:VALIDATED_RESULTS]}]}, schema)
    assert size < MOST_GZIPPED_BYTES and len(results) == min(findings, MOST_RESULTS)
    assert run["properties"]["omittedResults"] == findings - len(results)
    for rule in rules:
        for part in ("shortDescription", "fullDescription", "help"):
            check_message(rule[part])
            assert len(rule[part]["text"]) <= LONGEST_DESCRIPTION
    for result in results:
        assert rules[result["ruleIndex"]]["id"] == result["ruleId"]
        check_message(result["message"])
        check_location(result["locations"][0])
        for flow in result.get("codeFlows", []):
            check_message(flow["message"])
            assert len(flow["threadFlows"][0]["locations"]) <= MOST_FLOW_STEPS
            for step in flow["threadFlows"][0]["locations"]:
                check_message(step["location"]["message"])
                check_location(step["location"])
    assert len({result["partialFingerprints"]["primaryLocationLineHash"] for result in results}) == len(results)
    if "decision" in run["properties"]:
        assert any(result["level"] == "error" for result in results) == (status != 0)
    return f"SARIF {len(results):,} results in {size:,} bytes after gzip"


def check_junit(report: str, status: int) -> str:
    (suite,) = JUnitXml.fromstring(report.encode())
    cases = list(suite)
    kinds = Counter(type(result) for case in cases for result in case.result)
    assert (suite.tests, suite.failures, suite.errors) == (len(cases), kinds[Failure], kinds[Error])
    assert cases and len({(case.classname, case.name) for case in cases}) == len(cases)
    assert (kinds[Failure] + kinds[Error] > 0) == (status != 0)
    assert not any(element.tag == "evil" for element in suite._elem.iter())
    return f"JUnit {len(cases):,} cases in {len(report):,} bytes"


class Page(HTMLParser):
    """Checks that every element is closed, and that none runs or loads anything."""

    def __init__(self) -> None:
        super().__init__()
        self.open: list[str] = []
        self.cards = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        assert tag not in ("evil", "script") and {name for name, _ in attrs} <= HARMLESS_ATTRIBUTES, (tag, attrs)
        self.cards += ("class", "card") in attrs
        self.open += [tag] * (tag != "meta")

    def handle_endtag(self, tag: str) -> None:
        assert self.open.pop() == tag


def check_html(report: str, groups: int) -> str:
    page = Page()
    page.feed(report)
    assert not page.open and page.cards == groups, (page.open, page.cards, groups)
    return f"HTML {page.cards} groups in {len(report):,} bytes"


def main(classgate: Path, schema: dict[str, Any], folder: Path) -> None:
    def verify(arguments: list[str], form: str) -> tuple[int, str]:
        command = [str(classgate), "verify", *arguments, "--source-root", ROOT, "--format", form]
        done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
        report = done.stdout.decode()
        assert not done.stderr and not UNPRINTABLE.search(report), done.stderr
        return done.returncode, report

    def check(title: str, status: int, *arguments: str) -> None:
        runs = {form: verify(list(arguments), form) for form in ("json", "sarif", "junit", "html", "text")}
        assert {run[0] for run in runs.values()} == {status}, title
        outcome = json.loads(runs["json"][1])
        sarif = check_sarif(runs["sarif"][1], status, outcome["counts"]["findings"], schema)
        junit, html = check_junit(runs["junit"][1], status), check_html(runs["html"][1], len(outcome["groups"]))
        print(f"ok  {title}: {sarif}; {junit}; {html}")

    legal = HOSTILE.replace("[", "")
    names = [legal, f"{legal}/{legal}", HOSTILE, "../../up", "/top", "a" * 60_000]
    hostile = [(f"{name[:99]}{n}", class_file(name, f"../{HOSTILE}.java")) for n, name in enumerate(names)]
    hostile += [("a/Sub", class_file("a/Sub", "..", parent=f"{legal}/X")), ("Cut", b"\xca\xfe")]
    hostile += [("a/M", class_file("a/M", "M.java", method=re.sub("[<>]", "", legal)))]
    hostile_jar = write_jar(folder / "hostile.jar", hostile)
    flood = ((f"p{n % 99}/C{n}", class_file(f"p{n % 99}/C{n}", f"C{n}.java", steps=n % 20)) for n in range(26_000))
    waiver = f"[[waiver]]\nrule = 'type.return'\nclass = 'a.*'\nreason = {json.dumps(HOSTILE)}\n"
    (folder / "policy.toml").write_text(waiver)
    (folder / "known.sarif").write_text(verify([str(EXAMPLES / "Bad.j")], "sarif")[1], encoding="utf-8")

    check("a good class", 0, str(EXAMPLES / "Good.j"))
    check("the examples", 1, *map(str, sorted(EXAMPLES.glob("*.j"))))
    check("an empty jar", 3, write_jar(folder / "empty.jar", []))
    check("hostile names", 1, hostile_jar)
    check("a policy", 1, hostile_jar, "--policy", "policy.toml")
    check("a baseline", 0, str(EXAMPLES / "Bad.j"), "--baseline", "known.sarif")
    check("a flood", 1, write_jar(folder / "flood.jar", flood))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]).resolve(), json.loads(Path(sys.argv[2]).read_text(encoding="utf-8")), Path(scratch))
