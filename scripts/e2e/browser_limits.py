"""The web page with hostile names, large inputs, and a server that is slow, refuses or is gone."""

import json
import struct
import urllib.error
import urllib.request
from pathlib import Path

from playwright.sync_api import Route, expect

from tab import Tab

HOSTILE = "<img src=x onerror=alert(1)>&amp#?%'(\u202e"
SHOWN = HOSTILE.replace("\u202e", "\\u202e")


def empty_class(name: str, superclass: str = "java/lang/Object") -> bytes:
    def constants(text: str, index: int) -> bytes:
        return struct.pack(">BH", 1, len(text)) + text.encode() + struct.pack(">BH", 7, index)

    pool = constants(name, 1) + constants(superclass, 3)
    return struct.pack(">IHHH", 0xCAFEBABE, 0, 52, 5) + pool + struct.pack(">7H", 0x21, 2, 4, 0, 0, 0, 0)


def hostile_names_stay_text(tab: Tab) -> None:
    name, method = json.dumps(f"a/{HOSTILE}"), json.dumps(" x#(&y=\u202e")
    code = f"A:\nldc {json.dumps(HOSTILE)}\nB:\nireturn\n.catch {name} from A to B using B"
    text = f'.class {name}\n.super java/lang/Error\n.method static {method} "()I"\n{code}\n.end method'
    file = tab.server.folder / f"{HOSTILE}.j"
    file.write_text(text)
    tab.open()
    tab.upload(file)
    tab.expect_verdict("Rejected")
    expect(tab.page.locator("h1")).to_have_text(f"{SHOWN}.j")
    assert tab.download("Text").name == "img_src_x_onerror_alert_1_amp_u202e-report.txt"

    def is_inert() -> None:
        expect(tab.page.locator("main")).to_contain_text(SHOWN)
        assert tab.page.locator("main img").count() == 0
        assert "\u202e" not in tab.page.locator("html").evaluate("it => it.textContent")
        tab.assert_accessible()

    is_inert()
    tab.page.locator(".finding a").click()
    expect(tab.page.locator(".graph")).to_contain_text("catch <img src=x")
    tab.open(tab.page.url)
    expect(tab.page.locator("h1")).to_contain_text("x#(&y=\\u202e()")
    is_inert()
    tab.link(f"a.{SHOWN}").click()
    expect(tab.page.locator(".row")).to_have_count(1)
    is_inert()
    tab.open("#/recent")
    is_inert()
    refusal = tab.page.evaluate("() => { try { document.body.innerHTML = '<b>' } catch (error) { return error.name } }")
    assert (refusal, len(tab.faults)) == ("TypeError", 1), tab.faults
    tab.faults.clear()


def ten_thousand_classes_are_one_group_and_a_short_list(tab: Tab) -> None:
    names = [f"big/C{number}" for number in range(10_000)]
    jar = tab.write_jar("big.jar", {f"{name}.class": empty_class(name, "absent/Base") for name in names})
    tab.open(tab.submit(jar.read_bytes()))
    tab.expect_verdict("Undecided")
    expect(tab.page.locator("summary")).to_contain_text(["10,000 findings in 10,000 classes"])
    tab.button("Show all 10,000").click()
    tab.button("Show more").click()
    expect(tab.page.locator(".finding")).to_have_count(200)
    tab.link("Classes").click()
    expect(tab.page.locator(".row")).to_have_count(100)
    tab.page.get_by_label("Search classes").fill("big/ c999")
    expect(tab.page.locator(".row")).to_have_count(11)
    tab.open(tab.page.url)
    expect(tab.page.get_by_text("11 of 10,000 classes")).to_be_visible()
    tab.link("C9999").click()
    expect(tab.page.locator(".explained")).to_contain_text("absent/Base")


def a_huge_method_opens_at_its_failure(tab: Tab) -> None:
    tab.open(tab.submit(b".method static m(I)V\n" + b"iload_0\nifeq +3\n" * 10_000 + b"pop\nreturn\n.end method"))
    tab.page.locator(".finding a").click()
    expect(tab.page.locator("tr.selected.error")).to_contain_text("40000")
    expect(tab.page.locator("tr.instruction")).to_have_count(400)
    expect(tab.page.get_by_text("too large to draw here (10,001 blocks)")).to_be_visible()
    tab.page.keyboard.press("Home")
    expect(tab.page.locator("tr.selected .offset")).to_have_text("0")


