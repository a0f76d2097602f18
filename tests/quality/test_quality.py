"""From a draw to a published error rate. The catalogue is invented, and 12 of its 80 links are wrong."""

import json
import re

import pyoxigraph as ox
import pytest
from quality_support import WRONG, audited, books, fill, sheet, source, truth
from support import EX, authority, book, loaded
from typer.testing import CliRunner

from sudocqual import Catalogue, InputError, Status
from sudocqual.cli import app
from sudocqual.quality.sentences import in_words
from sudocqual.store.database import drop_tables


@pytest.fixture
def catalogue(tmp_path):
    return audited(tmp_path)


def answer(catalogue, folder, size, how=truth, **options):
    drawn = catalogue.sample(size, out=folder / "out", **options)
    catalogue.import_reviews(fill(folder / "out" / "sample.csv", how), reviewer="Invented")
    return drawn


def numbers(estimate):
    return estimate.number_low, estimate.number, estimate.number_high, estimate.links


def test_with_no_sample_only_the_models_estimate_is_given_and_marked(catalogue):
    catalogue.review("different", EX + "b0-0", reviewer="Invented")
    figures = catalogue.quality().figures
    assert (figures["measured"], figures["wrong_links"], figures["reviewed"]) == (False, None, 0)
    assert figures["model_estimate"]["rate"] > 0
    assert "nothing is measured: the model's estimate" in in_words(catalogue.quality()).headline


def test_nothing_is_drawn_without_an_audit_or_a_link(tmp_path):
    catalogue = loaded(tmp_path, authority("a"), book("m", title="Marshes"))
    for call in (catalogue.sample, catalogue.quality):
        with pytest.raises(InputError, match="not been audited"):
            call()
    catalogue.audit()
    with pytest.raises(InputError, match="no link"):
        catalogue.sample()
    assert in_words(catalogue.quality()).headline == "The catalogue has no link to measure."


def test_a_sample_is_seeded_kept_and_enlarged(catalogue):
    preview = catalogue.sample(20, seed=3, preview=True)
    assert catalogue.quality().measurement is None
    small, again, large = catalogue.sample(20, seed=3), catalogue.sample(), catalogue.sample(50, seed=3)
    assert preview.mentions == small.mentions == again.mentions
    assert set(small.mentions) < set(large.mentions)
    assert (large.number, large.added, len(large.mentions)) == (1, 30, 50)
    assert large.expected.high - large.expected.low < small.expected.high - small.expected.low
    with pytest.raises(InputError, match="cannot be made smaller"):
        catalogue.sample(20)
    other = catalogue.sample(20, new=True)
    assert (other.number, other.seed) == (2, 4)
    assert set(other.mentions) != set(small.mentions)


def test_the_sheet_is_blind_and_a_filled_one_is_kept(catalogue, tmp_path):
    catalogue.sample(80, out=tmp_path / "out")
    path = tmp_path / "out" / "sample.csv"
    assert not re.search("|".join([*Status, "listed", "probab", "born in"]), path.read_text(encoding="utf-8"))
    row = next(row for row in sheet(path) if row["mention"] == EX + "b0-0")
    assert (row["title"], row["date"], row["heading"]) == (books()["b0-0"]["title"], "1900", "Valdrenne, Odile, 1950–")
    assert f"{books()['b0-3']['title']} (1983)" in row["other_documents"]
    assert row["title"] not in row["other_documents"]
    assert catalogue.sample(out=tmp_path / "out").warnings == ()
    with pytest.raises(InputError, match=r"line 2: “perhaps” is not a decision. Write right, wrong or cannot tell"):
        catalogue.import_reviews(fill(path, lambda mention: "perhaps"))
    assert "kept as sample-filled-" in catalogue.sample(out=tmp_path / "out").warnings[0]


def test_a_sample_of_every_link_gives_the_exact_figures_before_and_after_repairs(catalogue, tmp_path):
    links = [link for link in catalogue.audit().links if link.linked_to]
    validated = {link.mention for link in links if link.status == Status.VALIDATED}
    unlisted = {link.mention for link in links if not link.status.is_flagged and not link.worth_a_look}
    answer(catalogue, tmp_path, 1000)
    measurement = catalogue.quality().measurement
    assert numbers(measurement.wrong_links) == numbers(catalogue.quality().wrong_links_now) == (12, 12, 12, 80)
    assert numbers(measurement.wrong_validated) == (*[len(WRONG & validated)] * 3, len(validated))
    assert numbers(measurement.missed_by_work_list) == (*[len(WRONG & unlisted)] * 3, len(unlisted))
    assert WRONG & unlisted
    catalogue.review("same", EX + "b0-0", EX + "a1", reviewer="Invented")
    catalogue.repair(apply=True)
    quality = catalogue.quality()
    assert (quality.measurement, numbers(quality.wrong_links_now)) == (measurement, (0, 0, 0, 69))
    catalogue.undo_repair()
    assert numbers(catalogue.quality().wrong_links_now) == (12, 12, 12, 80)


