import random
from itertools import combinations, product

import pytest
import rdflib
from rdflib import RDF, SH
from support import EX, audited, authority, book, by_key, loaded, random_catalogue, rows, rule_file, write

from sudocqual import RuleError
from sudocqual.control.shacl import Shapes, Validator
from sudocqual.control.structural import Relations, structural_control, structural_sizes

TITLE = "Lichens of chalk cliffs"


def closure(identifiers, pairs):
    closed = {*pairs, *((b, a) for a, b in pairs), *((i, i) for i in identifiers)}
    for k, i, j in product(identifiers, repeat=3):
        if (i, k) in closed and (k, j) in closed:
            closed.add((i, j))
    return closed


def by_listing(identifiers, same, different):
    """The definitions of §3.2, word for word."""
    everything, star = set(product(identifiers, repeat=2)), closure(identifiers, same)
    inverse = {(b, a) for a, b in different}
    return {
        "id_pairs": len(same),
        "di_pairs": len(different),
        "weakly_coherent": not same & different,
        "coherent": not star & different,
        "strongly_complete": everything == same | different,
        "complete": everything == star | different | inverse,
        "id_well_defined": same == star,
        "di_well_defined": different == inverse,
        "gap_to_weakly_coherent": len(same & different),
        "gap_to_coherent": len(star & different),
        "gap_to_strongly_complete": len(everything - same - different),
        "gap_to_complete": len(everything - star - different - inverse),
        "gap_to_well_defined": len(star - same) + len(inverse - different),
        "relative_gap_to_complete": len(everything - star - different - inverse) / len(everything),
    }


@pytest.mark.parametrize("seed", range(300))
def test_structural_indicators_against_listing_all_pairs(seed):
    rng = random.Random(seed)
    identifiers = set("abcdefg"[: rng.randint(1, 7)])
    pairs = sorted(product(identifiers, repeat=2))
    same, different = ({p for p in pairs if rng.random() < chance} for chance in rng.choices([0, 0.1, 0.3, 1], k=2))
    clique, closed = {i for i in sorted(identifiers) if rng.random() < 0.4}, rng.random() < 0.5
    counted = structural_control(structural_sizes(Relations(identifiers, same, different, clique, closed)))
    different |= {(a, b) for a in clique for b in clique if a != b}
    if closed:
        same, different = closure(identifiers, same), different | {(b, a) for a, b in different}
    assert counted.items() >= by_listing(identifiers, same, different).items()


def facts_of(catalogue):
    found = {}
    names = "sq:bornFrom sq:bornBy sq:diedFrom sq:diedBy sq:contributedBy sq:sexCode"
    for row in rows(catalogue, f"SELECT * {{ VALUES ?p {{ {names} }} ?s ?p ?o }}"):
        found.setdefault(row["s"], []).append((row["p"].partition("#")[2], row["o"]))
    return found


def consistent(facts, members):
    """Whether some birth and death fit all that is said of these references, found by trying each year."""
    said = [fact for member in members for fact in facts.get(member, ())]

    def years(lower, upper):
        lows, highs = ([int(value) for name, value in said if name in names] for names in (lower, upper))
        return range(max(lows, default=1500), min(highs, default=2200) + 1)

    births, deaths = years({"bornFrom"}, {"bornBy", "contributedBy"}), years({"diedFrom"}, {"diedBy"})
    stated = years({"bornFrom"}, {"bornBy"})
    one_sex = len({value for name, value in said if name == "sexCode"}) < 2
    return one_sex and bool(births) and any(b + age in deaths for b in stated for age in range(121))


