"""The workbench in Chromium, as a cataloguer uses it. Records are invented unless they come from ../shared."""

import json

import pytest
from loop_support import A, M, demo
from marc_support import BOOK, PERSON, marcxml, record
from playwright.sync_api import expect
from support import authority, book, shared, write
from workbench_support import (
    applied,
    assert_accessible,
    audited,
    downloaded_marc,
    open_finding,
    recorded,
    row,
    settled,
    signed_in,
)

pytestmark = pytest.mark.long
MARKUP = "<img src=x onerror=alert(1)> '\"</script>"


def journal(catalogue):
    in_force = (review for review in catalogue.reviews() if review.state == "in force" and review.target)
    return [(one.verdict, one.subject.removeprefix(M), one.target.removeprefix(A)) for one in in_force]


def test_enter_does_what_is_proposed_and_nothing_is_a_trap(page, tmp_path):
    catalogue = demo(tmp_path / "store")
    with signed_in(page, tmp_path / "store") as server:
        open_finding(page, server, "atlas")
        expect(page.locator(".reason")).to_contain_text("published in 1971, but the person was born in 1974")
        expect(page.locator(".actions button").first).to_contain_text("Move to Valdrenne, Odile, 1931–2004")
        expect(page.get_by_role("button", name="Keep the link, against the finding")).to_be_visible()
        page.keyboard.type("12")
        expect(page.get_by_role("dialog")).to_contain_text("No such authority")
        page.keyboard.press("Enter")
        page.keyboard.press("Escape")
        expect(page.locator("dialog")).to_have_count(0)
        assert journal(catalogue) == []

        with recorded(page):
            page.keyboard.press("Enter")
        expect(page.locator("#notice")).to_contain_text("Moved “Atlas")
        expect(page.locator(f"[data-home='{A}botanist']")).to_contain_text("was under 2")
        row(page, "baux ruraux").click()
        page.get_by_label("Note").fill("a jurist")
        with recorded(page):
            page.get_by_role("button", name="Remove this link").click()
        assert journal(catalogue) == [("same", "atlas", "botanist"), ("different", "leases", "botanist")]
        assert (catalogue.reviews()[1].reviewer, catalogue.reviews()[1].note) == ("Invented Reviewer", "a jurist")

        page.reload()
        page.locator(".reason").wait_for()
        with recorded(page):
            page.keyboard.press("u")
        expect(page.locator("#notice")).to_contain_text("Undone: Parted “Précis des baux ruraux”")

        row(page, "Atlas").click()
        page.get_by_label("Note").fill("on second thoughts")
        with recorded(page):
            page.get_by_role("button", name="Remove this link").click()
        expect(page.locator("#notice")).to_contain_text("contradicts")
        expect(page.get_by_label("Note")).to_have_value("on second thoughts")
        page.get_by_label("Note").fill("")

        with recorded(page):
            row(page, "Orgues").drag_to(page.locator(".rail li").nth(1))
        assert journal(catalogue) == [("same", "atlas", "botanist"), ("same", "organs", "musicologist")]

        page.get_by_role("button", name="Français").click()
        page.get_by_role("link", name="Liste de travail").wait_for()
        row(page, "Orgues").click()
        expect(page.locator(".reason")).to_contain_text("Une révision a établi qu’il s’agit de")
        page.get_by_text("Critères et règles").click()
        expect(page.locator("aside")).to_contain_text("Règles qui s’appliquent")


def test_any_of_fifty_authorities_and_any_selection(page, tmp_path):
    records = [authority(f"a{n:02}", birth=1900 + n) for n in range(1, 51)]
    books = [book(f"m{n}", title=title, issued=1990 + n) for n, title in enumerate(["Ash", "Birch", "Cedar", "Elm"])]
    catalogue = audited(tmp_path, write(tmp_path / "c.ttl", *records, *books))
    with signed_in(page, tmp_path / "store") as server:
        open_finding(page, server, "ash")
        row(page, "Ash").click()
        row(page, "Cedar").click(modifiers=["Shift"])
        row(page, "Birch").click(modifiers=["Control"])
        expect(page.locator("aside h2")).to_have_text("2 documents selected")
        with recorded(page):
            page.keyboard.type("47\n")
        expect(page.locator("#notice")).to_contain_text(
            "Linked 2 documents (“Ash”, “Cedar”) to Valdrenne, Odile, 1947–."
        )
        assert [(one.subject[-2:], one.target[-3:]) for one in catalogue.reviews()] == [("m0", "a47"), ("m2", "a47")]
        with recorded(page):
            page.keyboard.press("u")
        assert journal(catalogue) == []


