"""A day at the workbench, in Chromium against the real server. Records are invented unless they come from ../shared."""

import json
import re
import shutil
from datetime import UTC, datetime, timedelta, timezone

import loky
import psutil
import pytest
from playwright.sync_api import expect
from server_support import serving
from support import ROOT, authority, book, rule_file, shared, write
from workbench_support import (
    DOC,
    LOCAL,
    Reviewer,
    applied,
    assert_accessible,
    audited,
    downloaded_marc,
    marc_file,
    notice,
    open_finding,
    open_record,
    person,
    recorded,
    row,
    settled,
    sign_in,
    signed_in,
    until,
    visit,
    volume,
)

from sudocqual import Catalogue

pytestmark = pytest.mark.long
NIGHTS = ROOT / "tests" / "faults" / "nights"
LEGENDRE, OKORO, TARN = "Legendre, Pierre", "Okoro, Mary", "Tarn, Edda"
EARLY = {"Ash": 21, "Birch": 22, "Cedar": 23}
"""Tarn's books from before her birth."""


def invented():
    yield from (person(1, LEGENDRE, "1930-2023"), person(2, LEGENDRE, "1946-"))
    yield from (volume(11, "Canon law", 1974, LEGENDRE, 1), volume(12, "Numerical ecology", 1983, LEGENDRE, 1))
    yield person(3, TARN, "1974-", "Fir, 2001")
    yield from (volume(number, title, 1900 + number, TARN, 3) for title, number in EARLY.items())
    yield from (volume(24, "Elm", 2005, TARN, 3), volume(25, "Fir", 2001, TARN))
    yield from (person(4, OKORO), person(5, OKORO, "1920-1999"), person(6, "Adaeze, Sister"))
    yield from (volume(31, "River songs", 1960, OKORO, 4), volume(32, "Market tales", 1965, OKORO, 5))
    yield volume(33, "Psalms", 1970, "Adaeze, Sister", 6)


def mention(number):
    return f"{DOC}{number}#{'legendre-pierre' if number < 20 else 'tarn-edda' if number < 30 else 'okoro-mary'}"


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("invented")
    audited(folder, marc_file(folder / "records.xml", *invented()))
    return folder / "store"


@pytest.fixture
def catalogue(made, tmp_path):
    return Catalogue(shutil.copytree(made, tmp_path / "store"))


@pytest.fixture
def server(catalogue, tmp_path, page):
    with signed_in(page, tmp_path / "store") as running:
        yield running


def in_force(catalogue):
    return [review for review in catalogue.reviews() if review.state == "in force" and review.target]


def press(page, *keys):
    with recorded(page):
        for key in keys:
            page.keyboard.press(key)


def dialog(page):
    return page.get_by_role("dialog")


@pytest.mark.parametrize(
    ("decision", "night", "told"),
    [
        (("duplicate", [f"{LOCAL}3"], f"{LOCAL}1"), "authority-reused.xml", "is now “Tavolani, Mira”"),
        (("same", [f"{DOC}12#valdrenne-odile"], f"{LOCAL}1"), "record-reused.xml", "is now “Tax law”"),
    ],
)
def test_the_pages_tell_of_a_repair_whose_record_is_another_now(page, tmp_path, decision, night, told):
    catalogue = audited(tmp_path, NIGHTS / "dump.xml")
    with signed_in(page, tmp_path / "store") as server:
        Reviewer(server, "Ada").decide(*decision)
        applied(page)
        catalogue.load(NIGHTS / night, update=True)
        expect(page.locator(".plans")).to_contain_text("Changes nothing any more")
        expect(page.locator(".plans")).to_contain_text(told)
        page.get_by_role("button", name="Download").click()
        expect(notice(page)).to_contain_text("nothing to correct")
        assert "sudocqual " not in page.locator("body").inner_text()
        page.get_by_role("link", name="See them in the history").click()
        expect(page.locator(".acts tbody")).to_contain_text(told)