@pytest.mark.parametrize("seed", range(40))
def test_indicators_of_an_audit_against_brute_force(tmp_path, seed):
    catalogue = loaded(tmp_path, *random_catalogue(random.Random(seed)))
    result, facts = catalogue.audit(), facts_of(catalogue)
    indicators, authorities = result.summary["indicators"], [a.authority for a in result.authorities]
    identifiers = {*authorities, *(link.mention for link in result.links)}
    asserted = {(link.mention, link.linked_to) for link in result.links if link.linked_to}
    sure = {(link.mention, link.same_as) for link in result.links if link.same_as}
    excluded = {(link.mention, a) for link in result.links for a in link.different_from}
    pairs = list(combinations(authorities, 2))

    def share(outcomes):
        outcomes = list(outcomes)
        return sum(outcomes) / len(outcomes) if outcomes else None

    assert indicators["completeness"] == len(asserted) / len(result.links)
    all_different = {(a, b) for a in authorities for b in authorities if a != b}
    assert indicators["structural"]["asserted"].items() >= by_listing(identifiers, asserted, all_different).items()
    computed = by_listing(identifiers, closure(identifiers, sure), excluded | {(a, m) for m, a in excluded})
    assert indicators["structural"]["computed"].items() >= computed.items()

    for which, links, different in (("asserted", asserted, pairs), ("computed", sure, excluded)):
        logical = indicators["logical"][which]
        assert logical["condition_1"] == share(consistent(facts, link) for link in links)
        classes = ([a, *(m for m, target in links if target == a)] for a in authorities)
        assert logical["condition_2"] == share(consistent(facts, members) for members in classes)
        assert logical["condition_3"] == share(not consistent(facts, pair) for pair in different)

    comparison = indicators["comparison"]
    assert comparison["incompleteness"] == sum(m not in dict(asserted) for m, _ in sure)
    assert comparison["linking_errors"] == len(asserted - sure)
    assert comparison["links_refuted"] == len(asserted & excluded)
    told_apart = {frozenset((dict(sure).get(m), a)) for m, a in excluded}
    assert comparison["non_uniqueness"] == sum(frozenset(pair) not in told_apart for pair in pairs)


@pytest.mark.parametrize("rules", ["default", "sudocqual", "reckless"])
@pytest.mark.parametrize("seed", range(20))
def test_what_is_published_is_coherent(tmp_path, seed, rules):
    if rules == "reckless":
        text = "[a] linkID(X, Y, always) :- name(X, Y, same).\n[b] linkDI(X, Y, always) :- domain(X, Y, distinct)."
        rules = rule_file(tmp_path, text)
    catalogue = loaded(tmp_path, *random_catalogue(random.Random(seed)))
    result, facts = catalogue.audit(rules=rules), facts_of(catalogue)
    same, different = (
        {(row["s"], row["o"]) for row in rows(catalogue, f"SELECT * {{ GRAPH sq:validated {{ ?s owl:{p} ?o }} }}")}
        for p in ("sameAs", "differentFrom")
    )
    assert same == {(link.mention, link.same_as) for link in result.links if link.same_as}
    star = closure({iri for pair in same | different for iri in pair}, same)
    assert not star & different
    for _, person in same:
        assert consistent(facts, [b for a, b in star if a == person])
    traced = [(row["mention"], row["authority"]) for row in rows(catalogue, "provenance")]
    assert sorted(traced) == sorted(same | different)


@pytest.mark.parametrize("seed", range(10))
def test_set_wise_shapes_find_what_pyshacl_finds(tmp_path, seed):
    rng = random.Random(seed)
    catalogue = loaded(tmp_path, *random_catalogue(rng))
    references = sorted(facts_of(catalogue))
    claims = {f"{EX}claim{n}": rng.sample(references, rng.randint(1, 3)) for n in range(30)}
    with catalogue._store.scratch() as transaction:
        validator = Validator(transaction.rdf, Shapes())
        assert validator.violators(claims) == {result.focus for result in validator.validate(claims)}


@pytest.mark.parametrize(
    ("record", "mention", "condition", "shape", "status"),
    [
        ({"birth": 1972}, {"issued": 1965}, "link", "PublishedBeforeBirth", "erroneous"),
        ({"sex": "female"}, {"sex": "M"}, "link", "TwoSexes", "erroneous"),
        ({"birth": 1931}, {"birth": 1933}, "link", "TwoBirths", "suspect"),
        ({"death": 1999}, {"death": 2001}, "link", "TwoDeaths", "suspect"),
        ({"birth": 1921, "death": 1899}, {}, "record", "DeathBeforeBirth", "unverified"),
        ({"birth": 1700, "death": 1899}, {}, "record", "TooLongALife", "unverified"),
        ({"birth": [1921, 1950]}, {}, "record", "TwoBirths", "unverified"),
        ({"sex": ["male", "female"]}, {}, "record", "TwoSexes", "unverified"),
    ],
)
def test_a_link_that_breaks_a_constraint_is_never_validated(tmp_path, record, mention, condition, shape, status):
    catalogue = loaded(tmp_path, authority("a", **record), book("x", link="a", **mention))
    assert (condition, shape) in {(v.condition, v.shape) for v in catalogue.check().violations}
    link = by_key(catalogue.audit(rules=rule_file(tmp_path, "[r] linkID(X, Y, always) :- rc(X).")))["x"]
    assert (link.status, link.same_as, link.rule) == (status, None, shape)


