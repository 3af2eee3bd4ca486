"""One tab of a headless Chromium on the real server, with what the page's checks share."""

import json
import os
import shutil
import subprocess
import urllib.parse
import urllib.request
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, ConsoleMessage, Locator, expect, sync_playwright

from deployment import PATIENCE_SECONDS, Deployment

# Without these Chromium calls home at every start.
FLAGS = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)
# Only turns a hang into a failure.
WAIT_MILLISECONDS = 60_000


@contextmanager
def chromium() -> Iterator[Browser]:
    program = os.environ.get("CLASSGATE_TEST_CHROMIUM") or shutil.which("chromium")
    assert program, "install chromium, or set CLASSGATE_TEST_CHROMIUM"
    expect.set_options(timeout=WAIT_MILLISECONDS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


class Tab:
    """It notes every script error, breach of the content security policy, dialog and request to another host."""

    def __init__(self, browser: Browser, server: Deployment, jar: Path, axe: Path) -> None:
        self.server, self.jar, self.axe = server, jar, axe
        self.url = f"http://{server.address}/"
        self.faults: list[str] = []
        self.page = page = browser.new_page(viewport={"width": 1360, "height": 860})
        page.set_default_timeout(WAIT_MILLISECONDS)
        page.on("console", self.note_message)
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("dialog", lambda dialog: self.faults.append(f"a dialog: {dialog.message}"))
        page.on("request", lambda request: self.note_request(request.url))

    def note_message(self, message: ConsoleMessage) -> None:
        # Chromium logs every reply with an error status, which several checks ask for.
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            self.faults.append(message.text)

    def note_request(self, url: str) -> None:
        if not url.removeprefix("blob:").startswith(self.url):
            self.faults.append(f"a request to {url}")

    def call(self, method: str, path: str, body: bytes | None = None) -> Any:
        request = urllib.request.Request(f"{self.url}v1/{path}", body, method=method)
        with urllib.request.urlopen(request, timeout=PATIENCE_SECONDS) as reply:
            return json.load(reply)

    def run(self, *arguments: str | Path) -> str:
        return subprocess.run([self.server.binary, *arguments], check=True, capture_output=True, text=True).stdout

    def submit(self, artifact: bytes, **query: str) -> str:
        """Submits without the page, and gives the result's link."""
        return f"#/v/{self.call('POST', f'verifications?{urllib.parse.urlencode(query)}', artifact)['id']}"

    def open(self, link: str = "") -> None:
        """Loads the page afresh, as someone who was sent the link would."""
        self.page.goto("about:blank")
        self.page.goto(self.url + link.removeprefix(self.url))
        self.page.locator("main h1").wait_for()

    def link(self, name: str) -> Locator:
        return self.page.get_by_role("link", name=name)

    def button(self, name: str) -> Locator:
        return self.page.get_by_role("button", name=name, exact=True)

    def upload(self, file: Path) -> None:
        self.page.get_by_label("Drop a jar here").set_input_files(file)
        self.button("Verify").click()

    def paste(self, text: str) -> None:
        self.open("#/paste")
        self.page.get_by_label("in Jasmin").fill(text)
        self.button("Verify").click()

    def expect_verdict(self, verdict: str) -> None:
        expect(self.page.get_by_role("heading", name=f"Verdict {verdict}")).to_be_visible()

    def download(self, name: str) -> Path:
        with self.page.expect_download() as started:
            self.button(name).click()
        file = self.server.folder / started.value.suggested_filename
        started.value.save_as(file)
        return file

    def write_jar(self, name: str, entries: Mapping[str, bytes]) -> Path:
        file = self.server.folder / name
        with zipfile.ZipFile(file, "w") as archive:
            for entry, content in entries.items():
                archive.writestr(zipfile.ZipInfo(entry), content)
        return file

    def assert_accessible(self) -> None:
        """axe-core finds nothing and nothing sticks out: wide and light, and on a small phone in the dark."""
        self.page.evaluate(self.axe.read_text())
        for width, is_dark in ((320, True), (1360, False)):
            self.page.set_viewport_size({"width": width, "height": 860})
            self.page.emulate_media(color_scheme="dark" if is_dark else "light")
            found = self.page.evaluate("async () => (await axe.run({ preload: false })).violations")
            where = f"{self.page.url} at {width} pixels"
            assert not found, (where, [(it["id"], it["nodes"][0]["html"], it["help"]) for it in found])
            assert self.page.evaluate("document.documentElement.scrollWidth") <= width, where