def invented_marc():
    """Four records for one dramatist, and one record for a novelist and a statistician."""
    for n in range(4):
        name = "Orlanne, Max" if n < 3 else "Orlanne, Maximilian"
        yield record(PERSON, f"001 {n + 1}", "024 7 $a99301023$2viaf", f"100 1 $a{name}$d1906-1989")
        yield record(BOOK, f"001 p{n}", f"100 1 $a{name}$9{n + 1}", f"245 10$aPlay {'ABCD'[n]}", "260   $c1960")
    yield record(PERSON, "001 9", "100 1 $aMorvane, Kathleen", "670   $aThe bride of the glen, 1995")
    novels = [(f"The {word} of the glen", "813", "650  0$aLove stories") for word in ("bride", "heir", "laird")]
    tables = [(f"State {word} rankings", "317", "700 1 $aUhlane, Scott") for word in ("crime", "health", "school")]
    for n, (title, dewey, more) in enumerate(novels + tables):
        person = "100 1 $aMorvane, Kathleen$99"
        yield record(BOOK, f"001 d{n}", f"082   $a{dewey}", person, f"245 10$a{title}", "260   $c1995", more)


def test_merge_split_apply_and_download(page, tmp_path):
    (file := tmp_path / "records.xml").write_text(marcxml(*invented_marc()), encoding="utf-8")
    catalogue = audited(tmp_path, file)
    with signed_in(page, tmp_path / "store") as server:
        open_finding(page, server, "morvane")
        page.keyboard.press("Enter")
        expect(page.get_by_role("dialog")).to_contain_text("Split off 3 documents")
        assert_accessible(page)
        page.get_by_label("Life dates").fill("soon")
        page.keyboard.press("Enter")
        expect(page.get_by_role("dialog")).to_contain_text("are not life dates")
        page.get_by_label("Life dates").fill("1951-")
        page.get_by_label("Source", exact=True).fill("State rankings, title page")
        with recorded(page):
            page.keyboard.press("Enter")
        expect(page.locator(".persons h2").first).to_contain_text("new authority")

        open_finding(page, server, "orlanne")
        page.keyboard.press("Enter")
        page.get_by_label("Keep heading: 4.").check()
        assert_accessible(page)
        with recorded(page):
            page.keyboard.press("Enter")
        expect(page.locator("#notice")).to_contain_text("into Orlanne, Maximilian, 1906–1989 (id 1)")

        applied(page)
        assert_accessible(page)
        files = downloaded_marc(page)
        (new,), kept = files["new-authorities"], files["corrected-authorities"][0]
        assert (new["100"].value(), new["670"]["a"]) == ("Morvane, Kathleen, 1951-", "State rankings, title page")
        assert (kept["001"].data, kept["100"]["a"], kept["400"]["a"]) == ("1", "Orlanne, Maximilian", "Orlanne, Max")
        links = [one["100"].get_subfields("9", "0") for one in files["corrected"]]
        assert links == [["1"]] * 3 + [[new["035"]["a"]]] * 3
        assert {review.state for review in catalogue.reviews()} == {"in force"}
        page.get_by_role("button", name="Show what changes").click()
        expect(page.locator("pre .comes")).to_contain_text(["+ 005 ", "Orlanne"])
        page.locator(".plans").get_by_role("button", name="Undo").click()
        expect(page.locator("#notice")).to_contain_text("is undone")
        assert catalogue.repairs() == ()


