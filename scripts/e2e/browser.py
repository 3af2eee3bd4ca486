#!/usr/bin/env python3
"""Uses the web page of the real server in a headless Chromium, as its users do."""

import argparse
import base64
import json
import re
import sys
import traceback
import zipfile
from pathlib import Path
from xml.etree import ElementTree

from playwright.sync_api import expect

import browser_limits
from deployment import deploy, eventually
from tab import Tab, chromium

EXAMPLES = Path(__file__).parents[2] / "examples"
CLASS = "org/apache/commons/lang3/math/NumberUtils.class"
# The start of max(int, int, int), as it is and with the iload_2 at offset 7 turned into an fload_2.
SOUND, BROKEN = (bytes.fromhex(f"1b 1a a40005 1b 3b {load} 1a a40005") for load in ("1c", "24"))


def broken_jar(tab: Tab) -> Path:
    with zipfile.ZipFile(tab.jar) as archive:
        entries = {name: archive.read(name) for name in archive.namelist()}
    return tab.write_jar("broken.jar", entries | {CLASS: entries[CLASS].replace(SOUND, BROKEN, 1)})


def a_broken_jar_leads_to_the_failing_instruction(tab: Tab) -> None:
    tab.open()
    tab.assert_accessible()
    tab.upload(broken_jar(tab))
    tab.expect_verdict("Rejected")
    tab.assert_accessible()
    tab.link("NumberUtils.max(int, int, int)").click()
    for _ in ("as reached", "by its link"):
        failing = tab.page.locator("tr.selected.error")
        expect(failing).to_contain_text("fload_2")
        expect(failing).to_be_in_viewport()
        expect(tab.page.locator("tr.note.error")).to_contain_text("needs a float in local 2, but finds an int")
        expect(tab.page.locator("tr.lit .offset")).to_have_text(["0", "1", "2", "7"])
        expect(tab.page.locator(".graph .block")).to_have_count(5)
        expect(tab.page.locator(".graph .edge .head:visible")).to_have_count(6)
        expect(tab.page.locator(".graph .edge.lit title")).to_have_text(["0 to 7: taken"])
        expect(tab.page.locator(".graph .line.error")).to_have_text("7 fload_2")
        tab.open(tab.page.url)
    tab.page.locator(".graph .line", has_text="5 iload_1").click()
    expect(tab.page.locator("tr.selected .offset")).to_have_text("5")
    tab.assert_accessible()
    tab.link("Recent").click()
    expect(tab.page.locator(".row")).to_contain_text([re.compile("broken.jar.*Rejected")])
    tab.assert_accessible()


def the_keyboard_alone_walks_the_failing_path(tab: Tab) -> None:
    def press_on(text: str) -> None:
        name = "document.activeElement.ariaLabel ?? document.activeElement.textContent"
        for _ in range(40):
            tab.page.keyboard.press("Tab")
            if text in tab.page.evaluate(name):
                return tab.page.keyboard.press("Enter")
        raise AssertionError(f"Tab never reaches {text}")

    selected = tab.page.locator("tr.selected .text")
    tab.open()
    press_on("Paste a method")
    expect(tab.page.get_by_label("in Jasmin")).to_be_visible()
    press_on("Verify")
    tab.expect_verdict("Rejected")
    press_on("score(int)")
    expect(selected).to_have_text("iload_1")
    expect(tab.page.locator(".frame", has_text="On the failing path")).to_contain_text("1 java.lang.String")
    tab.page.keyboard.press("ArrowDown")
    expect(selected).to_have_text("ireturn")
    press_on("Next step")
    for instruction in ("iload_0", "ifle 9", 'ldc "none"', "astore_1", "iload_1"):
        expect(selected).to_have_text(instruction)
        tab.page.keyboard.press("Enter")


