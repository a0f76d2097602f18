"""Which mentions' documents the authorities' source notes cite."""

from collections import defaultdict

from sudocqual.criteria.titles import citing_note
from sudocqual.evidence.arrays import Ints
from sudocqual.evidence.items import Items
from sudocqual.evidence.terms import KIND
from sudocqual.settings import Settings

CitedBy = dict[int, frozenset[int]]
"""For a mention, the authorities whose records cite its document."""


def citations(items: Items, mentions: Ints, notes: Ints, settings: Settings) -> CitedBy:
    """`mentions` and `notes` are the pairs of items that are most alike."""
    shares_word = items.vectors.products(mentions, items.vectors, notes)[:, KIND["title"]] > 0
    authorities = items.noted[notes[shares_word] - len(items.mentions)]
    possible = _with_same_title(items).union(zip(mentions[shares_word].tolist(), authorities.tolist(), strict=True))
    citing = defaultdict(set)
    for mention, authority in possible:
        record, named = items.authorities[authority], items.mentions[mention]
        if record.iri in named.candidates and citing_note(record, named, settings):
            citing[mention].add(authority)
    return {mention: frozenset(citing[mention]) for mention in sorted(citing)}


def _with_same_title(items: Items) -> set[tuple[int, int]]:
    """The mentions and authorities where a source note has the document's very title.

    The likest pairs miss some: a title of short words has no terms, and a popular one has more editions than a note
    is compared with.
    """
    citing = defaultdict(set)
    for authority in items.noted.tolist():
        block = int(items.block_of_authority[authority])
        for note in items.authorities[authority].attributes["sourceNote"]:
            for title in note.titles:
                citing[block, title.whole].add(authority)
                citing[block, title.proper].add(authority)
    pairs: set[tuple[int, int]] = set()
    if not citing:
        return pairs
    for number, block in enumerate(items.block_of_mention.tolist()):
        for title in items.mentions[number].attributes.get("title", ()):
            for key in (title.whole, title.proper):
                pairs.update((number, authority) for authority in citing.get((block, key), ()))
    return pairs