def no_line_of_a_graph_runs_through_a_block(tab: Tab) -> None:
    tab.open()
    assert tab.page.evaluate(Path(__file__).with_name("layout.js").read_text(), 300) == []


def progress_is_shown_until_there_is_a_result(tab: Tab) -> None:
    link = tab.submit(empty_class("Slow"))
    key = link.removeprefix("#/v/")
    work = {"id": key, "name": "slow.jar", "state": "STATE_QUEUED", "classesDone": 0}
    tab.page.route(f"**/v1/verifications/{key}", lambda route: route.fulfill(json=work))
    tab.open(link)
    expect(tab.page.locator("main")).to_contain_text("Waiting for a worker")
    work |= {"state": "STATE_RUNNING", "classesDone": 1234}
    expect(tab.page.locator("main")).to_contain_text("1,234 classes judged so far")
    tab.assert_accessible()
    work |= {"state": "STATE_FAILED", "error": {"status": 504, "title": "Late", "detail": "it took", "reason": "X"}}
    expect(tab.page.locator("main")).to_contain_text("It took")
    del work["error"]
    work["state"] = "STATE_RUNNING"
    tab.open(link)
    tab.page.unroute_all(behavior="wait")
    tab.expect_verdict("Verified")


def an_upload_can_be_cancelled(tab: Tab) -> None:
    held: list[Route] = []
    tab.page.route("**/v1/verifications?name=*", lambda route: held.append(route))
    tab.open()
    tab.upload(tab.jar)
    expect(tab.page.get_by_role("progressbar", name="Upload")).to_be_visible()
    tab.button("Cancel").click()
    expect(tab.button("Verify")).to_be_focused()
    expect(tab.page.locator(".status")).to_be_empty()


def errors_say_what_is_wrong(tab: Tab) -> None:
    alert = tab.page.get_by_role("alert")
    tab.open()
    tab.button("Verify").click()
    expect(alert).to_have_text("Choose a file first.")
    tab.paste(".method static m()V\n  retrun\n.end method")
    expect(alert).to_contain_text("retrun")
    tab.assert_accessible()
    tab.open("#/v/" + "0" * 64)
    expect(tab.page.locator("h1")).to_have_text("This result is not here")
    tab.assert_accessible()
    tab.open(tab.submit(empty_class("A")) + "/method?class=A&method=m()V")
    expect(tab.page.locator("h1")).to_have_text("This method is not here")

    tab.page.route("**/v1/verifications?*", lambda route: route.fulfill(status=502, body="<h1>Bad gateway</h1>"))
    tab.link("Recent").click()
    expect(tab.page.locator("main")).to_contain_text("status 502")
    tab.page.route("**/v1/verifications?*", lambda route: route.abort())
    tab.button("Try again").click()
    expect(tab.page.locator("h1")).to_have_text("No connection")
    tab.page.unroute_all()
    tab.button("Try again").click()
    expect(tab.page.locator("h1")).to_have_text("Recent submissions")


def the_files_have_tags_and_a_policy(tab: Tab) -> None:
    for path, kind in (("", "text/html"), ("web/main.js", "text/javascript"), ("web/styles/base.css", "text/css")):
        with urllib.request.urlopen(tab.url + path) as reply:
            headers = reply.headers
        assert (headers.get_content_type(), headers["x-content-type-options"]) == (kind, "nosniff")
        assert "default-src 'none'" in headers["content-security-policy"]
        try:
            urllib.request.urlopen(urllib.request.Request(tab.url + path, headers={"if-none-match": headers["etag"]}))
        except urllib.error.HTTPError as error:
            assert error.code == 304
        else:
            raise AssertionError(f"/{path} was sent again")


CHECKS = (
    hostile_names_stay_text,
    ten_thousand_classes_are_one_group_and_a_short_list,
    a_huge_method_opens_at_its_failure,
    no_line_of_a_graph_runs_through_a_block,
    progress_is_shown_until_there_is_a_result,
    an_upload_can_be_cancelled,
    errors_say_what_is_wrong,
    the_files_have_tags_and_a_policy,
)
