"""A sample is answered blind in the workbench. The catalogue is invented."""

import json
import re

import pytest
from playwright.sync_api import expect
from quality_support import WRONG, audited, books
from support import EX
from workbench_support import Reviewer, assert_accessible, recorded, signed_in, visit

from sudocqual import Status

pytestmark = pytest.mark.long


def test_a_sample_is_answered_by_keyboard(page, tmp_path):
    catalogue = audited(tmp_path, tmp_path / "store")
    mentions = catalogue.sample(7).mentions

    def shows(place):
        expect(page.locator(".panels h3").first).to_have_text(books()[mentions[place].removeprefix(EX)]["title"])

    def press(key):
        with recorded(page):
            page.keyboard.press(key)

    with signed_in(page, tmp_path / "store") as server:
        sent = json.dumps([Reviewer(server, "").get("sample", start=place) for place in range(7)])
        assert not re.search("|".join([*Status, "stratum", "probab", "reason"]), sent)
        visit(page, server, "sample")
        shows(0)
        expect(page.locator(".others li")).to_have_count(9)
        assert_accessible(page)
        press("?")
        shows(1)
        page.keyboard.press("ArrowRight")
        shows(2)
        press("?")
        shows(3)
        press("u")
        shows(2)
        page.keyboard.type("tyes, by the title page\n")
        for place in (2, 3, 4, 5, 6, 1):
            shows(place)
            press("n" if mentions[place] in WRONG else "y")
        page.get_by_role("link", name="See the measurement").click()
        expect(page.locator(".headline")).to_contain_text("Of the 80 links that the catalogue had on")
        expect(page.locator(".trend .wide .measured")).to_have_count(1)
        expect(page.locator("main")).to_contain_text("1 “cannot tell”")
        expect(page.get_by_text("Links that the audit did not confirm").first).to_be_hidden()
        assert_accessible(page)
        published = server.rows("SELECT ?rate { GRAPH sq:quality { ?m ?of sq:wrongLinkRate ; dqv:value ?rate } }")

    measurement, wrong = catalogue.quality().measurement, len(WRONG.intersection(mentions[1:]))
    assert measurement.answers == {"right": 6 - wrong, "wrong": wrong, "cannot_tell": 1, "unanswered": 0, "gone": 0}
    assert [float(row["rate"]) for row in published] == [pytest.approx(measurement.wrong_links.rate)]
    assert [review.subject for review in catalogue.reviews() if review.note] == [mentions[2]]
