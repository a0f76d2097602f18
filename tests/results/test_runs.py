import pytest
from loop_support import A, M, demo, graph
from support import rows, write

from sudocqual import Catalogue, InputError
from sudocqual.blocks.indexing import indexed
from sudocqual.review.as_decided import AsDecided
from sudocqual.store.transactions import Store


def keys(links):
    return [link.mention.removeprefix(M) for link in links]


@pytest.fixture
def catalogue():
    (catalogue := demo()).review("same", M + "atlas", A + "botanist")
    catalogue.repair(apply=True)
    catalogue.review("different", M + "dykes")
    catalogue.audit()
    return catalogue


def test_what_changed_between_two_runs(catalogue):
    assert [run.summary["run"]["review"] for run in catalogue.runs()] == [False, True, True, False]
    changes = catalogue.compare_runs()
    assert (changes.before.number, keys(changes.new_errors), keys(changes.mended)) == (1, ["dykes"], ["atlas"])
    assert changes.indicators["logical.asserted.links_failing_condition_1"] == (3, 2)
    back = catalogue.compare_runs(4, catalogue.runs()[0].summary["run"]["iri"])
    assert (keys(back.new_errors), keys(back.mended)) == (["atlas"], ["dykes"])
    assert catalogue.compare_runs(2, 3).indicators == {}


def test_dropping_runs_keeps_what_stands_and_what_other_runs_need(catalogue):
    def decisions():
        return len(rows(catalogue, "SELECT * { GRAPH ?run { ?d a sq:Decision } }"))

    validated, traced, before = graph(catalogue, "validated"), rows(catalogue, "provenance"), decisions()
    changes = catalogue.compare_runs(1, 4)
    assert [run.number for run in catalogue.drop_runs(2, "3")] == [2, 3]
    assert catalogue.compare_runs(1, 4) == changes
    catalogue.drop_runs(keep=1)
    assert ([run.number for run in catalogue.runs()], decisions()) == ([4], 18)
    assert before > 18
    assert (graph(catalogue, "validated"), rows(catalogue, "provenance")) == (validated, traced)
    catalogue.audit(full=True)
    catalogue.drop_runs(keep=1)
    assert len({row["run"] for row in rows(catalogue, "indicators")}) == 1


@pytest.mark.parametrize(
    ("which", "keep", "message"), [((4,), None, "latest"), ((9,), None, "no run 9"), ((), 0, "at least")]
)
def test_a_run_that_cannot_be_dropped(catalogue, which, keep, message):
    with pytest.raises(InputError, match=message):
        catalogue.drop_runs(*which, keep=keep)


def test_keeping_runs_counts_audits_and_not_reviews():
    (catalogue := demo()).audit()
    for key in ("leases", "dykes"):
        catalogue.review("unsure", M + key)
    catalogue.audit()
    assert [run.number for run in catalogue.drop_runs(keep=2)] == [1]


def test_a_name_whose_first_authority_changes_is_counted_once(tmp_path):
    store = tmp_path / "store"
    demo(store).load(write(tmp_path / "more.ttl", '<http://a.example/1> a sq:Authority ; sq:name "Valdrenne, Odile" .'))
    Catalogue(store).audit(name="Valdrenne, Odile")
    with indexed(Store(store)) as opened:
        shown = AsDecided(*opened).sizes()
    assert (shown["mentions"], shown["authorities"]) == (18, 7)
