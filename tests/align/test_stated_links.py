"""The audit of the links that authority records state. All records are invented."""

from alignment_support import COMMON, NORTH, OURS, SOUTH, VIAF, agent, aligned, catalogue_of, file_of, statuses, work
from support import values

LIFE, OTHER_LIFE = {"birth": "1901", "death": "1977"}, {"birth": "1701", "death": "1760"}
ONE, TWO = NORTH + "1", NORTH + "2"


def test_a_link_is_no_evidence_for_itself(tmp_path):
    alignment = aligned(tmp_path, [agent(OURS + "1", COMMON, otherId=ONE)], [agent(ONE, COMMON, otherId=OURS + "1")])[
        "1"
    ]
    assert (statuses(alignment), alignment.same_as) == ({ONE: "unverified"}, ())


def test_a_link_that_the_records_bear_out_is_validated_even_by_a_replaced_id(tmp_path):
    alignment = aligned(tmp_path, [agent(OURS + "1", otherId=TWO, **LIFE)], [agent(ONE, replaces=TWO, **LIFE)])["1"]
    assert statuses(alignment) == {ONE: "validated"}


def test_a_link_to_another_life_is_erroneous_and_the_right_record_is_found(tmp_path):
    theirs = [agent(ONE, **OTHER_LIFE), agent(TWO, **LIFE)]
    for blind in (False, True):
        alignment = aligned(tmp_path, [agent(OURS + "1", otherId=ONE, **LIFE)], theirs, blind=blind)["1"]
        assert (statuses(alignment), alignment.same_as, alignment.different_from) == (
            {ONE: "erroneous"},
            (TWO,),
            (ONE,),
        )
        assert "1701" in alignment.stated[0].reason


def test_a_link_may_be_stated_in_owl_or_skos(tmp_path):
    links = f"""<{OURS}1> <http://www.w3.org/2002/07/owl#sameAs> <{ONE}> ;
        <http://www.w3.org/2004/02/skos/core#exactMatch> <{TWO}> ."""
    alignment = aligned(tmp_path, [agent(OURS + "1", **LIFE), links], [agent(ONE, **OTHER_LIFE), agent(TWO, **LIFE)])[
        "1"
    ]
    assert statuses(alignment) == {ONE: "erroneous", TWO: "validated"}


def test_a_link_to_a_bare_namesake_is_suspect(tmp_path):
    alignment = aligned(tmp_path, [agent(OURS + "1", otherId=ONE, **LIFE)], [agent(ONE), agent(TWO, **LIFE)])["1"]
    assert statuses(alignment) == {ONE: "suspect"}
    assert TWO in alignment.stated[0].reason


def test_links_to_a_body_to_no_record_and_to_a_file_that_is_not_given(tmp_path):
    ours = [agent(OURS + "1", otherId=[ONE, TWO, SOUTH + "1"])]
    alignment = aligned(tmp_path, ours, [agent(ONE, "Carsby Marsh Society", agentType="Body")])["1"]
    assert statuses(alignment) == {ONE: "erroneous", TWO: "unverified"}


def test_files_that_disagree_about_a_third_id_are_reported(tmp_path):
    theirs = [agent(ONE, otherId=VIAF + "2", **LIFE), agent(TWO, otherId=VIAF + "1", **OTHER_LIFE)]
    alignment = aligned(tmp_path, [agent(OURS + "1", otherId=VIAF + "1", **LIFE)], theirs)["1"]
    assert alignment.same_as == (ONE,)
    conflicts = {conflict.other: conflict.ids for conflict in alignment.id_conflicts}
    assert conflicts == {ONE: (VIAF + "1", VIAF + "2"), TWO: (VIAF + "1",)}


def test_a_wrong_link_stops_counting_as_an_id_until_a_reviewer_keeps_it(tmp_path):
    records = [agent(OURS + "1", otherId=ONE, **LIFE), work("a", ONE, title="Salt gardens")]
    catalogue = catalogue_of(tmp_path, *records, store=tmp_path / "store")

    def link():
        return catalogue.audit(workers=1).links[0].linked_to

    assert link() == OURS + "1"
    catalogue.align(file_of(tmp_path, "north", agent(ONE, **OTHER_LIFE)), workers=1)
    assert (link(), values(catalogue, OURS + "1", "sq:otherId")) == (ONE, [])
    catalogue.load(file_of(tmp_path, "ours", *records, agent(OURS + "1", variantName="Valdrenne, O.")), workers=1)
    assert values(catalogue, OURS + "1", "sq:rejectedId") == [ONE]
    catalogue.review("same", OURS + "1", ONE, reviewer="Invented Reviewer")
    assert (link(), values(catalogue, OURS + "1", "sq:otherId")) == (OURS + "1", [ONE])