def test_facets_accept_all_and_the_history(page, tmp_path):
    catalogue = demo(tmp_path / "store")
    with signed_in(page, tmp_path / "store"):
        page.get_by_role("link", name="Work list").click()
        page.get_by_role("checkbox", name="erroneous").check()
        page.get_by_role("button", name="Accept all 3 shown").click()
        expect(page.get_by_role("dialog").locator("tbody tr")).to_have_count(3)
        assert_accessible(page)
        assert catalogue.reviews() == ()
        page.get_by_role("button", name="Accept 3 findings").click()
        expect(page.locator("main")).to_contain_text("Links reviewed: 3.")
        assert ("same", "atlas", "botanist") in journal(catalogue)

        page.get_by_role("link", name="History").click()
        expect(page.locator("tbody tr")).to_have_count(1)
        expect(page.get_by_label("Reviewer")).to_contain_text("Invented Reviewer (1)")
        assert_accessible(page)
        catalogue.repair(apply=True)
        with recorded(page):
            page.get_by_role("button", name="Withdraw").click()
        assert journal(catalogue) == []
        assert all(step.held for step in catalogue.repairs()[0].steps)


def test_every_page_is_accessible_and_catalogue_text_stays_text(page, tmp_path):
    person = authority("a", f"Ab, {MARKUP}", birth=1972, source=MARKUP).replace(":a ", "<javascript:alert(1)> ")
    mention = book("x", f"Ab, {MARKUP}", title=MARKUP, issued=1965).replace(":x-doc", "<javascript:alert(2)>")
    audited(tmp_path, write(tmp_path / "c.ttl", person, mention, ":x sq:linkedTo <javascript:alert(1)> ."))
    pages = {"work": "tbody", "links?status=erroneous": "tbody", "name?iri=javascript:alert(1)": "aside h2"}
    with signed_in(page, tmp_path / "store") as server:
        for address, place in (*pages.items(), ("sparql", "tbody"), ("overview", None)):
            page.goto(f"{server.url}/#/{address}")
            if address == "sparql":
                page.get_by_role("button", name="Run").click()
            expect(page.locator(place or ".cards").first).to_contain_text(MARKUP if place else "erroneous")
            assert page.locator("main img, main script, a[href^=javascript]").count() == 0
            for width in (420, 1366):
                page.set_viewport_size({"width": width, "height": 768})
                assert_accessible(page)


def findings(server, search):
    rows = server.ask("/api/findings", {"search": search}).json["rows"]
    return [row for row in rows if row["action"] or row["status"] == "worth-a-look"]


@pytest.mark.parametrize(
    ("labelled", "name"),
    [("sudoc", "Leroux, Alain"), pytest.param("sudoc-2", "Legendre, Pierre", marks=pytest.mark.slow)],
)
def test_a_real_name_is_cleared_by_keyboard(page, tmp_path, labelled, name):
    catalogue = audited(tmp_path, shared(f"bench/{labelled}/catalogue.ttl.gz"))
    with signed_in(page, tmp_path / "store") as server:
        open_finding(page, server, name)
        for _ in range(120):
            if not any(row["name"].startswith(name) for row in findings(server, name)):
                break
            settled(page)
            if not page.locator(".actions .main").count():  # A link that is worth a look proposes nothing.
                with recorded(page):
                    page.keyboard.press("?")
                continue
            with recorded(page):
                page.keyboard.press("Enter")
                if page.get_by_role("dialog").count():
                    page.keyboard.press("Enter")
        expect(page.locator("aside")).to_contain_text("no finding left")
        page.keyboard.press("f")
        page.locator(".reason, #notice >> text=last row").first.wait_for()
    gold = json.loads(shared(f"bench/{labelled}/gold.json").read_bytes())["mentions"]
    right = {(one["mention"], iri) for one in gold if one["linked_to"] not in one["right"] for iri in one["right"]}
    assert len(right & {(review.subject, review.target) for review in catalogue.reviews()}) >= 10


def test_the_becketts_of_the_koha_sample_are_merged_in_one_step(page, tmp_path):
    catalogue = audited(tmp_path, shared("catalogues/koha-marc21"))
    with signed_in(page, tmp_path / "store") as server:
        open_finding(page, server, "beckett&kind=duplicates")
        assert page.get_by_role("button").count() < 30
        page.keyboard.press("Enter")
        with recorded(page):
            page.keyboard.press("Enter")
        merged = catalogue.reviews()
        assert (len(merged), len({review.target for review in merged})) == (13, 1)
        applied(page)
        retired = [one for one in downloaded_marc(page)["corrected-authorities"] if one.leader[5] == "x"]
        assert len(retired) == 13
