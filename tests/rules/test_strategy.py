import pickle
import random
from dataclasses import replace
from itertools import product

import pytest
from support import EX, audited, authority, blocks_in, book, by_key, loaded, random_catalogue, rule_file

from sudocqual import InputError
from sudocqual.agents import name_index
from sudocqual.agents.types import PERSONAL_NAMES
from sudocqual.decisions.block_result import decide_block
from sudocqual.expertise.loading import load_expertise
from sudocqual.model import Authority, Block, Mention
from sudocqual.rules import steps
from sudocqual.rules.ruleset import PAPER_SCALE
from sudocqual.rules.strategy import run_strategy

TITLE = "Lichens of chalk cliffs"
SCALE = ["unknown", *reversed(PAPER_SCALE)]


def test_thresholds_for_every_pair_of_certainties(tmp_path):
    mention = Mention(iri="x", document="d", attributes={"name": ("A",)}, candidates=("a",))
    block = Block("A", (mention,), (Authority(iri="a", attributes={"name": ("A",)}),))
    s1, s2, s3 = map(SCALE.index, ("verylikely", "likely", "conceivable"))
    for same, different in product(range(len(SCALE)), repeat=2):
        text = "[never] linkID(X, Y, always) :- ra(X).\n"
        for kind, level in (("linkID", same), ("linkDI", different)):
            text += f"[{kind}] {kind}(X, Y, {SCALE[level]}) :- rc(X).\n" if level else ""
        outcome = run_strategy(block, load_expertise(rule_file(tmp_path, text)).rules, {})[0]["x"]
        enriches = same >= s1 and same > different
        assert bool(outcome.step) == enriches
        assert bool(outcome.identified) == (enriches or (same >= s2 and different <= s3))
        assert bool(outcome.different) == (different >= s2 and same <= s3)


def chain():
    return (
        authority("a", source=TITLE),
        book("first", title=TITLE, others=["Quorrin, Maël"]),
        book("second", others=["Quorrin, Maël", "Ozanvel, Tibor"]),
        book("third", others=["Ozanvel, Tibor"]),
    )


def test_each_sure_link_enriches_the_authority_for_the_next(tmp_path):
    links = audited(tmp_path, *chain(), rules="sudocqual")
    assert [links[key].same_as for key in ("first", "second", "third")] == [EX + "a"] * 3


def test_a_link_of_the_final_completion_enriches_nothing(tmp_path):
    rules = "[a] linkID(X, Y, likely) :- source(X, Y, cited).\n[b] linkID(X, Y, always) :- coContributor(X, Y, same)."
    links = audited(tmp_path, *chain(), rules=rule_file(tmp_path, rules))
    assert (links["first"].same_as, links["second"].same_as) == (EX + "a", None)


def test_links_do_not_vouch_for_themselves_or_each_other(tmp_path):
    twins = [book(key, link="a", title=TITLE, others=["Quorrin, Maël"]) for key in "xy"]
    links = audited(tmp_path, authority("a"), *twins)
    assert links["x"].status == links["y"].status == "unverified"


def test_a_tie_is_a_suspected_duplicate_and_no_sure_answer(tmp_path):
    records = authority("a", source=TITLE), authority("b", source=TITLE)
    result = loaded(tmp_path, *records, book("x", title=TITLE), book("y", title=TITLE, link="b")).audit()
    links = by_key(result)
    assert (links["x"].status, links["x"].same_as, links["x"].suggested) == ("suggested", None, (EX + "b", EX + "a"))
    assert (links["y"].status, links["y"].same_as) == ("validated", EX + "b")
    assert [a.duplicate_of for a in result.authorities] == [(EX + "b",), (EX + "a",)]


def test_two_persons_who_cite_one_book_are_not_duplicates(tmp_path):
    records = authority("a", source=TITLE, birth=1900), authority("b", source=TITLE, birth=1930)
    result = loaded(tmp_path, *records, book("x", title=TITLE, link="a")).audit()
    assert (result.links[0].status, "duplicates" in result.links[0].reason) == ("unverified", False)
    assert [a.duplicate_of for a in result.authorities] == [(), ()]