@pytest.mark.slow
def test_hundreds_of_missing_links_are_accepted_with_progress_and_undone_at_once(page, tmp_path):
    """The audit that follows has several parcels, so the server's worker starts workers of its own."""
    files = (shared(f"bench/{name}/catalogue.ttl.gz") for name in ("arnetminer", "qian-magnets"))
    catalogue = audited(tmp_path, *files)
    missing = len(catalogue.work_list("missing"))
    with signed_in(page, tmp_path / "store") as server:
        listed = Reviewer(server, "Ada").get("preview", status="missing")["actions"]["link"]
        assert listed > 0.8 * missing > 100
        visit(page, server, "work?status=missing")
        page.get_by_role("button", name="Accept all").click()
        dialog(page).get_by_role("button", name="Accept").click()
        pool = psutil.Process(server.process.pid)
        until(lambda: loky.cpu_count() == 1 or any(worker.children() for worker in pool.children()))
        expect(page.locator("#activity progress")).to_be_visible(timeout=120_000)
        expect(notice(page)).to_contain_text(re.compile(f"^{listed:,} decisions"), timeout=300_000)
        assert len(in_force(catalogue)) == listed
        notice(page).get_by_role("button", name="Undo").click()
        expect(notice(page)).to_contain_text(re.compile(f"^Undone: {listed:,} decisions"), timeout=300_000)
        assert (in_force(catalogue), len(catalogue.work_list("missing"))) == ([], missing)

        # Wrong links and initials chain many names into one block there.
        visit(page, server, "work?search=lei chen")
        page.get_by_role("link", name="Lei Chen", exact=True).first.click()
        expect(page.locator("h1 span")).to_have_text("Lei Chen")
        names = page.locator(".rail li .line").all_inner_texts()
        assert sum(name.startswith("Lei Chen") for name in names) > len(names) / 2
        assert len(set(names)) == len(names)


def test_two_reviewers_agree_and_an_undo_takes_back_its_own_act_only(new_page, page, server, catalogue):
    other = sign_in(new_page(), server, "Second Reviewer")
    open_record(other, server, mention(11))
    press(other, "a")
    for one in (page, other):
        open_record(one, server, mention(12))
    press(page, "a")
    other.get_by_label("Note").fill("seen the book")
    with recorded(other):
        other.get_by_role("button", name="Keep this link").click()
    expect(notice(other)).to_contain_text("The same was decided by Invented Reviewer")
    assert [(one.reviewer[0], one.note) for one in in_force(catalogue)] == [
        ("S", ""),
        ("I", ""),
        ("S", "seen the book"),
    ]
    press(other, "u")
    expect(notice(other)).to_contain_text("Undone: Kept “Numerical ecology” with Legendre, Pierre, 1930–2023. It still")
    assert [(one.reviewer[0], one.subject) for one in in_force(catalogue)] == [("S", mention(11)), ("I", mention(12))]

    open_record(other, server, mention(11))
    press(other, "a")
    expect(notice(other)).to_contain_text("Nothing new was recorded")
    other.keyboard.press("u")
    expect(notice(other)).to_contain_text("There is no act to undo here")

    # A conflict is told by title, heading and reviewer, in the page's language.
    other.get_by_role("button", name="Français").click()
    other.get_by_role("button", name="Retirer ce lien").wait_for()
    open_record(other, server, mention(12))
    press(other, "r")
    expect(notice(other)).to_contain_text(
        re.compile(r"contredit.*Invented Reviewer.*« Numerical ecology », sous Legendre, Pierre, 1930–2023", re.S)
    )
    assert not re.search(r"urn:|[0-9a-f]{10}", notice(other).inner_text())
    other.keyboard.press("u")
    assert len(in_force(catalogue)) == 2


def test_a_split_is_corrected_and_takes_another_document_before_it_is_applied(page, server):
    open_record(page, server, mention(21))
    page.keyboard.press("n")
    for heading, dates, refusal in ((" ", "", "needs a heading"), ("Lerou, Alain", "1950-1900", "before the birth")):
        page.get_by_label("Heading").fill(heading)
        page.get_by_label("Life dates").fill(dates)
        page.keyboard.press("Enter")
        expect(dialog(page)).to_contain_text(refusal)
    page.get_by_label("Life dates").fill("1880-1950")
    press(page, "Enter")
    expect(notice(page)).to_contain_text("to the new authority Lerou, Alain, 1880-1950.")

    row(page, "Birch").click()
    settled(page)
    page.keyboard.press("m")
    page.keyboard.type("lerou")
    expect(dialog(page).get_by_role("button", name="Move to Lerou, Alain, 1880-1950 (new)")).to_be_visible()
    press(page, "Enter")
    expect(notice(page)).to_contain_text("Moved “Birch” to Lerou, Alain")

    row(page, "Ash").click()
    settled(page)
    page.get_by_role("button", name="Correct the new authority").click()
    page.get_by_label("Heading").fill("Leroux, Alain")
    press(page, "Enter")
    expect(notice(page)).to_contain_text("Corrected the new authority of “Ash” to Leroux, Alain, 1880-1950.")
    applied(page)
    files = downloaded_marc(page)
    (new,) = files["new-authorities"]
    assert new["100"].value() == "Leroux, Alain, 1880-1950"
    assert [one["100"].get_subfields("9", "0") for one in files["corrected"]] == [[new["035"]["a"]]] * 2


