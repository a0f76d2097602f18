"""Drawing and estimating, on invented links whose faults are known."""

import random
from collections import Counter
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import pytest
from sampling import simulate
from scipy.stats import binomtest

from sudocqual import InputError, LinkDecision, Quality, Review, Status
from sudocqual.quality.drawing import Population, Stratum, allocate, draw, shuffled
from sudocqual.quality.intervals import Counts, estimate
from sudocqual.quality.sentences import in_words
from sudocqual.quality.work_left import work_left

POPULATIONS = {
    Stratum.LIKELY_WRONG: Population(30, 0.9),
    Stratum.LISTED: Population(300, 0.2),
    Stratum.REST: Population(5000, 0),
}


def test_time_goes_where_the_doubt_is_and_every_link_has_a_chance():
    sizes = allocate(POPULATIONS, 400)
    chances = {stratum: sizes[stratum] / POPULATIONS[stratum].links for stratum in sizes}
    assert sum(sizes.values()) == 400
    assert chances[Stratum.LISTED] > 3 * chances[Stratum.REST] > 0
    assert allocate(POPULATIONS, 10**9) == {stratum: links for stratum, (links, _) in POPULATIONS.items()}
    with pytest.raises(InputError, match="at least 3 links"):
        allocate(POPULATIONS, 2)


def test_a_larger_sample_takes_nothing_from_a_smaller_one():
    allocations = [Counter(allocate(POPULATIONS, size)) for size in range(3, 150)]
    assert all(smaller <= larger for smaller, larger in pairwise(allocations))
    mentions = [f"urn:m{number}" for number in range(200)]
    assert draw(mentions, 50, seed=1)[:20] == draw(reversed(mentions), 20, seed=1) != draw(mentions, 20, seed=2)
    assert shuffled(mentions, 1)[:20] != draw(mentions, 20, seed=1)


def test_each_link_of_a_stratum_is_drawn_as_often():
    drawn = Counter(mention for seed in range(2000) for mention in draw(map(str, range(10)), 3, seed))
    assert len(drawn) == 10
    assert all(530 < times < 670 for times in drawn.values())


@pytest.mark.parametrize("wrong", [0, 1, 12, 100])
def test_one_large_stratum_gets_the_interval_of_clopper_and_pearson(wrong):
    result, expected = estimate([Counts(10**6, 100, 100 - wrong, wrong)]), binomtest(wrong, 100).proportion_ci()
    assert (result.rate, result.low, result.high) == pytest.approx((wrong / 100, *expected), abs=1e-4)


def test_a_stratum_with_no_error_keeps_its_margin_unless_all_of_it_was_seen():
    flagged = Counts(50, 50, 10, 40)
    sampled, whole = estimate([flagged, Counts(10_000, 300, 300, 0)]), estimate([flagged, Counts(300, 300, 300, 0)])
    assert (sampled.number_low, sampled.number) == (40, 40)
    assert sampled.number_high > 150
    assert (whole.number_low, whole.number, whole.number_high) == (40, 40, 40)


def test_links_with_no_answer_widen_the_interval_to_hold_whatever_they_are():
    open_ended = estimate([Counts(1000, 100, 80, 10, cannot_tell=4)])
    assert (open_ended.reviewed, open_ended.rate) == (94, pytest.approx(10 / 90))
    assert open_ended.low == estimate([Counts(1000, 100, 90, 10)]).low
    assert open_ended.high == estimate([Counts(1000, 100, 80, 20)]).high
    unanswered = estimate([Counts(1000, 100, 0, 0, expected_rate=0.5)])
    assert (unanswered.rate, unanswered.low, unanswered.high) == (None, 0, 1)


@pytest.mark.parametrize(("audit_is_right", "widest"), [(True, 0.8), (False, 1.5)])
def test_the_interval_holds_the_truth_whether_or_not_the_audit_is_right(audit_is_right, widest):
    rng, links, wrong = random.Random(0), [], set()
    for number in range(2000):
        status, doubt = rng.choices([("suspect", 0.7), ("suspect", 0.2), ("validated", 0.002)], [5, 5, 90])[0]
        fields = (f"urn:m{number}", "", "urn:a", "", "", Status(status), None, (), (), "", None, "")
        links.append(LinkDecision(*fields, link_probability=1 - doubt))
        if rng.random() < (doubt if audit_is_right else 0.05):
            wrong.add(links[-1].mention)
    held, width, simple = simulate(links, wrong, size=200, draws=150)
    assert held >= 0.93
    assert width < widest * simple


def test_the_pace_leaves_out_breaks_imports_and_the_time_between_two_reviewers():
    def act(reviewer, seconds, first=""):
        time = (datetime(2026, 1, 5, tzinfo=UTC) + timedelta(seconds=seconds)).isoformat()
        return Review(f"{reviewer}{seconds}", "same", "urn:m", "urn:a", reviewer, time, first=first)

    journal = [act(name, start + 60 * n) for name, start in (("a", 0), ("b", 30), ("a", 9000)) for n in range(5)]
    imported = [act("c", 20_000), *(act("c", 20_005 + 5 * n, first="c20000") for n in range(50))]
    assert (work_left(90, journal + imported).seconds_each, work_left(90, journal).hours) == (60, 1.5)
    words = in_words(Quality(None, None, 0, (), (), work_left(180, journal)))
    assert words.work_left.endswith("60 seconds a decision, that is about 3 hours.")
    assert work_left(90, journal[:5] + imported).hours is None
