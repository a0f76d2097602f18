"""The default rules with the model: what it may decide, what it may not, and how it is explained."""

import csv
import json
import random
import re
from dataclasses import replace

import generate
import pytest
from group_support import FIELDS, namesakes, records, statuses, title, works
from support import DEMO, EX, NAME, audited, authority, blocks_in, book, by_key, loaded, random_catalogue, rule_file

from sudocqual import Catalogue, InputError
from sudocqual.decisions.block_result import decide_block
from sudocqual.evidence import comparison
from sudocqual.expertise.loading import load_expertise


def cited(key, field, **facts):
    return authority(key, source=f"{title(field)} / {NAME}, 1980", **facts)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    (catalogue := Catalogue()).load(DEMO)
    out = tmp_path_factory.mktemp("out")
    return catalogue, catalogue.audit(out=out), out


def test_a_stray_goes_to_the_namesake_whose_team_it_has(tmp_path):
    stray = audited(tmp_path, *namesakes(), works("lichens", "b", [3]))["lichens3"]
    assert (stray.status, stray.same_as, stray.different_from) == ("erroneous", EX + "a", (EX + "b",))
    assert stray.link_probability < 0.2
    assert "the co-contributors “Ozanvel, Tibor” and “Quorrin, Maël”" in stray.reason


@pytest.mark.parametrize("size", [2, 5, 40])
@pytest.mark.parametrize("source_is_held", [True, False])
def test_no_size_validates_a_group_when_the_records_source_points_elsewhere(tmp_path, size, source_is_held):
    many = [book(f"b{n}", link="a", others=FIELDS["lichens"][0], title=title("lichens", n % 5)) for n in range(size)]
    links = audited(tmp_path, cited("a", "leases"), works("leases", "a", range(2) if source_is_held else ()), *many)
    assert "validated" not in statuses(links, "b")


def test_a_note_of_where_the_person_was_looked_up_points_nowhere(tmp_path):
    links = audited(tmp_path, authority("a", source="Internet, https://example.org/cv, 2013"), works("lichens", "a"))
    assert statuses(links, "lichens") == {"validated"}


def test_a_magnets_large_group_is_flagged_when_a_namesakes_record_cites_one_of_it(tmp_path):
    many = [book(f"b{n}", link="magnet", others=FIELDS["lichens"][0], title=title("lichens", 1)) for n in range(30)]
    parts = cited("magnet", "leases"), cited("own", "lichens"), works("leases", "magnet"), works("lichens", "own", [0])
    result = loaded(tmp_path, *parts, *many).audit()
    drawn = [link for key, link in by_key(result).items() if re.fullmatch(r"b\d+", key)]
    assert {link.status for link in drawn} <= {"erroneous", "suspect"}
    assert {link.same_as or link.suggested[0] for link in drawn} == {EX + "own"}
    assert (records(result)["magnet"].mixed, records(result)["magnet"].duplicate_of) == (True, ())
    assert f"the record's own, such as “{title('leases')}”" in records(result)["magnet"].reasons[0]


def test_a_link_alone_is_never_validated(tmp_path):
    link = audited(tmp_path, authority("a"), book("x", link="a", title=title("lichens")))["x"]
    assert (link.status, link.group) == ("unverified", None)
    assert link.link_probability > 0.5


def test_a_name_alone_joins_no_group(tmp_path):
    result = loaded(tmp_path, book("x", title="Chalk cliffs"), book("y", title="Pedal harps")).cluster()
    assert len({member.cluster for member in result.members}) == 2


def test_dates_rules_and_reviewers_keep_their_veto(tmp_path):
    parts = cited("a", "lichens", birth=1950), works("lichens", "a", range(4))
    assert statuses(audited(tmp_path, *parts), "lichens") == {"validated"}
    early = audited(tmp_path, *parts, works("lichens", "a", [4], issued=1930))["lichens4"]
    assert (early.status, early.link_probability) == ("erroneous", 0)
    veto = rule_file(tmp_path, 'include "default".\n[veto] linkDI(X, Y, always) :- name(X, Y, same).')
    assert not any(link.same_as for link in audited(tmp_path, *parts, rules=veto).values())
    (catalogue := loaded(tmp_path, *parts)).review("different", EX + "lichens2")
    catalogue.review("same", EX + "lichens3")
    links = by_key(catalogue.audit())
    assert [(links[k].status, links[k].link_probability) for k in ("lichens2", "lichens3")] == [
        ("erroneous", 0),
        ("validated", 1),
    ]


def test_a_probability_is_given_for_each_link_to_a_loaded_person_and_orders_the_work_list(demo):
    _, result, out = demo
    assert all((link.link_probability is None) == (link.linked_to is None) for link in result.links)
    with (out / "links.csv").open(encoding="utf-8-sig", newline="") as file:
        listed = [float(row["link_probability"]) for row in csv.DictReader(file) if row["status"] == "erroneous"]
    assert listed == sorted(listed) and listed[0] < listed[-1]
    expected = sum(1 - link.link_probability for link in result.links if link.linked_to)
    assert json.loads((out / "summary.json").read_bytes())["estimated_wrong_links"] == round(expected, 1)


@pytest.mark.parametrize("rules", ["sudocqual", "cores"])
def test_rule_sets_with_no_model_give_no_probability(tmp_path, rules):
    result = loaded(tmp_path, *namesakes()).audit(rules=rules)
    assert {(link.link_probability, link.group) for link in result.links} == {(None, None)}
    assert (result.summary["estimated_wrong_links"], result.summary["run"]["model_sha256"]) == (None, None)