def kept_heading(page):
    applied(page)
    (kept,) = (one for one in downloaded_marc(page)["corrected-authorities"] if one.leader[5] != "x")
    return kept["001"].data, kept["100"].value()


def test_a_merge_has_the_heading_last_chosen_and_opens_on_the_kept_record(page, server):
    open_record(page, server, mention(31))
    page.keyboard.press("d")
    page.get_by_label("Merge: 2.").check()
    page.get_by_label("Keep heading: 2.").check()
    press(page, "Enter")
    expect(notice(page)).to_contain_text("Merged “Okoro, Mary, 1920–1999 (id 5)” into Okoro, Mary, 1920–1999 (id 4).")
    expect(page.locator(".rail li")).to_have_count(1)
    assert kept_heading(page) == ("4", "Okoro, Mary 1920-1999")

    page.get_by_role("link", name="History").click()
    page.locator(".acts tbody a").click()
    expect(page.locator(".persons h2")).to_contain_text(["Okoro, Mary, 1920–1999"])
    page.keyboard.press("d")
    page.get_by_label("Keep heading: Okoro, Mary", exact=True).check()
    press(page, "Enter")
    expect(notice(page)).to_contain_text("into Okoro, Mary (id 4).")
    assert kept_heading(page) == ("4", "Okoro, Mary")

    # Any two records can be merged, whatever their names.
    open_record(page, server, mention(31))
    page.keyboard.press("d")
    page.get_by_label("Add a record").fill("Adaeze")
    page.get_by_role("button", name="+ Adaeze, Sister").click()
    page.get_by_label("Keep heading: Adaeze").check()
    assert_accessible(page)
    press(page, "Enter")
    expect(page.locator(".persons h2")).to_contain_text(["3 documents"])
    assert kept_heading(page) == ("4", "Adaeze, Sister")


def test_decisions_made_during_a_load_outlast_a_reload_and_a_kill_or_are_refused(page, catalogue, tmp_path):
    night = marc_file(tmp_path / "night.xml", volume(23, "Tax law", 2020, TARN, 3))
    token = "a-token-of-some-length"

    def meanwhile(stage, *_):
        if stage != "Indexing names":
            return
        with serving(tmp_path / "store", "--token", token) as server:
            server.token, ports[:] = token, [str(server.port)]
            sign_in(page, server)
            expect(page.locator("#activity")).to_contain_text("A load is running.")
            for title, number in EARLY.items():
                open_record(page, server, mention(number))
                page.get_by_label("Note").fill(f"on {title}")
                page.get_by_role("button", name="Remove this link").click()
                expect(notice(page)).to_contain_text(f"Kept, to be recorded when the store is free: Parted “{title}”")
            page.reload()
            for name in ("Quality", "Work list", "History", "Repairs", "SPARQL"):
                page.get_by_role("link", name=name, exact=True).click()
                expect(page.locator("h1")).to_have_text(name)
                expect(page.locator("#activity")).to_contain_text("3 acts are kept")
                expect(page.locator("#activity li")).to_contain_text(list(EARLY))
            assert_accessible(page)
            server.process.kill()
        expect(page.locator("#activity")).to_contain_text("The server does not answer")

    ports = []
    Catalogue(tmp_path / "store", progress=meanwhile).load(night, update=True)
    with serving(tmp_path / "store", "--token", token, "--port", *ports):
        expect(page.locator("#activity")).to_contain_text(
            "The record that you saw as “Cedar” is now another: “Tax law”"
        )
        expect(page.locator("#activity")).to_contain_text("on Cedar")
        assert [review.note for review in catalogue.reviews()] == ["on Ash", "on Birch"]
        page.locator("#activity").get_by_role("button", name="Close").click()
        expect(page.locator("#activity")).to_be_empty()
        page.get_by_role("link", name="History").click()
        expect(page.locator(".acts tbody tr").first).to_contain_text("not recorded")


