import json
import random
import shutil

import pytest
from loop_support import A, M, demo
from server_support import serving
from support import authority, book, loaded, random_catalogue, shared, write

from sudocqual import Catalogue
from sudocqual.server.french import in_french, untranslated
from sudocqual.store.transactions import Store

TOKEN = "a-token-of-some-length"
DECISION = json.dumps({"reviewer": "R", "decisions": [{"verdict": "same", "subjects": [M + "leases"]}]})
MARKUP = "<img src=x onerror=alert(1)> '\"</script>"


def test_who_may_write(tmp_path):
    catalogue = demo(store := tmp_path / "store")
    with serving(store) as server:
        own = {"Authorization": f"Bearer {server.token}"}
        refused = [
            {},
            {"Authorization": "Bearer é"},
            own | {"Origin": "https://other.example"},
            own | {"Origin": "null"},
            own | {"Host": "other.example"},
        ]
        assert [server.ask("/api/review", body=DECISION, headers=h).status for h in refused] == [
            401,
            401,
            403,
            403,
            421,
        ]
        assert server.ask("/api/review", body="{}", headers=own).status == 400
        with Store(store).write():
            assert server.ask("/api/review", body=DECISION, headers=own).status == 503
        assert catalogue.reviews() == ()
        assert server.ask("/api/review", body=DECISION, headers=own | {"Origin": server.url}).status == 200
        assert server.ask("/api/review", body=DECISION.replace("same", "different"), headers=own).status == 409
        assert server.rows(f"SELECT ?a {{ <{M}leases> owl:sameAs ?a }}") == [{"a": A + "botanist"}]


@pytest.mark.parametrize(
    ("options", "status"), [((), 403), (("--token", TOKEN), 200), (("--token", TOKEN, "--read-only"), 403)]
)
@pytest.mark.long
def test_beyond_loopback_only_a_given_token_writes(tmp_path, options, status):
    demo(tmp_path / "store")
    with serving(tmp_path / "store", "--host", "0.0.0.0", *options) as server:
        headers = {"Authorization": f"Bearer {TOKEN}", "Host": "catalogue.example"}
        assert (server.token, server.ask("/api/review", body=DECISION, headers=headers).status) == (None, status)


def reasons_of(result):
    return {link.reason for link in result.links} | {reason for a in result.authorities for reason in a.reasons}


def in_english(reasons):
    return {reason for reason in reasons if any(word.islower() for word in untranslated(reason))}


def test_reasons_are_put_into_french_and_quoted_text_is_left(tmp_path):
    reasons = reasons_of((catalogue := demo()).audit())
    for verdict, key in (("same", "atlas"), ("different", "organs"), ("unsure", "songs"), ("new", "railways")):
        catalogue.review(verdict, M + key)
    reasons |= reasons_of(catalogue.audit())
    for seed in range(20):
        reasons |= reasons_of(loaded(tmp_path, *random_catalogue(random.Random(seed))).audit())
    assert in_english(reasons) == set()
    assert in_french("The document was published in 1952, but the person was born in 1966.") == (
        "Le document a paru en 1952, mais la personne est née en 1966."
    )
    assert "the name and the death" in in_french("The document also names “the name and the death”.")
    assert in_french("The ISBN is the same.") == "The ISBN is the same."


def test_the_reasons_of_a_real_catalogue_are_all_put_into_french():
    (catalogue := Catalogue()).load(shared("bench/sudoc/catalogue.ttl.gz"))
    assert in_english(reasons_of(catalogue.audit())) == set()


@pytest.fixture
def page():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("the workbench was not tried in a browser: chromium is not on the PATH")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        opened, faults = playwright.chromium.launch(executable_path=chromium).new_page(locale="en-GB"), []
        opened.on("pageerror", faults.append)
        opened.on("dialog", faults.append)
        opened.on("request", lambda request: request.url.startswith("http://127.0.0.1") or faults.append(request.url))
        yield opened
        assert faults == []