def each_example_gets_its_verdict(tab: Tab) -> None:
    for example, verdict in (("No constructor call", "Rejected"), ("A loop and a handler", "Verified")):
        tab.open("#/paste")
        tab.button(example).click()
        tab.button("Verify").click()
        tab.expect_verdict(verdict)
    tab.link("Edit the text").click()
    expect(tab.page.get_by_label("in Jasmin")).to_have_value(re.compile("parseInt"))
    tab.page.go_back()
    tab.link("Main").click()
    tab.link("sum(String[])").click()
    expect(tab.page.locator(".graph .edge.loop")).to_have_count(1)
    expect(tab.page.locator(".graph .edge.exception")).to_have_count(1)
    expect(tab.page.locator(".graph")).to_contain_text("catch NumberFormatException")


def a_dropped_jar_can_be_browsed_and_its_files_downloaded(tab: Tab) -> None:
    tab.open()
    files = tab.page.evaluate_handle("new DataTransfer()")
    add = "(it, text) => it.items.add(new File([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))], 'lang.jar'))"
    files.evaluate(add, base64.b64encode(tab.jar.read_bytes()).decode())
    tab.page.get_by_text("Drop a jar here").dispatch_event("drop", {"dataTransfer": files})
    tab.button("Verify").click()
    tab.expect_verdict("Verified")
    tab.run("check", tab.jar, "--certificate", tab.download("Certificate"))
    assert json.loads(tab.download("JSON").read_text())["verdict"] == "VERDICT_VERIFIED"
    assert "VERIFIED" in tab.download("Text").read_text()
    assert json.loads(tab.download("JSONL").read_text().splitlines()[0])["class"].startswith("org/apache")
    assert json.loads(tab.download("SARIF").read_text())["version"] == "2.1.0"
    assert ElementTree.parse(tab.download("JUnit")).getroot().tag == "testsuites"
    assert "<html" in tab.download("HTML").read_text()
    assert json.loads(tab.download("Attestation").read_text())["payloadType"] == "application/vnd.in-toto+json"

    tab.page.get_by_label("Search classes").fill("math.numberutils")
    tab.assert_accessible()
    tab.link("NumberUtils").click()
    tab.page.get_by_label("Search methods").fill("max(int,")
    tab.assert_accessible()
    tab.link("max(int, int, int)").click()
    expect(tab.page.locator("tr.instruction")).to_have_count(12)
    assert tab.download("Graphviz").read_text().startswith("digraph")
    tab.page.go_back()
    expect(tab.page.locator(".row")).to_have_count(1)


def the_options_reach_the_server(tab: Tab) -> None:
    tab.call("PUT", "policies/lenient", b"undecided = 'pass'")
    needy = tab.write_jar("needy.jar", {"A.class": browser_limits.empty_class("A", "lib/Base")})
    library = tab.write_jar("library.jar", {"lib/Base.class": browser_limits.empty_class("lib/Base")})
    tab.open()
    tab.page.get_by_label("Policy", exact=True).select_option("lenient")
    tab.upload(needy)
    tab.expect_verdict("Undecided")
    expect(tab.page.get_by_role("heading", name="Policy lenient, version 1 Passed")).to_be_visible()
    tab.assert_accessible()

    tab.link("Verify").click()
    tab.page.get_by_label("Class path").set_input_files(library)
    tab.page.get_by_label("Target").select_option("Java 11")
    tab.page.get_by_label("Engine").select_option("Model checker")
    tab.page.get_by_label("Check linkage").check()
    tab.upload(needy)
    tab.expect_verdict("Verified")
    options = tab.call("GET", f"verifications/{tab.page.url.rsplit('/', 1)[1]}")["options"]
    assert (options["target"], options["engine"], options["link"]) == (11, "ENGINE_MODEL", True), options