def test_a_page_that_still_shows_the_book_of_before_a_load_cannot_decide_on_the_new_one(
    page, server, catalogue, tmp_path
):
    open_record(page, server, mention(23))
    catalogue.load(marc_file(tmp_path / "night.xml", volume(23, "Tax law", 2020, TARN, 3)), update=True)
    press(page, "Enter")
    expect(notice(page)).to_contain_text("Not recorded. The record that you saw as “Cedar” is now another: “Tax law”.")
    assert catalogue.reviews() == ()


def test_a_page_that_is_still_at_work_does_not_take_back_a_reviewer_who_leaves(page, server):
    open_record(page, server, mention(21))
    # Both happen in one turn, so the page selects another document before it hears of the click.
    page.evaluate("""() => {
        document.querySelector('nav a[href="#/history"]').click();
        document.body.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowDown", bubbles: true }));
    }""")
    expect(page.locator("h1")).to_have_text("History")


def test_a_double_click_or_an_act_that_is_sent_twice_is_one_decision(page, server, catalogue):
    open_finding(page, server, "tarn")
    with recorded(page):
        page.locator(".actions .main").dblclick(delay=20)
    assert len(catalogue.reviews()) == 1

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    page.route("**/api/review*", lose_the_answer, times=1)
    press(page, "Enter", "Enter")
    expect(notice(page)).to_contain_text(re.compile("^Parted"))
    assert len(catalogue.reviews()) == 2


def test_withdrawing_one_document_of_anothers_act_asks_first_and_can_be_undone(page, server, catalogue):
    colleague = Reviewer(server, "Ada")
    digest = colleague.get("preview", status="erroneous")["digest"]
    assert colleague.outcome(colleague.post("accept", {"status": "erroneous"}, digest=digest).json)["act"]["size"] == 3
    open_record(page, server, mention(22))
    page.get_by_role("button", name="Withdraw").click()
    expect(dialog(page)).to_contain_text(re.compile("Ada, .*Parted “Birch” from Tarn, Edda, 1974–"))
    page.keyboard.press("Escape")
    assert len(in_force(catalogue)) == 3
    page.get_by_role("button", name="Withdraw").click()
    dialog(page).get_by_label("Why").fill("a reprint")
    press(page, "Enter")
    assert {review.subject for review in in_force(catalogue)} == {mention(21), mention(23)}

    page.get_by_role("link", name="History").click()
    latest = page.locator(".acts tbody tr").first
    expect(latest).to_contain_text(
        re.compile("Invented Reviewer.*Withdrew what Ada decided: Parted “Birch”.*a reprint")
    )
    with recorded(page):
        latest.get_by_role("button", name="Undo").click()
    expect(notice(page)).to_contain_text("Restored what Ada decided")
    assert [review.reviewer for review in in_force(catalogue)] == ["Ada"] * 3


def test_dates_narrow_the_search_and_no_namesake_is_chosen_for_the_reviewer(page, server, catalogue):
    open_record(page, server, mention(12))
    page.keyboard.press("m")
    with page.expect_response("**/api/authorities*"):
        page.get_by_role("combobox").fill(LEGENDRE)
    expect(dialog(page).get_by_role("option")).to_have_count(2)
    page.keyboard.press("Enter")
    expect(dialog(page).get_by_role("button", name="Choose an authority")).to_be_visible()
    page.get_by_role("combobox").fill("Legendre, Pierre (1946-....)")
    expect(dialog(page).get_by_role("button", name="Move to Legendre, Pierre, 1946–")).to_be_visible()
    expect(dialog(page).get_by_role("option")).to_have_count(1)
    press(page, "Enter")
    expect(notice(page)).to_contain_text("Moved “Numerical ecology” to Legendre, Pierre, 1946–.")
    assert [review.target for review in catalogue.reviews()] == [f"{LOCAL}2"]
    # From another name's page too.
    found = Reviewer(server, "Ada").get("authorities", search="Legendre, Pierre (1946-....)")["rows"]
    assert [one["iri"] for one in found] == [f"{LOCAL}2"]


def card(page, status):
    return page.locator(".card").filter(has=page.locator(".badge", has_text=re.compile(f"^{status}$")))


def cards(page, server):
    """Each count, which must be the length of the list that it opens."""
    visit(page, server, "overview")
    counts = {}
    for address, text in page.locator(".card").evaluate_all(
        "(all) => all.map((a) => [a.hash, a.firstChild.textContent])"
    ):
        visit(page, server, address[2:])
        counts[address.partition("=")[2]] = int(text)
        assert page.locator("tbody tr").count() == int(text), address
    return counts


