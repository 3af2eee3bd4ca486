"""Runs the commands of the README and the docs, and compares what they print with what the pages show.

A block of `sh` is run if all its commands are local ones, in a folder with the files that the pages speak of and with a
server at `$url`. Links between pages, and the table of layers, are checked too.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from functools import partial
from pathlib import Path

from cluster import Replica, output_of
from deployment import PATIENCE_SECONDS, own_environment
from released import FIRMWARE
from score import Score

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"```sh\n(.*?)```(?:\n\n```(?:text|json)\n(.*?)```)?", re.DOTALL)
IS_RUN = re.compile(r"(classgate (?!serve|token revoke)|curl |javac |(url|digest|id)=)(?!.*https://)")
DEFAULT_URL = "http://127.0.0.1:8080"
APP = """.class public a/B
.method public <init>(I)V\naload_0\ninvokespecial java/lang/Object/<init>()V\nreturn\n.end method
.method public static run()V\nreturn\n.end method
"""
# A rejection is a result. Wrong usage, and an error from the server, are not.
PRELUDE = """set -eu
classgate() { "$binary" "$@" || [[ $? == [13] ]]; }
curl() { command curl --silent --show-error "$@" $([[ " $* " == *" -f"* ]] || echo --fail-with-body); }
"""


def furnish(server: Replica, binary: Path, folder: Path) -> dict[str, str]:
    shutil.copytree(ROOT / "examples", folder / "examples")
    for name, text in (("app", APP.encode()), ("firmware", FIRMWARE), ("radio", b".class public Radio")):
        (folder / f"{name}.j").write_bytes(text)
        output_of(binary, "preverify", folder / f"{name}.j", "-o", folder / f"{name}.jar")
    for original, copies in {
        "app.jar": "plugin.jar target/shop.jar",
        "firmware.jar": "core.jar",
        "radio.jar": "a.jar b.jar lib/a.jar target/dependency/a.jar",
        "examples/policy.toml": "store.toml",
        "examples/contracts/right/Account.java": "src/Account.java",
    }.items():
        for copy in copies.split():
            (folder / copy).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(folder / original, folder / copy)
    server.call("PUT", "/v1/platforms/watch?release=8", (folder / "firmware.jar").read_bytes()).json(201)
    result = server.call("POST", "/v1/verifications", (folder / "app.jar").read_bytes()).json()
    url = f"http://{server.address}"
    return {"binary": str(binary), "url": url, "id": result["id"], "digest": result["inputs"][0]["input"]}


def runnable(page: Path) -> list[tuple[str, str]]:
    blocks = []
    for script, shown in BLOCK.findall(page.read_text()):
        lines = script.replace("\\\n", "").replace("cargo run --release --", "classgate").splitlines()
        lines = [line for line in lines if line and not line.startswith("#")]
        if page.name == "README.md":
            lines = [line for line in lines if IS_RUN.match(line)]
        if lines and all(map(IS_RUN.match, lines)):
            blocks.append(("\n".join(lines), shown))
    return blocks


def commands_work(binary: Path, page: Path) -> str:
    with tempfile.TemporaryDirectory(prefix="classgate-e2e-") as name:
        folder = Path(name)
        output_of(binary, "keygen", "-o", folder / "server.jwk")
        server = Replica(binary, folder, None, ["--auth", "off", "--signing-key", f"{folder}/server.jwk"])
        try:
            variables = furnish(server, binary, folder)
            run = partial(subprocess.run, cwd=folder, capture_output=True, text=True, timeout=PATIENCE_SECONDS)
            for script, shown in runnable(page):
                command = ["bash", "-c", PRELUDE + script.replace(DEFAULT_URL, variables["url"])]
                done = run(command, env=own_environment(variables))
                assert done.returncode == 0, f"{script}\n{done.stdout}{done.stderr}"
                assert shown in done.stdout, f"{script}\nprints:\n{done.stdout}\nand not:\n{shown}"
        finally:
            server.kill()
    return f"{len(runnable(page))} of {len(BLOCK.findall(page.read_text()))} blocks"


def links_lead_somewhere() -> str:
    def anchors(page: Path) -> list[str]:
        titles = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
        return [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]

    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!http)([\w./#-]{4,})\)", page.read_text())]
    for page, link in links:
        path, _, anchor = link.partition("#")
        target = page.parent / (path or page.name)
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{page.name}: {link}"
    unlisted = [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in PAGES[0].read_text()]
    assert not unlisted, unlisted
    return f"{len(links)} links"


def a_crate_uses_only_those_above_it() -> str:
    layers = re.findall(r"^\| `(\w+)` \|", (ROOT / "docs" / "architecture.md").read_text(), re.MULTILINE)
    for manifest in ROOT.glob("service/*/Cargo.toml"):
        used = [name for name in tomllib.loads(manifest.read_text()).get("dependencies", {}) if "classgate" in name]
        above = layers[: layers.index(manifest.parent.name)]
        assert all(name.removeprefix("classgate-") in above for name in used), (manifest, used)
    return ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="classgate")
    binary, score = parser.parse_args().binary.resolve(), Score()
    for page in filter(runnable, PAGES):
        score.run(page.name, partial(commands_work, binary, page), str)
    score.run("links", links_lead_somewhere, str)
    score.run("layers", a_crate_uses_only_those_above_it, str)
    return score.close()


if __name__ == "__main__":
    sys.exit(main())
