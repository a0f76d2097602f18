"""Rule files and models that were written for earlier releases."""

import gzip
import random

import pytest
from group_support import namesakes, statuses, title, works
from support import ROOT, audited, authority, book, by_key, loaded, random_catalogue, rule_file

from sudocqual import RuleError
from sudocqual.expertise.loading import load_expertise
from sudocqual.rules.syntax import Clause, parse_statements

RELEASED = ROOT / "tests" / "released" / "default.rules"
"""That release's own default.rules, as a user may have copied it."""


def clauses():
    paths = [RELEASED, *(ROOT / "rules" / f"{name}.rules" for name in ("common", "sudocqual", "groups"))]
    statements = (one for path in paths for one in parse_statements(path.read_text(encoding="utf-8"), path.name))
    return [statement for statement in statements if isinstance(statement, Clause)]


@pytest.mark.parametrize("seed", range(6))
def test_a_copy_of_the_old_default_decides_as_cores_does(tmp_path, seed):
    catalogue = loaded(tmp_path, *random_catalogue(random.Random(seed)))
    assert catalogue.audit(rules=RELEASED).links == catalogue.audit(rules="cores").links


def test_every_old_helper_can_be_used_on_top_of_default(tmp_path):
    heads = {clause.head.predicate: clause.head for clause in clauses() if not clause.name}
    text = "".join(f"[uses-{name}] linkID(X, Y, plausible) :- {head}.\n" for name, head in heads.items())
    assert {"telling", "outnamed", "stranger", "unlike"} <= heads.keys()
    links = audited(tmp_path, *namesakes(), rules=rule_file(tmp_path, f'include "default".\n{text}'))
    assert statuses(links, "lichens") == {"validated"}


def test_every_old_rule_can_be_dropped_and_a_retired_one_only_warns(tmp_path):
    present = load_expertise("default").rules
    kept = {rule.name for rule in present.identity + present.difference + present.duplicates}
    names = {clause.name for clause in clauses() if clause.name} - {"other-name-too-early"}
    rules = rule_file(tmp_path, 'include "default".\n' + "".join(f"drop [{name}].\n" for name in sorted(names)))
    warnings = loaded(tmp_path, *namesakes()).audit(rules=rules).warnings
    assert {warning.split("[")[1].split("]")[0] for warning in warnings} == names - kept
    assert "my.rules, line" in warnings[0] and "is retired" in warnings[0]
    with pytest.raises(RuleError, match="there is no rule"):
        load_expertise(rule_file(tmp_path, 'include "default".\ndrop [never-was].'))


def test_a_clause_for_the_old_helper_still_stops_every_sure_link(tmp_path):
    rules = rule_file(tmp_path, 'include "default".\noutnamed(X, Y) :- name(X, Y, same).')
    assert not any(link.same_as for link in audited(tmp_path, *namesakes(), rules=rules).values())


@pytest.mark.parametrize(
    ("condition", "decided"),
    [
        ("part(X, Y, foreign), vouched(Y)", {"lichens0", "lichens1", "lichens2"}),
        ("part(X, Y, core), anchored(Y)", {"leases1"}),
        ("part(X, Y, tainted), linked(X, Y, yes)", set()),
    ],
)
def test_the_criteria_on_cores_keep_their_meaning_on_top_of_default(tmp_path, condition, decided):
    parts = authority("a", source=title("leases")), works("leases", "a", range(2)), works("lichens", "a")
    text = f'include "default".\ndrop [strong-evidence].\n[mine] linkID(X, Y, always) :- {condition}.'
    links = by_key(loaded(tmp_path, *parts).audit(rules=rule_file(tmp_path, text)))
    assert {key for key, link in links.items() if link.rule == "mine"} == decided


def test_a_helper_may_have_the_name_of_a_keyword_or_a_criterion_that_came_later(tmp_path):
    text = (
        "set(X, Y) :- name(X, Y, same).\nmodelMatch(X, Y) :- set(X, Y).\n[r] linkID(X, Y, always) :- modelMatch(X, Y)."
    )
    assert audited(tmp_path, authority("a"), book("x"), rules=rule_file(tmp_path, text))["x"].rule == "r"


DEFAULT_OF_0_2 = ROOT / "tests" / "released" / "default-0.2.rules"


def test_a_copy_of_the_default_of_0_2_still_decides(tmp_path):
    assert statuses(audited(tmp_path, *namesakes(), rules=DEFAULT_OF_0_2), "lichens") == {"validated"}


def test_every_helper_of_0_2_can_be_used_and_every_rule_dropped(tmp_path):
    statements = parse_statements(DEFAULT_OF_0_2.read_text(encoding="utf-8"), DEFAULT_OF_0_2.name)
    old = [statement for statement in statements if isinstance(statement, Clause)]
    heads = {clause.head.predicate: clause.head for clause in old if not clause.name}
    uses = "".join(f"[uses-{name}] linkID(X, Y, plausible) :- {head}.\n" for name, head in heads.items())
    drops = "".join(f"drop [{clause.name}].\n" for clause in old if clause.name)
    expertise = load_expertise(rule_file(tmp_path, f'include "default".\n{drops}{uses}'))
    assert {"citedByNamesake", "couldBeConfused", "sharesEnough"} <= heads.keys()
    assert {rule.name for rule in expertise.rules.identity} == {f"uses-{name}" for name in heads}


def test_a_model_that_0_2_trained_still_decides_and_needs_a_chain_too(tmp_path):
    (tmp_path / "m.json").write_bytes(gzip.decompress((DEFAULT_OF_0_2.parent / "model-0.2.json.gz").read_bytes()))
    parts = authority("a"), works("lichens", "a", range(5)), works("leases", "a")
    links = audited(tmp_path, *parts, rules=rule_file(tmp_path, 'include "default".\nmodel "m.json".'))
    assert (statuses(links, "lichens"), statuses(links, "leases")) == ({"validated"}, {"unverified"})