def test_every_page_shows_the_catalogue_as_decided_whether_it_is_applied_or_not(page, server):
    before = cards(page, server)
    colleague = Reviewer(server, "Ada")
    colleague.decide("same", [mention(25)], f"{LOCAL}3")
    colleague.decide("same", [mention(21)], f"{LOCAL}6")
    colleague.decide("duplicate", [f"{LOCAL}4"], f"{LOCAL}5")
    for is_applied in (False, True):
        counts = cards(page, server)
        assert (before["missing"], counts["missing"], counts["erroneous"], counts["duplicate"]) == (1, 0, 2, 0)
        assert counts["validated"] >= before["validated"] + 2
        open_record(page, server, mention(21))
        expect(page.locator(f"[data-home='{LOCAL}6'] [aria-selected=true] .mark")).to_have_class("mark validated")
        page.get_by_text("Documents against the lives").click(trial=is_applied)
        expect(page.locator(".timeline .mark.erroneous title")).to_contain_text(["Birch"])
        assert "Ash" not in "".join(page.locator(".timeline .mark.erroneous").all_text_contents())
        open_record(page, server, f"{LOCAL}4")
        expect(page.locator(".rail li")).to_have_text(
            ["1Okoro, Mary, 1920–19992" if is_applied else "2Okoro, Mary, 1920–19992"]
        )
        if not is_applied:
            applied(page)


def test_plans_tell_what_they_do_now_and_the_diff_follows_them(page, server, catalogue):
    colleague = Reviewer(server, "Invented Reviewer")
    colleague.decide("duplicate", [f"{LOCAL}4"], f"{LOCAL}5")
    applied(page)
    second = colleague.decide("duplicate", [f"{LOCAL}5"], f"{LOCAL}6")
    page.get_by_role("button", name="Apply 1 repair").click()
    expect(page.locator(".plans > li b")).to_have_text(["Applied", "Applied"])
    expect(page.locator(".plans > li").first).to_contain_text(re.compile(r"- Okoro, Mary, 1920–1999 \(id 5\)\+ Adaeze"))
    page.get_by_role("button", name="Show what changes").click()
    expect(page.locator("pre.diff")).to_contain_text("Adaeze")

    colleague.withdraw(act=second["id"])
    expect(page.locator(".plans > li b")).to_have_text(["Changes nothing any more", "Applied"])
    expect(page.locator(".plans > li").first).to_contain_text("its decision is withdrawn")
    expect(page.locator("pre.diff")).to_contain_text(re.compile("^(?!.*Adaeze).*Okoro", re.S))
    assert [review.state for review in catalogue.reviews()] == ["in force", "withdrawn", "in force"]

    # The command line withdraws a decision and leaves its repair, which the page says, with the button for it.
    catalogue.withdraw(catalogue.reviews()[0].id)
    expect(page.locator(".plans > li").last).to_contain_text("still applied, though its decision is withdrawn")
    assert "sudocqual " not in page.locator("body").inner_text()
    page.locator(".plans > li").last.get_by_role("button", name="Undo").click()
    expect(page.locator("main")).to_contain_text("No applied repair changes anything")
    expect(page.locator("pre.diff")).to_have_count(0)


def test_f_goes_through_each_row_of_the_list_once_and_paging_keeps_the_place(page, tmp_path):
    """Each of 30 persons has two books from before her birth, and lacks the link from the one that she is cited for."""
    names = [
        f"{start}{end}ane, Ilse"
        for start in ("Br", "Cl", "Dw", "Fj", "Gr", "Kn")
        for end in ("ab", "esk", "ilt", "omp", "urv")
    ]
    records = []
    for n, name in enumerate(names):
        records += [authority(f"a{n}", name, birth=1970, source=f"Notes on number {n} marsh, 2000")]
        records += [book(f"m{n}-{k}", name, link=f"a{n}", title=f"{k} {n}", issued=1900 + n) for k in ("Ash", "Yew")]
        records += [book(f"m{n}-cited", name, title=f"Notes on number {n} marsh", issued=2000)]
    audited(tmp_path, write(tmp_path / "c.ttl", *records))
    with signed_in(page, tmp_path / "store") as server:
        listed = Reviewer(server, "Ada").get("findings", status="erroneous", start=50)
        rows = [one["iri"] for one in listed["rows"]]
        visit(page, server, "work?status=erroneous")
        page.get_by_role("button", name="Next").click()
        expect(page.locator(".pager")).to_contain_text(f"51 to {listed['total']}")
        expect(page.get_by_role("button", name="Next")).to_be_focused()
        expect(page.locator("tbody tr").first).to_be_in_viewport()

        def is_at(iri):
            page.wait_for_function(
                "(iri) => new URLSearchParams(location.hash.split('?')[1]).get('iri') === iri", arg=iri
            )
            expect(page.locator("aside h2")).to_have_text(re.sub(r".*m(\d+)-(\w+)", r"\2 \1", iri))

        page.locator("tbody a").nth(2).click()
        for iri in rows[2:]:
            is_at(iri)
            if iri == rows[3]:  # A decision shortens the list, and leads on to the name's other row in it.
                press(page, "Enter")
                expect(page.locator("aside .badge")).to_have_text("erroneous")
            page.keyboard.press("f")
        expect(notice(page)).to_contain_text("That was the last row of the list.")
        page.keyboard.press("Escape")
        expect(page.locator(".pager")).to_contain_text(f"51 to {listed['total'] - 1}")
        expect(page.locator("tbody a").last).to_be_focused()


