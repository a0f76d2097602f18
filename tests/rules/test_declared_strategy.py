"""A rule file chooses the strategy, or declares one. All records are invented."""

import random

import pytest
from support import EX, audited, authority, book, by_key, loaded, random_catalogue, rule_file

from sudocqual import RuleError

TITLE = "Lichens of chalk cliffs"
RULES = """
[cited] linkID(X, Y, always) :- source(X, Y, cited).
[partner] linkID(X, Y, verylikely) :- coContributor(X, Y, same).
[name] linkID(X, Y, probable) :- name(X, Y, same).
[young] linkDI(X, Y, probable) :- age(X, Y, minor).
"""
FIRST, SECOND = book("first", title=TITLE, others=["Quorrin, Maël"]), book("second", others=["Quorrin, Maël"])
HEAD = "from sudocqual.extend import Choice, strategy\n\n"


def with_own(folder, body, rules=RULES, options=""):
    (folder / "own.py").write_text(f"{HEAD}@strategy('own'{options})\ndef own(candidates, thresholds):\n    {body}\n")
    return rule_file(folder, f'{rules}\nstrategy "own".\nuse "own.py".')


@pytest.mark.parametrize(("line", "second"), [("", EX + "a"), ('strategy "one-pass".', None)])
def test_one_pass_enriches_no_authority(tmp_path, line, second):
    catalogue = loaded(tmp_path, authority("a", source=TITLE), FIRST, SECOND)
    links = by_key(catalogue.audit(rules=rule_file(tmp_path, RULES + line)))
    assert (links["first"].same_as, links["second"].same_as) == (EX + "a", second)
    assert ("Computed from 1 sure link" in catalogue.explain(EX + "second")) == bool(second)


@pytest.mark.parametrize(("ties", "rule"), [("withhold", "name"), ("enrich", "partner")])
def test_a_tie_enriches_both_only_if_asked_and_is_never_published(tmp_path, ties, rule):
    twins = authority("a", source=TITLE), authority("b", source=TITLE)
    links = audited(tmp_path, *twins, FIRST, SECOND, rules=rule_file(tmp_path, f'{RULES} ties "{ties}".'))
    assert (links["first"].same_as, links["second"].same_as, links["second"].rule) == (None, None, rule)


@pytest.mark.parametrize(("ties", "status"), [("withhold", "unverified"), ("linked", "validated")])
def test_the_catalogues_link_may_break_a_tie(tmp_path, ties, status):
    records = authority("a", source=TITLE), authority("b", source=TITLE), book("x", title=TITLE, link="b")
    assert audited(tmp_path, *records, rules=rule_file(tmp_path, f'{RULES} ties "{ties}".'))["x"].status == status


def test_a_users_strategy_decides_what_is_sure_and_what_is_excluded(tmp_path):
    body = (
        "return Choice([c.authority for c in candidates if c.identity > max(c.difference, thresholds.s3)],"
        " [c.authority for c in candidates if c.difference])"
    )
    catalogue = loaded(tmp_path, authority("a", birth=1900), authority("b", birth=1950), book("x", issued=1960))
    assert by_key(catalogue.audit(rules=rule_file(tmp_path, RULES)))["x"].same_as is None
    link = by_key(catalogue.audit(rules=with_own(tmp_path, body)))["x"]
    assert (link.status, link.same_as, link.different_from, link.rule) == ("missing", EX + "a", (EX + "b",), "name")

    catalogue.review("different", EX + "x", EX + "a", reviewer="R")
    assert catalogue.work_list("no-authority")[0].different_from == (EX + "a", EX + "b")


@pytest.mark.parametrize(("options", "second"), [("", EX + "a"), (", iterative=False", None)])
def test_a_users_strategy_is_iterative_unless_it_says_not(tmp_path, options, second):
    rules = with_own(tmp_path, "return Choice([c.authority for c in candidates if c.identity > 5])", options=options)
    assert audited(tmp_path, authority("a", source=TITLE), FIRST, SECOND, rules=rules)["second"].same_as == second


@pytest.mark.parametrize("included", ["default", "cores"])
@pytest.mark.parametrize("seed", range(4))
def test_no_strategy_makes_a_sure_link_that_a_constraint_forbids(tmp_path, seed, included):
    body = "return Choice([c.authority for c in candidates if c.identity][:1])"
    rules = with_own(tmp_path, body, f'include "{included}".')
    result = loaded(tmp_path, *random_catalogue(random.Random(seed))).audit(rules=rules)
    assert any(link.same_as for link in result.links)
    computed = result.summary["indicators"]["logical"]["computed"]
    assert (computed["links_failing_condition_1"], computed["classes_failing_condition_2"]) == (0, 0)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("return None", "must return a Choice"),
        ("return Choice(candidates[0].authority)", "must return a Choice"),
        ("return 1 / 0", "failed: ZeroDivisionError"),
        ("return Choice(['urn:nobody'])", "no linkID rule holds"),
        ("return Choice([], [candidates[0].authority])", "no linkDI rule holds"),
    ],
)
def test_a_faulty_strategy_is_named(tmp_path, body, message):
    with pytest.raises(RuleError, match=f"the strategy 'own' .*{message}"):
        audited(tmp_path, authority("a"), FIRST, rules=with_own(tmp_path, body))


@pytest.mark.parametrize(("line", "hint"), [('strategy "onepass".', "one-pass"), ('ties "link".', "linked")])
def test_an_unknown_choice_gets_a_suggestion(tmp_path, line, hint):
    with pytest.raises(RuleError, match=f"line 6: .*Did you mean '{hint}'"):
        audited(tmp_path, authority("a"), FIRST, rules=rule_file(tmp_path, RULES + line))