@pytest.mark.parametrize(("rules", "job"), [("sudocqual", "audit"), ("sudocad", "link"), ("partition", "partition")])
def test_the_papers_rule_sets_use_no_model(rules, job):
    assert load_expertise(rules, job).rules.model is None


def test_explain_says_what_weighed_most(demo):
    text = demo[0].explain("https://example.org/demo/mention/mosses")
    weights = re.findall(r"(?m)^ +([+-]\d+\.\d) (?:for|against) +(.+)$", text)[:4]
    sizes = [abs(float(weight)) for weight, _ in weights]
    assert sizes == sorted(sizes, reverse=True)
    assert "the authority record's source" in [topic for _, topic in weights]


def test_a_reason_names_what_is_shared_and_with_which_document(demo):
    assert by_key(demo[1])["mosses"].reason == (
        "It shares the co-contributor “Quorrin, Maël” with “Les lichens des falaises calcaires” (1968), "
        "which the authority record cites."
    )


def test_a_dewey_number_is_never_bare(demo):
    assert "(Dewey 346, in social sciences)" in by_key(demo[1])["leases"].reason


def test_a_reviewer_takes_a_group_whole_by_its_id(tmp_path):
    catalogue = loaded(tmp_path, authority("a"), authority("b"), works("lichens", "a"), works("leases", "a"))
    links = by_key(catalogue.audit())
    (group,) = {links[f"lichens{n}"].group for n in range(3)}
    assert group != links["leases0"].group
    reviews = catalogue.review("same", group, EX + "b")
    assert [review.subject for review in reviews] == [f"{EX}lichens{n}" for n in range(3)]
    with pytest.raises(InputError, match="is not a group of the last audit"):
        catalogue.review("same", f"{group}0", EX + "b")


def test_a_group_that_has_gained_a_mention_has_another_id(tmp_path):
    before, after = (audited(tmp_path, authority("a"), works("lichens", "a", range(n))) for n in (3, 4))
    assert before["lichens0"].group != after["lichens0"].group


def test_a_person_unlike_every_known_namesake_is_excluded_from_all_but_a_blank_record(tmp_path):
    parts = cited("a", "lichens"), cited("b", "leases"), works("lichens", "a"), works("leases", "b")
    rules = rule_file(tmp_path, 'include "default".\nset no_authority_below 0.5.\nset many_namesakes 2.')
    result = loaded(tmp_path, *parts, works("clavichords", None)).audit(rules=rules)
    link = by_key(result)["clavichords0"]
    assert (link.status, link.different_from) == ("no-authority", (EX + "a", EX + "b"))
    assert [len(new.mentions) for new in result.new_authorities if new.name == NAME] == [3]
    rules = rule_file(tmp_path, 'include "default".\nset no_authority_below 1.\nset many_namesakes 2.')
    result = loaded(tmp_path, *parts, authority("blank"), works("clavichords", None)).audit(rules=rules)
    assert by_key(result)["clavichords0"].suggested == (EX + "blank",)
    assert NAME not in {new.name for new in result.new_authorities}


def test_under_a_rare_name_or_with_a_bare_title_nobody_is_excluded(tmp_path):
    parts = cited("a", "lichens"), works("lichens", "a"), works("clavichords", None, [0]), book("x", title="Caravans")
    bold = 'include "default".\nset no_authority_below 1.\n'
    rare, common = (
        audited(tmp_path, *parts, rules=rule_file(tmp_path, bold + more)) for more in ("", "set many_namesakes 1.")
    )
    assert [links[key].different_from for links in (rare, common) for key in ("clavichords0", "x")] == [
        (),
        (),
        (EX + "a",),
        (),
    ]


def test_a_setting_changes_what_is_sure(tmp_path):
    parts = authority("a"), works("lichens", "a")
    strict = rule_file(tmp_path, 'include "default".\nset sure_from 1.')
    assert statuses(audited(tmp_path, *parts), "lichens") == {"validated"}
    assert statuses(audited(tmp_path, *parts, rules=strict), "lichens") == {"unverified"}


def test_a_users_own_rules_on_groups_count_in_the_audit_and_in_cluster(tmp_path):
    catalogue = loaded(tmp_path, authority("a"), works("lichens", "a"), works("leases", "a"))

    def groups(text):
        rules = rule_file(tmp_path, f'include "default".\n{text}')
        audit = {link.group or link.mention for link in catalogue.audit(rules=rules).links if link.name == NAME}
        return len(audit), len({one.cluster for one in catalogue.cluster(rules=rules).members if one.name == NAME})

    assert groups("") == (2, 2)
    assert groups("[one-year] groupID(X, Y, likely) :- period(X, Y, within).") == (1, 1)
    assert groups("apart(X, Y) :- period(X, Y, within).") == (6, 6)


@pytest.mark.parametrize("seed", range(8))
def test_a_block_is_decided_the_same_alone_and_among_others(tmp_path, seed):
    rules, blocks = load_expertise("default").rules, []
    for own in (seed, seed + 100, seed + 200):
        blocks += blocks_in(loaded(tmp_path, *random_catalogue(random.Random(own))))
    together = zip(blocks, rules.engine.weigh(blocks, rules), strict=True)
    assert [decide_block(block, rules, {}, {}, (), evidence) for block, evidence in together] == [
        decide_block(block, rules, {}, {}, ()) for block in blocks
    ]


def test_the_pairs_that_are_scored_grow_with_the_mentions_and_not_with_their_square(tmp_path):
    (catalogue := Catalogue()).load(generate.write(tmp_path / "name.ttl", generate.one_name(600, 60)))
    (block,), settings = blocks_in(catalogue), load_expertise("default").rules.settings
    compared = comparison.Comparison([replace(block, authorities=())], settings)
    assert 600 < len(compared.first) <= 600 * settings.neighbours