def test_a_new_person_is_declined_and_links_that_are_worth_a_look_are_never_accepted(page, tmp_path):
    team = ["Quorrin, Maël", "Ozanvel, Tibor"]
    homeless = (book(key, TARN, others=team, title=f"Salt marshes of the {key} coast") for key in ("north", "south"))
    records = authority("a", birth=1950), authority("b", birth=1960), book("ash", link="a", issued=1900, role="trl")
    bare = (book(key, link="b", title=key.title()) for key in ("birch", "cedar"))
    rules = rule_file(tmp_path, 'include "default". set worth_a_look_below 1.')
    source = write(tmp_path / "c.ttl", *records, *bare, book("elm", title="Elm"), *homeless)
    catalogue = audited(tmp_path, source, rules=rules)
    with signed_in(page, tmp_path / "store") as server:
        open_finding(page, server, "tarn")
        with recorded(page):
            page.get_by_role("button", name="No new authority").click()
        expect(notice(page)).to_contain_text("Declined a new authority for 2 documents")
        visit(page, server, "work?search=tarn")
        expect(page.locator("tbody tr")).to_have_count(0)

        visit(page, server, "work?search=valdrenne")
        expect(page.locator("tbody .badge")).to_have_text(["erroneous", "worth a look", "worth a look", "suggested"])
        for words in ("translator", "Published before the birth"):
            expect(page.get_by_role("checkbox", name=words)).to_be_visible()
        page.get_by_role("button", name="Accept all").click()
        with recorded(page):
            dialog(page).get_by_role("button", name="Accept 2 findings").click()
        assert {"birch", "cedar"}.isdisjoint(review.subject.rpartition("/")[2] for review in catalogue.reviews())
        page.get_by_role("button", name="Français").click()
        expect(page.locator("tbody .badge").first).to_have_text("à regarder")
        page.locator("tbody a").first.click()
        page.locator(".reason").wait_for()
        expect(page.locator(".actions .main")).to_have_count(0)
        press(page, "a")
        assert catalogue.reviews()[-1].subject not in [link.mention for link in catalogue.work_list("worth-a-look")]


def test_days_are_the_reviewers_own_and_a_ready_question_has_fields(new_page, server, catalogue, tmp_path):
    (review,) = catalogue.review("same", mention(11))
    evening = datetime(2026, 3, 1, 20, tzinfo=UTC)
    (file := tmp_path / "journal.jsonl").write_text(
        json.dumps(json.loads(review.line) | {"id": "a1", "time": evening.isoformat()})
    )
    catalogue.import_reviews(file)
    page = sign_in(new_page(timezone_id="Asia/Tokyo"), server)
    page.get_by_role("link", name="History").click()
    page.get_by_label("Day").select_option(str(evening.astimezone(timezone(timedelta(hours=9))).date()))
    expect(page.locator(".acts tbody tr")).to_contain_text(["2 Mar 2026"])

    page.get_by_role("link", name="SPARQL").click()
    page.get_by_label("Ready questions").select_option("find-authority")
    assert "--bind" not in page.get_by_role("textbox", name="SPARQL").input_value()
    for text, found in (("okoro", 2), ('" } # ', 0)):
        page.get_by_label("Heading contains").fill(text)
        page.keyboard.press("Enter")
        expect(page.locator("main")).to_contain_text(f"Rows: {found}")
    page.get_by_label("Ready questions").select_option("validated-links")
    page.get_by_label("Authority's IRI").fill(f"{LOCAL}1")
    page.keyboard.press("Enter")
    expect(page.locator("tbody")).to_contain_text("Canon law")
