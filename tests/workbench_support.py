"""Reviewers at the real server: over HTTP as the page talks to it, and in Chromium. All records are invented."""

import io
import json
import secrets
import shutil
import time
import zipfile
from contextlib import contextmanager

import pymarc
import pytest
from axe_playwright_python.sync_playwright import Axe
from marc_support import BOOK, PERSON, marcxml, record
from playwright.sync_api import expect, sync_playwright
from server_support import serving

from sudocqual import Catalogue

DOC, LOCAL = "urn:sudocqual:local:record:", "urn:sudocqual:local:authority:"
PATIENCE = 120


def person(number, name, dates="", source=""):
    return record(PERSON, f"001 {number}", f"100 1 $a{name}{dates and f'$d{dates}'}", source and f"670   $a{source}")


def volume(number, title, year, name, link=None):
    field = f"100 1 $a{name}{f'$9{link}' if link else ''}"
    return record(BOOK, f"001 {number}", field, f"245 10$a{title}", f"260   $c{year}")


def marc_file(path, *records):
    path.write_text(marcxml(*records), encoding="utf-8")
    return path


def audited(folder, *files, **options):
    (catalogue := Catalogue(folder / "store")).load(*files)
    catalogue.audit(**options)
    return catalogue


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(0.03)
    return found


class Reviewer:
    def __init__(self, server, name):
        self.server, self.name = server, name

    def _reply(self, path, given=None, body=None):
        return self.server.ask(f"/api/{path}", given, body, {"Authorization": f"Bearer {self.server.token}"})

    def get(self, path, **given):
        reply = self._reply(path, given)
        assert reply.status == 200, reply.text
        return reply.json

    def post(self, path, given=None, **body):
        return self._reply(path, given, json.dumps({"reviewer": self.name, "id": secrets.token_hex(8), **body}))

    def shown(self, *iris):
        """What the pages of these records show of them."""
        shown = {}
        for iri in iris:
            if iri not in shown:
                page = self.get("name", iri=iri)
                shown |= {row["mention"]: row["seen"] for group in page["groups"] for row in group["rows"]}
                shown |= {one["iri"]: one["seen"] for own in page["authorities"] for one in (own, *own["headings"])}
        return {iri: shown[iri] for iri in iris}

    def send(self, verdict, subjects, authority=None, shown=None, id=None, **more):
        """Gives the first answer, which is mostly that the act waits."""
        decision = {"verdict": verdict, "subjects": subjects, "authority": authority, **more}
        shown = shown or self.shown(*subjects, *filter(None, [authority]))
        return self.post("review", decisions=[decision], shown=shown, id=id or secrets.token_hex(8)).json

    def outcome(self, answer):
        def ended():
            found = self.get("status", act=answer["id"])["answers"][answer["id"]]
            return found["state"] != "waiting" and found

        return until(ended) if answer["state"] == "waiting" else answer

    def decide(self, *given, **more):
        return self.outcome(self.send(*given, **more))

    def withdraw(self, **named):
        return self.outcome(self.post("withdraw", **named).json)

    def apply(self, sure=False):
        return self.post("apply", sure=sure, digest=self.get("plan", sure=int(sure))["digest"])


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("the workbench was not tried in a browser: chromium is not on the PATH")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def new_page(browser):
    """Each page is another person's browser. None may raise an error, open an alert or call another host."""
    faults, contexts = [], []

    def opened(**options):
        settings = {"locale": "en-GB", "viewport": {"width": 1366, "height": 768}} | options
        contexts.append(browser.new_context(**settings))
        page = contexts[-1].new_page()
        page.set_default_timeout(30_000)
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        page.on("request", lambda request: "//127.0.0.1" in request.url or faults.append(request.url))
        return page

    yield opened
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(new_page):
    return new_page()


def sign_in(page, server, name="Invented Reviewer"):
    page.goto(f"{server.url}/#token={server.token}")
    page.locator("#reviewer").fill(name)
    assert server.token not in page.url
    return page


@contextmanager
def signed_in(page, store):
    with serving(store) as server:
        sign_in(page, server)
        yield server


def row(page, text):
    return page.get_by_role("treeitem").filter(has_text=text)


def visit(page, server, address):
    """Until that page, and not the one before, is shown."""
    page.evaluate("document.getElementById('page')?.replaceChildren()")
    if page.url == f"{server.url}/#/{address}":
        page.reload()
    else:
        page.goto(f"{server.url}/#/{address}")
    page.locator("main h1").wait_for()


def open_finding(page, server, search):
    visit(page, server, f"work?search={search}")
    page.locator("tbody a").first.wait_for()
    page.keyboard.press("f")
    page.locator(".reason").wait_for()


def open_record(page, server, iri):
    visit(page, server, f"name?iri={iri.replace('#', '%23')}")
    page.locator(".reason").wait_for()


def settled(page):
    """Until no act is on its way, and the page takes keys again."""
    page.wait_for_function("() => !document.querySelector('.pending, [aria-busy]')")


@contextmanager
def recorded(page):
    """Until the page has been drawn again with the act that is made inside."""
    settled(page)
    with page.expect_response(lambda response: response.request.method == "POST") as sent:
        yield
    id = sent.value.json()["id"]
    page.wait_for_function("(id) => !(sessionStorage.unsent + sessionStorage.awaited).includes(id)", arg=id)
    settled(page)


def notice(page):
    return page.locator("#notice")


def assert_accessible(page):
    found = Axe().run(page).response["violations"]
    assert [(one["id"], one["nodes"][0]["html"]) for one in found if one["impact"] in ("serious", "critical")] == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def applied(page):
    page.get_by_role("link", name="Repairs", exact=True).click()
    page.get_by_role("button", name="Apply").click()
    expect(notice(page)).to_contain_text("Applied as plan", timeout=120_000)


def downloaded_marc(page):
    """The records of each file, by the start of its name."""
    with page.expect_download(timeout=120_000) as download:
        page.get_by_role("button", name="Download").click()
    files = {download.value.suggested_filename: download.value.path().read_bytes()}
    if download.value.suggested_filename.endswith(".zip"):
        with zipfile.ZipFile(download.value.path()) as archive:
            files = {name: archive.read(name) for name in archive.namelist()}
    return {name.rpartition("-")[0]: pymarc.parse_xml_to_array(io.BytesIO(data)) for name, data in files.items()}