def test_mending_the_drawn_links_does_not_mend_those_that_they_stand_for(catalogue, tmp_path):
    drawn = answer(catalogue, tmp_path, 20)
    mended, before = len(WRONG.intersection(drawn.mentions)), catalogue.quality().measurement.wrong_links
    catalogue.repair(apply=True)
    now = catalogue.quality().wrong_links_now
    assert 0 < mended < before.number
    assert (now.number, now.links) == (before.number - mended, 80 - mended)
    assert now.number_low <= len(WRONG) - mended <= now.number_high


def test_reviews_that_were_not_drawn_change_nothing_until_they_mend_a_link(catalogue, tmp_path):
    drawn = answer(catalogue, tmp_path, 20)
    before, undrawn = catalogue.quality(), sorted(WRONG.difference(drawn.mentions))
    catalogue.review("different", undrawn[:2], reviewer="Invented")
    assert (catalogue.quality().measurement, catalogue.quality().wrong_links_now) == (
        before.measurement,
        before.wrong_links_now,
    )
    catalogue.repair(apply=True)
    mended = 2 + len(WRONG.intersection(drawn.mentions))
    assert catalogue.quality().wrong_links_now.number_high == before.wrong_links_now.number_high - mended


def test_any_review_of_a_drawn_link_counts_until_it_is_withdrawn(catalogue, tmp_path):
    def counts():
        return {answer: count for answer, count in catalogue.quality().measurement.answers.items() if count}

    catalogue.review("new", EX + "b0-0", reviewer="Invented")
    catalogue.sample(80, out=tmp_path / "out")
    assert [row["mention"] for row in sheet(tmp_path / "out" / "sample.csv") if row["answered"]] == [EX + "b0-0"]
    catalogue.review("different", EX + "b1-2", EX + "a2", reviewer="Invented")
    (moved,) = catalogue.review("same", EX + "b1-1", EX + "a2", reviewer="Invented")
    words = {EX + "b2-2": "Cannot tell", EX + "b2-3": "can't tell", EX + "b2-4": "juste"}
    catalogue.import_reviews(fill(tmp_path / "out" / "sample.csv", lambda mention: words.get(mention, "")))
    assert counts() == {"right": 1, "wrong": 2, "cannot_tell": 2, "unanswered": 75}
    assert in_words(catalogue.quality()).headline.startswith("Too little of the sample is answered")
    catalogue.withdraw(moved.id, reviewer="Invented")
    catalogue.review("same", EX + "b3-3", EX + "a4", reviewer="Invented")
    catalogue.review("duplicate", EX + "a3", EX + "a4", reviewer="Invented")
    assert counts() == {"right": 2, "wrong": 1, "cannot_tell": 2, "unanswered": 75}


@pytest.mark.long
def test_a_sample_goes_through_a_night_that_changes_and_deletes_its_links(tmp_path):
    catalogue, path = audited(tmp_path, tmp_path / "store"), tmp_path / "out" / "sample.csv"
    first = catalogue.sample(76, out=tmp_path / "out")
    wrong = [mention for mention in first.mentions if mention in WRONG]
    right = [mention for mention in first.mentions if mention not in WRONG and not mention.endswith("9")]
    deleted, corrected, deleted_late, never_answered, reused = *wrong[:3], *right[:2]
    catalogue.review("different", [deleted, corrected], reviewer="Invented")

    night = {EX + key: facts for key, facts in books().items()}
    for mention in (deleted, deleted_late, never_answered):
        del night[mention]
    night[corrected]["link"] = None
    night[reused] |= {"title": "Quite another book under an old number", "issued": 2020}
    night[EX + "added"] = night[right[2]] | {"title": "Catalogued in the night"}
    catalogue.load(source(tmp_path, {mention.removeprefix(EX): facts for mention, facts in night.items()}))
    catalogue.audit(workers=1)
    catalogue.drop_runs(keep=1)

    catalogue.review("different", reused, reviewer="Invented")  # It is of the other book.
    unanswered = (never_answered, reused, deleted, corrected)
    recorded = catalogue.import_reviews(fill(path, lambda mention: "" if mention in unanswered else truth(mention)))
    assert [review.state for review in recorded if review.subject == deleted_late] == ["gone"]
    assert catalogue.import_reviews(path) == ()
    enlarged = catalogue.sample(80, out=tmp_path / "out")
    assert (enlarged.number, enlarged.added, EX + "added" in enlarged.mentions) == (1, 4, False)
    assert {row["mention"] for row in sheet(path)} == set(enlarged.mentions) - {*unanswered[:3], deleted_late}
    catalogue.import_reviews(fill(path))

    quality = Catalogue(tmp_path / "store").quality()
    assert quality.measurement.answers == {"right": 66, "wrong": 12, "cannot_tell": 0, "unanswered": 0, "gone": 2}
    as_drawn, now = quality.measurement.wrong_links, quality.wrong_links_now
    assert (as_drawn.number_low, as_drawn.number_high, as_drawn.links) == (12, 14, 80)
    assert (now.number_low, now.number, now.links, quality.unmeasured_links) == (9, 9, 76, 1)
    assert "2 deleted or changed with no answer" in " ".join(in_words(quality).details)