def test_two_births_in_a_class_whose_links_are_each_possible(tmp_path):
    books = book("x", link="a", title=TITLE, birth=1900), book("y", link="a", title=TITLE, birth=1950)
    catalogue = loaded(tmp_path, authority("a", source=TITLE), *books)
    assert [(v.condition, v.shape, v.focus) for v in catalogue.check().violations] == [("class", "TwoBirths", EX + "a")]
    assert {link.same_as for link in catalogue.audit().links} == {None}


def test_a_computed_link_gives_way_before_the_catalogues(tmp_path):
    books = book("x", link="a", title=TITLE, sex="female"), book("y", title=TITLE, sex="male")
    links = audited(tmp_path, authority("a", source=TITLE), *books)
    assert (links["x"].status, links["y"].status) == ("validated", "suggested")


@pytest.mark.parametrize(("issued", "conforms"), [(1999, True), (1965, False)])
def test_the_report_is_standard_shacl(tmp_path, issued, conforms):
    text = loaded(tmp_path, authority("a", birth=1972), book("x", link="a", issued=issued)).check().shacl_report
    report = rdflib.Graph().parse(data=text, format="turtle")
    (root,) = report.subjects(RDF.type, SH.ValidationReport)
    assert report.value(root, SH.conforms).value is conforms
    assert set(map(str, report.objects(root, SH.result / SH.focusNode))) == (
        set() if conforms else {EX + "a", EX + "x"}
    )


def test_a_users_shapes_on_claims_and_on_records(tmp_path):
    shapes = write(
        tmp_path / "shapes.ttl",
        """:OneTrade a sh:NodeShape ; sh:targetSubjectsOf sq:identifies ;
             sh:property [ sh:path (sq:identifies sq:affiliation) ; sh:maxCount 1 ; sh:message "two employers" ] .
           :HasRole a sh:NodeShape ; sh:targetClass sq:Mention ;
             sh:property [ sh:path sq:role ; sh:minCount 1 ; sh:message "no role" ] .""",
    )
    links = audited(
        tmp_path,
        authority("a", source=TITLE, affiliation="Here"),
        book("moved", link="a", title=TITLE, role="aut", affiliation="There"),
        book("bare", link="a", title=TITLE),
        book("good", link="a", title=TITLE, role="aut"),
        shapes=[shapes],
    )
    assert (links["moved"].status, links["moved"].reason) == ("erroneous", "Two employers.")
    assert (links["bare"].status, links["bare"].reason) == ("suspect", "No role.")
    assert links["good"].status == "validated"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (":a :b", "line 6"),
        (':s sh:targetClass sq:Mention ; sh:pattern "(" .', r"shapes\.ttl cannot be run"),
        (":a :b :c .", "no SHACL shape"),
        (':s sh:targetClass sq:Mention ; sh:sparql [ sh:select "SELECT $this {" ] .', "cannot be run"),
        (":s sh:targetClass sq:Mention ; sh:property [ sh:minCount 1 ] .", "cannot be run"),
    ],
)
def test_a_mistake_in_a_users_shapes(tmp_path, text, message):
    with pytest.raises(RuleError, match=message):
        loaded(tmp_path, authority("a"), book("x")).check(shapes=[write(tmp_path / "shapes.ttl", text)])


@pytest.mark.parametrize(("usual", "stray"), [(1920, 1975), (1975, 1920)])
def test_of_two_sides_in_a_class_the_smaller_is_suspect(tmp_path, usual, stray):
    books = [book(f"m{n}", link="a", title=TITLE, birth=birth) for n, birth in enumerate([usual, usual, stray, None])]
    links = audited(tmp_path, authority("a", source=TITLE), *books)
    assert [link.status for link in links.values()] == ["unverified", "unverified", "suspect", "validated"]


def test_a_users_shape_hides_no_verdict_and_information_changes_none(tmp_path):
    shape = ":Dated sh:targetClass sq:Mention ; sh:property [ sh:path sq:birth ; sh:minCount 1 ; sh:severity sh:{} ] ."
    records = authority("a", birth=1900), authority("b", birth=1930, source=TITLE)
    catalogue = loaded(tmp_path, *records, book("x", link="a", title=TITLE), book("y", link="b", title=TITLE))
    for severity, expected in (("Violation", ("suspect", "Dated")), ("Info", ("validated", "cited-source"))):
        x, y = catalogue.audit(shapes=write(tmp_path / "shapes.ttl", shape.format(severity))).links
        assert (x.status, (y.status, y.rule)) == ("erroneous", expected)
