"""Each criterion's value for a mention, against an authority that has one sure document."""

import pytest
from support import EX, authority, blocks_in, book, loaded

from sudocqual.criteria.definitions import Profile
from sudocqual.expertise.loading import load_expertise
from sudocqual.rules.firing import Pair

EXPERTISE = load_expertise("cores")
TITLE = "Lichens of chalk cliffs"
THESIS = {"genre": "Thesis", "role": "aut"}


def value(folder, predicate, mention, sure, record):
    catalogue = loaded(folder, authority("a", **record), book("x", **mention), book("sure", **sure))
    blocks = blocks_in(catalogue, "cores")
    found = {r.iri.removeprefix(EX): r for block in blocks for r in (*block.mentions, *block.authorities)}
    attributes = EXPERTISE.rules.attributes
    pair = Pair(Profile(found["x"], attributes), Profile(found["a"], attributes, [found["sure"]]))
    finding = pair.finding(EXPERTISE.rules.predicates[predicate])
    return finding and finding.value


@pytest.mark.parametrize(
    ("criterion", "mention", "sure", "expected"),
    [
        ("title", {"title": "LICHENS OF THE CHALK CLIFF"}, {"title": TITLE}, "same"),
        ("title", {"title": f"{TITLE} 2"}, {"title": f"{TITLE} 1"}, "close"),
        ("title", {"title": f"{TITLE} : a guide for walkers"}, {"title": TITLE}, "close"),
        ("title", {"title": "Poems"}, {"title": "Poems"}, "common"),
        ("title", {"title": "Portable organs"}, {"title": TITLE}, "neutral"),
        ("title", {}, {"title": TITLE}, None),
        ("words", {"title": "Birds of the cliff and the chalk"}, {"title": TITLE}, "several"),
        ("words", {"title": "The rest of it"}, {"title": "The best of it"}, "neutral"),
        ("coContributor", {"others": ["Quorrin, M."]}, {"others": ["Maël Quorrin"]}, "rare"),
        ("coContributor", {"others": ["Quorrin, Max"]}, {"others": ["Quorrin, Maël"]}, "neutral"),
        ("coContributor", {"others": ["Ab, C.", "De, F."]}, {"others": ["De, F.", "Ab, C."]}, "several"),
        ("coContributor", {"others": ["Valdrenne, O."]}, {"others": ["Valdrenne, O."]}, None),
        ("publisher", {"publisher": "Éd. du Tilleul"}, {"publisher": "Editions du Tilleul"}, "rare"),
        ("publisher", {"publisher": "Tilleul Gris"}, {"publisher": "Tileul Gris"}, "close"),
        ("publisher", {"publisher": "[s.n.]"}, {"publisher": "[s.n.]"}, None),
        ("publisher", {"publisher": "[Éditeur inconnu]"}, {"publisher": "[Éditeur inconnu]"}, None),
        ("venue", {"venue": "Moorland Notes"}, {"venue": "Moorland notes."}, "rare"),
        ("publisher", {"publisher": "chez l'auteur"}, {"publisher": "chez l'auteur"}, None),
        ("publisher", {"publisher": f"{EX}org/1"}, {"publisher": f"{EX}org/2"}, "neutral"),
        ("coContributor", {"others": ["et al.", "Collectif"]}, {"others": ["et al.", "Collectif"]}, None),
        ("title", {"title": "Œuvres complètes"}, {"title": "Oeuvres complètes"}, "common"),
        ("venue", {"venue": "ICC"}, {"venue": "ICCV"}, "neutral"),
        ("body", {"affiliation": "Institut du sel"}, {"corporateBody": "Institut du Sel"}, "rare"),
        ("subject", {"subject": ["Lichens", "Chalk"]}, {"subject": ["chalk", "lichen"]}, "several"),
        ("domain", {"dewey": "579.7/0944"}, {"dewey": "579"}, "veryClose"),
        ("domain", {"dewey": "786"}, {"dewey": "579"}, "distinct"),
        ("language", {"language": "fr"}, {"language": "http://lexvo.org/id/iso639-3/fra"}, "same"),
        ("language", {"language": "ger"}, {"language": "fre"}, "different"),
        ("language", {"language": "und"}, {"language": "und"}, None),
        ("role", {"role": "trl"}, {"role": ["aut", "trl"]}, "same"),
        ("role", {"role": "ill"}, {"role": "aut"}, "different"),
        ("period", {"issued": 1960}, {"issued": "1950-1970"}, "within"),
        ("period", {"issued": 1960}, {"issued": 1970}, "near"),
        ("period", {"issued": 1900}, {"issued": 1970}, "veryFar"),
        ("period", {"issued": 2010, "originalDate": 1970}, {"issued": 1970}, "within"),
        ("thesis", {"issued": 1981, **THESIS}, {"issued": 1980, **THESIS}, "same"),
        ("thesis", {"issued": 1999, **THESIS}, {"issued": 1980, **THESIS}, "another"),
        ("thesis", {"issued": 1975, "role": "ths"}, {"issued": 1980, **THESIS}, "premature"),
        ("thesis", {"issued": 1995, "role": "ths"}, {"issued": 1980, **THESIS}, "later"),
    ],
)
def test_against_a_sure_document(tmp_path, criterion, mention, sure, expected):
    assert value(tmp_path, criterion, mention, sure, {}) == expected