@pytest.mark.long
def test_an_answer_on_a_deleted_record_may_wait_for_a_busy_store(tmp_path):
    catalogue, path = audited(tmp_path, tmp_path / "store"), tmp_path / "out" / "sample.csv"
    catalogue.sample(80, out=tmp_path / "out")
    catalogue.load(source(tmp_path, {key: facts for key, facts in books().items() if key != "b0-0"}))
    with Catalogue(tmp_path / "store")._store.write():
        assert {review.state for review in catalogue.import_reviews(fill(path), queue=True)} == {"waiting"}
    assert numbers(catalogue.quality().measurement.wrong_links) == (12, 12, 12, 80)


def test_a_new_sample_audits_what_has_changed_and_is_quoted_once_it_is_answered(catalogue, tmp_path):
    answer(catalogue, tmp_path, 80)
    catalogue.load(source(tmp_path, books() | {f"new{n}": books()["b0-3"] | {"title": f"Mill {n}"} for n in range(90)}))
    assert catalogue.sample(170, new=True).expected.links == 170
    assert (catalogue.quality().measurement.sample, catalogue.quality().unmeasured_links) == (1, 90)
    answer(catalogue, tmp_path, None)
    assert [measurement.wrong_links.rate for measurement in catalogue.quality().measurements] == [12 / 80, 12 / 170]
    assert catalogue.quality().measurement.sample == 2


def test_the_trend_outlives_its_runs_and_starts_with_those_of_an_earlier_release(catalogue):
    (first,) = catalogue.quality().trend
    with catalogue._store.write() as transaction:
        drop_tables(transaction.db, "headlines")
    assert catalogue.quality().trend == (first,)
    catalogue.review("different", EX + "b0-0", reviewer="Invented")
    catalogue.repair(apply=True)
    catalogue.audit()
    assert catalogue.compare_runs().figures["erroneous"] == (8, 7)
    catalogue.drop_runs(keep=1)
    trend = catalogue.quality().trend
    assert (trend[0], trend[1].links, trend[-1].links, trend[-1].erroneous) == (first, 80, 79, 7)


def test_the_measurement_opens_the_report_and_is_published_beside_the_links(catalogue, tmp_path):
    answer(catalogue, tmp_path, 40)
    wrong = catalogue.quality().measurement.wrong_links
    catalogue.audit(out=tmp_path / "out")
    catalogue.export("turtle", tmp_path / "out")
    report = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    interval = f"about {wrong.rate:.1%} (95% interval: {wrong.low:.1%} to {wrong.high:.1%}) were wrong"
    assert report.index(interval) < report.index('class="measured"') < report.index("left.") < report.index("<main>")
    assert "linking errors" not in report
    query = """PREFIX dqv: <http://www.w3.org/ns/dqv#> PREFIX sq: <https://w3id.org/sudocqual#>
        SELECT ?rate ?low ?high ?size { ?m dqv:isMeasurementOf sq:wrongLinkRate ; dqv:value ?rate ; sq:lowerBound ?low ;
        sq:upperBound ?high ; <http://purl.org/dc/terms/date> [] ; ?by [ sq:method [] ; sq:sampleSize ?size ] }"""
    for name in ("void.ttl", "results.trig"):
        (rdf := ox.Store()).load(path=tmp_path / "out" / name, base_iri=EX)
        (row,) = rdf.query(query, use_default_graph_as_union=True)
        assert [float(term.value) for term in row] == pytest.approx([wrong.rate, wrong.low, wrong.high, 40])
    asked = catalogue.query(query.replace("?size {", "?size FROM sq:quality {", 1)).split()[1]
    assert list(map(float, asked.split(","))) == pytest.approx([wrong.rate, wrong.low, wrong.high, 40])


@pytest.mark.long
def test_the_commands(tmp_path):
    def run(*arguments):
        return CliRunner().invoke(
            app, [*map(str, arguments), "--store", str(tmp_path / "store")], catch_exceptions=False
        )

    audited(tmp_path, tmp_path / "store")
    assert "No sample has been drawn" in run("quality").stdout
    assert "will give a 95% interval of about" in run("sample", "--size", 30, "--out", tmp_path / "out").stdout
    run("review", "import", fill(tmp_path / "out" / "sample.csv"), "--reviewer", "Invented")
    figures = json.loads(run("quality", "--format", "json").stdout)
    assert figures["reviewed"] == figures["wrong_links"]["reviewed"] == 30
    assert figures["wrong_links"]["low"] <= 12 / 80 <= figures["wrong_links"]["high"]
    assert run("quality").stdout.startswith("Of the 80 links that the catalogue had on")
    run("audit", "--workers", 1)
    assert re.search(r"changed\.\n  \w+: \d+ → \d+", run("runs", "--diff").stdout)
    assert "comparison." not in run("runs", "--diff").stdout
    assert "did not confirm, most of which may be right" in run("runs", "--diff", "--indicators").stdout
    with pytest.raises(InputError, match="not a format"):
        run("quality", "--format", "csv")