@pytest.mark.parametrize("seed", range(15))
def test_the_order_of_triples_changes_nothing(tmp_path, seed):
    rng = random.Random(seed)
    lines = "".join(random_catalogue(rng)).splitlines(keepends=True)
    first = loaded(tmp_path, *lines).audit()
    rng.shuffle(lines)
    second = loaded(tmp_path, *lines).audit()
    assert (first.links, first.authorities) == (second.links, second.authorities)
    assert first.summary["indicators"] == second.summary["indicators"]


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("links_may_conflict", [False, True])
def test_the_papers_rule_set_is_blind_to_the_links(tmp_path, seed, links_may_conflict):
    lines = "".join(random_catalogue(random.Random(seed))).splitlines(keepends=True)
    if not links_may_conflict:
        lines = [line for line in lines if not (line.startswith(":m") and ("sq:birth" in line or "sq:sex" in line))]
    answers = [
        audited(tmp_path, *kept, rules="sudocqual")
        for kept in (lines, [line for line in lines if "linkedTo" not in line])
    ]
    for key, link in answers[0].items():
        # A link that breaks a constraint together with other links is held back, never changed.
        held_back = links_may_conflict and link.rule in ("TwoBirths", "TwoSexes", "PublishedBeforeBirth")
        assert link.same_as == answers[1][key].same_as or (held_back and link.same_as is None)


def blocks_of(folder, *parts):
    return blocks_in(loaded(folder, *parts))


def test_a_block_can_be_sent_to_another_process(tmp_path):
    block = blocks_of(tmp_path, *chain())[0]
    rules = load_expertise("default").rules
    assert (
        decide_block(pickle.loads(pickle.dumps(block)), rules, {}, {}, ()).links
        == decide_block(block, rules, {}, {}, ()).links
    )


def test_a_mention_is_with_its_linked_authority_whatever_the_name(tmp_path):
    (block,) = blocks_of(tmp_path, authority("a"), book("x", "Thackwold, Ansel", link="a"))
    assert block.mentions[0].candidates == (EX + "a",)


def test_blocking_does_not_compare_all_pairs():
    compared = []
    counting = replace(PERSONAL_NAMES, compare=lambda a, b: compared.append(a) or PERSONAL_NAMES.compare(a, b))
    names = [f"Ma{''.join(letters)}son, Odile" for letters in product("bdg", "aio", "lmnr", "aio", "tp")]
    index = name_index.NameIndex({name: [name] for name in names}, counting)
    assert all(name in index.find(name.replace("Odile", "O.")) for name in names)
    assert len(compared) == len(names)


def test_one_name_gets_the_decisions_of_the_full_audit(tmp_path):
    catalogue = loaded(tmp_path, *chain(), authority("t", "Thackwold, Ansel"), book("other", "Thackwold, A."))
    whole, one = by_key(catalogue.audit()), by_key(catalogue.audit(name="odile VALDRENNE"))
    assert one == {key: whole[key] for key in ("first", "second", "third")}
    with pytest.raises(InputError, match="Nobody"):
        catalogue.audit(name="Nobody, Known")


def test_a_term_that_many_names_use_is_not_rare(tmp_path):
    crowd = [f"Ma{letter}son, Odile" for letter in "bdglnrt"]
    parts = [authority(f"a{n}", name) + book(f"m{n}", name, publisher="Big House") for n, name in enumerate(crowd)]
    parts += [book(f"own{n}", crowd[0], publisher="Tilleul") for n in range(20)]
    terms = {m.attributes["publisher"][0] for block in blocks_of(tmp_path, *parts) for m in block.mentions}
    assert {term.text: term.rare for term in terms} == {"Big House": False, "Tilleul": True}


@pytest.mark.parametrize("seed", range(10))
def test_keeping_findings_between_steps_changes_nothing(tmp_path, monkeypatch, seed):
    catalogue = loaded(tmp_path, *random_catalogue(random.Random(seed)))
    kept = catalogue.audit().links
    monkeypatch.setattr(steps, "_PAIRS_KEPT", 0)
    assert catalogue.audit().links == kept