@pytest.mark.long
def test_a_review_in_the_browser(page, tmp_path):
    from playwright.sync_api import expect

    catalogue = demo(tmp_path / "store")

    def journal():
        return [
            (r.verdict, r.subject.removeprefix(M), r.target.removeprefix(A))
            for r in catalogue.reviews()
            if r.state == "in force" and r.target
        ]

    def row(title):
        return page.get_by_role("option").filter(has_text=title)

    with serving(tmp_path / "store") as server:
        page.goto(f"{server.url}/#token={server.token}")
        expect(page.locator(".card").first).to_contain_text("3erroneous")
        assert server.token not in page.url
        page.get_by_role("link", name="Work list").click()
        page.get_by_role("searchbox").fill("valdr")
        expect(page.locator("tbody tr")).to_have_count(3)
        page.locator("tbody tr").filter(has_text="Atlas").get_by_role("link").click()
        expect(page.locator(".reason")).to_contain_text("published in 1971, but the person was born in 1974")
        expect(page.locator(".timeline .life")).to_have_count(2)

        page.keyboard.press("1")
        expect(page.locator("#notice")).to_contain_text("enter your name")
        page.keyboard.type("Invented Reviewer\n")
        page.keyboard.press("1")
        expect(row("Atlas")).to_contain_text("reviewed")
        row("baux ruraux").click()
        expect(page.locator("aside h2")).to_contain_text("baux ruraux")
        page.get_by_label("Note").fill("a jurist")
        page.get_by_role("button", name="Reject").click()
        expect(row("baux ruraux")).to_contain_text("reviewed")
        row("Orgues").drag_to(page.locator(".columns h3").nth(1))
        expect(row("Orgues")).to_contain_text("reviewed")
        assert journal() == [
            ("same", "atlas", "botanist"),
            ("different", "leases", "botanist"),
            ("same", "organs", "musicologist"),
        ]
        assert (catalogue.reviews()[1].reviewer, catalogue.reviews()[1].note) == ("Invented Reviewer", "a jurist")

        page.keyboard.press("u")
        expect(row("Orgues")).not_to_contain_text("reviewed")
        page.keyboard.press("a")
        expect(row("Orgues").get_by_role("img")).to_have_attribute("aria-label", "validated")
        assert journal()[2:] == [("same", "organs", "botanist")]
        row("Orgues").click()
        page.keyboard.press("r")
        expect(page.locator("#notice")).to_contain_text("contradicts")

        page.get_by_role("button", name="Français").click()
        expect(page.locator(".reason")).to_contain_text("Il s’agit de")
        row("Orgues").click()
        expect(page.locator(".reason")).to_have_text("Une révision a confirmé le lien.")
        page.get_by_role("link", name="SPARQL").click()
        page.get_by_role("button", name="Exécuter").click()
        expect(page.locator("tbody tr")).to_have_count(3)


@pytest.mark.long
def test_an_undo_warns_that_a_repair_still_applies_the_decision(page, tmp_path):
    from playwright.sync_api import expect

    catalogue = demo(tmp_path / "store")
    with serving(tmp_path / "store") as server:
        page.goto(f"{server.url}/#token={server.token}")
        page.get_by_label("Your name").fill("Invented Reviewer")
        page.goto(f"{server.url}/#/name?iri={M}atlas")
        page.get_by_role("button", name="Reject").click()
        expect(page.locator("#notice")).to_have_text("Recorded.")
        plan = catalogue.repair(apply=True)
        page.get_by_role("button", name="Undo").click()
        expect(page.locator("#notice .failed")).to_contain_text(f"sudocqual repair --undo {plan.id}")


def test_catalogue_text_stays_text_in_the_browser(page, tmp_path):
    from playwright.sync_api import expect

    record = authority("a", f"Ab, {MARKUP}", birth=1972, source=MARKUP).replace(":a ", "<javascript:alert(1)> ")
    mention = book("x", f"Ab, {MARKUP}", title=MARKUP, issued=1965).replace(":x-doc", "<javascript:alert(2)>")
    (catalogue := Catalogue(tmp_path / "store")).load(
        write(tmp_path / "c.ttl", record, mention, ":x sq:linkedTo <javascript:alert(1)> .")
    )
    catalogue.audit()
    with serving(tmp_path / "store") as server:
        for address, place in (("work", "tbody"), ("name?iri=javascript:alert(1)", "aside h2"), ("sparql", "tbody")):
            page.goto(f"{server.url}/#/{address}")
            if address == "sparql":
                page.get_by_role("button", name="Run").click()
            expect(page.locator(place)).to_contain_text(MARKUP)
            assert page.locator("main img, main script, a[href^=javascript]").count() == 0