@pytest.mark.parametrize(
    ("predicate", "mention", "record", "expected"),
    [
        ("name", {"name": "Ball, D."}, {"variantName": "Ball, Danièle"}, "close"),
        ("rival", {"name": "Valdrenne, O.", "others": ["Valdrenne, Odile"]}, {}, "better"),
        ("source", {"title": f"{TITLE} : a guide"}, {"source": f"{TITLE} / O. Valdrenne, 1968"}, "cited"),
        ("source", {"title": TITLE}, {"source": f"Mosses / O. V., 1960. {TITLE} / O. V., 1968"}, "cited"),
        ("source", {"title": "Poems", "issued": 1968}, {"source": "Poems / O. Valdrenne, 1968"}, "cited"),
        ("source", {"title": "Poems", "issued": 1990}, {"source": "Poems / O. Valdrenne, 1968"}, "neutral"),
        ("source", {"title": "Oeuvres complètes", "issued": 2015}, {"source": "Oeuvres complètes, 1968"}, "neutral"),
        ("source", {"title": TITLE}, {"source": f"Not the author of {TITLE}, 1968"}, "neutral"),
        ("created", {"recordCreated": "0000-00-00"}, {"recordCreated": "0000-00-00"}, None),
        ("created", {"recordCreated": "1970-01-01"}, {"recordCreated": "1970-01-01"}, None),
        ("source", {"title": "Ferns", "others": ["Quorrin, Maël"]}, {"source": "Mosses / M. Quorrin"}, "akin"),
        ("source", {"title": TITLE}, {"source": "BN Cat. gén."}, "neutral"),
        ("created", {"recordCreated": "1999-04-15T10:00:00"}, {"recordCreated": "19990415"}, "sameDay"),
        ("life", {"issued": 2010, "originalDate": 1850}, {"birth": 1950}, "never"),
        ("life", {"issued": 2010}, {"birth": 1950}, "compatible"),
        ("lifeDates", {"name": "Valdrenne, Odile, 1931-"}, {"birth": 1931}, "same"),
        ("lifeDates", {"name": "Valdrenne, Odile, 1931-"}, {"birth": 1831}, "far"),
        ("thesis", {"issued": 1975, "role": "ths"}, {"source": "Mosses / Odile Valdrenne [Thèse 1980]"}, "premature"),
        ("thesis", {"issued": 1975, "role": "ths"}, {"source": "Mosses [Thèse 1980] / Maël Quorrin"}, None),
        ("thesisAuthor", THESIS, {}, "yes"),
        ("thesisAuthor", {"genre": "Thesis", "role": "ths"}, {}, "no"),
        ("supervisor", {"role": "ths"}, {}, "yes"),
        ("supervisor", {}, {}, None),
        ("literary", {"genre": "Literary"}, {}, "yes"),
        ("intellectual", {"role": "ill"}, {}, "no"),
    ],
)
def test_against_the_record(tmp_path, predicate, mention, record, expected):
    assert value(tmp_path, predicate, mention, {}, record) == expected