def a_forbidden_call_and_a_missing_method_lead_to_their_instructions(tab: Tab) -> None:
    tab.call("PUT", "policies/store", (EXAMPLES / "policy.toml").read_bytes())
    calls = "iconst_0\ninvokestatic java/lang/System/exit(I)V\ninvokestatic java/lang/System/absent()V"
    link = tab.submit(f".method static m()V\n{calls}\nreturn\n.end method".encode(), policy="store")
    for rule, call in (("policy.forbidden", "System.exit(int)"), ("link.missing-method", "System.absent()")):
        tab.open(link)
        group = tab.page.locator("details", has_text=rule)
        if group.get_attribute("open") is None:
            group.locator("summary").click()
        group.get_by_role("link").click()
        expect(tab.page.locator("tr.selected")).to_contain_text(call)
        expect(tab.page.locator(".explained", has_text=rule)).to_be_visible()
        expect(tab.page.locator("tr.note")).to_have_count(2)


def a_token_is_asked_for_and_sent(tab: Tab) -> None:
    def administer(*words: str) -> str:
        return tab.run("token", *words, "--data-dir", tab.server.data_dir).strip()

    token = administer("create", "--tenant", "acme")
    tab.server.restart()
    tab.url = f"http://{tab.server.address}/"
    tab.open("#/recent")
    tab.page.get_by_label("Token").fill("wrong")
    tab.button("Sign in").click()
    expect(tab.page.get_by_role("alert")).to_have_text("The server does not accept this token.")
    tab.assert_accessible()
    tab.page.get_by_label("Token").fill(f" Bearer {token} ")
    tab.button("Sign in").click()
    expect(tab.page.locator("h1")).to_have_text("Recent submissions")
    expect(tab.page.locator("#account")).to_contain_text("acme")
    tab.assert_accessible()
    tab.link("Verify a jar").click()
    tab.upload(EXAMPLES / "Good.j")
    assert "VERIFIED" in tab.download("Text").read_text()
    tab.button("Sign out").click()
    expect(tab.page.locator("h1")).to_have_text("Sign in")
    assert tab.page.evaluate("sessionStorage.length + localStorage.length") == 0

    tab.page.get_by_label("Token").fill(token)
    tab.button("Sign in").click()
    tab.expect_verdict("Verified")
    administer("revoke", token)

    def is_refused() -> bool:
        tab.open("#/recent")
        return tab.page.get_by_text("no longer accepts your token").is_visible()

    eventually("the page asks for another token", is_refused)


CHECKS = (
    a_broken_jar_leads_to_the_failing_instruction,
    the_keyboard_alone_walks_the_failing_path,
    each_example_gets_its_verdict,
    a_dropped_jar_can_be_browsed_and_its_files_downloaded,
    the_options_reach_the_server,
    a_forbidden_call_and_a_missing_method_lead_to_their_instructions,
    a_token_is_asked_for_and_sent,
    *browser_limits.CHECKS,
)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="classgate")
    parser.add_argument("--axe", type=Path, default="target/node/node_modules/axe-core/axe.min.js", help="axe-core")
    parser.add_argument("--jar", type=Path, default="/usr/share/java/commons-lang3.jar", help="a Commons Lang 3 jar")
    parser.add_argument("--only", default="", help="run the checks whose names have this in them")
    arguments = parser.parse_args()

    checks = [check for check in CHECKS if arguments.only in check.__name__]
    failed = 0
    with chromium() as browser:
        for check in checks:
            with deploy(arguments.binary.resolve(), "sqlite") as server:
                tab, name = Tab(browser, server, arguments.jar, arguments.axe), check.__name__.replace("_", " ")
                try:
                    check(tab)
                    assert not tab.faults
                    print(f"ok      {name}", flush=True)
                except Exception:
                    failed += 1
                    print(
                        f"FAILED  {name}, at {tab.page.url}", traceback.format_exc(), *tab.faults, sep="\n", flush=True
                    )
                tab.page.close()
    print(f"{len(checks) - failed} passed, {failed} failed")
    return 1 if failed or not checks else 0


if __name__ == "__main__":
    sys.exit(main())
